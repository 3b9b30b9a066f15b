"""What all concretes share: unloading toward a plastic strain, and tension that ends with cracking."""

import numpy as np

from fiberframe.fem.compiled import inline
from fiberframe.fem.lanes import Real, where
from fiberframe.fem.materials.law import Law, Respond
from fiberframe.models.materials import Concrete

# Every concrete's constants begin with these; its own start at OWN.
MODULUS, COMPLIANCE, CRACKING, SOFTENING, OPEN, TURN, SQUARE, OFFSET, OWN = range(9)


@inline
def karsan_jirsa(furthest: Real, constants: np.ndarray) -> Real:
    """Plastic strain after a compressive strain `furthest` (Karsan and Jirsa, 1969). Magnitudes.

    In units of the strain at the peak it is 0.145 η² + 0.13 η below η = 2, and 0.707 (η − 2) + 0.834 above.
    """
    rising = furthest * (constants[SQUARE] * furthest + 0.13)
    return where(furthest < constants[TURN], rising, 0.707 * furthest + constants[OFFSET])


@inline
def cycle(
    strain: Real,
    furthest: Real,
    peak: Real,
    slope: Real,
    plastic: Real,
    constants: np.ndarray,
    past: np.ndarray,
    now: np.ndarray,
) -> tuple[Real, Real]:
    """Signed stress and tangent, given the envelope's stress `peak` and `slope` at the furthest compression.

    Unloading aims at `plastic`, but is never steeper than the initial modulus. All four are magnitudes.
    """
    now[0] = furthest
    recovery = max(furthest - plastic, peak * constants[COMPLIANCE])
    unloading = peak / max(recovery, 1e-300)
    opening = strain + furthest - recovery
    loading = furthest + strain <= 0
    stress = unloading * min(opening, 0.0)
    tangent = where(loading, slope, where(opening < 0, unloading, 0.0))
    if constants[CRACKING] > 0:
        widest = now[1] = max(opening, past[1])
        whole = widest <= constants[CRACKING]
        remaining = constants[SOFTENING] * max(constants[OPEN] - widest, 0.0)
        secant = where(whole, constants[MODULUS], remaining / max(widest, 1e-300))
        cracking = (opening >= widest) & (remaining > 0) & (widest > constants[CRACKING])
        stress += secant * max(opening, 0.0)
        tangent = where(opening > 0, where(cracking, -constants[SOFTENING], secant), tangent)
    return stress, tangent


def concrete_law(material: Concrete, respond: Respond, own: list[float], knees: list[float], degree: int | None) -> Law:
    """A law whose `respond` ends in `cycle`. `knees` are the compressive ones, as magnitudes, from the peak on."""
    modulus, ft = material.modulus, material.ft or 0.0
    cracking = ft / modulus
    open_at = material.tension_stiffening or cracking
    softening = ft / (open_at - cracking) if material.tension_stiffening else 0.0
    unloading = 2 * knees[0], 0.145 / knees[0], (0.834 - 2 * 0.707) * knees[0]
    constants = np.array([modulus, 1 / modulus, cracking, softening, open_at, *unloading, *own])
    every_knee = tuple(sorted({0.0, cracking, open_at, *(-knee for knee in knees)}))
    return Law(respond, constants, 2 if ft else 1, modulus, every_knee, degree, cracking or None, not ft)
