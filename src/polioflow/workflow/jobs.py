"""What every rule's script runs inside."""

import logging
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path

from polioflow.errors import InputError


@contextmanager
def logged(log: str) -> Iterator[None]:
    """Send a job's output to its log. If it fails, show the cause on the terminal too."""
    with Path(log).open("w", encoding="utf-8", buffering=1) as file:
        logging.basicConfig(stream=file, format="%(levelname)s %(message)s", force=True)
        logging.getLogger("polioflow").setLevel(logging.INFO)
        try:
            with redirect_stdout(file), redirect_stderr(file):
                yield
        except (InputError, OSError) as error:
            cause = f"Error: {error}"
        except Exception:
            cause = traceback.format_exc()
        else:
            return
        print(cause, file=sys.stderr)
        print(cause, file=file)
    raise SystemExit(1)
