"""Corotational geometry in space, exact for any rigid rotation.

Each end carries the section's axes x and y round with its node. With t along the chord, an end's slopes are
asin(−t · y) and asin(−t · x), and the twist is asin((x₂ · y₁ − y₂ · x₁) / 2). Dot products do not change under a
rigid rotation, and have simple second derivatives with respect to the nodes' spins.
"""

from typing import Any

import numpy as np

from fiberframe.fem.compiled import inline, kernel
from fiberframe.fem.lanes import Real, gather, lanes, scratch, where, zeros
from fiberframe.fem.mesh import Mesh
from fiberframe.fem.motion import Motion
from fiberframe.fem.slots import Slots
from fiberframe.fem.small import combined, cross, dot
from fiberframe.fem.transforms.linear import Linear, add_chord_entry


class SpaceCorotational(Linear):
    def __init__(self, mesh: Mesh, slots: Slots) -> None:
        super().__init__(mesh, slots)
        self._drawn = np.vstack([*self.frame, self.length, slots.bends])
        self._carried = zeros(5, 3, slots.count)  # By slope: y₁, y₂, x₁, x₂, after a row that is not used.
        self._sines, self._bent = zeros(6, slots.count), zeros(6, 6, slots.count)
        self._at_rest = zeros(6, slots.count)
        self.follow(Motion(slots.ground, 3, "corotational"))
        self._at_rest[:] = self.deformation

    def follow(self, motion: Motion) -> None:
        moves = self.nodes, motion.displacement, motion.rotations
        _follow(
            *moves, self._drawn, self.frame, self.length, self._carried, self._sines, self.gradient, self.deformation
        )
        # Skew axes are square only to round-off, which must not strain an unloaded member.
        self.deformation -= self._at_rest

    def stiffness(self, basic: np.ndarray, basic_stiffness: np.ndarray, out: np.ndarray) -> None:
        np.copyto(self._bent, basic_stiffness)
        # The second derivative of the arcsine.
        self._bent.reshape(36, -1)[::7] += basic * self._sines / np.sqrt(1 - self._sines**2)
        super().stiffness(basic, self._bent, out)
        _geometric(self.frame, self.length, self._carried, self._sines, basic, out)


@inline
def _vector(array: Any, row: int, block: int) -> tuple[Real, Real, Real]:
    return array[row, 0, block], array[row, 1, block], array[row, 2, block]


@inline
def _store(array: Any, row: int, column: int, block: int, factor: Real, vector: Any) -> None:
    array[row, column, block] = factor * vector[0]
    array[row, column + 1, block] = factor * vector[1]
    array[row, column + 2, block] = factor * vector[2]


@kernel
def _follow(
    nodes: Any,
    moves: Any,
    rotations: Any,
    chords: Any,
    frames: Any,
    lengths: Any,
    carried_axes: Any,
    sine_table: Any,
    gradients: Any,
    deformations: Any,
) -> None:
    drawn, frame, length, carried = lanes(chords), lanes(frames), lanes(lengths), lanes(carried_axes)
    sines, gradient, deformation = lanes(sine_table), lanes(gradients), lanes(deformations)
    for block in range(length.shape[0]):
        l0, bends = drawn[9, block], drawn[10, block]
        stretch = 0.0 * l0
        for d in range(3):
            moved = gather(moves, d, nodes[1], block) - gather(moves, d, nodes[0], block)
            stretch += moved * (2 * l0 * drawn[d, block] + moved)
            frame[0, d, block] = l0 * drawn[d, block] + moved
            for end in range(2):
                y = x = 0.0 * l0
                for e in range(3):
                    entry = gather(rotations, 3 * d + e, nodes[end], block)
                    y += entry * drawn[3 + e, block]
                    x += entry * drawn[6 + e, block]
                carried[1 + end, d, block], carried[3 + end, d, block] = y, x
        now = length[block] = np.sqrt(l0 * l0 + stretch)
        inverse = 1.0 / now
        _store(frame, 0, 0, block, inverse, _vector(frame, 0, block))
        t = _vector(frame, 0, block)
        y1, y2 = _vector(carried, 1, block), _vector(carried, 2, block)
        x1, x2 = _vector(carried, 3, block), _vector(carried, 4, block)
        # Past a quarter turn within one element an arcsine would find a false balance.
        facing = min(min(dot(t, cross(x1, y1)), dot(t, cross(x2, y2))), dot(x1, x2) + dot(y1, y2))
        deformation[0, block] = where(facing * bends < 0, np.nan, stretch / (now + l0))
        _store(gradient, 0, 0, block, -1.0 + 0.0 * l0, t)
        _store(gradient, 0, 6, block, 1.0 + 0.0 * l0, t)
        for k in range(1, 5):
            axis = _vector(carried, k, block)
            sine = sines[k, block] = -bends * dot(t, axis)
            secant = bends / np.sqrt(1 - sine * sine)
            deformation[k, block] = np.arcsin(sine)
            across = combined(inverse, axis, sine * inverse, t)
            _store(gradient, k, 0, block, secant, across)
            _store(gradient, k, 6, block, -secant, across)
            _store(gradient, k, 3 + 6 * ((k - 1) % 2), block, secant, cross(t, axis))
        sine = sines[5, block] = 0.5 * bends * (dot(x2, y1) - dot(y2, x1))
        secant = 0.5 * bends / np.sqrt(1 - sine * sine)
        deformation[5, block] = np.arcsin(sine)
        about = combined(secant, cross(x2, y1), -secant, cross(y2, x1))
        _store(gradient, 5, 3, block, -1.0 + 0.0 * l0, about)
        _store(gradient, 5, 9, block, 1.0 + 0.0 * l0, about)
        x = cross(combined(bends, y1, bends, y2), t)
        x = combined(1.0 + 0.0 * l0, x, 1 - bends, cross(_vector(frame, 1, block), t))
        _store(frame, 2, 0, block, 1.0 / np.sqrt(dot(x, x)), x)
        _store(frame, 1, 0, block, 1.0 + 0.0 * l0, cross(t, _vector(frame, 2, block)))


