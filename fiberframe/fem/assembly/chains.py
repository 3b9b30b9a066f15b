"""Elimination of the nodes between two joints, one after another, in eight chains at a time."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from fiberframe.fem.compiled import kernel
from fiberframe.fem.lanes import WIDTH, gather, lanes, scatter_add, scratch, zeros
from fiberframe.fem.slots import Slots
from fiberframe.fem.small import invert


class Chains:
    def __init__(self, slots: Slots, dofs: int) -> None:
        self._bundles, self._nodes, self._dofs = slots.bundles, slots.nodes, dofs
        starts, ends = slots.nodes.reshape(2, -1, WIDTH)
        self.joints = np.array([starts[slots.bundles[:-1]].ravel(), ends[slots.bundles[1:] - 1].ravel()])
        """[end, chain]"""
        self.matrices = zeros(2 * dofs, 2 * dofs, self.joints.shape[1])
        """Lower triangles of each chain's stiffness between its joints."""
        blocks = slots.count // WIDTH
        # For the node at the start of each element: the inverse pivot, and its products with both neighbours' coupling.
        self._factors = zeros(blocks, 3, dofs, dofs * WIDTH)
        self._loads, self._negative = zeros(blocks, dofs * WIDTH), zeros(self.joints.shape[1])
        self._used = self.joints[0] != slots.ground

    def condense(self, elements: np.ndarray, diagonal: np.ndarray) -> bool:
        """Fill `matrices`. Returns whether every chain is stable while its joints are held."""
        arrays = elements, diagonal, self._factors, self.matrices, self._negative
        _condense(self._dofs)(self._bundles, self._nodes[0], *arrays)
        return not self._negative[self._used].any()

    def to_joints(self, forces: np.ndarray) -> None:
        """Pass the inner nodes' forces on to the joints, in place."""
        _to_joints(self._dofs)(self._bundles, self._nodes, self._factors, self._loads, forces)

    def from_joints(self, moves: np.ndarray) -> None:
        """Fill in the inner nodes' movement, which must be zero, under the forces last passed on."""
        _from_joints(self._dofs)(self._bundles, self._nodes, self._factors, self._loads, moves)


@cache
def _condense(dofs: int) -> Callable[..., None]:
    def condense(
        bundles: Any, starts: Any, elements: Any, diagonal: Any, factors: Any, chains: Any, signs: Any
    ) -> None:
        element, factor, chain, negative = lanes(elements), lanes(factors), lanes(chains), lanes(signs)
        # The part walked so far, between the first joint (a) and the node reached (m); then the next node (b).
        aa, ma, mm, bm = scratch(dofs, dofs), scratch(dofs, dofs), scratch(dofs, dofs), scratch(dofs, dofs)
        xa, xb = scratch(dofs, dofs), scratch(dofs, dofs)
        for bundle in range(len(bundles) - 1):
            first, negative[bundle] = bundles[bundle], 0.0
            for i in range(dofs):
                for j in range(dofs):
                    ma[i, j] = element[dofs + i, j, first]
                for j in range(i + 1):
                    aa[i, j], mm[i, j] = element[i, j, first], element[dofs + i, dofs + j, first]
            for block in range(first + 1, bundles[bundle + 1]):
                for i in range(dofs):
                    mm[i, i] += gather(diagonal, i, starts, block)
                    for j in range(i + 1):
                        mm[i, j] = mm[j, i] = mm[i, j] + element[i, j, block]
                    for j in range(dofs):
                        bm[i, j] = element[dofs + i, j, block]
                negative[bundle] += invert(mm, dofs)
                for i in range(dofs):
                    for j in range(dofs):
                        a = b = 0.0 * mm[0, 0]
                        for k in range(dofs):
                            a += mm[i, k] * ma[k, j]
                            b += mm[i, k] * bm[j, k]
                        xa[i, j], xb[i, j] = a, b
                        factor[block, 0, i, j], factor[block, 1, i, j], factor[block, 2, i, j] = mm[i, j], a, b
                for i in range(dofs):
                    for j in range(i + 1):
                        a, b = aa[i, j], element[dofs + i, dofs + j, block]
                        for k in range(dofs):
                            a -= ma[k, i] * xa[k, j]
                            b -= bm[i, k] * xb[k, j]
                        aa[i, j], mm[i, j] = a, b
                for i in range(dofs):
                    for j in range(dofs):
                        a = 0.0 * bm[0, 0]
                        for k in range(dofs):
                            a -= bm[i, k] * xa[k, j]
                        ma[i, j] = a
            for i in range(dofs):
                for j in range(dofs):
                    chain[dofs + i, j, bundle] = ma[i, j]
                for j in range(i + 1):
                    chain[i, j, bundle], chain[dofs + i, dofs + j, bundle] = aa[i, j], mm[i, j]

    return kernel(condense)


@cache
def _to_joints(dofs: int) -> Callable[..., None]:
    def to_joints(bundles: Any, nodes: Any, factors: Any, loads: Any, forces: Any) -> None:
        factor, load, passed = lanes(factors), lanes(loads), scratch(2, dofs)
        for bundle in range(len(bundles) - 1):
            first, last = bundles[bundle], bundles[bundle + 1] - 1
            for i in range(dofs):
                passed[0, i] = passed[1, i] = 0.0
            for block in range(first + 1, last + 1):
                for i in range(dofs):
                    load[block, i] = gather(forces, i, nodes[0], block) + passed[1, i]
                    passed[1, i] = 0.0
                for k in range(dofs):
                    for i in range(dofs):
                        passed[0, i] -= factor[block, 1, k, i] * load[block, k]
                        passed[1, i] -= factor[block, 2, k, i] * load[block, k]
            for i in range(dofs):
                scatter_add(forces, i, nodes[0], first, passed[0, i])
                scatter_add(forces, i, nodes[1], last, passed[1, i])

    return kernel(to_joints)


@cache
def _from_joints(dofs: int) -> Callable[..., None]:
    def from_joints(bundles: Any, nodes: Any, factors: Any, loads: Any, moves: Any) -> None:
        factor, load, moved = lanes(factors), lanes(loads), scratch(3, dofs)
        for bundle in range(len(bundles) - 1):
            first, last = bundles[bundle], bundles[bundle + 1] - 1
            for i in range(dofs):
                moved[0, i], moved[1, i] = gather(moves, i, nodes[0], first), gather(moves, i, nodes[1], last)
            for block in range(last, first, -1):
                for i in range(dofs):
                    total = 0.0 * moved[0, 0]
                    for k in range(dofs):
                        total += factor[block, 0, i, k] * load[block, k] - factor[block, 1, i, k] * moved[0, k]
                        total -= factor[block, 2, i, k] * moved[1, k]
                    moved[2, i] = total
                for i in range(dofs):
                    moved[1, i] = moved[2, i]
                    scatter_add(moves, i, nodes[0], block, moved[2, i])

    return kernel(from_joints)
