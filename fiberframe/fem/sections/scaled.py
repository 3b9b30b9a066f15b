"""A section in coordinates of its own, in which no unit, slenderness or choice of axis point upsets a solver."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import shapely

from fiberframe.fem.sections.curves import END, SLOPE, VALUE
from fiberframe.fem.sections.exact import Outlines, add_sections, outlines_of
from fiberframe.fem.sections.limits import Cause, Limits, limits_of
from fiberframe.models.drawing import Drawing
from fiberframe.models.errors import InputError
from fiberframe.models.materials import Material

_UNPACK = [[0, 1, 3], [1, 2, 4], [3, 4, 5]]


def with_materials(
    drawing: Drawing, of_part: Callable[[Material], Material], of_bar: Callable[[Material], Material] | None = None
) -> Drawing:
    """The same drawing with its materials exchanged."""
    parts = tuple(replace(part, material=of_part(part.material)) for part in drawing.parts)
    bars = tuple(replace(bar, material=of_bar(bar.material)) if of_bar else bar for bar in drawing.bars)
    return replace(drawing, parts=parts, bars=bars)


def _respond(outlines: Outlines, planes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    count = planes.shape[1]
    forces, tangent = np.zeros((3, count)), np.zeros((6, count))
    add_sections(outlines, np.zeros(count, np.int64), np.arange(count), np.ascontiguousarray(planes), forces, tangent)
    return forces, tangent


class Scaled:
    """Arms are measured from the centroid and stretched until each radius of gyration is 1.

    The three parts of a scaled plane are then all strains, and those of a scaled force are all mean stresses.
    """

    def __init__(self, drawing: Drawing) -> None:
        self.drawing = drawing
        outlines = outlines_of([drawing])
        unit = np.zeros_like(outlines.pieces)
        unit[:, END], unit[:, SLOPE] = outlines.pieces[:, END], 1.0
        moments = _respond(outlines._replace(pieces=unit), np.zeros((3, 1)))[1][_UNPACK, 0]
        area, centre = moments[0, 0], moments[0, 1:] / moments[0, 0]
        squares, axes = np.linalg.eigh(moments[1:, 1:] / area - np.outer(centre, centre))
        if squares[0] <= 1e-12 * max(squares[1], area):
            raise InputError("the section has no width, so it cannot bend both ways; give it a region")
        stretch = axes / np.sqrt(squares) @ axes.T
        self.to_plane = np.block([[1.0, -stretch @ centre], [np.zeros((2, 1)), stretch]])
        """Turns a scaled plane into the engineer's."""
        self.from_forces = self.to_plane.T / area
        self.to_forces = np.linalg.inv(self.from_forces)

        def place(points: np.ndarray) -> np.ndarray:
            return (points - centre) @ stretch

        # The stretch changes the area inside the edges; the stresses make up for that.
        gain, pieces, points = np.linalg.det(stretch), outlines.pieces.copy(), outlines.points.copy()
        pieces[:, VALUE:] /= gain * area
        points[:, :2], points[:, 2] = place(points[:, :2]), gain * points[:, 2]
        edges = place(outlines.edges.reshape(-1, 2)).reshape(-1, 4)
        self.outlines = outlines._replace(pieces=pieces, edges=edges, points=points)
        hull = shapely.MultiPoint(np.r_[edges[:, :2], points[:, :2]]).convex_hull
        self.hull = shapely.get_coordinates(hull)[:-1]

    def forces(self, planes: np.ndarray) -> np.ndarray:
        """For many planes at once, [3, count]."""
        return _respond(self.outlines, planes)[0]

    def respond(self, plane: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Forces, and the tangent as a matrix."""
        forces, tangent = _respond(self.outlines, plane[:, None])
        return forces[:, 0], tangent[_UNPACK, 0]

    def limits(self, *causes: Cause) -> Limits:
        """For scaled planes."""
        limits = limits_of(self.drawing, *causes)
        return replace(limits, rows=np.c_[limits.rows[:, :3] @ self.to_plane, limits.rows[:, 3]])
