"""What a sequence of ever finer results says of its limit: Richardson extrapolation and Roache's error estimate."""

import math
from collections.abc import Sequence
from typing import NamedTuple

SAFETY = 1.25
"""Roache's factor for an order that was observed on three meshes."""
LEAST_ORDER = 0.75
"""Below this each halving removes so little that extrapolation multiplies noise."""
SETTLED = 2e-3
"""Changes below this share of the result are those of single fibers and points, and have no order."""
RESOLUTION = 1e-5
"""The share of a result that locating its event leaves in doubt."""


class Limit(NamedTuple):
    order: float | None
    value: float | None
    """None if the sequence does not converge."""
    error: float | None


def extrapolate(values: Sequence[float]) -> Limit:
    """From the last three of `values`, each found on a mesh twice as fine as the one before."""
    coarse, middle, fine = values[-3:]
    first, last = middle - coarse, fine - middle
    largest, order, earlier = max(abs(first), abs(last)), _order(values), _order(values[:-1])
    small, floor = largest <= SETTLED * abs(fine), RESOLUTION * abs(fine)
    if order is not None and order >= LEAST_ORDER and (not small or (earlier and abs(order - earlier) < 1)):
        # A very high order is as likely luck as truth, so the estimate credits no more than the second.
        error = SAFETY * abs(last) / (2 ** min(order, 2) - 1)
        return Limit(order, fine + last / (2**order - 1), max(error, floor))
    swings_less = first * last <= 0 and abs(last) <= abs(first) / 2**LEAST_ORDER
    if small or swings_less:
        return Limit(None, fine, max((SAFETY if swings_less else 3) * largest, floor))
    return Limit(order, None, None)


def _order(values: Sequence[float]) -> float | None:
    """Of the last three values, if they move one way."""
    if len(values) < 3:
        return None
    first, last = values[-2] - values[-3], values[-1] - values[-2]
    return math.log2(first / last) if first * last > 0 else None
