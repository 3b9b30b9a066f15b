"""Where members and tendons lie, as drawn and as displaced. Points are in 3D; a plane frame has z = 0."""

from itertools import pairwise

import numpy as np
from scipy.spatial.transform import Rotation

from fiberframe.fem.records import Layout
from fiberframe.io.results.members import Members
from fiberframe.models.model import Model


def padded(vectors: object) -> np.ndarray:
    array = np.asarray(vectors, float)
    return np.concatenate([array, np.zeros((*array.shape[:-1], 3 - array.shape[-1]))], axis=-1)


def split(displacement: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Translations and rotation vectors, each [node, 3]."""
    if displacement.shape[1] == 6:
        return displacement[:, :3], displacement[:, 3:]
    return padded(displacement[:, :2]), displacement[:, 2:] * [0, 0, 1]


class Shape:
    """A member is cut into pieces, one for each integration point."""

    def __init__(self, model: Model, layout: Layout) -> None:
        self.model, self.layout, self.members = model, layout, Members(model, layout)
        self.nodes = padded(layout.coordinates)
        self.ends = self.nodes[layout.element_nodes]
        self.lengths = np.linalg.norm(self.ends[:, 1] - self.ends[:, 0], axis=1)
        self._owner = layout.section_elements
        self._widths = layout.section_lengths / np.bincount(self._owner, layout.section_lengths)[self._owner]
        self._starts = self._before(self._widths)

    def shares(self, count: int) -> np.ndarray:
        """[section, count]: evenly along each piece, as shares of its element."""
        return self._starts[:, None] + self._widths[:, None] * np.linspace(0, 1, count)

    def along(self, member: str, at: np.ndarray) -> np.ndarray:
        """Points at distances along a member."""
        elements = self.members.elements[member]
        known, points = self.layout.element_positions[elements].ravel(), self.ends[elements].reshape(-1, 3)
        return np.stack([np.interp(at, known, column) for column in points.T], axis=-1)

    def rigid_pairs(self) -> np.ndarray:
        """[pair, 2]: nodes that a rigid link or a member's offset joins."""
        rows = {name: row for row, name in enumerate(self.model.nodes)}
        pairs = [(rows[a], rows[b]) for link in self.model.links.values() for a, b in pairwise(link.nodes)]
        for name, member in self.model.members.items():
            for side, offset in ((0, member.offsets.start), (-1, member.offsets.end)):
                if offset:
                    end = self.layout.element_nodes[self.members.elements[name][side], side]
                    pairs.append((rows[member.nodes[side]], end))
        return np.array(pairs, int).reshape(-1, 2)

    def turned(self, rotations: np.ndarray, arms: np.ndarray) -> np.ndarray:
        """How far the tips of rigid arms move, to the order of the model's geometry."""
        if self.model.analysis.geometry != "corotational":
            return np.cross(rotations, arms)
        return Rotation.from_rotvec(rotations.reshape(-1, 3)).apply(arms.reshape(-1, 3)).reshape(arms.shape) - arms

    def tendon(self, name: str) -> np.ndarray:
        tendon = self.layout.tendons[name]
        return self.nodes[tendon.nodes] + padded(tendon.offsets)

    def tendon_movement(self, name: str, displacement: np.ndarray) -> np.ndarray:
        tendon, (translations, rotations) = self.layout.tendons[name], split(displacement)
        return translations[tendon.nodes] + self.turned(rotations[tendon.nodes], padded(tendon.offsets))

    def line(self, count: int) -> np.ndarray:
        """[section, count, 3]: points along each piece."""
        return self._between(self.ends, count)

    def movement(self, displacement: np.ndarray, planes: np.ndarray, count: int) -> np.ndarray:
        """The movement of `line`: its element's chord, and the bow that the sections' curvatures give."""
        chords = self._between(split(displacement)[0][self.layout.element_nodes], count)
        axes = self.layout.element_axes[:, :2]
        rotations = split(displacement)[1][self.layout.element_nodes].mean(axis=1)
        if self.model.analysis.geometry == "corotational":
            axes = axes + self.turned(np.stack([rotations] * 2, axis=1), axes)
        for curvature, axis in zip(planes.T[1:], (1, 0), strict=False):
            chords += self._bow(curvature, count)[..., None] * axes[self._owner, None, axis]
        return chords

    def elastic_planes(self, displacement: np.ndarray) -> np.ndarray:
        """Curvatures of the cubic through each element's ends, for a shape that comes without its own."""
        moved = split(displacement)[0][self.layout.element_nodes]
        x, y, z = self.layout.element_axes.transpose(1, 0, 2)
        slopes = np.cross(split(displacement)[1][self.layout.element_nodes], z[:, None])
        slopes -= ((moved[:, 1] - moved[:, 0]) / self.lengths[:, None])[:, None]
        planes, middle = np.zeros((len(self._owner), 3)), self.shares(3)[:, 1]
        bends = np.array([self.model.members[name].bends for name in self.layout.element_members])
        for column, direction in ((1, y), (2, x)):
            turns = (np.einsum("eij,ej->ei", slopes, direction) * (bends / self.lengths)[:, None])[self._owner]
            planes[:, column] = (6 * middle - 4) * turns[:, 0] + (6 * middle - 2) * turns[:, 1]
        return planes

    def _between(self, ends: np.ndarray, count: int) -> np.ndarray:
        shares = self.shares(count)[..., None]
        return (1 - shares) * ends[self._owner, None, 0] + shares * ends[self._owner, None, 1]

    def _before(self, values: np.ndarray) -> np.ndarray:
        """For each piece, the sum over those before it in its element."""
        sums = np.cumsum(values) - values
        return sums - sums[np.searchsorted(self._owner, self._owner)]

    def _bow(self, curvature: np.ndarray, count: int) -> np.ndarray:
        """Deflection from the chord, with the curvature even over each piece."""
        slope = self._before(curvature * self._widths)
        rise = slope * self._widths + curvature * self._widths**2 / 2
        shares = self.shares(count)
        run = shares - self._starts[:, None]
        height = self._before(rise)[:, None] + slope[:, None] * run + curvature[:, None] * run**2 / 2
        return (height - shares * np.bincount(self._owner, rise)[self._owner, None]) * self.lengths[
            self._owner, None
        ] ** 2
