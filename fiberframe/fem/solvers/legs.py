"""One leg of a static stage, with arc length where its control cannot go on; and the control of one dof."""

from abc import abstractmethod
from collections.abc import Callable, Iterator

import numpy as np

from fiberframe.fem.records import Step
from fiberframe.fem.solvers import arc
from fiberframe.fem.solvers.controls import Control, DofControl
from fiberframe.fem.solvers.recorder import Recorder
from fiberframe.fem.solvers.stepper import STRAIN_STEP, Drive, Hits, Stepper
from fiberframe.models.errors import ConvergenceError, quoted

# A failed structure that can be followed no further, with less than this share of its peak load left, has collapsed.
SPENT = 0.2
# A jump that changes the load by less than this share of its peak is not worth tracing or telling.
SUDDEN = 0.01


class Collapse(Exception):
    """The structure can carry its loads no further. This is a result."""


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
        self.progress, self._peak_load = progress, max(self._peak_load, abs(self.structure.load_factor))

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
                # Cracking makes single sections unstable, which is no buckling.
                buckles = "failure" in self.stepper.awaited and not self.structure.tangent.stable
                buckles = buckles and not (self.stepper.newton.cracks and self.structure.members.softens())
                unstable = unstable + 1 if buckles else 0
                if unstable == 2:
                    self.warn(
                        f"the structure is unstable by a load factor of {self.structure.load_factor:.4g}, and would "
                        "leave this path; give it a small imperfection, or a small sideways load"
                    )
                if hits or self.progress == end:
                    yield self.draft(hits)

    def escape(self, end: float) -> Iterator[Step]:
        """Get past a place at which the control cannot advance: along the path if it turns back, or by a jump."""
        stuck, before = self.progress, self.structure.load_factor
        if (landed := self.jump(end, lambda: self._slight(before), STRAIN_STEP)) is not None:
            yield from [self.draft(landed)] if landed or self.progress == end else []
            return
        for hits in self.follow(end):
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
        sudden = abs(self.structure.load_factor - before) > SUDDEN * self._peak_load
        if sudden:
            self.warn("the structure snaps to a stable state that no traced path leads to, as it would in a test")
        if sudden or landed or self.progress == end:
            yield self.draft(landed)

    def follow(self, end: float) -> Iterator[Hits]:
        """Steps of arc length that stop short of `end`. Going back counts only where it is not mere unloading."""
        structure, last = self.structure, self.reached()

        def astray() -> bool:
            if self.reached() >= last:
                return self.reached() >= end
            structure.factor(self.control(end).steered)
            structure.factored = False
            return structure.tangent.stable and not structure.members.softens()

        for hits in arc.follow(self.stepper, astray):
            last = self.reached()
            yield hits

    def _slight(self, load_factor: float) -> bool:
        same_load = abs(self.structure.load_factor - load_factor) <= SUDDEN * self._peak_load
        return same_load and self.stepper.size() <= 1 and not self.stepper.failed()

    def warn(self, text: str) -> None:
        self.recorder.warn(f"stage {quoted(self.recorder.stage)}: {text}")

    def jump(self, end: float, allowed: Callable[[], bool] = lambda: True, furthest: float = 1.0) -> Hits | None:
        """Let the structure settle a little further on, in a state that is `allowed`."""
        for stride in (3, 30, 300):
            progress = min(end, self.progress + stride * self.shortest())
            if self.stepper.newton.settle(self.control(progress), furthest):
                self.stepper.size()
                if allowed():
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
        # A mesh that is stated in full is there to match other programs, which stay on the path that they are on.
        self._seeks_stable = any(member.hinge_length for member in self.structure.mesh.members.values())
        self._steered, self._start = steered, float(self.structure.motion.displacement[steered])
        self._travel, self._allowance = target - self._start, 1e-10 * max(abs(target), abs(self._start), 1e-20)

    def smooth(self) -> bool:
        """Before failure, keep to a stable branch if there is one: a symmetric frame sways once both its ends yield."""
        structure = self.structure
        if structure.tangent.stable or not self._seeks_stable or "failure" not in self.stepper.awaited:
            return True
        structure.factor(self._steered)
        return structure.tangent.stable

    def escape(self, end: float) -> Iterator[Step]:
        yield from super().escape(end)
        self.structure.factor(self._steered)
        self._seeks_stable &= self.structure.tangent.stable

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
