"""The forces and stiffness of ties.

A rigid component's force is an unknown of the Newton iteration (a Lagrange multiplier). It enters the matrix as a
stiff spring, which keeps the matrix definite and lets ties repeat or chain in any way; the iteration then removes
the spring's stretch. The stiffness sets only how fast that goes, never the answer.
"""

import numpy as np

from fiberframe.fem.axes import skew, turning_stiffness
from fiberframe.fem.materials import law_of
from fiberframe.fem.materials.law import Points
from fiberframe.fem.mesh import Mesh
from fiberframe.fem.motion import Motion
from fiberframe.fem.pairs import Pairs, across, add_chord
from fiberframe.fem.ties import Tie

# A rigid component's stiffness, over that of what it joins.
STIFFER = 1e5
_NEXT, _LAST = [1, 2, 0], [2, 0, 1]


class Connectors(Pairs):
    """Arrays start with [tie, component]."""

    def __init__(self, ties: list[Tie], mesh: Mesh, geometry: str) -> None:
        super().__init__(np.array([tie.nodes for tie in ties]), mesh.dimension)
        self.ties, self._geometry = ties, geometry
        self.grounded = self.nodes[:, 0] == len(mesh.nodes)
        first = np.where(self.grounded, self.nodes[:, 1], self.nodes[:, 0])
        self._arms = mesh.coordinates[self.nodes[:, 1]] - mesh.coordinates[first]
        self._axes = np.array([tie.axes for tie in ties])
        self.rigid, self._linear = np.zeros((len(ties), 6), bool), np.zeros((len(ties), 6))
        users: dict[str, list[int]] = {}
        for i, tie in enumerate(ties):
            self.rigid[i, tie.rigid] = True
            self._linear[i, list(tie.stiffness)] = list(tie.stiffness.values())
            for component, material in tie.materials.items():
                users.setdefault(material, []).append(6 * i + component)
        self.materials = {
            name: (np.array(places), Points(law_of(mesh.model.materials[name]), len(places)))
            for name, places in users.items()
        }
        self.initial = self._linear.copy()
        for places, points in self.materials.values():
            self.initial.flat[places] = points.law.modulus
        self.active = self.rigid | (self.initial > 0)
        self._multipliers, self._penalty = np.zeros((len(ties), 6)), np.zeros((len(ties), 6))
        self.state = [self._multipliers]
        self._place(self._axes, self._axes, self._arms)
        self.deformation = np.zeros((len(ties), 6))
        reach = np.linalg.norm(self._arms, axis=1, keepdims=True)
        self._along = self._arms / np.where(reach > 0, reach, 1.0)
        self._inverse_reach = np.where(reach > 0, 1 / np.where(reach > 0, reach, 1.0), 0.0)[:, 0]

    def stiffen(self, diagonal: np.ndarray) -> None:
        """Scale the rigid components to the [translation or rotation, node] stiffness of what they join."""
        own = diagonal[:, self.nodes].max(axis=2)
        translation, rotation = np.where(own > 0, own, diagonal.max(axis=1, keepdims=True))
        rotation = np.maximum(rotation, translation * (self._arms**2).sum(axis=1))
        self._penalty = STIFFER * self.rigid * np.repeat([translation, rotation], 3, axis=0).T

    def respond(self, motion: Motion, floor: float, residual: np.ndarray) -> None:
        moved = motion.in_space(self.nodes)
        sway = moved[:, 1, :3] - moved[:, 0, :3]
        if self._geometry == "corotational":
            self._turn(motion.matrices(self.nodes), sway)
        else:
            self.deformation = np.einsum("tced,ted->tc", self.gradient, moved)
        self.forces = self._multipliers + self._linear * self.deformation
        self._moduli = self._linear + self._penalty
        for places, points in self.materials.values():
            self.forces.flat[places], tangent = points.respond(self.deformation.flat[places])
            self._moduli.flat[places] = tangent + floor * points.law.modulus
        self.end_forces = np.einsum("tced,tc->ted", self.gradient, self.forces)
        if self._geometry == "p-delta":
            tension = (self.end_forces[:, 1, :3] * self._along).sum(axis=1)
            self._chord = (tension * self._inverse_reach)[:, None, None] * across(self._along)
            self.end_forces[:, :, :3] += np.array([[-1.0], [1.0]]) * (self._chord @ sway[..., None]).swapaxes(1, 2)
        self.subtract(self.end_forces, residual)

    def unbalance(self) -> np.ndarray:
        """[tie, component]: the force that each rigid component's stretch would cause in what it joins."""
        return np.abs(self.deformation) * self._penalty / STIFFER

    def pull_together(self, forces: np.ndarray) -> None:
        """Add the forces that close the rigid components' stretch."""
        self.subtract(np.einsum("tced,tc->ted", self.gradient, self._penalty * self.deformation), forces)

    def move(self, change: np.ndarray, share: float) -> None:
        self._multipliers += self._penalty * (share * self.deformation + self._stretch(change))

    def along_springs(self, change: np.ndarray) -> np.ndarray:
        """[dof, node] weights that measure how far the springs with materials go on as in `change`."""
        stretch, weights = self._stretch(change), np.zeros(change.shape)
        own = np.zeros(stretch.shape)
        for places, points in self.materials.values():
            own.flat[places] = points.law.modulus * stretch.flat[places]
        self.subtract(-np.einsum("tced,tc->ted", self.gradient, own), weights)
        return weights

    def slack(self) -> np.ndarray:
        return (self._moduli < 1e-3 * self.initial).ravel()

    def rigid_energy(self, change: np.ndarray) -> float:
        """Twice the energy that a movement would store in the rigid components."""
        return float((self._penalty * self._stretch(change) ** 2).sum())

    def stiffness(self) -> np.ndarray:
        gradient = self.gradient.reshape(-1, 6, 12)
        matrices = (gradient.swapaxes(1, 2) @ (self._moduli[..., None] * gradient)).reshape(-1, 2, 6, 2, 6)
        if self._geometry == "p-delta":
            add_chord(matrices, self._chord)
        if self._geometry == "corotational":
            self._add_turning(matrices)
        return self.in_frame(matrices)

    def commit(self) -> None:
        for _, points in self.materials.values():
            points.commit()

    def _stretch(self, change: np.ndarray) -> np.ndarray:
        return np.einsum("tced,ted->tc", self.gradient[..., self.dofs], change.T[self.nodes])

    def _place(self, a: np.ndarray, b: np.ndarray, arms: np.ndarray) -> None:
        """The gradient [tie, component, end, dof], for the axes `a` and `b` that the two joints carry."""
        self._carried, self._reach = (a, b), arms
        self.gradient = np.zeros((len(a), 6, 2, 6))
        self.gradient[:, :3, 0, :3], self.gradient[:, :3, 1, :3] = -a, a
        self.gradient[:, :3, 0, 3:] = a @ skew(arms)
        about = (np.cross(b[:, _NEXT], a[:, _LAST]) - np.cross(b[:, _LAST], a[:, _NEXT])) / 2
        self.gradient[:, 3:, 0, 3:], self.gradient[:, 3:, 1, 3:] = -about, about

    def _turn(self, rotations: np.ndarray, sway: np.ndarray) -> None:
        """Deformations as dot products, which no rigid rotation changes. A spring's rotation is the arcsine of one."""
        a, b = (self._axes @ rotations[:, end].swapaxes(1, 2) for end in range(2))
        self._place(a, b, self._arms + sway)
        slide = np.einsum("tcd,td->tc", a - self._axes, self._arms) + np.einsum("tcd,td->tc", a, sway)
        sine = ((b[:, _NEXT] * a[:, _LAST]).sum(axis=2) - (b[:, _LAST] * a[:, _NEXT]).sum(axis=2)) / 2
        self._sine = np.where(self.active[:, 3:], sine, 0.0)
        self.deformation = np.c_[slide, np.arcsin(self._sine)]
        self.gradient[:, 3:] /= np.sqrt(1 - self._sine**2)[..., None, None]

    def _add_turning(self, matrices: np.ndarray) -> None:
        (a, b), cosine = self._carried, np.sqrt(1 - self._sine**2)
        force = np.einsum("tc,tcd->td", self.forces[:, :3], a)
        moment = (self.forces[:, 3:] / cosine / 2)[..., None]
        outer = (moment * b[:, _NEXT]).swapaxes(1, 2) @ a[:, _LAST] - (moment * b[:, _LAST]).swapaxes(1, 2) @ a[
            :, _NEXT
        ]
        between = np.einsum("tii->t", outer)[:, None, None] * np.eye(3) - outer
        own = -(between + between.swapaxes(1, 2)) / 2
        matrices[:, 0, 3:, 0, 3:] += own + turning_stiffness(force, self._reach)
        matrices[:, 1, 3:, 1, 3:] += own
        matrices[:, 1, 3:, 0, 3:] += between.swapaxes(1, 2)
        matrices[:, 0, 3:, 0, :3] -= skew(force)
        matrices[:, 1, :3, 0, 3:] -= skew(force)
        turning = self.gradient[:, 3:].reshape(-1, 3, 12)
        bend = (self.forces[:, 3:] * self._sine / cosine)[..., None]
        matrices += (turning.swapaxes(1, 2) @ (bend * turning)).reshape(matrices.shape)
