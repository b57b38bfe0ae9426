"""Words for the analyses' tables, which hold each mean beside its `_low` and `_high`."""

import pandas as pd

from polioflow.analysis.findings import Interval
from polioflow.report.context import Context
from polioflow.report.sections.phrases import cell, estimate
from polioflow.report.wording import NOTHING


def named(context: Context, scenario: str) -> str:
    return f"“{context.title_of(scenario)}”"


def ranged(row: pd.Series, column: str) -> str:
    return NOTHING if pd.isna(row[column]) else cell(_interval(row, column))


def in_prose(row: pd.Series, column: str, unit: str) -> str:
    return estimate(_interval(row, column), unit)


def _interval(row: pd.Series, column: str) -> Interval:
    return Interval(mean=row[column], low=row[f"{column}_low"], high=row[f"{column}_high"])
