"""The one kind of error that users are shown without a traceback."""

from collections.abc import Sequence
from os import PathLike

MOST_PROBLEMS_SHOWN = 50


class InputError(Exception):
    """Something that the user can mend. The message names the file, the place and the cause."""

    @classmethod
    def listing(cls, file: str | PathLike[str], problems: Sequence[str]) -> "InputError":
        """Report all of a file's problems at once, each as `place: cause`."""
        if len(problems) == 1:
            return cls(f"{file}: {problems[0]}")
        lines = [f"  - {problem}" for problem in problems[:MOST_PROBLEMS_SHOWN]]
        if len(problems) > MOST_PROBLEMS_SHOWN:
            lines.append(f"  ... and {len(problems) - MOST_PROBLEMS_SHOWN:,} more")
        return cls("\n".join([f"{file}: {len(problems):,} problems", *lines]))
