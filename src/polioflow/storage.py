"""Result files: written whole or not at all, and stamped with their format and provenance."""

import errno
import hashlib
import json
import os
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from polioflow.errors import InputError

FORMAT_VERSION = 1
METADATA_KEY = b"polioflow"
_CHECKSUM_KEY = b"polioflow_crc32"
RECORDED_PACKAGES = (
    "polioflow",
    "laser-generic",
    "laser-core",
    "numba",
    "numpy",
    "pandas",
    "pyarrow",
    "geopandas",
    "emcee",
    "snakemake",
)

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)

Provenance = Mapping[str, Any]


@cache
def package_versions() -> dict[str, str]:
    return {package: version(package) for package in RECORDED_PACKAGES}


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that becomes `path` only if the block ends well."""
    path.parent.mkdir(parents=True, exist_ok=True)
    # A fixed name, so that a rerun overwrites what a killed job left behind.
    scratch = path.with_name(f".{path.name}.partial")
    try:
        yield scratch
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())
        scratch.replace(path)
    except OSError as error:
        if error.errno in _NO_ROOM and error.filename is None:
            raise OSError(error.errno, os.strerror(error.errno), str(path)) from None
        raise
    finally:
        scratch.unlink(missing_ok=True)


def write_text(text: str, path: Path) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


@contextmanager
def table_writer(
    path: Path, schema: pa.Schema, provenance: Provenance, **options: Any
) -> Iterator[pq.ParquetWriter]:
    """Stream row groups into a stamped Parquet file. `options` go to pyarrow's writer."""
    stamp = {"format_version": FORMAT_VERSION, "versions": package_versions(), **provenance}
    text = json.dumps(stamp).encode()
    own = {METADATA_KEY: text, _CHECKSUM_KEY: str(zlib.crc32(text))}
    stamped = schema.with_metadata({**(schema.metadata or {}), **own})
    with (
        replacing(path) as scratch,
        pq.ParquetWriter(
            scratch, stamped, compression="zstd", write_page_checksum=True, **options
        ) as writer,
    ):
        yield writer


def write_table(table: pd.DataFrame | pa.Table, path: Path, provenance: Provenance) -> None:
    if isinstance(table, pd.DataFrame):
        table = pa.Table.from_pandas(table, preserve_index=False)
    with table_writer(path, table.schema, provenance) as writer:
        writer.write_table(table)


@contextmanager
def table_reader(path: Path) -> Iterator[pq.ParquetFile]:
    """Open a result file. Damage found while the block reads it is reported under its name."""
    if not path.is_file():
        raise InputError(f"{path}: no such result file; run the stage that makes it")
    try:
        file = pq.ParquetFile(path, page_checksum_verification=True)
        stamp = _stamp(file)
    except (OSError, ValueError, pa.ArrowException) as error:
        _raise_if_of_the_system(error)
        raise damaged(path, error) from None
    with file:
        _check_format(path, stamp.get("format_version"))
        try:
            yield file
        except (OSError, pa.ArrowInvalid) as error:
            _raise_if_of_the_system(error)
            raise damaged(path, error) from None


def read_table(path: Path, columns: Sequence[str] | None = None) -> pd.DataFrame:
    with table_reader(path) as file:
        table = file.read(columns)
    try:
        return table.to_pandas(date_as_object=False)
    except (KeyError, TypeError, ValueError) as error:
        # Checksums cover the values, but not the notes on their types that pandas reads.
        raise damaged(path, error) from None


def read_provenance(path: Path) -> dict[str, Any]:
    with table_reader(path) as file:
        return _stamp(file)


def _stamp(file: pq.ParquetFile) -> dict[str, Any]:
    metadata = file.schema_arrow.metadata or {}
    text = metadata.get(METADATA_KEY, b"{}")
    if _CHECKSUM_KEY in metadata and int(metadata[_CHECKSUM_KEY]) != zlib.crc32(text):
        raise ValueError("its provenance fails its checksum")
    stamp: dict[str, Any] = json.loads(text)
    return stamp


def _raise_if_of_the_system(error: Exception) -> None:
    """Such errors, a full disk or a denied permission, carry a number; pyarrow's own do not."""
    if getattr(error, "errno", None):
        raise error


def _check_format(path: Path, found: int | None) -> None:
    if found is None:
        raise damaged(path, "it carries no polioflow format version")
    if found > FORMAT_VERSION:
        raise InputError(
            f"{path}: written in format {found}, and this polioflow reads formats up to "
            f"{FORMAT_VERSION}; upgrade polioflow"
        )


def damaged(path: Path, cause: object) -> InputError:
    return InputError(f"{path}: the file is damaged ({cause}); delete it and run again")
