import datetime as dt

import numpy as np
import pytest
from report.synthetic import steady, wave, write_runs, years_in

from polioflow.analysis.findings import Window
from polioflow.analysis.summary import summarise
from polioflow.study.model import Time

DECADE = {"start": "2010-01-01", "years": 12, "burn_in_years": 2}


def findings(folder, infections, **options):
    results = write_runs(folder, {"only": infections}, **{"time": DECADE, **options})
    return summarise(results).scenarios["only"]


def test_totals_leave_out_the_burn_in(tmp_path):
    found = findings(tmp_path, lambda dates, _: np.where(dates.year < 2012, 9.0, 2.0))
    days = (dt.date(2022, 1, 1) - dt.date(2012, 1, 1)).days
    assert found.infections.mean == pytest.approx(3 * 2 * days)
    assert found.cases.mean == pytest.approx(3 * 2 * days / 200)
    assert found.window.length == 10
    assert found.susceptible_share == pytest.approx(0.1)
    assert found.r_eff == pytest.approx(0.5)


def test_the_interval_holds_nine_replicates_in_ten(tmp_path):
    time = {"start": "2021-01-01", "years": 1}
    found = findings(tmp_path, steady, time=time, replicates=100, every_days=366)
    half_width = 1.645 * np.sqrt(3 * 2 * 365)
    assert found.infections.high - found.infections.low == pytest.approx(2 * half_width, rel=0.18)


@pytest.mark.parametrize("growth", [0.1, -0.1])
def test_a_trend_in_infections_is_a_drift(tmp_path, growth):
    drift = findings(tmp_path, lambda dates, _: 50 * np.exp(growth * years_in(dates))).drift
    assert drift.infections.drifts
    assert drift.infections.factor == pytest.approx(np.exp(9 * growth), rel=0.01)
    assert not drift.susceptible_share.drifts


def test_susceptibles_that_build_up_unseen_are_a_drift(tmp_path):
    drift = findings(tmp_path, steady, susceptible=lambda d: 0.1 + 0.002 * years_in(d)).drift
    assert drift.found
    assert not drift.infections.drifts


@pytest.mark.parametrize(
    ("infections", "replicates"),
    [
        pytest.param(steady, 3, id="chance"),
        pytest.param(lambda d, _: 50 + 45 * np.sin(np.pi * years_in(d)), 1, id="two-year cycle"),
        pytest.param(lambda d, _: 50 + 0.2 * years_in(d), 1, id="slight trend"),
        pytest.param(lambda d, _: 0 * years_in(d), 1, id="no infections"),
    ],
)
def test_other_changes_are_no_drift(tmp_path, infections, replicates):
    found = findings(tmp_path, infections, replicates=replicates)
    assert not found.drift.found
    assert not found.one_epidemic
    assert found.start_up is None


def test_two_years_are_too_few_to_tell(tmp_path):
    assert findings(tmp_path, steady, time={"start": "2020-01-01", "years": 2}).drift is None


def test_an_epidemic_in_the_burn_in_is_a_start_up(tmp_path):
    found = findings(tmp_path, lambda dates, _: np.where(dates.year == 2010, 1000.0, 2.0))
    assert (found.start_up.year, found.start_up.infections) == (2010, 3 * 365_000)
    assert not found.one_epidemic


def test_an_epidemic_across_the_new_year_is_still_one(tmp_path):
    found = findings(tmp_path, lambda d, _: 500 * np.exp(-(((years_in(d) - 5) * 6) ** 2)))
    assert found.one_epidemic
    assert abs((found.peak_date - dt.date(2015, 1, 1)).days) <= 7


@pytest.mark.parametrize(("every_days", "tolerance"), [(1, 1), (28, 8)])
@pytest.mark.parametrize(
    ("peak", "months"), [(320, [10, 11, 12, 1]), (5, [11, 12, 1, 2]), (180, [5, 6, 7, 8])]
)
def test_the_season_is_that_of_infections_not_forcing(
    tmp_path, every_days, tolerance, peak, months
):
    season = findings(
        tmp_path,
        lambda dates, _: 50 * wave(dates, peak + 1, 0.8),
        every_days=every_days,
        seasonality={"amplitude": 0.3, "peak_day": 245},
    ).season
    assert season.marked
    assert abs(season.peak_day - peak - 1) <= tolerance
    assert abs(season.lag_days - {320: 76, 5: 126, 180: -64}[peak]) <= tolerance
    assert season.busiest.months == months
    assert (season.forcing_peak_day, season.forced.months) == (245, [7, 8, 9, 10])


def test_even_infections_have_no_season(tmp_path):
    season = findings(tmp_path, steady).season
    assert not season.marked
    assert season.forced is None


def test_yearly_rows_cannot_show_a_season(tmp_path):
    assert findings(tmp_path, steady, every_days=366).season is None


@pytest.mark.parametrize(
    ("time", "start", "whole_years"),
    [
        ({"start": "2020-09-01", "years": 1}, "2020-09-01", []),
        ({"start": "2020-09-01", "years": 4, "burn_in_years": 1}, "2022-01-01", [2022, 2023]),
        ({"start": "2020-03-01", "years": 1, "days": 30, "burn_in_years": 1}, "2021-01-01", []),
    ],
)
def test_a_window_never_splits_a_row_of_the_annual_table(time, start, whole_years):
    window = Window.of(Time(**time))
    assert (window.start.isoformat(), window.whole_years) == (start, whole_years)
