import csv
import io

import pandas as pd
import pytest

from polioflow.errors import InputError
from polioflow.report import wording
from polioflow.report.csv_export import to_csv
from polioflow.report.document import Document, Listing, Picture, Section, Table
from polioflow.report.html_page import to_html
from polioflow.report.markdown_page import escape, to_markdown


def document(*blocks):
    return Document("Synthetic", "", [], [Section("Only", blocks)])


@pytest.mark.parametrize(
    ("text", "escaped"),
    [
        ("<script>", "&lt;script&gt;"),
        ("a|b", r"a\|b"),
        ("$x$", r"\$x\$"),
        ("[a](b)", r"\[a\](b)"),
        ("*a* _b_ `c`", r"\*a\* \_b\_ \`c\`"),
        ("a\\|b", r"a\\\|b"),
        ("one\n# two", r"one \# two"),
        ("- item", r"\- item"),
        ("1. item", r"1\. item"),
        ("&lt;", "&amp;lt;"),
        ("burn_in_years 1.5", "burn_in_years 1.5"),
    ],
)
def test_markdown_keeps_text_as_text(text, escaped):
    assert escape(text) == escaped


def test_a_listing_cannot_close_its_own_fence():
    assert "\n````\n```\n<b>\n````" in to_markdown(document(Listing("```\n<b>", "Settings")))


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t=1", "a;=1"])
def test_csv_text_is_never_a_formula(text):
    written = to_csv(pd.DataFrame({text: [text], "change": [-1.5]})).removeprefix("\ufeff")
    header, row = csv.reader(io.StringIO(written))
    for cell in (header[0], row[0]):
        assert cell.replace("'", "") == text
        assert not any(part.strip().startswith(tuple("=+-@")) for part in cell.split(";"))
    assert row[1] == "-1.5"


def test_a_long_table_is_folded_but_whole(tmp_path):
    table = Table(pd.DataFrame({"Name": list("abc"), "Value": [1234, 0.5, None]}), "", most_rows=2)
    shown, folded = to_html(document(table), tmp_path).split('<tbody class="rest">')
    assert ">1,234<" in shown
    assert "<td>c</td>" in folded
    assert "| a | 1,234 |\n| b | 0.5 |\n| c | – |" in to_markdown(document(table))


def test_a_missing_figure_is_named(tmp_path):
    with pytest.raises(InputError, match=r"map\.png: no such figure"):
        to_html(document(Picture("map", "")), tmp_path)


@pytest.mark.parametrize(
    ("write", "value", "text"),
    [
        (wording.number, 4078.4, "4,078"),
        (wording.number, -0.01234, "−0.0123"),
        (wording.number, 99.96, "100"),
        (wording.number, float("nan"), "–"),
        (wording.amount, 0.01, "<0.1"),
        (wording.amount, 0, "0"),
        (wording.large, 2_410_000, "2.41 million"),
        (wording.percent, 0.0001, "<0.1%"),
        (wording.percent, 0.996, "99.6%"),
        (wording.ratio, 0.001, "<0.01"),
        (wording.years_in_words, [2018, 2020, 2021, 2022], "2018, 2020–2022"),
        (wording.day_of_year, 245, "2 September"),
    ],
)
def test_wording(write, value, text):
    assert write(value) == text
