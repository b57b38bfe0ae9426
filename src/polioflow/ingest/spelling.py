"""Reduce names and headers to keys, so that spellings which differ only in form compare equal."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

_ACCENTS = re.compile("[\u0300-\u036f]")
# Other symbols stay in a key, so that `a|b` and `a+b` remain two names.
_PUNCTUATION = re.compile(r"[\s.,_'`\u2018\u2019\u2010-\u2015()/-]+")
_TOTAL = r"(?:grand[ _]|sub[ -]?)?totals?"
_TOTAL_LABEL = re.compile(
    rf"(?:{_TOTAL}|sum|overall)(?:[ _]cases)?|all[ _](?:years|districts|provinces|ages)"
    rf"|{_TOTAL}[ :_(-]+(?:for |of )?(?P<after>.+?)\)?|(?P<before>.+?)[ :_(-]+{_TOTAL}\)?",
    re.IGNORECASE,
)
_TITLES = re.compile(
    r"^(district|distt?\.?) (of )?|[ ,(]+((tribal )?district|distt?\.?|agency|province)\)?$",
    re.IGNORECASE,
)
FOOTNOTE_MARK = re.compile(r"(?<=.)\s*(?:[*†‡¹²³]+|\[\w{1,2}\])$")


def _folded(text: str) -> str:
    return _ACCENTS.sub("", unicodedata.normalize("NFKD", text)).casefold()


@lru_cache(maxsize=50_000)
def name_key(name: str) -> str:
    """`D.I. Khan` and `DIKHAN` give `dikhan`; `Patch 1-1` and `Patch 11` stay apart."""
    folded = re.sub(r"(?<=\d)[\s.,_/-]+(?=\d)", ":", _folded(name).replace("&", "and"))
    return _PUNCTUATION.sub("", folded) or name


def place_keys(name: str) -> list[str]:
    """The name's key, and then its key without a footnote mark or a word such as `Agency`."""
    name = " ".join(name.split())
    bare = _TITLES.sub("", FOOTNOTE_MARK.sub("", name)) if len(name) < 200 else name
    return list(dict.fromkeys([name_key(name), name_key(bare)]))


def snake_case(header: str) -> str:
    return "_".join(re.findall(r"[^\W_]+", _folded(header)))


def header_key(header: str) -> str:
    return snake_case(header).replace("_", "")


def total_scope(label: str) -> str | None:
    """What a total's label sums: `KP` for `KP total`, nothing for `Total`. None if no total."""
    match = _TOTAL_LABEL.fullmatch(FOOTNOTE_MARK.sub("", label[:200]).rstrip(": "))
    return (match["after"] or match["before"] or "") if match else None


def closest(name: str, choices: Iterable[str], least_score: float = 70) -> list[str]:
    """Up to three choices that look like `name`, best first."""
    from rapidfuzz import fuzz, process  # Only messages need it, so most jobs never load it.

    found = process.extract(
        name[:200],
        sorted(set(choices)),
        scorer=fuzz.ratio,
        processor=name_key,
        score_cutoff=least_score,
        limit=3,
    )
    return [choice for choice, score, _ in found if score >= found[0][1] - 10]


def suggestion(name: str, choices: Iterable[str]) -> str:
    """` (did you mean "Bannu"?)`, or nothing."""
    near = " or ".join(f'"{choice}"' for choice in closest(name, choices))
    return f" (did you mean {near}?)" if near else ""
