"""The agents as kernels see them, and the one way to change an agent's state."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from polioflow.engines.agents.roster import Indices
from polioflow.jit import inlined
from polioflow.scenario.arrays import Ints

DECEASED = -1
Flags = NDArray[np.bool_]


class Crowd(NamedTuple):
    """Views of the model's frames. Cells are numbered group × districts + district."""

    state: NDArray[np.int8]
    dob: Indices
    census: Indices
    """[state, tick, district]: the memory behind `nodes.S`, `nodes.E` and the rest."""
    by_stratum: Ints
    """[state, stratum, district], now. Kept up only where there are several strata."""
    band_edges: Ints


@inlined
def district_of(crowd: Crowd, cell: int) -> int:
    districts: int = crowd.census.shape[2]
    return cell if cell < districts else cell % districts


@inlined
def cells_of(crowd: Crowd) -> int:
    _, strata, districts = crowd.by_stratum.shape
    return int(strata // (len(crowd.band_edges) - 1) * districts)


@inlined
def stratum_of(crowd: Crowd, cell: int, band: int) -> int:
    return int(cell // crowd.census.shape[2] * (len(crowd.band_edges) - 1) + band)


@inlined
def change_state(crowd: Crowd, agent: int, cell: int, tick: int, state: int) -> None:
    """The agent must be alive."""
    was, district = crowd.state[agent], district_of(crowd, cell)
    crowd.state[agent] = state
    crowd.census[was, tick + 1, district] -= 1
    if state != DECEASED:
        crowd.census[state, tick + 1, district] += 1
    if crowd.by_stratum.shape[1] > 1:
        band = 0
        while tick - crowd.dob[agent] >= crowd.band_edges[band + 1]:
            band += 1
        stratum = stratum_of(crowd, cell, band)
        crowd.by_stratum[was, stratum, district] -= 1
        if state != DECEASED:
            crowd.by_stratum[state, stratum, district] += 1
