"""Open a boundary file of any supported format.

GDAL sees only copies under names of our own, in a format that we have recognised. So no file
can make it open other files or addresses, and no archive chooses where its members go.
"""

import json
import re
import shutil
import warnings
import zipfile
from collections.abc import Sequence
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import pandas as pd
import pyarrow as pa
import pyogrio
import pyogrio.errors
import pyogrio.raw

from polioflow.errors import InputError
from polioflow.ingest import limits
from polioflow.ingest.journal import Journal
from polioflow.ingest.prose import listed, quoted
from polioflow.ingest.tables.text_files import decode
from polioflow.ingest.tables.typed_files import ZIP_ERRORS, open_parquet
from polioflow.study.sources import SHAPEFILE_SIDECARS, BoundarySource

_SUFFIXES = (".shp", ".geojson", ".topojson", ".json", ".gpkg", ".parquet", ".geoparquet")
_DISTRICT_LAYER = re.compile(r"adm(in)?_?2|district|gadm.*_2$", re.IGNORECASE)
_NOT_AREAS = re.compile(r"admbnd[lp]|lines|points|centroids|capitals", re.IGNORECASE)
_GDAL_ERRORS = (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, UnicodeError)


class Layer(NamedTuple):
    attributes: pd.DataFrame
    wkb: Sequence[bytes | None]
    crs: Any
    format: str


def read_layer(source: BoundarySource, journal: Journal) -> Layer:
    path = source.local_path
    for file in source.files():
        if file == path or file.stat().st_size:
            limits.first_bytes(file)
        journal.add_input(file)
    with TemporaryDirectory() as folder:
        return _Opener(source, journal, Path(folder) / "layer").read()


