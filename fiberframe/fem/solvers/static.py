"""A static stage: under load control or the control of one dof, with arc length where that cannot go on."""

from abc import abstractmethod
from collections.abc import Iterator

import numpy as np

from fiberframe.fem.loading import Loading, combination, no_loading
from fiberframe.fem.records import Step
from fiberframe.fem.solvers import arc
from fiberframe.fem.solvers.controls import Control, DofControl, LoadControl
from fiberframe.fem.solvers.recorder import Recorder
from fiberframe.fem.solvers.stepper import LARGEST_SIZE, Drive, Hits, Stepper
from fiberframe.models.base import DOFS
from fiberframe.models.errors import ConvergenceError, quoted
from fiberframe.models.stages import Stage

# Under load control, a fall by this share of the load factor makes a peak; less is a ripple of the fibers.
FALL = 0.005
# A failed structure that can be followed no further, with less than this share of its peak load left, has collapsed.
SPENT = 0.2


class Collapse(Exception):
    """The structure can carry its loads no further. This is a result."""


def static_stage(stage: Stage, stepper: Stepper, recorder: Recorder) -> Iterator[Step]:
    structure, tendons = stepper.structure, stepper.structure.tendons
    structure.held |= structure.imposed_by(stage)
    if tendons:
        tendons.jack(stage.stress)
    loading = combination(structure.mesh, structure.slots, stage.loads)
    structure.begin(loading)
    if stage.control is not None:
        steered = DOFS[structure.dimension].index(stage.control.dof), structure.mesh.nodes[stage.control.node]
        for number, target in enumerate(stage.control.targets):
            yield from SteeredLeg(stepper, recorder, number, steered, target).run(stage.steps_per_leg)
        return
    leg = LoadedLeg(stepper, recorder, loading)
    yield from leg.run(stage.steps_per_leg)
    if tendons and stage.stress:
        if tendons.anchor():
            structure.begin(no_loading(structure.mesh))
            yield from Anchoring(stepper, recorder, loading).run(1)
        tendons.grip()


