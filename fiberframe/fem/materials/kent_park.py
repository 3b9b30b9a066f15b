"""Concrete that rises on a parabola, falls on a line, and then stays level (Kent and Park, 1971)."""

import numpy as np

from fiberframe.fem.compiled import inline
from fiberframe.fem.lanes import Real, where
from fiberframe.fem.materials.concrete import MODULUS, OWN, concrete_law, cycle, karsan_jirsa
from fiberframe.fem.materials.law import Law
from fiberframe.models.materials import ConcreteKentPark, ConcreteParabola

EPS0, EPSRES, FALL, BEND = range(OWN, OWN + 4)


@inline
def respond(strain: Real, constants: np.ndarray, past: np.ndarray, now: np.ndarray) -> tuple[Real, Real]:
    eps0, fall = constants[EPS0], constants[FALL]
    furthest = max(-strain, past[0])
    rising, falling = min(furthest, eps0), min(furthest, constants[EPSRES])
    secant = constants[MODULUS] - constants[BEND] * rising
    peak = secant * rising + fall * (falling - rising)
    slope = where(furthest < eps0, secant - constants[BEND] * rising, where(furthest < constants[EPSRES], fall, 0.0))
    return cycle(strain, furthest, peak, slope, karsan_jirsa(falling, constants), constants, past, now)


def law(material: ConcreteKentPark | ConcreteParabola) -> Law:
    fc, eps0 = material.fc, material.eps0
    if isinstance(material, ConcreteKentPark):
        fres, epsres = material.fres, material.epsres
    else:
        fres, epsres = (1 - material.drop) * fc, material.crushing_strain
    fall = (fres - fc) / (epsres - eps0) if fres < fc else 0.0
    return concrete_law(material, respond, [eps0, epsres, fall, fc / eps0**2], [eps0, epsres], degree=2)
