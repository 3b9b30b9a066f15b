"""Results along members."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fiberframe.fem.records import END_FORCES, Layout
from fiberframe.models.errors import InputError, quoted
from fiberframe.models.loads import DistributedLoad, LoadCase
from fiberframe.models.model import Model

POINTS = 9
# Forces below this share of the largest are round-off, and are shown as zero.
NOISE = 1e-6
# Where a load sets in along a member, its order (0 a force, 1 an intensity, 2 a slope) and its global vector.
Onset = tuple[float, int, np.ndarray]


@dataclass(frozen=True)
class MemberForces:
    """Section forces at points along a member. A position comes twice where elements meet, since forces may jump."""

    position: np.ndarray
    n: np.ndarray
    vy: np.ndarray
    mx: np.ndarray
    vx: np.ndarray | None = None
    my: np.ndarray | None = None
    t: np.ndarray | None = None


class Members:
    """Which elements and integration points make up each member."""

    def __init__(self, model: Model, layout: Layout) -> None:
        self._model, self._layout = model, layout
        self.elements: dict[str, list[int]] = defaultdict(list)
        for element, member in enumerate(layout.element_members):
            self.elements[member].append(element)

    def length(self, member: str) -> float:
        return float(self._layout.element_positions[self.elements[member][-1], 1])

    def section_near(self, member: str, at: float) -> int:
        length = self.length(member)
        # Loose enough for a length that was typed to four figures.
        if not 0 <= at <= 1.001 * length:
            raise InputError(f"at: {at:g} is off member {quoted(member)}; give a distance from 0 to {length:g}")
        points = np.flatnonzero(np.isin(self._layout.section_elements, self.elements[member]))
        return int(points[np.abs(self._layout.section_positions[points] - at).argmin()])

    def loads(self, factors: Mapping[str, float]) -> dict[str, list[Onset]]:
        """What the load cases, at these factors, put along each member."""
        onsets: dict[str, list[Onset]] = defaultdict(list)
        for name, factor in factors.items():
            for case in placed(self._model, self._layout, name):
                for point in case.point:
                    onsets[point.member].append((point.at, 0, factor * np.array([point.fx, point.fy, point.fz])))
                for load in case.distributed:
                    end = load.end or self.length(load.member)
                    first, last = factor * intensities(load)
                    slope = (last - first) / (end - load.start)
                    onsets[load.member] += [(load.start, 1, first), (load.start, 2, slope)]
                    onsets[load.member] += [(end, 1, -last), (end, 2, -slope)]
        return onsets

    def forces(self, member: str, end_forces: np.ndarray, loads: Sequence[Onset]) -> MemberForces:
        """Between an element's ends, by statics."""
        positions, forces = [], []
        for element in self.elements[member]:
            start, end = self._layout.element_positions[element]
            near = 1e-6 * self.length(member)
            inside = [load for load in loads if start + near < load[0] < end - near]
            places = np.array([place for place, _, _ in inside])
            along = np.unique(np.r_[np.linspace(start, end, POINTS), places, np.nextafter(places, start)])
            own = _forces_from(inside, along, self._layout.element_axes[element])[:, : end_forces.shape[2]]
            positions.append(along)
            forces.append(own + _between(end_forces[element] - own[[0, -1]], along))
        columns = dict(zip(END_FORCES[self._model.dimension], np.concatenate(forces).T, strict=True))
        return MemberForces(np.concatenate(positions), **columns)


def placed(model: Model, layout: Layout, case: str) -> list[LoadCase]:
    """A load case, and its traffic as the run placed it."""
    return [model.loads[case], *([layout.traffic[case]] if case in layout.traffic else [])]


def intensities(load: DistributedLoad) -> np.ndarray:
    """[start or end, 3]"""
    return np.array([q if isinstance(q, tuple) else (q, q) for q in (load.qx, load.qy, load.qz)], float).T


def _forces_from(loads: Sequence[Onset], along: np.ndarray, axes: np.ndarray) -> np.ndarray:
    """Section forces that balance the loads if the start carries none, by Macaulay's method."""
    forces = np.zeros((len(along), 6))
    for place, order, vector in loads:
        x, y, z = axes @ vector
        run = np.maximum(along - place, 0)
        total = (along >= place) * run**order / math.factorial(order)
        forces += np.outer(total, [-z, y, 0, x, 0, 0]) + np.outer(total * run / (order + 1), [0, 0, y, 0, x, 0])
    return forces


def _between(ends: np.ndarray, along: np.ndarray) -> np.ndarray:
    """[point, force]. A moment is the cubic whose end slopes are the shears: exact under a load that is linear."""
    length = along[-1] - along[0]
    s = (along - along[0]) / length
    forces = np.outer(1 - s, ends[0]) + np.outer(s, ends[1])
    for shear, moment in ((1, 2), (3, 4))[: ends.shape[1] // 3]:
        first, last = ends[:, shear] - (ends[1, moment] - ends[0, moment]) / length
        forces[:, moment] += length * s * (1 - s) * ((1 - s) * first - s * last)
        forces[:, shear] -= 3 * s * (1 - s) * (first + last)
    return forces
