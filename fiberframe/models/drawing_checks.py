"""What can be wrong with a section's drawing. Each problem reads "relative.key: what is wrong; how to mend it"."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import shapely

from fiberframe.models.drawing import blend, draw
from fiberframe.models.drawing_layout import bar_points, cell_polygons, hole_polygons, region_polygon, shape_polygon
from fiberframe.models.errors import InputError, quoted
from fiberframe.models.materials import Concrete, Elastic, Material, Multilinear, StrandTrilinear
from fiberframe.models.sections import PLACINGS, SHAPES, Bars, ElasticSection, FiberSection, Region
from fiberframe.models.shapes import Hole

MOST_FIBERS = 1_000_000
# An overlap below this share of an area is round-off, or a circle's polygon touching its neighbour.
SLIVER = 1e-6


def section_problems(section: FiberSection | ElasticSection, materials: Mapping[str, Material]) -> list[str]:
    """All that would keep the section from being drawn, or make it meaningless. Its materials must exist."""
    if isinstance(section, ElasticSection):
        return []
    if not section.regions and not section.bars:
        return ["regions: the section is empty; give it regions, bars or both"]
    regions = [f"regions[{i}]{p}" for i, region in enumerate(section.regions) for p in _region_problems(region)]
    polygons = None if regions else [region_polygon(region) for region in section.regions]
    bars = [f"bars[{i}]{p}" for i, group in enumerate(section.bars) for p in _bar_problems(group, polygons, materials)]
    whole = list(_whole_problems(section, polygons, not bars)) if polygons else []
    return regions + whole + bars or _confinement_problems(section, materials)


def taper_problems(
    a: FiberSection | ElasticSection, b: FiberSection | ElasticSection, materials: Mapping[str, Material]
) -> list[str]:
    """What keeps one valid section from varying linearly into another."""
    try:
        sections = [blend(a, b, share, materials) for share in (0.5, 0.25, 0.75)]
    except InputError as error:
        return list(error.problems)
    for section in sections:
        if problems := section_problems(section, materials):
            mend = "between the two sections; list corners and bars in the same order in both"
            return [f"{problem.partition('; ')[0]} {mend}" for problem in problems]
    return []


def _confinement_problems(section: FiberSection, materials: Mapping[str, Material]) -> list[str]:
    if section.stirrups is None or section.stirrups.confinement is None:
        return []
    if any(region.cells for region in section.regions):
        return ["stirrups: confinement cannot split a mesh; mesh the core as a region of its own material"]
    try:
        draw(section, materials)
    except ValueError as error:
        return [f"stirrups: {error}"]
    return []


def _place(x: float, y: float) -> str:
    return f"[{x:.6g}, {y:.6g}]"


def _outline_problem(corners: Sequence[tuple[float, float]]) -> str | None:
    if len(set(corners)) < 3:
        return "has fewer than three different corners; give at least three"
    polygon = shapely.Polygon(corners)
    if polygon.convex_hull.area <= 1e-12 * polygon.length**2:
        return "has no area; its corners lie on one line"
    if not polygon.is_valid:
        x, y = map(float, shapely.is_valid_reason(polygon).partition("[")[2].rstrip("]").split())
        return f"crosses or touches itself at {_place(x, y)}; list the corners in order round the outline"
    return None


def _overlaps(polygons: Sequence[shapely.Polygon] | np.ndarray) -> Iterator[tuple[int, int, str]]:
    """The later and the earlier of each two that overlap, and a point in both."""
    if len(polygons) > 1:
        shapes = np.array(polygons)
        pairs = shapely.STRtree(shapes).query(shapes)
        later, earlier = pairs[:, pairs[0] > pairs[1]]
        shared, areas = shapely.intersection(shapes[later], shapes[earlier]), shapely.area(shapes)
        for i in np.flatnonzero(shapely.area(shared) > SLIVER * np.minimum(areas[later], areas[earlier])):
            yield later[i], earlier[i], _place(*shared[i].point_on_surface().coords[0])


def _region_problems(region: Region) -> Iterator[str]:
    given = [key for key in SHAPES if getattr(region, key) is not None]
    if len(given) != 1:
        yield f": has {' and '.join(given) or 'no shape'}; give one of {', '.join(SHAPES)}"
    elif region.center is not None and given[0] in ("polygon", "cells"):
        yield f".center: the corners in {given[0]} already say where it lies; remove center"
    elif region.cells is not None:
        yield from _mesh_problems(region)
    elif region.hollow_circle is not None and region.hollow_circle[1] >= region.hollow_circle[0]:
        yield ".hollow_circle: the inner diameter is not the smaller; give [outer, inner]"
    elif region.polygon is not None and (problem := _outline_problem(region.polygon)):
        yield f".polygon: {problem}"
    elif region.holes:
        yield from _hole_problems(region)


def _mesh_problems(region: Region) -> Iterator[str]:
    for key in ("holes", "fibers"):
        if getattr(region, key):
            yield f".{key}: the cells are the region's fibers as they stand; remove {key}"
    if not 0 < len(region.cells or ()) <= MOST_FIBERS:
        yield f".cells: there are {len(region.cells or ())}; give from 1 to {MOST_FIBERS:,}"
        return
    cells = cell_polygons(region)
    areas = shapely.area(cells)
    if len(bad := np.flatnonzero(~shapely.is_valid(cells) | (areas <= 0))):
        yield f".cells[{bad[0]}]: crosses itself or has no area; list its corners in order"
    elif shape_polygon(region).area < areas.sum() - SLIVER * areas.mean():
        for later, earlier, place in list(_overlaps(cells))[:1]:
            yield f".cells[{later}]: overlaps cells[{earlier}] at {place}; mesh each area once"


def _hole_problems(region: Region) -> Iterator[str]:
    outlines = [None if isinstance(hole, Hole) else _outline_problem(hole) for hole in region.holes]
    problems = [f".holes[{index}]: {problem}" for index, problem in enumerate(outlines) if problem]
    if not problems:
        shape, holes = shape_polygon(region), hole_polygons(region)
        problems = [
            f".holes[{index}]: is not inside the region; holes are in the drawing's coordinates, whatever the center"
            for index, hole in enumerate(holes)
            if hole.difference(shape).area > SLIVER * hole.area
        ]
        problems += [f".holes[{i}]: overlaps holes[{j}] at {at}; draw them as one" for i, j, at in _overlaps(holes)]
    if not problems:
        left = region_polygon(region)
        if left.area <= SLIVER * shape.area:
            problems = [".holes: nothing is left of the region; make the holes smaller"]
        elif not isinstance(left, shapely.Polygon):
            problems = [".holes: they cut the region in pieces; draw each piece as a region"]
    yield from problems


def _whole_problems(section: FiberSection, polygons: list[shapely.Polygon], bars_fit: bool) -> Iterator[str]:
    for later, earlier, place in _overlaps(polygons):
        yield f"regions[{later}]: overlaps regions[{earlier}] at {place}; move it, or cut a hole for it in the other"
    fibers = sum(math.prod(region.fibers or (0,)) + len(region.cells or ()) for region in section.regions)
    if fibers > MOST_FIBERS:
        yield f"regions: {fibers:,} fibers are more than the limit of {MOST_FIBERS:,}; use a coarser grid"
    if bars_fit:
        steel = sum(group.bar_area * len(bar_points(group, polygons)) for group in section.bars)
        if steel >= (gross := sum(polygon.area for polygon in polygons)):
            yield f"bars: their area, {steel:.6g}, is not less than the regions', {gross:.6g}; check its units"


def _bar_problems(
    group: Bars, polygons: list[shapely.Polygon] | None, materials: Mapping[str, Material]
) -> Iterator[str]:
    """`polygons` is None where the regions have problems of their own."""
    if group.prestress:
        strength = strength_of(materials[group.material], math.copysign(1, group.prestress))
        if abs(group.prestress) >= strength:
            yield (
                f".prestress: {group.prestress:g} is not below the strength of {quoted(group.material)}, {strength:g}; "
                "give the effective stress, not the force"
            )
    placings = [key for key in PLACINGS if getattr(group, key)]
    if (group.area is None) == (group.diameter is None):
        yield ": the bars need one size; give either area (of each bar) or diameter"
    elif len(placings) != 1:
        yield f": has {' and '.join(placings) or 'no bars'}; place them with one of {', '.join(PLACINGS)}"
    elif polygons is not None:
        try:
            points = bar_points(group, polygons)
        except InputError as error:
            yield f".{error}"
            return
        if polygons:
            gaps = shapely.distance(shapely.points(points)[:, None], polygons).min(axis=1)
            for index in np.flatnonzero(gaps > 1e-9 * polygons[0].length)[: 10 if group.at else 1]:
                key, mend = (f"at[{index}]", "move it into a region") if group.at else (placings[0], "check the cover")
                yield f".{key}: the bar at {_place(*points[index])} is outside the concrete; {mend}"


def strength_of(material: Material, sign: float) -> float:
    """The stress that a prestress of this sign must stay below, as a magnitude."""
    limit = (material.rupture_strain if sign > 0 else material.crushing_strain) or math.inf
    if isinstance(material, Elastic):
        return material.E * limit
    if isinstance(material, Multilinear):
        strains, stresses = np.array(material.points).T
        reached = np.interp(np.clip(strains, -limit, limit), strains, stresses)
        return max(0.0, float((sign * reached).max()))
    if isinstance(material, Concrete):
        return (material.ft or 0.0) if sign > 0 else material.fc
    strength = 0.93 * material.fpu if isinstance(material, StrandTrilinear) else material.yield_stress
    return min(strength, material.E * limit)
