"""The people alive at the start: their ages, access to vaccine and states."""

import numpy as np

from polioflow.scenario.ages import age_bins, age_shares
from polioflow.scenario.arrays import (
    EXPOSED,
    INFECTIOUS,
    IPV,
    OPV,
    PROTECTED,
    REACHABLE,
    RECOVERED,
    STATE_NAMES,
    SUSCEPTIBLE,
    UNREACHABLE,
    VACCINATED,
    Floats,
    Founders,
    Ints,
    Mixing,
    Stage,
)
from polioflow.scenario.context import Context
from polioflow.scenario.doses import usual_doses
from polioflow.scenario.endemic import Hosts, endemic_state
from polioflow.scenario.importation import usual_importation
from polioflow.scenario.past_doses import mean_immunised_by_age, vaccinated_by_age
from polioflow.scenario.stages import remaining_stay, whole_stay
from polioflow.scenario.tables import SettingError
from polioflow.study.model import PlaceEffect
from polioflow.study.vaccination import Vaccination


def build_founders(
    context: Context, mixing: Mixing, births: Floats, stages: tuple[Stage, Stage]
) -> Founders:
    """`births` is each district's births per person in the first step."""
    start, tables = context.settings.start, context.tables
    seeds = {
        EXPOSED: tables.column_or(start.exposed, "initial_exposed"),
        INFECTIOUS: tables.column_or(start.infections, "initial_infections"),
    }
    stay = whole_stay
    if start.state == "table":
        edges = age_bins(context, mixing.band_edges)
        shares = age_shares(context, edges, births)
        people = _unvaccinated(context, mixing, shares, np.zeros_like(shares))
        _move(people, SUSCEPTIBLE, RECOVERED, tables.column_or(start.immunity, "initial_immunity"))
    else:
        edges, vaccinated, mean_immunised = _vaccination_by_age(context, mixing)
        shares = age_shares(context, edges, births)
        people = _unvaccinated(context, mixing, shares, vaccinated[IPV])
        _move(people[:, :, REACHABLE:], SUSCEPTIBLE, context.immunised_state, vaccinated[OPV])
        imported = usual_importation(context)
        has_virus = imported.any() or any(seeded.any() for seeded in seeds.values())
        if has_virus if start.endemic is None else start.endemic:
            hosts = _hosts(context, mixing, mean_immunised, edges, shares)
            _infect(people, hosts, context, mixing, imported, stages)
            stay = remaining_stay
    for state, seeded in seeds.items():
        _seed(people, state, seeded, context)
    return Founders(edges, people, stay(stages[0]), stay(stages[1]))


def _vaccination_by_age(context: Context, mixing: Mixing) -> tuple[Ints, Floats, Floats]:
    """Age bins; the reachable's vaccination now; and their immunity over a cycle of campaigns."""

    def compute() -> tuple[Ints, Floats, Floats]:
        history, waning = usual_doses(context), context.waning
        edges = age_bins(context, np.append(mixing.band_edges, history.routine.age_from))
        now = vaccinated_by_age(history, edges, waning)
        return edges, now, mean_immunised_by_age(history, edges, waning)

    decided_by = context.settings.model_dump_json(
        include={
            "vaccination": Vaccination.model_fields.keys() - {"unreachable"},
            "effects": {"campaigns": set(PlaceEffect.model_fields)},
            "mixing": True,
            "rates": True,
        }
    )
    return context.tables.remember((decided_by, context.timeline), compute)


def _unvaccinated(context: Context, mixing: Mixing, shares: Floats, protected: Floats) -> Floats:
    everyone = np.multiply.outer(mixing.group_shares, shares * context.population)
    accesses = PROTECTED + 1 if protected.any() else PROTECTED
    people = np.zeros((len(STATE_NAMES), len(everyone), accesses, *shares.shape))
    reachable = everyone * (1 - context.unreachable)
    people[SUSCEPTIBLE, :, UNREACHABLE] = everyone * context.unreachable
    people[SUSCEPTIBLE, :, REACHABLE] = reachable * (1 - protected)
    people[SUSCEPTIBLE, :, PROTECTED:] = (reachable * protected)[:, None]
    return people


def _move(people: Floats, source: int, target: int, share: Floats) -> None:
    moved = people[source] * share
    people[source] -= moved
    people[target] += moved