class Leg(Drive):
    """One leg of a stage. Its progress runs from 0 to 1."""

    def __init__(self, stepper: Stepper, recorder: Recorder, number: int = 0) -> None:
        self.stepper, self.recorder, self.structure, self.number = stepper, recorder, stepper.structure, number
        self.structure.factored = False
        self._sense = self._peak_load = 0.0

    @abstractmethod
    def control(self, progress: float) -> Control: ...

    @abstractmethod
    def reached(self) -> float:
        """The progress that the trial state shows."""

    @abstractmethod
    def displacement(self) -> float:
        """See `Step.control`."""

    def attempt(self, progress: float) -> bool:
        reversing = self.progress == 0 and not self.structure.factored and bool(self.structure.fixed.nodal.any())
        return self.stepper.newton.reach(self.control(progress), reversing or (self.number > 0 and self.progress == 0))

    def accept(self, progress: float) -> None:
        self._sense = self._sense or np.sign(self.structure.load_factor - self.structure.committed[0])
        self.progress, self._peak_load = progress, max(self._peak_load, self._sense * self.structure.load_factor)

    def draft(self, hits: Hits) -> Step:
        return self.recorder.draft(self.number + self.progress, self.structure.load_factor, self.displacement(), hits)

    def run(self, steps: int) -> Iterator[Step]:
        unstable = 0
        for end in (np.arange(1, steps + 1) / steps).tolist():
            while self.progress < end:
                hits = self.stepper.step(self, end)
                if hits is None:
                    yield from self.escape(end)
                    continue
                # Cracking and crushing soften single sections, which is no buckling.
                sound = "failure" in self.stepper.awaited and not self.stepper.newton.cracks
                unstable = unstable + 1 if sound and not self.structure.tangent.stable else 0
                if unstable == 2:
                    self.warn(
                        f"the structure is unstable by a load factor of {self.structure.load_factor:.4g}, and would "
                        "leave this path; give it a small imperfection to follow its buckling"
                    )
                if hits or self.progress == end:
                    yield self.draft(hits)

    def escape(self, end: float) -> Iterator[Step]:
        """Get past a place at which the control cannot advance: along the path if it turns back, or by a jump."""
        stuck = self.progress
        for hits in arc.follow(self.stepper, lambda: self.reached() >= end):
            if self.reached() < 0.99 * stuck:
                self.warn("the path snaps back; it was followed by arc length, while the stage's time stood still")
            self.accept(max(self.progress, self.reached()))
            if hits or self.reached() < stuck:
                yield self.draft(hits)
            if self.progress > stuck + self.shortest():
                self.structure.factored, self.length = False, 4 * self.shortest()
                return
        before = self.structure.load_factor
        if (landed := self.jump(end)) is None:
            raise self.impasse()
        sudden = abs(self.structure.load_factor - before) > 0.01 * self._peak_load
        if sudden:
            self.warn("the structure snaps to a stable state that no traced path leads to, as it would in a test")
        if sudden or landed or self.progress == end:
            yield self.draft(landed)

    def warn(self, text: str) -> None:
        self.recorder.warn(f"stage {quoted(self.recorder.stage)}: {text}")

    def jump(self, end: float, surviving: bool = False) -> Hits | None:
        """Let the structure settle a little further on. It must not fail on the way, if it is to be `surviving`."""
        for stride in (3, 30, 300):
            progress = min(end, self.progress + stride * self.shortest())
            if self.stepper.newton.relax(self.control(progress)):
                size = self.stepper.size()
                if not (surviving and (self.stepper.failed() or size > 4 * LARGEST_SIZE)):
                    self.accept(progress)
                    self.structure.factored, self.length = False, 10 * self.shortest()
                    return self.stepper.commit()
            self.structure.revert()
        return None

    def impasse(self) -> Exception:
        place, factor = self.stepper.busiest(), self.structure.load_factor
        where = f"the section at {place.position:.4g} along member {quoted(place.member)}"
        if "failure" not in self.stepper.awaited and self._sense * factor < SPENT * self._peak_load:
            return Collapse(f"stage {quoted(self.recorder.stage)}: after failing, the structure collapsed at {where}")
        return ConvergenceError(
            f"stage {quoted(self.recorder.stage)}: no balanced state was found beyond a load factor of {factor:.5g} "
            f"and a displacement of {self.displacement():.5g}; {where} was straining most"
        )


class SteeredLeg(Leg):
    def __init__(
        self, stepper: Stepper, recorder: Recorder, number: int, steered: tuple[int, int], target: float
    ) -> None:
        super().__init__(stepper, recorder, number)
        self._steered, self._start = steered, float(self.structure.motion.displacement[steered])
        self._travel, self._allowance = target - self._start, 1e-10 * max(abs(target), abs(self._start), 1e-20)

    def control(self, progress: float) -> Control:
        return DofControl(self._steered, self._start + progress * self._travel, self._allowance)

    def reached(self) -> float:
        return (self.displacement() - self._start) / (self._travel or np.inf)

    def displacement(self) -> float:
        return float(self.structure.motion.displacement[self._steered])

    def run(self, steps: int) -> Iterator[Step]:
        self.structure.factor(self._steered)
        moves = np.abs(self.structure.per_load_factor()) / self.structure.weights[:, None]
        if moves[self._steered] <= 1e-12 * moves.max():
            raise ConvergenceError(
                f"stage {quoted(self.recorder.stage)}: its loads do not move the controlled dof; "
                "control a dof that they move, or give the structure an imperfection"
            )
        self.structure.factored = False
        yield from super().run(steps)


