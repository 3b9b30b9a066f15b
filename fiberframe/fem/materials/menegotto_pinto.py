"""Steel with rounded knees and the Bauschinger effect (Menegotto and Pinto, 1973; Filippou and others, 1983)."""

import numpy as np

from fiberframe.fem.compiled import inline
from fiberframe.fem.lanes import Real, where
from fiberframe.fem.materials.law import Law
from fiberframe.models.materials import SteelMenegottoPinto

# Strains are in yield strains, and stresses in yield stresses. SENSE is +1, -1, or 0 before any loading.
STRAIN, STRESS, SENSE, TURN_STRAIN, TURN_STRESS, HIGHEST, LOWEST = range(7)


@inline
def respond(strain: Real, constants: np.ndarray, past: np.ndarray, now: np.ndarray) -> tuple[Real, Real]:
    modulus, fy, b = constants[0], constants[1], constants[2]
    e = strain * (modulus / fy)
    step = e - past[STRAIN]
    sense = where(step > 0, 1.0, where((step < 0) | (past[SENSE] < 0), -1.0, 1.0))
    turned = sense * past[SENSE] < 0
    turn_strain = where(turned, past[STRAIN], past[TURN_STRAIN])
    turn_stress = where(turned, past[STRESS], past[TURN_STRESS])
    highest, lowest = max(past[HIGHEST], turn_strain), min(past[LOWEST], turn_strain)
    corner = sense + (turn_strain - turn_stress) / (1 - b)
    excursion = abs(where(sense > 0, max(highest, 1.0), min(lowest, -1.0)) - corner)
    r = 20 * (1 - 0.925 * excursion / (0.15 + excursion))
    travel = e - turn_strain
    # The cap keeps the power finite where a reversal starts on the asymptote.
    power = min(abs(travel) / max(abs(corner - turn_strain), 1e-300), 1e12) ** r
    rounding = (1 + power) ** (-1 / r)
    stress = turn_stress + travel * (b + (1 - b) * rounding)
    now[STRAIN], now[STRESS], now[SENSE] = e, stress, sense
    now[TURN_STRAIN], now[TURN_STRESS], now[HIGHEST], now[LOWEST] = turn_strain, turn_stress, highest, lowest
    return fy * stress, modulus * (b + (1 - b) * rounding / (1 + power))


def law(material: SteelMenegottoPinto) -> Law:
    knee = material.fy / material.E
    constants = np.array([material.E, material.fy, material.hardening])
    return Law(respond, constants, history=7, modulus=material.E, knees=(-knee, knee), degree=None)
