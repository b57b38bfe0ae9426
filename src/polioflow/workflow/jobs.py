"""What every rule's script runs inside."""

import logging
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path

from polioflow.errors import InputError
from polioflow.workflow.locks import only_job_named
from polioflow.workflow.use import note_of_use


@contextmanager
def logged(log: str) -> Iterator[None]:
    """Send a job's output to its log. If it fails, show the cause on the terminal too."""
    try:
        with only_job_named(log), _output_to(Path(log)):
            started = time.monotonic()
            yield
            print(f"\n{note_of_use(time.monotonic() - started)}")
    except (InputError, OSError) as error:
        cause = f"Error: {error}"
    except Exception:
        cause = traceback.format_exc()
    else:
        return
    print(cause, file=sys.stderr)
    # The cause may be a full disk.
    with suppress(OSError), Path(log).open("a", encoding="utf-8") as file:
        print(cause, file=file)
    raise SystemExit(1)


@contextmanager
def _output_to(log: Path) -> Iterator[None]:
    with log.open("w", encoding="utf-8", buffering=1) as file:
        logging.basicConfig(stream=file, format="%(levelname)s %(message)s", force=True)
        logging.raiseExceptions = False
        logging.getLogger("polioflow").setLevel(logging.INFO)
        with redirect_stdout(file), redirect_stderr(file):
            yield
