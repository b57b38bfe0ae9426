"""Check a case table's totals against their parts."""

from collections.abc import Mapping

import pandas as pd

from polioflow.ingest.cases.entries import ALL_TIME
from polioflow.ingest.cases.subjects import Total
from polioflow.ingest.names import Places
from polioflow.ingest.place import Place
from polioflow.ingest.prose import counted
from polioflow.ingest.tables.periods import Period
from polioflow.ingest.tables.table import Table


def check_total(table: Table, total: pd.Series, parts: pd.Series) -> None:
    """A total equals its parts, or may exceed them where some are not reported."""
    stated, found = total["cases"], parts.sum()
    if stated < found or (stated > found and len(parts) and parts.notna().all()):
        cause = f"the total is {stated:,.0f}, but its parts add up to {found:,.0f}"
        table.complain([total["row"]], total["column"], cause)


def check_time_totals(table: Table, parts: pd.DataFrame, totals: pd.DataFrame) -> None:
    """Where a place has both years and shorter periods, the years are the parts."""
    for _, total in totals.iterrows():
        own = parts[parts["subject"] == total["subject"]]
        yearly = own[[period.is_year for period in own["period"]]] if len(own) else own
        check_total(table, total, (yearly if len(yearly) else own)["cases"])


def check_place_totals(
    table: Table,
    counts: pd.DataFrame,
    totals: pd.DataFrame,
    subjects: Mapping[int, Total],
    distinct: list[Place],
    places: Places,
) -> pd.DataFrame:
    """Check totals over places, and return those that are figures for the nation."""
    if totals.empty:
        return totals
    counts = counts.assign(
        level=[distinct[number].level for number in counts["place"]],
        province=[distinct[number].province for number in counts["place"]],
    )
    in_period: dict[Period, pd.DataFrame] = dict(iter(counts.groupby("period", sort=False)))
    in_period[ALL_TIME] = counts
    # Only a table of all provinces shows that its total is the nation's.
    provinces = set(counts["province"][counts["level"] == "province"])
    has_nation = (counts["level"] == "national").any()
    all_provinces = len(provinces) > 1 and provinces >= set(places.province_of.values())
    kept = []
    for index, total in totals.iterrows():
        parts = in_period.get(total["period"], counts[:0])
        label = subjects[total["subject"]]
        if scope := label.province:
            parts = parts[(parts["province"] == scope) & (parts["level"] == "district")]
        covered = parts[parts["level"] == "province"].set_index(["province", "period"]).index
        inside = parts.set_index(["province", "period"]).index.isin(covered)
        parts = parts[(parts["level"] == "province") | ((parts["level"] == "district") & ~inside)]
        check_total(table, total, parts["cases"])
        if total["period"] == ALL_TIME or pd.isna(total["cases"]):
            continue
        if not has_nation and (label.national or (all_provinces and not scope)):
            kept.append(index)
        elif (excess := total["cases"] - parts["cases"].sum()) > 0:
            table.note(
                "warning",
                f"The total in row {total['row']} has {counted(excess, 'case')} that no place "
                "reports, which were not used.",
            )
    return totals.loc[kept].drop_duplicates("period")
