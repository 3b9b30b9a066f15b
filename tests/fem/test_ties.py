"""Springs, inclined supports, releases, offsets, links, diaphragms, trusses and cables, against closed forms."""

import math

import numpy as np
import pytest
from frames import EA, EI, GEOMETRIES, IY, E, frame, last, pushed, run, span

import fiberframe

MIDDLE = {"nodal": [{"node": "M", "fy": -1e4}]}
FIXED = {"A": "fixed", "B": "fixed"}


def test_spring_shares_the_load_with_the_beam():
    beam = 48 * EI / 6000**3
    results = run(span(MIDDLE, springs={"pad": {"nodes": ["M"], "stiffness": {"uy": 3 * beam}}}))
    assert last(results, "M", "uy") == pytest.approx(-1e4 / (4 * beam))
    assert results.reaction("M", "uy", step=-1) == pytest.approx(7500)


def test_spring_of_a_material_yields_and_ruptures():
    hinge = {"type": "steel-bilinear", "E": 1e11, "fy": 1e8, "rupture_strain": 0.02}
    data = span(
        {"nodal": [{"node": "B", "fy": 1000}]},
        supports={"A": "pinned"},
        materials={"hinge": hinge},
        springs={"root": {"nodes": ["A"], "materials": {"rz": "hinge"}}},
    )
    results = run(pushed(data, "B", "uy", 200))
    assert results.first_yield.load_factor == pytest.approx(1e8 / 6e6, rel=1e-5)
    assert results.failure.displacement == pytest.approx(0.02 * 6000 + 1e8 * 6000**2 / (3 * EI), rel=1e-5)
    assert (results.failure.member, results.failure.material) == ("root", "hinge")


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_inclined_roller_pushes_along_its_normal(geometry):
    results = run(span(MIDDLE, supports={"A": "pinned", "B": {"held": ["uy"], "angle": 30}}, geometry=geometry))
    np.testing.assert_allclose(results.reaction("B", step=-1), [-5000 * math.tan(math.pi / 6), 5000, 0], atol=0.1)
    assert last(results, "B", "uy") == pytest.approx(last(results, "B", "ux") * math.tan(math.pi / 6))


def test_released_end_makes_a_propped_cantilever():
    results = run(span(MIDDLE, supports=FIXED, member={"releases": {"end": ["moment"]}}))
    assert results.reaction("A", "rz", step=-1) == pytest.approx(3 * 1e4 * 6000 / 16)
    assert results.reaction("B", "rz", step=-1) == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize("dimension", [2, 3])
def test_pin_joint_of_two_released_members_needs_no_support(dimension):
    nodes = {name: [x, 0, 0][:dimension] for name, x in (("A", 0), ("M", 3000), ("B", 6000))}
    members = {
        "left": {"nodes": ["A", "M"], "releases": {"end": ["moment"]}},
        "right": {"nodes": ["M", "B"], "releases": {"start": ["moment"]}},
    }
    down = "xyz"[dimension - 1]
    results = run(frame(nodes, FIXED, members, {"nodal": [{"node": "M", f"f{down}": -1e4}]}))
    assert last(results, "M", f"u{down}") == pytest.approx(-5000 * 3000**3 / (3 * EI))
    with pytest.raises(fiberframe.InputError, match=r'loads\.load\.nodal.*"M" is a pin'):
        run(frame(nodes, FIXED, members, {"nodal": [{"node": "M", "mz": 1e4}]}))


def test_rigid_offsets_shorten_the_flexible_span():
    results = run(span(MIDDLE, supports=FIXED, member={"offsets": {"start": [500, 0], "end": [-500, 0]}}))
    assert last(results, "M", "uy") == pytest.approx(-1e4 * 5000**3 / (192 * EI))
    assert results.reaction("A", "rz", step=-1) == pytest.approx(1e4 * 5000 / 8 + 5000 * 500)


def test_rigid_link_follows_a_large_rotation():
    data = span(
        {"nodal": [{"node": "B", "mz": EI / 6000 * math.pi / 2}]}, supports={"A": "fixed"}, geometry="corotational"
    )
    data["nodes"]["tip"], data["links"] = [7000, 0], {"arm": {"nodes": ["B", "tip"]}}
    moves = run(data).displacement
    np.testing.assert_allclose(moves("tip", step=-1) - moves("B", step=-1), [-1000, 1000, 0], atol=1e-4)


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_diaphragm_moves_its_columns_as_one_floor(geometry):
    corners = {"a": (0, 0), "b": (6000, 0), "c": (6000, 4000), "d": (0, 4000)}
    nodes = {f"{name}{level}": [*place, 3000 * level] for name, place in corners.items() for level in (0, 1)}
    data = frame(
        nodes,
        {f"{name}0": "fixed" for name in corners},
        {name: {"nodes": [f"{name}0", f"{name}1"]} for name in corners},
        {"nodal": [{"node": "a1", "fx": 1e3}]},
        geometry,
        diaphragms={"floor": {"nodes": [f"{name}1" for name in corners]}},
    )
    results, kx, ky = run(data), 3 * E * IY / 3000**3, 3 * EI / 3000**3
    twist = 1e3 * 2000 / (4 * (kx * 2000**2 + ky * 3000**2 + 3e13 / 3000))
    assert last(results, "c1", "rz") == pytest.approx(twist, rel=1e-4)
    assert last(results, "c1", "ux") == pytest.approx(1e3 / (4 * kx) - 2000 * twist, rel=1e-4)


