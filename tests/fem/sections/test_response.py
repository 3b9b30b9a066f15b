"""Service stresses, cracking, moment-curvature and the diagrams."""

import json
import math

import numpy as np
import pytest
from fem.sections.drawn import BOTTOM, BRITTLE, CORNERS, PARABOLA, REBAR, STRAND, solver

from benchmarks.random_sections import random_section
from fiberframe import InputError

# BOTTOM in BRITTLE concrete, at a modular ratio of 8: the transformed section whole, and cracked.
AREA = 150e3 + 12e3
CENTROID = -200 * 12e3 / AREA
WHOLE = 300 * 500**3 / 12 + 12e3 * 200**2 - AREA * CENTROID**2
DEPTH = 40 * (math.sqrt(1 + 2 * 450 / 40) - 1)
CRACKED = 300 * DEPTH**3 / 3 + 12e3 * (450 - DEPTH) ** 2
TENDON = [{"area": 500, "at": [[0, -150]], "prestress": 1000}]


def test_cracked_stresses_are_those_of_the_transformed_section():
    state = solver(BOTTOM, concrete=BRITTLE).stresses(mx=1e8)
    assert state.neutral_axis.depth == pytest.approx(DEPTH)
    assert state.regions[0][3:] == pytest.approx((-1e8 * DEPTH / CRACKED, 0))
    assert (state.bars[0].stress, state.warnings) == (pytest.approx(8e8 * (450 - DEPTH) / CRACKED), ())


def test_uncracked_stresses_and_the_cracking_moment():
    section = solver(BOTTOM, concrete=BRITTLE)
    state = section.stresses(mx=2e7, cracked=False)
    assert state.regions[0][3:] == pytest.approx(2e7 / WHOLE * (CENTROID + np.array([-250, 250])))
    limit = section.cracking(mx=2e7)
    assert (limit.mx, limit.regions[0].greatest_stress) == pytest.approx((3 * WHOLE / (250 + CENTROID), 3))
    assert (limit.cause, limit.material, limit.warnings) == ("cracking", "concrete", ())


def test_biaxial_cracking_with_the_axial_force_held_or_scaled():
    section, bending = solver(concrete=BRITTLE), 1e7 / (300 * 500**2 / 6) + 2e7 / (500 * 300**2 / 6)
    assert section.cracking(-3e5, 1e7, 2e7, hold_axial=True).factor == pytest.approx((3 + 2) / bending)
    assert section.cracking(-3e5, 1e7, 2e7).factor == pytest.approx(3 / (bending - 2))


def test_prestress_shortens_the_section_and_delays_cracking():
    section = solver(TENDON, concrete=BRITTLE, steel=STRAND)
    per_force = 1 / 150e3 + 150**2 / (300 * 500**3 / 12)
    force = 500e3 / (1 + 8 * 500 * per_force)
    state = section.stresses(cracked=False)
    assert state.bars[0].stress == pytest.approx(force / 500)
    assert state.regions[0].least_stress == pytest.approx(-force * (1 / 150e3 + 150 / 12.5e6))
    assert section.cracking(mx=1).regions[0].greatest_stress == pytest.approx(3)
    decompression = solver(TENDON, steel=STRAND).cracking(mx=1)
    assert decompression.plane.at(0, -250) == pytest.approx(0, abs=1e-15)
    assert "no ft" in decompression.warnings[0]


def test_plain_concrete_bears_on_a_triangle():
    state = solver().stresses(-1e5, ey=200)
    assert (state.neutral_axis.depth, state.regions[0].least_stress) == pytest.approx((150, -2e5 / (300 * 150)))
    with pytest.raises(InputError, match="cannot carry"):
        solver().stresses(-1e5, ey=251)


def test_elastic_stresses_beyond_the_strength_are_flagged():
    section = solver(BOTTOM, concrete=BRITTLE)
    assert '"steel" is in tension beyond 400' in section.stresses(mx=3e8).warnings[-1]
    assert '"concrete" is in tension beyond 3' in section.stresses(mx=6e7, cracked=False).warnings[0]


def test_a_tie_is_carried_by_its_bars():
    assert [bar.stress for bar in solver(CORNERS).stresses(4e5).bars] == pytest.approx([200] * 4)
    assert solver(CORNERS).stresses().plane == (0, 0, 0)


def test_cracking_that_does_not_exist_is_refused():
    with pytest.raises(InputError, match="never cracks"):
        solver(concrete=BRITTLE).cracking(ey=50)
    with pytest.raises(InputError, match="cracked at every factor"):
        solver(CORNERS, concrete=BRITTLE).cracking(6e5, 1, hold_axial=True)


def test_moment_curvature_marks_cracking_yield_and_failure():
    curve = solver(BOTTOM, concrete=BRITTLE | {"ft": 2.5}).moment_curvature()
    assert curve.cracking.moment == pytest.approx(2.5 * WHOLE / (250 + CENTROID))
    assert curve.cracking.curvature == pytest.approx(curve.cracking.moment / (25e3 * WHOLE))
    after = curve.moment[curve.curvature > 1.01 * curve.cracking.curvature]
    assert after.min() < 0.9 * curve.cracking.moment
    assert curve.first_yield.bars[0].strain == pytest.approx(0.002)
    assert curve.ultimate.regions[0].least_strain == pytest.approx(-0.0035)
    assert (np.diff(curve.curvature) > 0).all()
    assert (curve.moment[-1], curve.peak.moment) == pytest.approx([curve.ultimate.moment] * 2)


def test_first_yield_is_that_of_the_cracked_elastic_section():
    point = solver(BOTTOM, concrete=BRITTLE | {"ft": 0}).moment_curvature().first_yield
    assert (point.curvature, point.moment) == pytest.approx((0.002 / (450 - DEPTH), 600e3 * (450 - DEPTH / 3)))


