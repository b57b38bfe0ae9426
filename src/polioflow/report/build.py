"""The report stage: a study's tables into figures, and both into pages and CSV files."""

from pathlib import Path

from polioflow.report.chapter import Chapter
from polioflow.report.contents import CHAPTERS
from polioflow.report.context import Context
from polioflow.report.csv_export import to_csv
from polioflow.report.document import Alert, Document, Export, Section
from polioflow.report.figures.style import house_style, save_figure
from polioflow.report.html_page import to_html
from polioflow.report.markdown_page import to_markdown
from polioflow.storage import write_text


def draw_figures(context: Context) -> None:
    """Write figures/ in the study's folder."""
    with house_style():
        for chapter in _chapters(context):
            for name, figure in chapter.figures(context):
                save_figure(figure, context.results.folder / "figures" / name)


def write_report(context: Context, title: str, description: str = "") -> None:
    """Write report.html, report.md and tables/ in the study's folder, once it has its figures."""
    write_document(compose(context, title, description), context.results.folder)


def compose(context: Context, title: str, description: str = "") -> Document:
    chapters = _chapters(context)
    opening = [block for chapter in chapters for block in chapter.opening(context)]
    opening.sort(key=lambda block: not isinstance(block, Alert))
    sections = [Section(chapter.title, list(chapter.body(context))) for chapter in chapters]
    return Document(title, description, opening, [part for part in sections if part.blocks])


def write_document(document: Document, folder: Path) -> None:
    for block in document.blocks():
        if isinstance(block, Export):
            write_text(to_csv(block.frame), folder / "tables" / f"{block.name}.csv")
    write_text(to_markdown(document), folder / "report.md")
    write_text(to_html(document, folder / "figures"), folder / "report.html")


def _chapters(context: Context) -> list[Chapter]:
    return [chapter for chapter in CHAPTERS if chapter.applies_to(context.results)]
