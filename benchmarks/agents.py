"""The agent engine against laser-generic's stock components, on one thread, in one run.

    .venv/bin/python benchmarks/agents.py            pakistan13, beside the stock model
    .venv/bin/python benchmarks/agents.py national   all of Pakistan, beside pakistan13

Each measurement has a fresh process, so that its peak memory is its own. Times are of the
processor, after compilation. The engine's include making the agents; the stock model's do not.
"""

import multiprocessing
import os
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any, NamedTuple

from shipped_studies import blueprint_of

os.environ |= {"NUMBA_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "TQDM_DISABLE": "1"}
STOCK_DAYS = 40
CENSUS_2023 = 241_499_431
SMALL = {"demography": {"population": 1_000_000}}
ALL_FEATURES = {
    "mixing": {"age_bands": {"edges_years": [5], "contacts": [[1, 1.3], [0.2, 0.26]]}},
    "vaccination": {"effectiveness": 0.99, "ipv": {"ages_days": [98], "coverage": 0.8}},
}


class Measured(NamedTuple):
    seconds: float
    days: int
    agent_years: float
    peak_megabytes: float

    def __str__(self) -> str:
        return (
            f"{self.seconds:6.1f} s for {self.days:,} days, "
            f"{1e3 * self.seconds / self.days:8.3f} ms a day, "
            f"{1e9 * self.seconds / self.agent_years:8.1f} ns an agent-year, "
            f"peak {self.peak_megabytes:,.0f} MB"
        )


def _peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6


def engine(study: str, changes: dict[str, Any]) -> Measured:
    from polioflow.engines.run import run

    run(blueprint_of(study, changes={**changes, **SMALL}).build(), "agents")
    scenario = blueprint_of(study, changes=changes).build()
    started = time.process_time()
    counts = run(scenario, "agents")
    seconds = time.process_time() - started
    return Measured(seconds, scenario.steps, counts.states[:, 1:].sum() / 365, _peak_megabytes())


def stock() -> Measured:
    from stock_model import stock_model

    blueprint = blueprint_of("pakistan13")
    settings, districts = blueprint.settings(), blueprint.tables.districts
    stock_model(settings, districts.assign(population=20_000), STOCK_DAYS, seed=1).run()
    model = stock_model(settings, districts, STOCK_DAYS, seed=1)
    started = time.process_time()
    model.run()
    seconds, people = time.process_time() - started, districts["population"].sum()
    return Measured(seconds, STOCK_DAYS, people * STOCK_DAYS / 365, _peak_megabytes())


def measure(label: str, function: Callable[..., Measured], *arguments: Any) -> Measured:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        measured = pool.submit(function, *arguments).result()
    print(f"{label:36} {measured}", flush=True)
    return measured


def main() -> None:
    ours = measure("pakistan13", engine, "pakistan13", {})
    if sys.argv[1:] == ["national"]:
        changes = {"time": {"years": 10}, "demography": {"population": CENSUS_2023}}
        national = measure("pakistan, 241M people", engine, "pakistan", changes)
        ratio = (national.seconds / national.agent_years) / (ours.seconds / ours.agent_years)
        print(f"An agent-year costs {ratio:.2f}× what it does in pakistan13.")
        return
    featured = measure("pakistan13 with V, IPV and age bands", engine, "pakistan13", ALL_FEATURES)
    theirs = measure("stock components", stock)
    speed = (theirs.seconds / theirs.days) / (ours.seconds / ours.days)
    print(f"Per simulated day the engine is {speed:,.0f}× as fast as the stock components.")
    print(f"Those features, when on, cost {featured.seconds / ours.seconds:.2f}×.")


if __name__ == "__main__":
    main()
