"""The whole model."""

from typing import Annotated, Any, Literal

from pydantic import Field

from fiberframe.models.base import Table
from fiberframe.models.check import Check
from fiberframe.models.errors import InputError
from fiberframe.models.frame import Link, Member, Spring, Support, Vector
from fiberframe.models.loads import LoadCase
from fiberframe.models.materials import Material
from fiberframe.models.rules import broken_rules
from fiberframe.models.sections import Section
from fiberframe.models.stages import Stage
from fiberframe.models.tendons import Tendon
from fiberframe.models.units import Mass, Number, Units
from fiberframe.models.unusual import unusual_input
from fiberframe.models.validation import examine, input_error, salvage

FORMAT = 1


def refuse_newer_format(data: dict[str, Any]) -> None:
    """Nothing else can be judged in such a file."""
    if any(key.lower() == "format" and isinstance(value, int) and value > FORMAT for key, value in data.items()):
        raise InputError(f"format: is newer than format {FORMAT}, which this version reads; upgrade fiberframe")


class Analysis(Table):
    geometry: Literal["linear", "p-delta", "corotational"] = "corotational"
    stop_at_failure: bool = True
    tolerance: Number = Field(1e-8, ge=1e-12, le=1e-3)
    """Largest unbalanced force, as a share of the largest force in the structure."""
    mass_from_weight: bool = False
    """Whether the members' own weight counts as mass."""
    mass_from_loads: dict[str, Annotated[Number, Field(gt=0)]] = Field(default_factory=dict)
    """Load cases, and their factors, whose downward forces count as mass."""


class Model(Table):
    """A structure, its loads and its stages; or materials and sections alone."""

    format: Literal[1] = 1
    units: Units
    dimension: Literal[2, 3] = 2
    title: str = ""
    analysis: Analysis = Analysis.model_construct()
    check: Check = Check.model_construct()
    materials: dict[str, Material] = Field(default_factory=dict)
    sections: dict[str, Section] = Field(default_factory=dict)
    nodes: dict[str, Vector] = Field(default_factory=dict)
    supports: dict[str, Support] = Field(default_factory=dict)
    springs: dict[str, Spring] = Field(default_factory=dict)
    links: dict[str, Link] = Field(default_factory=dict)
    diaphragms: dict[str, Link] = Field(default_factory=dict)
    masses: dict[str, Annotated[Mass, Field(ge=0)]] = Field(default_factory=dict)
    members: dict[str, Member] = Field(default_factory=dict)
    tendons: dict[str, Tendon] = Field(default_factory=dict)
    loads: dict[str, LoadCase] = Field(default_factory=dict)
    stages: tuple[Stage, ...] = ()

    def __init__(self, /, **data: Any) -> None:
        """Takes the keys of a model file. Raises InputError with all that is wrong."""
        refuse_newer_format(data)
        built, spelled, problems = examine(Model, data, blank=self)
        # What has no fault of its own is still held to the rules, so that one message lists everything.
        sound, left_out = (built, {}) if built is not None else salvage(Model, spelled, problems, {"units": "N-m"})
        if sound is not None and "dimension" not in left_out:
            problems += broken_rules(sound, left_out)
        if problems:
            raise input_error(problems)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Input that can be run but is probably not what was meant."""
        return tuple(dict.fromkeys(unusual_input(self)))

    def to_json(self) -> str:
        """The text of a model file that needs no other file. Keys that were left out stay out."""
        return self.model_copy(update={"format": FORMAT, "dimension": self.dimension}).model_dump_json(
            exclude_unset=True
        )
