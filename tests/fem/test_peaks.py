"""What is a peak under load control, and what only looks like one."""

import math

import numpy as np
import pytest
from frames import EA, EI, GEOMETRIES, frame, pushed, reinforced, run, span

PLAIN = {"section": "plain"}
MIDDLE = {"nodal": [{"node": "M", "fy": -1e5}]}


def both_ways(data, *control):
    return run(data).failure.load_factor, run(pushed(data, *control, 100)).failure.load_factor


def test_crack_that_opens_after_first_yield_is_no_peak():
    data = span(MIDDLE, member=PLAIN, geometry="corotational", steps=10, **reinforced(bottom=250, hardening=0.01, ft=3))
    by_load, by_control = both_ways(data, "M", "uy", -300)
    assert by_load == pytest.approx(by_control, rel=0.01)


def test_two_sections_that_soften_beside_a_pier_are_no_peak():
    nodes = {name: [4500 * i, 0] for i, name in enumerate("AMBNC")}
    load = {"nodal": [{"node": node, "fy": -2e6} for node in "MN"]}
    tables = reinforced(300, 600, 2400, 500, ft=2.8, tension_stiffening=0.001)
    data = frame(
        nodes, {"A": "pinned", "B": ["uy"], "C": ["uy"]}, {"b": {"nodes": list(nodes)} | PLAIN}, load, **tables
    )
    by_load, by_control = both_ways(data, "M", "uy", -1000)
    assert by_load == pytest.approx(by_control, rel=0.01)


def test_symmetric_portal_fails_as_a_slightly_swayed_one_does():
    nodes = {"A": [0, 0], "B": [0, 3500], "M": [3500, 3500], "C": [7000, 3500], "D": [7000, 0]}
    members = {"left": {"nodes": ["A", "B"], "section": "post"}, "right": {"nodes": ["D", "C"], "section": "post"}}
    tables = reinforced(300, 600, 2400, 500, drop=0.15)
    tables["sections"]["post"] = reinforced(400, 400, 800, 800)["sections"]["plain"]
    load = {"distributed": [{"member": "beam", "qy": -500}]}
    members["beam"] = {"nodes": ["B", "M", "C"]} | PLAIN
    data = frame(nodes, {"A": "pinned", "D": "pinned"}, members, load, "corotational", 10, **tables)
    data["loads"]["dead"] = {"self_weight": True, "nodal": [{"node": node, "fy": -1e6} for node in "BC"]}
    data["stages"].insert(0, {"name": "dead", "loads": {"dead": 1}})
    perfect = run(data).failure.load_factor
    data["loads"]["dead"]["nodal"][0]["fx"] = 200
    assert both_ways(data, "M", "uy", -800) == pytest.approx((perfect, perfect), rel=0.01)
    data["loads"]["dead"]["nodal"][0]["fx"] = 0
    assert run(data).failure.load_factor == pytest.approx(perfect, rel=0.01)


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_taking_up_the_slack_of_a_brace_is_no_peak(geometry):
    members = {ends: {"nodes": list(ends), "element": "truss"} for ends in ("AB", "DC", "BC")}
    members |= {ends: {"nodes": list(ends), "element": "cable", "section": "rod"} for ends in ("AC", "DB")}
    results = run(
        frame(
            {"A": [0, 0], "B": [0, 3000], "C": [4000, 3000], "D": [4000, 0]},
            {"A": "pinned", "D": "pinned"},
            members,
            geometry=geometry,
            sections={"rod": {"type": "elastic", "E": 2e5, "A": 500}},
            loads={"g": {"nodal": [{"node": n, "fy": -5e5} for n in "BC"]}, "w": {"nodal": [{"node": "B", "fx": 1e4}]}},
            stages=[
                {"name": name, "loads": {case: f}}
                for name, case, f in (("g", "g", 1), ("w", "w", 1), ("back", "w", -2))
            ],
        )
    )
    assert results.status == "completed"
    assert results.member_forces("DB").n == pytest.approx(12500, rel=0.05)


def test_weight_beside_an_imposed_displacement_makes_no_peak():
    tables = reinforced(top=1000, type="concrete-kent-park", fres=6, epsres=0.005)
    load = {"imposed": [{"node": "M", "uy": -120}], "self_weight": True}
    assert run(span(load, member=PLAIN, geometry="corotational", steps=10, **tables)).failure.cause == "crushing"


def test_softening_elsewhere_does_not_hide_buckling():
    data = frame(
        {"A": [0, 0], "B": [0, 12000], "C": [3000, 0], "D": [9000, 0]},
        {"A": "pinned", "B": ["ux"], "C": "fixed", "D": ["uy", "rz"]},
        {"post": {"nodes": ["A", "B"]}, "beam": {"nodes": ["C", "D"]} | PLAIN},
        {
            "nodal": [{"node": "B", "fy": -2 * math.pi**2 * EI / 12000**2}],
            "distributed": [{"member": "beam", "qy": -80}],
        },
        "corotational",
        **reinforced(bottom=1500, top=400, ft=3, tension_stiffening=0.002),
    )
    results = run(data)
    assert results.failure.load_factor == pytest.approx(0.5, rel=0.01)
    assert any("overstates strength" in warning for warning in results.warnings)


def test_snap_through_is_not_jumped_in_a_large_model_that_can_crack():
    nodes = {"A": [0, 0], "M": [3000, 20], "B": [6000, 0], "far": [1e5, 0]}
    members = {"arch": {"nodes": ["A", "M", "B"], "element": "truss"}, "other": {"nodes": ["B", "far"]} | PLAIN}
    load = {"nodal": [{"node": "M", "fy": -4 / 27**0.5 * EA * (20 / 3000) ** 3}]}
    data = frame(
        nodes, dict.fromkeys(("A", "B", "far"), "pinned"), members, load, "corotational", 10, **reinforced(ft=3)
    )
    assert run(data).failure.load_factor == pytest.approx(0.5, rel=1e-3)


def test_cracking_peak_is_recorded_under_control():
    data = span(MIDDLE, member=PLAIN, **reinforced(bottom=100, ft=3))
    assert run(pushed(data, "M", "uy", -300)).load_factor().max() == pytest.approx(
        3 * 300 * 500**2 / 6 / 1.5e8, rel=0.02
    )


def test_reversal_through_an_open_crack_is_no_snap_back():
    members, load = {"post": {"nodes": ["A", "B"]} | PLAIN}, {"nodal": [{"node": "B", "fx": 1e3}]}
    data = frame(
        {"A": [0, 0], "B": [0, 3000]}, {"A": "fixed"}, members, load, "corotational", **reinforced(400, 400, 1200, 1200)
    )
    results = run(pushed(data, "B", "ux", [20, -20, 50, -50, 0]))
    assert results.status == "completed"
    assert np.abs(results.control()).max() == pytest.approx(50)


def test_load_on_a_support_goes_straight_into_it():
    assert run(span({"nodal": [{"node": "A", "fy": -1e4}]})).reaction("A", "uy", step=-1) == pytest.approx(1e4)
