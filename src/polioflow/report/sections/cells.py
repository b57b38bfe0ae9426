"""Words for the analyses' tables, which hold each mean beside its `_low` and `_high`."""

import datetime as dt

import pandas as pd

from polioflow.analysis.findings import Interval
from polioflow.report.context import Context
from polioflow.report.sections.phrases import cell, estimate
from polioflow.report.wording import NOTHING, period


def named(context: Context, scenario: str) -> str:
    return f"“{context.title_of(scenario)}”"


def period_of(context: Context, table: str) -> str:
    """The days that the table's analysis counts."""
    notes = context.results.provenance(table)
    return period(dt.date.fromisoformat(notes["start"]), dt.date.fromisoformat(notes["end"]))


def ranged(row: pd.Series, column: str) -> str:
    return NOTHING if pd.isna(row[column]) else cell(_interval(row, column))


def in_prose(row: pd.Series, column: str, unit: str) -> str:
    return estimate(_interval(row, column), unit)


def _interval(row: pd.Series, column: str) -> Interval:
    return Interval(mean=row[column], low=row[f"{column}_low"], high=row[f"{column}_high"])
