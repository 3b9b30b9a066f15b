"""Finding where a function of one variable passes zero, when it may jump or cease to exist on the way."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

State = TypeVar("State")
TOLERANCE = 1e-6
"""On an excess, which is a share of a force or of a limit strain."""
JUMP = 2e-5
"""A change of sign that is confined to this share of the variable is a jump."""


@dataclass(frozen=True)
class Trial(Generic[State]):
    at: float
    excess: float
    """Infinite where there is no state."""
    state: State


def narrow(
    attempt: Callable[[float], Trial[State]], low: Trial[State], high: Trial[State]
) -> tuple[Trial[State], Trial[State]]:
    """Close in from a negative and a positive excess, by false position with the Illinois rule, or else by halving.

    Returns one trial twice if its excess is within the tolerance, and otherwise the two sides of a jump.
    """
    ends, weights, last = [low, high], [low.excess, high.excess], None
    least, stalled = JUMP * max(abs(low.at), abs(high.at)), 0
    while min(abs(end.excess) for end in ends) > TOLERANCE:
        if stalled and abs(ends[1].at - ends[0].at) <= least:
            return ends[0], ends[1]
        smooth = stalled < 2 and math.isfinite(weights[1] - weights[0])
        share = weights[0] / (weights[0] - weights[1]) if smooth else 0.5
        trial = attempt(ends[0].at + share * (ends[1].at - ends[0].at))
        side = int(trial.excess > 0)
        stalled = 0 if abs(trial.excess) < abs(ends[side].excess) / 2 else stalled + 1
        ends[side], weights[side] = trial, trial.excess
        if side == last:
            weights[1 - side] /= 2
        last = side
    best = min(ends, key=lambda end: abs(end.excess))
    return best, best
