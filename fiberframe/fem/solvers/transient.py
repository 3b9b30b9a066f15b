"""A transient stage: Newmark's method (1959), with the damping of Hilber, Hughes and Taylor (1977) if asked.

Displacements are relative to the ground. Masses are lumped and translational, so inertia and mass damping act as a
spring on each dof. Stiffness damping acts on the members' basic deformations, so no rigid rotation is damped.
"""

import math
from collections.abc import Iterator

import numpy as np

from fiberframe.fem.loading import no_loading
from fiberframe.fem.records import Step
from fiberframe.fem.solvers.controls import LoadControl
from fiberframe.fem.solvers.recorder import Recorder
from fiberframe.fem.solvers.stepper import Drive, Hits, Stepper
from fiberframe.fem.structure import LEAST_FLOOR
from fiberframe.models.base import DOFS
from fiberframe.models.errors import ConvergenceError, quoted
from fiberframe.models.stages import Damping, Integrator, Stage

STEPS_PER_PERIOD, FEWEST_STEPS_PER_PERIOD, MOST_STEPS_PER_SAMPLE = 30, 10, 10


def rayleigh(damping: Damping | None) -> tuple[float, float]:
    """The coefficients on mass (1/s) and on stiffness (s)."""
    if damping is None:
        return 0.0, 0.0
    if damping.ratio is None or damping.periods is None:
        return damping.mass or 0.0, damping.stiffness or 0.0
    first, second = (2 * math.pi / period for period in damping.periods)
    return 2 * damping.ratio * first * second / (first + second), 2 * damping.ratio / (first + second)


class Rates:
    """Velocity and acceleration of some coordinates, by Newmark's rule."""

    def __init__(self, like: np.ndarray) -> None:
        self.velocity, self.acceleration = np.zeros(like.shape), np.zeros(like.shape)

    def after(self, change: np.ndarray | float, dt: float, beta: float, gamma: float) -> tuple[np.ndarray, np.ndarray]:
        acceleration = (change - dt * self.velocity) / (beta * dt**2) - (0.5 / beta - 1) * self.acceleration
        return self.velocity + dt * ((1 - gamma) * self.acceleration + gamma * acceleration), acceleration


