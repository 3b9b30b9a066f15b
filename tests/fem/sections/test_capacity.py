import json
import math
from pathlib import Path

import numpy as np
import pytest
from fem.sections.drawn import BOTTOM, BRITTLE, CORNERS, PARABOLA, REBAR, STRAND, solver, tables, turned
from scipy.integrate import quad
from scipy.optimize import brentq

import fiberframe
from benchmarks.random_sections import STARTS, bad_start, random_action, random_section, random_tables
from fiberframe import ConvergenceError, InputError
from fiberframe.fem.sections import crossing
from fiberframe.fem.sections.curvature import Bending
from fiberframe.fem.sections.scaled import Scaled
from fiberframe.fem.sections.states import SectionStates, Shape

CASE = Path(__file__).parents[2] / "cases" / "section-strength.toml"
# The parabola and rectangle: its mean stress over fc, and the depth of its resultant over the neutral axis's.
FULLNESS, ARM = 17 / 21, 99 / 238
both_solvers = pytest.mark.parametrize("method", ["newton", "bisection"])


@both_solvers
def test_the_reference_capacities(method):
    expected, model = json.loads(CASE.with_suffix(".expected.json").read_text()), fiberframe.load(CASE)
    for row in expected["capacities"]:
        action = [row[key] for key in ("n", "mx", "my", "hold_axial")]
        limit = fiberframe.section(model, row["section"]).capacity(*action, solver=method)
        assert (limit.factor, limit.solver) == (pytest.approx(row["factor"], rel=2e-5), method)


@both_solvers
def test_a_singly_reinforced_beam(method):
    limit = solver(BOTTOM).capacity(mx=1e8, solver=method)
    depth = 1500 * 400 / (FULLNESS * 30 * 300)
    assert limit.mx == pytest.approx(1e8 * limit.factor) == 600e3 * (450 - ARM * depth)
    assert limit.neutral_axis == pytest.approx((0, depth, math.inf, 250 - depth))
    assert (limit.material, limit.cause, limit.n, limit.my) == ("concrete", "crushing", 0, 0)
    assert limit.bars[0][1:] == pytest.approx((-100, -200, 500, 0.0035 * (450 - depth) / depth, 400))
    assert (limit.regions[0].least_strain, limit.regions[0].least_stress) == pytest.approx((-0.0035, -30))


def test_the_neutral_axis_passes_through_its_intercepts():
    limit = solver(CORNERS).capacity(-1e6, 1e8, 5e7, hold_axial=True)
    angle, depth, a, b = limit.neutral_axis
    assert (limit.plane.at(a, 0), limit.plane.at(0, b)) == pytest.approx((0, 0), abs=1e-15)
    assert angle == pytest.approx(math.degrees(math.atan2(-b, a)))
    assert depth == pytest.approx((150 / a + 250 / b - 1) / math.hypot(1 / a, 1 / b))


def test_steel_that_ruptures_first_governs():
    limit = solver([{"area": 100, "at": [[0, -200]]}], steel=REBAR | {"rupture_strain": 0.01}).capacity(mx=1)
    assert (limit.material, limit.cause, limit.bars[0].strain) == ("steel", "rupture", pytest.approx(0.01))


def test_prestress_adds_its_strain():
    def tension(depth):
        strain = 1000 / 200e3 + 0.0035 * (450 - depth) / depth
        return 800 * np.interp(strain, [0, 0.84 * 1860 / 200e3, 0.015], [0, 0.84 * 1860, 0.93 * 1860])

    depth = brentq(lambda depth: FULLNESS * 9000 * depth - tension(depth), 10, 450)
    limit = solver([{"area": 800, "at": [[0, -200]], "prestress": 1000}], steel=STRAND).capacity(mx=1)
    assert (limit.mx, limit.bars[0].stress) == pytest.approx(
        (tension(depth) * (450 - ARM * depth), tension(depth) / 800)
    )


@both_solvers
def test_pure_compression_and_pure_tension(method):
    section = solver(CORNERS, deduct_bars=True)
    squash, pull = section.capacity(-1, solver=method), section.capacity(1, solver=method)
    assert (squash.n, pull.n) == pytest.approx((-30 * 148e3 - 800e3, 800e3), rel=1e-12) == section.axial_range
    assert (squash.neutral_axis, squash.plane) == (None, pytest.approx((-0.0035, 0, 0)))
    assert (pull.cause, pull.material, pull.bars[0].stress) == ("plastic limit", "steel", pytest.approx(400))


