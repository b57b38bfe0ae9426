"""What the report says follows from the tables: each claim is seen to come and to go."""

import numpy as np
import pandas as pd
import pytest
from report.synthetic import (
    PROVINCES,
    steady,
    summarised,
    wave,
    write_districts,
    write_runs,
    write_surveillance,
    years_in,
)

from polioflow.analysis.results import POSTERIOR
from polioflow.errors import InputError
from polioflow.report import build
from polioflow.report.chapter import Chapter
from polioflow.report.document import Alert, Paragraph
from polioflow.report.figures.dynamics import chosen_districts
from polioflow.report.markdown_page import to_markdown
from polioflow.report.sections.parameters import differences, parameter_table
from polioflow.storage import sha256_of, write_table


def page(folder, **options):
    """The opening, and the rest."""
    text = to_markdown(build.compose(summarised(folder, **options), "Synthetic"))
    return text.split("\n## ", 1)


def reported(cases, outside=0):
    places = [(province, name, cases, True) for name, province in PROVINCES.items()]
    return [(y, *row) for y in (2021, 2022) for row in [*places, ("North", "Elm", outside, False)]]


def test_a_steady_study_without_surveillance_claims_no_more(tmp_path):
    write_runs(tmp_path)
    opening, rest = page(tmp_path)
    assert "2,192 new infections a year in 2020–2023" in opening
    assert "not steady" not in opening
    assert "peak" not in opening
    assert "No drift was found" in rest
    for absent in ("## Reported cases", "## Model against", "## What fits", "## Scenarios"):
        assert absent not in rest


def test_drift_and_the_real_season_open_the_report(tmp_path):
    rising = {
        "only": lambda dates, _: wave(dates, 322, 0.9) * 50 * 2 ** (dates.year.to_numpy() / 3 - 673)
    }
    write_runs(tmp_path, rising, every_days=1, seasonality={"amplitude": 0.3, "peak_day": 196})
    opening, _ = page(tmp_path)
    assert "**The model is not steady.** Along their trend infections rise 2-fold" in opening
    assert "peak around 18 November.** That is 18 weeks after" in opening


@pytest.mark.parametrize(
    ("cases", "headline", "heading"),
    [
        (4, "is close to", "What fits"),
        (40, "too few", "What does not"),
        (0, "too many", "What does not"),
    ],
)
def test_the_verdict_follows_the_reported_cases(tmp_path, cases, headline, heading):
    write_runs(tmp_path)
    write_surveillance(tmp_path, reported(cases))
    opening, rest = page(tmp_path)
    assert headline in opening.split("**")[1]
    assert "21.9 cases (90% interval" in opening
    assert f"where {6 * cases} were reported" in opening
    assert "outside the study" not in opening
    assert f"### {heading}\n\n- **The total.**" in rest


def test_cases_outside_the_study_open_the_report(tmp_path):
    write_runs(tmp_path)
    write_surveillance(tmp_path, reported(4, outside=36))
    opening, rest = page(tmp_path)
    assert "Of the 96 cases reported in 2021–2022, 24 were in the 3 modelled districts" in opening
    assert "72 (75%)" in opening
    assert "Elm (72)" in rest


@pytest.mark.parametrize(
    ("row", "warning"),
    [
        ((1999, None, None, 5, True), "No comparison with reported cases"),
        ((2021, None, None, 5, False), "No like-for-like comparison"),
    ],
)
def test_a_comparison_that_cannot_be_made_says_so(tmp_path, row, warning):
    write_runs(tmp_path)
    write_surveillance(tmp_path, [row])
    opening, rest = page(tmp_path)
    assert warning in opening
    assert "## What fits" not in rest


def test_an_outbreak_is_told_in_totals_and_along_its_path(tmp_path):
    def passing(dates, name):
        return 100.0 * (np.arange(len(dates)) == {"Ash": 40, "Birch": 10, "Cedar": 30}[name])

    write_runs(tmp_path, {"only": passing}, every_days=1, time={"start": "2020-09-01", "days": 90})
    opening, _ = page(tmp_path)
    assert "300 new infections from 1 September 2020 to 29 November 2020" in opening
    assert "first in Birch, on 11 September 2020, and last in Ash, 30 days later" in opening
    assert "a year" not in opening
    assert chosen_districts(summarised(tmp_path)) == ["Birch", "Ash"]


def test_the_settings_choose_the_lead_scenario_and_districts(tmp_path):
    write_runs(tmp_path, {"high": steady, "low": lambda *day: steady(*day) / 2})
    opening, _ = page(tmp_path, scenario="low", titles={"low": "Halved"})
    assert "1,096 new infections a year in 2020–2023 in scenario “Halved”" in opening
    assert "2,192 (100% more) in “high”" in opening
    assert chosen_districts(summarised(tmp_path, districts=["CEDAR"])) == ["Cedar", "Ash"]
    with pytest.raises(
        InputError, match=r"report\.districts: no district Cedr; did you mean Cedar"
    ):
        chosen_districts(summarised(tmp_path, districts=["Cedr"]))


def test_fitted_values_are_marked_unless_a_scenario_sets_them(tmp_path):
    write_runs(tmp_path, {"baseline": steady, "closed": steady}, importation={"infections": 3})
    draws = {"draw": range(3), "importation.infections": [1, 2, 9], "coupling.max_export": 0.5}
    write_table(
        pd.DataFrame(draws | {"effects.reporting.district.D.I. Ash": 2}), tmp_path / POSTERIOR, {}
    )
    context = summarised(tmp_path)
    settings = parameter_table(context).set_index("Part")["Setting"]
    assert settings["R0"] == "5"
    assert settings["Importation"].startswith("2 (fitted) infections")
    assert settings["Effects of place and year"] == "reporting by district (1 fitted)"
    assert settings["Also fitted"] == "coupling.max_export 0.5 (fitted)"
    assert differences(context, "closed") == "No model setting."
    context.results.scenarios["closed"]["settings"]["importation"]["infections"] = 0
    assert differences(context, "closed").startswith("Importation: none (was 2 (fitted)")


def test_data_and_provenance_come_from_the_metadata(tmp_path):
    write_districts(tmp_path)
    checksum = sha256_of(tmp_path / "synthetic_districts.csv")
    (tmp_path / "synthetic_districts.csv").unlink()
    write_runs(tmp_path, {"only": lambda dates, _: 0 * years_in(dates)}, disease={"r0": 0.25})
    opening, rest = page(tmp_path)
    assert "The virus does not spread" in opening
    for fact in ("3 districts with 3,000,000 people", checksum, "| 77 |", "r0: 0.25", "laser-core"):
        assert fact in rest


def test_any_chapter_can_put_an_alert_at_the_very_top(tmp_path, monkeypatch):
    alert, sentence = Alert("Not converged."), Paragraph("Fitted.")
    late = Chapter("Fit", body=lambda _: [], opening=lambda _: [sentence, alert])
    monkeypatch.setattr(build, "CHAPTERS", [*build.CHAPTERS, late])
    write_runs(tmp_path)
    document = build.compose(summarised(tmp_path), "Synthetic")
    assert (document.opening[0], document.opening[-1]) == (alert, sentence)
    assert "Fit" not in [section.title for section in document.sections]
