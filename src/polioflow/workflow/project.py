"""Where the workflow's files are, and how its process starts and ends."""

import os
import shlex
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from polioflow.errors import InputError

PACKAGE = Path(__file__).parent.parent


def shipped(path: str) -> Path:
    """A file that comes with polioflow: packed into a wheel, or at the top of a checkout."""
    packed = PACKAGE / "shipped"
    return (packed if packed.is_dir() else PACKAGE.parent.parent) / path


@contextmanager
def ending_with_message() -> Iterator[None]:
    """End the program on a fault that the user can mend, with its message and no traceback."""
    try:
        yield
    except (InputError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        raise SystemExit(1) from None


def make_python_safe_for_shells() -> None:
    """Snakemake writes Python's path into commands unquoted, which fails if it has a space."""
    if shlex.quote(sys.executable) != sys.executable:
        folder, sys.executable = os.path.split(sys.executable)
        os.environ["PATH"] = os.pathsep.join([folder, *os.get_exec_path()])
