"""What all sections of a study's settings share."""

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, field_validator

Share = Annotated[float, Field(ge=0, le=1)]
NonNegative = Annotated[float, Field(ge=0)]
Positive = Annotated[float, Field(gt=0)]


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
    def _switch_is_no_number(cls, value: Any, info: Any) -> Any:
        # YAML reads `yes` and `on` as true, which would pass for the number 1.
        expected = str(cls.model_fields[info.field_name].annotation)
        if isinstance(value, bool) and "bool" not in expected:
            raise ValueError("is not a switch, so true or false will not do")
        return value
