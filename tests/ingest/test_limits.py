"""Oversized inputs are refused from their stated size, before they are expanded."""

import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from ingest.support import cases, refusal, study, table

from polioflow.ingest import limits
from polioflow.study.sources import TableSource


def test_file_size():
    with Path("huge.csv").open("wb") as file:
        file.truncate(limits.MOST_FILE_BYTES + 1)  # Sparse, so it takes no room.
    assert "bytes is more than the limit" in refusal(study, TableSource(path="huge.csv"))
    assert "bytes is more than the limit" in refusal(study, boundaries="huge.csv")


def test_unpacked_size():
    with zipfile.ZipFile("bomb.zip", "w") as archive:
        archive.writestr("a.shp", "small")
        archive.getinfo("a.shp").file_size = limits.MOST_UNPACKED_BYTES + 1
    assert "bytes when unpacked" in refusal(study, boundaries="bomb.zip")
    assert "bytes when unpacked" in refusal(study, TableSource(path="bomb.zip"))


def test_archive_members():
    with zipfile.ZipFile("many.zip", "w") as archive:
        for number in range(limits.MOST_ARCHIVE_MEMBERS + 1):
            archive.writestr(f"{number}.shp", "")
    assert "archive members" in refusal(study, boundaries="many.zip")


def test_rows_and_columns():
    assert "rows is more" in refusal(study, table("a\n" * (limits.MOST_ROWS + 1)))
    assert "columns is more" in refusal(study, table("a," * limits.MOST_COLUMNS + "a"))
    pd.DataFrame({"a": False}, index=range(limits.MOST_ROWS + 1)).to_parquet("long.parquet")
    assert "rows is more" in refusal(study, TableSource(path="long.parquet"))


@pytest.mark.parametrize("cell", ["XFD1048576", "ZZ1000000"])
def test_a_small_workbook_with_one_far_cell(cell):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active[cell] = "district"
    book.save("sparse.xlsx")
    assert "is more than the limit" in refusal(study, TableSource(path="sparse.xlsx"))


def test_districts():
    rows = "".join(f"\nPatch {number},1" for number in range(limits.MOST_DISTRICTS + 1))
    assert "districts is more than the limit" in refusal(study, f"district,population{rows}")


def test_days_of_a_series():
    study("district,population,x_km,y_km" + "".join(f"\nP{n},1,{n},0" for n in range(200)))
    message = refusal(cases, "onset,district\n1900-01-01,P1\n2200-01-01,P1")
    assert "from 1900-01-01 to 2200-01-01, is more than the limit" in message
