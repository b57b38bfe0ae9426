import datetime as dt

import numpy as np
import pandas as pd
import pytest
from support.studies import blueprint

from polioflow.analysis.designs import design, indices
from polioflow.analysis.sensitivity import write_sensitivity
from polioflow.analysis.sweep import sweep, sweep_batch
from polioflow.engines.run import run
from polioflow.errors import InputError
from polioflow.storage import read_provenance, read_table, write_table
from polioflow.study import analyses
from polioflow.study.analyses import Sensitivity

SEEDED = {"start": {"infections": 20}}


def indices_of(function, method, bounds, **settings):
    if method != "grid":
        settings["ranges"] = {name: list(ends) for name, ends in bounds.items()}
    settings = Sensitivity(**settings)
    points = design(settings, method, bounds)
    found = indices(settings, method, points, function(*points.to_numpy().T))
    return pd.DataFrame(found).set_index(["measure", "setting"])


def through_files(folder, scenario, settings, posterior=None):
    """The indices and the points, by the calls that the rules make."""
    scenario.save(folder / "scenario.parquet")
    batches = []
    for method in settings.points:
        for part in range(settings.jobs(method)):
            batches.append(folder / f"{method}-{part}.parquet")
            own = Sensitivity(**settings.for_method(method))
            sweep_batch(folder / "scenario.parquet", own, method, part, batches[-1], posterior)
    out = folder / "indices.parquet", folder / "points.parquet"
    write_sensitivity(batches, settings, *out)
    return map(read_table, out)


def infections(**settings):
    return run(blueprint(**SEEDED, **settings).build(), "mean_field").infections.sum()


def on_grid(scenario, grid, **settings):
    settings = Sensitivity(grid=grid, **settings)
    return sweep(scenario, settings, design(settings, "grid", {}), {})


def test_sobol_indices_of_the_ishigami_function():
    def ishigami(x, y, z):
        return np.sin(x) + 7 * np.sin(y) ** 2 + 0.1 * z**4 * np.sin(x)

    bounds = dict.fromkeys("xyz", (-np.pi, np.pi))
    found = indices_of(ishigami, "sobol", bounds, sobol={"samples": 2048})
    known = pd.Series([0.5576, 0.4424, 0.2437, 0.3139, 0.4424, 0], found.index)
    assert (found["margin"] < 0.06).all()
    assert ((found["value"] - known).abs() < found["margin"]).all()


def test_morris_effects_of_a_plane_are_slope_times_range():
    bounds = {"x": (0, 1), "y": (10, 12), "z": (0, 5)}
    found = indices_of(lambda x, y, z: 3 * x - 4 * y, "morris", bounds, morris={"levels": 6})[
        "value"
    ]
    assert found["mu"].tolist() == pytest.approx([3, -8, 0])
    assert found["mu_star"].tolist() == pytest.approx([3, 8, 0])
    assert found["sigma"].tolist() == pytest.approx([0, 0, 0], abs=1e-9)


def test_a_grid_s_swing_is_between_means_over_the_other_settings():
    found = indices_of(np.multiply, "grid", {}, grid={"x": [1, 3, 2], "y": [10, 20]})
    assert found["value"].tolist() == [2 * 15, 10 * 2]


def test_a_seed_of_zero_repeats_exactly():
    bounds, settings = dict.fromkeys("xy", (0, 1)), {"sobol": {"samples": 16}, "seed": 0}
    first, second = (indices_of(np.hypot, "sobol", bounds, **settings) for _ in range(2))
    assert first.equals(second)