class LoadedLeg(Leg):
    """The load factor rises to 1. Unless only displacements are imposed, the structure must stay stable."""

    def __init__(self, stepper: Stepper, recorder: Recorder, loading: Loading) -> None:
        super().__init__(stepper, recorder)
        self._loading, dimension = loading, self.structure.dimension
        forces = loading.nodal[:, :-1]
        self._magnitude = sum(np.linalg.norm(part, axis=0).sum() for part in np.split(forces, [dimension]))
        self._forced = loading.imposed is None or self._magnitude > 0
        self._start = self.structure.motion.displacement.copy()

    def control(self, progress: float) -> Control:
        return LoadControl(progress)

    def reached(self) -> float:
        return self.structure.load_factor

    def displacement(self) -> float:
        moves, imposed = self.structure.motion.displacement, self._loading.imposed
        if self._magnitude > 0:
            return (float(np.vdot(self._loading.nodal, moves)) + self.structure.members.span_work()) / self._magnitude
        if imposed is not None:
            return float(moves.flat[np.abs(imposed).argmax()])
        return float(moves.flat[np.abs(moves[: self.structure.dimension]).argmax()])

    def shortest(self) -> float:
        return max(1e-4 * self.progress, 1e-9)

    def smooth(self) -> bool:
        """Stable, and not across a snap: one shows as far more movement than the tangent beyond it accounts for."""
        structure = self.structure
        if not self._forced:
            return True
        structure.factor()
        loads, moved = self._loading.nodal, structure.since(structure.committed)[1]
        work, rise = np.vdot(loads, moved), structure.load_factor - self.progress
        slight = work <= 0.05 * abs(np.vdot(loads, structure.motion.displacement - self._start))
        return structure.tangent.stable and bool(
            slight or work <= 1.5 * rise * abs(np.vdot(loads, structure.per_load_factor()))
        )

    def escape(self, end: float) -> Iterator[Step]:
        """Look beyond this state, to learn whether it is a peak."""
        if not self._forced:
            yield from super().escape(end)
            return
        stepper, structure, stuck = self.stepper, self.structure, self.progress
        uncrushed = len(stepper.awaited) == len(stepper.gauges)
        top, beyond = self._peak(), []
        # Cracking drops the load for a moment; a test under dead weights would jump across.
        if stepper.newton.cracks and uncrushed and (landed := self.jump(end, surviving=True)) is not None:
            self.warn("the deflection jumps where the concrete cracks")
            yield from [self.draft(landed)] if landed or self.progress == end else []
            return
        unstable = 0
        for hits in arc.follow(stepper, lambda: self.reached() >= end):
            structure.factor()
            factor = structure.load_factor
            rising = structure.tangent.stable and factor > self.progress
            self.accept(factor if rising else self.progress)
            if hits:
                beyond.append(self.draft(hits))
            if rising:
                yield from beyond
                top, beyond, unstable = self._peak(), [], 0
                if factor > stuck + 10 * self.shortest():
                    self.length = 4 * self.shortest()
                    return
            unstable += not structure.tangent.stable
            if factor < (1 - FALL) * self.progress or unstable > 20 or ("failure" in hits and not rising):
                break
        else:
            if not unstable and abs(self.displacement() - top.control) < 0.01 * abs(top.control) + 1e-300:
                if (landed := self.jump(end, surviving=True)) is None:
                    raise self.impasse()
                yield from [*beyond, self.draft(landed)]
                return
        yield top
        raise Collapse(
            f"stage {quoted(self.recorder.stage)}: the structure cannot carry the full load; "
            f"its highest balanced load factor is {top.load_factor:.5g}"
        )

    def _peak(self) -> Step:
        return self.draft({"failure": self.stepper.busiest()} if "failure" in self.stepper.awaited else {})


class Anchoring(LoadedLeg):
    """The wedges draw in, while the stage's time and load factor stay at 1."""

    def draft(self, hits: Hits) -> Step:
        return self.recorder.draft(1.0, 1.0, self.displacement(), hits)

    def smooth(self) -> bool:
        return True
