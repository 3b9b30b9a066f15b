"""Concrete that is elastic, then level."""

import numpy as np

from fiberframe.fem.compiled import inline
from fiberframe.fem.lanes import Real, where
from fiberframe.fem.materials.concrete import MODULUS, OWN, concrete_law, cycle
from fiberframe.fem.materials.law import Law
from fiberframe.models.materials import ConcreteBilinear


@inline
def respond(strain: Real, constants: np.ndarray, past: np.ndarray, now: np.ndarray) -> tuple[Real, Real]:
    modulus, knee = constants[MODULUS], constants[OWN]
    furthest = max(-strain, past[0])
    peak, slope = modulus * min(furthest, knee), where(furthest < knee, modulus, 0.0)
    # Aiming at the furthest strain itself leaves the initial modulus as the unloading slope.
    return cycle(strain, furthest, peak, slope, furthest, constants, past, now)


def law(material: ConcreteBilinear) -> Law:
    knee = material.fc / material.E
    return concrete_law(material, respond, [knee], [knee], degree=1)
