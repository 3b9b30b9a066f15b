import math

import numpy as np
import pytest
from pytest import approx

import fiberframe
from fiberframe.checks.column import drifts, pull_out
from fiberframe.checks.column.bending import bend
from fiberframe.checks.column.section import section_of
from fiberframe.fem.materials import law_of
from fiberframe.models.check import Method
from fiberframe.models.column import Assessment, Column, Drift
from fiberframe.models.units import UNIT_SYSTEMS

COMMON = {"height": 1600, "compression": 5e5, "fc": 30, "cover": 30, "bar_diameter": 20, "fy": 400, "fu": 600}
HOOPS = {"hoop_diameter": 10, "hoop_spacing": 80, "hoop_fy": 400}
SQUARE = {"shape": "rectangle", "width": 400, "depth": 400, "bars_across": 4, "bars_along": 2, "hoop_legs": 4}
SQUARE |= COMMON | HOOPS
ROUND = {"shape": "circle", "diameter": 450, "bar_count": 12} | COMMON | HOOPS
LIGHT = {"hoop_diameter": 6, "hoop_spacing": 150, "hoop_legs": 2}


def assess(keys=SQUARE, units="N-mm", **settings):
    return fiberframe.column({"units": units, "columns": {"a": keys}}, **settings)["a"]


def test_pull_out_and_hinge_formulas():
    strain = 345 / 2e5
    assert pull_out.railway_slip(strain, 25, 30, 100) == approx(0.491, abs=5e-4)
    assert pull_out.sezen_slip(strain, 345, strain, 345, 25, 30) == approx(0.340, abs=5e-4)
    assert pull_out.shima_slip(strain, strain, 0.008, 345, 490, 25, 30) == approx(0.265, abs=1e-3)
    assert pull_out.sezen_slip(0.01, 450, 0.002, 400, 20, 25) == approx(0.4 + 0.6)
    assert pull_out.hinge_length(4000, 400, 600, 20) == approx(320 + 176)
    assert pull_out.hinge_length(1000, 400, 440, 20) == approx(352)


def test_published_drifts_by_hand():
    section = section_of(Column(**ROUND), Assessment())
    steel, axial = math.pi * 100 / (380 * 80) * 400 / 30, 5e5 / (30 * math.pi * 225**2)
    expected = 0.0325 * (1 + 150 * steel * 20 / 450) * (1 - axial) * (1 + 1600 / 4500)
    assert drifts.bar_buckling(section, Drift()) == approx(expected, rel=1e-3)
    square = section_of(Column(**SQUARE), Assessment())
    expected = 0.03 + 4 * math.pi * 100 / 32000 - 2 / math.sqrt(30) / 40 - 5e5 / 4.8e6 / 40
    assert drifts.shear_failure(square, 2 * 400 * 350, Drift()) == approx(expected)
    assert drifts.shear_failure(square, 2e7, Drift()) == 0.01


def test_published_rotations_by_hand():
    section = section_of(Column(**SQUARE | {"bars_along": 3}), Assessment())
    axial, hoops = 5e5 / 4.8e6, math.pi * 100 / 32000
    # A core of 330, with bars 300 apart: three bays across and two along.
    confined = (1 - 80 / 660) ** 2 * (1 - (6 * 100**2 + 4 * 150**2) / (6 * 330**2))
    expected = 0.0145 * 0.25**axial * (4 / 6) ** 0.3 * 30**0.2 * 4**0.35 * 25 ** (confined * hoops * 400 / 30)
    assert drifts.eurocode_rotation(section, Drift()) == approx(expected)
    to_peak = 0.13 * 1.55 * 0.13**axial * (0.02 + 40 * hoops) ** 0.65 * 0.57**0.3
    assert drifts.haselton_rotation(section, Drift()) == approx(0.7 * to_peak + 0.1 * 0.1)
    light, hoops = section_of(Column(**SQUARE | LIGHT), Assessment()), 0.02 + 40 * 18 * math.pi / 60000
    to_peak, beyond = 0.13 * 1.55 * 0.13**axial * hoops**0.65 * 0.57**0.3, 0.76 * 0.031**axial * hoops**1.02
    assert drifts.haselton_rotation(light, Drift()) == approx(0.7 * to_peak + 0.1 * beyond)


@pytest.mark.parametrize("confinement", ["mander", "hoshikuma"])
def test_bending_balances_the_axial_force_and_matches_the_envelope(confinement):
    section = section_of(Column(**ROUND | {"compression": 0}), Assessment(confinement=confinement))
    bending = bend(section, 0.01)
    for i in (5, 20):
        forces = [
            (law_of(f.material).envelope(bending.strain[i] - bending.curvature[i] * f.y)[0] * f.area, f.y)
            for f in section.fibers
        ]
        assert sum(force.sum() for force, _ in forces) == approx(0, abs=1e3)
        assert -sum(force @ y for force, y in forces) == approx(bending.moment[i], rel=1e-3)


