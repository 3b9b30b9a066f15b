"""How far a well-anchored bar slips out of the footing, and the plastic hinge's length. N, mm and MPa."""

import math

import numpy as np

from fiberframe.fem.lanes import Real


def strain_penetration(fy: float, diameter: float) -> float:
    """Lsp = 0.022 fy db (Priestley, Calvi and Kowalsky, 2007)."""
    return 0.022 * fy * diameter


def hinge_length(height: float, fy: float, fu: float, diameter: float) -> float:
    """Lp = k L + Lsp ≥ 2 Lsp, with k = 0.2 (fu / fy − 1) ≤ 0.08 (Priestley, Calvi and Kowalsky, 2007)."""
    penetration = strain_penetration(fy, diameter)
    return max(min(0.2 * (fu / fy - 1), 0.08) * height + penetration, 2 * penetration)


def sezen_slip(strain: Real, stress: Real, yield_strain: float, fy: float, diameter: float, fc: float) -> Real:
    """Under a bond stress of √fc, halved where the bar has yielded (Sezen and Setzler, 2008)."""
    elastic = np.minimum(strain, yield_strain) * np.minimum(stress, fy)
    plastic = 2 * (strain + yield_strain) * np.maximum(stress - fy, 0)
    return (elastic + plastic) * diameter / (8 * math.sqrt(fc))


def shima_slip(
    strain: Real, yield_strain: float, hardening_strain: float, fy: float, fu: float, diameter: float, fc: float
) -> Real:
    """Of a single bar (Shima, Chou and Okamura, 1987)."""
    elastic = np.minimum(strain, yield_strain)
    ratio = elastic * (2 + 3500 * elastic) + 0.047 * (fu - fy) * np.maximum(strain - hardening_strain, 0)
    return ratio * diameter * (20 / fc) ** (2 / 3)


def railway_slip(strain: Real, diameter: float, fc: float, bar_spacing: float) -> Real:
    """Of one layer of bars, up to yield (Japanese railway standard)."""
    crowding = 1 + 0.9 * math.exp(0.45 * (1 - bar_spacing / diameter))
    return 7.4 * crowding * strain * (6 + 3500 * strain) * diameter / fc ** (2 / 3)


def railway_growth(hoop_percent: float, compression_over_balanced: float) -> float:
    """The pull-out's rotation at the peak moment over that at yield (Japanese railway standard)."""
    return min(2.7 * hoop_percent + 0.22, 3.7) * max(1 - compression_over_balanced, 0) + 1
