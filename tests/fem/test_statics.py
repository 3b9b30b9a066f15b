"""Every kind of load on every element, geometry and dimension, against statics."""

import numpy as np
import pytest
from frames import EA, EI, ELEMENTS, GEOMETRIES, A, frame, last, resultant, run, span

LENGTH = 5000.0
ALONG = {2: np.array([0.8, 0.6]), 3: np.array([0.48, 0.64, 0.6])}
FORCE = {2: np.array([300.0, -700.0]), 3: np.array([300.0, -200.0, -700.0])}


def components(letter, vector):
    return {letter + axis: value for axis, value in zip("xyz", np.asarray(vector).tolist(), strict=False)}


def load_and_lumps(kind, dimension):
    """A load case, and (distance, force) pairs with the same resultant."""
    force, on, down = FORCE[dimension], {"member": "arm"}, -np.eye(dimension)[-1]
    q = force / 1000
    return {
        "nodal": ({"nodal": [{"node": "tip"} | components("f", force)]}, [(LENGTH, force)]),
        "point": ({"point": [on | {"at": 1700} | components("f", force)]}, [(1700, force)]),
        "uniform": ({"distributed": [on | components("q", q)]}, [(2500, q * LENGTH)]),
        "partial": ({"distributed": [on | {"start": 600, "end": 3000} | components("q", q)]}, [(1800, q * 2400)]),
        "triangular": ({"distributed": [on | components("q", np.c_[0 * q, q])]}, [(LENGTH * 2 / 3, q * LENGTH / 2)]),
        "trapezoidal": (
            {"distributed": [on | {"start": 900, "end": 4200} | components("q", np.c_[q, 3 * q])]},
            [(2550, q * 3300), (3100, q * 3300)],
        ),
        "self-weight": ({"self_weight": 0.2}, [(2500, 0.2 * 25e-6 * A * LENGTH * down)]),
        "temperature": ({"temperature": [on | {"uniform": 20, "gradient": 0.02}]}, []),
        "imposed": ({"imposed": [{"node": "root", "ux": 3, "rz": 0.002}]}, []),
    }[kind]


KINDS = ["nodal", "point", "uniform", "partial", "triangular", "trapezoidal", "self-weight", "temperature", "imposed"]


def cantilever(dimension, load, geometry, **member):
    nodes = {"root": [0] * dimension, "tip": (LENGTH * ALONG[dimension]).tolist()}
    return frame(nodes, {"root": "fixed"}, {"arm": {"nodes": ["root", "tip"]} | member}, load, geometry)


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("geometry", GEOMETRIES)
@pytest.mark.parametrize("element", ELEMENTS)
@pytest.mark.parametrize("kind", KINDS)
def test_skew_cantilever_is_in_balance(kind, element, geometry, dimension):
    load, lumps = load_and_lumps(kind, dimension)
    points = {} if element == "constant-curvature" else {"points": 3}
    results = run(cantilever(dimension, load, geometry, element=element, divisions=3, **points))
    places, forces = np.zeros((len(lumps), dimension)), np.zeros((len(lumps), 3 * dimension - 3))
    for i, (distance, force) in enumerate(lumps):
        places[i], forces[i, :dimension] = distance * ALONG[dimension], force
    applied = resultant(places, forces)
    reaction = resultant(np.zeros((1, dimension)), results.reaction("root", step=-1)[None])
    np.testing.assert_allclose(reaction[:3], -applied[:3], atol=1e-3)
    # The loads move by less than a millimetre, which second-order geometry adds to their lever arms.
    np.testing.assert_allclose(reaction[3:], -applied[3:], atol=1.0 if geometry == "linear" else 3000)
    x, y, z = results.layout.element_axes[0]
    root = [applied[:3] @ z, -applied[:3] @ y, -applied[3:] @ x, -applied[:3] @ x, applied[3:] @ y, applied[3:] @ z]
    ends = results.series("end_forces", step=-1)
    np.testing.assert_allclose(ends[0, 0], root[: ends.shape[2]], rtol=2e-3, atol=1.0 if geometry == "linear" else 3000)
    if kind != "nodal":
        np.testing.assert_allclose(ends[-1, 1], 0, atol=1.0)
    assert np.abs(results.displacement("tip", step=-1)).max() > 0.01


