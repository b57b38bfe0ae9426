"""The analyses' chapters, made from their own tables alone."""

import datetime as dt

import pandas as pd
import pytest
from analysis.study_folder import run_study, write_study

from polioflow.analysis.care import write_care_load
from polioflow.analysis.growth import write_growth
from polioflow.analysis.outbreak import write_outbreaks
from polioflow.analysis.results import STRATEGIES, Results
from polioflow.analysis.sensitivity import write_sensitivity
from polioflow.analysis.strategies import write_strategies
from polioflow.analysis.sweep import sweep_batch
from polioflow.report.contents import CHAPTERS
from polioflow.report.context import Context
from polioflow.report.document import Picture
from polioflow.report.sections import elimination
from polioflow.storage import read_provenance, read_table, write_table
from polioflow.study.analyses import Growth

BEGINS = dt.date(2021, 1, 1)
TITLES = ("Strategies compared", "Outbreak measures", "Growth and R0", "Care load", "Sensitivity")
OURS = [{chapter.title: chapter for chapter in CHAPTERS}[title] for title in TITLES]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sections")
    rounds = {"campaigns": {"every_days": 120, "coverage": 0.3}}
    study = write_study(
        folder,
        time={"years": 4, "days": 0},
        ensemble={"engine": "cohorts", "replicates": 8},
        output={"every_days": 28},
        demography={"birth_rate": 40},
        start={"immunity": 0.85},
        importation={"infections": 2},
        comparison={},
        outbreak={},
        care={"admission_share": 0.5, "stay_days": 10, "beds": 1, "critical_share": 0.2},
        sensitivity={
            "grid": {"disease.r0": [2, 3]},
            "ranges": {"disease.r0": [1, 5], "seasonality.peak_day": [1, 300]},
            "morris": {"trajectories": 4},
            "sobol": {"samples": 8},
        },
        scenarios={
            "baseline": {},
            "rounds": {"begins": BEGINS, "vaccination": rounds},
            "sealed": {"begins": BEGINS, "importation": {"infections": 0}},
        },
    )
    totals, settings = run_study(study, folder), study.settings

    def out(*names):
        return [folder / f"analysis/{name}.parquet" for name in names]

    write_strategies(totals, settings.comparison, *out("strategies", "strategies_over_time"))
    write_outbreaks(totals, settings.outbreak, *out("outbreak", "outbreak_curves"))
    write_care_load(totals, {"rounds": settings.care}, *out("care", "care_alerts", "care_daily"))
    batches = {method: folder / f"sweeps/{method}" for method in settings.sensitivity.points}
    for method, batch in batches.items():
        sweep_batch(folder / "scenarios/baseline.parquet", settings.sensitivity, method, 0, batch)
    tables = out("sensitivity", "sensitivity_points")
    write_sensitivity(list(batches.values()), settings.sensitivity, *tables)

    weeks = {"start": pd.date_range("2020-01-06", periods=5, freq="7D"), "days": 7}
    place = {"level": "district", "province": "South", "district": "A", "modelled": True}
    write_table(pd.DataFrame({**weeks, **place, "cases": [2, 4, 8, 16, 32]}), folder / "cases", {})
    inputs = folder / "cases", folder / "inputs/districts.parquet"
    growth = Growth(start="2020-01-01", end="2020-03-01")
    write_growth(*inputs, growth, settings, "synthetic.yaml", *out("growth", "growth_series"))
    return folder


def text_of(blocks):
    return " ".join(block.text for block in blocks)


@pytest.mark.parametrize("chapter", OURS, ids=lambda chapter: chapter.title)
def test_a_chapter_draws_the_figures_that_it_shows(folder, chapter):
    context = Context(Results(folder))
    assert context.results.has(*chapter.needs)
    shown = [block.name for block in chapter.body(context) if isinstance(block, Picture)]
    assert shown and shown == [name for name, _ in chapter.figures(context)]


def test_the_opening_states_each_finding(folder):
    context = Context(Results(folder), scenario_titles={"rounds": "More rounds"})
    text = text_of(block for chapter in OURS for block in chapter.opening(context))
    assert "“More rounds” averts" in text and "“sealed” averts" not in text
    assert "With none (“sealed”)" in text
    assert "doubled every 7 days" in text and "R0 is underestimated" in text
    assert "The latest day to act is" in text
    assert "only disease.r0 changes local infections" in text


@pytest.mark.parametrize(
    ("chances", "imports", "verdict"),
    [
        ([0.1, 0.2, 0.9], [9, 9, 0], "depends more on that assumption than on any strategy"),
        ([0.1, 0.9, 0.8], [9, 9, 0], "but “rounds” does about as well or better"),
        ([0.1, 0.9, 0.1], [9, 9, 0], "An end to importation would not be enough"),
        ([0.9, 0.9, 0.9], [9, 9, 0], "no clear dependence"),
        ([0.1, 0.9, 0.2], [9, 0, 9], "With none (“rounds”)"),
        ([0.1, 0.2, 0.9], [9, 9, 9], "No scenario is without importation"),
        ([0.1, 0.2, 0.9], [0, 0, 0], "assumes that the virus never comes back"),
    ],
)
def test_the_verdict_on_importation_follows_the_numbers(
    folder, tmp_path, chances, imports, verdict
):
    table = read_table(folder / STRATEGIES).assign(clear_chance=chances, imported=imports)
    table["clear_chance_low"] = table["clear_chance"] - 0.05
    table["clear_chance_high"] = table["clear_chance"] + 0.05
    write_table(table, tmp_path / STRATEGIES, read_provenance(folder / STRATEGIES))
    assert verdict in text_of(elimination.opening(Context(Results(tmp_path))))
