"""Where the regions and the bars of a section lie, in the engineer's coordinates."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import shapely

from fiberframe.models.errors import InputError
from fiberframe.models.sections import Bars, Region, Ring, Row
from fiberframe.models.shapes import Hole, circle_ring, rectangle_ring

# Turns that bring each face to the bottom.
_TO_BOTTOM = {
    "bottom": [[1, 0], [0, 1]],
    "top": [[1, 0], [0, -1]],
    "left": [[0, 1], [1, 0]],
    "right": [[0, -1], [1, 0]],
}


def cell_polygons(region: Region) -> np.ndarray:
    """The cells of a meshed region."""
    return shapely.polygons(np.array([(*cell, cell[0])[:4] for cell in region.cells or ()]))


def hole_polygons(region: Region) -> list[shapely.Polygon]:
    return [shapely.Polygon(hole.ring() if isinstance(hole, Hole) else hole) for hole in region.holes]


@lru_cache(maxsize=64)
def shape_polygon(region: Region) -> shapely.Polygon:
    """The region before its `holes` are cut. A mesh in several pieces gives a multi-polygon."""
    if region.cells is not None:
        return shapely.simplify(shapely.union_all(cell_polygons(region)), 0.0)
    if region.rectangle is not None:
        rings = [rectangle_ring(*region.rectangle)]
    elif region.circle is not None:
        rings = [circle_ring(region.circle)]
    elif region.hollow_circle is not None:
        rings = [circle_ring(diameter) for diameter in region.hollow_circle]
    elif flanged := region.tee or region.i_shape or region.ell or region.box:
        rings = flanged.rings()
    else:
        rings = [np.array(region.polygon)]
    outline, *voids = (ring + np.array(region.center or (0, 0)) for ring in rings)
    return shapely.Polygon(outline, voids)


def region_polygon(region: Region) -> shapely.Polygon:
    """The region with its holes cut. A circle is a regular polygon of the same area."""
    polygon = shape_polygon(region)
    return polygon.difference(shapely.union_all(hole_polygons(region))) if region.holes else polygon


def bar_points(group: Bars, polygons: Sequence[shapely.Polygon]) -> list[tuple[float, float]]:
    """The centre of each bar. Raises InputError, keyed from the group, for a row or ring that does not fit."""
    placing = group.row or group.ring
    if placing is None:
        return list(group.at)
    key = "row" if group.row else "ring"
    if not polygons:
        raise InputError(f"{key}: there is no region to measure the cover from; add one, or place the bars with at")
    if placing.region is not None and placing.region >= len(polygons):
        raise InputError(f"{key}.region: there is no region {placing.region}; they are counted from 0")
    solid = _joined(polygons) if placing.region is None else polygons[placing.region]
    radius = group.bar_diameter / 2
    points = _row(placing, solid, radius) if isinstance(placing, Row) else _ring(placing, solid, radius)
    if len(points) > 1 and np.hypot(*np.diff(points, axis=0).T).min() < 2 * radius * (1 - 1e-9):
        raise InputError(f"{key}.count: the bars overlap each other; use fewer bars, or less cover")
    return [(x, y) for x, y in points.tolist()]


def _joined(polygons: Sequence[shapely.Polygon]) -> shapely.Polygon:
    """The regions as one solid, without the slits that round-off leaves where they meet."""
    if len(polygons) == 1:
        return polygons[0]
    slit = 1e-9 * math.sqrt(sum(polygon.area for polygon in polygons))
    return shapely.union_all(shapely.buffer(polygons, slit, join_style="mitre")).buffer(-slit, join_style="mitre")


def _row(row: Row, solid: shapely.Polygon, radius: float) -> np.ndarray:
    """Where the row's line crosses several webs, each takes an equal share of the bars."""
    turn = np.array(_TO_BOTTOM[row.face], float)
    solid = shapely.transform(solid, lambda points: points @ turn)
    level = solid.bounds[1] + row.cover + radius
    side = (row.cover if row.side_cover is None else row.side_cover) + radius
    crossings = []
    for ring in shapely.get_rings(shapely.get_parts(solid)):
        corners = shapely.get_coordinates(ring)
        crossed = (corners[:-1, 1] <= level) != (corners[1:, 1] <= level)
        for (x, y), (dx, dy) in zip(corners[:-1][crossed], np.diff(corners, axis=0)[crossed], strict=True):
            crossings.append((x + (level - y) * dx / dy, side * math.hypot(dx, dy) / abs(dy)))
    crossings.sort()
    spans = [(a + inset, b - outset) for (a, inset), (b, outset) in zip(crossings[::2], crossings[1::2], strict=True)]
    if not spans or any(start > end + 1e-9 * side for start, end in spans):
        raise InputError("row.cover: it leaves no room for the bars; use less, or give a smaller side_cover")
    each, odd = divmod(row.count, len(spans))
    if odd:
        raise InputError(f"row.count: the row crosses {len(spans)} webs; give a multiple of that, or name a region")
    along = np.concatenate([np.linspace(a, b, each) if each > 1 else [(a + b) / 2] for a, b in spans])
    return np.c_[along, np.full(row.count, level)] @ turn.T


def _ring(ring: Ring, solid: shapely.Polygon, radius: float) -> np.ndarray:
    """A circular ring starts at the top."""
    faces = list(shapely.get_rings(shapely.get_parts(solid)))
    if shapely.get_num_geometries(solid) > 1 or (ring.face == "inner" and len(faces) != 2):
        raise InputError(f"ring: there is not just one {ring.face} face; name a region, or use row or at")
    face = shapely.Polygon(faces[ring.face == "inner"])
    low, high = np.reshape(face.bounds, (2, 2))
    centre, inset = (low + high) / 2, (ring.cover + radius) * (1 if ring.face == "outer" else -1)
    if isinstance(ring.count, int):
        half = np.full(2, math.sqrt(face.area / math.pi))
        if not np.allclose(np.hypot(*(shapely.get_coordinates(face) - centre).T), half[0], rtol=0.02, atol=0):
            raise InputError("ring.count: one number suits a circle; for a rectangle give [across, up]")
        angles = 2 * math.pi * np.arange(ring.count) / ring.count
        unit = np.c_[-np.sin(angles), np.cos(angles)].round(15)
    else:
        half = (high - low) / 2
        if face.area < 0.9 * np.prod(high - low):
            raise InputError(
                "ring.count: [across, up] suits a rectangle; for a circle give one number, or else use row"
            )
        if min(ring.count) < 2:
            raise InputError("ring.count: each side has its two corner bars; give at least [2, 2]")
        across, up = (np.linspace(-1, 1, count)[:-1] for count in ring.count)
        two_sides = np.r_[np.c_[across, -np.ones(len(across))], np.c_[np.ones(len(up)), up]]
        unit = np.r_[two_sides, -two_sides]
    if half.min() <= inset:
        raise InputError("ring.cover: it leaves no room for the bars; use less")
    return centre + unit * (half - inset)
