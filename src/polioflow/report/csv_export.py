"""Tables as CSV that a spreadsheet opens without running anything."""

import re

import pandas as pd

# Without this mark Excel reads UTF-8 as the computer's own code page.
_BYTE_ORDER_MARK = "\ufeff"
# Where a spreadsheet's separator is not the comma, a cell also begins after a semicolon or a tab.
_FORMULA_START = re.compile(r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@])")


def to_csv(frame: pd.DataFrame) -> str:
    """Text that would be taken for a formula gets an apostrophe. Numbers stay as they are."""
    safe = frame.rename(columns=_as_text)
    for column in safe.select_dtypes(exclude=["number", "bool", "datetime"]):
        safe[column] = safe[column].map(_as_text)
    return _BYTE_ORDER_MARK + str(safe.to_csv(index=False, lineterminator="\n"))


def _as_text(value: object) -> object:
    return _FORMULA_START.sub(r"\1'", value) if isinstance(value, str) else value
