"""A reinforced concrete column as an equivalent cantilever, and how to assess it."""

from typing import Literal, Self

from pydantic import Field, model_validator

from fiberframe.models.base import Table
from fiberframe.models.check import Positive, Shear
from fiberframe.models.units import Force, Length, Number, Stress, Units

_KEYS = {
    "rectangle": ("width", "depth", "bars_across", "bars_along"),
    "circle": ("diameter", "bar_count"),
}


class Column(Table):
    shape: Literal["rectangle", "circle"]
    width: Length | None = Field(None, gt=0)
    depth: Length | None = Field(None, gt=0)
    """Along the load."""
    diameter: Length | None = Field(None, gt=0)
    height: Length = Field(gt=0)
    """The shear span: from the base to the point of zero moment."""
    compression: Force
    """The axial force, negative in tension."""
    fc: Stress = Field(gt=0)
    cover: Length = Field(ge=0)
    """Clear, to the outside of the hoops."""
    bar_diameter: Length = Field(gt=0)
    bars_across: int | None = Field(None, ge=2, le=1000)
    """On each face that lies across the load, corners included."""
    bars_along: int | None = Field(None, ge=2, le=1000)
    """On each face that lies along the load, corners included."""
    bar_count: int | None = Field(None, ge=4, le=1000)
    """Around a circle."""
    fy: Stress = Field(gt=0)
    fu: Stress | None = Field(None, gt=0)
    """The bars' tensile strength. The default is 1.35 fy."""
    hoop_diameter: Length | None = Field(None, ge=0)
    """Zero for a column without hoops."""
    hoop_spacing: Length | None = Field(None, ge=0)
    hoop_legs: Number | None = Field(None, ge=0)
    """Legs that lie along the load. A circle has a spiral."""
    hoop_fy: Stress | None = Field(None, ge=0)

    @property
    def has_hoops(self) -> bool:
        return bool(self.hoop_diameter) and self.hoop_legs != 0

    @property
    def section_depth(self) -> float:
        return self.depth or self.diameter or 0.0

    @model_validator(mode="after")
    def _complete(self) -> Self:
        needed = list(_KEYS[self.shape])
        if self.has_hoops:
            needed += ["hoop_spacing", "hoop_fy"] + ["hoop_legs"] * (self.shape == "rectangle")
        if missing := [key for key in needed if not getattr(self, key)]:
            raise ValueError(f"a {self.shape} needs {', '.join(missing)}; give a value above 0")
        others = (key for shape, keys in _KEYS.items() if shape != self.shape for key in keys)
        if spare := [key for key in others if getattr(self, key) is not None]:
            raise ValueError(f"a {self.shape} has no {', '.join(spare)}; leave that out, or change the shape")
        if self.hoop_diameter is None and (self.hoop_spacing or self.hoop_legs or self.hoop_fy):
            raise ValueError("hoop_diameter is missing; give it, or 0 for a column without hoops")
        if self.has_hoops and self.shape == "circle" and self.hoop_legs not in (None, 2):
            raise ValueError("a circle has a spiral, of two legs; leave hoop_legs out")
        if self.has_hoops and (self.hoop_spacing or 0) < (self.hoop_diameter or 0):
            raise ValueError("hoop_spacing is less than hoop_diameter; give it from centre to centre")
        if self.fu is not None and self.fu < self.fy:
            raise ValueError("fu is less than fy; mend it, or leave it out")
        return self


class Drift(Table):
    """The constants of the published drifts, each list in the order in which the manual writes its formula."""

    berry_eberhard: tuple[Positive, Positive, Positive, Positive] = (0.0325, 40, 150, 10)
    elwood_moehle: tuple[Positive, Positive, Positive, Positive, Positive] = (0.03, 4, 0.025, 0.025, 0.01)
    en_1998: tuple[Positive, Positive, Positive, Positive, Positive, Positive] = (0.0145, 0.25, 0.3, 0.2, 0.35, 25)
    haselton_peak: tuple[Positive, Positive, Positive, Positive, Positive] = (0.7, 0.2015, 0.13, 0.65, 0.57)
    haselton_fall: tuple[Positive, Positive, Positive, Positive, Positive] = (0.5, 0.76, 0.031, 1.02, 0.1)
    squat: Number = Field(2.0, ge=0, le=2)
    """A rectangle is squat below this height over depth; 0 makes none so."""


class Assessment(Table):
    """Which published models a column is assessed by."""

    shear: Shear = Shear.model_construct()
    confinement: Literal["mander", "hoshikuma"] = "mander"
    pull_out: Literal["priestley", "sezen", "shima", "railway", "none"] = "priestley"
    ultimate: Literal["drift", "crossing"] = "drift"
    """Where a column ends: where published drifts expect a loss of 20%, or as early as the crossing."""
    drift: Drift = Drift()


class ColumnFile(Assessment):
    """The keys of a file of columns. Each column is judged alone, so that a bad one does not stop the others."""

    format: Literal[1] = 1
    units: Units = "N-mm"
    title: str = ""
