"""Uninfected people, counted in pools, with the age profile of each pool.

Death and infection strike a pool's members alike, so one count for each stratum is enough to draw
them. Ages matter only when a dose or a band's edge picks out some. For that each pool has a
profile: the expected weight of every birth day, in a ring. Hazards shrink a single scale instead
of the ring, so a day costs the same however many ages are tracked.
"""

from typing import NamedTuple

from polioflow.engines.draws import Streams, binomial, rounded
from polioflow.jit import helper, inlined
from polioflow.scenario.arrays import Floats, Ints

# The first two have a profile but no count: everyone, of whatever state, by access to vaccine.
ALL_UNREACHABLE, ALL_REACHABLE, UNREACHABLE_S, REACHABLE_S, REACHABLE_V = range(5)
PROTECTED_S, PROTECTED_V = 5, 6
FIRST_COUNTED = UNREACHABLE_S
# As the target of a move: out of the pools.
NOWHERE = -1

_SMALLEST_SCALE = 1e-100
_LEAST_SURVIVAL = 1e-12
# Scales cannot underflow within this many steps of a check.
STEPS_BETWEEN_CHECKS = 7


class Pools(NamedTuple):
    band_edges: Ints
    people: Floats
    """[stratum, pool, district]"""
    profile: Floats
    """[group, pool, slot, district]: the ring of birth days, then one slot for all older."""
    weight: Floats
    """[stratum, pool, district]: the sum of the profile over the band."""
    scale: Floats
    """[stratum, pool, district]: people for each unit of weight."""
    spare: Floats
    """[2, district]"""


@inlined
def is_vaccinated(pool: int) -> bool:
    return pool >= REACHABLE_V and pool % 2 == 0


@inlined
def fraction(part: float, whole: float) -> float:
    return min(max(part, 0.0) / max(whole, 1e-300), 1.0)


@inlined
def surviving(chance: float) -> float:
    """What a hazard leaves of a scale, which must never reach 0."""
    return max(1 - chance, _LEAST_SURVIVAL)


@inlined
def _band(pools: Pools, stratum: int) -> tuple[int, int, int]:
    """A stratum's group, and its range of ages."""
    group, band = divmod(stratum, len(pools.band_edges) - 1)
    return group, pools.band_edges[band], pools.band_edges[band + 1]


@inlined
def _slots(pools: Pools, step: int, age_from: int, age_to: int) -> tuple[int, int, int]:
    """A range of ages as the youngest's slot, the slots in the ring, and all slots."""
    ring = pools.profile.shape[2] - 1
    in_ring = max(min(age_to, ring) - age_from, 0)
    return (step - age_from) % ring, in_ring, in_ring + (age_to > ring and age_to > age_from)


@inlined
def _slot(pools: Pools, youngest: int, in_ring: int, nth: int) -> int:
    ring: int = pools.profile.shape[2] - 1
    if nth == in_ring:
        return ring
    return youngest - nth if nth <= youngest else youngest - nth + ring


@helper
def shift_profile(
    pools: Pools,
    stratum: int,
    route: tuple[int, int],
    ages: tuple[int, int],
    step: int,
    chance: Floats,
) -> None:
    """Move a share of some ages along `route`, from one pool's profile to another's.

    Leaves in `pools.spare[0]` the share of the source's weight that had those ages.
    """
    source, target = route
    group, youngest_age, oldest_age = _band(pools, stratum)
    youngest, in_ring, slots = _slots(
        pools, step, max(ages[0], youngest_age), min(ages[1], oldest_age)
    )
    within, gain = pools.spare[0], pools.spare[1]
    districts = len(within)
    for d in range(districts):
        within[d] = 0.0
    if target != NOWHERE:
        for d in range(districts):
            gain[d] = chance[d] * pools.scale[stratum, source, d] / pools.scale[stratum, target, d]
    for nth in range(slots):
        slot = _slot(pools, youngest, in_ring, nth)
        born = pools.profile[group, source, slot]
        if target != NOWHERE:
            joined = pools.profile[group, target, slot]
            for d in range(districts):
                joined[d] += born[d] * gain[d]
        for d in range(districts):
            within[d] += born[d]
            born[d] *= 1 - chance[d]
    if target != NOWHERE:
        for d in range(districts):
            pools.weight[stratum, target, d] += within[d] * gain[d]
    weight = pools.weight[stratum, source]
    for d in range(districts):
        share = fraction(within[d], weight[d])
        weight[d] = max(weight[d] - within[d] * chance[d], 0.0)
        within[d] = share


@helper
def move(
    pools: Pools,
    streams: Streams | None,
    stratum: int,
    route: tuple[int, int],
    ages: tuple[int, int],
    step: int,
    chance: Floats,
    moved: Floats,
    expected: Floats,
) -> None:
    """Move people of some ages along `route`, each with `chance`. Adds to the last two."""
    source, target = route
    shift_profile(pools, stratum, route, ages, step, chance)
    count, share, number = pools.people[stratum, source], pools.spare[0], pools.spare[1]
    for d in range(len(count)):
        expected[d] += count[d] * share[d] * chance[d]
    for d in range(len(count)):
        number[d] = binomial(streams, d, rounded(streams, d, count[d] * share[d]), chance[d])
    for d in range(len(count)):
        count[d] -= number[d]
        moved[d] += number[d]
    if target != NOWHERE:
        joined = pools.people[stratum, target]
        for d in range(len(count)):
            joined[d] += number[d]


