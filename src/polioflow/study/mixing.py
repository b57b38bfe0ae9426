"""Settings for who meets whom, between districts and within them."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from polioflow.study.base import NonNegative, Positive, Section, Share
from polioflow.study.sources import TableSource

ContactMatrix = list[list[NonNegative]]
Exponent = Annotated[float, Field(ge=0, le=10)]


class Coupling(Section):
    """How the force of infection passes between districts."""

    model: Literal["gravity", "radiation", "matrix"] = "gravity"
    """The source of the weights."""
    k: Share = 0.0
    """The share of a district's force that is exchanged. Not for `matrix`."""
    b: Exponent = 0.5
    """Gravity: the power of the destination's population."""
    c: Exponent = 1.5
    """Gravity: the power of distance."""
    scaling: Literal["mean", "row"] = "mean"
    """Whether the rows average k, or each sums to k. Not for `matrix`."""
    max_export: Share = 1.0
    """The largest sum of a row."""
    direction: Literal["export", "import"] = "export"
    """Whether row i says where district i's force goes, or where its force comes from."""
    matrix: TableSource | None = None
    """For `matrix`: the weights, keyed by district name and used as they are."""

    @model_validator(mode="after")
    def _nothing_ignored(self) -> Self:
        kind = f"the {self.model} model"
        self.require_exactly(kind, ["matrix"] if self.model == "matrix" else [], ["matrix"])
        idle = {"gravity": [], "radiation": ["b", "c"], "matrix": ["k", "b", "c", "scaling"]}
        for name in idle[self.model]:
            if getattr(self, name) != type(self).model_fields[name].default:
                raise ValueError(f"{kind} has no use for {name}; remove it with null")
        return self


def _check_contacts(contacts: ContactMatrix, size: int, what: str) -> None:
    if len(contacts) != size or any(len(row) != size for row in contacts):
        raise ValueError(f"contacts must have {size} rows of {size}, one for each {what}")
    if not all(any(row) for row in contacts):
        raise ValueError(f"contacts must give every {what} some contact")


class AgeBands(Section):
    """Age bands that people pass through."""

    edges_years: Annotated[
        list[Annotated[float, Field(ge=0.05, le=100)]], Field(min_length=1, max_length=20)
    ]
    """The ages at which a new band begins: `[5, 15]` makes three."""
    contacts: ContactMatrix
    """Row a, column b: the daily contacts of one person in band a with band b. Only the
    proportions matter, since R0 sets the scale."""

    @model_validator(mode="after")
    def _matches_bands(self) -> Self:
        if any(later - earlier < 0.05 for earlier, later in pairwise(self.edges_years)):
            raise ValueError("edges_years must rise, by 0.05 years or more each")
        _check_contacts(self.contacts, len(self.edges_years) + 1, "band")
        return self


class Groups(Section):
    """Groups that people belong to for life, such as students and staff."""

    names: Annotated[list[str], Field(min_length=2, max_length=20)]
    """The groups, in the order of `sizes` and `contacts`."""
    sizes: list[Positive]
    """Their relative sizes in every district, and among births."""
    contacts: ContactMatrix
    """As for age bands. With both, the two matrices multiply."""

    @model_validator(mode="after")
    def _matches_groups(self) -> Self:
        if len(self.sizes) != len(self.names):
            raise ValueError(f"sizes must have {len(self.names)} entries, one for each group")
        _check_contacts(self.contacts, len(self.names), "group")
        return self


class Mixing(Section):
    """Structure within a district. Default: everyone mixes alike."""

    age_bands: AgeBands | None = None
    groups: Groups | None = None
