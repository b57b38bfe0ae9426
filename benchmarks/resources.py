"""The memory and time that each rule requests, against what its jobs use.

    python benchmarks/resources.py STUDY... [--target all] [--replicates N]

Builds shipped studies in a temporary project. Fails if a job used more than it requested.
"""

import argparse
import sys
import tempfile
from itertools import groupby

import yaml

import polioflow
from polioflow.workflow.use import WITH_REQUESTS, Use, uses_in_last_run


def measure(study: str, target: str, replicates: int | None) -> list[Use]:
    with tempfile.TemporaryDirectory() as folder:
        project = polioflow.init(folder)
        changes = {"ensemble": {"replicates": replicates}} if replicates else {}
        settings = yaml.safe_dump({"extends": study, **changes})
        (project / "config/studies/measured.yaml").write_text(settings)
        polioflow.run("measured", project, target=target, arguments=WITH_REQUESTS, progress=False)
        return uses_in_last_run(project)


def share_of_request(use: Use) -> float:
    return max(use.megabytes / use.requested_megabytes, use.seconds / 60 / use.requested_minutes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("studies", nargs="+")
    parser.add_argument("--target", default="all")
    parser.add_argument("--replicates", type=int, help="in place of the study's own")
    options = parser.parse_args()

    print("| study | rule | jobs | MB used | MB requested | seconds used | seconds requested |")
    print("|---|---|---:|---:|---:|---:|---:|")
    highest = 0.0
    for study in options.studies:
        uses = sorted(measure(study, options.target, options.replicates))
        for rule, group in groupby(uses, lambda use: use.rule):
            jobs = list(group)
            use = max(jobs, key=share_of_request)
            highest = max(highest, share_of_request(use))
            print(
                f"| {study} | {rule} | {len(jobs)} | {use.megabytes:,.0f} "
                f"| {use.requested_megabytes:,} | {use.seconds:,.0f} "
                f"| {use.requested_minutes * 60:,} |"
            )
    sys.exit("A job used more than it requested." if highest > 1 else 0)


if __name__ == "__main__":
    main()
