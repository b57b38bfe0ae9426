"""What jobs really used: noted at the end of each log, and set against what was requested."""

import re
from pathlib import Path
from typing import NamedTuple

_NOTE = re.compile(r"^Used (\S+) MB at most, in (\S+) s$", re.MULTILINE)
_JOB = re.compile(r"^(?:local)?rule (\w+):\n((?: +.*\n)+)", re.MULTILINE)

# Snakemake's options for a run whose log lists each job with its request.
WITH_REQUESTS = ("--quiet", "host")


class Use(NamedTuple):
    rule: str
    megabytes: float
    seconds: float
    requested_megabytes: int
    requested_minutes: int


def note_of_use(seconds: float) -> str:
    return f"Used {_peak_megabytes():.0f} MB at most, in {seconds:.1f} s"


def uses_in_last_run(project: Path) -> list[Use]:
    """One for each job that finished. The run must not have been `--quiet rules`."""
    newest = max(project.glob(".snakemake/log/*.snakemake.log"))
    uses = []
    for rule, lines in _JOB.findall(newest.read_text(encoding="utf-8")):
        log = re.search(r"^ +log: (.*)$", lines, re.MULTILINE)
        if log and (used := _NOTE.search((project / log[1]).read_text(encoding="utf-8"))):
            asked = dict(re.findall(r"\b(mem_mb|runtime)=(\d+)", lines))
            megabytes, seconds = map(float, used.groups())
            uses.append(Use(rule, megabytes, seconds, int(asked["mem_mb"]), int(asked["runtime"])))
    return uses


def _peak_megabytes() -> float:
    """Known on Linux only. `getrusage` would count the peak of the Snakemake that started us."""
    status = Path("/proc/self/status")
    peak = re.search(r"VmHWM:\s*(\d+) kB", status.read_text()) if status.exists() else None
    return int(peak[1]) * 1024 / 1e6 if peak else float("nan")
