"""A simple span in four-point bending: section forces by statics, and movements by the unit-load integral.

Loads, midspan and deviators cut the span into pieces. In each the axial force is constant and the moment linear,
so a table of the section's response, straight between its rows, is integrated exactly.
"""

from dataclasses import dataclass

import numpy as np

from fiberframe.theory.bending import SMALL_STRAIN, Bending, Branch
from fiberframe.theory.cross_section import CrossSection
from fiberframe.theory.unbonded import Unbonded

LARGEST_STRAIN = 10.0
"""Curvature times depth beyond which nothing is sought."""


@dataclass(frozen=True)
class Bent:
    """The span in equilibrium with its load and a force in its tendon."""

    load: float
    tendon_force: float
    deflection: float
    """Of midspan, downward."""
    path_elongation: float
    """Of the tendon's path, since the beam was straight."""
    moments: np.ndarray
    """[piece, end]"""
    planes: np.ndarray
    """[strain and curvature, piece, end]"""
    tables: list[np.ndarray]
    """For each piece: moment, strain and curvature on first loading. Empty where the piece bends uniformly."""


class Span:
    def __init__(self, section: CrossSection, length: float, shear_span: float, tendon: Unbonded | None) -> None:
        self.section, self.length = section, length
        cuts = np.sort(np.r_[0.0, shear_span, length / 2, length - shear_span, length, tendon.x if tendon else []])
        cuts = np.clip(cuts[np.r_[True, np.diff(cuts) > 1e-9 * length]], 0.0, length)
        self.ends = np.c_[cuts[:-1], cuts[1:]]
        self._widths = np.diff(cuts)
        self.midspan = int(abs(cuts - length / 2).argmin()) - 1
        """The piece that ends there."""
        self._unit_midspan = np.minimum(self.ends, length - self.ends) / 2
        self._unit_load = np.minimum(self._unit_midspan, shear_span / 2)
        self.loaded = self._unit_load > 1e-9 * length
        """[piece, end]: where the load gives a moment."""
        cosines, heights = np.zeros(len(self.ends)), np.zeros_like(self.ends)
        if tendon:
            heights, middles = np.interp(self.ends, tendon.x, tendon.y), self.ends.mean(axis=1)
            inside = (tendon.x[0] < middles) & (middles < tendon.x[-1])
            cosines = inside * self._widths / np.hypot(self._widths, np.diff(heights)[:, 0])
        self._cosines, self._kinds = np.unique(cosines.round(12), return_inverse=True)
        self._unit_tendon = cosines[:, None] * heights
        # With a tendon the tables are made anew for each trial of its force, and so are coarser.
        self._bending = Bending(section, 2e-6 if tendon else 1e-7)
        self._reach = np.array([0.0, 1e-3 if tendon else 0.1]) / section.depth
        """The hogging and sagging curvatures that the tables cover."""
        self._tabulated: tuple[float, ...] = ()
        self._sagging: list[Branch] = []
        self._tables: list[np.ndarray] = []

    def bend(self, curvature: float | None, tendon_force: float) -> Bent | None:
        """The state whose greatest curvature under the load is `curvature`, or with no load if that is None.

        Returns None if some section cannot carry its forces.
        """
        if curvature is not None:
            self._reach = np.maximum(self._reach, [-curvature, curvature])
        while True:
            self._tabulate(tendon_force)
            if not self._tables:
                return None
            driven, demand = np.zeros((2, len(self.ends))), np.full(self.ends.shape, np.inf)
            load = 0.0
            if curvature is not None:
                driven = self._driven(curvature)
                np.divide(
                    driven[1, :, None] - tendon_force * self._unit_tendon, self._unit_load, demand, where=self.loaded
                )
                if np.isnan(load := float(demand.min())):
                    return None
            moments = load * self._unit_load + tendon_force * self._unit_tendon
            covered = np.array([table[0, [0, -1]] for table in self._tables])[self._kinds]
            slack = 1e-9 * (abs(moments).max() + abs(covered).max())
            short = [(moments < covered[:, :1] - slack).any(), (moments > covered[:, 1:] + slack).any()]
            if not any(short):
                break
            if self._reach[short].max() * self.section.depth > LARGEST_STRAIN:
                self._reach[short] = 1e-3 / self.section.depth
                return None
            self._reach[short] = np.maximum(2 * self._reach[short], 10 * SMALL_STRAIN / self.section.depth)
        critical = demand <= load + 1e-11 * abs(load)
        planes, means, tables = np.empty((2, *self.ends.shape)), np.empty((2, *self.ends.shape)), []
        for piece, kind in enumerate(self._kinds):
            if critical[piece].all():
                means[:, piece] = np.array([[driven[0, piece]], [curvature]]) / 2
                tables.append(np.empty((3, 0)))
            else:
                planes[:, piece], means[:, piece] = _along(self._tables[kind], *moments[piece])
                tables.append(self._tables[kind])
        if curvature is not None:
            planes[0][critical], planes[1][critical] = driven[0, np.nonzero(critical)[0]], curvature
        stretch = self._widths * self._cosines[self._kinds] @ means[0].sum(axis=1)
        deflection, shortening = (
            self._work(unit, moments, means[1]) for unit in (self._unit_midspan, self._unit_tendon)
        )
        return Bent(load, tendon_force, deflection, stretch - shortening, moments, planes, tables)

    def profile(self, bent: Bent, shares: list[np.ndarray]) -> np.ndarray:
        """[strain and curvature, station], at the given shares of each piece, which start at 0 and end at 1."""
        pieces = []
        for piece, (table, share) in enumerate(zip(bent.tables, shares, strict=True)):
            planes = np.repeat(bent.planes[:, piece], [len(share) - 1, 1], axis=1)
            if table.size:
                moments = bent.moments[piece, 0] + share[1:-1] * (bent.moments[piece, 1] - bent.moments[piece, 0])
                planes[:, 1:-1] = [np.interp(moments, table[0], row) for row in table[1:]]
            pieces.append(planes)
        return np.concatenate(pieces, axis=1)

    def _work(self, unit: np.ndarray, moments: np.ndarray, curvature_means: np.ndarray) -> float:
        """The work of the moments `unit`, and of their shears, on the beam's curvatures and shear strains."""
        shear = (unit[:, 1] - unit[:, 0]) @ ((moments[:, 1] - moments[:, 0]) / self._widths)
        return float(self._widths @ (unit * curvature_means).sum(axis=1) + shear * self.section.shear_compliance)

    def _driven(self, curvature: float) -> np.ndarray:
        """[strain and moment, piece] at `curvature`, dips included."""
        if curvature < 0:
            rows = [[np.interp(curvature, t[2], row, left=np.nan) for row in (t[1], t[0])] for t in self._tables]
        else:
            rows = [
                [np.interp(curvature, b.curvature, row, right=np.nan) for row in (b.strain, b.moment)]
                for b in self._sagging
            ]
        return np.array(rows)[self._kinds].T

    def _tabulate(self, tendon_force: float) -> None:
        if self._tabulated == (tendon_force, *self._reach):
            return
        self._tabulated = (tendon_force, *self._reach)
        count = len(self._cosines)
        reaches = [self._reach[1], -self._reach[0]][: 2 if self._reach[0] else 1]
        branches = self._bending.branches(
            np.tile(-tendon_force * self._cosines, len(reaches)), np.repeat(reaches, count)
        )
        self._sagging, self._tables = branches[:count], []
        if all(branch.moment.size for branch in branches):
            self._tables = [branch.first_loading for branch in self._sagging]
            for kind, hogging in enumerate(branches[count:]):
                self._tables[kind] = np.c_[hogging.first_loading[:, :0:-1], self._tables[kind]]


def _along(table: np.ndarray, start: float, end: float) -> tuple[np.ndarray, np.ndarray]:
    """Strain and curvature along a piece whose moment runs from `start` to `end`.

    Returns their values at the two ends, and their means weighted by the straight line that is 1 at each end.
    """
    low, high = sorted((start, end))
    planes = np.array([np.interp((low, high), table[0], row) for row in table[1:]])
    first, last = np.searchsorted(table[0], low, "right"), np.searchsorted(table[0], high, "right")
    if high == low:
        return planes, planes / 2
    share = np.concatenate([[0.0], (table[0, first:last] - low) / (high - low), [1.0]])
    values = np.concatenate([planes[:, :1], table[1:, first:last], planes[:, 1:]], axis=1)
    left, right = share[:-1], share[1:]
    width = right - left
    whole = (values[:, :-1] + values[:, 1:]) @ width / 2
    upper = (values[:, :-1] @ (width * (2 * left + right)) + values[:, 1:] @ (width * (left + 2 * right))) / 6
    order = 1 if start < end else -1
    return planes[:, ::order], np.array([whole - upper, upper]).T[:, ::order]
