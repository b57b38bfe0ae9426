"""Telling the locks of a killed run from those of a live one.

Snakemake's lock files do not say whose they are, and outlive a kill. The system's file locks end
with their process, however it ends.
"""

import atexit
import fcntl
import hashlib
import socket
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

# Snakemake removes this folder when a run ends and on `--unlock`, and the owners go with it.
RUN_LOCKS = Path(".snakemake/locks")
JOB_LOCKS = Path(".snakemake/job-locks")


def claim_run(folder: Path = RUN_LOCKS) -> None:
    """Sign in until this process ends, and drop the locks if all their owners have died."""
    folder = folder.absolute()
    # Without file locks nothing is known of other runs, and Snakemake's own rule stands.
    with suppress(OSError):
        mine = _sign_in(folder)
        others = [owner for owner in folder.glob("*.owner") if owner != mine]
        # Listed first, so that the locks of a run which starts meanwhile are not among them.
        locks = list(folder.glob("*.lock"))
        if others and all(map(_has_died, others)):
            for file in [*locks, *others]:
                file.unlink(missing_ok=True)


@contextmanager
def only_job_named(name: str) -> Iterator[None]:
    """Wait for the same job of a killed run, which may have outlived it and still be writing."""
    with ExitStack() as stack:
        with suppress(OSError):
            JOB_LOCKS.mkdir(parents=True, exist_ok=True)
            path = JOB_LOCKS / hashlib.sha256(name.encode()).hexdigest()[:32]
            fcntl.flock(stack.enter_context(path.open("a")), fcntl.LOCK_EX)
        yield


def _sign_in(folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    draft = folder / f"{socket.gethostname()}@{uuid.uuid4().hex}.draft"
    file = draft.open("w")
    fcntl.flock(file, fcntl.LOCK_EX)
    # Named only once it is held, so that no one finds it free and takes its owner for dead.
    owner = draft.rename(draft.with_suffix(".owner"))
    atexit.register(file.close)
    atexit.register(owner.unlink, missing_ok=True)
    return owner


def _has_died(owner: Path) -> bool:
    # Some shared file systems keep file locks to each computer, so another's run may be alive.
    if owner.name.rpartition("@")[0] != socket.gethostname():
        return False
    try:
        with owner.open("r+") as file:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        return False
    return True
