import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from polioflow.analysis.elimination import clearance

DAYS = 900


def daily(infected_days):
    infections = np.zeros((1, DAYS))
    infections[0, list(infected_days)] = 1
    return infections


def clears(infected_days, counted=DAYS, every=1):
    starts = np.arange(0, DAYS, every)
    rows = np.add.reduceat(daily(infected_days), starts, axis=1)
    return clearance(rows, np.diff(starts, append=DAYS), counted)


@pytest.mark.parametrize(("next_infection", "reached"), [(665, False), (666, True)])
def test_it_takes_365_clear_days(next_infection, reached):
    assert clears([300, next_infection]).reached[0] == reached


@pytest.mark.parametrize(("counted", "reached"), [(665, False), (666, True)])
def test_days_after_the_deadline_do_not_count(counted, reached):
    assert clears([300], counted).reached[0] == reached


def test_a_clear_year_does_not_last_if_the_virus_returns():
    found = clears([10, 800])
    assert found.reached[0] and not found.lasting[0]
    assert clears([10]).lasting[0]


def test_thinned_rows_leave_a_narrow_gap_unsettled_but_not_a_short_one():
    assert clears([290, 670], every=28).unsettled[0]
    assert not clears([290, 600], every=28).unsettled[0]


@given(
    st.sets(st.integers(0, DAYS - 1), max_size=5),
    st.integers(365, DAYS),
    st.sampled_from([1, 7, 28]),
)
def test_thinned_rows_bracket_the_daily_truth(infected_days, counted, every):
    edges = [-1, *sorted(day for day in infected_days if day < counted), counted]
    truth = max(np.diff(edges)) - 1 >= 365
    found = clears(infected_days, counted, every)
    assert found.reached[0] <= truth <= (found.reached[0] or found.unsettled[0])
    assert every > 1 or not found.unsettled[0]
