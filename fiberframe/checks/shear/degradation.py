"""How the concrete's share of the shear capacity falls as a member is cycled beyond yield."""

from collections.abc import Sequence

import numpy as np

from fiberframe.fem.lanes import Real

INTACT = 0.29
# Ductilities at which k is 0.29, 0.10 and 0.05, by (measure, biaxial).
_KNEES = {
    ("displacement", False): (2, 4, 8),
    ("displacement", True): (1, 3, 7),
    ("curvature", False): (3, 7, 15),
    ("curvature", True): (1, 5, 13),
}


def priestley_k(
    ductility: Real, measure: str, biaxial: bool = False, points: Sequence[tuple[float, float]] | None = None
) -> Real:
    """k in √MPa by "displacement" or "curvature" ductility (Priestley, Seible and Calvi, 1996), or through `points`."""
    knees, values = zip(*points, strict=True) if points else (_KNEES[measure, biaxial], (INTACT, 0.10, 0.05))
    return np.interp(ductility, knees, values)


def kowalsky_priestley_gamma(ductility: Real, biaxial: bool = False) -> Real:
    """γ in √MPa by displacement ductility (Kowalsky and Priestley, 2000)."""
    return np.clip((0.33 if biaxial else 0.37) - 0.04 * ductility, 0.05, INTACT)


def aij_effectiveness(rotation: Real) -> Real:
    """ν / ν0 by the hinge's rotation in radians (AIJ ultimate-strength guideline, 1990)."""
    return np.maximum(1 - 15 * rotation, 0.25)
