"""Cross-sections as the engineer draws them: x across, y up."""

import math
from typing import Annotated, Any, Literal

from pydantic import Discriminator, Field, Tag

from fiberframe.models.base import Table
from fiberframe.models.shapes import Box, Ell, Hole, IShape, Point, Size, Tee
from fiberframe.models.stirrups import Stirrups
from fiberframe.models.units import Area, Force, Inertia, Length, Rigidity, Stress, UnitWeight

SHAPES = ("rectangle", "circle", "hollow_circle", "tee", "i_shape", "ell", "box", "polygon", "cells")
PLACINGS = ("at", "row", "ring")
Count = Annotated[int, Field(ge=1, le=10_000)]
Cover = Annotated[Length, Field(ge=0)]


class Region(Table):
    """An area of one material, with one shape."""

    material: str
    rectangle: tuple[Size, Size] | None = None
    """Width and depth."""
    circle: Size | None = None
    """Diameter."""
    hollow_circle: tuple[Size, Size] | None = None
    """Outer and inner diameter."""
    tee: Tee | None = None
    i_shape: IShape | None = None
    ell: Ell | None = None
    box: Box | None = None
    polygon: tuple[Point, ...] | None = None
    """Corners in order, either way round."""
    cells: tuple[Annotated[tuple[Point, ...], Field(min_length=3, max_length=4)], ...] | None = None
    """The corners of each triangle or quadrilateral of a mesh. Each cell is one fiber."""
    center: Point | None = None
    """Where the middle of the shape's bounding box lies. The default is [0, 0]."""
    holes: tuple[tuple[Point, ...] | Hole, ...] = ()
    """Voids, in the drawing's coordinates: each a list of corners, or a circle or rectangle with its center."""
    fibers: tuple[Count, Count] | None = None
    """Cells across and up, in a grid over the bounding box."""


class Row(Table):
    """Bars evenly spaced along one face."""

    count: Count
    cover: Cover
    """From the face to the surface of these bars."""
    face: Literal["bottom", "top", "left", "right"] = "bottom"
    side_cover: Cover | None = None
    """At the two ends of the row. The default is `cover`."""
    region: int | None = Field(None, ge=0)
    """The region whose face is meant, counted from 0. The default is all of them together."""


class Ring(Table):
    """Bars all round a circular or rectangular face."""

    count: Count | tuple[Count, Count]
    """For a circle, all the bars. For a rectangle, those across and those up, corners counted in both."""
    cover: Cover
    """From the face to the surface of these bars."""
    face: Literal["outer", "inner"] = "outer"
    region: int | None = Field(None, ge=0)
    """The region whose face is meant, counted from 0. The default is all of them together."""


class Bars(Table):
    """Equal bars, bonded to the section, and placed by `at`, `row` or `ring`."""

    material: str
    area: Area | None = Field(None, gt=0)
    """Of each bar."""
    diameter: Size | None = None
    at: tuple[Point, ...] = ()
    """The centre of each bar."""
    row: Row | None = None
    ring: Ring | None = None
    prestress: Stress = 0.0
    """Stress at zero section strain."""

    @property
    def bar_area(self) -> float:
        return self.area or math.pi * (self.diameter or 0.0) ** 2 / 4

    @property
    def bar_diameter(self) -> float:
        return self.diameter or math.sqrt(4 * self.bar_area / math.pi)


class FiberSection(Table):
    type: Literal["fiber"] = "fiber"
    regions: tuple[Region, ...] = ()
    bars: tuple[Bars, ...] = ()
    stirrups: Stirrups | None = None
    axis: Literal["centroid"] | Point = "centroid"
    """The point of the drawing that lies on the member's line."""
    deduct_bars: bool = True
    """Whether a bar displaces the concrete at its centre."""
    GJ: Rigidity | None = Field(None, gt=0)
    GA: Force | None = Field(None, gt=0)
    """Without it there is no shear strain."""
    integration: Literal["fibers", "exact"] = "fibers"
    """How a frame sums the stresses. Exact integration keeps no history, so it suits monotonic loading."""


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
