"""Totals of a yearly surveillance table. Levels are views of the same cases, and never added."""

import pandas as pd


def province_totals(surveillance: pd.DataFrame) -> pd.DataFrame:
    """Cases by year and province: as reported, or else summed from the province's districts."""
    reported, summed = (
        surveillance[surveillance["level"] == level].groupby(["year", "province"])["cases"].sum()
        for level in ("province", "district")
    )
    return reported.combine_first(summed).astype("int64").sort_index().reset_index()


def yearly_totals(surveillance: pd.DataFrame) -> pd.Series:
    """All reported cases by year, each once, from the coarsest level that is complete."""
    national, districts = (
        surveillance[surveillance["level"] == level].groupby("year")["cases"].sum()
        for level in ("national", "district")
    )
    provinces = province_totals(surveillance).groupby("year")["cases"].sum()
    # A level that lacks some places, or some months, comes to less than one that has them all.
    fullest = pd.concat([national, provinces, districts], axis=1).max(axis=1)
    return fullest.astype("int64").sort_index().rename("cases")
