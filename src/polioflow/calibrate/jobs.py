"""The calibration stage as jobs: search, stages of each chain, posterior, forecasts and scores."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from polioflow.calibrate import diagnostics
from polioflow.calibrate.forecast import by_district, simulate_year, total_cases
from polioflow.calibrate.observations import read_reports
from polioflow.calibrate.problem import Problem
from polioflow.calibrate.sampler import Trace, sample_stage
from polioflow.calibrate.search import Peak, find_peak
from polioflow.engines.seeds import Seed
from polioflow.ensemble.posterior import Draws
from polioflow.scenario.blueprint import Blueprint
from polioflow.storage import read_provenance, read_table, write_table
from polioflow.study.calibration import Calibration

_DRAWS_FROM_CURVATURE = 4000
_NOT_SCORES = ["step", "walker", "log_posterior"]


@dataclass(frozen=True)
class Fit:
    """What every job of one fit reads. With `before`, it is the fit behind that year's forecast."""

    blueprint: Path
    surveillance: Path
    case_series: Path
    settings: Mapping[str, Any]
    before: int | None = None

    @cached_property
    def calibration(self) -> Calibration:
        return Calibration.model_validate(self.settings)

    @cached_property
    def problem(self) -> Problem:
        reports = read_reports(self.surveillance, self.case_series, self.calibration.resolution)
        return Problem(Blueprint.load(self.blueprint), reports, self.calibration, self.before)

    def search(self, out: Path) -> None:
        peak = find_peak(self.problem, self._generator("search"))
        table = pd.DataFrame(peak.covariance, columns=self.problem.parameters.names)
        stamp = {"log_density": peak.log_density, "converged": peak.converged}
        write_table(table.assign(score=peak.scores), out, stamp)

    def sample(self, search: Path, chain: int, earlier: Sequence[Path], out: Path) -> None:
        """The next stage of a chain, after its `earlier` ones."""
        generator = self._generator(f"chain {chain}, stage {len(earlier)}")
        traces = [_read_trace(path) for path in earlier]
        scores, densities = sample_stage(self.problem, _read_peak(search), traces, generator)
        step, walker = np.indices(densities.shape).reshape(2, -1)
        table = pd.DataFrame(scores.reshape(len(step), -1), columns=self.problem.parameters.names)
        table = table.assign(step=step, walker=walker, log_posterior=densities.ravel())
        write_table(table, out, {"chain": chain, "stage": len(earlier)})

    def conclude(
        self, search: Path, stages: Sequence[Path], posterior_out: Path, parameters_out: Path
    ) -> None:
        """`stages` are all chains' in turn, without warm-up; none for maximum likelihood."""
        problem, peak, generator = self.problem, _read_peak(search), self._generator("draws")
        best = problem.draw(peak.scores, generator, at_mode=True)
        if stages:
            scores = np.concatenate([_read_trace(path).scores for path in stages])
            chains = scores.reshape(self.calibration.sampler.chains, -1, *scores.shape[1:])
            mixing = diagnostics.convergence(chains, problem.parameters.names)
            sample = scores.reshape(-1, scores.shape[-1])
            kept = generator.permutation(sample)[: self.calibration.draws]
            table = diagnostics.parameter_table(problem, sample).join(mixing)
            converged = diagnostics.has_converged(mixing)
        else:
            sample = generator.multivariate_normal(
                peak.scores, peak.covariance, _DRAWS_FROM_CURVATURE
            )
            kept = np.tile(
                peak.scores, (1 if problem.parameters.all_sampled else self.calibration.draws, 1)
            )
            table = diagnostics.parameter_table(problem, sample)
            converged = peak.converged
        draws = [problem.draw(point, generator) for point in kept]
        stamp = {
            "calibration": dict(self.settings),
            "most_rhat": diagnostics.MOST_RHAT,
            "least_effective_draws": diagnostics.LEAST_EFFECTIVE_DRAWS,
            "converged": converged,
            "years": sorted(problem.reports["year"].unique().tolist()),
            "reports": len(problem.reports),
            "cases": int(problem.reports["cases"].sum()),
            "step_error": diagnostics.step_error(problem, best),
        }
        table["best"] = pd.Series(diagnostics.best_values(best))
        write_table(table.reset_index(), parameters_out, stamp)
        write_table(pd.DataFrame(draws).rename_axis("draw").reset_index(), posterior_out, stamp)

    def forecast(self, posterior: Path, replicates: int, out: Path) -> None:
        """Each run's cases in the year after the fit."""
        runs = self._next_year(posterior, replicates)
        write_table(runs, out, read_provenance(posterior))

    def rank(self, posterior: Path, replicates: int, out: Path) -> None:
        """The districts by their risk in the year after the fit."""
        runs = self._next_year(posterior, replicates)
        table = by_district(runs, self.problem.blueprint.tables.districts)
        write_table(table, out, {"replicates": replicates, "total_cases": total_cases(runs)})

    def _next_year(self, posterior: Path, replicates: int) -> pd.DataFrame:
        year = self.before or self.problem.last_year + 1
        return simulate_year(
            self.problem.blueprint, Draws(posterior), self.calibration, year, replicates
        )

    def _generator(self, name: str) -> np.random.Generator:
        return Seed(self.calibration.seed, 0).generator(f"calibration/{name}")


def _read_peak(path: Path) -> Peak:
    table, stamp = read_table(path), read_provenance(path)
    covariance = table.drop(columns="score").to_numpy()
    return Peak(table["score"].to_numpy(), covariance, stamp["log_density"], stamp["converged"])


def _read_trace(path: Path) -> Trace:
    table = read_table(path)
    shape = table["step"].nunique(), table["walker"].nunique()
    scores = table.drop(columns=_NOT_SCORES).to_numpy().reshape(*shape, -1)
    return Trace(scores, table["log_posterior"].to_numpy().reshape(shape))
