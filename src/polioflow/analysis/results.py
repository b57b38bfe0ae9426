"""A study's folder of results, read through its Parquet tables and their metadata alone."""

from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from polioflow import storage
from polioflow.errors import InputError
from polioflow.ingest.districts import read_districts
from polioflow.study.model import ModelSettings

if TYPE_CHECKING:
    import geopandas as gpd

DISTRICTS = "inputs/districts.parquet"
OUTLINE = "inputs/outline.parquet"
SURVEILLANCE = "inputs/surveillance.parquet"
ANNUAL = "annual.parquet"
TOTALS = "totals.parquet"
SERIES = "series.parquet"
POSTERIOR = "posterior.parquet"
PARAMETERS = "parameters.parquet"
RISK = "risk.parquet"
FORECAST_SCORES = "forecast_scores.parquet"
STRATEGIES = "analysis/strategies.parquet"
STRATEGIES_OVER_TIME = "analysis/strategies_over_time.parquet"
OUTBREAK = "analysis/outbreak.parquet"
OUTBREAK_CURVES = "analysis/outbreak_curves.parquet"
GROWTH = "analysis/growth.parquet"
GROWTH_SERIES = "analysis/growth_series.parquet"
CARE = "analysis/care.parquet"
CARE_ALERTS = "analysis/care_alerts.parquet"
CARE_DAILY = "analysis/care_daily.parquet"
SENSITIVITY = "analysis/sensitivity.parquet"
SENSITIVITY_POINTS = "analysis/sensitivity_points.parquet"
SUMMARY = "summary.json"


class Results:
    """Tables are named by their path in the folder. They are shared, so never change one in place.

    `files` are the tables that the study has now. It keeps out any that earlier settings left
    behind; without it, all in the folder count.
    """

    def __init__(self, folder: Path, files: Iterable[Path | str] | None = None) -> None:
        self.folder = folder
        if files is None:
            files = [*folder.glob("*.parquet"), *folder.glob("inputs/*.parquet")]
            files += folder.glob("analysis/*.parquet")
        self.names = sorted({Path(file).relative_to(folder).as_posix() for file in files})
        self._tables: dict[tuple[str, str | None], pd.DataFrame] = {}
        self._provenance: dict[str, dict[str, Any]] = {}

    def has(self, *names: str) -> bool:
        return set(names) <= set(self.names)

    def table(self, name: str, scenario: str | None = None) -> pd.DataFrame:
        """A whole table, or one scenario's rows of it."""
        if (name, scenario) not in self._tables:
            self._tables[name, scenario] = self.read(name, scenario)
        return self._tables[name, scenario]

    def read(
        self, name: str, scenario: str | None = None, columns: list[str] | None = None
    ) -> pd.DataFrame:
        """As `table`, but not kept in memory: for passing through a large table's scenarios."""
        if scenario is None:
            return storage.read_table(self.folder / name, columns)
        with storage.table_reader(self.folder / name) as file:
            groups = [
                group
                for group in range(file.num_row_groups)
                if _may_hold(file, group, "scenario", scenario)
            ]
            rows = file.read_row_groups(groups, columns and sorted({"scenario", *columns}))
        mine = pc.equal(rows["scenario"].cast(pa.string()), scenario)
        return (
            rows.select(columns or rows.schema.names).filter(mine).to_pandas(date_as_object=False)
        )

    def provenance(self, name: str) -> dict[str, Any]:
        if name not in self._provenance:
            self._provenance[name] = storage.read_provenance(self.folder / name)
        return self._provenance[name]

    @property
    def scenarios(self) -> dict[str, dict[str, Any]]:
        """How each scenario was run: engine, seed, replicates, settings, inputs and notes."""
        described: dict[str, dict[str, Any]] = self.provenance(ANNUAL)["scenarios"]
        return described

    def settings(self, scenario: str) -> ModelSettings:
        """A scenario's resolved settings. Fitted ones have their values from before the fit."""
        if scenario not in self.scenarios:
            raise self.no_scenario(scenario)
        return ModelSettings.model_validate(self.scenarios[scenario]["settings"])

    def no_scenario(self, scenario: str) -> InputError:
        return InputError(
            f"{self.folder / ANNUAL}: holds no scenario {scenario}, only "
            f"{', '.join(self.scenarios)}; run the study again"
        )

    @property
    def fitted_parameters(self) -> list[str]:
        """Their dotted paths; none if the study is not fitted."""
        return list(self.table(POSTERIOR).columns.drop("draw")) if self.has(POSTERIOR) else []

    @cached_property
    def districts(self) -> pd.DataFrame:
        """The district table without its geometry, indexed by name."""
        return read_districts(self.folder / DISTRICTS).set_index("district")

    @cached_property
    def shapes(self) -> "gpd.GeoSeries":
        """Each district's polygon, or else its point, which is empty if it has no coordinates."""
        return self._geometry(DISTRICTS, "district")

    @cached_property
    def outline(self) -> "gpd.GeoSeries":
        """The polygons that are drawn but not modelled."""
        return self._geometry(OUTLINE, "name")

    def _geometry(self, name: str, index: str) -> "gpd.GeoSeries":
        import geopandas as gpd  # Slow to load, and only maps need it.

        with storage.table_reader(self.folder / name):
            return gpd.read_parquet(self.folder / name).set_index(index).geometry


def _may_hold(file: Any, group: int, column: str, value: str) -> bool:
    place = file.schema_arrow.get_field_index(column)
    statistics = file.metadata.row_group(group).column(place).statistics
    if statistics is None or not statistics.has_min_max:
        return True
    return bool(statistics.min <= value <= statistics.max)
