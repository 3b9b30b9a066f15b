"""A section resolved into polygons and single bars, measured from its axis point."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.affinity import translate

from fiberframe.models.materials import Material
from fiberframe.models.sections import FiberSection, Region

CIRCLE_SIDES = 256


@dataclass(frozen=True)
class Part:
    """An area of one material."""

    name: str
    """The material's name."""
    material: Material
    polygon: shapely.Polygon
    fibers: tuple[int, int] | None = None
    spalls: bool = False
    """Cover around a confined core: its crushing is no failure."""


@dataclass(frozen=True)
class Bar:
    name: str
    """The material's name."""
    material: Material
    x: float
    y: float
    area: float
    prestress: float = 0.0
    displaces: int | None = None
    """The part from which the bar's area is deducted."""


@dataclass(frozen=True)
class Drawing:
    parts: tuple[Part, ...]
    bars: tuple[Bar, ...]
    axis: tuple[float, float]
    """Where the origin of these coordinates lies in the engineer's own."""

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """Least x and y, then greatest."""
        shapes = [part.polygon for part in self.parts] or [shapely.Point(bar.x, bar.y) for bar in self.bars]
        left, bottom, right, top = shapely.total_bounds(shapes).tolist()
        return left, bottom, right, top


def region_polygon(region: Region) -> shapely.Polygon:
    """The region in the engineer's coordinates. A circle becomes a regular polygon of the same area."""
    outline: np.ndarray
    if region.rectangle is not None:
        outline = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * np.array(region.rectangle) / 2
    elif region.circle is not None:
        wedge = 2 * math.pi / CIRCLE_SIDES
        angles = wedge * np.arange(CIRCLE_SIDES)
        outline = region.circle / 2 * math.sqrt(wedge / math.sin(wedge)) * np.c_[np.cos(angles), np.sin(angles)]
    else:
        outline = np.array(region.polygon)
    return shapely.Polygon(outline + np.array(region.center or (0, 0)), region.holes)


def draw(section: FiberSection, materials: Mapping[str, Material]) -> Drawing:
    """Resolve a valid section."""
    polygons = [region_polygon(region) for region in section.regions]
    bars = [
        (group, point, group.area or math.pi * (group.diameter or 0) ** 2 / 4)
        for group in section.bars
        for point in group.at
    ]
    if section.axis == "centroid":
        pieces = [(p.centroid.coords[0], p.area) for p in polygons] or [(point, area) for _, point, area in bars]
        x0, y0 = np.average([point for point, _ in pieces], axis=0, weights=[area for _, area in pieces]).tolist()
    else:
        x0, y0 = section.axis

    def host(x: float, y: float) -> int | None:
        inside = (i for i, polygon in enumerate(polygons) if shapely.intersects_xy(polygon, x, y))
        return next(inside, None) if section.deduct_bars else None

    return Drawing(
        tuple(
            Part(region.material, materials[region.material], translate(polygon, -x0, -y0), region.fibers)
            for region, polygon in zip(section.regions, polygons, strict=True)
        ),
        tuple(
            Bar(group.material, materials[group.material], x - x0, y - y0, area, group.prestress, host(x, y))
            for group, (x, y), area in bars
        ),
        (x0, y0),
    )
