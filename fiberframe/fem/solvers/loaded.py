"""Load control, and telling a peak from what only looks like one."""

from collections.abc import Callable, Iterator

import numpy as np

from fiberframe.fem.loading import Loading
from fiberframe.fem.records import Step
from fiberframe.fem.solvers.controls import Control, LoadControl
from fiberframe.fem.solvers.legs import Collapse, Leg
from fiberframe.fem.solvers.recorder import Recorder
from fiberframe.fem.solvers.stepper import LARGEST_SIZE, STRAIN_STEP, Hits, Stepper
from fiberframe.fem.structure import Snapshot
from fiberframe.models.errors import ConvergenceError, quoted

# A fall by this share of the load factor makes a peak; less is a ripple of the fibers.
FALL = 0.005
# A jump by less than this share of the displacement so far is no collapse.
SLIGHT_JUMP = 0.1


class LoadedLeg(Leg):
    """The load factor rises to 1. Unless only displacements are imposed, the structure must stay stable."""

    def __init__(self, stepper: Stepper, recorder: Recorder, loading: Loading) -> None:
        super().__init__(stepper, recorder)
        self._loading, dimension = loading, self.structure.dimension
        forces = loading.nodal[:, :-1]
        self._magnitude = sum(np.linalg.norm(part, axis=0).sum() for part in np.split(forces, [dimension]))
        self._forced = loading.imposed is None or self._magnitude > 0
        self._shared_softening = False
        """Whether softening has shown an instability that no stable state lies beside."""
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
        """Standing, and not across a snap: one shows as far more movement than the tangent beyond it accounts for."""
        structure = self.structure
        if not self._forced:
            return True
        if not self._stands(structure.committed if self._shared_softening else None):
            return False
        loads, moved = self._loading.nodal, structure.since(structure.committed)[1]
        work, rise = np.vdot(loads, moved), structure.load_factor - self.progress
        slight = work <= 0.05 * abs(np.vdot(loads, structure.motion.displacement - self._start))
        return bool(slight or work <= 1.5 * rise * abs(np.vdot(loads, structure.per_load_factor())))

    def escape(self, end: float) -> Iterator[Step]:
        """Look beyond this state, to learn whether it is a peak."""
        if not self._forced:
            yield from super().escape(end)
            return
        stepper, structure, stuck = self.stepper, self.structure, self.progress
        top, beyond, self._fell = self._peak(), [], False
        if (landed := self.jump(end, self._survival(), 4 * LARGEST_SIZE * STRAIN_STEP)) is not None:
            if abs(self.displacement() - top.control) > 0.05 * abs(top.control):
                self.warn("the displacement jumps, as a crack opens or slack is taken up")
            yield from [self.draft(landed)] if landed or self.progress == end else []
            return
        # A damped structure that slides away under a little more load has peaked, even if no path can be traced.
        unstable, fell = 0, self._fell or stepper.newton.ran_away
        for hits in self.follow(end):
            factor, stands = structure.load_factor, self._stands(stepper.previous)
            rising = stands and factor > self.progress
            self.accept(factor if rising else self.progress)
            if hits:
                beyond.append(self.draft(hits))
            if rising:
                yield from beyond
                top, beyond, unstable = self._peak(), [], 0
                if factor > stuck + 10 * self.shortest():
                    self.length = 4 * self.shortest()
                    return
            unstable += not stands
            if factor < (1 - FALL) * self.progress or unstable > 20 or ("failure" in hits and not rising):
                break
        else:
            if not (unstable or fell) and abs(self.displacement() - top.control) <= 0.01 * abs(top.control):
                raise self.impasse()
        if not structure.members.softens() and not structure.materially_stable():
            raise ConvergenceError(
                f"stage {quoted(self.recorder.stage)}: round-off swamps the stiffness at a load factor of "
                f"{top.load_factor:.5g}; use fewer divisions, and links or offsets in place of very stiff members"
            )
        yield top
        raise Collapse(
            f"stage {quoted(self.recorder.stage)}: the structure cannot carry the full load; "
            f"its highest balanced load factor is {top.load_factor:.5g}"
        )

    def _stands(self, earlier: Snapshot | None) -> bool:
        """Whether the trial state is stable. Given the state before, it may be unstable in its softening alone."""
        structure = self.structure
        structure.factor()
        if structure.tangent.stable or earlier is None:
            return structure.tangent.stable
        onward = np.vdot(structure.per_load_factor(), structure.since(earlier)[1] / structure.weights[:, None] ** 2) > 0
        if not (onward and structure.members.softens() and structure.stable_but_for_softening()):
            return False
        self._shared_softening = True
        self.warn("several sections soften together; if strain gathers in one of them, failure comes sooner")
        return True

    def _survival(self) -> Callable[[], bool]:
        """A test of whether a jump from the present state is no collapse: slight, across a crack, or through slack."""
        stepper, structure, members = self.stepper, self.structure, self.structure.members
        slack, uncracked = structure.slack(), members.uncracked()
        so_far = np.abs(structure.motion.displacement[: structure.dimension]).max()

        def survives() -> bool:
            slight = np.abs(structure.since(structure.committed)[1][: structure.dimension]).max() < SLIGHT_JUMP * so_far
            cracked = (np.abs(members.uncracked() - uncracked) > 0.02).any()
            self._fell = stepper.size() > 4 * LARGEST_SIZE or stepper.failed()
            structure.factor()
            excused = slight or cracked or (slack & ~structure.slack()).any()
            return bool(excused and structure.tangent.stable and not self._fell)

        return survives

    def _peak(self) -> Step:
        return self.draft({"failure": self.stepper.busiest()} if "failure" in self.stepper.awaited else {})


class Anchoring(LoadedLeg):
    """The wedges draw in, while the stage's time and load factor stay at 1."""

    def draft(self, hits: Hits) -> Step:
        return self.recorder.draft(1.0, 1.0, self.displacement(), hits)

    def smooth(self) -> bool:
        return True
