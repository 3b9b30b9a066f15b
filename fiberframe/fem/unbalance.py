"""How far a state is from balance. Weights turn moments into forces; their inverses turn rotations into lengths."""

import math
from typing import Any

from fiberframe.fem.compiled import kernel


@kernel
def furthest_move(displacement: Any, weights: Any) -> float:
    furthest = 0.0
    for d in range(len(weights)):
        most = 0.0
        for n in range(displacement.shape[1]):
            most = max(most, abs(displacement[d, n]))
        furthest = max(furthest, most / weights[d])
    return furthest


@kernel
def measure(
    residual: Any, held: Any, weights: Any, diagonal: Any, reach: float, forces: Any, inner: Any
) -> tuple[float, float, float, float]:
    """The largest unbalance beyond round-off; the largest; their root sum of squares; and the largest force."""
    beyond = worst = squares = largest = noisiest = 0.0
    for d in range(len(weights)):
        weight = weights[d]
        for n in range(residual.shape[1] - 1):
            unbalance = 0.0 if held[d, n] else abs(residual[d, n]) * weight
            noise = reach * weight * weight * diagonal[d, n]
            beyond, worst, noisiest = max(beyond, unbalance - noise), max(worst, unbalance), max(noisiest, noise)
            squares += unbalance * unbalance
    for table in forces:
        for c in range(len(table)):
            most = 0.0
            for i in range(table.shape[1]):
                most = max(most, abs(table[c, i]))
            largest = max(largest, most * weights[0 if c == 0 else -1])
    for c in range(len(inner)):
        for lane in range(inner.shape[1]):
            unbalance = inner[c, lane] * weights[0 if c == 0 else -1]
            beyond, worst = max(beyond, unbalance - noisiest), max(worst, unbalance)
            squares += unbalance * unbalance
    return beyond, worst, math.sqrt(squares), largest