def test_first_yield_against_the_cracked_elastic_section():
    found = assess(SQUARE | {"compression": 0, "bar_diameter": 10, "cover": 35})
    steel, n = 100 * math.pi, 2e5 / (5000 * math.sqrt(30))
    c = max(np.roots([200, steel * (2 * n - 1), -steel * (n * 350 + (n - 1) * 50)]))
    curvature, penetration = 0.002 / (350 - c), 0.022 * 400 * 10
    curve = found.curve
    flexure, slip = (
        np.interp(found.first_yield_displacement, curve.displacement, v) for v in (curve.flexure, curve.pull_out)
    )
    assert flexure == approx(curvature * 1600**2 / 3, rel=0.01)
    assert flexure + slip == approx(curvature * (1600 + penetration) ** 2 / 3, rel=0.01)


def test_second_order_flexure_against_the_beam_column():
    keys = SQUARE | {"height": 9000, "compression": 1.2e6}
    curve, bending = assess(keys, pull_out="none").curve, bend(section_of(Column(**keys), Assessment()), 0.01)
    u = 9000 * math.sqrt(1.2e6 * bending.curvature[1] / bending.moment[1])
    assert u > 1
    assert curve.flexure[1] == approx(curve.moment[1] / 1.2e6 * (1 - u / math.tan(u)), rel=0.01)


@pytest.mark.parametrize("model", ["priestley", "sezen", "shima", "railway", "none"])
def test_the_parts_add_up_and_pull_out_is_counted_once(model):
    found, usual = assess(pull_out=model), assess()
    curve = found.curve
    assert curve.flexure + curve.shear + curve.pull_out == approx(curve.displacement)
    assert curve.load * 1600 + 5e5 * curve.displacement == approx(curve.moment)
    assert curve.flexure[:60] == approx(usual.curve.flexure[:60])
    assert (found.pull_out_displacement > 0) == (model != "none")
    assert found.shear_displacement == approx(curve.shear[-1], rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "mode"),
    [({}, "flexure"), (LIGHT | {"height": 1000}, "flexure-shear"), (LIGHT | {"height": 500}, "shear")],
)
def test_the_crossing_decides_the_mode(changes, mode):
    found = assess(SQUARE | changes, ultimate="crossing")
    curve = found.curve
    assert found.mode == mode
    assert found.ductility == approx(found.ultimate_displacement / found.yield_displacement)
    assert (found.ductility < 1) == (mode == "shear")
    assert (curve.load <= curve.capacity)[curve.displacement <= found.ultimate_displacement].all()
    if mode != "flexure":
        assert found.crossing_displacement == approx(found.ultimate_displacement)
        assert found.crossing_load == approx(np.interp(found.crossing_displacement, curve.displacement, curve.capacity))


@pytest.mark.parametrize("changes", [{"height": 500}, {"height": 900}])
def test_shear_failure_goes_on_from_the_crossing_to_elwood_and_moehles_drift(changes):
    keys = SQUARE | LIGHT | changes
    found, literal = assess(keys), assess(keys, ultimate="crossing")
    drift = drifts.shear_failure(section_of(Column(**keys), Assessment()), found.curve.load.max(), Drift())
    assert (found.mode, found.cause, found.peak_moment) == (literal.mode, "shear", literal.peak_moment)
    assert found.crossing_displacement == literal.ultimate_displacement < found.ultimate_displacement
    assert found.ultimate_displacement == approx(keys["height"] * drift)
    assert any("not one to design on" in text for text in found.warnings) == (found.mode == "shear")
    early = assess(keys, drift={"elwood_moehle": [1e-4, 1e-4, 1, 1, 1e-4]})
    assert early.ultimate_displacement == found.crossing_displacement


@pytest.mark.parametrize("height", [500, 750, 1000, 1600])
def test_design_factors_never_lengthen_the_reach(height):
    keys = SQUARE | LIGHT | {"height": height}
    reach = [assess(keys, shear={"gamma_bc": f, "gamma_bs": f}).ultimate_displacement for f in (0.5, 1, 1.3, 2, 4)]
    assert reach == sorted(reach, reverse=True)


@pytest.mark.parametrize("changes", [{"hoop_diameter": 0}, {"hoop_spacing": 450}])
def test_shear_failure_ends_at_the_crossing_if_no_hoop_crosses_the_crack(changes):
    found = assess(SQUARE | LIGHT | {"height": 600} | changes)
    assert found.ultimate_displacement == found.crossing_displacement


