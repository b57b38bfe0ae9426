"""Scores of predicted cases against reported ones, beside simple baselines."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import scoringrules
from scipy import stats

from polioflow.calibrate.observations import finest
from polioflow.scenario.arrays import Floats

MODEL = "model"
QUANTILES = {"low": 0.05, "median": 0.5, "high": 0.95}
NEIGHBOURHOOD_KM = 50.0
_LEVELS = {"district": ["province", "district"], "province": ["province"], "national": []}


def area_under_curve(happened: np.ndarray, risk: Floats) -> float:
    """The chance that a district with a case ranks above one without; ties count a half."""
    if happened.all() or not happened.any():
        return float("nan")
    wins = stats.mannwhitneyu(risk[happened], risk[~happened], method="asymptotic").statistic
    return float(wins / happened.sum() / (~happened).sum())


def crps(reported: Floats, sample: Floats) -> Floats:
    """[place]: the continuous ranked probability score of sample[place, member], in cases."""
    return np.asarray(scoringrules.crps_ensemble(reported, sample, estimator="qd", backend="numpy"))


def central_interval(sample: Floats) -> tuple[Floats, Floats]:
    """The 5th and 95th percentiles of each row, as whole values that occur in it."""
    low, high = np.quantile(
        sample, [QUANTILES["low"], QUANTILES["high"]], axis=1, method="inverted_cdf"
    )
    return low, high


def paired_with_reports(
    reports: pd.DataFrame, runs: pd.DataFrame, level: str
) -> tuple[pd.Series, pd.DataFrame]:
    """Reported cases by year and place at a level, and the runs' cases in just the same districts.

    `reports` are yearly; `runs` has replicate, year, province, district and cases. The second
    result has a column for each replicate.
    """
    keys, wider = ["year", *_LEVELS[level]], list(_LEVELS)[list(_LEVELS).index(level) + 1 :]
    reports = finest(reports[reports["year"].isin(runs["year"])])
    reports = reports[~reports["level"].isin(wider)]
    covered = pd.concat(
        runs.merge(reports.loc[reports["level"] == name, ["year", *places]])
        for name, places in _LEVELS.items()
    )
    reported = reports.groupby(keys)["cases"].sum().astype(np.float64)
    modelled = covered.groupby([*keys, "replicate"])["cases"].sum().unstack("replicate")
    return reported, modelled.reindex(reported.index).astype(np.float64)


def forecast_scores(
    reports: pd.DataFrame, runs: pd.DataFrame, names: tuple[str, ...], distances: Floats
) -> pd.DataFrame:
    """year, level, measure (auc, crps or coverage), method and value, where a year is reported."""
    rows = [*_ranking_scores(reports, runs, names, distances), *_count_scores(reports, runs)]
    return pd.DataFrame(rows, columns=["year", "level", "measure", "method", "value"]).dropna()


def _ranking_scores(
    reports: pd.DataFrame, runs: pd.DataFrame, names: tuple[str, ...], distances: Floats
) -> Iterator[tuple[int, str, str, str, float]]:
    by_district = reports[reports["level"] == "district"]
    cases = by_district.pivot(index="year", columns="district", values="cases").reindex(
        columns=names
    )
    weights = np.exp(-distances / NEIGHBOURHOOD_KM)
    for year, of_year in runs[runs["year"].isin(cases.index)].groupby("year"):
        past, now = cases[cases.index < year].sum().to_numpy(np.float64), cases.loc[year]
        risks = {
            MODEL: of_year.groupby("district")["probability"].mean().loc[list(names)].to_numpy(),
            "past cases": past,
            "past cases and neighbours'": past + weights @ past / weights.sum(axis=1),
        }
        known = now.notna().to_numpy()
        for method, risk in risks.items():
            score = area_under_curve(now.to_numpy()[known] > 0, risk[known])
            yield year, "district", "auc", method, score


def _count_scores(
    reports: pd.DataFrame, runs: pd.DataFrame
) -> Iterator[tuple[int, str, str, str, float]]:
    for level, places in _LEVELS.items():
        reported, modelled = paired_with_reports(reports, runs, level)
        history = _history(reports, level)
        for year, now in reported.groupby("year"):
            rows = now.index.droplevel("year") if places else [0]
            past = history.loc[rows, history.columns < year].dropna(axis="columns")
            samples = {MODEL: modelled.loc[now.index].to_numpy()}
            if past.shape[1]:
                samples |= {"past years": past.to_numpy(), "last year": past.to_numpy()[:, -1:]}
            for method, sample in samples.items():
                low, high = central_interval(sample)
                yield year, level, "crps", method, crps(now.to_numpy(), sample).mean()
                yield year, level, "coverage", method, now.between(low, high).mean()


def _history(reports: pd.DataFrame, level: str) -> pd.DataFrame:
    """Cases by place (rows) and year (columns)."""
    places, reports = _LEVELS[level], finest(reports)
    if not places:
        return reports.groupby("year")["cases"].sum().astype(np.float64).to_frame(0).T
    return reports.groupby([*places, "year"])["cases"].sum().astype(np.float64).unstack("year")
