"""Events, peaks, snap-backs and large rotations."""

import math

import numpy as np
import pytest
from frames import EA, EI, ELEMENTS, IY, MATERIALS, E, case, frame, last, pushed, run, span
from scipy.optimize import brentq

import fiberframe

MIDDLE = {"nodal": [{"node": "M", "fy": -1000}]}


def singly_reinforced(load, **concrete):
    materials = {
        "concrete": {"type": "concrete-parabola", "fc": 30, "eps0": 0.002} | concrete,
        "rebar": {"type": "steel-bilinear", "E": 2e5, "fy": 400, "hardening": 0},
    }
    section = {
        "regions": [{"material": "concrete", "rectangle": [300, 500], "fibers": [1, 200]}],
        "bars": [{"material": "rebar", "area": 1200, "at": [[0, -200]]}],
    }
    return span(load, member={"section": "one"}, materials=materials, sections={"one": section})


# The parabola-rectangle block: its mean stress is 17/21 fc, and its force lies 99/238 of its depth down.
ULTIMATE = 1200 * 400 * (450 - 99 / 238 * 1200 * 400 / (17 / 21 * 30 * 300))


@pytest.mark.parametrize("controlled", [True, False])
def test_beam_with_one_layer_of_bars_crushes_at_its_block_moment(controlled):
    data = singly_reinforced({"nodal": [{"node": "M", "fy": -2e5}]})
    results = run(pushed(data, "M", "uy", -300, 3) if controlled else data)
    failure = results.failure
    assert (results.status, failure.member, failure.position, failure.material) == ("failure", "beam", 3000, "concrete")
    assert failure.load_factor * 2e5 * 1500 == pytest.approx(ULTIMATE, rel=5e-4)
    assert failure.displacement == pytest.approx(last(results, "M", "uy") * (1 if controlled else -1))
    strain, curvature = results.section_history("beam", 3000).strain[results.first_yield.step]
    assert strain + 200 * curvature == pytest.approx(0.002, rel=1e-4)


@pytest.mark.parametrize("tension", [{"ft": 3}, {"ft": 3, "tension_stiffening": 0.001}])
@pytest.mark.parametrize("element", ELEMENTS)
def test_cracking_is_no_peak(element, tension):
    data = singly_reinforced({"distributed": [{"member": "beam", "qy": -60}]}, **tension)
    data["members"]["beam"]["element"] = element
    failure = run(data).failure
    assert failure.material == "concrete"
    assert failure.load_factor * 60 * 6000**2 / 8 == pytest.approx(ULTIMATE, rel=0.02)


def test_plain_concrete_peaks_at_its_cracking_moment():
    data = singly_reinforced({"nodal": [{"node": "M", "fy": -1e5}]}, ft=3)
    data["sections"]["one"].pop("bars")
    failure = run(data).failure
    assert failure.material is None
    assert failure.load_factor * 1e5 * 1500 == pytest.approx(3 * 300 * 500**2 / 6, rel=0.02)


def test_displacement_under_a_uniform_load_is_its_mean():
    results = run(span({"distributed": [{"member": "beam", "qy": -5}]}))
    assert results.control(step=-1) == pytest.approx(5 * 6000**4 / (120 * EI), rel=1e-4)


@pytest.mark.parametrize("steps", [1, 7, 100])
def test_shallow_truss_reports_its_peak_and_does_not_snap_through(steps):
    members = {name: {"nodes": [name, "top"], "element": "truss"} for name in "AB"}
    load = {"nodal": [{"node": "top", "fy": -3e5}]}
    nodes, supports = {"A": [0, 0], "top": [5000, 200], "B": [10000, 0]}, {"A": "pinned", "B": "pinned"}
    results = run(frame(nodes, supports, members, load, "corotational", steps))
    rise, drawn = np.linspace(0, 200, 20001), math.hypot(5000, 200)
    peak = (2 * EA * rise * (1 / np.hypot(5000, rise) - 1 / drawn)).max()
    assert (results.status, results.failure.material) == ("failure", None)
    assert results.failure.load_factor * 3e5 == pytest.approx(peak, rel=3e-4)
    assert results.load_factor().max() == results.failure.load_factor
    assert "highest balanced load factor" in results.message


def test_plastic_mechanism_is_a_peak():
    steel = {"steel": {"type": "steel-bilinear", "E": 2e5, "fy": 300}}
    flanges = {"two": {"bars": [{"material": "steel", "area": 2000, "at": [[0, 150], [0, -150]]}]}}
    load, fixed = {"distributed": [{"member": "beam", "qy": -100}]}, {"A": "fixed", "B": "fixed"}
    results = run(span(load, supports=fixed, member={"section": "two"}, materials=steel, sections=flanges))
    assert results.failure.material is None
    assert results.failure.load_factor * 100 == pytest.approx(16 * 2000 * 300 * 300 / 6000**2, rel=1e-3)


