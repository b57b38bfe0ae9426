"""What all sections of a study's settings share."""

from collections.abc import Collection
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator

Share = Annotated[float, Field(ge=0, le=1)]
NonNegative = Annotated[float, Field(ge=0)]
Positive = Annotated[float, Field(gt=0)]
Count = Annotated[int, Field(ge=0)]
PositiveCount = Annotated[int, Field(ge=1)]


class Section(BaseModel):
    """A group of settings. The text under each field becomes its entry in docs/settings.md."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        coerce_numbers_to_str=True,
    )

    @field_validator("*", mode="before")
    @classmethod
    def _switch_is_no_number(cls, value: Any, info: ValidationInfo) -> Any:
        # YAML reads `yes` and `on` as true, which would pass for the number 1.
        if isinstance(value, bool):
            expected = cls.model_fields[str(info.field_name)].annotation
            if "bool" not in str(expected):
                raise ValueError("is not a switch, so true or false will not do")
        return value

    def require_exactly(self, kind: str, needed: Collection[str], among: Collection[str]) -> None:
        """Of the optional settings `among`, this kind needs some and would ignore the others."""
        given = {name for name in among if getattr(self, name) is not None}
        if missing := [name for name in needed if name not in given]:
            raise ValueError(f"{kind} needs {' and '.join(missing)}")
        if unused := sorted(given - set(needed)):
            raise ValueError(f"{kind} has no use for {' or '.join(unused)}; remove it with null")
