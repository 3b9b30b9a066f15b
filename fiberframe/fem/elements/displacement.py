"""Elements whose strains follow from their ends: linear axial and cubic transverse displacement.

With one point at the middle this is the constant-curvature element, whose shear spring stands beside it. Without
curvature it is a truss. With more points, elastic shear acts in series: the bending part of the end slopes is
whatever makes the two carry the same shear.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from fiberframe.fem.compiled import kernel
from fiberframe.fem.elements.shared import Basics, Elements, InitialStiffness, component, force_shapes, shape_of
from fiberframe.fem.lanes import WIDTH, lanes, scratch
from fiberframe.fem.sections.states import SectionStates
from fiberframe.fem.slots import Slots
from fiberframe.fem.small import packed

# The strain shapes, times the length, in terms of the force shapes.
HERMITE = np.array([[1.0, 0, 0], [0, 4, 2], [0, 2, 4]])


class DisplacementElements(Elements):
    def __init__(self, mine: np.ndarray, slots: Slots, basics: Basics, initial: InitialStiffness) -> None:
        super().__init__(mine, slots, basics, initial)
        force = force_shapes(slots.places)
        strain = HERMITE @ force / slots.lengths[slots.point_slots]
        strain[1:] *= slots.bends[slots.point_slots]
        self._rule = np.vstack([strain, slots.weights, force[1] + force[2]])
        self._shear = np.where(slots.kinds == "displacement", initial.shear / slots.lengths, 0.0)
        self._sheared = np.flatnonzero(self._shear.reshape(-1, WIDTH).any(axis=1))
        points = np.flatnonzero(mine[slots.point_slots])
        for k in range(basics.bending):
            basics.strain_gradient[component(k), k, points] = strain[shape_of(k), points]

    def respond(self, sections: SectionStates, floor: float) -> None:
        basics, layout = self.basics, (self.slots.first_points, self._rule)
        response = sections.forces, sections.tangent, self.initial.cushion, floor
        _respond(basics.dimension)(self.blocks, *layout, *response, basics.load_terms, basics.force, basics.stiffness)
        if len(self._sheared):
            _add_shear(basics.dimension)(
                (self._sheared, *layout, self._shear, sections.planes, basics.deformation),
                (basics.force, basics.stiffness, basics.unbalance),
                (basics.correction, basics.strain_gradient, basics.strain_rate),
            )

    def load_terms(self, integrals: np.ndarray, sampled: np.ndarray) -> np.ndarray:
        """The consistent fixed-end forces."""
        fixed = -np.tensordot(HERMITE, integrals, 1) / self.slots.lengths
        terms = np.zeros((self.basics.bending, *integrals.shape[1:]))
        for k in range(self.basics.bending):
            terms[k, component(k)] = fixed[shape_of(k), component(k)]
        return terms


@cache
def _respond(dimension: int) -> Callable[..., None]:
    bending = 2 * dimension - 1

    def respond(
        blocks: Any,
        first_points: Any,
        rules: Any,
        section_forces: Any,
        tangents: Any,
        initials: Any,
        floor: float,
        load_terms: Any,
        basic_forces: Any,
        stiffnesses: Any,
    ) -> None:
        rule, forces, tangent, initial = lanes(rules), lanes(section_forces), lanes(tangents), lanes(initials)
        terms, force, stiffness = lanes(load_terms), lanes(basic_forces), lanes(stiffnesses)
        for block in blocks:
            for k in range(bending):
                force[0, k, block] += terms[0, k, block]
                force[1, k, block] += terms[1, k, block]
            for point in range(first_points[block], first_points[block + 1]):
                for k in range(bending):
                    weight = rule[3, point] * rule[shape_of(k), point]
                    force[0, k, block] += weight * forces[component(k), point]
                    for m in range(bending):
                        entry = packed(component(k), component(m))
                        modulus = tangent[entry, point] + floor * initial[entry, point]
                        stiffness[k, m, block] += weight * rule[shape_of(m), point] * modulus

    return kernel(respond)


@cache
def _add_shear(dimension: int) -> Callable[..., None]:
    bending = 2 * dimension - 1

    def add_shear(given: Any, results: Any, rules: Any) -> None:
        blocks, first_points, rule, shear = given[0], given[1], lanes(given[2]), lanes(given[3])
        planes, deformation = lanes(given[4]), lanes(given[5])
        force, stiffness, unbalance = lanes(results[0]), lanes(results[1]), lanes(results[2])
        correction, gradient, rate = lanes(rules[0]), lanes(rules[1]), lanes(rules[2])
        coupling = scratch(1, bending)
        for block in blocks:
            flexibility, first, last = shear[block], first_points[block], first_points[block + 1]
            for point in range(first, last):
                for c in range(dimension):
                    correction[c, point] = rate[c, point] = 0.0 * flexibility
                    for k in range(bending):
                        gradient[c, k, point] = rule[shape_of(k), point] * (1.0 if component(k) == c else 0.0)
            # Condense one direction's shear strain after the other.
            for c in range(1, dimension):
                i, j = 2 * c - 1, 2 * c
                sheared = 0.5 * (deformation[i, block] + deformation[j, block])
                for point in range(first, last):
                    sheared -= 0.5 * rule[3, point] * rule[4, point] * planes[c, point]
                for k in range(bending):
                    coupling[0, k] = stiffness[k, i, block] + stiffness[k, j, block]
                give = 1.0 / (1 + flexibility * (coupling[0, i] + coupling[0, j]))
                slip = give * (flexibility * (force[0, i, block] + force[0, j, block]) - sheared)
                slipping = give * flexibility * (force[1, i, block] + force[1, j, block])
                unbalance[c, 0] = max(unbalance[c, 0], abs(slip * (coupling[0, i] + coupling[0, j])))
                for k in range(bending):
                    force[0, k, block] -= coupling[0, k] * slip
                    force[1, k, block] -= coupling[0, k] * slipping
                    for m in range(bending):
                        stiffness[k, m, block] -= give * flexibility * coupling[0, k] * coupling[0, m]
                for point in range(first, last):
                    for d in range(dimension):
                        strain = gradient[d, i, point] + gradient[d, j, point]
                        correction[d, point] -= strain * slip
                        rate[d, point] -= strain * slipping
                        for k in range(bending):
                            gradient[d, k, point] -= strain * give * flexibility * coupling[0, k]

    return kernel(add_shear)