def test_a_peak_before_failure_does_not_depend_on_the_points():
    section = solver(CORNERS, concrete=PARABOLA | {"drop": 0.5})
    coarse, fine = (section.moment_curvature(-2.5e6, points=points) for points in (3, 400))
    assert coarse.peak.moment == pytest.approx(fine.moment.max(), rel=1e-9)
    assert coarse.peak.moment > 1.02 * coarse.ultimate.moment
    assert coarse.first_yield is coarse.cracking is None


def test_softening_under_a_high_force_ends_in_loss_of_axial_capacity():
    concrete = {"type": "concrete-kent-park", "fc": 30, "eps0": 0.002, "fres": 0, "epsres": 0.004}
    curve = solver(CORNERS, concrete=concrete | {"crushing_strain": 0.05}).moment_curvature(-4e6)
    assert (curve.ultimate.cause, curve.ultimate.material) == ("loss of axial capacity", None)
    assert curve.planes[:, 2] == pytest.approx(0, abs=1e-15)


def test_plain_concrete_peaks_as_it_cracks():
    curve = solver(concrete=BRITTLE).moment_curvature()
    assert (curve.peak.moment, curve.cracking.moment) == pytest.approx([3 * 300 * 500**2 / 6] * 2)
    assert (curve.ultimate, "sheds its moment" in curve.warnings[0]) == (None, True)
    assert json.loads(json.dumps(curve.as_dict()))["moment"][-1] < 0.02 * curve.peak.moment


def test_a_curve_without_a_limit_strain_says_so():
    curve = solver(concrete={"type": "elastic", "E": 1e4}).moment_curvature()
    assert curve.moment == pytest.approx(1e4 * 300 * 500**3 / 12 * curve.curvature)
    assert (curve.ultimate, "no end" in curve.warnings[0]) == (None, True)


@pytest.mark.parametrize(("bars", "n"), [(CORNERS, -6e6), (CORNERS, 9e5), ((), 0)])
def test_no_curve_starts_from_an_axial_force_out_of_range(bars, n):
    with pytest.raises(InputError, match="cannot carry an axial force"):
        solver(bars).moment_curvature(n)


@pytest.mark.parametrize("seed", range(8))
def test_a_random_curve_ends_on_the_failure_surface(seed):
    rng = np.random.default_rng(seed)
    section, angle = random_section(rng), rng.uniform(0, 360)
    n = rng.uniform(0.02, 0.5) * section.axial_range[0]
    end = section.moment_curvature(n, angle, points=5).ultimate
    assert math.degrees(math.atan2(end.my, end.mx)) % 360 == pytest.approx(angle)
    assert section.capacity(n, end.mx, end.my, hold_axial=True).factor == pytest.approx(1, rel=1e-7)


@pytest.mark.parametrize(
    "section",
    [
        lambda: solver(BOTTOM),
        lambda: solver(TENDON, steel=STRAND),
        lambda: solver(CORNERS, concrete=PARABOLA | {"drop": 0.2}),
        lambda: solver(BOTTOM, steel=REBAR | {"hardening": 0.01}),
    ],
)
def test_every_point_of_a_diagram_is_at_failure(section):
    section = section()
    for diagram in (section.interaction(30, 24), section.contour(-1e6, 12), section.surface(6, 8)):
        assert section.utilisation(diagram.n, diagram.mx, diagram.my) == pytest.approx(1, rel=1e-6)
    assert section.contour(-1e6).n == pytest.approx(-1e6)


def test_an_interaction_diagram_reaches_both_tips():
    diagram = solver(BOTTOM).interaction()
    tips = [diagram.n.argmax(), diagram.n.argmin()]
    assert np.c_[diagram.n, diagram.moment][tips] == pytest.approx(np.array([[600e3, 120e6], [-5.1e6, -120e6]]))
    assert (diagram.n[0], diagram.mx[0]) == (diagram.n[-1], diagram.mx[-1])
    plain = solver().interaction(90)
    depth = -plain.n / (17 / 21 * 30 * 500)
    inside = depth <= 300
    assert np.abs(plain.my[inside]) == pytest.approx((-plain.n * (150 - 99 / 238 * depth))[inside], abs=1)


def test_a_diagram_of_endless_hardening_stops_at_yield():
    section = solver(CORNERS, steel=REBAR | {"hardening": 0.01})
    for diagram in (section.interaction(), section.surface(4, 4)):
        assert diagram.n.max() == pytest.approx(800e3)
        assert "no rupture_strain" in diagram.warnings[0]
    assert section.interaction().n[[0, -1]] == pytest.approx(800e3)


def test_endless_hardening_to_one_side_gets_a_diagram_and_a_message():
    section = solver([{"area": 25, "at": [[0, -15]]}], steel=REBAR | {"hardening": 0.01})
    for diagram in (section.interaction(points=12), section.surface(4, 4)):
        assert section.utilisation(diagram.n, diagram.mx, diagram.my) == pytest.approx(1, rel=1e-6)
    with pytest.raises(InputError, match="give that material a rupture_strain"):
        section.capacity(1e7, 1, hold_axial=True)


def test_utilisation_is_infinite_for_what_is_not_carried():
    section = solver(CORNERS)
    assert section.utilisation([-2.65e6, 0, 1e6]) == pytest.approx([0.5, 0, 1.25])
    assert list(section.utilisation([-2e6, 0, 1e6, 1e6], [0, 0, 0, 1], hold_axial=True)) == [0, 0, math.inf, math.inf]
    assert solver().utilisation(0, 1e6) == math.inf