class Shaking(Drive):
    """Progress is in seconds. `earlier` is the stage just before, if that too was transient."""

    def __init__(
        self, stage: Stage, stepper: Stepper, recorder: Recorder, masses: np.ndarray, earlier: "Shaking | None"
    ):
        self._stage, self._stepper, self._recorder, self._structure = stage, stepper, recorder, stepper.structure
        structure, integrator, model = stepper.structure, stage.integrator or Integrator(), stepper.structure.mesh.model
        self._alpha = integrator.alpha
        self._rule = integrator.rule
        self._on_mass, self._on_stiffness = rayleigh(stage.damping)
        self._masses, self._moving = masses, (masses > 0) & ~structure.held
        self._records = [
            (
                DOFS[structure.dimension].index(motion.dof),
                motion.dt * np.arange(len(motion.values)),
                np.array(motion.values) * motion.scale * motion.size(model.units),
            )
            for motion in stage.motions
        ]
        self._sampling = min(motion.dt for motion in stage.motions)
        self._nodes, self._members = Rates(masses), Rates(structure.members.basics.deformation)
        self._ground = self._ground_force(0.0)
        if earlier:
            self._nodes, self._members = earlier._nodes, earlier._members
            self._nodes.acceleration += (self._ground - earlier._ground) / np.where(self._moving, masses, np.inf)
        else:
            self._nodes.acceleration += self._ground / np.where(self._moving, masses, np.inf)
        # What inertia must balance, at the last state: the loads less the resistance and the damping.
        self._net = masses * self._nodes.acceleration
        self._resistance = self._ground - self._net - self._on_mass * masses * self._nodes.velocity
        self._viscous, self._energy = self._member_damping(), np.zeros(4)
        self._first_kinetic, self._dt = self._kinetic(), 0.0
        self._deformation = structure.members.basics.deformation.copy()

    def run(self) -> Iterator[Step]:
        stage, stepper, structure = self._stage, self._stepper, self._structure
        structure.begin(no_loading(structure.mesh))
        seconds, steps, period = stage.seconds, stage.steps_per_leg, self._period()
        # No step may pass over a sample of the record.
        longest = self._sampling
        if stage.steps is None:
            longest = max(min(longest, period / STEPS_PER_PERIOD), longest / MOST_STEPS_PER_SAMPLE)
        elif min(longest, seconds / steps) > period / FEWEST_STEPS_PER_PERIOD:
            self._recorder.warn(
                f"stage {quoted(stage.name)}: its steps are too long to follow a period of {period:.3g} s, so peaks "
                "may be missed; give more steps, or leave them out"
            )
        for end in (seconds * (step / steps) for step in range(1, steps + 1)):
            while self.progress < end:
                self.length = min(self.length, longest)
                hits = stepper.step(self, end)
                hits = self._jump(end) if hits is None else hits
                if hits or self.progress == end:
                    moves = structure.motion.displacement[self._records[0][0]]
                    yield self._recorder.draft(
                        self.progress, 1.0, float(moves[np.abs(moves).argmax()]), hits, self._energy
                    )
        structure.inertia = structure.members.damper = None

    def shortest(self) -> float:
        return self._sampling / 256

    def attempt(self, progress: float) -> bool:
        self._prepare(progress)
        return self._stepper.newton.reach(LoadControl(0.0))

    def accept(self, progress: float) -> None:
        structure, nodes, members = self._structure, self._nodes, self._members
        moved = structure.since(structure.committed)[1] * self._moving
        ground, velocity, viscous = self._ground_force(progress), nodes.velocity, self._viscous
        nodes.velocity, nodes.acceleration = nodes.after(moved, self._dt, *self._rule)
        self._net = (self._masses * nodes.acceleration + self._alpha * self._net) / (1 + self._alpha)
        damped = np.vdot(self._on_mass * self._masses * (velocity + nodes.velocity), moved) / 2
        resistance, inside = self._resistance, 0.0
        assert structure.inertia is not None
        self._resistance = -structure.residual - structure.inertia[1] - structure.inertia[0] * moved
        if self._on_stiffness:
            strained = structure.members.basics.deformation - self._deformation
            members.velocity, members.acceleration = members.after(strained, self._dt, *self._rule)
            self._viscous = self._member_damping()
            inside = np.vdot(viscous + self._viscous, strained) / 2
        given, stored = np.vdot(self._ground + ground, moved) / 2, np.vdot(resistance + self._resistance, moved) / 2
        self._energy = self._energy + np.array([given, 0.0, damped + inside, stored - inside])
        self._energy[1] = self._kinetic() - self._first_kinetic
        self._ground, self.progress, self._deformation = ground, progress, structure.members.basics.deformation.copy()

    def _period(self) -> float:
        """The shortest, among the records' directions, of the undamaged period that each mainly excites."""
        structure, periods = self._structure, []
        structure.floor = 1.0
        structure.evaluate()
        structure.factor()
        for dof, _, _ in self._records:
            forces = self._masses * self._moving * (np.arange(len(self._masses)) == dof)[:, None]
            moves = structure.solve(forces.copy())
            # Rayleigh's quotient, on the shape under the masses' own weight.
            if (work := np.vdot(forces, moves)) > 0:
                periods.append(2 * math.pi * math.sqrt(np.vdot(self._masses * moves, moves) / work))
        structure.floor = LEAST_FLOOR
        structure.revert()
        return min(periods, default=math.inf)

    def _prepare(self, progress: float) -> None:
        structure, (beta, gamma), masses = self._structure, self._rule, self._masses
        dt = progress - self.progress
        velocity, acceleration = self._nodes.after(0.0, dt, beta, gamma)
        inertia = (masses * acceleration + self._alpha * self._net) / (1 + self._alpha)
        spring = masses * (1 / (beta * dt**2 * (1 + self._alpha)) + self._on_mass * gamma / (beta * dt))
        structure.inertia = spring, inertia + self._on_mass * masses * velocity - self._ground_force(progress)
        if self._on_stiffness:
            per_change = gamma / (beta * dt)
            at_rest = self._deformation - self._members.after(0.0, dt, beta, gamma)[0] / per_change
            structure.members.damper = structure.initial_basic_stiffness, self._on_stiffness * per_change, at_rest
        if abs(dt - self._dt) > 1e-6 * dt:
            structure.stiffen_ties(structure.diagonal * (1 + self._on_stiffness * gamma / (beta * dt)) + spring)
            structure.factored = False
        self._dt = dt
        structure.evaluate()

    def _jump(self, end: float) -> Hits:
        progress = min(end, self.progress + 16 * self.shortest())
        self._prepare(progress)
        if not self._stepper.newton.relax(LoadControl(0.0)):
            self._structure.revert()
            place = self._stepper.busiest()
            raise ConvergenceError(
                f"stage {quoted(self._stage.name)}: no balanced state was found beyond {self.progress:.5g} s; "
                f"the section at {place.position:.4g} along member {quoted(place.member)} was straining most"
            )
        self._stepper.size()
        self.accept(progress)
        return self._stepper.commit()

    def _ground_force(self, time: float) -> np.ndarray:
        force = np.zeros(self._masses.shape)
        for dof, times, values in self._records:
            force[dof] -= self._masses[dof] * np.interp(time * (1 - 1e-14), times, values, right=0.0)
        return force

    def _member_damping(self) -> np.ndarray:
        return self._on_stiffness * np.einsum(
            "kms,ms->ks", self._structure.initial_basic_stiffness, self._members.velocity
        )

    def _kinetic(self) -> float:
        return float(np.vdot(self._masses * self._nodes.velocity, self._nodes.velocity)) / 2
