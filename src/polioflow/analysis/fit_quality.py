"""How well a fitted study's stochastic runs match the reports that it was fitted to."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import scoringrules

from polioflow.calibrate.observations import reports_of
from polioflow.calibrate.scores import central_interval, crps, paired_with_reports


class FitQuality(NamedTuple):
    table: pd.DataFrame
    """year, province, reported, mean, low and high (the 90% interval), and whether it `holds`."""
    crps: float
    """The runs' mean score over the table's rows. Lower is better."""
    crps_of_own_spread: float
    """The same for each province's own reports: as a sample, or as a normal if that is better."""


def fit_quality(
    surveillance: pd.DataFrame, annual: pd.DataFrame, years: list[int]
) -> FitQuality | None:
    """Like for like, by province and year, for one scenario. None without such reports."""
    runs = annual.loc[
        annual["year"].isin(years), ["replicate", "year", "province", "district", "cases"]
    ]
    reported, modelled = paired_with_reports(reports_of(surveillance), runs, "province")
    if reported.empty:
        return None
    sample = modelled.to_numpy()
    low, high = central_interval(sample)
    table = pd.DataFrame(
        {"reported": reported, "mean": sample.mean(axis=1), "low": low, "high": high}
    ).assign(holds=reported.between(low, high))

    as_sample, as_normal = [], []
    for _, own in reported.groupby("province"):
        cases = own.to_numpy()
        as_sample.append(crps(cases, np.tile(cases, (len(cases), 1))))
        spread = max(cases.std(), 1e-9)
        as_normal.append(scoringrules.crps_normal(cases, cases.mean(), spread, backend="numpy"))
    baseline = min(np.concatenate(scores).mean() for scores in (as_sample, as_normal))
    return FitQuality(
        table.reset_index(), crps(reported.to_numpy(), sample).mean(), float(baseline)
    )
