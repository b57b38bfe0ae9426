"""Fetch a file, and keep it only if its checksum is the expected one."""

import hashlib
from http.client import HTTPException
from pathlib import Path
from urllib import request
from urllib.error import HTTPError
from urllib.parse import urlsplit

from polioflow.errors import InputError
from polioflow.ingest import limits
from polioflow.storage import replacing

_SECONDS_OF_SILENCE = 60


def download(url: str, sha256: str, target: Path) -> None:
    if urlsplit(url).scheme not in ("http", "https"):
        raise InputError(f"{url}: only http and https addresses can be downloaded")
    with replacing(target) as scratch:
        try:
            found = _fetch(url, scratch)
        except (OSError, HTTPException, ValueError) as error:
            cause = error if isinstance(error, HTTPError) else getattr(error, "reason", error)
            raise InputError(
                f"{url}: the download failed ({cause}); try again, or fetch the file by other "
                "means and give its `path`"
            ) from None
        if found != sha256.lower():
            raise InputError(
                f"{url}: the file's sha256 is {found}, not {sha256}; it has changed, or the "
                "address leads to another file"
            )


def _fetch(url: str, target: Path) -> str:
    digest = hashlib.sha256()
    asked = request.Request(url, headers={"User-Agent": "polioflow"})
    with request.urlopen(asked, timeout=_SECONDS_OF_SILENCE) as response, target.open("wb") as file:
        promised = int(response.headers.get("Content-Length", 0))
        limits.check_limit(url, promised, limits.MOST_FILE_BYTES, "bytes")
        while block := response.read(1 << 20):
            limits.check_limit(url, file.tell() + len(block), limits.MOST_FILE_BYTES, "bytes")
            digest.update(block)
            file.write(block)
        if file.tell() < promised:
            raise ConnectionError(f"it broke off after {file.tell():,} of {promised:,} bytes")
    return digest.hexdigest()
