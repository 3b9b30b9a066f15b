"""Hooke's law."""

import numpy as np

from fiberframe.fem.compiled import inline
from fiberframe.fem.lanes import Real
from fiberframe.fem.materials.law import Law
from fiberframe.models.materials import Elastic


@inline
def respond(strain: Real, constants: np.ndarray, past: np.ndarray, now: np.ndarray) -> tuple[Real, Real]:
    return constants[0] * strain, constants[0]


def law(material: Elastic) -> Law:
    return Law(respond, np.array([material.E]), history=0, modulus=material.E, knees=(), degree=1)
