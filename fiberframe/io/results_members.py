"""Results along members."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from fiberframe.fem.records import END_FORCES, Layout
from fiberframe.models.errors import InputError
from fiberframe.models.model import Model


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

    def sections(self, member: str) -> np.ndarray:
        return np.flatnonzero(np.isin(self._layout.section_elements, self.elements[member]))

    def section_near(self, member: str, at: float) -> int:
        points, ends = self.sections(member), self._layout.element_positions[self.elements[member]]
        # Loose enough for a length that was typed to four figures.
        slack = 1e-3 * np.ptp(ends)
        if not min(0, ends.min()) - slack <= at <= ends.max() + slack:
            raise InputError(f"at: {at:g} is off member {member!r}; give a distance from 0 to {ends.max():g}")
        return int(points[np.abs(self._layout.section_positions[points] - at).argmin()])

    def forces(self, member: str, end_forces: np.ndarray) -> MemberForces:
        elements = self.elements[member]
        ends, shares = self._layout.element_positions[elements], np.linspace(0, 1, 9)
        forces = between_ends(end_forces[elements], np.ptp(ends, axis=1), shares)
        columns = dict(zip(END_FORCES[self._model.dimension], forces.reshape(-1, forces.shape[2]).T, strict=True))
        return MemberForces((ends @ [1 - shares, shares]).ravel(), **columns)


def between_ends(end_forces: np.ndarray, lengths: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """[element, share, force]. A moment is the cubic whose end slopes are the shears: exact under a linear load."""
    s = shares[:, None]
    forces = (1 - s) * end_forces[:, None, 0] + s * end_forces[:, None, 1]
    for shear, moment in ((1, 2), (3, 4))[: end_forces.shape[2] // 3]:
        chord = np.diff(end_forces[:, :, moment]) / lengths[:, None]
        start, end = (end_forces[:, side, shear, None] - chord for side in (0, 1))
        forces[:, :, moment] += lengths[:, None] * shares * (1 - shares) * ((1 - shares) * start - shares * end)
        forces[:, :, shear] -= 3 * shares * (1 - shares) * (start + end)
    return forces
