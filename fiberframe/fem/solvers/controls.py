"""The one condition that, beside equilibrium, fixes the load factor of a step."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from fiberframe.fem.structure import Structure

Change = tuple[np.ndarray, float]  # of the displacements and of the load factor


class Control(Protocol):
    @property
    def steered(self) -> tuple[int, int] | None:
        """The dof and node that the control holds, if it holds one."""

    def change(self, structure: Structure) -> Change:
        """The Newton step from the factorised tangent."""

    def met(self, structure: Structure) -> bool: ...


@dataclass(frozen=True)
class LoadControl:
    load_factor: float
    steered: None = None

    def change(self, structure: Structure) -> Change:
        moves, rise = structure.correction(), self.load_factor - structure.load_factor
        return (moves + rise * structure.per_load_factor() if rise else moves), rise

    def met(self, structure: Structure) -> bool:
        return abs(self.load_factor - structure.load_factor) <= 1e-14


@dataclass(frozen=True)
class DofControl:
    steered: tuple[int, int]
    target: float
    allowance: float

    def change(self, structure: Structure) -> Change:
        dof, node = self.steered
        gap = self.target - structure.motion.displacement[dof, node]
        # The force makes up for the steering spring exactly, once the gap is closed.
        moves = structure.correction((self.steered, structure.steering(self.steered) * gap))
        rate, row = structure.per_load_factor(), structure.motion.gradient(dof, node)
        rise = float((gap - row @ moves[:, node]) / (row @ rate[:, node]))
        return moves + rise * rate, rise

    def met(self, structure: Structure) -> bool:
        return abs(self.target - structure.motion.displacement[self.steered]) <= self.allowance


@dataclass(frozen=True)
class ArcControl:
    """Advance by `length` along a direction in the space of section strains and displacements (Riks, 1979).

    A snap-back that starts in one softening section hardly shows in the displacements, but that section's strain
    keeps growing.
    """

    strains: np.ndarray
    """[component, point] weights."""
    moves: np.ndarray
    """[dof, node] weights."""
    length: float
    steered: None = None

    def gap(self, structure: Structure) -> float:
        strained, moved = structure.since(structure.committed)
        return self.length - float(np.vdot(self.strains, strained) + np.vdot(self.moves, moved))

    def change(self, structure: Structure) -> Change:
        gradient, corrected, per_load = structure.members.strain_gradient(self.strains)
        gradient += self.moves
        moves, rate = structure.correction(), structure.per_load_factor()
        rise = float(
            (self.gap(structure) - corrected - np.vdot(gradient, moves)) / (np.vdot(gradient, rate) + per_load)
        )
        return moves + rise * rate, rise

    def met(self, structure: Structure) -> bool:
        return abs(self.gap(structure)) <= 1e-6 * self.length
