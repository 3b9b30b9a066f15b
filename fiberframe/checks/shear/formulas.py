"""Published shear terms as pure functions of numbers or arrays. N, mm, MPa and degrees; compression is positive."""

import numpy as np

from fiberframe.fem.lanes import Real

JAPANESE_LEVER_ARM = 1 / 1.15
EUROCODE_LEVER_ARM = 0.9

# JRA's tables: the rows, and the slice of each that Part V (piers) keeps.
_TAU_C = (21, 24, 27, 30, 40, 50, 60), (0.33, 0.35, 0.36, 0.37, 0.41, 0.44, 0.47), slice(0, 5)
_CE = (300, 1000, 3000, 5000, 10000), (1.4, 1.0, 0.7, 0.6, 0.5), slice(1, None)
_CPT = (0.1, 0.2, 0.3, 0.5, 1.0), (0.7, 0.9, 1.0, 1.2, 1.5), slice(1, None)


def cot(degrees: Real) -> Real:
    return 1 / np.tan(np.radians(degrees))


def truss(area: Real, fy: Real, lever_arm: Real, spacing: Real, strut: Real = 45.0, stirrup: Real = 90.0) -> Real:
    """Vs = Aw fwy z (cot θ + cot α) sin α / s, with both angles from the member's axis. `area` is of all legs."""
    return area * fy * lever_arm * (cot(strut) + cot(stirrup)) * np.sin(np.radians(stirrup)) / spacing


def jsce_axial_factor(decompression: Real, moment: Real) -> Real:
    """βn of JSCE 2002: 1 + Mo / Md ≤ 2 in compression, and 1 + 2 Mo / Md ≥ 0 in tension, where Mo is negative."""
    ratio = decompression / np.maximum(np.abs(moment), 1e-30)
    return np.clip(1 + np.where(ratio > 0, ratio, 2 * ratio), 0, 2)


def _japanese(strength: Real, width: Real, d: Real, steel: Real, beta_n: Real) -> Real:
    beta_d, beta_p = np.minimum((1000 / d) ** 0.25, 1.5), np.minimum(np.cbrt(100 * steel / (width * d)), 1.5)
    return beta_d * beta_p * beta_n * strength * width * d


def jsce(fc: Real, width: Real, d: Real, steel: Real, beta_n: Real = 1.0) -> Real:
    """Vc = βd βp βn fvc bw d (JSCE Standard Specifications, 2002). `steel` is the area of the tension bars."""
    return _japanese(np.minimum(0.2 * np.cbrt(fc), 0.72), width, d, steel, beta_n)


def railway(fc: Real, width: Real, d: Real, steel: Real, span: Real, beta_n: Real = 1.0, deep: float = 0.76) -> Real:
    """JSCE's Vc with the effect of the shear span (Japanese railway standard, 1999, after Yoda and Yoshikawa)."""
    ratio = np.maximum(span / d, 0.5)
    factor = np.where(ratio >= 2.5, 0.2 * (0.75 + 1.4 / ratio), deep * ratio**-1.166)
    return _japanese(factor * np.cbrt(fc), width, d, steel, beta_n)


def jsce_web_crushing(fc: Real, width: Real, d: Real) -> Real:
    """Vwc = fwc bw d, with fwc = 1.25 √fc ≤ 7.8 (JSCE 2002)."""
    return np.minimum(1.25 * np.sqrt(fc), 7.8) * width * d


def jra(fc: Real, width: Real, d: Real, steel: Real, cc: Real = 1.0, small_sections: bool = False) -> Real:
    """Sc = cc ce cpt τc b d (JRA Specifications for Highway Bridges V, 2002). The tables hold their end values."""
    product = cc * width * d
    for value, (points, factors, kept) in ((fc, _TAU_C), (d, _CE), (100 * steel / (width * d), _CPT)):
        rows = slice(None) if small_sections else kept
        product = product * np.interp(value, points[rows], factors[rows])
    return product


def ec2_env(
    fc: Real, width: Real, d: Real, steel: Real, stress: Real = 0.0, gamma_c: float = 1.0, tau_factor: float = 0.25
) -> Real:
    """VRd1 of ENV 1992-1-1. `stress` is the mean axial compression."""
    tau = tau_factor * 0.7 * 0.3 * fc ** (2 / 3) / gamma_c
    size, ratio = np.maximum(1.6 - d / 1000, 1), np.minimum(steel / (width * d), 0.02)
    return np.maximum(tau * size * (1.2 + 40 * ratio) + 0.15 * stress, 0) * width * d


def ec2_2004(fc: Real, width: Real, d: Real, steel: Real, stress: Real = 0.0, gamma_c: float = 1.0) -> Real:
    """VRd,c of EN 1992-1-1:2004, 6.2.2. `stress` is the mean axial compression."""
    size, ratio = np.minimum(1 + np.sqrt(200 / d), 2), np.minimum(steel / (width * d), 0.02)
    strength = np.maximum(0.18 / gamma_c * size * np.cbrt(100 * ratio * fc), 0.035 * size**1.5 * np.sqrt(fc))
    return np.maximum(strength + 0.15 * np.minimum(stress, 0.2 * fc / gamma_c), 0) * width * d


def strut_crushing(strength: Real, width: Real, lever_arm: Real, strut: Real, stirrup: Real = 90.0) -> Real:
    """VRd,max = ν fcd bw z (cot θ + cot α) / (1 + cot² θ) (EN 1992-1-1:2004, 6.2.3). `strength` is ν fcd."""
    return strength * width * lever_arm * (cot(strut) + cot(stirrup)) / (1 + cot(strut) ** 2)


def priestley(fc: Real, gross_area: Real, k: Real = 0.29) -> Real:
    """Vc = k √fc 0.8 Ag (Priestley, Seible and Calvi, 1996)."""
    return k * np.sqrt(fc) * 0.8 * gross_area


def kowalsky_priestley(fc: Real, gross_area: Real, steel: Real, aspect: Real, gamma: Real = 0.29) -> Real:
    """Vc = α β γ √fc 0.8 Ag (Kowalsky and Priestley, 2000). `steel` is all bars; `aspect` is shear span over depth."""
    alpha, beta = np.clip(3 - aspect, 1, 1.5), np.minimum(0.5 + 20 * steel / gross_area, 1)
    return alpha * beta * priestley(fc, gross_area, gamma)


def axial_strut(compression: Real, depth: Real, neutral_axis: Real, span: Real) -> Real:
    """Vp = P (D − c) / 2a, and nothing in tension (Priestley)."""
    return np.maximum(compression, 0) * (depth - neutral_axis) / (2 * span)


def kim_mander_angle(hoop_ratio: Real, bar_ratio: Real, modular: Real, area_ratio: Real, xi: float = 1.5704) -> Real:
    """The crack's angle by Kim and Mander (1999). `modular` is Es / Ec, and `area_ratio` is Av / Ag."""
    stiffness = hoop_ratio * modular
    return np.degrees(np.arctan(((stiffness + xi * hoop_ratio / bar_ratio * area_ratio) / (1 + stiffness)) ** 0.25))
