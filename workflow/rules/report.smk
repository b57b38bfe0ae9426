"""Needs a study's Parquet tables. Makes summary.json, figures/, tables/ and the report."""

# The tables that the report reads, each with the studies that have it.
REPORT_TABLES = {
    "inputs/districts.parquet": lambda settings: True,
    "inputs/outline.parquet": lambda settings: True,
    "annual.parquet": lambda settings: True,
    "totals.parquet": lambda settings: True,
    "series.parquet": lambda settings: True,
    "inputs/surveillance.parquet": lambda settings: settings.surveillance,
    "posterior.parquet": lambda settings: settings.calibration,
}