@pytest.mark.parametrize("geometry", GEOMETRIES)
@pytest.mark.parametrize("section", ["elastic", "rc"])
def test_skew_cantilever_does_not_move_without_load(section, geometry):
    data = cantilever(3, {"nodal": [{"node": "root", "fx": 1}]}, geometry, section=section, up=[0.3, -1, 0.2])
    assert not run(data).displacement().any()


@pytest.mark.parametrize("member", [{}, {"element": "force", "divisions": 1, "points": 3}, {"element": "displacement"}])
@pytest.mark.parametrize(
    ("load", "left", "right"),
    [
        ({"distributed": [{"member": "beam", "qy": -10}]}, 10 * 6000**2 / 12, 10 * 6000**2 / 12),
        ({"distributed": [{"member": "beam", "qy": [0, -10]}]}, 10 * 6000**2 / 30, 10 * 6000**2 / 20),
        ({"distributed": [{"member": "beam", "qy": -10, "end": 2000}]}, 10 * 2000**2 * 11 / 36, 10 * 2000**2 / 12),
        ({"point": [{"member": "beam", "fy": -9000, "at": 2000}]}, 9000 * 2000 * 4 / 9, 9000 * 4000 / 9),
        ({"temperature": [{"member": "beam", "gradient": -0.04}]}, EI * 0.04e-5, EI * 0.04e-5),
        ({"imposed": [{"node": "B", "uy": -2}]}, 12 * EI / 6000**2, -12 * EI / 6000**2),
    ],
)
def test_fixed_end_moments(load, left, right, member):
    results = run(span(load, supports={"A": "fixed", "B": "fixed"}, member=member))
    assert results.reaction("A", "rz", step=-1) == pytest.approx(left, rel=1e-8)
    assert results.reaction("B", "rz", step=-1) == pytest.approx(-right, rel=1e-8)


def test_held_bar_is_compressed_by_warming():
    results = run(span({"temperature": [{"member": "beam", "uniform": 30}]}, supports={"A": "fixed", "B": "fixed"}))
    assert results.reaction("A", "ux", step=-1) == pytest.approx(EA * 30e-5)


@pytest.mark.parametrize(("element", "divisions"), [("force", 1), ("displacement", 1), ("constant-curvature", 60)])
def test_shear_strain_adds_to_the_deflection(element, divisions):
    ga, load = 2e8, {"nodal": [{"node": "M", "fy": -1e4}]}
    data = span(load, member={"element": element, "divisions": divisions})
    data["sections"]["elastic"]["GA"] = ga
    assert last(run(data), "M", "uy") == pytest.approx(-1e4 * (6000**3 / (48 * EI) + 6000 / (4 * ga)), rel=1e-4)


def test_one_force_element_carries_a_simple_span():
    members = {"beam": {"nodes": ["A", "B"], "element": "force", "divisions": 1, "points": 5}}
    load = {"distributed": [{"member": "beam", "qy": -2}]}
    results = run(frame({"A": [0, 0], "B": [6000, 0]}, {"A": "pinned", "B": ["uy"]}, members, load))
    assert last(results, "B", "rz") == pytest.approx(2 * 6000**3 / (24 * EI))


def test_axis_off_the_centroid_couples_bending_to_axial_force():
    rubber = {"rubber": {"type": "elastic", "E": 30000}}
    section = {"regions": [{"material": "rubber", "rectangle": [300, 500]}], "axis": [0, -100], "integration": "exact"}
    load = {"nodal": [{"node": "B", "fx": -1e5}]}
    results = run(span(load, member={"section": "low"}, materials=rubber, sections={"low": section}))
    assert last(results, "M", "uy") == pytest.approx(1e5 * 100 * 6000**2 / (8 * EI))
    np.testing.assert_allclose(results.series("section_centroid", step=-1), 100)


def test_tapered_cantilever_matches_its_integral():
    def rectangle(depth):
        return {"regions": [{"material": "rubber", "rectangle": [300, depth]}], "integration": "exact"}

    data = frame(
        {"root": [0, 0], "tip": [6000, 0]},
        {"root": "fixed"},
        {"arm": {"nodes": ["root", "tip"], "section": ["deep", "shallow"]}},
        {"nodal": [{"node": "tip", "fy": 1e4}]},
        materials={"rubber": {"type": "elastic", "E": 30000}},
        sections={"deep": rectangle(1000), "shallow": rectangle(500)},
    )
    assert last(run(data), "tip", "uy") == pytest.approx(1e4 * 6000**3 / EI * (np.log(2) - 5 / 8), rel=1e-4)
