"""The strain plane that carries given forces."""

import numpy as np

from fiberframe.fem.sections.scaled import Scaled
from fiberframe.fem.sections.surface import ABSURD_STRAIN

TOLERANCE = 1e-10


class Balancer:
    """Newton's method on the section's potential energy, with a line search. All is in scaled coordinates.

    Going downhill finds the nearest stable state, also across the drop at cracking, where plain Newton goes astray.
    """

    def __init__(self, scaled: Scaled) -> None:
        self._scaled = scaled
        prestress, tangent = scaled.respond(np.zeros(3))
        self._prestress, self._stiffness = np.linalg.norm(prestress), tangent.trace()

    def solve(self, plane: np.ndarray, target: np.ndarray, free: np.ndarray) -> np.ndarray | None:
        """Move `plane` along the columns of `free` until the forces along them are `target`'s. None if none does."""
        forces, tangent = self._scaled.respond(plane)
        for _ in range(200):
            size = float(np.linalg.norm(plane))
            if size > 2 * ABSURD_STRAIN:
                return None
            scale = np.linalg.norm(forces) + np.linalg.norm(target) + self._prestress + 1e-5 * self._stiffness * size
            stiffnesses, modes = np.linalg.eigh(free.T @ tangent @ free)
            modes = free @ modes
            residual = (forces - target) @ modes
            # Leaving a balanced mode alone keeps a symmetric section from drifting sideways as it softens.
            residual[np.abs(residual) <= TOLERANCE * scale] = 0.0
            if not residual.any():
                return plane
            step = -modes @ (residual / np.maximum(np.abs(stiffnesses), 1e-12 * self._stiffness))
            step *= min(1.0, max(size / 4, 1e-4) / np.linalg.norm(step))
            slope, low, high = -(forces - target) @ step, 0.0, 1.0
            for trial in range(60):
                share = (low + high) / 2 if trial else 1.0
                forces, tangent = self._scaled.respond(plane + share * step)
                rise = (forces - target) @ step
                if rise > slope / 2:
                    high = share
                elif rise < -slope / 2 and trial:
                    low = share
                else:
                    break
            plane = plane + share * step
        return None
