"""Run a scenario on the engine of a given name."""

from collections.abc import Callable, Sequence
from typing import Any

from polioflow.engines.counts import Counts
from polioflow.engines.seeds import Seed
from polioflow.scenario.arrays import Scenario

ComponentFactory = Callable[[Any], Any]


def run(
    scenario: Scenario,
    engine: str,
    seed: Seed = Seed(1, 0),  # noqa: B008 (a tuple)
    components: Sequence[ComponentFactory] = (),
) -> Counts:
    """`engine` is `agents`, `cohorts` or `mean_field`. Each component is called with the model."""
    # Imported late: LASER takes seconds to load, and most jobs need one engine only.
    if engine == "agents":
        from polioflow.engines.agents.model import run_agents

        return run_agents(scenario, seed, components)
    if engine not in ("cohorts", "mean_field"):
        raise ValueError(f"engine: expected agents, cohorts or mean_field, got {engine!r}")
    if components:
        raise ValueError(f"components: the {engine} engine has no agents for them to act on")
    from polioflow.engines.cohorts.model import run_cohorts

    return run_cohorts(scenario, seed if engine == "cohorts" else None)