@helper
def add_people_aged(
    pools: Pools,
    stratum: int,
    pool: int,
    ages: tuple[int, int],
    step: int,
    share: Floats,
    total: Floats,
) -> None:
    """Add to `total` a share of the expected number of a pool's people who have those ages."""
    group, youngest_age, oldest_age = _band(pools, stratum)
    youngest, in_ring, slots = _slots(
        pools, step, max(ages[0], youngest_age), min(ages[1], oldest_age)
    )
    scale = pools.scale[stratum, pool]
    for nth in range(slots):
        born = pools.profile[group, pool, _slot(pools, youngest, in_ring, nth)]
        for d in range(len(total)):
            total[d] += born[d] * scale[d] * share[d]


@helper
def grow_older(pools: Pools, streams: Streams | None, step: int) -> None:
    """Pass a birth day over each band's edge, and free the oldest slot for today's births."""
    groups, kinds, slots, districts = pools.profile.shape
    ring, bands = slots - 1, len(pools.band_edges) - 1
    for group in range(groups):
        for pool in range(kinds):
            for band in range(bands - 1, 0, -1):
                born = pools.profile[group, pool, (step - pools.band_edges[band]) % ring]
                _enter_band(pools, streams, group * bands + band, pool, born)
            oldest, elders = (
                pools.profile[group, pool, step % ring],
                pools.profile[group, pool, ring],
            )
            for d in range(districts):
                elders[d] += oldest[d]
                oldest[d] = 0.0


@inlined
def _enter_band(
    pools: Pools, streams: Streams | None, stratum: int, pool: int, born: Floats
) -> None:
    left, entered = pools.weight[stratum - 1, pool], pools.weight[stratum, pool]
    if pool >= FIRST_COUNTED:
        younger, older = pools.people[stratum - 1, pool], pools.people[stratum, pool]
        for d in range(len(born)):
            number = rounded(streams, d, younger[d] * fraction(born[d], left[d]))
            younger[d] -= number
            older[d] += number
    old_scale, new_scale = pools.scale[stratum - 1, pool], pools.scale[stratum, pool]
    for d in range(len(born)):
        left[d] = max(left[d] - born[d], 0.0)
    for d in range(len(born)):
        born[d] *= old_scale[d] / new_scale[d]
    for d in range(len(born)):
        entered[d] += born[d]


@helper
def add_births(pools: Pools, group: int, pool: int, step: int, births: Floats) -> None:
    stratum = group * (len(pools.band_edges) - 1)
    born = pools.profile[group, pool, step % (pools.profile.shape[2] - 1)]
    scale, weight = pools.scale[stratum, pool], pools.weight[stratum, pool]
    for d in range(len(births)):
        born[d] = births[d] / scale[d]
    for d in range(len(births)):
        weight[d] += born[d]
    if pool >= FIRST_COUNTED:
        count = pools.people[stratum, pool]
        for d in range(len(births)):
            count[d] += births[d]


@helper
def renew_scales(pools: Pools, step: int) -> None:
    """Fold any scale that nears underflow into its profile."""
    strata, kinds, districts = pools.scale.shape
    for stratum in range(strata):
        group, youngest_age, oldest_age = _band(pools, stratum)
        youngest, in_ring, slots = _slots(pools, step, youngest_age, oldest_age)
        for pool in range(kinds):
            scale = pools.scale[stratum, pool]
            for d in range(districts):
                if scale[d] < _SMALLEST_SCALE:
                    for nth in range(slots):
                        pools.profile[group, pool, _slot(pools, youngest, in_ring, nth), d] *= (
                            scale[d]
                        )
                    pools.weight[stratum, pool, d] *= scale[d]
                    scale[d] = 1.0


@helper
def fill_profiles(pools: Pools, age_edges: Ints, people: Floats) -> None:
    """Start from people[group, pool, bin, district], whose ages are as of step −1."""
    groups, kinds, bins, districts = people.shape
    bands = len(pools.band_edges) - 1
    for group in range(groups):
        for pool in range(kinds):
            band = 0
            for age_bin in range(bins):
                young, old = age_edges[age_bin], age_edges[age_bin + 1]
                band += young >= pools.band_edges[band + 1]
                number = people[group, pool, age_bin]
                for d in range(districts):
                    pools.weight[group * bands + band, pool, d] += number[d]
                    pools.people[group * bands + band, pool, d] += number[d]
                youngest, in_ring, slots = _slots(pools, -1, young, old)
                for nth in range(slots):
                    born = pools.profile[group, pool, _slot(pools, youngest, in_ring, nth)]
                    share = (1 if nth < in_ring else old - young - in_ring) / (old - young)
                    for d in range(districts):
                        born[d] += number[d] * share