def test_the_model_s_own_indices_are_right_where_they_are_known(tmp_path, monkeypatch):
    """Cases are infections × factor / infections_per_case, and an unused season does nothing."""
    monkeypatch.setattr(analyses, "_SWEEP_RUNS_A_JOB", 250)
    factor, per_case = "effects.reporting.year.2020", "reporting.infections_per_case"
    ranges = {factor: [0, 2], per_case: [100, 300], "seasonality.peak_day": [1, 365]}
    settings = Sensitivity(ranges=ranges, sobol={"samples": 128})
    assert settings.jobs("sobol") == 3
    found, points = through_files(tmp_path, blueprint(time={"days": 20}, **SEEDED), settings)

    mean, square = np.log(3) / 200, 1 / (100 * 300)  # Of 1 / infections_per_case.
    variance = 4 / 3 * square - mean**2
    alone = np.array([mean**2 / 3, square - mean**2, 0]) / variance
    cases = found[found["outcome"] == "cases"]
    first_order, total = (cases[cases["measure"] == kind] for kind in ("first_order", "total"))
    assert (abs(first_order["value"] - alone) <= first_order["margin"]).all()
    assert (abs(total["value"] - [1 - alone[1], 1 - alone[0], 0]) <= total["margin"]).all()
    assert (total["margin"] < 0.2).all()
    assert not found.loc[found["outcome"] == "infections", "value"].any()
    assert points["point"].tolist() == list(range(640))


def test_a_setting_of_the_scenario_s_own_is_varied():
    overlay = {"disease": {"r0": 9}, "measures": [{"distancing": 0.9}]}
    grid = {"disease.r0": [2, 4], "measures.0.distancing": [0, 0.5]}
    swept = on_grid(blueprint(overlay=overlay, **SEEDED), grid)
    expected = [infections(disease={"r0": r0}) for r0 in (2, 1, 4, 2)]
    assert swept["infections"].tolist() == pytest.approx(expected)


def test_outcomes_count_from_the_day_that_the_scenario_begins():
    overlay = {
        "vaccination": {"campaigns": {"every_days": 30, "coverage": 0.5}},
        "disease": {"r0": 0},
    }
    late = blueprint(overlay=overlay, begins="2020-03-01", **SEEDED)
    grid = {"vaccination.campaigns.every_days": [30, 60]}
    assert not on_grid(late, grid)["infections"].any()
    assert on_grid(late, grid, start=dt.date(2020, 1, 1))["infections"].all()


def test_stochastic_points_share_their_seeds():
    grid = {"seasonality.peak_day": [10, 200]}
    one, three = (
        on_grid(blueprint(**SEEDED), grid, engine="cohorts", replicates=count)["infections"]
        for count in (1, 3)
    )
    assert one[0] == one[1] != three[0] == three[1]


def test_a_fitted_study_is_swept_about_its_posterior_median(tmp_path):
    draws = {"draw": [0, 1, 2], "disease.r0": [4.0, 5, 9], "seasonality.amplitude": [0, 0.2, 0.3]}
    write_table(pd.DataFrame(draws), tmp_path / "posterior.parquet", {})
    ranges = {"disease.r0": {"within": 0.2}, "reporting.infections_per_case": {"within": 0.5}}
    settings = Sensitivity(ranges=ranges, morris={"trajectories": 2})
    _, points = through_files(
        tmp_path, blueprint(**SEEDED), settings, tmp_path / "posterior.parquet"
    )
    bounds = read_provenance(tmp_path / "points.parquet")["bounds"]["morris"]
    assert list(bounds.values()) == [[4, 6], [100, 300]]
    central = {"disease": {"r0": points["disease.r0"][0]}, "seasonality": {"amplitude": 0.2}}
    assert points["infections"][0] == pytest.approx(infections(**central))


def test_a_point_whose_values_clash_is_named():
    campaigns = {"campaigns": {"every_days": 30, "coverage": 0.5}}
    ages = {f"vaccination.campaigns.age_{end}_years": [1, 3] for end in ("from", "to")}
    with pytest.raises(InputError, match=r"synthetic\.yaml.*must be above.*age_from_years 1,"):
        on_grid(blueprint(vaccination=campaigns), ages)


def test_a_sweep_of_any_size_has_a_bounded_number_of_jobs():
    settings = Sensitivity(ranges={"x": [0, 1], "y": [0, 1]}, sobol={"samples": 2**17})
    assert settings.jobs("sobol") == analyses.MOST_SWEEP_JOBS
