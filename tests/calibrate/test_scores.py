"""Scores, and the baselines against their known values on the shipped cases."""

import numpy as np
import pandas as pd
import pytest

from polioflow.analysis.fit_quality import fit_quality
from polioflow.calibrate.observations import reports_of
from polioflow.calibrate.scores import area_under_curve, crps, forecast_scores
from polioflow.ingest.districts import ingest_districts, read_districts
from polioflow.ingest.surveillance import ingest_surveillance
from polioflow.scenario.mixing import distances_km
from polioflow.scenario.tables import Tables
from polioflow.storage import read_table
from polioflow.study.loading import load_study


@pytest.fixture(scope="module")
def pakistan(tmp_path_factory):
    files = [tmp_path_factory.mktemp("inputs") / "table.parquet" for _ in range(4)]
    settings = load_study("pakistan").settings
    ingest_districts(settings.districts, None, None, *files[:2])
    ingest_surveillance(settings.surveillance, files[0], None, *files[2:])
    return Tables(read_districts(files[0])), read_table(files[2])


def echoes(surveillance, offsets):
    """Synthetic runs that repeat each district's report, plus one offset a replicate."""
    rows = surveillance.query("level == 'district' and year >= 2020")
    runs = pd.concat(
        rows.assign(replicate=n, cases=rows["cases"] + x) for n, x in enumerate(offsets)
    )
    return runs.assign(probability=runs["cases"])[
        ["replicate", "year", "province", "district", "cases", "probability"]
    ]


def test_auc_counts_ties_as_a_half():
    assert area_under_curve(np.array([True, False, False]), np.array([2.0, 2.0, 1.0])) == 0.75


def test_crps_of_a_sample():
    # E|X − y| − E|X − X'| / 2
    assert crps(np.array([1.0]), np.array([[0.0, 4.0]])) == pytest.approx(2 - 1)


def test_baselines_have_their_known_scores_and_a_perfect_forecast_is_perfect(pakistan):
    tables, surveillance = pakistan
    runs = echoes(surveillance, [0, 0])
    scores = forecast_scores(reports_of(surveillance), runs, tables.names, distances_km(tables))
    values = scores.groupby(["measure", "method", "level"])["value"].agg(list)
    assert values["auc", "past cases", "district"] == pytest.approx(
        [0.65, 0.96, 0.94, 0.74, 0.67], abs=0.006
    )
    assert values["auc", "past cases and neighbours'", "district"] == pytest.approx(
        [0.65, 0.95, 0.97, 0.87, 0.71], abs=0.006
    )
    assert values["crps", "last year", "national"] == [147 - 84, 84 - 1, 20 - 1, 20 - 6, 74 - 6]
    of_model = scores.query("method == 'model'").groupby("measure")["value"].agg(set)
    assert of_model.to_dict() == {"auc": {1}, "coverage": {1}, "crps": {0}}


def test_fit_quality_counts_the_province_years_that_intervals_hold(pakistan):
    _, surveillance = pakistan
    years = list(range(2020, 2025))
    right, wrong = (
        fit_quality(surveillance, echoes(surveillance, x), years) for x in ([0, 0], [1, 2])
    )
    assert (right.table["holds"].sum(), wrong.table["holds"].sum()) == (25, 0)
    assert right.crps == 0 < right.crps_of_own_spread < wrong.crps
