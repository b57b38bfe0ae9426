"""Synthetic results with a known shape, made without an engine and aggregated as real ones are."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from polioflow.analysis.aggregate import Runs, Tables, aggregate
from polioflow.analysis.results import DISTRICTS, OUTLINE, SURVEILLANCE, Results
from polioflow.analysis.summary import write_summary
from polioflow.ensemble.run_table import run_schema
from polioflow.ingest.districts import ingest_districts
from polioflow.report.context import Context
from polioflow.storage import table_writer, write_table
from polioflow.study.model import ModelSettings
from polioflow.study.settings import Report
from polioflow.study.sources import BoundarySource, TableSource

POPULATION = 1_000_000
INFECTIONS_PER_CASE = 200
PROVINCES = {"Ash": "North", "Birch": "North", "Cedar": "South"}


def steady(dates, district):
    """Infections a day. This gives 3.65 cases in a common year."""
    return np.full(len(dates), 2.0)


def wave(dates, peak_day, amplitude):
    return 1 + amplitude * np.cos(2 * np.pi * (dates.day_of_year.to_numpy() - peak_day) / 365)


def years_in(dates):
    return (dates - dates[0]).days.to_numpy() / 365.25


def write_districts(folder, provinces=PROVINCES, coordinates=("lon", "lat"), boundaries=None):
    table = pd.DataFrame({"district": list(provinces), "province": list(provinces.values())})
    table["population"] = POPULATION
    if coordinates:
        table[list(coordinates)] = np.c_[10 + table.index % 12, 20 + table.index // 2 % 7]
    folder.mkdir(parents=True, exist_ok=True)
    table.to_csv(folder / "synthetic_districts.csv", index=False)
    ingest_districts(
        TableSource(path=str(folder / "synthetic_districts.csv")),
        boundaries and BoundarySource(path=str(boundaries)),
        None,
        folder / DISTRICTS,
        folder / OUTLINE,
    )


def write_surveillance(folder, rows):
    """Each row is (year, province, district, cases, modelled), with None above its level."""
    table = pd.DataFrame(rows, columns=["year", "province", "district", "cases", "modelled"])
    table["level"] = np.select(
        [table["district"].notna(), table["province"].notna()], ["district", "province"], "national"
    )
    table = table.astype({"province": "str", "district": "str"})
    write_table(table, folder / SURVEILLANCE, {"inputs": [], "notes": []})


def write_runs(
    folder: Path,
    scenarios=None,
    replicates=1,
    every_days=7,
    susceptible=lambda dates: np.full(len(dates), 0.1),
    **settings,
):
    """`scenarios` gives each a function like `steady`. Several replicates are drawn about it."""
    if not (folder / DISTRICTS).exists():
        write_districts(folder)
    defaults = {"time": {"start": "2020-01-01", "years": 4}, "disease": {"r0": 5}}
    model = ModelSettings.model_validate(defaults | settings)
    names = list(Results(folder).districts.index)
    dates = pd.date_range(model.time.start, model.time.stop, inclusive="left")
    days_into_year = pd.Series(0, dates).groupby(dates.year).cumcount().to_numpy()
    starts = np.flatnonzero(days_into_year % every_days == 0)
    multiplier = wave(dates, model.seasonality.peak_day, model.seasonality.amplitude)[starts]
    share, drawn = susceptible(dates)[starts], replicates > 1
    schema, generator, runs = run_schema(drawn), np.random.default_rng(1), {}
    for scenario, infections_of in (scenarios or {"baseline": steady}).items():
        means = np.concatenate([np.add.reduceat(infections_of(dates, n), starts) for n in names])
        provenance = {
            "engine": "cohorts" if drawn else "mean_field",
            "seed": 77,
            "begins": None,
            "replicates": list(range(replicates)),
            "every_days": every_days,
            "settings": model.model_dump(mode="json", exclude_none=True),
            "inputs": [],
            "notes": [],
        }
        by_date = {
            "date": dates[starts].to_numpy("datetime64[D]"),
            "days": np.diff(starts, append=len(dates)),
            "S": np.round(POPULATION * share),
            "multiplier": multiplier,
            "r_eff": model.disease.r0 * share * multiplier,
        }
        shared = dict.fromkeys(schema.names, np.zeros(len(means)))
        shared |= {column: np.tile(values, len(names)) for column, values in by_date.items()}
        shared |= {"scenario": [scenario] * len(means), "district": np.repeat(names, len(starts))}
        runs[scenario] = Runs([folder / "runs" / f"{scenario}.parquet"], replicates)
        with table_writer(runs[scenario].files[0], schema, provenance) as writer:
            for replicate in range(replicates):
                infections = generator.poisson(means) if drawn else means
                expected = infections / INFECTIONS_PER_CASE
                infectious = np.round(10 * infections / shared["days"])
                columns = shared | {
                    "replicate": np.full(len(means), replicate),
                    "infections": infections,
                    "expected_cases": expected,
                    "cases": generator.poisson(expected) if drawn else expected,
                    "I": infectious,
                    "R": POPULATION - shared["S"] - infectious,
                    "force": infections / shared["days"] / shared["S"],
                }
                writer.write_table(pa.table(columns).cast(schema, safe=False))
    tables = Tables(*(folder / f"{name}.parquet" for name in Tables._fields))
    aggregate(runs, folder / DISTRICTS, tables)
    # Nothing downstream may read these.
    tables.daily.unlink()
    for files, _ in runs.values():
        files[0].unlink()
    return Results(folder)


def summarised(folder, titles=None, **options):
    results, report = Results(folder), Report(**options)
    write_summary(results, report.years)
    return Context(results, report, titles or {})
