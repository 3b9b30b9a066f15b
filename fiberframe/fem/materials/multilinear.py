"""Straight lines through given points, and the prestressing steels that are made of them.

Tension and compression each keep their furthest point, and unload from it at their initial modulus (or at the
secant, if that is steeper). The plastic strain of one side shifts the other, unless tension softens: that is a
crack, which must close before it carries compression.
"""

from itertools import pairwise

import numpy as np

from fiberframe.fem.compiled import inline
from fiberframe.fem.lanes import Real, where
from fiberframe.fem.materials.law import Law
from fiberframe.models.materials import Multilinear, PrestressingBar, StrandTrilinear

# The constants: these, then (start, length, slope) for each line in tension and then in compression.
FLOWS, FIRST_COMPRESSIVE, FIRST_TENSILE = range(3)
STRETCHED, STRETCH_SET, SQUEEZED, SQUEEZE_SET = range(4)


@inline
def _side(strain: Real, reached: Real, lines: np.ndarray, first: int, last: int) -> tuple[Real, Real, Real, Real]:
    """Stress, tangent, furthest strain and plastic strain on one side, as magnitudes."""
    furthest = max(strain, reached)
    peak = slope = 0.0 * furthest
    for i in range(first, last, 3):
        along = furthest - lines[i]
        peak += lines[i + 2] * min(max(along, 0.0), lines[i + 1])
        slope = where((along >= 0) & (along < lines[i + 1]), lines[i + 2], slope)
    unloading = max(peak / max(furthest, 1e-300), lines[first + 2])
    stress = peak - unloading * (furthest - strain)
    tangent = where(strain >= reached, slope, where(stress > 0, unloading, 0.0))
    plastic = where(unloading > 0, furthest - peak / max(unloading, 1e-300), 0.0)
    return max(stress, 0.0), tangent, furthest, plastic


@inline
def respond(strain: Real, constants: np.ndarray, past: np.ndarray, now: np.ndarray) -> tuple[Real, Real]:
    middle = int(constants[FIRST_COMPRESSIVE])
    stretch, squeeze = strain + past[SQUEEZE_SET], constants[FLOWS] * past[STRETCH_SET] - strain
    pull, pulling, now[STRETCHED], now[STRETCH_SET] = _side(stretch, past[STRETCHED], constants, FIRST_TENSILE, middle)
    push, pushing, now[SQUEEZED], now[SQUEEZE_SET] = _side(squeeze, past[SQUEEZED], constants, middle, len(constants))
    # Both sides answer only at zero stress; the stiffer one then starts the iteration.
    return pull - push, where(pulling * pushing > 0, max(pulling, pushing), pulling + pushing)


def _lines(points: list[tuple[float, float]]) -> list[float]:
    corners = [(0.0, 0.0), *sorted(points)] if points else [(0.0, 0.0), (1.0, 0.0)]
    return [value for (e0, s0), (e1, s1) in pairwise(corners) for value in (e0, e1 - e0, (s1 - s0) / (e1 - e0))]


def _through(points: list[tuple[float, float]]) -> Law:
    tensile = [(e, s) for e, s in points if e > 0]
    tension, compression = _lines(tensile), _lines([(-e, -s) for e, s in points if e < 0])
    softens = bool(tensile) and tensile[-1][1] < 0.5 * max(s for _, s in tensile)
    constants = np.array([0.0 if softens else 1.0, FIRST_TENSILE + len(tension), *tension, *compression])
    modulus = max(tension[2], compression[2]) or max(tension[2::3] + compression[2::3])
    cracking = max(tensile, key=lambda point: point[1])[0] if softens else None
    return Law(respond, constants, 4, modulus, tuple(sorted({0.0, *(e for e, _ in points)})), 1, cracking)


def law(material: Multilinear) -> Law:
    return _through(list(material.points))


def prestressing_law(material: StrandTrilinear | PrestressingBar) -> Law:
    """The JSCE curves for strand and for bar, mirrored in compression."""
    tension = [(material.yield_stress / material.E, material.yield_stress)]
    if isinstance(material, StrandTrilinear):
        tension.append((0.015, 0.93 * material.fpu))
    return _through([(-e, -s) for e, s in reversed(tension)] + tension)
