"""Contacts within districts and coupling between them."""

import numpy as np

from polioflow.scenario.arrays import ANY_AGE, Floats, Mixing
from polioflow.scenario.tables import SettingError, Tables, table_key
from polioflow.scenario.timeline import Timeline
from polioflow.study.mixing import Coupling
from polioflow.study.model import DAYS_PER_YEAR, ModelSettings

EARTH_RADIUS_KM = 6371.0


def build_mixing(settings: ModelSettings, tables: Tables, timeline: Timeline) -> Mixing:
    bands, groups = settings.mixing.age_bands, settings.mixing.groups
    edges = [timeline.age_in_steps(y * DAYS_PER_YEAR) for y in bands.edges_years] if bands else []
    sizes = np.array(groups.sizes if groups else [1.0], dtype=np.float64)

    def contacts() -> Floats:
        matrix = np.kron(groups.contacts if groups else [[1.0]], bands.contacts if bands else 1.0)
        # The next-generation matrix is similar to this one, whatever the sizes of the strata.
        dominant = np.abs(np.linalg.eigvals(matrix)).max()
        # Rounded, since the last digits of an eigenvalue differ between processors.
        return np.asarray(matrix / float(f"{dominant:.12g}"), dtype=np.float64)

    return Mixing(
        band_edges=np.array([0, *edges, ANY_AGE]),
        group_shares=sizes / sizes.sum(),
        contacts=tables.remember(settings.mixing.model_dump_json(), contacts),
        coupling=coupling_matrix(settings.coupling, tables),
    )


def coupling_matrix(coupling: Coupling, tables: Tables) -> Floats:
    """[from, to]: the model's W, turned to its direction, with what stays home on the diagonal."""
    weights = coupling_weights(coupling, tables)
    matrix = weights.copy() if coupling.direction == "export" else weights.T.copy()
    np.fill_diagonal(matrix, np.maximum(1 - weights.sum(axis=1), 0.0))
    return matrix


def coupling_weights(coupling: Coupling, tables: Tables) -> Floats:
    """The model's W."""
    count = len(tables.names)
    if coupling.matrix:
        shape = np.ascontiguousarray(tables.others[table_key(coupling.matrix)], dtype=np.float64)
        wanted = shape.sum(axis=1)
    elif coupling.k == 0 or count == 1:
        return np.zeros((count, count))
    else:
        shape = _radiation(tables) if coupling.model == "radiation" else _gravity(coupling, tables)
        sums = shape.sum(axis=1)
        wanted = coupling.k * (sums / sums.mean() if coupling.scaling == "mean" else np.ones(count))
    sums = np.maximum(shape.sum(axis=1), np.finfo(np.float64).tiny)
    return np.asarray(shape * (np.minimum(wanted, coupling.max_export) / sums)[:, None])


def distances_km(tables: Tables) -> Floats:
    """[district, district]: on the plane if the table gives kilometres, else by haversine."""

    def compute() -> Floats:
        columns = tables.columns
        if "x_km" in columns:
            x, y = columns["x_km"], columns["y_km"]
            return np.asarray(np.hypot(x[:, None] - x, y[:, None] - y))
        lat, lon = np.radians(columns["lat"]), np.radians(columns["lon"])
        across = np.outer(np.cos(lat), np.cos(lat)) * np.sin((lon[:, None] - lon) / 2) ** 2
        haversine = np.sin((lat[:, None] - lat) / 2) ** 2 + across
        return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1))))

    return tables.remember("distances", compute)


def _gravity(coupling: Coupling, tables: Tables) -> Floats:
    def compute() -> Floats:
        distances = distances_km(tables).copy()
        np.fill_diagonal(distances, 1.0)
        if coupling.c and (together := np.argwhere(distances == 0)).size:
            first, second = (tables.names[i] for i in together[0])
            raise SettingError(
                f"coupling: {first} and {second} have the same coordinates, so gravity between "
                "them is infinite; move one, or merge them"
            )
        weights: Floats = tables.columns["population"] ** coupling.b / distances**coupling.c
        np.fill_diagonal(weights, 0.0)
        return weights

    return tables.remember(("gravity", coupling.b, coupling.c), compute)


def _radiation(tables: Tables) -> Floats:
    """Simini et al. (2012): Ni Nj / ((Ni + s)(Ni + Nj + s)), with s the people nearer than j."""

    def compute() -> Floats:
        population, distances = tables.columns["population"], distances_km(tables)
        weights = np.empty_like(distances)
        for home, row in enumerate(distances):
            order = np.argsort(row)
            others = np.where(order == home, 0.0, population[order])
            nearer = np.append(0.0, np.cumsum(others))[np.searchsorted(row[order], row)]
            within = population[home] + nearer
            weights[home] = population[home] * population / (within * (within + population))
        np.fill_diagonal(weights, 0.0)
        return weights

    return tables.remember("radiation", compute)
