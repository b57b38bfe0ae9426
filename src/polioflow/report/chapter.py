"""What one topic adds to the report."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from matplotlib.figure import Figure

from polioflow.analysis.results import Results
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
    unless: tuple[str, ...] = ()
    """Tables with any of which it is left out, since another chapter then says it better."""

    def applies_to(self, results: Results) -> bool:
        return results.has(*self.needs) and not any(map(results.has, self.unless))
