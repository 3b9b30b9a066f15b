"""Confined concrete after Hoshikuma, Kawashima, Nagaya and Taylor (1997): a power curve, then a falling line."""

import numpy as np

from fiberframe.fem.compiled import inline
from fiberframe.fem.lanes import Real, where
from fiberframe.fem.materials.concrete import MODULUS, OWN, concrete_law, cycle, karsan_jirsa
from fiberframe.fem.materials.law import Law
from fiberframe.models.materials import ConcreteHoshikuma

EPS0, POWER, FALL, EPSRES = range(OWN, OWN + 4)
RESIDUAL = 0.2


@inline
def envelope(strain: Real, constants: np.ndarray) -> tuple[Real, Real]:
    """Stress and slope at a compressive strain, as magnitudes."""
    modulus, eps0, n, fall = constants[MODULUS], constants[EPS0], constants[POWER], constants[FALL]
    rising, falling = min(strain, eps0), min(strain, constants[EPSRES])
    power = (rising * (1 / eps0)) ** (n - 1)
    stress = modulus * rising * (1 - power * (1 / n)) - fall * (falling - rising)
    return stress, where(strain < eps0, modulus * (1 - power), where(strain < constants[EPSRES], -fall, 0.0))


@inline
def respond(strain: Real, constants: np.ndarray, past: np.ndarray, now: np.ndarray) -> tuple[Real, Real]:
    furthest = max(-strain, past[0])
    peak, slope = envelope(furthest, constants)
    return cycle(strain, furthest, peak, slope, karsan_jirsa(furthest, constants), constants, past, now)


def law(material: ConcreteHoshikuma) -> Law:
    fc, eps0 = material.fc, material.eps0
    epsres = eps0 + (1 - RESIDUAL) * fc / material.softening
    own = [eps0, material.E / (material.E - fc / eps0), material.softening, epsres]
    return concrete_law(material, respond, own, [eps0, epsres], degree=None)
