"""Check that a province or the nation has at least the cases of the places in it."""

import pandas as pd

from polioflow.ingest.cases.ledger import Ledger, years_of
from polioflow.ingest.prose import counted


def check_levels(
    ledger: Ledger, yearly: pd.DataFrame, series: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Returns both frames without the implied zeros that another level disproves."""
    places = [ledger.places[number] for number in yearly["place"]]
    placed = yearly.assign(
        level=[place.level for place in places], province=[place.province for place in places]
    )
    unfounded = []
    for year, figures in placed.groupby("year"):
        districts = figures[figures["level"] == "district"]
        provinces = figures[figures["level"] == "province"]
        for index, whole in provinces.iterrows():
            parts = districts[districts["province"] == whole["province"]]
            unfounded += _compare(ledger, year, index, whole, parts)
        stated = provinces.drop(index=unfounded, errors="ignore")
        parts = pd.concat([stated, districts[~districts["province"].isin(stated["province"])]])
        if len(stated):
            parts = parts[parts["province"].notna()]
        for index, whole in figures[figures["level"] == "national"].iterrows():
            unfounded += _compare(ledger, year, index, whole, parts)
    dropped = yearly.loc[list(set(unfounded))]
    if len(dropped):
        keys = pd.MultiIndex.from_arrays([series["place"], years_of(series)])
        series = series[~keys.isin(pd.MultiIndex.from_frame(dropped[["place", "year"]]))]
    return yearly.drop(index=dropped.index), series


def _compare(
    ledger: Ledger, year: int, index: int, whole: pd.Series, parts: pd.DataFrame
) -> list[int]:
    """Compare two levels, and return the implied zeros that the other level disproves."""
    place, found = ledger.places[whole["place"]], parts["cases"].sum()
    if parts.empty or found == whole["cases"]:
        return []
    file = ledger.files[parts["file"].iloc[0]]
    if found > whole["cases"]:
        if whole["implied"] or whole["partial"]:
            return [index] if whole["implied"] else []
        ledger.problems.append(
            f"{place.name}, {year}: {ledger.describe(whole)} is given, but the places in it "
            f"add up to {found:,.0f} ({file.label})"
        )
    elif place.level == "national" or ledger.study.is_modelled(place):
        disproved = parts["implied"].all() and ledger.study.is_modelled(place)
        ledger.journal.note(
            file.source.path,
            "warning",
            f"In {year}, {place.name} has {counted(whole['cases'], 'case')}, but the places in "
            f"it have {found:,.0f}." + (" They count as not reported." if disproved else ""),
        )
        return list(parts.index) if disproved else []
    return []
