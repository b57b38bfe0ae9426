"""One run as a table, with a row for each district and date."""

from typing import Any

import numpy as np
import pyarrow as pa

from polioflow.engines.counts import Counts
from polioflow.engines.seeds import Seed
from polioflow.ensemble.cases import expected_cases, reported_cases
from polioflow.ensemble.reproduction import effective_r
from polioflow.scenario.arrays import STATE_NAMES, Ints, Scenario

FLOWS = ("infections", "imported", "cases", "births", "deaths", "vaccinated", "doses")
RATES = ("force", "r_eff", "multiplier")
_NAME = pa.dictionary(pa.int32(), pa.string())


def run_schema(whole_numbers: bool) -> pa.Schema:
    """States and rates are as of the start of `date`; flows are summed over `days` from it."""
    count = pa.int64() if whole_numbers else pa.float64()
    return pa.schema(
        [
            ("scenario", _NAME),
            ("replicate", pa.int32()),
            ("district", _NAME),
            ("date", pa.date32()),
            ("days", pa.int32()),
            *((name, count) for name in (*STATE_NAMES, *FLOWS)),
            ("expected_cases", pa.float64()),
            *((name, pa.float32()) for name in RATES),
        ]
    )


def compact_encoding(schema: pa.Schema) -> dict[str, Any]:
    """Writer options. Counts change little from day to day, so their differences pack tightly."""
    whole = [f.name for f in schema if pa.types.is_integer(f.type) or pa.types.is_date(f.type)]
    names = [f.name for f in schema if pa.types.is_dictionary(f.type) or f.type == pa.string()]
    return {
        "use_dictionary": names,
        "column_encoding": dict.fromkeys(whole, "DELTA_BINARY_PACKED"),
        "write_statistics": [name for name in ("scenario", "replicate") if name in schema.names],
    }


def run_table(
    name: str, scenario: Scenario, counts: Counts, seed: Seed, drawn: bool, every_days: int
) -> pa.Table:
    """Rows are in order of district, then date. In mean field, `cases` is their expectation."""
    starts = _row_starts(scenario, every_days)
    expected = expected_cases(scenario, counts.unprotected)
    flows = {
        **counts._asdict(),
        "cases": reported_cases(scenario, counts.unprotected, seed) if drawn else expected,
        "expected_cases": expected,
    }
    grids = {
        **{state: counts.states[number, starts] for number, state in enumerate(STATE_NAMES)},
        **{
            flow: np.add.reduceat(flows[flow], starts) if every_days > 1 else flows[flow]
            for flow in (*FLOWS, "expected_cases")
        },
        "force": counts.force[starts],
        "r_eff": effective_r(scenario, counts.susceptibility, starts),
        "multiplier": scenario.multiplier[starts],
    }
    schema, districts = run_schema(drawn), len(scenario.districts)
    rows = districts * len(starts)
    places = np.repeat(np.arange(districts, dtype=np.int32), len(starts))
    columns = {
        "scenario": pa.DictionaryArray.from_arrays(np.zeros(rows, dtype=np.int32), [name]),
        "replicate": np.full(rows, seed.replicate, dtype=np.int32),
        "district": pa.DictionaryArray.from_arrays(places, list(scenario.districts)),
        "date": np.tile(scenario.dates[starts], districts),
        "days": np.tile(np.diff(starts, append=scenario.steps).astype(np.int32), districts),
    }
    for column, grid in grids.items():
        columns[column] = grid.T.astype(schema.field(column).type.to_pandas_dtype(), "C").ravel()
    return pa.table({column: columns[column] for column in schema.names}, schema=schema)


def _row_starts(scenario: Scenario, every_days: int) -> Ints:
    """Rows begin anew on each 1 January, so that yearly sums stay exact."""
    dates = scenario.dates
    into_year = (dates - np.maximum(dates.astype("datetime64[Y]"), dates[0])).astype(np.int64)
    return np.flatnonzero(into_year % every_days == 0)