@pytest.mark.parametrize("geometry", ["p-delta", "corotational"])
def test_straight_column_stops_at_eulers_load(geometry):
    euler = math.pi**2 * EI / 30000**2
    results = run(span({"nodal": [{"node": "B", "fx": -2 * euler}]}, length=30000, geometry=geometry))
    assert results.failure.material is None
    assert results.failure.load_factor == pytest.approx(0.5, rel=2e-3)


def test_straight_column_that_is_shortened_past_eulers_load_draws_a_warning():
    data = span({"nodal": [{"node": "B", "fx": -1}]}, length=30000, geometry="corotational")
    buckles_at = math.pi**2 * EI / 30000 / EA
    assert not run(pushed(data, "B", "ux", -0.9 * buckles_at)).warnings
    assert "unstable" in run(pushed(data, "B", "ux", -2 * buckles_at)).warnings[0]


def test_member_so_stiff_that_round_off_shows_draws_a_warning():
    data = span(MIDDLE, supports={"A": "fixed"}, geometry="corotational")
    data["nodes"]["C"], data["sections"]["rigid"] = [7000, 700], data["sections"]["elastic"] | {"E": 3e13}
    data["members"]["arm"] = {"nodes": ["B", "C"], "section": "rigid"}
    assert any("round-off" in warning for warning in run(data).warnings)


def test_slightly_bent_column_approaches_eulers_load():
    data = span({"nodal": [{"node": "B", "fx": -(math.pi**2) * EI / 30000**2}]}, length=30000, geometry="corotational")
    data["nodes"]["M"][1] = 0.3
    assert run(pushed(data, "M", "uy", 300)).load_factor()[-1] == pytest.approx(1, rel=2e-3)


def test_narrow_beam_buckles_sideways_at_its_critical_moment():
    section = {"type": "elastic", "E": 2e5, "A": 5000, "Ix": 1e10, "Iy": 1e6, "GJ": 1e11}
    critical = math.pi / 6000 * math.sqrt(2e5 * 1e6 * 1e11)
    couple = [{"node": "A", "my": 2 * critical}, {"node": "B", "my": -2 * critical}]
    supports = {"A": ["ux", "uy", "uz", "rx"], "B": ["uy", "uz", "rx"]}
    members = {"beam": {"nodes": ["A", "B"], "section": "narrow", "divisions": 20}}
    data = frame(
        {"A": [0, 0, 0], "B": [6000, 0, 0]},
        supports,
        members,
        {"nodal": couple},
        "corotational",
        10,
        sections={"narrow": section},
    )
    assert run(data).failure.load_factor == pytest.approx(0.5, rel=5e-3)


@pytest.mark.parametrize("steps", [4, 50])
def test_lees_frame_is_traced_through_its_snap_back(steps):
    data = frame(
        {"A": [0, 0], "corner": [0, 1.2], "P": [0.24, 1.2], "B": [1.2, 1.2]},
        {"A": "pinned", "B": "pinned"},
        {"post": {"nodes": ["A", "corner"]}, "beam": {"nodes": ["corner", "P", "B"]}},
        {"nodal": [{"node": "P", "fy": -71.74e9 * 2e-8 / 1.2**2}]},
        "corotational",
        units="N-m",
    )
    data["materials"], data["sections"] = {}, {"elastic": {"type": "elastic", "E": 71.74e9, "A": 6e-4, "Ix": 2e-8}}
    results = run(pushed(data, "P", "uy", -0.95, steps))
    factor, down = results.load_factor(), -results.displacement("P", "uy")
    turn = np.flatnonzero(np.diff(down) < 0)[0]
    if steps > 4:
        assert factor[:turn].max() == pytest.approx(18.55, rel=0.01)
    assert down[turn] - down[turn:].min() > 0.09
    assert factor.min() < -4
    assert down[-1] == pytest.approx(0.95)
    assert np.all(np.diff(results.time()) >= 0)


