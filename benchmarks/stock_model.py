"""The model built from laser-generic's stock components: the agent engine's slow, readable twin.

It shares no code with polioflow's scenarios or engines, only the settings and the district table.
It covers what `pakistan13` uses. The stock immunisation components protect no one from
`TransmissionSE`, so vaccination and importation are a few lines of NumPy here.
"""

from functools import cache
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from laser.core import PropertySet, distributions
from laser.core.demographics import AliasedDistribution
from laser.core.migration import distance, gravity, row_normalizer
from laser.generic import SEIR, Model, State
from laser.generic.vitaldynamics import BirthsByCBR, MortalityByCDR

from polioflow.study.model import ModelSettings

# Each new distribution would compile the stock kernels again.
_gamma, _normal = cache(distributions.gamma), cache(distributions.normal)


class Vaccination:
    def __init__(self, model: Model, settings: ModelSettings) -> None:
        self.model, self.settings = model, settings.vaccination
        self.random = np.random.default_rng(model.params.seed)
        model.people.add_scalar_property("reachable", dtype=np.bool_)
        self.on_birth(0, model.people.count, 0)

    def on_birth(self, istart: int, iend: int, tick: int) -> None:
        people = self.model.people
        unreachable = self.model.scenario["unreachable"].to_numpy()[people.nodeid[istart:iend]]
        people.reachable[istart:iend] = self.random.random(iend - istart) >= unreachable

    def step(self, tick: int) -> None:
        dob, campaigns = self.model.people.dob, self.settings.campaigns
        for age in self.settings.routine.ages_days:
            self._offer(np.flatnonzero(dob == tick - age), "ri_coverage", tick)
        if campaigns and campaigns.every_days and tick and tick % campaigns.every_days == 0:
            self._offer(np.flatnonzero(dob > tick - 5 * 365), "sia_coverage", tick)

    def _offer(self, agents: np.ndarray, column: str, tick: int) -> None:
        people, nodes = self.model.people, self.model.nodes
        agents = agents[
            people.reachable[agents] & (people.state[agents] == State.SUSCEPTIBLE.value)
        ]
        coverage = self.model.scenario[column].to_numpy()[people.nodeid[agents]]
        dosed = agents[self.random.random(len(agents)) < coverage]
        people.state[dosed] = State.RECOVERED.value
        by_node = np.bincount(people.nodeid[dosed], minlength=nodes.count)
        nodes.S[tick + 1] -= by_node
        nodes.R[tick + 1] += by_node


class Importation:
    def __init__(self, model: Model, settings: ModelSettings) -> None:
        self.model, self.settings = model, settings
        self.random = np.random.default_rng([model.params.seed, 1])

    def step(self, tick: int) -> None:
        people, nodes, importation = self.model.people, self.model.nodes, self.settings.importation
        if tick == 0 or tick % importation.every_days:
            return
        susceptible = np.flatnonzero(people.state == State.SUSCEPTIBLE.value)
        homes, stay = people.nodeid[susceptible], self.settings.disease.infectious
        for node in np.flatnonzero(self.model.scenario["importation"]):
            chosen = self.random.permutation(susceptible[homes == node])[
                : int(importation.infections)
            ]
            people.state[chosen] = State.INFECTIOUS.value
            days = self.random.normal(stay.mean, stay.sd or 0.0, len(chosen))
            people.itimer[chosen] = np.maximum(np.round(days), 1)
            nodes.S[tick + 1, node] -= len(chosen)
            nodes.I[tick + 1, node] += len(chosen)


def stock_model(
    settings: ModelSettings,
    districts: pd.DataFrame,
    days: int,
    seed: int,
    exposed_first: bool = False,
) -> Model:
    """With `exposed_first`, the components are in the order that takes a day off shedding."""
    table = districts.assign(
        nodeid=np.arange(len(districts)),
        E=0,
        I=districts["initial_infections"].astype(int),
        R=(districts["initial_immunity"] * districts["population"]).round().astype(int),
    )
    table["S"] = table["population"] - table["I"] - table["R"]
    points = gpd.points_from_xy(table["lon"], table["lat"])
    disease, demography, season = settings.disease, settings.demography, settings.seasonality

    def everywhere(by_day: Any) -> np.ndarray:
        return np.outer(np.broadcast_to(by_day, days), np.ones(len(table))).astype(np.float32)

    params = {"nticks": days, "beta": disease.r0 / disease.infectious.mean, "seed": seed}
    model = Model(
        gpd.GeoDataFrame(table, geometry=points, crs="EPSG:4326"),
        PropertySet({**params, "capacity_safety_factor": 3.0}),
        birthrates=everywhere(demography.birth_rate),
    )
    coupling, lat, lon = settings.coupling, table["lat"].to_numpy(), table["lon"].to_numpy()
    weights = gravity(
        table["population"].to_numpy(), distance(lat, lon), 1, 0, coupling.b, coupling.c
    )
    scaled = weights * coupling.k / weights.sum(axis=1).mean()
    model.network = row_normalizer(scaled, coupling.max_export)

    shape = disease.latent.shape or 1.0
    latent = _gamma(shape, disease.latent.mean / shape)
    shedding = _normal(disease.infectious.mean, disease.infectious.sd)
    day_of_year = pd.date_range(settings.time.start, periods=days).day_of_year.to_numpy()
    forcing = 1 + season.amplitude * np.cos(2 * np.pi * (day_of_year - season.peak_day) / 365)
    ages = np.round(1e6 * np.exp(-np.arange(100) / (demography.ages.scale_years or np.inf)))

    susceptible = SEIR.Susceptible(model)
    stages = [SEIR.Infectious(model, shedding), SEIR.Exposed(model, latent, shedding)]
    model.components = [
        susceptible,
        *(reversed(stages) if exposed_first else stages),
        SEIR.Recovered(model),
        BirthsByCBR(model, model.birthrates, AliasedDistribution(ages.astype(np.int32))),
        MortalityByCDR(model, everywhere(demography.death_rate)),
        Vaccination(model, settings),
        Importation(model, settings),
        SEIR.Transmission(model, latent, seasonality=everywhere(forcing)),
    ]
    return model
