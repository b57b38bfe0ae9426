"""Settings that point at users' files. Paths are relative to the project folder."""

import re
from pathlib import Path, PurePosixPath
from typing import Annotated, Any, Literal, Self
from urllib.parse import unquote, urlsplit

from pydantic import Field, field_validator, model_validator

from polioflow.study.base import Section

DOWNLOADS = Path("results/downloads")
SHAPEFILE_SIDECARS = (".shx", ".dbf", ".prj", ".cpg")

Year = Annotated[int, Field(ge=1900, le=2200)]


class Source(Section):
    """A file, written as its path alone or as a mapping."""

    encoding: str | None = None
    """The text encoding, such as `cp1256`, for a file that is neither Unicode nor Western."""

    @model_validator(mode="before")
    @classmethod
    def _path_alone(cls, value: Any) -> Any:
        return {"path": str(value)} if isinstance(value, str | Path) else value

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, encoding: str | None) -> str | None:
        try:
            "a".encode(encoding or "utf-8")
        except LookupError:
            raise ValueError("is not a known encoding, such as utf-8 or cp1256") from None
        return encoding

    def files(self) -> list[Path]:
        """The local files that are read, sidecars included."""
        raise NotImplementedError


class TableSource(Source):
    """A table: CSV, TSV, xlsx, xls or Parquet."""

    path: str
    """The file."""
    sheet: str | None = None
    """The sheet of a workbook that has several."""
    columns: dict[str, str] = Field(default_factory=dict)
    """The file's header for each role, where it cannot be guessed: `{cases: WPV1}`."""
    filter: dict[str, str | list[str]] = Field(default_factory=dict)
    """Keep only the rows with these values: `{Country: Pakistan}`."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, where the file does not show whether `1.234` is one or a thousand."""
    date_order: Literal["day_first", "month_first"] | None = None
    """How to read `01/02/2024`, where no date in the column settles it."""
    years: tuple[Year, Year] | None = None
    """The first and last year that a case table covers, if more than the years it mentions."""
    unlisted: Literal["zero", "not_reported"] = "zero"
    """What it means when a case table has no row for a place in a year that it covers."""
    quantity: (
        Literal["birth_rate", "death_rate", "ri_coverage", "sia_coverage", "ipv_coverage"] | None
    ) = None
    """What a rate table with years across holds, where its sheet or rows do not say."""

    @field_validator("years")
    @classmethod
    def _years_in_order(cls, years: tuple[int, int] | None) -> tuple[int, int] | None:
        if years and years[0] > years[1]:
            raise ValueError("must be the first year and then the last")
        return years

    def files(self) -> list[Path]:
        return [Path(self.path)]


class BoundarySource(Source):
    """District polygons: shapefile (zipped too), GeoJSON, TopoJSON, GeoPackage or GeoParquet."""

    path: str | None = None
    """The file. Give either this or `url`."""
    url: str | None = None
    """An http or https address to download the file from, once."""
    sha256: Annotated[str, Field(pattern=r"^[0-9a-fA-F]{64}$")] | None = None
    """The checksum that the download must have."""
    layer: str | None = None
    """The layer of an archive or GeoPackage, where the district layer cannot be told by name."""
    crs: str | None = None
    """The coordinate system, such as `EPSG:32642`. It overrides the one that the file states."""
    columns: dict[Literal["district", "code", "province"], str] = Field(default_factory=dict)
    """The file's attribute for each role, where it cannot be guessed: `{district: NAME}`."""

    @model_validator(mode="after")
    def _path_or_url(self) -> Self:
        if (self.path is None) == (self.url is None):
            raise ValueError("needs either `path` or `url`")
        if (self.url is None) != (self.sha256 is None):
            raise ValueError("needs `url` and `sha256` together")
        if self.url is not None and urlsplit(self.url).scheme not in ("http", "https"):
            raise ValueError("needs a `url` that starts with http:// or https://")
        return self

    @property
    def local_path(self) -> Path:
        """The file that is read: `path`, or where the download of `url` is kept."""
        if self.url is None or self.sha256 is None:
            return Path(str(self.path))
        name = PurePosixPath(unquote(urlsplit(self.url).path)).name
        safe_name = re.sub(r"[^A-Za-z0-9._-]", "_", name)[-100:].lstrip(".") or "boundaries"
        return DOWNLOADS / self.sha256.lower() / safe_name

    def files(self) -> list[Path]:
        path = self.local_path
        if self.url is not None or path.suffix.lower() != ".shp":
            return [path]
        spellings = (
            path.with_suffix(spelling)
            for suffix in SHAPEFILE_SIDECARS
            for spelling in (suffix, suffix.upper())
        )
        return [path, *(sidecar for sidecar in spellings if sidecar.is_file())]
