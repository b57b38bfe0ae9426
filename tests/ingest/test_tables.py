"""The one table reader: files, headers, numbers and dates."""

import math
from datetime import datetime

import openpyxl
import pandas as pd
import pytest
from ingest.support import refusal, table

from polioflow.ingest.journal import Journal
from polioflow.ingest.tables import numbers
from polioflow.ingest.tables.periods import read_periods
from polioflow.ingest.tables.reader import read_table
from polioflow.study.sources import TableSource

CLEAN = [["Bannu", "3"], ["Tank", "4"]]


def opened(source):
    return read_table(source, ("district", "cases", "year"), Journal())


def cells(source):
    found = opened(source)
    found.raise_problems()
    return found.cells[[found.require("district"), found.require("cases")]].to_numpy().tolist()


def column(texts, read, header="value", separator="\t", **settings):
    lines = [f"district{separator}{header}", *(f"A{separator}{text}" for text in texts)]
    found = opened(table("\n".join(lines), **settings))
    values = read(found, header)
    found.raise_problems()
    return list(values)


def counts(found, header):
    return numbers.read_numbers(found, header, numbers.COUNT)


def reals(found, header):
    return numbers.read_numbers(found, header, numbers.ANY_NUMBER)


def shares(found, header):
    return numbers.read_shares(found, [header])[header]


def periods(found, header):
    return map(str, read_periods(found, found.text(header)))


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\ndistrict;cases\nBannu;3\nTank;4",
        "Cases, by district\nYear:,2024\n\n District ,CASES,,\nBannu,3,,\n,,,\nTank,4,,",
        "district,cases\n#adm2+name,#affected\nBannu,3\ndistrict,cases\nTank,4",
        "district,cases\nBannu,3\nTank,4\n* provisional\nSource: the programme, 2024",
        'district , cases\n"Bannu" , 3\n\u200bTank\u00a0,4\n\x1a',
        ",district,cases\n0,Bannu,3\n1,Tank,4",
    ],
)
def test_clutter_around_a_table_is_skipped(text):
    assert cells(table(text)) == CLEAN


def test_a_last_row_that_may_be_data_is_kept():
    assert cells(table("district,cases\n#1,3\nTank,"))[-2:] == [["#1", "3"], ["Tank", ""]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "the file is empty"),
        ("district,cases\n", "no rows below its headers"),
        ("district,cases\nBannu,3\nTank,1,100", "row 3: more cells than headers"),
        ('district,cases\n"Bannu,3\nTank,4', "row 2: a quotation mark is not closed"),
        ("district,cases,cases\nBannu,3,4", 'more than one column is headed "cases"'),
        ("district,WPV cases,cVDPV cases\nBannu,3,4", '"WPV cases" and "cVDPV cases" could each'),
        ("district,cases\nبنوں,3".encode("cp1256", "replace"), "line 2: not UTF-8"),
        (b"\x1f\x8b\x08\x00\x00\x03KL", "binary data"),
        ("<!DOCTYPE html><p>Not found</p>", "a web page"),
        (b"PK\x03\x04 cut short", "the workbook is damaged"),
        (b"PAR1 cut short", "the Parquet file is damaged"),
    ],
)
def test_a_broken_file_is_refused_by_name(content, cause):
    message = refusal(cells, table(content))
    assert message.startswith("table.csv: ")
    assert cause in message


def test_a_stated_encoding_is_used():
    source = table("district,cases\nپشين,3".encode("cp1256"), encoding="cp1256")
    assert cells(source) == [["پشين", "3"]]


def test_settings_choose_columns_and_rows():
    text = "Zila,Land,N1,N2\nBannu,PAKISTAN,3,0\nKhost,Afghanistan,9,0\nTank,Pakistan,4,0"
    columns = {"district": "zila", "cases": "N1"}
    assert cells(table(text, columns=columns, filter={"land": "Pakistan"})) == CLEAN
    assert 'did you mean "PAKISTAN"' in refusal(cells, table(text, filter={"Land": "Pakstan"}))
    assert 'no role "case"' in refusal(cells, table(text, columns={"case": "N1"}))
    assert '"N3", which is not there' in refusal(cells, table(text, columns={"cases": "N3"}))


def test_a_workbook_with_several_tables_needs_its_sheet_named():
    rows = [["district", "cases"], ["Bannu", 3], ["Tank", 4.0]]
    workbook(About=[["Synthetic"]], Wild=rows).save("one.xlsx")
    workbook(Other=rows[:2], Wild=rows).save("two.xlsx")
    assert cells(TableSource(path="one.xlsx")) == CLEAN
    assert cells(TableSource(path="two.xlsx", sheet="wild")) == CLEAN
    assert '"Other" and "Wild"; choose one' in refusal(cells, TableSource(path="two.xlsx"))