def test_softening_bar_snaps_back_along_its_closed_form():
    materials = {"brittle": {"type": "multilinear", "points": [[-1, -21], [-0.003, -20], [-0.001, -100], [0, 0]]}}
    rod = {"rod": {"bars": [{"material": "brittle", "area": 1, "at": [[0, 0]]}]}}
    data = frame(
        {"A": [0, 0], "M": [100, 0], "B": [1000, 0]},
        {"A": "pinned", "M": ["uy"], "B": ["uy"]},
        {"weak": {"nodes": ["A", "M"], "element": "truss", "section": "rod"}},
        {"nodal": [{"node": "B", "fx": -1}]},
        materials=materials,
        sections=rod,
        springs={"rest": {"nodes": ["M", "B"], "stiffness": {"ux": 100}}},
    )
    data["supports"]["B"].append("rz")
    results = run(pushed(data, "B", "ux", -1.5, 10))
    force, stretch = results.load_factor(), -results.displacement("M", "ux")
    np.testing.assert_allclose(force, np.interp(stretch, [0, 0.1, 0.3, 100], [0, 100, 20, 21]), atol=1e-4)
    assert np.count_nonzero((stretch > 0.11) & (stretch < 0.29)) > 5
    assert any("snaps back" in warning for warning in results.warnings)


@pytest.mark.parametrize("dimension", [2, 3])
def test_cantilever_rolls_into_a_circle_and_on(dimension):
    nodes = {"root": [0] * dimension, "tip": [6000, 0, 0][:dimension]}
    load = {"nodal": [{"node": "tip", "mz": 2.5 * math.pi * (EI if dimension == 2 else E * IY) / 6000}]}
    results = run(
        frame(nodes, {"root": "fixed"}, {"rod": {"nodes": ["root", "tip"], "divisions": 40}}, load, "corotational", 5)
    )
    np.testing.assert_allclose(results.displacement("tip", "rz"), np.arange(1, 6) * math.pi / 2)
    np.testing.assert_allclose(results.displacement("tip", step=3)[:dimension], [-6000, 0, 0][:dimension], atol=1e-3)


def test_rigid_rotation_in_space_strains_nothing():
    turn = {"imposed": [{"node": "root", "rx": 1.2, "ry": -2.0, "rz": 0.9}]}
    members = {"rod": {"nodes": ["root", "tip"], "section": "rc"}}
    results = run(
        frame({"root": [0, 0, 0], "tip": [3000, 1000, 2000]}, {"root": "fixed"}, members, turn, "corotational")
    )
    np.testing.assert_allclose(results.displacement("tip", step=-1)[3:], [1.2, -2.0, 0.9], atol=1e-7)
    np.testing.assert_allclose(results.series("section_strain", step=-1), 0, atol=1e-10)


def test_pier_top_is_pushed_two_ways_at_once():
    data = case("frame-pier")
    data["loads"]["live"] = {"imposed": [{"node": "top", "ux": 900, "uy": 300}]}
    data["stages"][-1].pop("control")
    results = run(data)
    assert (last(results, "top", "ux"), last(results, "top", "uy")) == pytest.approx((900, 300))
    np.testing.assert_allclose(results.reaction("top", step=-1)[:2], -results.reaction("base", step=-1)[:2], rtol=1e-5)


def test_unloading_a_yielded_beam_leaves_a_set():
    data = span({"nodal": [{"node": "M", "fy": -1.2e5}]}, member={"section": "rc"})
    data["stages"].append({"name": "off", "loads": {"load": -1}, "steps": 1})
    results = run(data)
    assert (results.status, results.first_yield.stage) == ("completed", "load")
    assert results.displacement("M", "uy").min() < last(results, "M", "uy") < -1
    np.testing.assert_allclose(results.reaction(step=-1), 0, atol=0.01)


def test_loads_that_cannot_move_the_controlled_dof_are_named():
    with pytest.raises(fiberframe.ConvergenceError, match="do not move the controlled dof"):
        run(pushed(span({"nodal": [{"node": "B", "fx": -1}]}), "M", "uy", 10))


def test_pretension_cambers_a_beam_before_any_load():
    materials = {"rubber": {"type": "elastic", "E": 30000}, "strand": MATERIALS["strand"]}
    section = {
        "regions": [{"material": "rubber", "rectangle": [300, 500], "fibers": [1, 400]}],
        "bars": [{"material": "strand", "area": 500, "prestress": 1200, "at": [[0, -150]]}],
        "deduct_bars": False,
    }
    data = span(
        {"nodal": [{"node": "A", "fy": 1}]}, member={"section": "pre"}, materials=materials, sections={"pre": section}
    )
    force = brentq(lambda p: p - 500 * (1200 - 2e5 * p * (1 / EA + 150**2 / EI)), 0, 1e6)
    assert last(run(data), "M", "uy") == pytest.approx(force * 150 * 6000**2 / (8 * EI), rel=1e-4)
