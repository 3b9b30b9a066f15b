"""Published check values, and values worked out by hand from the formulas as printed."""

import math

import numpy as np
import pytest
from pytest import approx

from fiberframe.checks.shear import aij, degradation, formulas, mcft


def test_jsce_published_example():
    assert formulas.jsce(24 / 1.3, 1000, 504.5, 1435) / 1.3 == approx(160.3e3, rel=2e-3)
    assert formulas.jsce(24 / 1.3, 1000, 504.5, 1435) / 1.3 == approx(160.07e3, rel=1e-4)


def test_jsce_caps():
    assert formulas.jsce(80, 100, 100, 1000) == approx(1.5 * 1.5 * 0.72 * 1e4)
    assert formulas.jsce_web_crushing(np.array([25, 64]), 10, 10) == approx([625, 780])
    moments = np.array([1, 5, -0.5, -3, 0])
    assert formulas.jsce_axial_factor(moments, np.array([4, 4, 4, 4, 0])) == approx([1.25, 2, 0.75, 0, 1])


@pytest.mark.parametrize(("ratio", "factor"), [(2.5, 0.2620), (2.499999, 0.2611), (7, 0.19), (0.2, 0.76 * 2.244)])
def test_railway_shear_span(ratio, factor):
    assert formulas.railway(1, 100, 1000, 1000, 1000 * ratio) == approx(factor * 1e5, rel=3e-4)


def test_jra():
    assert formulas.jra(24, 2000, 2000, 16000, cc=0.8) == approx(1047.2e3)
    assert formulas.jra(60, 1, 300, 0.3) == approx(0.41 * 0.9 * 300)
    assert formulas.jra(60, 1, 300, 0.3, small_sections=True) == approx(0.47 * 1.4 * 0.7 * 300)


@pytest.mark.parametrize(
    ("ratio", "row"), [(0.0025, [0.54, 0.40, 0.36]), (0.01, [0.75, 0.61, 0.57]), (0.02, [0.94, 0.77, 0.71])]
)
def test_eurocode_2004_published_table(ratio, row):
    d = np.array([200, 500, 750])
    assert formulas.ec2_2004(30, 1, d, ratio * d, gamma_c=1.5) / d == approx(row, abs=0.0051)


def test_eurocode_axial_stress():
    gain = formulas.ec2_2004(30, 1, 500, 5, np.array([2, 20, -50])) - formulas.ec2_2004(30, 1, 500, 5)
    assert gain == approx([150, 450, -formulas.ec2_2004(30, 1, 500, 5)])


def test_env_basic_strengths():
    fc = np.array([12, 16, 20, 25, 30, 35, 40, 45, 50])
    tau = formulas.ec2_env(fc, 1, 1000, 0, gamma_c=1.5) / 1200
    assert tau == approx([0.18, 0.22, 0.26, 0.30, 0.34, 0.37, 0.41, 0.44, 0.48], abs=0.01)
    assert formulas.ec2_env(27, 1, 200, 10, 2) == approx(200 * (0.0525 * 9 * 1.4 * 2 + 0.3))


def test_truss_at_any_angles():
    assert formulas.truss(200, 400, 500, 100, 30) == approx(4e5 * math.sqrt(3))
    assert formulas.truss(200, 400, 500, 100, 45, 60) == approx(4e5 * (math.sqrt(3) + 1) / 2)


def test_priestley_terms():
    assert formulas.priestley(25, 1e5) == approx(116e3)
    assert formulas.kowalsky_priestley(25, 1e5, 1000, 1.75) == approx(1.25 * 0.7 * 116e3)
    assert formulas.axial_strut(np.array([1e6, -1e6]), 500, 100, 2000) == approx([1e5, 0])


def test_degradation_laws():
    assert degradation.priestley_k([1, 2, 3, 4, 8, 20], "displacement") == approx([0.29, 0.29, 0.195, 0.1, 0.05, 0.05])
    assert degradation.priestley_k([1, 3, 7], "displacement", True) == approx([0.29, 0.1, 0.05])
    assert degradation.priestley_k([3, 7, 15], "curvature") == approx([0.29, 0.1, 0.05])
    assert degradation.priestley_k(3, "curvature", points=[(2, 0.3), (4, 0.1)]) == approx(0.2)
    assert degradation.kowalsky_priestley_gamma(np.array([1, 4, 9])) == approx([0.29, 0.21, 0.05])
    assert degradation.aij_effectiveness(np.array([0, 0.02, 0.05, 0.1])) == approx([1, 0.7, 0.25, 0.25])


def test_kim_and_manders_angle():
    assert formulas.kim_mander_angle(0.002, 0.02, 8, 0.8) == approx(31.43, abs=0.005)
    assert formulas.kim_mander_angle(0.002, 0.02, 8, 0.8, 0.5704) == approx(26.39, abs=0.005)


def test_aij_1990():
    # ν fc = 0.7 × 0.55 × 30 = 11.55, cot φ = 1, and the hoops give 1 MPa.
    truss, arch, cot = aij.ultimate_strength(30, 400, 400, 320, 400, 1600, 0.02)
    assert (truss, arch, cot) == approx((128e3, (math.sqrt(17) - 4) * 160e3 * (11.55 - 2) / 2, 1))
    assert aij.ultimate_strength(30, 400, 400, 320, 1e5, 1600)[:2] == approx((128e3 * 16.5 / 2, 0))


def test_aij_1997():
    # ν fc = 0.8 × 16.5, λ = 1 − 100/600 − 150/1200, and the hoops give 1 MPa.
    shares = aij.ductility(30, 400, 400, 300, 300, 300, 100, 1, 1600, 0.01)
    assert shares == approx((1.8 * 9e4, (13.2 - 5 / (17 / 24)) * 8e4 * 0.9 / 8))
    assert sum(aij.ductility(30, 400, 400, 300, 300, 3e4, 100, 1, 1600)) == approx(17 / 24 * 16.5 * 9e4 / 2)
    assert aij.ductility(30, 400, 400, 300, 300, 300, 100, 1, 1600, in_tension=True)[1] == 0


PANELS = {
    "PV6": ((29.8, 0.0179, 266, 0.0179, 266), 4.761, 45),
    "PV19": ((19.0, 0.0179, 458, 0.0071, 299), 3.91, 33.5),
    "PV20": ((19.6, 0.0179, 460, 0.0089, 297), 4.40, 35.5),
    "PV27": ((20.5, 0.0179, 442, 0.0179, 442), 6.40, 45),
}


@pytest.mark.parametrize("name", PANELS)
def test_compression_field_peaks_of_vecchio_and_collins_panels(name):
    keys, peak, angle = PANELS[name]
    response = mcft.respond(mcft.Panel(*keys, 50, 50, 6), strains=np.geomspace(1e-4, 0.03, 600))
    assert response.shear.max() == approx(peak, rel=3e-3)
    assert response.angle_at(99.0) == approx(angle, abs=0.3)


@pytest.mark.parametrize(
    ("axial", "e1", "e2", "angle"), [(0, 2.183e-3, 3.493e-4, 41.31), (-2, 1.481e-3, 3.181e-4, 37.01)]
)
def test_compression_field_state(axial, e1, e2, angle):
    panel = mcft.Panel(*PANELS["PV20"][0], 50, 50, 6)
    state = mcft.respond(panel, axial, np.array([e1]))
    assert (state.shear[0], state.e2[0], state.angle[0]) == approx((3, e2, angle), rel=1e-3)
    assert mcft.respond(panel, axial).angle_at(3.0) == approx(angle, abs=0.05)
