"""Where a tendon runs, and how its straight segments stretch as the nodes move."""

import numpy as np

from fiberframe.fem.axes import in_space, skew, turning_stiffness
from fiberframe.fem.mesh import Mesh
from fiberframe.fem.motion import Motion
from fiberframe.fem.pairs import Pairs, across, add_chord
from fiberframe.models.errors import InputError, key_path
from fiberframe.models.tendons import Tendon

_ENDS = np.array([[-1.0], [1.0]])


def profile_at(tendon: Tendon, positions: np.ndarray) -> np.ndarray:
    """[position, 2]: an internal tendon's x and y."""
    assert tendon.profile is not None
    at, x, y = np.array([(point.at, point.x, point.y) for point in tendon.profile]).T
    sag = np.array([0.0 if p.mid is None else p.mid - (y[i] + y[i + 1]) / 2 for i, p in enumerate(tendon.profile[1:])])
    piece = np.clip(np.searchsorted(at, positions) - 1, 0, len(sag) - 1)
    share = (positions - at[piece]) / np.diff(at)[piece]
    return np.c_[np.interp(positions, at, x), np.interp(positions, at, y) + 4 * sag[piece] * share * (1 - share)]


def elements_along(mesh: Mesh, name: str) -> np.ndarray:
    """The elements between an internal tendon's anchors."""
    tendon = mesh.model.tendons[name]
    assert tendon.member is not None and tendon.profile is not None
    elements = np.array(mesh.members[tendon.member].elements)
    edges = np.r_[mesh.positions[elements, 0], mesh.positions[elements[-1], 1]]
    misses = np.abs(edges[:, None] - [point.at for point in tendon.profile])
    nearest = misses.argmin(axis=0)
    curved = [
        i for i, point in enumerate(tendon.profile[1:-1], 1) if None not in (point.mid, tendon.profile[i + 1].mid)
    ]
    for i in range(len(nearest)):
        if i not in curved and misses[nearest[i], i] > 0.02 * mesh.lengths[elements].max():
            raise InputError(
                f"{key_path('tendons', name, 'profile', i, 'at')}: no node of the member lies here, to anchor or "
                f"turn the tendon (the nearest is at {edges[nearest[i]]:g}); add one, or leave out the member's points"
            )
    if nearest[0] == nearest[-1]:
        raise InputError(f"{key_path('tendons', name, 'profile')}: lies at one node; make it longer")
    return elements[nearest[0] : nearest[-1]]


def path_of(mesh: Mesh, name: str) -> tuple[np.ndarray, np.ndarray]:
    """The nodes and [point, 3] arms of a tendon. An internal one has a point at each node of its member."""
    tendon = mesh.model.tendons[name]
    if tendon.path is not None:
        return np.array([mesh.nodes[p.node] for p in tendon.path]), np.array([in_space(p.offset) for p in tendon.path])
    elements = elements_along(mesh, name)
    nodes = np.r_[mesh.element_nodes[elements, 0], mesh.element_nodes[elements[-1], 1]]
    positions = np.r_[mesh.positions[elements, 0], mesh.positions[elements[-1], 1]]
    axes = mesh.axes[np.r_[elements[0], elements], :2] + mesh.axes[np.r_[elements, elements[-1]], :2]
    # At a corner of the member, the mitre keeps the tendon's distance from both links.
    axes *= 2 / (axes**2).sum(axis=2, keepdims=True)
    return nodes, np.einsum("pa,pad->pd", profile_at(tendon, positions), axes)


class Segments(Pairs):
    """The segments of all tendons, one tendon after another."""

    def __init__(self, paths: list[tuple[np.ndarray, np.ndarray]], mesh: Mesh, geometry: str) -> None:
        super().__init__(np.concatenate([np.c_[nodes[:-1], nodes[1:]] for nodes, _ in paths]), mesh.dimension)
        self._geometry = geometry
        self._drawn_arms = np.concatenate([np.stack([arms[:-1], arms[1:]], axis=1) for _, arms in paths])
        self._drawn = np.diff(mesh.coordinates[self.nodes] + self._drawn_arms, axis=1)[:, 0]
        self.drawn_lengths = np.linalg.norm(self._drawn, axis=1)
        self.elongation = np.zeros(len(self.nodes))
        self._place(self._drawn_arms, self._drawn, self.drawn_lengths)

    def follow(self, motion: Motion) -> None:
        moved = motion.in_space(self.nodes)
        if self._geometry == "corotational":
            arms = np.einsum("seij,sej->sei", motion.matrices(self.nodes), self._drawn_arms)
            tips = moved[..., :3] + (arms - self._drawn_arms)
            change = tips[:, 1] - tips[:, 0]
            stretch = np.einsum("sd,sd->s", change, 2 * self._drawn + change)
            self._place(arms, self._drawn + change, np.sqrt(self.drawn_lengths**2 + stretch))
            self.elongation = stretch / (self._lengths + self.drawn_lengths)
            return
        self.elongation = np.einsum("sed,sed->s", self.gradient, moved)
        if self._geometry == "p-delta":
            sway = (moved[:, 1, :3] - moved[:, 0, :3]) / self._lengths[:, None]
            self.pull = self.gradient.copy()
            self.pull[..., :3] += _ENDS * np.einsum("sij,sj->si", across(self.directions), sway)[:, None]

    def stiffness(self, forces: np.ndarray, moduli: np.ndarray) -> np.ndarray:
        """For segments of these forces, and these stiffnesses against their own elongation."""
        gradient = self.gradient.reshape(-1, 12)
        matrices = ((moduli[:, None] * gradient)[:, :, None] * gradient[:, None]).reshape(-1, 2, 6, 2, 6)
        sideways = (forces / self._lengths)[:, None, None] * across(self.directions)
        if self._geometry == "p-delta":
            add_chord(matrices, sideways)
        if self._geometry == "corotational":
            tips = np.empty((len(forces), 3, 2, 6))
            tips[..., :3], tips[..., 3:] = np.eye(3)[:, None], -self._levers.swapaxes(1, 2)
            tips = (_ENDS * tips).reshape(-1, 3, 12)
            matrices += (tips.swapaxes(1, 2) @ sideways @ tips).reshape(matrices.shape)
            turning = turning_stiffness(forces[:, None, None] * self.gradient[..., :3], self._arms)
            matrices[:, 0, 3:, 0, 3:] += turning[:, 0]
            matrices[:, 1, 3:, 1, 3:] += turning[:, 1]
        return self.in_frame(matrices)

    def turns(self) -> np.ndarray:
        """[segment]: the angle from the segment before."""
        before = np.roll(self.directions, 1, axis=0)
        return 2 * np.arcsin(np.minimum(np.linalg.norm(self.directions - before, axis=1) / 2, 1.0))

    def _place(self, arms: np.ndarray, chords: np.ndarray, lengths: np.ndarray) -> None:
        self._arms, self._levers, self._lengths = arms, skew(arms), lengths
        self.directions = chords / lengths[:, None]
        along = _ENDS * self.directions[:, None]
        self.gradient = np.concatenate([along, np.einsum("seij,sej->sei", self._levers, along)], axis=2)
        """[segment, end, 6]: the derivative of the elongation."""
        self.pull = self.gradient
        """The same, as the resistance to a unit force."""
