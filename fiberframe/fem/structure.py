"""A whole structure in a trial state: its unbalanced forces, and the movement that the tangent gives for them."""

import math

import numpy as np

from fiberframe.fem.assembly.tangent import LowRank, Tangent
from fiberframe.fem.axes import skew
from fiberframe.fem.conflicts import refuse_conflicts
from fiberframe.fem.connectors import Connectors
from fiberframe.fem.loading import Loading, imposed_dofs, no_loading
from fiberframe.fem.mechanism import stabilised
from fiberframe.fem.members import Members
from fiberframe.fem.mesh import Mesh
from fiberframe.fem.motion import Motion
from fiberframe.fem.slots import Slots
from fiberframe.fem.tendons.tendons import Tendons
from fiberframe.fem.ties import restraints
from fiberframe.fem.unbalance import furthest_move, measure
from fiberframe.models.stages import Stage

# The share of its initial stiffness that a cracked or yielded section keeps in the tangent, so that it can be inverted.
LEAST_FLOOR = 1e-7
# A held dof's diagonal, over the stiffest free one: beyond round-off, so the support is exact.
HELD = 1e30
ROUND_OFF = 32 * np.finfo(float).eps
MOST_MOMENT_NODES = 30

Snapshot = tuple[float, list[np.ndarray]]


