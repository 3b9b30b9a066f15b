"""Sticking and slipping at deviators, for segments whose force is linear in their stretch.

A deviator sticks while the forces on its two sides are within the capstan ratio, exp(μ θ), and otherwise lets the
tendon slip toward the larger. Segments that are joined by slipping deviators form a run with one unknown force.
"""

import math
from typing import Any

from fiberframe.fem.compiled import kernel


@kernel
def slide(ratios: Any, senses: Any, forces: Any, stiffnesses: Any, slips: Any, shares: Any) -> bool:
    """Find each deviator's slip. Returns whether the deviators' states settled. All arrays are by segment.

    `ratios`, `senses` and `slips` belong to the point at a segment's start. An infinite ratio is an anchor or a
    clamp. A sense is +1 where the tendon slips forward, -1 backward, and 0 where it sticks; it comes in as a guess.
    `forces` are those with no slip. `shares` receives each segment's force over that of its run's first.
    """
    count = len(forces)
    for _ in range(50 + 4 * count):
        first, before, settled = 0, 0.0, True
        while first < count:
            last, flexibility, stretch = first, 0.0, 0.0
            while last == first or (last < count and senses[last] != 0):
                shares[last] = 1.0 if last == first else shares[last - 1] * ratios[last] ** senses[last]
                flexibility += shares[last] / stiffnesses[last]
                stretch += forces[last] / stiffnesses[last]
                last += 1
            force, slip = stretch / flexibility, 0.0
            margin = 1e-12 * abs(stretch)
            for i in range(first, last):
                slips[i] = slip
                if i > first and ratios[i] > 1 and senses[i] * slip < -margin:
                    senses[i], settled = 0.0, False
                slip += (shares[i] * force - forces[i]) / stiffnesses[i]
            after = max(force, 0.0)
            if math.isfinite(ratios[first]) and max(after, before) > ratios[first] * min(after, before) * (1 + 1e-12):
                senses[first], settled = 1.0 if after > before else -1.0, False
            first, before = last, after * shares[last - 1]
        if settled:
            return True
    return False
