"""Where each element and section lies in the solver's arrays.

A chain is a run of elements between two joints. Eight like chains make a bundle, with one chain to a lane, so that
every kernel works on eight elements at once and walks a bundle's blocks in order. Unused lanes copy the first
lane's geometry, hold no material, and hang on the ground: a spare node after the last, which never moves.
"""

import numpy as np

from fiberframe.fem.lanes import WIDTH
from fiberframe.fem.mesh import Mesh


class Slots:
    def __init__(self, mesh: Mesh) -> None:
        self.ground = len(mesh.nodes)
        counts = np.diff(mesh.first_sections)
        starts = np.flatnonzero(mesh.is_joint[mesh.element_nodes[:, 0]]).tolist()
        alike: dict[tuple[object, ...], list[int]] = {}
        for start, end in zip(starts, [*starts[1:], len(counts)], strict=True):
            alike.setdefault((mesh.kinds[start], *counts[start:end].tolist()), []).append(start)
        blocks, sizes = [], []
        for (_, *rules), firsts in alike.items():
            bundles = np.array(firsts + [-1] * (-len(firsts) % WIDTH)).reshape(-1, 1, WIDTH)
            blocks.append(np.where(bundles < 0, -1, bundles + np.arange(len(rules))[:, None]).reshape(-1, WIDTH))
            sizes += [len(rules)] * len(bundles)
        table = np.concatenate(blocks)
        self.used = table.ravel() >= 0
        self.elements = np.where(table < 0, table[:, :1], table).ravel()
        """[slot]: the element whose geometry it has."""
        self.count = len(self.elements)
        self.of_element = np.empty(len(counts), np.int64)
        self.of_element[self.elements[self.used]] = np.flatnonzero(self.used)
        self.nodes = np.ascontiguousarray(np.where(self.used, mesh.element_nodes[self.elements].T, self.ground))
        """[end, slot]"""
        self.bundles = np.r_[0, np.cumsum(sizes)]
        """The first block of each bundle, and one more."""
        self.kinds = np.array(mesh.kinds)[self.elements]
        self.bends = mesh.bends[self.elements]

        points = counts[table[:, 0]]
        self.first_points = np.r_[0, np.cumsum(points)]
        """The first block of sections of each block of elements, and one more."""
        owner = np.repeat(np.arange(len(table)), points)
        self.point_slots = (WIDTH * owner[:, None] + np.arange(WIDTH)).ravel()
        """[point]: its element's slot."""
        order = np.repeat(np.arange(len(owner)) - self.first_points[owner], WIDTH)
        self.sections = mesh.first_sections[self.elements[self.point_slots]] + order
        """[point]: the mesh's section whose geometry it has."""
        self.of_section = np.empty(len(mesh.section_elements), np.int64)
        used = np.flatnonzero(self.used[self.point_slots])
        self.of_section[self.sections[used]] = used
        self.lengths = mesh.lengths[self.elements]
        self.weights = mesh.section_lengths[self.sections]
        along = mesh.section_positions[self.sections] - mesh.positions[self.elements[self.point_slots], 0]
        self.places = along / self.lengths[self.point_slots]
        """[point]: from 0 to 1 along its element."""

    def summed(self, values: np.ndarray) -> np.ndarray:
        """[..., point] values added up by element: [..., slot]."""
        blocks = values[..., : len(self.sections)].reshape(*values.shape[:-1], -1, WIDTH)
        return np.add.reduceat(blocks, self.first_points[:-1], axis=-2).reshape(*values.shape[:-1], -1)
