"""A scenario's doses and events, indexed by step."""

from typing import NamedTuple

import numpy as np

from polioflow.scenario.arrays import Ints, Scenario


class Due(NamedTuple):
    edges: Ints
    rows: Ints

    def at(self, step: int) -> Ints:
        """The rows due in a step."""
        return self.rows[self.edges[step] : self.edges[step + 1]]


class Agenda(NamedTuple):
    doses: Due
    importations: Due
    outreach: Due


def agenda_of(scenario: Scenario) -> Agenda:
    doses, steps = scenario.doses, scenario.steps
    imports, outreach = scenario.importations.step, scenario.outreach.step
    return Agenda(
        _due(doses.first, doses.stop, steps),
        _due(imports, imports + 1, steps),
        _due(outreach, outreach + 1, steps),
    )


def _due(first: Ints, stop: Ints, steps: int) -> Due:
    lengths = stop - first
    rows = np.repeat(np.arange(len(first)), lengths)
    when = np.arange(len(rows)) + (stop - np.cumsum(lengths))[rows]
    order = np.argsort(when, kind="stable")
    return Due(np.searchsorted(when[order], np.arange(steps + 1)), rows[order])