@both_solvers
@pytest.mark.parametrize("drop", [0, 0.15])
def test_no_nearly_concentric_load_passes_the_squash_load(method, drop):
    section = solver(CORNERS, concrete=PARABOLA | {"drop": drop})
    forces = [section.capacity(ex=e / 3, ey=e, solver=method).factor for e in (1e-9, 1e-6, 1e-3, 0.1, 10)]
    assert max(forces) <= (30 * 150e3 + 800e3) * (1 + 1e-12)
    assert forces[0] == pytest.approx(-section.axial_range[0])
    pulls = [section.capacity(1, ey=e, solver=method).factor for e in (1e-9, 1e-6, 1e-3)]
    assert pulls == pytest.approx([800e3] * 3, rel=1e-5)
    assert max(pulls) <= 800e3 * (1 + 1e-9)


@both_solvers
def test_of_two_crossings_the_larger_counts(method):
    """Bent about x, plain concrete with a falling branch is concentric again at a strain gradient."""

    def stress(y, bottom):
        strain = bottom + (0.0035 - bottom) * (y + 0.5)
        return 30 * (1 - (1 - strain / 0.002) ** 2 if strain < 0.002 else 1 - 0.3 * (strain - 0.002) / 0.0015)

    bottom = brentq(lambda bottom: quad(lambda y: y * stress(y, bottom), -0.5, 0.5)[0], 0, 0.002)
    tilted = 150e3 * quad(stress, -0.5, 0.5, (bottom,))[0]
    limit = solver(concrete=PARABOLA | {"drop": 0.3}).capacity(-1, solver=method)
    assert 1.2 * (0.7 * 30 * 150e3) < tilted * (1 - 1e-9) <= limit.factor < 30 * 150e3


@both_solvers
@pytest.mark.parametrize("ey", [50, 200, 249.9])
def test_plain_concrete_carries_a_force_inside_its_outline(method, ey):
    limit = solver().capacity(ey=ey, solver=method)
    assert (-limit.n, limit.mx) == pytest.approx(FULLNESS * 9000 * (250 - ey) / ARM * np.array([1, ey]))


@pytest.mark.parametrize("action", [{"n": 1}, {"mx": 1}, {"ey": 250}, {"ex": -200}])
def test_plain_concrete_carries_nothing_else(action):
    with pytest.raises(InputError, match=r"takes no tension.*from -4\.5e\+06 to 0"):
        solver().capacity(**action)


def test_a_bar_on_the_face_resists_bending_but_no_concentric_pull():
    section = solver([{"area": 1500, "at": [[0, -250]]}])
    assert section.axial_range[1] == 0
    assert section.capacity(0, 1, hold_axial=True).mx == pytest.approx(600e3 * (500 - ARM * 600e3 / (FULLNESS * 9000)))


def test_the_tensile_strength_adds_nothing():
    assert (
        solver(BOTTOM, concrete=BRITTLE).capacity(mx=1).mx
        == solver(BOTTOM, concrete=BRITTLE | {"ft": 0}).capacity(mx=1).mx
    )


@both_solvers
def test_a_steel_shape_reaches_its_plastic_moment(method):
    shape = {"i_shape": {"width": 200, "depth": 400, "flange": 20, "web": 10}}
    limit = solver(region=shape, concrete=REBAR).capacity(mx=1, solver=method)
    assert (limit.mx, limit.cause) == (pytest.approx(400 * (200 * 20 * 380 + 10 * 360**2 / 4)), "plastic limit")


def test_a_circle_has_the_strength_of_the_true_one():
    def force(y, power):
        strain = 0.0035 * (y - 100) / 200
        return 30 * (1 - max(1 - strain / 0.002, 0) ** 2) * 2 * math.sqrt(300**2 - y * y) * y**power

    n, moment = (quad(force, 100, 300, (power,))[0] for power in (0, 1))
    section = solver(region={"circle": 600})
    for turn in np.radians([0, 0.3, 180 / 256, 45]):
        limit = section.capacity(-n, math.cos(turn), math.sin(turn), hold_axial=True)
        assert limit.factor == pytest.approx(moment, rel=1e-5)


