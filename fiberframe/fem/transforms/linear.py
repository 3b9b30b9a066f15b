"""Small displacements, with or without the axial force's moment on the chord."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from fiberframe.fem.axes import IN_SPACE
from fiberframe.fem.compiled import inline, kernel
from fiberframe.fem.lanes import Real, gather, lanes, scatter_add, scratch, zeros
from fiberframe.fem.mesh import Mesh
from fiberframe.fem.motion import Motion
from fiberframe.fem.slots import Slots


class Linear:
    """Arrays end in [slot]. Other transforms update the frame, the length and the gradient as the nodes move."""

    def __init__(self, mesh: Mesh, slots: Slots) -> None:
        self.dimension = dimension = mesh.dimension
        self.nodes = slots.nodes
        dofs = len(IN_SPACE[dimension])
        x, y, z = mesh.axes[slots.elements].transpose(1, 2, 0)
        self.length, self.frame = zeros(slots.count), zeros(dimension, dimension, slots.count)
        self.length[:], self.frame[:] = slots.lengths, np.array([z, y, x])[:dimension, :dimension]
        gradient = np.zeros((6, 2, 6, slots.count))
        gradient[0, :, :3] = gradient[5, :, 3:] = -z, z
        for first, toward, about in ((1, y, -x), (3, x, y)):
            for end in range(2):
                gradient[first + end, :, :3] = toward / self.length, -toward / self.length
                gradient[first + end, end, 3:] = about
        self.gradient = zeros(dofs, 2 * dofs, slots.count)
        """[basic, end dof, slot]: the derivative of the basic deformations."""
        self.gradient[:] = gradient[:dofs, :, IN_SPACE[dimension]].reshape(self.gradient.shape)
        self.deformation = zeros(dofs, slots.count)

    def follow(self, motion: Motion) -> None:
        self.along_gradient(motion.displacement, self.deformation)

    def along_gradient(self, moves: np.ndarray, out: np.ndarray) -> None:
        """The basic deformation under [dof, node] movements, to first order."""
        _deform(len(out))(self.nodes, moves, self.gradient, out)

    def subtract_forces(self, basic: np.ndarray, motion: Motion, nodal: np.ndarray) -> None:
        """Take the elements' resistance from the forces on the nodes."""
        self.subtract_along_gradient(basic, nodal)

    def subtract_along_gradient(self, basic: np.ndarray, nodal: np.ndarray) -> None:
        _subtract(len(basic))(self.nodes, self.gradient, basic, nodal)

    def stiffness(self, basic: np.ndarray, basic_stiffness: np.ndarray, out: np.ndarray) -> None:
        """Fill the lower triangles of `out`, [end dof, end dof, slot]."""
        _project(len(basic))(self.gradient, basic_stiffness, out)


class PDelta(Linear):
    """The stiffness leaves out the sway times the change of axial force, which would make it unsymmetric."""

    def subtract_forces(self, basic: np.ndarray, motion: Motion, nodal: np.ndarray) -> None:
        super().subtract_forces(basic, motion, nodal)
        _sway(self.dimension)(self.nodes, motion.displacement, self.frame, self.length, basic, nodal)

    def stiffness(self, basic: np.ndarray, basic_stiffness: np.ndarray, out: np.ndarray) -> None:
        super().stiffness(basic, basic_stiffness, out)
        chord_kernel(self.dimension, False)(self.frame, self.length, basic, out)


@cache
def _deform(dofs: int) -> Callable[..., None]:
    def deform(nodes: Any, displacement: Any, gradients: Any, deformations: Any) -> None:
        gradient, deformation, moved = lanes(gradients), lanes(deformations), scratch(2, dofs)
        for block in range(deformation.shape[1]):
            for end in range(2):
                for d in range(dofs):
                    moved[end, d] = gather(displacement, d, nodes[end], block)
            for k in range(dofs):
                total = 0.0 * moved[0, 0]
                for d in range(dofs):
                    total += gradient[k, d, block] * moved[0, d] + gradient[k, dofs + d, block] * moved[1, d]
                deformation[k, block] = total

    return kernel(deform)


