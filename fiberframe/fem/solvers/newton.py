"""Finding one balanced state."""

import math

import numpy as np

from fiberframe.fem.records import Outcome
from fiberframe.fem.solvers.controls import Change, Control
from fiberframe.fem.structure import LEAST_FLOOR, Structure

MOST_ITERATIONS = 25
MOST_RELAXATIONS = 400
# The most that a fiber may strain in one damped iteration.
DAMPED_STRAIN = 0.002
# The most that it may strain in a jump across cracks.
CRACK_STRAIN = 0.01
# The size of a push off an unstable state.
PUSH_STRAIN = 1e-4


class Newton:
    def __init__(self, structure: Structure, tolerance: float, outcome: Outcome) -> None:
        self.structure, self.tolerance, self.outcome = structure, tolerance, outcome
        self.cracks = bool(structure.members.brittle.any())
        self.ran_away = False
        """Whether the last relaxation found the structure sliding on without end."""
        self._last_step: tuple[np.ndarray, Change] | None = None
        """The last balanced step's movement along the tangent, and how far the path bent away from that."""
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
        straight, rise = control.change(structure)
        bend, lift = self._expected_bend(straight)
        structure.floor, self._last_step = LEAST_FLOOR, None
        self._move((straight + bend, rise + lift))
        first = best = structure.misfit
        before, setbacks, fresh = 0.0, 0, True
        for iteration in range(MOST_ITERATIONS):
            if self._balanced(control):
                # A straight path needs no new factorisation to follow it, but only one can show that it is unstable.
                structure.factored = iteration > 0 or structure.inertia is not None
                self._last_step = straight, (bend, lift)
                return True
            if setbacks > 4 or not math.isfinite(structure.error):
                break
            # A factorisation that is kept converges at about twice the ratio that it gave when new.
            fresh = not (before and self._cheaper_kept((2 if fresh else 1) * structure.error / before))
            if fresh:
                structure.factor(control.steered)
            before = structure.error
            # A slender member's rotation stretches it out of balance, which the next step mends; so allow a rise.
            change = control.change(structure)
            share = self._search(change, structure.misfit if setbacks > 1 else 10 * max(first, best))
            bend, lift = bend + share * change[0], lift + share * change[1]
            setbacks += structure.misfit > 0.9 * best
            best = min(best, structure.misfit)
        return False

    def relax(self, control: Control, furthest: float = 1.0) -> bool:
        """Settle into a stable state as a heavily damped structure would, unless a fiber strains by `furthest`.

        The damping is a share of each section's initial stiffness, added to the tangent alone.
        """
        structure, damping = self.structure, 0.1
        self._damp(damping)
        for _ in range(MOST_RELAXATIONS):
            moved = structure.since(structure.committed)
            self.ran_away = (
                structure.members.strain_size(moved[0]).max() > furthest
                or np.abs(moved[1][: structure.dimension]).max() > structure.mesh.size
            )
            if self.ran_away or not math.isfinite(structure.error):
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

    def settle(self, control: Control, furthest: float = 1.0) -> bool:
        """Relax. From a state that is balanced but unstable, as a symmetric one may be, push off and relax again."""
        structure = self.structure
        if not self.relax(control, furthest):
            return False
        structure.factor(control.steered)
        if structure.tangent.stable:
            return True
        balanced = structure.snapshot()
        # With just enough damping to be stable, the softest movement is the unstable one.
        for damping in 2.0 ** np.arange(-16, 1):
            self._damp(damping)
            structure.factor(control.steered)
            if structure.tangent.stable:
                push = np.random.default_rng(0).normal(size=structure.held.shape)
                for _ in range(4):
                    push = structure.solve(push * structure.diagonal / np.abs(push).max())
                strained = structure.members.strain_size(structure.members.strain_under(push)).max()
                self._move((PUSH_STRAIN / strained * push, 0.0))
                if self.relax(control, furthest):
                    return True
                break
        structure.floor = LEAST_FLOOR
        structure.restore(balanced)
        return True

    def _cheaper_kept(self, ratio: float) -> bool:
        """Whether iterations that each leave this share of the error will finish for less than new factorisations."""
        affordable = 1 + self.structure.tangent.cost
        return ratio < 0.4 and 5 * self.structure.error * ratio**affordable < self.tolerance

    def _expected_bend(self, straight: np.ndarray) -> Change:
        """That of the last step, if this one starts out much the same."""
        if self._last_step is not None:
            last, bend = self._last_step
            if np.vdot(straight - last, straight - last) < 0.01 * np.vdot(last, last):
                return bend
        return np.zeros(straight.shape), 0.0

    def _damp(self, share: float) -> None:
        self.structure.floor, self.structure.factored = share, False
        self.structure.evaluate()

    def _balanced(self, control: Control) -> bool:
        return self.structure.error <= self.tolerance and control.met(self.structure)

    def _move(self, change: Change) -> None:
        self.outcome.iterations += 1
        self.structure.move(*change)

    def _search(self, change: Change, bound: float) -> float:
        """Shorten the step until it leaves less unbalance than `bound`, if it can. Returns the share taken."""
        structure, share = self.structure, 1.0
        start = structure.snapshot()
        self._move(change)
        for _ in range(4):
            if structure.misfit <= bound or structure.error <= self.tolerance:
                break
            if share == 1:
                self.restless = int(np.nan_to_num(structure.members.strain_size(structure.since(start)[0])).argmax())
            share *= float(np.clip(np.nan_to_num(bound / structure.misfit), 0.05, 0.5))
            structure.restore(start)
            structure.move(*change, share)
        return share