def braced(element, load, **tables):
    nodes = {"A": [0, 0], "B": [6000, 0], "top": [3000, 4000]}
    members = {name: {"nodes": [name, "top"], "element": element} for name in "AB"}
    return frame(nodes, {"A": "pinned", "B": "pinned"}, members, load, **tables)


def test_truss_needs_no_rotational_supports():
    results = run(braced("truss", {"nodal": [{"node": "top", "fy": -8e4}]}))
    assert last(results, "top", "uy") == pytest.approx(-5e4 * 5000 / EA / 0.8)


def test_cable_goes_slack_and_remembers_no_compression():
    rod = {"rod": {"bars": [{"material": "rebar", "area": 100, "at": [[0, 0]]}]}}
    data = span(MIDDLE, sections=rod)
    data["nodes"]["hook"], data["supports"]["hook"] = [3000, 1000], "pinned"
    data["members"]["hanger"] = {"nodes": ["M", "hook"], "element": "cable", "section": "rod"}
    results, beam = run(pushed(data, "M", "uy", [20, -1], steps=4)), 48 * EI / 6000**3
    assert results.load_factor()[3] * 1e4 == pytest.approx(-20 * beam, rel=1e-6)
    assert results.load_factor()[-1] * 1e4 == pytest.approx(beam + 2e5 * 100 / 1000, rel=1e-6)


@pytest.mark.parametrize(
    ("change", "free"),
    [
        ({"supports": {"A": ["uy"], "B": ["uy"]}}, "ux"),
        ({"supports": {"A": "pinned"}}, '"A" is free to move in rz'),
        ({"supports": {"A": "fixed"}, "member": {"releases": {"start": ["shear"]}}}, "uy"),
        ({"member": {"element": "truss"}}, '"M" is free to move in uy'),
    ],
)
def test_mechanism_is_refused_by_node_and_dof(change, free):
    with pytest.raises(fiberframe.InputError, match=f"mechanism.*{free}"):
        run(span(MIDDLE, **change))


def test_space_beam_free_to_spin_is_a_mechanism():
    data = frame(
        {"A": [0, 0, 0], "B": [6000, 0, 0]},
        {"A": "pinned", "B": "pinned"},
        {"beam": {"nodes": ["A", "B"]}},
        {"self_weight": True},
    )
    with pytest.raises(fiberframe.InputError, match=r"mechanism.*rx"):
        run(data)


def test_dof_that_a_link_holds_can_be_neither_controlled_nor_imposed():
    data = span(MIDDLE, supports=FIXED, links={"stiff": {"nodes": ["A", "M"]}})
    with pytest.raises(fiberframe.InputError, match=r"stages.*control.*held"):
        run(pushed(data, "M", "uy", -1))
    data = span({"imposed": [{"node": "M", "uy": 1}]}, supports=FIXED, links={"stiff": {"nodes": ["A", "M"]}})
    with pytest.raises(fiberframe.InputError, match=r"loads\.load\.imposed.*rigid"):
        run(data)


def test_hub_that_no_band_can_hold_is_solved_sparse():
    angles = np.linspace(0, 2 * math.pi, 400, endpoint=False)
    nodes = {"hub": [0, 0]} | {f"n{i}": [3000 * math.cos(a), 3000 * math.sin(a)] for i, a in enumerate(angles)}
    rim = [name for name in nodes if name != "hub"]
    members = {name: {"nodes": ["hub", name], "divisions": 1} for name in rim}
    results = run(frame(nodes, dict.fromkeys(rim, "pinned"), members, {"nodal": [{"node": "hub", "mz": 1e9}]}))
    assert last(results, "hub", "rz") == pytest.approx(1e9 / (400 * 3 * EI / 3000))


def test_link_across_a_fiber_member_warns_of_arching():
    data = span(MIDDLE, member={"section": "rc"}, links={"deck": {"nodes": ["A", "B"]}})
    assert "arch" in run(data).warnings[0]
    data["members"]["beam"]["releases"] = {"end": ["axial"]}
    assert not run(data).warnings
