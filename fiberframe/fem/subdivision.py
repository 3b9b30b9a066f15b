"""Cutting a straight length of member into elements and integration points.

Strain localises in the section with the largest moment, and the rotation that results is its curvature times the
length that it stands for. Fixing that length at the plastic-hinge length makes the answer independent of the mesh.
"""

import math
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

# For each element: the hinge zone's length, and the default length of other elements, in hinge lengths.
ZONES = {"force": (4.0, 4.0), "displacement": (2.0, 2.0), "constant-curvature": (1.0, 1.0)}
MOST_DEFAULT_ELEMENTS = {"force": 20, "displacement": 30, "constant-curvature": 60}

Rule = tuple[tuple[float, float], ...]  # the place and weight of each point


class Piece(NamedTuple):
    """An element. Its ends and its rule are in the length's own units."""

    start: float
    end: float
    rule: Rule


@cache
def _unit_rule(count: int, lobatto: bool) -> Rule:
    if lobatto:
        legendre = np.polynomial.Legendre.basis(count - 1)
        places = np.r_[-1.0, legendre.deriv().roots().real, 1.0]
        weights = 2 / (count * (count - 1) * legendre(places) ** 2)
    else:
        places, weights = np.polynomial.legendre.leggauss(count)
    return tuple(zip(((places + 1) / 2).tolist(), (weights / 2).tolist(), strict=True))


def _equal(start: float, end: float, count: int, unit_rule: Rule) -> list[Piece]:
    edges = [start + (end - start) * i / count for i in range(count)] + [end]
    return [Piece(a, b, tuple((a + (b - a) * x, (b - a) * w) for x, w in unit_rule)) for a, b in pairwise(edges)]


def _standard_rule(element: str, points: int | None) -> Rule:
    return _unit_rule(points or 3, element == "force") if element in ("force", "displacement") else ((0.5, 1.0),)


def _default_count(element: str, length: float, element_length: float) -> int:
    return min(max(math.ceil(length / element_length - 1e-6), 1), MOST_DEFAULT_ELEMENTS[element])


@lru_cache(maxsize=256)
def uniform(length: float, element: str, divisions: int | None, points: int | None, depth: float) -> list[Piece]:
    """Equal elements, by default about as long as the section is deep."""
    count = divisions or (_default_count(element, length, depth) if element in ZONES else 1)
    return _equal(0.0, length, count, _standard_rule(element, points))


def _hinge_rule(zone: float, hinge: float) -> Rule:
    """A section at the very end that stands for the hinge, and one for the rest of the zone.

    With a zone of four hinge lengths this is the modified Gauss-Radau rule of Scott and Fenves (2006).
    """
    if zone <= 1.001 * hinge:
        return ((0.0, zone),)
    return (0.0, hinge), (min(zone**2 / (2 * (zone - hinge)), zone), zone - hinge)


@lru_cache(maxsize=256)
def hinged(length: float, element: str, divisions: int | None, points: int | None, hinge: float) -> list[Piece]:
    """A hinge zone at each end, and equal elements between them. `divisions` counts all."""
    zone = min(ZONES[element][0] * hinge, length / 3)
    short = length < 3 * hinge
    # A sixth of the length keeps a parabola's peak within 1% of the nearest section's moment.
    between = _default_count(element, length - 2 * zone, min(ZONES[element][1] * hinge, length / 6))
    count = divisions or (1 if short and element == "force" else between + 2)
    if element != "force":
        rule = _standard_rule(element, points)
        if count < 3:
            return _equal(0.0, length, count, rule)
        ends = _standard_rule(element, 2)
        inner = _equal(zone, length - zone, count - 2, rule)
        return _equal(0.0, zone, 1, ends) + inner + _equal(length - zone, length, 1, ends)
    if short and count == 1:
        end = min(hinge, 0.45 * length)
        return [Piece(0.0, length, ((0.0, end), (length / 2, length - 2 * end), (length, end)))]
    first = _hinge_rule(zone, hinge)
    last = tuple((length - x, w) for x, w in reversed(first))
    # Two Gauss points each stand for two hinge lengths: a hinge on either side of a peak inside the span.
    rule = _standard_rule(element, points) if points else _unit_rule(2, False)
    inner = _equal(zone, length - zone, count - 2 if count > 2 else count, rule)
    if count == 1:
        return [Piece(0.0, length, first + inner[0].rule + last)]
    if count == 2:
        return [Piece(0.0, length / 2, first + inner[0].rule), Piece(length / 2, length, inner[1].rule + last)]
    return [Piece(0.0, zone, first), *inner, Piece(length - zone, length, last)]