class Structure:
    """Nodal arrays are [dof, node], with the ground as the last node."""

    def __init__(self, mesh: Mesh) -> None:
        model, geometry = mesh.model, mesh.model.analysis.geometry
        self.mesh, self.slots, self.dimension = mesh, Slots(mesh), mesh.dimension
        self.fixed = self.rising = no_loading(mesh)
        pushed = [self.imposed_by(stage) for stage in model.stages] or [self.fixed.nodal > 0]
        supports, ties = restraints(mesh)
        self.held, ties = stabilised(mesh, supports, pushed[0], ties)
        self.motion = Motion(len(mesh.nodes), self.dimension, geometry)
        self.members = Members(mesh, self.slots, geometry)
        self.connectors = Connectors(ties, mesh, geometry) if ties else None
        if self.connectors:
            refuse_conflicts(mesh, self.connectors, self.held)
        self.tendons = Tendons(mesh, geometry) if model.tendons else None
        pairs = [part.nodes.T for part in (self.connectors, self.tendons and self.tendons.segments) if part]
        still = (self.held & ~np.any(pushed, axis=0)).all(axis=0)[:-1]
        self.tangent = Tangent(mesh, self.slots, [np.ascontiguousarray(nodes) for nodes in pairs], still)
        self.held |= pushed[0]
        self._state = [
            a for part in (self.motion, self.members, self.connectors, self.tendons) if part for a in part.state
        ]
        self.arm = float(np.median(mesh.lengths))
        """The length by which moments and forces are compared."""
        self.weights = np.where(np.arange(len(self.held)) < self.dimension, 1.0, 1 / self.arm)
        self._turns_freely = float(geometry == "corotational")
        self.load_factor, self.floor = 0.0, LEAST_FLOOR
        self.residual, self.rate = np.zeros(self.held.shape), np.zeros(self.held.shape)
        """The unbalanced forces, and their derivative with respect to the load factor."""
        self.inertia: tuple[np.ndarray, np.ndarray] | None = None
        """In a time step, a spring on each dof and the force that it has in the last balanced state."""
        self.factored = False
        self._rate_solved: np.ndarray | None = None
        self._largest_force = self.members.prestress
        self.diagonal = np.zeros(self.held.shape)
        self.evaluate()
        self.initial_basic_stiffness = self.members.basics.stiffness.copy()
        self.diagonal = self._initial_diagonal()
        """Each node's largest initial stiffness in translation, and in rotation."""
        self._holding, self._has_moments = HELD * self.diagonal.max(), False
        self.stiffen_ties(self.diagonal)
        self.evaluate()
        self.commit()

    def imposed_by(self, stage: Stage) -> np.ndarray:
        """Which dofs a stage's loads impose."""
        marks = np.zeros(self.fixed.nodal.shape, bool)
        for case in stage.loads:
            for dof, node, _ in imposed_dofs(self.mesh, self.mesh.model.loads[case]):
                marks[dof, node] = True
        return marks

    def stiffen_ties(self, diagonal: np.ndarray) -> None:
        if self.connectors:
            translation, rotation = diagonal[[0, -1]]
            self.connectors.stiffen(np.array([translation, rotation if rotation.any() else translation * self.arm**2]))

    def begin(self, rising: Loading) -> None:
        """Keep the present loads on, and let the load factor, from zero, multiply new ones."""
        self.fixed, self.rising, self.load_factor = self.fixed.plus(self.rising, self.load_factor), rising, 0.0
        self.members.load(self.fixed, rising)
        self._has_moments = self.motion.spins and bool(self.fixed.nodal[3:].any() or rising.nodal[3:].any())
        self.committed = self.snapshot()
        self.revert()

    def move(self, change: np.ndarray, load_change: float, share: float = 1.0) -> None:
        """Take `share` of a Newton step, and evaluate the new state."""
        if share != 1:
            change, load_change = share * change, share * load_change
        if self._turns_freely:
            self.members.expect(change, load_change)
        self.load_factor += load_change
        self.motion.move(change)
        if self.connectors:
            self.connectors.move(change, share)
        self.evaluate(share, load_change)

    def evaluate(self, share: float = 0.0, load_change: float = 0.0) -> None:
        factor, motion, residual, rate = self.load_factor, self.motion, self.residual, self.rate
        np.copyto(rate, self.rising.nodal)
        np.multiply(rate, factor, out=residual)
        residual += self.fixed.nodal
        self.members.follow(motion, factor, share, load_change)
        self.members.respond(motion, factor, self.floor, residual, rate)
        if self.tendons:
            self.tendons.respond(motion, factor, self.floor, residual, rate)
        if self.connectors:
            self.connectors.respond(motion, self.floor, residual)
        diagonal = self.diagonal
        if self.inertia is not None:
            residual -= self.inertia[1] + self.inertia[0] * (motion.displacement - self.committed[1][0])
            diagonal = diagonal + self.inertia[0]
        basics = self.members.basics
        moved = min(furthest_move(motion.displacement, self.weights), 10 * self.mesh.size)
        reach = ROUND_OFF * (moved + self._turns_freely * self.arm)
        beyond, worst, self.misfit, self.force_scale = measure(
            residual,
            self.held,
            self.weights,
            diagonal,
            reach,
            (basics.force[0], self.members.sections.forces),
            basics.unbalance,
        )
        if self.connectors:
            weights = np.repeat(self.weights[[0, -1]], 3)
            stretch = float((self.connectors.unbalance() * weights).max())
            beyond, worst = max(beyond, stretch - reach * diagonal[0].max()), max(worst, stretch)
            self.misfit = math.hypot(self.misfit, stretch)
            self.force_scale = max(self.force_scale, float(np.abs(self.connectors.forces * weights).max()))
        scale = max(self.force_scale, self._largest_force, 1e-300)
        self.error = beyond / scale if math.isfinite(self.misfit) else math.inf
        """The largest unbalance beyond round-off, over the largest force that the structure has carried."""
        self.unbalance = worst / scale

    def factor(self, steered: tuple[int, int] | None = None) -> None:
        """Factorise the tangent, with a stiff spring on the dof and node that is `steered`."""
        diagonal = self.held * self._holding
        if steered is not None:
            diagonal[steered] += self.steering(steered)
        if self.inertia is not None:
            diagonal += self.inertia[0]
        pairs, low_rank = [self.connectors.stiffness()] if self.connectors else [], self._moment_stiffness()
        if self.tendons:
            matrices, runs = self.tendons.stiffness()
            pairs, low_rank = [*pairs, matrices], low_rank + runs
        self.tangent.factor(self.members.stiffness(), pairs, diagonal, low_rank)
        self.factored, self._rate_solved = True, None

    def steering(self, steered: tuple[int, int]) -> float:
        """The spring that lets a dof be driven past a peak with a matrix that stays definite."""
        return float(self.diagonal[steered] or self.diagonal[steered[0]].max() or self.diagonal.max())

    def correction(self, push: tuple[tuple[int, int], float] | None = None) -> np.ndarray:
        """The movement under the unbalanced forces, and one more force."""
        forces = self.residual.copy()
        if self.connectors:
            self.connectors.pull_together(forces)
        if push is not None:
            forces[push[0]] += push[1]
        return self.solve(forces)

    def per_load_factor(self) -> np.ndarray:
        """The movement for a unit rise of the load factor."""
        if self._rate_solved is None:
            self._rate_solved = self.solve(self.rate.copy(), self.rising.imposed)
        return self._rate_solved

    def solve(self, forces: np.ndarray, imposed: np.ndarray | None = None) -> np.ndarray:
        np.copyto(forces, 0.0, where=self.held)
        if imposed is not None:
            forces += self._holding * imposed
        moves = self.tangent.solve(forces)
        np.copyto(moves, 0.0 if imposed is None else imposed, where=self.held)
        return moves

    def snapshot(self) -> Snapshot:
        return self.load_factor, [array.copy() for array in self._state]

    def since(self, snapshot: Snapshot) -> tuple[np.ndarray, np.ndarray]:
        """The changes of the strain planes, [component, point], and of the displacements."""
        planes, earlier = self.members.planes, snapshot[1]
        return planes - earlier[len(self.motion.state)][:, : planes.shape[1]], self.motion.displacement - earlier[0]

    def restore(self, snapshot: Snapshot) -> None:
        self.load_factor = snapshot[0]
        for array, saved in zip(self._state, snapshot[1], strict=True):
            np.copyto(array, saved)
        # The elements' rules may hold anything by now, and must not reach the restored strains.
        self.members.basics.forget()
        self.members.expected = None
        self.evaluate()

    def revert(self) -> None:
        self.restore(self.committed)
        self.factored = False

    def commit(self) -> None:
        for part in (self.members, self.connectors, self.tendons):
            if part:
                part.commit()
        self.committed = self.snapshot()
        self._largest_force = max(self._largest_force, self.force_scale)

    def slack(self) -> np.ndarray:
        """For each cable, spring and tendon segment: whether it has no stiffness to offer."""
        return np.concatenate([part.slack() for part in (self.members, self.connectors, self.tendons) if part])

    def stable_but_for_softening(self) -> bool:
        """Whether the tangent would be definite if the softening sections unloaded."""
        self.members.firmed = self.members.softening()
        self.evaluate()
        self.factor()
        stable, self.members.firmed = self.tangent.stable, self.members.firmed[:0]
        self.evaluate()
        self.factor()
        return stable

    def materially_stable(self) -> bool:
        """False only if members alone, without their geometric stiffness, make a tangent that is not definite."""
        if self.connectors or self.tendons or self._has_moments:
            return True
        expected, self.members.expected = self.members.expected, np.zeros(self.members.basics.deformation.shape)
        self.factor()
        self.members.expected, self.factored = expected, False
        return self.tangent.stable

    def reactions(self) -> np.ndarray:
        reactions = np.where(self.held, -self.residual, 0.0)
        if self.connectors:
            self.connectors.subtract(self.connectors.end_forces * self.connectors.grounded[:, None, None], reactions)
        return reactions

    def _initial_diagonal(self) -> np.ndarray:
        own = np.einsum("iis->is", self.members.stiffness()) * self.slots.used
        diagonal = np.zeros(self.held.shape)
        for end, part in enumerate(np.split(own, 2)):
            np.add.at(diagonal.T, self.slots.nodes[end], part.T)
        if self.connectors:
            springs = np.einsum("tc,tced->ted", self.connectors.initial, self.connectors.gradient**2)
            self.connectors.subtract(-springs, diagonal)
        for part in np.split(diagonal, [self.dimension]):
            part[:] = np.abs(part).max(axis=0)
        return diagonal

    def _moment_stiffness(self) -> list[LowRank]:
        """A moment that keeps its direction in space is not conservative: it adds an unsymmetric stiffness."""
        if not self._has_moments:
            return []
        moments = (self.fixed.nodal[3:] + self.load_factor * self.rising.nodal[3:]).T
        nodes = np.flatnonzero(moments.any(axis=1))
        if not len(nodes):
            return []
        nodes = nodes[np.argsort(-np.abs(moments[nodes]).max(axis=1))[:MOST_MOMENT_NODES]]
        left, right = np.zeros((2, 3 * len(nodes), 6))
        left[:, 3:], right[:, 3:] = skew(moments[nodes]).reshape(-1, 3) / 2, np.tile(np.eye(3), (len(nodes), 1))
        return [LowRank(np.arange(len(left)), nodes.repeat(3), left, right)]
