"""What was read from the user's files, and what was matched, repaired or set aside."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from polioflow.analysis.results import DISTRICTS, SURVEILLANCE
from polioflow.ingest.prose import counted
from polioflow.report.context import Context
from polioflow.report.document import Alert, Block, Bullets, Heading, Paragraph

_KINDS = {"read": "", "matched": "Matched.", "repaired": "Repaired.", "set_aside": "Set aside."}


def input_records(context: Context, key: str) -> pd.DataFrame:
    """The `notes` or `inputs` that ingestion left in the tables' metadata, each once."""
    results = context.results
    stamps: list[dict[str, Any]] = [
        *(results.provenance(name) for name in (DISTRICTS, SURVEILLANCE) if results.has(name)),
        *results.scenarios.values(),
    ]
    columns = {"notes": ["file", "kind", "text"], "inputs": ["path", "sha256"]}[key]
    records = [record for stamp in stamps for record in stamp.get(key, [])]
    return pd.DataFrame(records, columns=columns).drop_duplicates()


def opening(context: Context) -> Iterator[Block]:
    if warnings := int((input_records(context, "notes")["kind"] == "warning").sum()):
        yield Paragraph(
            f"Reading them gave {counted(warnings, 'warning')}, set out under Data.",
            "Check the input files.",
        )


def body(context: Context) -> Iterator[Block]:
    for file, notes in input_records(context, "notes").groupby("file", sort=False):
        yield Heading(file)
        yield from map(Alert, notes["text"][notes["kind"] == "warning"])
        items = [
            Paragraph(text, lead)
            for kind, lead in _KINDS.items()
            for text in notes["text"][notes["kind"] == kind]
        ]
        if items:
            yield Bullets(items)
