"""Solving with the whole tangent stiffness."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from fiberframe.fem.assembly.chains import Chains
from fiberframe.fem.assembly.joints import joint_matrix, narrowest_order
from fiberframe.fem.mesh import Mesh
from fiberframe.fem.slots import Slots

# Operations of a factorisation that take as long as one element does in an iteration.
ELEMENT_WORK = 40_000


@dataclass(frozen=True)
class LowRank:
    """A sum of products left × rightᵀ: coupling that is long or unsymmetric, and so is kept out of the band.

    Each row gives one joint's entries in one product.
    """

    products: np.ndarray
    nodes: np.ndarray
    left: np.ndarray
    right: np.ndarray


class Tangent:
    """`pairs` are the [2, pair] joints of whatever is not a member. `still` marks nodes that never move."""

    def __init__(self, mesh: Mesh, slots: Slots, pairs: Sequence[np.ndarray], still: np.ndarray) -> None:
        self._dofs = dofs = 3 * (mesh.dimension - 1)
        self._chains = Chains(slots, dofs)
        pairs = [self._chains.joints, *pairs]
        moving = mesh.is_joint & ~still
        # One joint stays in the matrix even if none can move, so that it is never empty.
        joints = np.flatnonzero(moving) if moving.any() else np.array([0])
        self._places = np.full(slots.ground + 1, -1)
        self._places[joints] = np.arange(len(joints))
        edges = self._places[np.concatenate(pairs, axis=1)]
        self._places[joints] = narrowest_order(edges[:, (edges >= 0).all(axis=0)], mesh.coordinates[joints])
        joints = joints[np.argsort(self._places[joints])]
        self._equations = (joints[:, None] + (slots.ground + 1) * np.arange(dofs)).ravel()
        self._matrix = joint_matrix([self._places[nodes] for nodes in pairs], len(joints), dofs)
        self.cost = self._matrix.work / (ELEMENT_WORK * len(mesh.lengths))
        """Of a factorisation, in iterations without one."""
        self._update: tuple[np.ndarray, np.ndarray] | None = None
        self.stable = True
        """Whether the last matrix was positive definite; with low-rank parts, as far as its determinant tells."""

    def factor(
        self, elements: np.ndarray, pairs: Sequence[np.ndarray], diagonal: np.ndarray, low_rank: Sequence[LowRank]
    ) -> None:
        chains_stable = self._chains.condense(elements, diagonal)
        self._matrix.factor([self._chains.matrices, *pairs], diagonal.take(self._equations))
        self.stable, self._update = chains_stable and self._matrix.definite, None
        if low_rank:
            # The identity of Sherman, Morrison and Woodbury.
            left, right = np.concatenate([self._columns(part) for part in low_rank], axis=2)
            solved = self._matrix.solve(left)
            factors, pivots, _ = lapack.dgetrf(np.eye(left.shape[1]) + right.T @ solved)
            self._update = solved, lapack.dgetrs(factors, pivots, right.T)[0]
            flips = np.count_nonzero(pivots != np.arange(len(pivots))) + np.count_nonzero(factors.diagonal() < 0)
            self.stable = chains_stable and bool(self._matrix.sign * (-1.0) ** flips > 0)

    def solve(self, forces: np.ndarray) -> np.ndarray:
        """The movement under [dof, node] forces, which are overwritten."""
        forces[:, -1] = 0.0  # Unused lanes hang on the ground, and must not move it.
        self._chains.to_joints(forces)
        joints = self._matrix.solve(forces.take(self._equations))
        if self._update is not None:
            joints -= self._update[0] @ (self._update[1] @ joints)
        moves = np.zeros(forces.shape)
        moves.put(self._equations, joints)
        self._chains.from_joints(moves)
        return moves

    def _columns(self, part: LowRank) -> np.ndarray:
        """[left or right, equation, product]"""
        # The spare last joint takes the entries of those that never move.
        columns = np.zeros((len(self._equations) // self._dofs + 1, part.products.max() + 1, 2, self._dofs))
        np.add.at(columns, (self._places[part.nodes], part.products), np.stack([part.left, part.right], axis=1))
        return columns[:-1].transpose(2, 0, 3, 1).reshape(2, len(self._equations), -1)
