"""Chains as jobs resume after a kill, repeat exactly, and never see the year they forecast."""

import pandas as pd
from support.projects import CASES, Project

from polioflow.calibrate.jobs import Fit
from polioflow.ingest.surveillance import ingest_surveillance
from polioflow.storage import read_table
from polioflow.study.calibration import Calibration
from polioflow.study.sources import TableSource

CALIBRATION = {
    "parameters": {
        "disease.r0": {"distribution": "lognormal", "median": 3, "sigma": 0.3},
        "effects.transmission.year.*": {"distribution": "lognormal", "median": 1, "sigma": 0.1},
    },
    "step_days": 7,
    "draws": 10,
    "forecast_replicates": 10,
    "sampler": {"stages": 2, "steps": 8, "walkers": 8},
    "validation": {"years": [2021]},
}


def test_a_killed_validation_resumes_to_what_a_blind_fit_gives(tmp_path):
    project, target = (
        Project.start(tmp_path, calibration=CALIBRATION),
        "results/tiny/forecasts.parquet",
    )
    project.kill_once_there_is("fit/before2021/chain*-stage0.parquet", "run", target)
    assert "search_fit" not in project.run(target).split("Job stats")[1]
    assert project.table("forecasts")[["year", "reported"]].dropna().values.tolist() == [
        [2021, 2], [2021, 0], [2021, 0],
    ]  # fmt: skip

    # The same fit by library calls, from a table whose 2021 is quite different.
    project.write("other.csv", CASES.replace("Ash,2021,2", "Ash,2021,200"))
    tables = tmp_path / "yearly.parquet", tmp_path / "series.parquet"
    districts = project.results / "inputs/districts.parquet"
    ingest_surveillance([TableSource(path=str(tmp_path / "other.csv"))], districts, None, *tables)
    settings = Calibration(**CALIBRATION).of_the_fit()
    fit = Fit(project.results / "fit/blueprint.parquet", *tables, settings, before=2021)
    search, posterior, forecast = (tmp_path / f"{name}.parquet" for name in "abc")
    fit.search(search)
    stages = [[tmp_path / f"{chain}-{stage}.parquet" for stage in (0, 1)] for chain in (0, 1)]
    for chain, (warm_up, kept) in enumerate(stages):
        fit.sample(search, chain, [], warm_up)
        fit.sample(search, chain, [warm_up], kept)
    fit.conclude(search, [kept for _, kept in stages], posterior, tmp_path / "parameters.parquet")
    fit.forecast(posterior, 10, forecast)
    pd.testing.assert_frame_equal(read_table(forecast), project.table("fit/before2021/forecast"))
    assert read_table(posterior)["effects.transmission.year.2021"].nunique() == 10

    assert "write_report" in project.planned("validate")
    project.change(calibration={"sampler": {"stages": 3}})
    planned = project.planned(target)
    assert (planned["search_fit"], planned["sample_stage"]) == (0, 2)
