"""A law's envelope as cubics between knots, so that one integrator serves every material."""

from functools import lru_cache
from itertools import pairwise

import numpy as np

from fiberframe.fem.materials import law_of
from fiberframe.fem.materials.law import Law
from fiberframe.models.materials import Material

# A curve has a row for each piece: the strain at which it ends, an origin, and four coefficients about that origin.
END, ORIGIN, VALUE, SLOPE = range(4)
FIT_TOLERANCE = 1e-7
"""Error of a fitted stress, as a share of the law's stress at its knees."""
FITTED_STRAIN = 1.0
"""A fitted law goes on in a straight line beyond this strain."""
# A step in stress becomes a ramp over this share of its strain, each way. The tangent then holds the step's term.
RAMP = 1e-7


@lru_cache(maxsize=1024)
def curve_of(material: Material) -> np.ndarray:
    """The envelope: exact if the law is made of lines and parabolas, and otherwise fitted."""
    law = law_of(material)
    knots = np.array(sorted({0.0, *law.knees}))
    scale = np.abs(law.envelope(knots)[0]).max() or law.modulus
    pieces = _polynomials(law, knots) if law.degree is not None and law.degree <= 2 else _fitted(law, knots, scale)
    pieces[pieces[:, ORIGIN] == 0, VALUE] = 0.0
    rows = []
    for below, above in pairwise(pieces):
        knot, row = below[END], below.copy()
        rows.append(row)
        if abs(_stress(above, knot) - _stress(below, knot)) > 1e-6 * scale:
            row[END], end = knot - RAMP * abs(knot), knot + RAMP * abs(knot)
            first, last = _stress(below, row[END]), _stress(above, end)
            rows.append(np.array([end, row[END], first, (last - first) / (end - row[END]), 0, 0]))
        elif knot == 0 and above[SLOPE] > below[SLOPE]:
            row[END] = -1e-300  # Zero strain belongs to the stiffer side, which starts an iteration.
    return np.array([*rows, pieces[-1]])


def stress_at(curve: np.ndarray, strain: np.ndarray | float) -> np.ndarray:
    return _stress(curve[np.searchsorted(curve[:, END], strain)], strain)


def _stress(piece: np.ndarray, strain: np.ndarray | float) -> np.ndarray:
    origin, value, slope, second, third = np.moveaxis(piece, -1, 0)[1:]
    along = strain - origin
    return value + along * (slope + along * (second + along * third))


def _spans(knots: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The end of each span that is nearer zero strain, and the signed way to its other end."""
    low, high = knots[:-1], knots[1:]
    return np.where(low < 0, high, low), np.where(low < 0, low - high, high - low)


def _polynomials(law: Law, knots: np.ndarray) -> np.ndarray:
    """Read off inside each span, where the formula is not in doubt."""
    origin, way = _spans(np.r_[knots[0] - 0.01, knots, knots[-1] + 0.01])
    (stress, _), (near, far) = law.envelope(origin + np.array([[0.25], [0.75]]) * way)
    second = (far - near) / way
    slope = near - second * way / 2
    value = stress - way / 4 * (slope + second * way / 4)
    return np.c_[np.r_[knots, np.inf], origin, value, slope, second, np.zeros(len(way))]


def _fitted(law: Law, knots: np.ndarray, scale: float) -> np.ndarray:
    """Hermite cubics, halved until each is close enough at seven inner points."""
    knots = np.unique(np.r_[-FITTED_STRAIN, knots, FITTED_STRAIN])
    while True:
        origin, way = _spans(knots)
        # Just inside, because the formula changes at a knee.
        stress, slope = law.envelope(origin + np.array([[1e-11], [1 - 1e-11]]) * way)
        chord = (stress[1] - stress[0]) / way
        second, third = (3 * chord - 2 * slope[0] - slope[1]) / way, (slope[0] + slope[1] - 2 * chord) / way**2
        pieces = np.c_[knots[1:], origin, stress[0], slope[0], second, third]
        trial = origin + np.arange(1, 8)[:, None] / 8 * way
        loose = np.abs(_stress(pieces, trial) - law.envelope(trial)[0]).max(axis=0) > 0.8 * FIT_TOLERANCE * scale
        loose &= np.abs(way) > 1e-10
        if not loose.any():
            break
        knots = np.sort(np.r_[knots, (origin + way / 2)[loose]])
    first, last = (slope[1, end] if slope[1, end] > 1e-9 * law.modulus else 0.0 for end in (0, -1))
    return np.r_[
        [[knots[0], knots[0], stress[1, 0], first, 0, 0]], pieces, [[np.inf, knots[-1], stress[1, -1], last, 0, 0]]
    ]
