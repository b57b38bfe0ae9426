"""A fit's troubles reach the top of the page, and only when it has them."""

import numpy as np
import pandas as pd
import pytest
from report.synthetic import PROVINCES, summarised, write_runs, write_surveillance

from polioflow.analysis.results import FORECAST_SCORES, PARAMETERS, POSTERIOR, RISK
from polioflow.report import build
from polioflow.report.markdown_page import to_markdown
from polioflow.storage import write_table

TOTAL = {"low": 1, "median": 9, "high": 30}


def page(folder, converged=True, auc=0.9, tied=False, cases=(1, 18), validated=True):
    """The opening and the rest, for a synthetic fit that gives a district 1 case, then 18."""
    surge = {"fitted": lambda dates, _: np.where(dates.year == 2022, 10.0, 0.55)}
    write_runs(folder, surge, replicates=20, every_days=91)
    write_surveillance(
        folder,
        [
            (year, province, name, count, True)
            for year, count in zip((2021, 2022), cases, strict=True)
            for name, province in PROVINCES.items()
        ],
    )
    quantiles = {
        f"{kind}{label}": value
        for kind in ("", "prior_", "score_")
        for label, value in {"low": 0.5, "median": 1.0, "high": 2.0}.items()
    }
    parameters = pd.DataFrame(
        {"parameter": ["disease.r0", "beta"], **quantiles, "width": [0.95, 0.3], "best": 1.0}
    ).assign(partner="gamma", correlation=0.95, tied=[False, tied], rhat=1.0, effective_draws=500)
    stamp = {
        "calibration": {"resolution": "year", "step_days": 1},
        "converged": converged,
        "most_rhat": 1.02,
        "least_effective_draws": 200,
        "years": [2021, 2022],
        "reports": 6,
        "cases": 3 * sum(cases),
        "step_error": None,
    }
    write_table(parameters, folder / PARAMETERS, stamp)
    write_table(pd.DataFrame({"draw": [0], "disease.r0": 1.1}), folder / POSTERIOR, stamp)
    risk = pd.DataFrame(PROVINCES.items(), columns=["district", "province"]).assign(
        year=2023, rank=[1, 2, 3], probability=[0.8, 0.5, 0.1], expected_cases=3.0
    )
    risk = risk.assign(cases_low=0, cases_high=9)
    write_table(risk, folder / RISK, {"replicates": 20, "total_cases": TOTAL})
    if validated:
        rows = [(2022, "district", "auc", *row) for row in (("model", auc), ("past cases", 0.8))]
        rows += [(2022, "national", "crps", *row) for row in (("model", 3), ("last year", 18))]
        rows += [(2022, "national", "coverage", *row) for row in (("model", 1), ("last year", 0))]
        scores = pd.DataFrame(rows, columns=["year", "level", "measure", "method", "value"])
        stamp = {"not_converged": [], "total_cases": {2022: TOTAL}}
        write_table(scores, folder / FORECAST_SCORES, stamp)
    return to_markdown(build.compose(summarised(folder), "Synthetic")).split("\n## ", 1)


def test_a_sound_fit_raises_no_alarm(tmp_path):
    opening, rest = page(tmp_path)
    assert not any(word in opening for word in ("converged", "baseline", "cannot tell"))
    assert "highest in Ash (80%), Birch (50%) and Cedar (10%)" in opening
    assert "an AUC of 0.90, against 0.80 for the best simple rule" in opening
    assert "held the reported count in 1 of 1 year." in opening
    assert "has not been tested" not in opening
    assert "rest on the prior: disease.r0" in rest
    assert "Forecasts of unseen years" in rest
    assert "have not been scored" not in rest


@pytest.mark.parametrize(
    ("trouble", "warning"),
    [
        ({"converged": False}, "The fit has not converged."),
        ({"auc": 0.7}, "Forecasts lose to a baseline."),
        ({"cases": (40, 41)}, "The fit loses to a simple baseline."),
        ({"tied": True}, "The data cannot tell β from γ."),
    ],
)
def test_trouble_is_the_first_thing_said(tmp_path, trouble, warning):
    opening, _ = page(tmp_path, **trouble)
    assert warning in opening.split("\n\n")[1]


def test_a_risk_table_without_validation_says_so(tmp_path):
    opening, rest = page(tmp_path, validated=False)
    assert "This ranking has not been tested" in opening
    assert "have not been scored" in rest
    assert "Forecasts of unseen years" not in rest


def test_both_tables_give_a_parameter_the_same_median(tmp_path):
    _, rest = page(tmp_path)
    assert "| R0 | 1 (fitted) |" in rest
    assert "| disease.r0 | 1 (0.5 to 2) | 1 (0.5 to 2) |" in rest