@kernel
def _geometric(frames: Any, lengths: Any, carried_axes: Any, sine_table: Any, basics: Any, matrices: Any) -> None:
    """Second derivatives of N l + t · (p₁ + p₂) + T sin(twist), where p sums an end's moments times its axes."""
    frame, length, carried, sines = lanes(frames), lanes(lengths), lanes(carried_axes), lanes(sine_table)
    basic, matrix = lanes(basics), lanes(matrices)
    p, moment, along, twist = scratch(2, 3), scratch(1, 6), scratch(1, 2), scratch(3, 3)
    for block in range(length.shape[0]):
        inverse = 1.0 / length[block]
        for k in range(1, 6):
            moment[0, k] = basic[k, block] / np.sqrt(1 - sines[k, block] * sines[k, block])
        for end in range(2):
            along[0, end] = 0.0
            for d in range(3):
                p[end, d] = -moment[0, 1 + end] * carried[1 + end, d, block]
                p[end, d] -= moment[0, 3 + end] * carried[3 + end, d, block]
                along[0, end] += p[end, d] * frame[0, d, block]
        for i in range(3):
            for j in range(3):
                turned = carried[4, i, block] * carried[1, j, block] - carried[2, i, block] * carried[3, j, block]
                twist[i, j] = 0.5 * moment[0, 5] * turned
        trace, both = twist[0, 0] + twist[1, 1] + twist[2, 2], along[0, 0] + along[0, 1]
        for i in range(3):
            ti = frame[0, i, block]
            for j in range(3):
                tj, unit = frame[0, j, block], 1.0 if i == j else 0.0
                lean = (p[0, i] + p[1, i]) * tj + ti * (p[0, j] + p[1, j]) + both * (unit - 3 * ti * tj)
                add_chord_entry(matrix, block, 6, i, j, inverse * (basic[0, block] * (unit - ti * tj) - inverse * lean))
                matrix[9 + i, 3 + j, block] += unit * trace - twist[j, i]
                j1, j2 = (j + 1) % 3, (j + 2) % 3
                for end in range(2):
                    spin = 3 + 6 * end
                    # Row i of (I − t tᵀ) / l, times the derivative of p with respect to spin j.
                    turned = (1.0 if i == j2 else 0.0) * p[end, j1] - (1.0 if i == j1 else 0.0) * p[end, j2]
                    turned -= ti * (frame[0, j2, block] * p[end, j1] - frame[0, j1, block] * p[end, j2])
                    matrix[spin + j, i, block] -= inverse * turned
                    matrix[max(spin + j, 6 + i), min(spin + j, 6 + i), block] += inverse * turned
                    if j <= i:
                        outer = ti * p[end, j] + p[end, i] * tj + twist[i, j] + twist[j, i]
                        matrix[spin + i, spin + j, block] += 0.5 * outer - unit * (along[0, end] + trace)