def test_merged_labels_hold_for_each_row_but_merged_counts_do_not():
    book = workbook(Data=[["district", "year", "cases"], ["Bannu", 2020, 3], [None, 2021, None]])
    book["Data"].merge_cells("A2:A3")
    book["Data"].merge_cells("C2:C3")
    book.save("merged.xlsx")
    assert cells(TableSource(path="merged.xlsx")) == [["Bannu", "3"], ["Bannu", ""]]


def test_typed_cells_do_not_depend_on_the_decimal_mark():
    frame = pd.DataFrame({"district": ["A"], "value": [1.234], "day": [datetime(2024, 3, 5, 9)]})
    frame.to_parquet("typed.parquet")
    found = opened(TableSource(path="typed.parquet", decimal=","))
    assert list(reals(found, "value")) == [1.234]
    assert list(periods(found, "day")) == ["2024-03-05"]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,100,000", 1_100_000),
        ("1.100.000", 1_100_000),
        ("11,00,000", 1_100_000),
        ("1\u202f100", 1100),
        ("1,100", 1100),
        ("1.100E+03", 1100),
        ("~31", 31),
        ("31*", 31),
        ("31²", 31),
        ("۳۱", 31),
        ("3.0", 3),
        ("—", 0),
    ],
)
def test_counts_as_people_write_them(text, value):
    assert column([text], counts) == [value]


def test_not_reported_is_not_zero():
    assert all(map(math.isnan, column(["", "n/a", "NR"], counts)))


@pytest.mark.parametrize("text", ["-1", "2.5", "2,5", "1.234", "5%", "<5", "1,23,4", "inf", "1 2"])
def test_what_is_no_count_is_refused(text):
    assert f'row 3, column "value": "{text}"' in refusal(column, ["1", text], counts)


@pytest.mark.parametrize("header", ["cases (thousands)", "cases ('000)", "cases (cumulative)"])
def test_scaled_counts_are_refused(header):
    assert "give plain counts" in refusal(column, ["12"], counts, header)


def test_the_decimal_mark_comes_from_the_column_or_the_settings():
    assert column(["1.234", "0,5"], reals) == [1234, 0.5]
    assert column(["1,234", "0,5"], reals) == [1.234, 0.5]
    assert column(["1.234"], reals, separator=";", decimal=",") == [1234]
    assert "could be 1.234 or 1234" in refusal(column, ["1.234"], reals, separator=";")


def test_shares_and_percentages():
    assert column(["0.55", "1"], shares) == [0.55, 1]
    assert column(["55", "1"], shares) == [0.55, 0.01]
    assert column(["58.7%", "0.6"], shares) == [0.587, 0.6]
    assert column(["55", "0.5"], shares, header="coverage (%)") == [0.55, 0.005]


@pytest.mark.parametrize(
    ("texts", "blamed"),
    [
        (["0.5", "0.6", "55"], "55"),
        (["50", "60", "0.55"], "0.55"),
        (["1.2"], "1.2"),
        (["120%"], "120%"),
    ],
)
def test_mixed_scales_are_refused(texts, blamed):
    assert f'"{blamed}"' in refusal(column, texts, shares)


@pytest.mark.parametrize(
    ("text", "period"),
    [
        ("2024.0", "2024"),
        ("Mar-24", "2024-03"),
        ("2024M03", "2024-03"),
        ("2024-W10", "the week from 2024-03-04"),
        ("Tue, 5th March 2024", "2024-03-05"),
        ("2024-03-05T23:30:00+05:00", "2024-03-05"),
        ("20240305", "2024-03-05"),
        ("45356", "2024-03-05"),
        ("05/05/2024", "2024-05-05"),
    ],
)
def test_periods_as_people_write_them(text, period):
    assert column([text], periods) == [period]


def test_day_or_month_first_is_decided_from_the_whole_column():
    assert column(["01/02/2024", "25/02/2024"], periods)[0] == "2024-02-01"
    assert column(["01/02/2024", "02/25/2024"], periods)[0] == "2024-01-02"
    assert column(["01/02/2024"], periods, date_order="month_first") == ["2024-01-02"]


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        (["01/02/2024", "03/04/2024"], "set `date_order`"),
        (["25/02/2024", "02/25/2024"], 'rows 2 and 3, column "value": "25/02/2024" has the day'),
        (["24-03-05"], "which part is the year"),
        (["2023-02-29"], "not in the calendar"),
        (["0224-03-05"], "not in the years"),
    ],
)
def test_unclear_dates_are_refused(texts, cause):
    assert cause in refusal(column, texts, periods)
