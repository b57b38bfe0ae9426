"""The cohort engine against laser-measles' compartmental model, and how it scales.

    .venv/bin/pip install -r benchmarks/requirements.txt
    .venv/bin/python benchmarks/cohorts.py

Times are of the processor, on one thread, after compilation: the least of several runs.
"""

import datetime as dt
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import polars as pl
from laser.measles import compartmental, create_component
from laser.measles.compartmental import components
from shipped_studies import blueprint_of

from polioflow.engines.run import run
from polioflow.scenario.blueprint import Blueprint
from polioflow.scenario.tables import Tables


def seconds(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        started = time.process_time()
        work()
        times.append(time.process_time() - started)
    return min(times)


def laser_measles(blueprint: Blueprint) -> None:
    """The same patches and days, with the nearest of its stock processes to each of ours."""
    districts, settings = blueprint.tables.districts, blueprint.settings()
    start, days = settings.time.start, (settings.time.stop - settings.time.start).days
    names = {
        "district": "id",
        "population": "pop",
        "ri_coverage": "mcv1",
        "lat": "lat",
        "lon": "lon",
    }
    patches = pl.DataFrame({new: districts[old].tolist() for old, new in names.items()})
    dates = [start + dt.timedelta(day) for day in range(180, days, 180)]
    rounds = pl.DataFrame({"id": patches["id"]}).join(pl.DataFrame({"date": dates}), how="cross")
    params = compartmental.Params(
        num_ticks=days, start_time=f"{start:%Y-%m}", seed=1, verbose=False, show_progress=False
    )
    model = compartmental.Model(patches, params)
    model.components = [
        create_component(
            components.VitalDynamicsProcess,
            components.VitalDynamicsParams(crude_birth_rate=29, crude_death_rate=7),
        ),
        create_component(
            components.SIACalendarProcess,
            components.SIACalendarParams(
                sia_schedule=rounds, sia_efficacy=0.1, aggregation_level=1
            ),
        ),
        create_component(
            components.ImportationPressureProcess,
            components.ImportationPressureParams(crude_importation_rate=0.014),
        ),
        create_component(
            components.InfectionProcess,
            components.InfectionParams(beta=6 / 28, exp_mu=3, inf_mu=28, seasonality=0.3),
        ),
        components.StateTracker,
    ]
    model.run()


def repeated(blueprint: Blueprint, copies: int) -> Blueprint:
    """A synthetic country: copies of the districts, each a little to the east of the last."""
    districts = blueprint.tables.districts
    table = districts.loc[districts.index.repeat(copies)].reset_index(drop=True)
    copy = np.tile(np.arange(copies), len(districts))
    table["district"] += [f" {number}" for number in copy]
    table["lon"] += 0.05 * copy
    return replace(blueprint, tables=Tables(table))


def main() -> None:
    blueprint = blueprint_of("pakistan13")
    scenario = blueprint.build()
    theirs = seconds(partial(laser_measles, blueprint), 2)
    print(f"laser-measles, compartmental: {theirs:.2f} s")
    for engine in ("cohorts", "mean_field"):
        ours = seconds(partial(run, scenario, engine), 20)
        print(f"{engine}: {1e3 * ours:.1f} ms, {theirs / ours:.0f}× as fast")

    print("Nanoseconds for each district and day, on cohorts")
    for copies in (1, 10, 100):
        country, cells = repeated(blueprint, copies), []
        for years in (5, 10, 20):
            scenario = country.until(dt.date(2006 + years, 1, 1)).build()
            taken = seconds(partial(run, scenario, "cohorts"), max(1, 10 // copies))
            cells.append(f"{years} years {1e9 * taken / scenario.multiplier.size:6.0f}")
        print(f"{13 * copies:5,} districts: {', '.join(cells)}", flush=True)


if __name__ == "__main__":
    main()
