"""Time the reading of a synthetic line list, beside a bare `pandas.read_csv` of the same file.

Run from the project folder: python benchmarks/line_list.py [--rows 1000000]
"""

import argparse
import logging
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from polioflow import storage
from polioflow.ingest.case_totals import yearly_totals
from polioflow.ingest.districts import ingest_districts, read_districts
from polioflow.ingest.surveillance import ingest_surveillance
from polioflow.study.sources import TableSource

DISTRICTS = TableSource(
    path="resources/pakistan/districts.csv", columns={"population": "population_2023"}
)


def synthetic_line_list(districts: pd.DataFrame, rows: int) -> pd.DataFrame:
    """Ten years of made-up cases, with names in capitals and dates day first."""
    random = np.random.default_rng(1)
    places = districts.iloc[random.integers(len(districts), size=rows)]
    days = pd.date_range("2015-01-01", "2024-12-31").strftime("%d/%m/%Y")
    return pd.DataFrame(
        {
            "EPID": [f"SYNTHETIC-{number}" for number in range(rows)],
            "Province": places["province"].to_numpy(),
            "District": places["district"].str.upper().to_numpy(),
            "Date of onset": random.choice(days, rows),
            "Age (months)": random.integers(60, size=rows),
            "Sex": random.choice(["F", "M"], rows),
        }
    )


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    rows = parser.parse_args().rows
    logging.disable(logging.WARNING)
    with TemporaryDirectory() as name:
        districts, outline, yearly, series, cases = (
            Path(name, file) for file in ("districts", "outline", "yearly", "series", "cases.csv")
        )
        ingest_districts(DISTRICTS, None, None, districts, outline)
        synthetic_line_list(read_districts(districts), rows).to_csv(cases, index=False)
        sources = [TableSource(path=str(cases))]
        bare = seconds(lambda: pd.read_csv(cases))
        full = seconds(lambda: ingest_surveillance(sources, districts, None, yearly, series))
        found = yearly_totals(storage.read_table(yearly)).sum()
        if found != rows:
            raise SystemExit(f"{rows:,} cases were written, but {found:,} were read")
        print(f"{rows:,} rows, {cases.stat().st_size / 1e6:.0f} MB; processor time")
    print(f"pandas.read_csv alone                 {bare:5.1f} s")
    print(f"read, checked, matched and written    {full:5.1f} s   {full / bare:.1f} times as long")


if __name__ == "__main__":
    main()
