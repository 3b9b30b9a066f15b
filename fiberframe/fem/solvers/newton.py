"""Finding one balanced state."""

import math

import numpy as np

from fiberframe.fem.materials import law_of
from fiberframe.fem.records import Outcome
from fiberframe.fem.solvers.controls import Change, Control
from fiberframe.fem.structure import LEAST_FLOOR, Structure

MOST_ITERATIONS = 25
MOST_RELAXATIONS = 400
# The most that a fiber may strain in one damped iteration.
DAMPED_STRAIN = 0.002
# The most that it may strain in a jump across cracks.
CRACK_STRAIN = 0.01


class Newton:
    def __init__(self, structure: Structure, tolerance: float, outcome: Outcome) -> None:
        self.structure, self.tolerance, self.outcome = structure, tolerance, outcome
        self.cracks = any(law_of(own).cracking_strain for own in structure.mesh.model.materials.values())
        self._last_step: tuple[Change, Change] | None = None
        self.restless: int | None = None
        """The point whose strain swung most when a Newton step last overshot: the likely seat of any trouble."""

    def reach(self, control: Control, stiff_start: bool = False) -> bool:
        """Balance the structure, letting it jump across any cracks that open: no shorter step would avoid them."""
        if self.balance(control, stiff_start):
            return True
        if not self.cracks:
            return False
        self.structure.revert()
        return self.relax(control, CRACK_STRAIN)

    def balance(self, control: Control, stiff_start: bool = False) -> bool:
        """Newton-Raphson from the trial state, with a line search where a step does not help.

        The first step uses the factorisation at hand; or, for a `stiff_start` where the loading may reverse, one
        that is at least as stiff as the unloading.
        """
        structure = self.structure
        if stiff_start:
            self._damp(1.0)
        if not structure.factored:
            structure.factor(control.steered)
        straight = control.change(structure)
        structure.floor, self._travel = LEAST_FLOOR, (0.0, 0.0)
        self._move(self._curved(straight))
        first = best = structure.misfit
        before, setbacks = 0.0, 0
        for _ in range(MOST_ITERATIONS):
            if self._balanced(control):
                self._last_step = straight, (self._travel[0] - straight[0], self._travel[1] - straight[1])
                return True
            if setbacks > 4 or not math.isfinite(structure.error):
                break
            # An old factorisation converges at about twice the last ratio; keep it if that will do.
            if not 3 * structure.error**2 < self.tolerance * before:
                structure.factor(control.steered)
            before = structure.error
            # A slender member's rotation stretches it out of balance, which the next step mends; so allow a rise.
            self._search(control.change(structure), structure.misfit if setbacks > 1 else 10 * max(first, best))
            setbacks += structure.misfit > 0.9 * best
            best = min(best, structure.misfit)
        self._last_step = None
        return False

    def relax(self, control: Control, furthest: float = 1.0) -> bool:
        """Settle into a stable state as a heavily damped structure would, unless a fiber strains by `furthest`.

        The damping is a share of each section's initial stiffness, added to the tangent alone.
        """
        structure, damping = self.structure, 0.1
        self._damp(damping)
        for _ in range(MOST_RELAXATIONS):
            if not structure.members.strain_size(structure.since(structure.committed)[0]).max() < furthest:
                break
            start, misfit = structure.snapshot(), structure.misfit
            structure.factor(control.steered)
            change = control.change(structure)
            structure.floor = max(damping / 3, LEAST_FLOOR)
            self._move(change)
            if self._balanced(control):
                self._damp(LEAST_FLOOR)
                return True
            strained = structure.members.strain_size(structure.since(start)[0]).max()
            if damping < 1 and not (
                structure.tangent.stable and strained < DAMPED_STRAIN and structure.error < math.inf
            ):
                structure.floor = damping = max(6 * damping, 1e-6)
                structure.restore(start)
            elif structure.misfit > 1.5 * misfit:
                self._damp(damping := min(max(2 * damping, 1e-5), 1.0))
            else:
                damping = structure.floor
        structure.floor = LEAST_FLOOR
        return False

    def _curved(self, straight: Change) -> Change:
        """A step along the tangent; bent as the path bent in the last step, if that was much the same."""
        if self._last_step is None:
            return straight
        last, bend = self._last_step
        gap = straight[0] - last[0]
        return (
            (straight[0] + bend[0], straight[1] + bend[1])
            if np.vdot(gap, gap) < 0.01 * np.vdot(last[0], last[0])
            else straight
        )

    def _damp(self, share: float) -> None:
        self.structure.floor, self.structure.factored = share, False
        self.structure.evaluate()

    def _balanced(self, control: Control) -> bool:
        return self.structure.error <= self.tolerance and control.met(self.structure)

    def _move(self, change: Change, share: float = 1.0) -> None:
        self.outcome.iterations += 1
        self.structure.move(*change, share)
        self._travel = self._travel[0] + change[0], self._travel[1] + change[1]

    def _search(self, change: Change, bound: float) -> None:
        """Shorten the step until it leaves less unbalance than `bound`, or until that is hopeless."""
        structure, share = self.structure, 1.0
        start = structure.snapshot()
        self._move(change)
        for _ in range(4):
            if structure.misfit <= bound or structure.error <= self.tolerance:
                return
            if share == 1:
                self.restless = int(np.nan_to_num(structure.members.strain_size(structure.since(start)[0])).argmax())
            share *= float(np.clip(np.nan_to_num(bound / structure.misfit), 0.05, 0.5))
            structure.restore(start)
            structure.move(*change, share)