def test_steel_that_hardens_without_end_has_no_tensile_limit():
    section = solver(CORNERS, steel=REBAR | {"hardening": 0.01})
    with pytest.raises(InputError, match='"steel" without limit; give that material a rupture_strain'):
        section.capacity(n=1)
    assert section.axial_range[1] == math.inf
    assert section.capacity(mx=1).warnings == ()
    assert "hardens up to a strain of" in section.capacity(1.3e6, 1, hold_axial=True).warnings[0]
    limited = solver(CORNERS, steel=REBAR | {"hardening": 0.01, "rupture_strain": 0.052})
    assert limited.capacity(n=1).n == pytest.approx(2000 * (400 + 2000 * 0.05))


@pytest.mark.parametrize(
    ("n", "words"), [(-6e6, "-6e\\+06;"), (7e5, "700000;"), (-5.05e6, "without moment"), (5e5, "without moment")]
)
def test_an_axial_force_out_of_range_is_told_the_range(n, words):
    section = solver(BOTTOM)
    least, greatest = (f"{value:.6g}".replace("+", r"\+") for value in section.axial_range)
    with pytest.raises(InputError, match=f"{words}.*from {least} to {greatest}"):
        section.capacity(n, 1e8, hold_axial=True)


def test_an_axial_force_between_two_folds_is_refused():
    rng = np.random.default_rng(61)
    with pytest.raises(InputError, match=r"falling branch leaves no plane.*there is one from"):
        random_section(rng).capacity(-2.95e7, -18, -53, hold_axial=True)


@both_solvers
def test_concrete_that_crushes_on_the_way_to_a_higher_tension_has_failed(method):
    """As its bars harden this section straightens again, and would last until they rupture at 18% more."""
    section = random_section(np.random.default_rng([0, 9142]))
    limit = section.capacity(1, 0, 0.17, solver=method)
    assert limit.cause == "crushing"
    for share in (0.9, 0.99, 1.01, 1.1):
        bending = Bending(Scaled(section.drawing), share * limit.n, 0)
        assert bending.stands == (share < 1)


def test_a_crossing_right_beside_another_is_found():
    section, action = random_section(np.random.default_rng([0, 7028])), (-19591860.6, 404.8584, 77.2053, True)
    assert section.capacity(*action).factor == pytest.approx(section.capacity(*action, solver="bisection").factor)


def test_a_section_that_its_prestress_breaks_is_refused():
    with pytest.raises(InputError, match="prestress alone"):
        solver([{"area": 4000, "at": [[0, -230]], "prestress": 1400}], steel=STRAND).capacity(mx=1)


def test_moments_are_about_the_stated_axis_point():
    centred = solver(BOTTOM).capacity(ex=30, ey=80)
    shifted = solver(BOTTOM, axis=[5000, -250]).capacity(ex=30 - 5000, ey=330)
    assert (centred.axis, shifted.axis) == ((0, 0), (5000, -250))
    assert (shifted.n, shifted.mx) == pytest.approx((centred.n, centred.mx - 250 * centred.n))
    assert np.array([bar[1:] for bar in shifted.bars]) == pytest.approx(np.array([bar[1:] for bar in centred.bars]))


@both_solvers
@pytest.mark.parametrize("depth", [200, 200 + 1e-11, 200 - 1e-11, 600])
def test_a_neutral_axis_may_graze_corners(method, depth):
    """A cross, whose neutral axis runs along the top of its arms, and then along its foot."""
    right = [[50, -300], [50, -100], [250, -100], [250, 100], [50, 100], [50, 300]]
    section = solver(region={"polygon": right + [[-x, y] for x, y in right[::-1]]})

    def force(y, power):
        strain = 0.0035 * max(y - 300 + depth, 0) / depth
        return 30 * (1 - max(1 - strain / 0.002, 0) ** 2) * (500 if abs(y) < 100 else 100) * y**power

    n, moment = (quad(force, -300, 300, (power,), points=[-100, 100, 300 - depth * 3 / 7])[0] for power in (0, 1))
    limit = section.capacity(-n, moment, solver=method)
    assert (limit.factor, limit.neutral_axis.depth) == pytest.approx((1, depth))


