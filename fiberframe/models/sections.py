"""Cross-sections as the engineer draws them: x across, y up."""

from typing import Annotated, Any, Literal

from pydantic import Discriminator, Field, Tag

from fiberframe.models.base import Table
from fiberframe.models.units import Area, Force, Inertia, Length, Rigidity, Stress, UnitWeight

Point = tuple[Length, Length]
Size = Annotated[Length, Field(gt=0)]


class Region(Table):
    """An area of one material."""

    material: str
    rectangle: tuple[Size, Size] | None = None
    """Width and depth."""
    circle: Size | None = None
    """Diameter."""
    polygon: tuple[Point, ...] | None = None
    center: Point | None = None
    holes: tuple[tuple[Point, ...], ...] = ()
    fibers: tuple[Annotated[int, Field(ge=1)], Annotated[int, Field(ge=1)]] | None = None
    """Cells across and up, in a grid over the bounding box."""


class Bars(Table):
    """Equal bars, bonded to the section."""

    material: str
    area: Area | None = Field(None, gt=0)
    """Of each bar."""
    diameter: Size | None = None
    at: tuple[Point, ...] = Field(min_length=1)
    prestress: Stress = 0.0
    """Stress at zero section strain."""


class FiberSection(Table):
    type: Literal["fiber"] = "fiber"
    regions: tuple[Region, ...] = ()
    bars: tuple[Bars, ...] = ()
    axis: Literal["centroid"] | Point = "centroid"
    """The point of the drawing that lies on the member's line."""
    deduct_bars: bool = True
    """Whether a bar displaces the concrete at its centre."""
    GJ: Rigidity | None = Field(None, gt=0)
    GA: Force | None = Field(None, gt=0)
    """Without it there is no shear strain."""
    integration: Literal["fibers", "exact"] = "fibers"


class ElasticSection(Table):
    type: Literal["elastic"]
    E: Stress = Field(gt=0)
    A: Area = Field(gt=0)
    Ix: Inertia | None = Field(None, gt=0)
    Iy: Inertia | None = Field(None, gt=0)
    GJ: Rigidity | None = Field(None, gt=0)
    GA: Force | None = Field(None, gt=0)
    unit_weight: UnitWeight | None = Field(None, ge=0)


def _kind(section: Any) -> str:
    return section.get("type", "fiber") if isinstance(section, dict) else getattr(section, "type", "fiber")


Section = Annotated[
    Annotated[FiberSection, Tag("fiber")] | Annotated[ElasticSection, Tag("elastic")], Discriminator(_kind)
]
