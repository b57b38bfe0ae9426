"""A scenario that follows one set of settings up to a date, and another from then on."""

from dataclasses import replace

import numpy as np

from polioflow.scenario.arrays import Events, Periods, Scenario
from polioflow.scenario.doses import joined, rows_of


def splice(before: Scenario, after: Scenario, step: int) -> Scenario:
    """The two must agree on all that holds through a run; the study's checks see to that."""
    early = before.doses._replace(stop=np.minimum(before.doses.stop, step))
    late = after.doses._replace(first=np.maximum(after.doses.first, step))
    doses = joined([early, late])

    later_rows = after.periods.of_step[step:] + len(before.periods.r0)
    rates = zip(before.periods[1:], after.periods[1:], strict=True)
    # Outreach that the later settings date earlier takes place when they begin.
    overdue = Events(np.maximum(after.outreach.step, step), after.outreach.size)
    repeated = np.array(
        [_has(before.outreach, *event) for event in zip(*after.outreach, strict=True)]
    )
    done = repeated.astype(bool) & (after.outreach.step < step)
    return replace(
        before,
        multiplier=np.concatenate([before.multiplier[:step], after.multiplier[step:]]),
        periods=Periods(
            np.concatenate([before.periods.of_step[:step], later_rows]),
            *(np.concatenate(pair) for pair in rates),
        ),
        doses=rows_of(doses, doses.first < doses.stop),
        importations=_spliced(before.importations, after.importations, step),
        outreach=_spliced(before.outreach, Events(overdue.step[~done], overdue.size[~done]), step),
    )


def _has(events: Events, step: int, size: np.ndarray) -> bool:
    return bool(((events.step == step) & (events.size == size).all(axis=1)).any())


def _spliced(before: Events, after: Events, step: int) -> Events:
    early, late = before.step < step, after.step >= step
    return Events(
        np.concatenate([before.step[early], after.step[late]]),
        np.concatenate([before.size[early], after.size[late]]),
    )
