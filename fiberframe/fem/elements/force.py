"""The force-based element: section forces follow from equilibrium, and their strains must add up to the ends'.

The state determination is that of Neuenhofer and Filippou (1997), with no loop of its own. What the integration
rule misses of the elastic flexibility is added in closed form, so any rule is exact while the member is elastic.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from fiberframe.fem.compiled import kernel
from fiberframe.fem.elements.shared import Basics, Elements, InitialStiffness, component, force_shapes, shape_of
from fiberframe.fem.lanes import lanes, scratch, zeros
from fiberframe.fem.sections.states import SectionStates
from fiberframe.fem.slots import Slots
from fiberframe.fem.small import invert, packed

SHAPE_INTEGRALS = np.array([[6, -3, 3], [-3, 2, -1], [3, -1, 2]]) / 6


class ForceElements(Elements):
    def __init__(self, mine: np.ndarray, slots: Slots, basics: Basics, initial: InitialStiffness) -> None:
        super().__init__(mine, slots, basics, initial)
        shapes = force_shapes(slots.places)
        self._rule = np.vstack([shapes, slots.weights])
        missed = SHAPE_INTEGRALS[..., None] * slots.lengths - slots.summed(shapes[:, None] * shapes * slots.weights)
        self._elastic = zeros(basics.bending, basics.bending, slots.count)
        for k, m in np.ndindex(self._elastic.shape[:2]):
            self._elastic[k, m] = missed[shape_of(k), shape_of(m)] * initial.flexibility[component(k), component(m)]
            if component(k) == component(m) > 0:
                self._elastic[k, m] += initial.shear / slots.lengths
        self._last = zeros(basics.bending, slots.count)
        self.state = [self._last]

    def respond(self, sections: SectionStates, floor: float) -> None:
        basics = self.basics
        _respond(basics.dimension)(
            (self.blocks, self.slots.first_points, self._rule, self._elastic, self._last),
            (sections.planes, sections.forces, sections.tangent, self.initial.cushion),
            floor,
            (basics.deformation, basics.span_forces, basics.load_terms),
            (basics.force, basics.stiffness, basics.unbalance),
            (basics.correction, basics.strain_gradient, basics.strain_rate),
        )

    def load_terms(self, integrals: np.ndarray, sampled: np.ndarray) -> np.ndarray:
        """The elastic deformation under the loads that the rule misses."""
        missed, flexibility = integrals - sampled, self.initial.flexibility
        return np.array([flexibility[component(k), :, None] * missed[shape_of(k)] for k in range(self.basics.bending)])


@cache
def _respond(dimension: int) -> Callable[..., None]:
    bending = 2 * dimension - 1

    def respond(own: Any, sections: Any, floor: float, given: Any, results: Any, rules: Any) -> None:
        blocks, first_points, rule, elastic, last = own[0], own[1], lanes(own[2]), lanes(own[3]), lanes(own[4])
        planes, forces = lanes(sections[0]), lanes(sections[1])
        tangent, initial = lanes(sections[2]), lanes(sections[3])
        deformation, span, terms = lanes(given[0]), lanes(given[1]), lanes(given[2])
        force, stiffness, unbalance = lanes(results[0]), lanes(results[1]), lanes(results[2])
        correction, gradient, rate = lanes(rules[0]), lanes(rules[1]), lanes(rules[2])
        matrix, section = scratch(bending, bending), scratch(dimension, dimension)
        gap, change, excess, row = scratch(2, bending), scratch(2, bending), scratch(1, dimension), scratch(1, bending)
        for block in blocks:
            for k in range(bending):
                gap[0, k], gap[1, k] = deformation[k, block] - terms[0, k, block], -terms[1, k, block]
                for m in range(bending):
                    matrix[k, m] = elastic[k, m, block]
                    gap[0, k] -= elastic[k, m, block] * last[m, block]
            # Sum the flexibility, and the deformation that is left once each section balances the last forces.
            for point in range(first_points[block], first_points[block + 1]):
                for c in range(dimension):
                    excess[0, c] = span[0, c, point] - forces[c, point]
                    for d in range(dimension):
                        section[c, d] = tangent[packed(c, d), point] + floor * initial[packed(c, d), point]
                invert(section, dimension)
                for k in range(bending):
                    excess[0, component(k)] += rule[shape_of(k), point] * last[k, block]
                for c in range(dimension):
                    strain = straining = 0.0 * section[0, 0]
                    for d in range(dimension):
                        strain += section[c, d] * excess[0, d]
                        straining += section[c, d] * span[1, d, point]
                    correction[c, point], rate[c, point] = strain, straining
                    for k in range(bending):
                        gradient[c, k, point] = section[c, component(k)] * rule[shape_of(k), point]
                for k in range(bending):
                    c, weight = component(k), rule[3, point] * rule[shape_of(k), point]
                    gap[0, k] -= weight * (planes[c, point] + correction[c, point])
                    gap[1, k] -= weight * rate[c, point]
                    for m in range(bending):
                        matrix[k, m] += weight * gradient[c, m, point]
            invert(matrix, bending)
            for k in range(bending):
                change[0, k] = change[1, k] = 0.0 * gap[0, 0]
                for m in range(bending):
                    change[0, k] += matrix[k, m] * gap[0, m]
                    change[1, k] += matrix[k, m] * gap[1, m]
                    stiffness[k, m, block] += matrix[k, m]
                last[k, block] += change[0, k]
                force[0, k, block] += last[k, block]
                force[1, k, block] += change[1, k]
            for point in range(first_points[block], first_points[block + 1]):
                for c in range(dimension):
                    excess[0, c] = span[0, c, point] - forces[c, point]
                    for k in range(bending):
                        row[0, k] = gradient[c, k, point]
                        correction[c, point] += row[0, k] * change[0, k]
                        rate[c, point] += row[0, k] * change[1, k]
                    for m in range(bending):
                        total = 0.0 * row[0, 0]
                        for k in range(bending):
                            total += row[0, k] * matrix[k, m]
                        gradient[c, m, point] = total
                for k in range(bending):
                    excess[0, component(k)] += rule[shape_of(k), point] * last[k, block]
                for c in range(dimension):
                    unbalance[c, 0] = max(unbalance[c, 0], abs(excess[0, c]))

    return kernel(respond)
