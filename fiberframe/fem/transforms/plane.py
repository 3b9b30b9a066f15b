"""Corotational geometry in a plane: exact for any rigid movement of the chord."""

import math
from typing import Any

import numpy as np

from fiberframe.fem.compiled import kernel
from fiberframe.fem.lanes import gather, lanes
from fiberframe.fem.mesh import Mesh
from fiberframe.fem.motion import Motion
from fiberframe.fem.slots import Slots
from fiberframe.fem.transforms.linear import Linear, chord_kernel


class PlaneCorotational(Linear):
    def __init__(self, mesh: Mesh, slots: Slots) -> None:
        super().__init__(mesh, slots)
        self._drawn = np.vstack([self.frame[0], self.length])

    def follow(self, motion: Motion) -> None:
        _follow(self.nodes, motion.displacement, self._drawn, self.frame, self.length, self.gradient, self.deformation)

    def stiffness(self, basic: np.ndarray, basic_stiffness: np.ndarray, out: np.ndarray) -> None:
        super().stiffness(basic, basic_stiffness, out)
        chord_kernel(2, True)(self.frame, self.length, basic, out)


@kernel
def _follow(nodes: Any, moves: Any, chords: Any, frames: Any, lengths: Any, gradients: Any, deformations: Any) -> None:
    drawn, frame, length = lanes(chords), lanes(frames), lanes(lengths)
    gradient, deformation = lanes(gradients), lanes(deformations)
    start, end = nodes[0], nodes[1]
    for block in range(length.shape[0]):
        c0, s0, l0 = drawn[0, block], drawn[1, block], drawn[2, block]
        dx = gather(moves, 0, end, block) - gather(moves, 0, start, block)
        dy = gather(moves, 1, end, block) - gather(moves, 1, start, block)
        along, across = c0 * dx + s0 * dy, c0 * dy - s0 * dx
        now = length[block] = np.sqrt((l0 + along) * (l0 + along) + across * across)
        # This form keeps its digits where the elongation is tiny beside the length.
        deformation[0, block] = (along * (2 * l0 + along) + across * across) / (now + l0)
        first, second = gather(moves, 2, start, block), gather(moves, 2, end, block)
        turn = np.arctan2(across, l0 + along)
        turn += 2 * math.pi * np.rint((first + second - 2 * turn) * (0.25 / math.pi))
        deformation[1, block], deformation[2, block] = first - turn, second - turn
        inverse = 1.0 / now
        c, s = (l0 * c0 + dx) * inverse, (l0 * s0 + dy) * inverse
        frame[0, 0, block], frame[0, 1, block], frame[1, 0, block], frame[1, 1, block] = c, s, -s, c
        for d in range(2):
            gradient[0, d, block], gradient[0, 3 + d, block] = -frame[0, d, block], frame[0, d, block]
            for k in range(1, 3):
                gradient[k, d, block] = frame[1, d, block] * inverse
                gradient[k, 3 + d, block] = -frame[1, d, block] * inverse
