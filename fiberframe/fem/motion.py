"""How far the nodes have moved and turned."""

import math
from typing import Any

import numpy as np

from fiberframe.fem.axes import IN_SPACE, skew
from fiberframe.fem.compiled import kernel


class Motion:
    """Arrays of [component, node], with the ground as the last node.

    Large rotations in space do not add. There a change of rotation is a spin about the global axes, the state is
    a quaternion, and the displacement holds the total rotation vector.
    """

    def __init__(self, nodes: int, dimension: int, geometry: str) -> None:
        self.dimension, self.spins = dimension, dimension == 3 and geometry == "corotational"
        self.displacement = np.zeros((len(IN_SPACE[dimension]), nodes + 1))
        self.state = [self.displacement]
        if self.spins:
            self._quaternions = np.tile([1.0, 0.0, 0.0, 0.0], (nodes + 1, 1))
            self.rotations = np.tile(np.eye(3).reshape(9, 1), nodes + 1)
            self.state += [self._quaternions, self.rotations]

    def move(self, change: np.ndarray) -> None:
        if self.spins:
            _spin(change, self.displacement, self._quaternions, self.rotations)
        else:
            self.displacement += change

    def in_space(self, nodes: np.ndarray) -> np.ndarray:
        """[..., 6] displacements of some nodes."""
        full = np.zeros((*nodes.shape, 6))
        full[..., IN_SPACE[self.dimension]] = self.displacement.T[nodes]
        return full

    def matrices(self, nodes: np.ndarray) -> np.ndarray:
        """[..., 3, 3] rotation matrices of some nodes, under corotational geometry."""
        if self.spins:
            return self.rotations.T[nodes].reshape(*nodes.shape, 3, 3)
        angle = self.displacement[2, nodes]
        matrices = np.zeros((*nodes.shape, 3, 3))
        matrices[..., 0, 0] = matrices[..., 1, 1] = np.cos(angle)
        matrices[..., 1, 0] = np.sin(angle)
        matrices[..., 0, 1], matrices[..., 2, 2] = -matrices[..., 1, 0], 1.0
        return matrices

    def gradient(self, dof: int, node: int) -> np.ndarray:
        """[dof]: how one displacement of a node changes with each component of that node's movement."""
        row = np.zeros(len(self.displacement))
        row[dof] = 1.0
        if self.spins and dof >= 3:
            turn = skew(self.displacement[3:, node])
            angle = max(float(np.linalg.norm(self.displacement[3:, node])), 1e-4)
            row[3:] = (np.eye(3) - turn / 2 + (1 - angle / 2 / math.tan(angle / 2)) / angle**2 * turn @ turn)[dof - 3]
        return row


@kernel
def _spin(change: Any, displacement: Any, quaternions: Any, rotations: Any) -> None:
    for n in range(change.shape[1]):
        for d in range(3):
            displacement[d, n] += change[d, n]
        a, b, c = change[3, n], change[4, n], change[5, n]
        angle = math.sqrt(a * a + b * b + c * c)
        if angle == 0:
            continue
        real, scale = math.cos(angle / 2), math.sin(angle / 2) / angle
        a, b, c = scale * a, scale * b, scale * c
        w, x, y, z = quaternions[n, 0], quaternions[n, 1], quaternions[n, 2], quaternions[n, 3]
        w, x, y, z = (
            real * w - a * x - b * y - c * z,
            real * x + a * w + b * z - c * y,
            real * y + b * w + c * x - a * z,
            real * z + c * w + a * y - b * x,
        )
        scale = 1 / math.sqrt(w * w + x * x + y * y + z * z)
        w, x, y, z = scale * w, scale * x, scale * y, scale * z
        quaternions[n, 0], quaternions[n, 1], quaternions[n, 2], quaternions[n, 3] = w, x, y, z
        rotations[0, n], rotations[1, n], rotations[2, n] = (
            1 - 2 * (y * y + z * z),
            2 * (x * y - w * z),
            2 * (x * z + w * y),
        )
        rotations[3, n], rotations[4, n], rotations[5, n] = (
            2 * (x * y + w * z),
            1 - 2 * (x * x + z * z),
            2 * (y * z - w * x),
        )
        rotations[6, n], rotations[7, n], rotations[8, n] = (
            2 * (x * z - w * y),
            2 * (y * z + w * x),
            1 - 2 * (x * x + y * y),
        )
        # Of this rotation's vectors, take the nearest to the last. At a whole turn the axis is lost in round-off.
        sine = math.sqrt(x * x + y * y + z * z)
        a, b, c = (
            displacement[3, n] + change[3, n],
            displacement[4, n] + change[4, n],
            displacement[5, n] + change[5, n],
        )
        if sine > 1e-7 or a * a + b * b + c * c < 1:
            sine = max(sine, 1e-300)
            angle = 2 * math.atan2(sine, w)
            angle += 2 * math.pi * np.rint(((a * x + b * y + c * z) / sine - angle) / (2 * math.pi))
            a, b, c = angle * x / sine, angle * y / sine, angle * z / sine
        displacement[3, n], displacement[4, n], displacement[5, n] = a, b, c
