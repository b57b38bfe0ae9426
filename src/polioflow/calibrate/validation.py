"""The forecasts of all validation years, gathered and scored."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from polioflow.calibrate.forecast import by_district, total_cases
from polioflow.calibrate.observations import reports_of
from polioflow.calibrate.scores import forecast_scores
from polioflow.ingest.districts import read_districts
from polioflow.scenario.mixing import distances_km
from polioflow.scenario.tables import Tables
from polioflow.storage import read_provenance, read_table, write_table


def score_forecasts(
    years: Sequence[Path],
    districts_file: Path,
    surveillance: Path,
    forecasts_out: Path,
    scores_out: Path,
    digest: str = "",
) -> None:
    """`years` are the files of `Fit.forecast`. `digest` stands for all that they came from."""
    tables, reports = Tables(read_districts(districts_file)), reports_of(read_table(surveillance))
    runs = pd.concat(read_table(path) for path in years)
    fits = {int(read_table(path, ["year"])["year"][0]): read_provenance(path) for path in years}
    stamp = {
        "digest": digest,
        "fitted_years": {year: fit["years"] for year, fit in fits.items()},
        "not_converged": [year for year, fit in fits.items() if not fit["converged"]],
    }
    reported = reports.loc[reports["level"] == "district", ["year", "district", "cases"]]
    table = by_district(runs, tables.districts)
    table = table.merge(reported.rename(columns={"cases": "reported"}), how="left")
    write_table(table, forecasts_out, stamp)

    runs = runs.merge(tables.districts[["district", "province"]])
    national = {year: total_cases(of_year) for year, of_year in runs.groupby("year")}
    scores = forecast_scores(reports, runs, tables.names, distances_km(tables))
    write_table(scores, scores_out, {**stamp, "total_cases": national})
