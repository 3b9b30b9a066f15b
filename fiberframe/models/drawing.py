"""A section resolved into polygons and single bars, measured from its axis point."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import shapely
from shapely.affinity import translate

from fiberframe.models.confinement import confine
from fiberframe.models.drawing_blend import between
from fiberframe.models.drawing_layout import bar_points, cell_polygons, region_polygon
from fiberframe.models.materials import Material
from fiberframe.models.sections import ElasticSection, FiberSection, Region

AnySection = TypeVar("AnySection", bound=FiberSection | ElasticSection)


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
    cells: tuple[tuple[float, float, float], ...] = ()
    """For a meshed region, the x, y and area of each fiber."""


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
    def items(self) -> tuple[Part | Bar, ...]:
        return (*self.parts, *self.bars)

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """Least x and y, then greatest."""
        shapes = [part.polygon for part in self.parts] or [shapely.Point(bar.x, bar.y) for bar in self.bars]
        left, bottom, right, top = shapely.total_bounds(shapes).tolist()
        return left, bottom, right, top


def draw(section: FiberSection, materials: Mapping[str, Material]) -> Drawing:
    """Resolve a valid section."""
    polygons = [region_polygon(region) for region in section.regions]
    bars = [(group, point) for group in section.bars for point in bar_points(group, polygons)]
    if section.axis == "centroid":
        pieces = [(p.centroid.coords[0], p.area) for p in polygons] or [(at, group.bar_area) for group, at in bars]
        places, areas = zip(*pieces, strict=True)
        # Round-off must not move the axis point of a symmetric section.
        x0, y0 = (v * (abs(v) > 1e-13 * sum(areas) ** 0.5) + 0.0 for v in np.average(places, 0, areas).tolist())
    else:
        x0, y0 = section.axis
    parts = [
        part
        for region, polygon in zip(section.regions, polygons, strict=True)
        for part in _parts(region, translate(polygon, -x0, -y0), materials, (x0, y0))
    ]
    points = np.array([point for _, point in bars]).reshape(-1, 2) - (x0, y0)
    hosts: list[int | None] = [None] * len(bars)
    if section.deduct_bars and parts:
        # The nearest part, because round-off may put a bar on an edge just outside.
        hosts = shapely.distance(shapely.points(points)[:, None], [p.polygon for p in parts]).argmin(axis=1).tolist()
    placed = [
        Bar(group.material, materials[group.material], x, y, group.bar_area, group.prestress, host)
        for (group, _), (x, y), host in zip(bars, points.tolist(), hosts, strict=True)
    ]
    drawing = Drawing(tuple(parts), tuple(placed), (x0, y0))
    return confine(drawing, section.stirrups) if section.stirrups and section.stirrups.confinement else drawing


def _parts(
    region: Region, polygon: shapely.Polygon, materials: Mapping[str, Material], axis: tuple[float, float]
) -> list[Part]:
    """One part, or one for each separate piece of a mesh."""
    name, material = region.material, materials[region.material]
    if region.cells is None:
        return [Part(name, material, polygon, region.fibers)]
    cells, pieces = cell_polygons(region), shapely.get_parts(polygon)
    table = np.c_[shapely.get_coordinates(shapely.centroid(cells)) - axis, shapely.area(cells)]
    _, homes = shapely.STRtree(pieces).query_nearest(shapely.points(table[:, :2]), all_matches=False)
    return [
        Part(name, material, piece, cells=tuple(map(tuple, table[homes == index].tolist())))
        for index, piece in enumerate(pieces)
    ]


def blend(a: AnySection, b: AnySection, share: float, materials: Mapping[str, Material]) -> AnySection:
    """The section at `share` of the way from a to b: each stated number varies linearly.

    Raises InputError if the two are not drawn alike.
    """
    if isinstance(a, FiberSection) and isinstance(b, FiberSection) and (a.axis == "centroid") != (b.axis == "centroid"):
        first, second = (section.model_copy(update={"axis": draw(section, materials).axis}) for section in (a, b))
        return between(first, second, share)
    return between(a, b, share)