class _Opener:
    def __init__(self, source: BoundarySource, journal: Journal, copy: Path) -> None:
        self.source, self.journal, self.copy = source, journal, copy
        self.path = source.local_path
        self.wanted_layer = source.layer

    def read(self) -> Layer:
        if limits.first_bytes(self.path).startswith(b"PK"):
            self._unpack()
        else:
            shutil.copyfile(self.path, self.copy)
            for sidecar in self.source.files()[1:]:
                shutil.copyfile(sidecar, self.copy.with_suffix(sidecar.suffix.lower()))
        with self.copy.open("rb") as file:
            start = file.read(100)
        try:
            if start.startswith(b"\x00\x00\x27\x0a"):
                return self._shapefile(stated_size=2 * int.from_bytes(start[24:28]))
            if start.startswith(b"SQLite format 3"):
                return self._through_gdal(self.copy.rename(f"{self.copy}.gpkg"), "a GeoPackage")
            return self._geoparquet() if start.startswith(b"PAR1") else self._json()
        except (*_GDAL_ERRORS, pa.ArrowException, OSError) as error:
            cause = str(error).replace(str(self.copy), self.path.stem)
            raise InputError(f"{self.path}: the file is damaged ({cause})") from None

    def _unpack(self) -> None:
        try:
            with zipfile.ZipFile(self.path) as archive:
                limits.check_archive(self.path, archive)
                members = {PurePosixPath(n.replace("\\", "/")): n for n in archive.namelist()}
                main = self._choose_member(list(members))
                for member, name in members.items():
                    suffix = member.suffix.lower()
                    beside = (member.parent, member.stem.lower()) == (
                        main.parent,
                        main.stem.lower(),
                    )
                    if member == main or (beside and suffix in SHAPEFILE_SIDECARS):
                        target = self.copy if member == main else self.copy.with_suffix(suffix)
                        with archive.open(name) as packed, target.open("wb") as file:
                            shutil.copyfileobj(packed, file)
        except ZIP_ERRORS as error:
            raise InputError(f"{self.path}: the archive cannot be unpacked ({error})") from None

    def _choose_member(self, members: list[PurePosixPath]) -> PurePosixPath:
        found = [m for m in members if m.suffix.lower() in _SUFFIXES and m.name[0] != "."]
        if not found:
            raise InputError(f"{self.path}: the archive holds no {listed(_SUFFIXES)} file")
        if len(found) == 1 and found[0].suffix.lower() != ".shp":
            return found[0]  # `layer` may be meant for a layer inside it.
        stems = [member.stem for member in found]
        names = stems if len(set(stems)) == len(stems) else [str(member) for member in found]
        chosen = self._choose_layer(names)
        self.wanted_layer = None
        return found[names.index(chosen)]

    def _choose_layer(self, names: Sequence[str]) -> str:
        if wanted := self.wanted_layer:
            fitting = [n for n in names if wanted.lower() in (n.lower(), f"{n.lower()}.shp")]
            problem = f"has no layer {quoted(wanted)}"
        else:
            fitting = [n for n in names if _DISTRICT_LAYER.search(n) and not _NOT_AREAS.search(n)]
            fitting = list(names) if len(names) == 1 else fitting
            problem = "does not show which layer holds the districts"
        if len(fitting) != 1:
            choices = listed(map(quoted, names), most=30)
            raise InputError(f"{self.path}: {problem}; set `layer` to one of {choices}")
        if len(names) > 1:
            self.journal.note(self.path, "read", f"Used the layer {quoted(fitting[0])}.")
        return fitting[0]

    def _shapefile(self, stated_size: int) -> Layer:
        if self.copy.stat().st_size < stated_size:
            raise InputError(f"{self.path}: the .shp file is cut short; copy it again")
        shp = self.copy.rename(self.copy.with_suffix(".shp"))
        dbf, shx, cpg = (shp.with_suffix(suffix) for suffix in (".dbf", ".shx", ".cpg"))
        if not dbf.exists():
            raise InputError(
                f"{self.path}: its .dbf file, which holds the names, is missing; keep all files "
                "of the shapefile together, or use a zip archive of them"
            )
        encoding = self.source.encoding
        if encoding is None and not (cpg.exists() and cpg.read_bytes().strip()):
            encoding = self._dbf_encoding(dbf)
        if shx.exists():
            return self._through_gdal(shp, "a shapefile", encoding)
        self.journal.note(self.path, "repaired", "The .shx index is missing, and was rebuilt.")
        pyogrio.set_gdal_config_options({"SHAPE_RESTORE_SHX": True})
        try:
            return self._through_gdal(shp, "a shapefile", encoding)
        finally:
            pyogrio.set_gdal_config_options({"SHAPE_RESTORE_SHX": None})

    def _dbf_encoding(self, dbf: Path) -> str | None:
        content = dbf.read_bytes()
        try:
            content[int.from_bytes(content[8:10], "little") :].decode("utf-8")
        except UnicodeDecodeError:
            self.journal.note(
                self.path,
                "warning",
                "The .cpg file is missing and the names are not UTF-8, so the code page of the "
                ".dbf, or else Latin-1, was used. Set `encoding` if names look wrong.",
            )
            return None
        self.journal.note(
            self.path, "repaired", "The .cpg file is missing; names were read as UTF-8."
        )
        return "UTF-8"

    def _json(self) -> Layer:
        formats = "a shapefile, zip archive, GeoJSON, TopoJSON, GeoPackage or GeoParquet file"
        text = decode(self.path, self.copy.read_bytes(), self.source.encoding, self.journal)
        if not text.lstrip().startswith("{"):
            raise InputError(f"{self.path}: is not {formats}")
        try:
            document = json.loads(text, object_hook=_without_linked_crs)
        except json.JSONDecodeError as error:
            raise InputError(
                f"{self.path}: line {error.lineno}: invalid JSON ({error.msg})"
            ) from None
        except (RecursionError, ValueError):
            raise InputError(f"{self.path}: the JSON is nested too deeply, or malformed") from None
        kind = document.get("type")
        if kind not in ("FeatureCollection", "Feature", "Topology"):
            raise InputError(f"{self.path}: is JSON, but neither GeoJSON features nor TopoJSON")
        driver = "TopoJSON" if kind == "Topology" else "GeoJSON"
        stated = document.pop("crs", None)
        self.copy.write_text(json.dumps({"type": kind, **document}), encoding="utf-8")
        layer = self._through_gdal(f"{driver}:{self.copy}", driver)
        return layer._replace(crs=stated["properties"]["name"] if stated else "OGC:CRS84")

    def _through_gdal(self, dataset: Path | str, format: str, encoding: str | None = None) -> Layer:
        with warnings.catch_warnings():
            # GDAL warns of faulty rings, which are repaired and reported later.
            warnings.simplefilter("ignore")
            layers = [name for name, geometry in pyogrio.list_layers(dataset) if geometry]
            if not layers:
                raise InputError(f"{self.path}: holds no layer with shapes")
            single = format in ("a shapefile", "GeoJSON")
            layer = layers[0] if single else self._choose_layer(layers)
            count = pyogrio.read_info(dataset, layer=layer, force_feature_count=True)["features"]
            limits.check_limit(self.path, count, limits.MOST_POLYGONS, "features")
            meta, _, wkb, fields = pyogrio.raw.read(
                dataset, layer=layer, encoding=encoding, force_2d=True, datetime_as_string=True
            )
        columns = {name: list(values) for name, values in zip(meta["fields"], fields, strict=True)}
        return Layer(pd.DataFrame(columns, index=range(len(wkb))), wkb, meta["crs"], format)

    def _geoparquet(self) -> Layer:
        with open_parquet(self.copy, label=self.path) as file:
            limits.check_limit(self.path, file.metadata.num_rows, limits.MOST_POLYGONS, "features")
            table = file.read()
        try:
            geo = json.loads(table.schema.metadata[b"geo"])
            primary = geo["primary_column"]
            column = geo["columns"][primary]
        except (TypeError, KeyError, ValueError):
            raise InputError(f"{self.path}: is Parquet without geometry, not GeoParquet") from None
        if column.get("encoding") == "WKB":
            wkb = table[primary].to_pylist()
        else:
            import geopandas

            wkb = list(geopandas.read_parquet(self.copy).geometry.to_wkb())
        attributes = table.drop_columns(list(geo["columns"])).to_pandas(ignore_metadata=True)
        return Layer(attributes, wkb, column.get("crs", "OGC:CRS84"), "GeoParquet")


def _without_linked_crs(member: dict[str, Any]) -> dict[str, Any]:
    """Old GeoJSON may give its coordinate system as a link, which GDAL would follow."""
    crs = member.get("crs")
    if "type" in member and "crs" in member:
        properties = crs.get("properties") if isinstance(crs, dict) else None
        properties = properties if isinstance(properties, dict) else {}
        name = properties.get("name") or (properties.get("code") and f"EPSG:{properties['code']}")
        member["crs"] = {"type": "name", "properties": {"name": str(name)}} if name else None
        if not name or member["type"] not in ("FeatureCollection", "Feature", "Topology"):
            del member["crs"]
    return member
