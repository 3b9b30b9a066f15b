"""A grid over the whole failure surface, which shows where a ray may cross it. All is in scaled coordinates.

The surface may be folded or dented, so that a ray crosses it several times. A failure plane is
placed by its angle, and by a tilt that runs from uniform tension (0) to uniform compression (π).
"""

import math

import numpy as np

from fiberframe.fem.sections import crossing
from fiberframe.fem.sections.exact import Triple
from fiberframe.fem.sections.scaled import Scaled

CELLS = (48, 64)
"""Round the surface, and from pole to pole."""
MOST_CELLS = 1000
"""That are quartered at once. More lie near a ray only where a whole ring of planes gives the same forces."""
# Compression starts at a tilt of π/4. While it is shallow the strains change fast, so the grid crowds there.
_TILTS = math.pi / 4 * np.r_[np.linspace(0, 1, 11), 1 + np.geomspace(1e-3, 0.4, 22), np.linspace(1.4, 4, 33)[1:]]
_NINE = np.array(np.meshgrid([0.0, 0.5, 1.0], [0.0, 0.5, 1.0], indexing="ij"))[..., None]
_BESIDE = np.r_[np.zeros((1, 3)), *(size * np.eye(3) for size in (1e-2, -1e-2, 1e-3, -1e-3, 1e-4, -1e-4))]


class Survey:
    def __init__(self, scaled: Scaled, gauges: np.ndarray, cells: tuple[int, int] = CELLS) -> None:
        self._scaled, self._gauges = scaled, gauges
        self._size = np.array([[math.tau], [math.pi]]) / np.array(cells)[:, None]
        corners = self._failing(self._size * np.indices((cells[0] + 1, cells[1] + 1)).reshape(2, -1))
        self._forces = scaled.forces(corners).T.reshape(cells[0] + 1, cells[1] + 1, 3).copy()
        self._cells = self._size * np.indices(cells).reshape(2, -1)
        # The poles come first, so that a uniform strain is the answer wherever it is one.
        self._starts = np.r_[corners.T[[0, cells[1]]], self._planes(self._cells + self._size / 2).T]
        self.poles = self._forces[0, [0, -1]]

    def _planes(self, places: np.ndarray) -> np.ndarray:
        angle, tilt = places[0], np.interp(places[1], np.linspace(0, math.pi, len(_TILTS)), _TILTS)
        towards = np.array([np.cos(angle), np.sin(angle)])
        along = self._scaled.hull @ towards
        low, high = along.min(axis=0), along.max(axis=0)
        curvature = np.where(tilt < math.pi - 1e-14, np.sin(tilt), 0.0) * 2 / (high - low)
        return np.array([np.cos(tilt) - curvature * (low + high) / 2, *(curvature * towards)])

    def _failing(self, places: np.ndarray) -> np.ndarray:
        planes = self._planes(places)
        return planes / (self._gauges @ planes).max(axis=0)

    def _near(self, origin: Triple, direction: Triple) -> np.ndarray:
        """Rows of `_starts`: the poles, and the cells that the ray may cross."""
        near = np.empty(len(self._starts), np.int64)
        near[:2] = -2, -1
        return near[: 2 + crossing.cells_near(self._forces, origin, direction, near[2:])] + 2

    def newton(self, origin: Triple, direction: Triple, sense: float, start: np.ndarray | None) -> tuple[float, Triple]:
        """The furthest (sense 1) or nearest (sense −1) crossing. It fails if it fails from the plane `start`."""
        problem = self._scaled.outlines, self._gauges, origin, direction, sense
        starts = self._starts[self._near(origin, direction)]
        if start is not None:
            if not crossing.newton(*problem, start[None])[0]:
                return 0.0, origin
            starts = np.r_[start[None], starts]
        distance, plane = crossing.newton(*problem, starts)
        if distance and sense > 0 and origin[0] + distance * direction[0] < self.poles[1, 0] / 2:
            # Under high compression, a fold along a crease may hide a second crossing right beside the first.
            return crossing.newton(*problem, plane + math.hypot(*plane) * _BESIDE)
        return distance, plane

    def bisect(self, origin: Triple, direction: Triple, sense: float) -> tuple[float, Triple]:
        """The same with no derivative: by nested bisection, and then by halving cells both ways."""
        reaches = self.poles - origin
        best, plane = 0.0, origin
        for pole, reach in zip(self._starts[:2].tolist(), reaches.tolist(), strict=True):
            if crossing.improves(distance := crossing.distance_along(tuple(reach), origin, direction), best, sense):
                best, plane = distance, tuple(pole)
        if not reaches[0].any():
            reaches[0] = -reaches[1]
        found = crossing.bisection(self._scaled.outlines, self._gauges, origin, direction, self._scaled.hull, reaches)
        if crossing.improves(found[0], best, sense):
            best, plane = found
        frame = np.array([*crossing.across(direction), direction])
        cells, size = self._cells[:, self._near(origin, direction)[2:] - 2], self._size
        for halving in range(crossing.HALVINGS):
            if not cells.size:
                break
            planes = self._failing((cells[:, None, None] + size[..., None, None] * _NINE).reshape(2, -1))
            reach = self._scaled.forces(planes) - np.array(origin)[:, None]
            seen = frame @ reach
            miss = np.hypot(seen[0], seen[1]) / np.maximum(np.abs(seen[2]), max(math.hypot(*origin), 1e-300))
            # Round-off may keep the miss from getting as small as is wished; the last halvings ask only for enough.
            hits = np.where(miss <= crossing.TOLERANCE * (1e-3 if halving < 42 else 1), seen[2], 0.0)
            if len(better := np.flatnonzero(crossing.improves(hits, best, sense))):
                hit = better[(sense * hits[better]).argmax()]
                best, plane = float(hits[hit]), tuple(planes[:, hit].tolist())
            promise = _promise(seen.reshape(3, 3, 3, -1), sense)
            kept = np.flatnonzero(crossing.improves(promise, best, sense))
            kept = kept[np.argsort(-sense * promise[kept])[:MOST_CELLS]]
            cells, size = (
                (cells[:, None, None, kept] + size[..., None, None] * _NINE[:, :2, :2]).reshape(2, -1),
                size / 2,
            )
        return best, plane


def _span(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The least and the greatest over each cell, from its nine points, [..., 3, 3, cell], and their bulge."""
    bulge = sum(np.abs(np.diff(values, 2, axis=axis)).max(axis=(-3, -2)) for axis in (-3, -2))
    return values.min(axis=(-3, -2)) - bulge / 2, values.max(axis=(-3, -2)) + bulge / 2


def _promise(seen: np.ndarray, sense: float) -> np.ndarray:
    """The best distance at which each cell may cross the ray, or 0 if some direction parts the two."""
    x, y, along = seen
    sides = np.array([seen[:2, 2, 1] - seen[:2, 0, 1], seen[:2, 1, 2] - seen[:2, 1, 0]])[..., None, None, :]
    low, high = _span(np.array([x, y, *(sides[:, 0] * y - sides[:, 1] * x)]))
    nearest, furthest = _span(along)
    crossed = ((low <= 0) & (high >= 0)).all(axis=0) & (furthest > 0)
    return np.where(crossed, furthest if sense > 0 else np.maximum(nearest, 1e-300), 0.0)
