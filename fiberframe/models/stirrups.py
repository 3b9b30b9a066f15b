"""Transverse steel, stated once for both shear and confinement."""

import math
from typing import Literal, Self

from pydantic import Field, model_validator

from fiberframe.models.base import Table
from fiberframe.models.units import Area, Degrees, Length, Number, Stress

HOOP_RUPTURE_STRAIN = 0.09


class Stirrups(Table):
    """Stirrups, hoops or a spiral."""

    diameter: Length | None = Field(None, gt=0)
    area: Area | None = Field(None, ge=0)
    """Of one leg. Zero states that the section has no stirrups."""
    spacing: Length = Field(gt=0)
    fy: Stress = Field(gt=0)
    legs: Number = Field(2.0, gt=0)
    """Legs of one set that run along the section's y."""
    legs_x: Number = Field(2.0, gt=0)
    """Legs of one set that run along the section's x."""
    angle: Degrees = Field(90.0, ge=30, le=90)
    """Degrees from the member's axis."""
    web_width: Length | None = Field(None, gt=0)
    """For shear along y. The default is the least width between the chords."""
    effective_depth: Length | None = Field(None, gt=0)
    """For shear along y. The default reaches the centroid of the bars on the tension side."""
    cover: Length | None = Field(None, ge=0)
    """Clear, to the outside of the hoops."""
    confinement: Literal["mander", "hoshikuma"] | None = None
    """Splits a rectangle or a circle into cover and a core that is confined by this model."""
    spiral: bool = False
    rupture_strain: Number = Field(HOOP_RUPTURE_STRAIN, gt=0, lt=1)
    """Of the hoops, at their greatest stress."""
    core_crushing_strain: Number | None = Field(None, gt=0, lt=1)
    """In place of the confinement model's own."""

    @property
    def leg_area(self) -> float:
        return math.pi * self.diameter**2 / 4 if self.diameter else self.area or 0.0

    @property
    def leg_diameter(self) -> float:
        return math.sqrt(4 * self.leg_area / math.pi)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.diameter is None) == (self.area is None):
            raise ValueError("give either the diameter or the area of one leg")
        if self.spacing < self.leg_diameter:
            raise ValueError("spacing is less than the stirrups' diameter; give it from centre to centre")
        if self.confinement is None:
            if self.core_crushing_strain is not None:
                raise ValueError('core_crushing_strain needs a core; set confinement to "mander" or "hoshikuma"')
        elif self.cover is None:
            raise ValueError("confinement needs the size of the core; give the clear cover to the hoops")
        elif not self.leg_area or min(self.legs, self.legs_x) < 2 or self.angle != 90:
            raise ValueError("confinement needs closed hoops: an area above zero, two legs or more each way, angle 90")
        return self
