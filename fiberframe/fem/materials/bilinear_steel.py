"""Steel with linear kinematic hardening."""

import numpy as np

from fiberframe.fem.compiled import inline
from fiberframe.fem.lanes import Real, where
from fiberframe.fem.materials.law import Law
from fiberframe.models.materials import SteelBilinear


@inline
def respond(strain: Real, constants: np.ndarray, past: np.ndarray, now: np.ndarray) -> tuple[Real, Real]:
    """An elastic spring beside an elastic-plastic one, whose plastic strain is the history."""
    hardening, rest, knee = constants[0], constants[1], constants[2]
    trial = strain - past[0]
    elastic = min(max(trial, -knee), knee)
    now[0] = past[0] + (trial - elastic)
    # A point that stopped while yielding counts as yielding, whichever way round-off falls.
    return hardening * strain + rest * elastic, where(abs(trial) < knee * (1 - 1e-10), hardening + rest, hardening)


def law(material: SteelBilinear) -> Law:
    modulus, knee = material.E, material.fy / material.E
    constants = np.array([material.hardening * modulus, (1 - material.hardening) * modulus, knee])
    return Law(respond, constants, history=1, modulus=modulus, knees=(-knee, knee), degree=1)
