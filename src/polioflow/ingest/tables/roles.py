"""The headers by which people name each kind of column."""

import re
from collections.abc import Iterable
from functools import lru_cache

from polioflow.ingest.spelling import header_key

_UNIT = r"(in)?(years?|yrs?|months?|days?)?"
_VIRUS = r"(confirmed|reported|new|polio|poliovirus|paralytic|wild|wpv1?|total)"

# Patterns for a header without case, spaces or punctuation, surest first.
# The role's own name comes before them all.
HEADERS: dict[str, tuple[str, ...]] = {
    "district": (
        r"districts|dist(rict)?name|nameofdistrict|districtagency|adm(in)?2(en|name|nameen)?|name2",
        r"shapename|dist|lga|patch",
    ),
    "province": (
        r"provinces|prov(ince)?name|province(area|region)|adm(in)?1(en|name|nameen)?|name1|prov",
        r"state",
    ),
    "country": (r"country(name|territory|area|territoryregion)|adm(in)?0(en|name)?", r"entity"),
    "place": (r"places|placename|locations?|areas?|areaname", r"name", r"regions?"),
    "code": (r"adm(in)?2p?code|pcodes?|districtp?code", r"gid2|shapeid"),
    "pcodes": (r"adm(in)?2p?code|pcode|districtp?code", r"codes?|gid2|shapeid"),
    "level": (),
    "population": (r"(total)?pop(ulation)?(total)?|ttl", r"(total)?pop(ulation)?\d{4}|\d{4}pop\w*"),
    "lat": (r"latitude",),
    "lon": (r"longitude|long|lng",),
    "x_km": (),
    "y_km": (),
    "ri_coverage": (r"(pol3|opv3|ri|routine)(coverage)?",),
    "sia_coverage": (r"sia|campaigncoverage",),
    "ipv_coverage": (r"ipv1?(coverage)?",),
    "unreachable": (r"unreachable(share|fraction)",),
    "initial_immunity": (),
    "initial_infections": (),
    "initial_exposed": (),
    "importation": (),
    "birth_rate": (r"(cbr|(crude)?birthrate|birthratecrude)(per1000\w*)?",),
    "death_rate": (r"(cdr|(crude)?deathrate|deathratecrude)(per1000\w*)?",),
    "year": (r"years|yr|onsetyear|yearofonset|yronset|reportingyear",),
    "month": (r"onsetmonth|monthofonset|yearmonth",),
    "week": (r"(epi|iso)week|week(no|number|start|starting|beginning|end|ending)",),
    "day": (),
    "date": (r"start(date)?|datestart|(campaign|round|report|reporting)date", r"period|time"),
    "onset": (r"(paralysis)?onset(date)?|dateonset|dateof(paralysis)?onset(ofparalysis)?|donset",),
    "cases": (
        rf"(n|no|noof|num|number|numberof)?{_VIRUS}*cases|casecount|cases{_VIRUS}+|cvdpv\d?cases",
        rf"{_VIRUS}*(wpv1?|wild)|count|n",
    ),
    "case_id": (r"epid(no|number)?|case(no|number)", r"id"),
    "virus": (r"(polio)?virustype|serotype|poliotype|(final|case)?classification",),
    "quantity": (r"indicator(name)?|vaccine|antigen|variable|measure",),
    "value": (r"coverage|estimate|rate",),
    "coverage": (r"(sia|campaign)coverage",),
    "vaccine": (r"vaccinetype|antigen",),
    "ages": (rf"(target)?(ages?|age(group|grp|range|band)){_UNIT}",),
    "age_from": (rf"(age(from|min|start)|(min|from)age){_UNIT}",),
    "age_to": (rf"(age(to|max|end)|(max|to)age){_UNIT}",),
    "share": (r"shares|proportion|fraction|percent(age)?", r"pop(ulation)?|total|count|people"),
    "male": (r"males|m|men",),
    "female": (r"females|f|women",),
    "from": (r"origin|source|fromdistrict",),
    "to": (r"destination|target|todistrict",),
    "weight": (r"coupling|share|value|flow",),
    "alias": (r"aliases|spelling|variant|from",),
    "name": (r"district|place|canonical|means|to",),
}


@lru_cache(maxsize=50_000)
def _keys(header: str) -> tuple[str, str]:
    """The header's key, with and without a remark such as `(%)`."""
    plain = re.sub(r"\(.*\)|\[.*\]|[ _](pct|percent)$", "", header[:200], flags=re.IGNORECASE)
    return header_key(header[:200]), header_key(plain)


def is_remark(header: str) -> bool:
    return bool(re.fullmatch(r"(note|remark|comment|source)s?", header_key(header)))


def headers_for(role: str, headers: Iterable[str]) -> list[str]:
    """The headers that fit the role best. More than one means that the user must choose."""
    keyed = [(header, *_keys(header)) for header in headers]
    own_name = header_key(role)
    if exact := [header for header, key, _ in keyed if key == own_name]:
        return exact
    surest, *others = HEADERS[role] or (own_name,)
    for pattern in map(re.compile, (f"{own_name}|{surest}", *others)):
        if found := [header for header, *keys in keyed if any(map(pattern.fullmatch, keys))]:
            return found
    return []
