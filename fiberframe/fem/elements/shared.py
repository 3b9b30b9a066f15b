"""What all elements share.

No element iterates. Its strain planes are unknowns of the structure's own Newton iteration, condensed out: with
each response it says how they change, as `correction + strain_gradient × Δ(deformation) + strain_rate × Δ(load
factor)`, and how far it is from its own balance.

Each basic force but torsion acts on one component of the section, `component(k)`, in one of three shapes along the
element, `shape_of(k)`: even, from the start, or from the end.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from fiberframe.fem.compiled import inline, kernel
from fiberframe.fem.lanes import WIDTH, lanes, zeros
from fiberframe.fem.sections.states import SectionStates
from fiberframe.fem.slots import Slots


@inline
def component(k: int) -> int:
    return (k + 1) // 2


@inline
def shape_of(k: int) -> int:
    return 0 if k == 0 else 2 - k % 2


def force_shapes(places: np.ndarray) -> np.ndarray:
    """[shape, ...]: the section force that a unit basic force causes."""
    return np.array([np.ones_like(places), places - 1, places])


@dataclass(frozen=True)
class InitialStiffness:
    tangent: np.ndarray
    """[entry, point], packed."""
    cushion: np.ndarray
    """The same for sections that can lose their stiffness, and zero for others."""
    flexibility: np.ndarray
    """[component, component, slot]: the mean along the element."""
    shear: np.ndarray
    """[slot]: the mean of 1 / GA, which is zero without shear strain."""


class Basics:
    """The arrays that elements read and write. A leading [2] holds a value, then its rate with the load factor."""

    def __init__(self, slots: Slots, dimension: int) -> None:
        self.dimension, self.bending = dimension, 2 * dimension - 1
        dofs, points = 3 * (dimension - 1), len(slots.sections)
        self.deformation = zeros(dofs, slots.count)
        """Less the thermal part."""
        self.force, self.stiffness = zeros(2, dofs, slots.count), zeros(dofs, dofs, slots.count)
        self.unbalance = zeros(dimension, WIDTH)
        """The largest unbalance inside any element, by section component."""
        self.correction, self.strain_rate = zeros(dimension, points), zeros(dimension, points)
        self.strain_gradient = zeros(dimension, self.bending, points)
        self.span_forces = zeros(2, dimension, points)
        """Section forces from member loads on a simple span."""
        self.load_terms = zeros(2, self.bending, slots.count)
        """See `Elements.load_terms`."""
        self._first_points = slots.first_points

    def strain(self, deformation: np.ndarray, share: float, load_change: float, planes: np.ndarray) -> None:
        """Bring the strain planes to a new deformation, with `share` of their correction."""
        rules = self.correction, self.strain_gradient, self.strain_rate
        _strain(self.dimension)(self._first_points, deformation, self.deformation, *rules, share, load_change, planes)

    def forget(self) -> None:
        """Clear whatever a diverged trial left in the rules."""
        for rule in (self.correction, self.strain_gradient, self.strain_rate):
            if not np.isfinite(rule.sum()):
                np.nan_to_num(rule, copy=False, posinf=0.0, neginf=0.0)

    def add_spring(self, stiffness: np.ndarray, factor: float, deformation: np.ndarray) -> None:
        """Add a linear spring, factor × stiffness, beside each element."""
        _add_product(stiffness, factor, deformation, self.force[0])
        self.stiffness += stiffness if factor == 1 else factor * stiffness

    def predicted(self, change: np.ndarray, load_change: float) -> np.ndarray:
        """The forces that the tangent gives after a change of deformation and of the load factor."""
        force = self.force[0] + load_change * self.force[1]
        _add_product(self.stiffness, 1.0, change, force)
        return force


class Elements(ABC):
    """All elements of one formulation. `mine` marks their slots."""

    def __init__(self, mine: np.ndarray, slots: Slots, basics: Basics, initial: InitialStiffness) -> None:
        self.blocks = np.flatnonzero(mine[::WIDTH])
        self.slots, self.basics, self.initial = slots, basics, initial
        self.state: list[np.ndarray] = []
        """Arrays to save and restore with the structure's own."""

    @abstractmethod
    def respond(self, sections: SectionStates, floor: float) -> None:
        """Add to `basics`. The tangent, but not the force, gains `floor` times the cushion."""

    @abstractmethod
    def load_terms(self, integrals: np.ndarray, sampled: np.ndarray) -> np.ndarray:
        """[basic, component, direction, slot]: whatever `respond` needs of member loads besides the span forces.

        Both arguments are [shape, component, direction, slot]: the force shapes times the span forces of each
        global direction's loads, integrated exactly and by the element's rule.
        """


@cache
def _strain(dimension: int) -> Callable[..., None]:
    bending, dofs = 2 * dimension - 1, 3 * (dimension - 1)

    def strain(
        first_points: Any,
        after: Any,
        before: Any,
        corrections: Any,
        gradients: Any,
        rates: Any,
        share: float,
        load_change: float,
        plane_table: Any,
    ) -> None:
        new, old, planes = lanes(after), lanes(before), lanes(plane_table)
        correction, gradient, rate = lanes(corrections), lanes(gradients), lanes(rates)
        for block in range(new.shape[1]):
            for point in range(first_points[block], first_points[block + 1]):
                for c in range(dimension):
                    change = share * correction[c, point] + load_change * rate[c, point]
                    for k in range(bending):
                        change += gradient[c, k, point] * (new[k, block] - old[k, block])
                    planes[c, point] += change
            for k in range(dofs):
                old[k, block] = new[k, block]

    return kernel(strain)


@kernel
def _add_product(stiffnesses: Any, factor: float, deformations: Any, forces: Any) -> None:
    stiffness, deformation, force = lanes(stiffnesses), lanes(deformations), lanes(forces)
    for k in range(len(force)):
        for m in range(len(force)):
            for block in range(force.shape[1]):
                force[k, block] += factor * stiffness[k, m, block] * deformation[m, block]