@pytest.mark.parametrize(
    ("keys", "cause", "rotation"),
    [(SQUARE, "EN 1998-3", drifts.eurocode_rotation), (ROUND | {"fc": 80}, "Haselton", drifts.haselton_rotation)],
)
def test_a_published_rotation_ends_a_ductile_column(keys, cause, rotation):
    found, plastic = assess(keys), 1600 * rotation(section_of(Column(**keys), Assessment()), Drift())
    assert found.cause == f"rotation by {cause}"
    assert found.ultimate_displacement == approx(found.yield_displacement + plastic)
    assert assess(keys, ultimate="crossing").ultimate_displacement > found.ultimate_displacement


def test_only_a_squat_rectangle_is_spared_the_limits_of_slender_ones():
    short, soon = {"height": 790, "compression": 0, "bar_diameter": 12}, {"berry_eberhard": [0.005, 40, 150, 10]}
    squat = assess(SQUARE | short, drift=soon)
    assert squat.ultimate_displacement == assess(SQUARE | short).ultimate_displacement
    assert any("squat" in text for text in squat.warnings)
    for found in (
        assess(SQUARE | short | {"height": 800}, drift=soon),
        assess(ROUND | short, drift=soon),
        assess(SQUARE | short, drift=soon | {"squat": 0}),
        assess(SQUARE | short, drift=soon, ultimate="crossing"),
    ):
        assert (found.cause, found.warnings) == ("bar buckling", ())


def test_a_drift_constant_that_is_idle_or_malformed_is_named():
    file = {"columns": {"a": SQUARE}, "drift": {"squat": 1}}
    assert fiberframe.column(file).warnings == ()
    assert "drift.squat: has no effect" in fiberframe.column(file, ultimate="crossing").warnings[0]
    with pytest.raises(fiberframe.InputError, match=r"drift\.en_1998"):
        fiberframe.column(file, drift={"en_1998": [0.01]})


def test_the_table_of_formulas_is_what_each_gives_alone():
    keys = SQUARE | LIGHT | {"height": 1000}
    formulas = assess(keys).formulas
    assert [formula.method for formula in formulas] == list(Method.__args__)
    for formula in formulas:
        alone = assess(keys, shear=formula.method)
        assert (formula.mode, formula.ductility) == (alone.mode, approx(alone.ductility))


@pytest.mark.parametrize("units", ["kN-m", "kip-in"])
def test_units_do_not_matter(units):
    system, keys = UNIT_SYSTEMS[units], ROUND | {"height": 800, "hoop_diameter": 6}
    sizes = dict.fromkeys(("fc", "fy", "fu", "hoop_fy"), system.megapascals) | {"compression": system.newtons}
    plain = ("shape", "bar_count")
    other = assess({k: v if k in plain else v / sizes.get(k, system.millimetres) for k, v in keys.items()}, units)
    usual = assess(keys)
    assert other.peak_moment * system.newtons * system.millimetres == approx(usual.peak_moment)
    assert other.ultimate_displacement * system.millimetres == approx(usual.ultimate_displacement)


def test_odd_columns_give_finite_answers_or_a_reason():
    random, ran = np.random.default_rng(1), 0
    for _ in range(60):
        keys = dict(SQUARE if random.random() < 0.5 else ROUND)
        fc = random.uniform(10, 150)
        keys |= {
            "fc": fc,
            "compression": random.choice([-9e5, 0, 0.3, 0.7, 0.98]),
            "fu": random.choice([None, 400, 800]),
        }
        keys["compression"] *= 160000 * fc if keys["compression"] > 0 else 1
        keys |= {"height": random.choice([300, 1200, 4000]), "cover": random.choice([0, 20, 70])}
        keys |= {"hoop_diameter": random.choice([0, 3, 16]), "hoop_spacing": random.choice([30, 200, 900])}
        settings = {
            "confinement": random.choice(["mander", "hoshikuma"]),
            "pull_out": random.choice(["priestley", "railway", "sezen"]),
        }
        found = fiberframe.column({"columns": {"a": {k: v for k, v in keys.items() if v is not None}}}, **settings)
        assert all("compression" in bad.problems[0] for bad in found.errors)
        for result in found:
            ran += 1
            assert 0 < result.ultimate_displacement < keys["height"] / 2
            assert 0 < result.peak_moment < 3e9 and 0 < result.yield_displacement < keys["height"] / 5
            assert np.isfinite([[f.capacity, f.ductility, f.peak_moment] for f in result.formulas]).all()
    assert ran > 50


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"compression": 9e6}, "squash load"),
        ({"compression": -2e6}, "yields all bars"),
        ({"height": 30000}, "buckles"),
        ({"fc": 30e3}, "fc: .* units"),
        ({"cover": 190}, "do not fit"),
        ({"diameter": 400}, "has no diameter"),
        ({"hoop_spacing": 0}, "needs hoop_spacing"),
        ({"fu": 300}, "less than fy"),
    ],
)
def test_a_column_that_cannot_be_is_refused(changes, words):
    with pytest.raises(fiberframe.InputError, match=rf"columns\.a: .*{words}"):
        assess(SQUARE | changes)
