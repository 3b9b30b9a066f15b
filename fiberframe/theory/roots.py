"""Finding where a function of one variable passes zero, when it may jump or cease to exist on the way."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

State = TypeVar("State")


@dataclass(frozen=True)
class Trial(Generic[State]):
    at: float
    excess: float
    """Infinite where there is no state."""
    state: State


def narrow(
    attempt: Callable[[float], Trial[State]], low: Trial[State], high: Trial[State], tolerance: float
) -> tuple[Trial[State], Trial[State]]:
    """Close in from a negative and a positive excess, by false position with the Illinois rule.

    Returns one trial twice if its excess is within `tolerance`, and otherwise the two sides of a jump.
    """
    ends, weights, last = [low, high], [low.excess, high.excess], None
    least = tolerance * max(abs(low.at), abs(high.at)) / 16
    while min(abs(end.excess) for end in ends) > tolerance:
        if abs(ends[1].at - ends[0].at) <= least:
            return ends[0], ends[1]
        share = weights[0] / (weights[0] - weights[1]) if math.isfinite(weights[1] - weights[0]) else 0.5
        trial = attempt(ends[0].at + share * (ends[1].at - ends[0].at))
        side = int(trial.excess > 0)
        ends[side], weights[side] = trial, trial.excess
        if side == last:
            weights[1 - side] /= 2
        last = side
    best = min(ends, key=lambda end: abs(end.excess))
    return best, best
