"""A document as Markdown, with its figures and CSV files linked beside it."""

import re
from collections.abc import Iterable, Iterator
from itertools import count
from typing import assert_never

from polioflow.report.document import (
    Alert,
    Block,
    Bullets,
    Document,
    Export,
    Heading,
    Listing,
    Paragraph,
    Picture,
    Table,
)

_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})
# An underscore inside a word marks nothing, and names of settings are full of them.
_MARKUP = re.compile(r"[\\`*\[\]|$~#{}]|(?<![^\W_])_|_(?![^\W_])|^[-+=]")
_LIST_NUMBER = re.compile(r"^(\d+)([.)](?: |$))")


def escape(text: str) -> str:
    """Plain text on one line, in which nothing is markup, HTML or mathematics."""
    line = _MARKUP.sub(r"\\\g<0>", " ".join(text.split()).translate(_ENTITIES))
    return _LIST_NUMBER.sub(r"\1\\\2", line)


def to_markdown(document: Document) -> str:
    figures, tables = count(1), count(1)
    parts = [f"# {escape(document.title)}", escape(document.description)]
    parts += [_block(block, figures, tables) for block in document.opening]
    for section in document.sections:
        parts.append(f"## {escape(section.title)}")
        parts += [_block(block, figures, tables) for block in section.blocks]
    return "\n\n".join(filter(None, parts)) + "\n"


def _block(block: Block, figures: Iterator[int], tables: Iterator[int]) -> str:
    match block:
        case Paragraph():
            return _prose(block)
        case Alert():
            return f"> ⚠ {_prose(block)}"
        case Heading():
            return f"### {escape(block.text)}"
        case Bullets():
            return "\n".join(f"- {_prose(item)}" for item in block.items)
        case Listing():
            fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", block.text))])
            return f"{escape(block.caption)}:\n\n{fence}\n{block.text.rstrip()}\n{fence}"
        case Picture():
            label = f"Figure {next(figures)}"
            return f"![{label}](figures/{block.name}.png)\n\n**{label}.** {escape(block.caption)}"
        case Table():
            return f"**Table {next(tables)}.** {escape(block.caption)}\n\n{_grid(block)}"
        case Export():
            return f"Data: [{escape(block.name)}.csv](tables/{block.name}.csv)"
        case _:
            assert_never(block)


def _prose(block: Paragraph | Alert) -> str:
    return f"**{escape(block.lead)}** {escape(block.text)}" if block.lead else escape(block.text)


def _grid(table: Table) -> str:
    columns = table.columns()
    rule = "|" + "|".join("--:" if column.numeric else ":--" for column in columns) + "|"
    rows = zip(*(column.cells for column in columns), strict=True)
    return "\n".join([_row(column.heading for column in columns), rule, *map(_row, rows)])


def _row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(map(escape, cells))} |"
