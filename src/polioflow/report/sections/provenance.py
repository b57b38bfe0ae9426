"""What it takes to repeat the study: seeds, checksums, versions and resolved settings."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
import yaml

from polioflow.report.context import Context
from polioflow.report.document import Block, Listing, Paragraph, Table
from polioflow.report.sections.data import input_records


def body(context: Context) -> Iterator[Block]:
    scenarios = context.results.scenarios
    runs = pd.DataFrame(
        {
            "Scenario": name,
            "Engine": run["engine"],
            "Seed": str(run["seed"]),
            "Runs": run["replicates"],
            "Days in a stored row": run["every_days"],
        }
        for name, run in scenarios.items()
    )
    yield Table(runs, "The runs. Each depends only on the settings, the seed and its own number.")
    inputs = input_records(context, "inputs").set_axis(["File", "SHA-256"], axis="columns")
    yield Table(inputs, "Input files and their checksums.")
    versions = dict.fromkeys(
        f"{package} {version}"
        for run in scenarios.values()
        for package, version in run["versions"].items()
    )
    yield Paragraph(f"{', '.join(versions)}.", "The runs were made with")
    before = (
        ", with fitted ones as they were before the fit"
        if context.results.fitted_parameters
        else ""
    )
    for name, run in scenarios.items():
        text = yaml.safe_dump(
            _without_blanks(run["settings"]),
            sort_keys=False,
            allow_unicode=True,
            default_flow_style=None,
            width=100,
        )
        yield Listing(text, f"Resolved settings of {name}{before}")


def _without_blanks(tree: Any) -> Any:
    if not isinstance(tree, dict):
        return tree
    children = {key: _without_blanks(child) for key, child in tree.items()}
    return {key: child for key, child in children.items() if child not in ({}, [])}
