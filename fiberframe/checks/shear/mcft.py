"""A cracked membrane by the modified compression field theory (Vecchio and Collins, 1986; Bentz and others, 2006).

x runs along the member and z along the stirrups, which are free to expand. MPa and mm. The axial stress is positive
in tension; e2 and f2 are compressive magnitudes.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fiberframe.fem.compiled import inline, kernel

PEAK_STRAIN = 0.002
STEEL_MODULUS = 200_000.0
_HALVINGS = 26


class Panel(NamedTuple):
    fc: float
    ratio_x: float
    fy_x: float
    ratio_z: float
    fy_z: float
    crack_spacing_x: float
    crack_spacing_z: float
    aggregate: float


@dataclass(frozen=True)
class Response:
    """The balanced states, in order of principal tensile strain."""

    e1: np.ndarray
    e2: np.ndarray
    shear: np.ndarray
    angle: np.ndarray
    """Of the cracks to x, in degrees."""

    def angle_at(self, shear: np.ndarray) -> np.ndarray:
        """The angle when `shear` is first reached: the first crack's below cracking, and the peak's above the peak."""
        if not len(self.shear):
            return np.full(np.shape(shear), 45.0)
        rising = self.shear > np.r_[-1.0, np.maximum.accumulate(self.shear)[:-1] * (1 + 1e-5)]
        return np.interp(shear, self.shear[rising], self.angle[rising])


@inline
def _stresses(panel: Any, e1: float, e2: float, sin2: float) -> tuple[float, float, float]:
    """fx, fz and the shear stress."""
    fc, ratio_x, fy_x, ratio_z, fy_z = panel[0], panel[1], panel[2], panel[3], panel[4]
    cos2 = 1 - sin2
    sin, cos = math.sqrt(sin2), math.sqrt(cos2)
    steel_x = ratio_x * max(min(STEEL_MODULUS * (e1 * sin2 - e2 * cos2), fy_x), -fy_x)
    steel_z = ratio_z * max(min(STEEL_MODULUS * (e1 * cos2 - e2 * sin2), fy_z), -fy_z)
    f2 = fc / max(0.8 + 170 * e1, 1.0) * e2 / PEAK_STRAIN * (2 - e2 / PEAK_STRAIN)
    crack = e1 / (sin / panel[5] + cos / panel[6])
    interlock = 0.18 * math.sqrt(fc) / (0.31 + 24 * crack / (panel[7] + 16))
    spare_x, spare_z = ratio_x * fy_x - steel_x, ratio_z * fy_z - steel_z
    f1 = min(0.33 * math.sqrt(fc) / (1 + math.sqrt(500 * e1)), spare_x * sin2 + spare_z * cos2)
    f1 = min(f1, min(spare_z + interlock * sin / cos, spare_x + interlock * cos / sin))
    return steel_x + f1 * sin2 - f2 * cos2, steel_z + f1 * cos2 - f2 * sin2, (f1 + f2) * sin * cos


@kernel
def _balance(panel: Any, axial: float, strains: Any, states: Any) -> None:
    """Nested bisection, which needs no start: fz falls as the angle grows, and then fx falls as e2 grows."""
    for i in range(len(strains)):
        low, high = 0.0, PEAK_STRAIN
        e2 = sin2 = shear = 0.0
        for _ in range(_HALVINGS):
            e2, flat, steep, fx = (low + high) / 2, 0.0, 1.0, 0.0
            for _ in range(_HALVINGS):
                sin2 = (flat + steep) / 2
                fx, fz, shear = _stresses(panel, strains[i], e2, sin2)
                flat, steep = (sin2, steep) if fz > 0 else (flat, sin2)
            low, high = (e2, high) if fx > axial else (low, e2)
        states[0, i], states[1, i], states[2, i] = e2 if low > 0 and high < PEAK_STRAIN else np.nan, shear, sin2


def respond(panel: Panel, axial: float = 0.0, strains: np.ndarray | None = None) -> Response:
    """From cracking until the struts crush, or at the given principal tensile strains."""
    if strains is None:
        strains = np.geomspace(0.33 * PEAK_STRAIN / (2 * math.sqrt(panel.fc)), 0.03, 64)
    states = np.empty((3, len(strains)))
    _balance(np.array(panel, float), float(axial), strains, states)
    found = np.isfinite(states[0])
    e2, shear, sin2 = states[:, found]
    return Response(strains[found], e2, shear, np.degrees(np.arcsin(np.sqrt(sin2))))
