"""A document as one HTML file that needs nothing beside it, and runs no script."""

from base64 import b64encode
from itertools import count
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from polioflow.errors import InputError
from polioflow.report.csv_export import to_csv
from polioflow.report.document import Document


def to_html(document: Document, figures: Path) -> str:
    environment = Environment(
        loader=PackageLoader("polioflow.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    return environment.get_template("page.html.jinja").render(
        document=document,
        kind_of=lambda block: type(block).__name__,
        next_figure=count(1).__next__,
        next_table=count(1).__next__,
        png_address=lambda name: _data_address("image/png", _picture(figures / f"{name}.png")),
        csv_address=lambda frame: _data_address("text/csv", to_csv(frame).encode()),
    )


def _picture(path: Path) -> bytes:
    if not path.is_file():
        raise InputError(f"{path}: no such figure; draw the figures again")
    return path.read_bytes()


def _data_address(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{b64encode(content).decode()}"
