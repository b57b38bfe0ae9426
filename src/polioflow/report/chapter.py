"""What one topic adds to the report."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from matplotlib.figure import Figure

from polioflow.report.context import Context
from polioflow.report.document import Block


def _nothing(_: Context) -> tuple[()]:
    return ()


@dataclass(frozen=True)
class Chapter:
    title: str
    body: Callable[[Context], Iterable[Block]]
    """Its section, which is left out if this yields nothing."""
    opening: Callable[[Context], Iterable[Block]] = _nothing
    """Its sentences for the top of the page. Alerts are lifted above all of those."""
    figures: Callable[[Context], Iterable[tuple[str, Figure]]] = _nothing
    """Each figure with its name, by which a `Picture` shows it."""
    needs: tuple[str, ...] = ()
    """Tables without which the chapter is left out. `REPORT_TABLES` in report.smk says which
    studies have each."""
