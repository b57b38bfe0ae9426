"""One fit: a study's blueprint, its priors and the reports that it must explain."""

import datetime as dt
import math
from contextlib import suppress

import numpy as np
import pandas as pd

from polioflow.calibrate.likelihood import Likelihood
from polioflow.calibrate.observations import Observations, fitted_reports, sum_over_spans
from polioflow.calibrate.parameters import CASE_RATIOS, Parameters
from polioflow.engines.cohorts.model import unprotected_infections
from polioflow.ensemble.cases import expected_cases
from polioflow.errors import InputError
from polioflow.scenario.arrays import Floats
from polioflow.scenario.blueprint import Blueprint, Values
from polioflow.study.calibration import Calibration

_MOST_TRIES = 1000


class Problem:
    """With `before`, the fit is blind to that year and all later ones."""

    def __init__(
        self,
        blueprint: Blueprint,
        reports: pd.DataFrame,
        calibration: Calibration,
        before: int | None = None,
    ) -> None:
        time = blueprint.settings().time
        self.calibration = calibration
        self.reports = fitted_reports(reports, calibration, time, before)
        if self.reports.empty:
            raise InputError(
                f"{blueprint.where}: calibration: there is nothing to fit"
                f"{f' before {before}' if before else ''}. The surveillance tables have no count "
                "for the study's districts that lies wholly within the run and the fitted years"
            )
        self.observed = Observations.of(self.reports, blueprint.tables.districts, time.start)
        stop = time.start + dt.timedelta(int(self.observed.spans.max()))
        self.last_year = (stop - dt.timedelta(1)).year
        self.blueprint = blueprint.until(stop)
        # One year more than is fitted at least, for the forecast.
        years = range(time.start.year, max(time.calendar_years.stop, self.last_year + 2))
        self.parameters = Parameters(
            calibration.parameters,
            blueprint.tables,
            years,
            self.last_year,
            self.observed.all_by_district,
        )
        self.likelihood = Likelihood(self.observed, self.parameters.case_ratios)
        # A fitted ratio takes the place of one that the study states, so the fit must not see both.
        ratios = self.parameters.case_ratios
        stated = blueprint.settings().effects.reporting.district
        names = {CASE_RATIOS.replace("*", district) for district in stated}
        self._neutral = dict.fromkeys(names.intersection(ratios.names if ratios else ()), 1.0)
        # Unguarded once, so that a prior which cannot work at all is reported with its cause.
        self.expected(self.parameters.values(np.zeros(len(self.parameters))))

    def expected(self, values: Values, step_days: int | None = None) -> tuple[Floats, float]:
        """The mean-field cases[span, district], and the overdispersion."""
        scenario = self.blueprint.build(
            {**self._neutral, **values}, step_days or self.calibration.step_days
        )
        cases = expected_cases(scenario, unprotected_infections(scenario))
        by_span = sum_over_spans(cases, self.observed.spans, scenario.step_days)
        return by_span, scenario.overdispersion

    def log_likelihood(self, scores: Floats) -> float:
        try:
            expected, overdispersion = self.expected(self.parameters.values(scores))
        except InputError:
            # Part of a prior may lie outside what its setting allows.
            return -math.inf
        return self.likelihood(expected, overdispersion)

    def log_posterior(self, scores: Floats) -> float:
        return self.log_likelihood(scores) - float(scores @ scores) / 2

    def draw(
        self, scores: Floats, generator: np.random.Generator, at_mode: bool = False
    ) -> dict[str, float]:
        """Every parameter's value: those sampled, later years, and the districts' case ratios."""
        values = (
            self.parameters.values(scores) if at_mode else self._with_later_years(scores, generator)
        )
        if family := self.parameters.case_ratios:
            ratios = self.likelihood.ratios(*self.expected(values))
            assert ratios
            logs = ratios.mode if at_mode else ratios.draw(generator)
            values |= dict(zip(family.names, np.exp(logs).tolist(), strict=True))
        return values

    def _with_later_years(self, scores: Floats, generator: np.random.Generator) -> dict[str, float]:
        """Drawn again until the settings allow them, as the likelihood does for fitted years."""
        for _ in range(_MOST_TRIES):
            values = self.parameters.values(scores, generator)
            with suppress(InputError):
                self.blueprint.settings(values)
                break
        return values