def test_the_way_that_a_shape_is_drawn_does_not_matter():
    outline, hole = [[-150, -250], [150, -250], [150, 250], [-150, 250]], [[-50, 0], [80, 0], [80, 150], [-50, 150]]
    strips = [(-150, -250, 150, 0), (-150, 0, -50, 150), (80, 0, 150, 150), (-150, 150, 150, 250)]
    pieces = [{"material": "concrete", "polygon": [[a, b], [c, b], [c, d], [a, d]]} for a, b, c, d in strips]
    ways = [
        solver(CORNERS, {"polygon": outline, "holes": [hole]}),
        solver(CORNERS, {"polygon": outline[::-1], "holes": [hole]}),
        solver(CORNERS, {"polygon": [*outline, outline[0]], "holes": [[*hole, hole[0]][::-1]]}),
        solver(CORNERS, {"polygon": [outline[0], outline[0], [0, -250], *outline[1:]], "holes": [hole]}),
        solver(CORNERS, {"rectangle": [300, 500], "holes": [{"rectangle": [130, 150], "center": [15, 75]}]}),
        solver(CORNERS, {"cells": [piece["polygon"] for piece in pieces]}),
    ]
    expected = solver(CORNERS, regions=pieces).capacity(-2e6, 1e8, 4e7).factor
    assert [way.capacity(-2e6, 1e8, 4e7).factor for way in ways] == pytest.approx([expected] * 6, rel=1e-10)


def test_units_do_not_matter():
    bars = [{"area": 5e-4, "at": (np.array(BOTTOM[0]["at"]) / 1000).tolist()}]
    metric = tables(bars, {"rectangle": [0.3, 0.5]}, PARABOLA | {"fc": 30e3}, REBAR | {"E": 200e6, "fy": 400e3})
    in_metres = fiberframe.section(fiberframe.Model(**metric | {"units": "kN-m"})).capacity(-800, 120, -30)
    assert in_metres.factor == pytest.approx(solver(BOTTOM).capacity(-800e3, 120e6, -30e6).factor, rel=1e-12)


def test_spalling_cover_is_no_failure():
    hoops = {"diameter": 12, "spacing": 80, "fy": 400, "cover": 25, "confinement": "mander"}
    section = solver(CORNERS, stirrups=hoops)
    limit, core = section.capacity(-1e6, 1, hold_axial=True), section.drawing.parts[0].material
    assert (limit.material, limit.regions[0].least_strain) == ("concrete (core)", pytest.approx(-core.crushing_strain))


def test_an_unbalanced_plane_is_never_returned(monkeypatch):
    section = solver(BOTTOM)
    monkeypatch.setattr(crossing, "newton", lambda *_: (0.0, (0.0, 0.0, 0.0)))
    assert section.capacity(mx=1).solver == "bisection"
    monkeypatch.setattr(crossing, "bisection", crossing.newton)
    monkeypatch.setattr(crossing, "HALVINGS", 5)
    with pytest.raises(ConvergenceError):
        section.capacity(mx=1)


@pytest.mark.parametrize(
    ("action", "words"),
    [
        ({}, "nothing to scale"),
        ({"n": -1, "hold_axial": True}, "nothing to scale; give mx or my"),
        ({"mx": math.nan}, "mx: nan is not a finite number"),
        ({"n": "1 kN"}, "n: .* is not a finite number"),
        ({"mx": 1, "start": 5}, "give its angle and depth"),
        ({"mx": 1, "ex": 1}, "in place of the moments"),
        ({"mx": 1, "solver": "bisect"}, 'did you mean "bisection"'),
    ],
)
def test_a_bad_request_gets_a_message(action, words):
    with pytest.raises(InputError, match=words):
        solver(BOTTOM).capacity(**action)


@pytest.mark.parametrize("seed", range(30))
def test_random_sections_agree_balance_and_turn(seed):
    rng = np.random.default_rng(seed)
    model = random_tables(rng)
    section = fiberframe.section(fiberframe.Model(**model))
    other, turn = turned(model, rng.uniform(0, 360))
    other = fiberframe.section(fiberframe.Model(**other))
    states = SectionStates([Shape(section.drawing, np.arange(1), exact=True)], 1, 3)
    for kind in STARTS:
        action = random_action(rng, section)
        limit = section.capacity(**action)
        my, mx = [action["my"], action["mx"]] @ turn
        rivals = [
            section.capacity(**action, solver="bisection"),
            section.capacity(**action, start=bad_start(rng, section, action, kind)),
            other.capacity(**action | {"mx": mx, "my": my}),
        ]
        assert [rival.factor for rival in rivals] == pytest.approx([limit.factor] * 3, rel=1e-6)
        states.planes[:, 0] = limit.plane
        states.respond()
        scale = -section.axial_range[0] * np.array([1, 1000, 1000])
        assert states.forces[:, 0] / scale == pytest.approx([limit.n, limit.mx, limit.my] / scale, abs=1e-9)
