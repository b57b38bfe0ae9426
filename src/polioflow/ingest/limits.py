"""How large inputs may be. Each limit lies well above real use, and is checked before the work."""

import zipfile
from pathlib import Path

from polioflow.errors import InputError

MOST_FILE_BYTES = 500_000_000
MOST_UNPACKED_BYTES = 1_000_000_000
MOST_ARCHIVE_MEMBERS = 2_000
MOST_ROWS = 5_000_000
MOST_COLUMNS = 10_000
MOST_CELLS = 100_000_000
MOST_DISTRICTS = 5_000
MOST_POLYGONS = 100_000
MOST_SERIES_ROWS = 20_000_000


def check_limit(file: object, amount: int, limit: int, things: str) -> None:
    if amount > limit:
        raise InputError(f"{file}: {amount:,} {things} is more than the limit of {limit:,}")


def check_shape(file: object, rows: int, columns: int) -> None:
    check_limit(file, rows, MOST_ROWS, "rows")
    check_limit(file, columns, MOST_COLUMNS, "columns")
    check_limit(file, rows * columns, MOST_CELLS, "cells")


def first_bytes(path: Path) -> bytes:
    """The start of an input file, which tells its format more surely than its name does."""
    try:
        if not path.is_file():
            cause = "is not a file" if path.exists() else "no such file"
            raise InputError(f"{path}: {cause}")
        check_limit(path, path.stat().st_size, MOST_FILE_BYTES, "bytes")
        with path.open("rb") as file:
            start = file.read(1024)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None
    if not start:
        raise InputError(f"{path}: the file is empty")
    return start


def check_archive(path: Path, archive: zipfile.ZipFile) -> None:
    # The stated sizes can be trusted, since zipfile never yields more than they say.
    members = archive.infolist()
    check_limit(path, len(members), MOST_ARCHIVE_MEMBERS, "archive members")
    unpacked = sum(member.file_size for member in members)
    check_limit(path, unpacked, MOST_UNPACKED_BYTES, "bytes when unpacked")