@cache
def _subtract(dofs: int) -> Callable[..., None]:
    def subtract(nodes: Any, gradients: Any, basics: Any, nodal: Any) -> None:
        gradient, basic = lanes(gradients), lanes(basics)
        for block in range(basic.shape[1]):
            for end in range(2):
                for d in range(dofs):
                    total = 0.0 * basic[0, block]
                    for k in range(dofs):
                        total -= gradient[k, end * dofs + d, block] * basic[k, block]
                    scatter_add(nodal, d, nodes[end], block, total)

    return kernel(subtract)


@cache
def _project(dofs: int) -> Callable[..., None]:
    both = 2 * dofs

    def project(gradients: Any, basic_stiffnesses: Any, matrices: Any) -> None:
        gradient, basic, matrix = lanes(gradients), lanes(basic_stiffnesses), lanes(matrices)
        b, kb = scratch(both, dofs), scratch(1, dofs)
        for block in range(matrix.shape[2]):
            for i in range(both):
                for k in range(dofs):
                    b[i, k] = gradient[k, i, block]
                for k in range(dofs):
                    total = 0.0 * b[i, 0]
                    for m in range(dofs):
                        total += basic[k, m, block] * b[i, m]
                    kb[0, k] = total
                for j in range(i + 1):
                    total = 0.0 * b[i, 0]
                    for k in range(dofs):
                        total += kb[0, k] * b[j, k]
                    matrix[i, j, block] = total

    return kernel(project)


@cache
def _sway(dimension: int) -> Callable[..., None]:
    def sway(nodes: Any, displacement: Any, frames: Any, lengths: Any, basics: Any, nodal: Any) -> None:
        frame, length, basic = lanes(frames), lanes(lengths), lanes(basics)
        for block in range(length.shape[0]):
            for across in range(1, dimension):
                drift = 0.0 * length[block]
                for d in range(dimension):
                    moved = gather(displacement, d, nodes[1], block) - gather(displacement, d, nodes[0], block)
                    drift += frame[across, d, block] * moved
                shear = basic[0, block] * drift / length[block]
                for d in range(dimension):
                    scatter_add(nodal, d, nodes[0], block, shear * frame[across, d, block])
                    scatter_add(nodal, d, nodes[1], block, -shear * frame[across, d, block])

    return kernel(sway)


@inline
def add_chord_entry(matrix: Any, block: int, dofs: int, i: int, j: int, value: Real) -> None:
    """Add one entry of a symmetric stiffness against the ends' relative translation."""
    matrix[dofs + i, j, block] -= value
    if j <= i:
        matrix[i, j, block] += value
        matrix[dofs + i, dofs + j, block] += value


@cache
def chord_kernel(dimension: int, turns: bool) -> Callable[..., None]:
    """The stiffness of the axial force on the chord; and, if a plane chord `turns`, that of its shear."""
    dofs = len(IN_SPACE[dimension])

    def chord(frames: Any, lengths: Any, basics: Any, matrices: Any) -> None:
        frame, length, basic, matrix = lanes(frames), lanes(lengths), lanes(basics), lanes(matrices)
        for block in range(length.shape[0]):
            inverse = 1.0 / length[block]
            tension, shear = basic[0, block] * inverse, (basic[1, block] + basic[2, block]) * inverse * inverse
            for i in range(dimension):
                for j in range(dimension):
                    value = tension * ((1.0 if i == j else 0.0) - frame[0, i, block] * frame[0, j, block])
                    if turns:
                        value += shear * (
                            frame[0, i, block] * frame[1, j, block] + frame[1, i, block] * frame[0, j, block]
                        )
                    add_chord_entry(matrix, block, dofs, i, j, value)

    return kernel(chord)
