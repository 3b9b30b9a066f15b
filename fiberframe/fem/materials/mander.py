"""Concrete on Popovics' curve, as Mander, Priestley and Park (1988) use it for cores and for cover."""

import numpy as np

from fiberframe.fem.compiled import inline
from fiberframe.fem.lanes import Real, where
from fiberframe.fem.materials.concrete import OWN, concrete_law, cycle, karsan_jirsa
from fiberframe.fem.materials.law import Law
from fiberframe.models.materials import ConcreteMander

FC, EPS0, POWER, CURVE_END, SPALLED = range(OWN, OWN + 5)


@inline
def envelope(strain: Real, constants: np.ndarray) -> tuple[Real, Real]:
    """Stress and slope at a compressive strain, as magnitudes."""
    fc, eps0, r = constants[FC], constants[EPS0], constants[POWER]
    end, spalled = constants[CURVE_END], constants[SPALLED]
    x = min(strain, end) * (1 / eps0)
    power = x**r
    share = 1 / (r - 1 + power)
    curve = fc * r * x * share
    fall = curve * (1 / (spalled - end))
    stress = max(curve - fall * max(strain - end, 0.0), 0.0)
    slope = fc / eps0 * r * (r - 1) * (1 - power) * share * share
    return stress, where(strain < end, slope, where(strain < spalled, -fall, 0.0))


@inline
def respond(strain: Real, constants: np.ndarray, past: np.ndarray, now: np.ndarray) -> tuple[Real, Real]:
    furthest = max(-strain, past[0])
    peak, slope = envelope(furthest, constants)
    return cycle(strain, furthest, peak, slope, karsan_jirsa(furthest, constants), constants, past, now)


def law(material: ConcreteMander) -> Law:
    fc, eps0 = material.fc, material.eps0
    # A core's curve ends too, far beyond any real strain, so that its power cannot overflow.
    end, spalled = (2 * eps0, material.spalling_strain) if material.spalling_strain else (500 * eps0, 1000 * eps0)
    own = [fc, eps0, material.E / (material.E - fc / eps0), end, spalled]
    return concrete_law(material, respond, own, [eps0, end, spalled], degree=None)
