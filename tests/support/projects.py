"""Project folders with a small synthetic study, run through the real workflow."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
from collections import Counter

import yaml

from polioflow.storage import read_table
from polioflow.study.overlays import merge
from polioflow.workflow.commands import start_project

DISTRICTS = """district,province,population,lat,lon
Ash,North,9000,30.5,70.5
Birch,North,6000,30.5,71.5
Cedar,South,4000,30.5,72.5
"""
CASES = "district,year,cases\nAsh,2020,3\nBirch,2020,1\nAsh,2021,2\nCedar,2021,0\n"
TINY = {
    "title": "Three synthetic districts",
    "districts": "districts.csv",
    "surveillance": ["cases.csv"],
    "time": {"start": "2020-01-01", "years": 2},
    "ensemble": {"engine": "cohorts", "replicates": 3},
    "disease": {"r0": 4},
    "demography": {"birth_rate": 30, "death_rate": 8},
    "start": {"immunity": 0.6, "infections": 5},
    "scenarios": {"baseline": {}},
}
TABLES = ("daily", "annual", "totals", "series")


class Project:
    """A project folder whose default study is `tiny`."""

    def __init__(self, folder, python=sys.executable):
        self.folder, self.python = folder, python
        self.results = folder / "results/tiny"
        self.environment = {}

    @classmethod
    def start(cls, folder, **changes):
        start_project(folder)
        return cls(folder).add_tiny_study(**changes)

    def add_tiny_study(self, **changes):
        self.write("config/config.yaml", "studies: [tiny]\n")
        self.write("districts.csv", DISTRICTS)
        self.write("cases.csv", CASES)
        self.write("config/studies/tiny.yaml", yaml.safe_dump(merge(TINY, changes)))
        return self

    def copy_to(self, folder):
        """With its results, their dates and Snakemake's records."""
        return Project(shutil.copytree(self.folder, folder))

    def write(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")

    def change(self, **changes):
        file = self.folder / "config/studies/tiny.yaml"
        settings = merge(yaml.safe_load(file.read_text()), changes)
        file.write_text(yaml.safe_dump(settings, sort_keys=False))

    def launch(self, *arguments, **options):
        return subprocess.Popen(
            [self.python, "-m", "polioflow", *arguments],
            cwd=self.folder,
            env={**os.environ, **self.environment},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            **options,
        )

    def polioflow(self, *arguments, fails=False, **options):
        """All that the command prints."""
        with self.launch(*arguments, **options) as process:
            output, _ = process.communicate()
        assert bool(process.returncode) == fails, output
        return output

    def run(self, *arguments, **options):
        return self.polioflow("run", *arguments, **options)

    def kill_once_there_is(self, pattern, *arguments):
        """kill -9 a command and its jobs, as soon as it has made a result that matches."""
        with self.launch(*arguments, start_new_session=True) as process:
            wait_until(lambda: process.poll() is not None or any(self.results.glob(pattern)))
            assert process.poll() is None, process.stdout.read()
            os.killpg(process.pid, signal.SIGKILL)
        assert any(self.folder.glob(".snakemake/locks/*.lock"))

    def planned(self, *arguments):
        return jobs_in(self.run(*arguments, "--dry-run"))

    def table(self, name):
        return read_table(self.results / f"{name}.parquet")

    def has_tables_of(self, other):
        return all(self.table(name).equals(other.table(name)) for name in TABLES)


def jobs_in(output):
    """How many jobs of each rule Snakemake announced, leaving out targets, which have no log."""
    return Counter(re.findall(r"^ *(?:local)?rule (\w+):\n(?: .*\n)*? +log: ", output, re.M))


def wait_until(condition, patience=300):
    """`patience`, in seconds, only keeps a broken test from hanging."""
    deadline = time.monotonic() + patience
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
