"""CSV and its relatives, in any usual encoding, separator and line end."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import pandas as pd

from polioflow.errors import InputError
from polioflow.ingest.journal import Journal
from polioflow.ingest.limits import MOST_CELLS, MOST_ROWS, check_limit
from polioflow.ingest.prose import quoted
from polioflow.ingest.tables.grid import Grid, cells_from_rows
from polioflow.study.safe_yaml import marked_encoding

# In order of preference where two fit equally: commas and bars also occur inside cells.
SEPARATORS = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "bar"}


def decode(path: Path, content: bytes, stated: str | None, journal: Journal) -> str:
    encoding = marked_encoding(content) or stated or _unmarked_utf16(content)
    if encoding is None and b"\0" in content.rstrip(b"\0"):
        raise InputError(f"{path}: holds binary data, and is in none of the supported formats")
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if encoding:
            raise InputError(f"{path}: line {line}: not valid {encoding} text") from None
        text = _decode_legacy(path, content, line, journal)
    return text.rstrip("\0\x1a")


def _unmarked_utf16(content: bytes) -> str | None:
    even, odd = content[:400:2], content[1:400:2]
    if odd.count(0) * 2 > len(odd) and not even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) * 2 > len(even) and not odd.count(0) else None


def _decode_legacy(path: Path, content: bytes, line: int, journal: Journal) -> str:
    """Western text has its accents among plain letters. Other code pages are not guessed."""
    western = not re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", content)
    # A valid UTF-8 letter in a file that is not UTF-8 means that two encodings were mixed.
    if not western or re.search(rb"[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x90-\xa6]", content):
        from charset_normalizer import from_bytes

        guess = from_bytes(content[:200_000]).best()
        raise InputError(
            f"{path}: line {line}: not UTF-8 text; save it as UTF-8, or set `encoding`"
            + (f" (it may be {guess.encoding})" if guess else "")
        )
    text = content.decode("cp1252")
    example = re.findall(r"\w{0,20}[^\0-\x7f]\w{0,20}", text.split("\n", line)[line - 1])[0]
    journal.note(
        path,
        "warning",
        f"The file is not UTF-8 and was read as Windows-1252, which gives {quoted(example)}. "
        "Set `encoding` if that is wrong.",
    )
    return text


def read_text_grid(path: Path, encoding: str | None, journal: Journal) -> Grid:
    text = decode(path, path.read_bytes(), encoding, journal)
    if re.match(r"\s*<(!doctype|html|\?xml|table)", text, re.IGNORECASE):
        raise InputError(f"{path}: is a web page or XML, not a table; save it as CSV or xlsx")
    text = re.sub(r"\r+\n", "\n", text).replace("\r", "\n") if "\r" in text else text
    check_limit(path, text.count("\n"), MOST_ROWS, "rows")
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = max(SEPARATORS, key=lambda each: _rows_that_agree(text[:500_000], each))
        separator = separator if separator in text else ","
    check_limit(path, text.count(separator), MOST_CELLS, "cells")
    if '" ' in text:  # Padding after a closing quote, which a strict parser refuses.
        text = re.sub(rf'" +(?={re.escape(separator)}|\n|\Z)', '"', text)

    numbers: list[int] = []
    lengths: list[int] = []

    def rows() -> Iterator[list[str]]:
        reader = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True, strict=True)
        number = 1
        try:
            for row in reader:
                numbers.append(number)
                lengths.append(len(row))
                number = reader.line_num + 1
                yield row
        except csv.Error as error:
            raise InputError(
                f"{path}: row {number}: a quotation mark is not closed, or stands inside a "
                f"quoted cell without being doubled ({error})"
            ) from None

    cells = cells_from_rows(path, rows()).set_axis(pd.Index(numbers, dtype="int64"))
    return Grid(
        cells,
        f"{SEPARATORS.get(separator, separator)}-separated text",
        separator=separator,
        row_lengths=pd.Series(lengths, cells.index, dtype="int64"),
    )


def _lines(text: str) -> Iterator[str]:
    # StringIO would hold a copy at four bytes a character.
    return io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8", newline="\n")


def _rows_that_agree(text: str, separator: str) -> int:
    """How many of the first rows this separator cuts into the same number of cells."""
    reader = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True)
    try:
        widths = Counter(len(row) for row in islice(reader, 200) if len(row) > 1)
    except csv.Error:
        return 0
    return max(widths.values(), default=0)
