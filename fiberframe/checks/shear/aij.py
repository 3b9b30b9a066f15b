"""The truss-and-arch capacities of the Architectural Institute of Japan. N, mm, MPa and radians.

Each returns the truss's and the arch's share. `length` is the clear length in double bending: twice the shear span.
`hoops` is Aw fwy / s, in N/mm.
"""

import numpy as np

from fiberframe.checks.shear.degradation import aij_effectiveness
from fiberframe.fem.lanes import Real


def intact_strength(fc: Real) -> Real:
    """ν0 fc, with ν0 = 0.7 − fc / 200. The product peaks at 70 MPa, and is held there for stronger concrete."""
    fc = np.minimum(fc, 70.0)
    return (0.7 - fc / 200) * fc


def ultimate_strength(
    fc: Real, width: Real, depth: Real, bar_distance: Real, hoops: Real, length: Real, rotation: Real = 0.0
) -> tuple[Real, Real, Real]:
    """The 1990 guideline; also returns cot φ. `bar_distance` lies between the outermost bars."""
    strength = aij_effectiveness(rotation) * intact_strength(fc)
    stress = np.minimum(hoops / width, strength / 2)
    arch = np.hypot(length / depth, 1) - length / depth
    cot = np.minimum(np.maximum(2 - 50 * rotation, 1), bar_distance / (depth * arch))
    cot = np.minimum(cot, np.sqrt(strength / np.maximum(stress, 1e-30) - 1))
    left = np.maximum(strength - (1 + cot**2) * stress, 0)
    return width * bar_distance * stress * cot, arch * width * depth * left / 2, cot


def ductility(
    fc: Real,
    width: Real,
    depth: Real,
    core_width: Real,
    core_depth: Real,
    hoops: Real,
    spacing: Real,
    inner_ties: Real,
    length: Real,
    rotation: Real = 0.0,
    in_tension: Real = False,
) -> tuple[Real, Real]:
    """The 1997 guideline, equations 6.4.1 to 6.4.11. The core is measured between the outer hoops' centrelines."""
    strength = np.maximum(1 - 20 * rotation, 0) * intact_strength(fc)
    effective = np.maximum(1 - spacing / (2 * core_depth) - core_width / (inner_ties + 1) / (4 * core_depth), 1e-9)
    slender = length / depth
    slope = np.where(in_tension, 0.0, np.where(slender >= 1.5, 0.45 / slender, np.hypot(slender, 1) - slender))
    stress, core = hoops / core_width, core_width * core_depth
    truss = np.maximum(2 - 20 * rotation, 1) * stress * core
    arch = np.maximum(strength - 5 * stress / effective, 0) * width * depth / 2 * slope
    crushing = np.minimum((effective * strength + stress) * core / 3, effective * strength * core / 2)
    # Without hoops there is no truss to crush, and the arch stands alone.
    total = np.where(hoops > 0, np.minimum(truss + arch, crushing), arch)
    return np.minimum(truss, total), total - np.minimum(truss, total)
