"""The aggregation job's peak memory at 100 and at 1,000 replicates of 130 districts.

    python benchmarks/aggregation_memory.py [--years 1] [--every-days 7]

The runs are short and thinned by default, to keep this quick. That makes the test harder: one
replicate's own memory, which is the same at any number of them, then hides less of any growth.
"""

import argparse
import tempfile

import yaml

import polioflow
from polioflow.workflow.use import WITH_REQUESTS, uses_in_last_run


def study(replicates: int, years: int, every_days: int) -> dict:
    """Pakistan's districts, with a synthetic endemic disease."""
    return {
        "districts": {
            "path": "resources/pakistan/districts.csv",
            "columns": {"population": "population_2023"},
        },
        "time": {"start": "2025-01-01", "years": years},
        "ensemble": {"engine": "cohorts", "replicates": replicates},
        "output": {"every_days": every_days},
        "disease": {"r0": 5},
        "demography": {"birth_rate": 28, "death_rate": 7},
        "start": {"immunity": 0.8, "infections": 50},
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--years", type=int, default=1)
    parser.add_argument("--every-days", type=int, default=7)
    parser.add_argument("--replicates", type=int, nargs="+", default=[100, 1000])
    options = parser.parse_args()

    print("| replicates | peak MB | seconds | daily.parquet, MB |\n|---:|---:|---:|---:|")
    with tempfile.TemporaryDirectory() as folder:
        project = polioflow.init(folder)
        for replicates in options.replicates:
            settings = study(replicates, options.years, options.every_days)
            (project / "config/studies/wide.yaml").write_text(yaml.safe_dump(settings))
            results = polioflow.run(
                "wide", project, target="aggregate", arguments=WITH_REQUESTS, progress=False
            )
            [use] = (use for use in uses_in_last_run(project) if use.rule == "aggregate_runs")
            on_disk = (results.folder / "daily.parquet").stat().st_size / 1e6
            print(f"| {replicates:,} | {use.megabytes:.0f} | {use.seconds:.1f} | {on_disk:.0f} |")


if __name__ == "__main__":
    main()
