import numpy as np
import pytest

from fiberframe.fem.materials import law_of
from fiberframe.fem.materials.law import Points
from fiberframe.models.materials import ConcreteHoshikuma, ConcreteMander

CORE = ConcreteMander(type="concrete-mander", fc=46.95, eps0=0.00765, E=27386)
COVER = ConcreteMander(type="concrete-mander", fc=30, E=27386, spalling_strain=0.006, ft=2, tension_stiffening=0.001)
HOSHIKUMA = ConcreteHoshikuma(type="concrete-hoshikuma", fc=36, eps0=0.004, E=28000, softening=3000)


def stress(material, strain):
    return -law_of(material).envelope(-np.asarray(strain))[0]


def test_a_core_follows_popovics_curve():
    x = np.array([0.1, 0.5, 1, 2, 6])
    r = 27386 / (27386 - 46.95 / 0.00765)
    assert stress(CORE, x * 0.00765) == pytest.approx(46.95 * x * r / (r - 1 + x**r))


def test_cover_falls_on_a_line_from_twice_its_peak_strain():
    r = 27386 / (27386 - 15000)
    knee = 30 * 2 * r / (r - 1 + 2**r)
    assert stress(COVER, [0.002, 0.004, 0.005, 0.006, 0.02]) == pytest.approx([30, knee, knee / 2, 0, 0], abs=1e-9)


def test_hoshikuma_rises_on_a_power_curve_and_falls_to_a_fifth():
    n = 112 / (112 - 36)
    expected = [56 * (1 - 0.5 ** (n - 1) / n), 36, 30, 7.2]
    assert stress(HOSHIKUMA, [0.002, 0.004, 0.006, 0.05]) == pytest.approx(expected)


@pytest.mark.parametrize("material", [CORE, COVER, HOSHIKUMA])
def test_tangents_match_finite_differences_through_cycles(material):
    points, random = Points(law_of(material), 64), np.random.default_rng(3)
    assert points.respond(np.zeros(64))[1] == pytest.approx(material.E)
    for reach in (0.001, 0.003, 0.006, 0.02, 0.004):
        strain = random.uniform(-reach, reach / 4, 64)
        slope = (points.respond(strain + 1e-10)[0] - points.respond(strain - 1e-10)[0]) / 2e-10
        assert points.respond(strain)[1] == pytest.approx(slope, abs=1e-5 * material.E)
        points.commit()


def test_a_nearly_straight_curve_stays_finite_at_any_strain():
    brittle = ConcreteMander(type="concrete-mander", fc=100e6, E=50.6e9)
    assert np.isfinite(law_of(brittle).envelope(-np.geomspace(1e-9, 1e3, 50))).all()