def _seed(people: Floats, state: int, seeded: Floats, context: Context) -> None:
    if not seeded.any():
        return
    susceptible = people[SUSCEPTIBLE].sum(axis=(0, 1, 2))
    if (short := seeded > susceptible + 1e-6).any():
        d = int(short.argmax())
        raise SettingError(
            f"start: {context.tables.names[d]} has {susceptible[d]:,.0f} susceptible people, too "
            f"few to start {seeded[d]:,.0f} in {STATE_NAMES[state]}"
        )
    _move(people, SUSCEPTIBLE, state, _share(seeded, susceptible))


def _share(part: Floats, whole: Floats) -> Floats:
    return np.minimum(part, whole) / np.maximum(whole, 1e-300)


def _hosts(
    context: Context, mixing: Mixing, mean_immunised: Floats, edges: Ints, shares: Floats
) -> Hosts:
    band_of_bin = np.searchsorted(mixing.band_edges, edges[:-1], side="right") - 1
    band_shares = _by_band(shares, band_of_bin)
    of_band = _share(shares, band_shares[band_of_bin])
    widths, reachable = np.diff(edges).astype(np.float64), of_band * (1 - context.unreachable)
    immunised = reachable * mean_immunised
    uninfected, susceptibility = [of_band - immunised], [1.0]
    newcomers = np.zeros((2, *shares.shape))
    if context.immunised_state == VACCINATED:
        uninfected = [of_band - reachable, reachable - immunised, immunised]
        susceptibility = [1.0, 1.0, context.breakthrough]
        earlier = np.vstack([np.zeros_like(shares[0]), mean_immunised[:-1]])
        lasted = (
            earlier * (1 - context.waning) ** np.diff(edges[:-1] + widths / 2, prepend=0)[:, None]
        )
        newcomers[0] = _share(earlier - lasted, 1 - lasted)
        newcomers[1] = 1 - _share(lasted, mean_immunised)
    return Hosts(
        widths=widths,
        band_of_bin=band_of_bin,
        uninfected=np.array(uninfected),
        susceptibility=np.array(susceptibility),
        newcomers=newcomers,
        stratum_shares=np.concatenate([share * band_shares for share in mixing.group_shares]),
    )


def _by_band(by_bin: Floats, band_of_bin: Ints) -> Floats:
    """Sum [..., bin, district] to [..., band, district]."""
    bands = range(band_of_bin[-1] + 1)
    edges = np.searchsorted(band_of_bin, [*bands, len(bands)])
    return np.stack([by_bin[..., edges[b] : edges[b + 1], :].sum(axis=-2) for b in bands], axis=-2)


def _infect(
    people: Floats,
    hosts: Hosts,
    context: Context,
    mixing: Mixing,
    imported: Floats,
    stages: tuple[Stage, Stage],
) -> None:
    """Give each age its past infections, and make the latest of them still E or I."""
    settings = context.settings
    reproduction = settings.disease.r0 * context.tables.place_factors(settings.effects.transmission)
    for measure in settings.measures:
        if measure.start < settings.time.start if measure.start else not measure.end:
            reproduction[context.tables.chosen(measure.places)] *= measure.multiplier
    state = endemic_state(hosts, mixing, reproduction, imported / context.population)
    infected = np.maximum(1 - state.escaped[:, :, None], 0.0)
    if len(infected) == 1:
        _move(people, SUSCEPTIBLE, RECOVERED, infected[0])
    else:
        _move(people[:, :, :REACHABLE], SUSCEPTIBLE, RECOVERED, infected[0])
        _move(people[:, :, REACHABLE:], SUSCEPTIBLE, RECOVERED, infected[1])
        _move(people, VACCINATED, RECOVERED, infected[2])
    sizes = hosts.stratum_shares * context.population
    current = {
        EXPOSED: state.local * stages[0].mean,
        INFECTIOUS: (state.local + state.imported) * stages[1].mean,
    }
    for target, prevalence in current.items():
        if prevalence.any():
            immune = _by_band(people[RECOVERED].sum(axis=1), hosts.band_of_bin)
            share = _share((prevalence * sizes).reshape(immune.shape), immune)
            _move(people, RECOVERED, target, share[:, None, hosts.band_of_bin])
