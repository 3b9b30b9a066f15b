import numpy as np
import pytest
from pydantic import TypeAdapter

from fiberframe import Model
from fiberframe.fem.analysis import Analysis
from fiberframe.fem.materials import law_of
from fiberframe.fem.sections.curves import FIT_TOLERANCE, curve_of, stress_at
from fiberframe.fem.sections.states import SectionStates, Shape
from fiberframe.models.drawing import draw
from fiberframe.models.materials import Material
from fiberframe.models.sections import FiberSection

LAWS = {
    name: TypeAdapter(Material).validate_python(table)
    for name, table in {
        "elastic": {"type": "elastic", "E": 30e3},
        "lines": {"type": "multilinear", "points": [[-4e-3, -20], [-2e-3, -30], [0, 0], [1e-4, 2], [1e-3, 0]]},
        "kent-park": {"type": "concrete-kent-park", "fc": 30, "eps0": 2e-3, "fres": 6, "epsres": 5e-3},
        "parabola": {"type": "concrete-parabola", "fc": 30, "eps0": 2e-3},
        "stiffened": {"type": "concrete-parabola", "fc": 30, "eps0": 2e-3, "ft": 3, "tension_stiffening": 1e-3},
        "brittle": {"type": "concrete-bilinear", "E": 30e3, "fc": 40, "ft": 4},
        "mander": {"type": "concrete-mander", "E": 27e3, "fc": 40, "eps0": 5e-3, "ft": 3},
        "hoshikuma": {"type": "concrete-hoshikuma", "E": 27e3, "fc": 35, "eps0": 3e-3, "softening": 3e3},
        "rebar": {"type": "steel-bilinear", "E": 200e3, "fy": 400, "hardening": 0.01},
        "rounded": {"type": "steel-menegotto-pinto", "E": 200e3, "fy": 400, "hardening": 0.01},
        "strand": {"type": "strand-trilinear", "E": 200e3, "fpu": 1860},
    }.items()
}
PLANES = np.array([[4e-4, 9e-6, -4e-6], [-1.5e-3, -2e-6, 3e-6], [1e-3, 1.1e-5, 0], [-1.1e-3, 0, 0]]).T


def holed_ell(material, cells=None):
    region = {
        "material": material,
        "polygon": [[0, 0], [800, 0], [800, 300], [300, 300], [300, 1000], [0, 1000]],
        "holes": [[[100, 100], [500, 100], [100, 250]]],
        "fibers": cells,
    }
    bars = [
        {"material": "rebar", "area": 500, "at": [[50, 50], [750, 250]]},
        {"material": "strand", "area": 300, "at": [[150, 900]], "prestress": 1000},
    ]
    return draw(FiberSection(regions=[region], bars=bars), LAWS)


def respond(drawing, planes, exact=True):
    count = planes.shape[1]
    states = SectionStates([Shape(drawing, np.arange(count), exact)], count, len(planes))
    states.planes[:, :count] = planes
    states.respond()
    return states.forces[:, :count], states.tangent[:, :count]


@pytest.mark.parametrize("name", LAWS)
def test_a_curve_follows_its_law(name):
    strains = np.random.default_rng(1).choice([-1, 1], 4000) * np.geomspace(1e-8, 0.9, 4000)
    law = law_of(LAWS[name])
    stress, scale = law.envelope(strains)[0], np.abs(law.envelope([-2e-3, *law.knees])[0]).max()
    tolerance = 1e-13 if law.degree else FIT_TOLERANCE
    assert stress_at(curve_of(LAWS[name]), strains) == pytest.approx(stress, rel=1e-12, abs=tolerance * scale)


def test_the_parabola_and_rectangle_block_has_its_textbook_factors():
    drawing = draw(FiberSection(regions=[{"material": "parabola", "rectangle": [300, 500]}]), LAWS)
    curvature = 0.0035 / 200
    n, mx = respond(drawing, np.array([[curvature * 50], [curvature]]))[0][:, 0]
    assert n == pytest.approx(-17 / 21 * 30 * 300 * 200, rel=1e-14)
    assert mx == pytest.approx(-n * (250 - 99 / 238 * 200), rel=1e-14)


def test_a_circle_has_the_stiffness_of_the_true_circle():
    drawing = draw(FiberSection(regions=[{"material": "elastic", "hollow_circle": [600, 400]}]), LAWS)
    tangent = respond(drawing, PLANES[:, :1])[1][:, 0] / 30e3
    inertia = np.pi * (600**4 - 400**4) / 64
    assert tangent[[0, 2, 5]] == pytest.approx([np.pi * 50e3, inertia, inertia], rel=1e-8)


@pytest.mark.parametrize("name", LAWS)
def test_exact_forces_are_those_of_very_fine_fibers(name):
    exact = respond(holed_ell(name), PLANES)[0]
    fine = respond(holed_ell(name, (160, 200)), PLANES, exact=False)[0]
    assert (np.abs(exact - fine).max(axis=1) < 1e-3 * np.abs(fine).max(axis=1)).all()


@pytest.mark.parametrize("name", LAWS)
def test_the_tangent_is_the_derivative_even_across_a_crack(name):
    drawing = holed_ell(name)
    tangent = respond(drawing, PLANES)[1][[[0, 1, 3], [1, 2, 4], [3, 4, 5]]]
    steps = np.array([1e-9, 1e-12, 1e-12])
    for column, step in enumerate(np.diag(steps)):
        ahead, behind = (respond(drawing, PLANES + sign * step[:, None])[0] for sign in (1, -1))
        slope = (ahead - behind) / (2 * steps[column])
        size = law_of(LAWS[name]).modulus * 4e5 * steps[0] ** 2 / (steps * steps[column])
        assert (np.abs(tangent[:, column] - slope).max(axis=1) < 1e-7 * size).all()


def test_exact_and_fiber_sections_share_one_state():
    shapes = [
        Shape(holed_ell("parabola"), np.array([2]), exact=True),
        Shape(holed_ell("elastic", (8, 10)), np.array([1])),
        Shape(holed_ell("brittle"), np.array([3, 0]), exact=True),
    ]
    states = SectionStates(shapes, 4, 2)
    states.planes[:, :4] = PLANES[:2]
    states.respond()
    for shape in shapes:
        forces, tangent = respond(shape.drawn, PLANES[:, shape.points] * [[1], [1], [0]], shape.exact)
        assert states.forces[:, shape.points] == pytest.approx(forces[:2])
        assert states.tangent[:, shape.points] == pytest.approx(tangent[:3])


def test_unstrained_concrete_is_stiff_and_a_lost_plane_stays_visible():
    drawing = draw(FiberSection(regions=[{"material": "parabola", "rectangle": [300, 500]}]), LAWS)
    forces, tangent = respond(drawing, np.array([[0, np.nan, 0], [0, 0, np.nan]]))
    assert (forces[:, 0] == 0).all()
    assert tangent[0, 0] == pytest.approx(30e3 * 150e3)
    assert np.isnan(forces[0, 1:]).all()


def portal(element, dimension, **section):
    """The lateral load of an L-shaped portal at three displacements, well past cracking and yield."""
    materials = {name: LAWS[name].model_dump() | {"unloading": "reversible"} for name in ("parabola", "rebar")}
    ell = {"material": "parabola", "ell": {"width": 400, "depth": 500, "flange": 250, "web": 200}}
    bars = {"material": "rebar", "area": 400, "at": [[-150, -200], [150, -200], [-150, 200], [-50, 200]]}
    drawn = {"regions": [ell | {"fibers": section.pop("fibers", None)}], "bars": [bars], "GJ": 1e13} | section
    places = {"a": (0, 0), "b": (0, 3000), "c": (5000, 3000), "d": (5000, 0)}
    model = Model(
        units="N-mm",
        dimension=dimension,
        analysis={"stop_at_failure": False},
        materials=materials,
        sections={"ell": drawn},
        nodes={name: (x, *[0] * (dimension - 2), height) for name, (x, height) in places.items()},
        supports={"a": "fixed", "d": "fixed"},
        members={
            a + b: {"nodes": [a, b], "section": "ell", "element": element, "divisions": 2, "points": 3}
            for a, b in ("ab", "bc", "cd")
        },
        loads={"wind": {"nodal": [{"node": "b", "fx": 1}]}},
        stages=[
            {"name": "push", "loads": {"wind": 1}, "steps": 3, "control": {"node": "b", "dof": "ux", "target": 45}}
        ],
    )
    steps = list(Analysis(model).steps())
    return np.interp([15, 30, 45], [step.control for step in steps], [step.load_factor for step in steps])


@pytest.mark.parametrize(("element", "dimension"), [("displacement", 2), ("force", 2), ("displacement", 3)])
def test_a_frame_of_exact_sections_is_the_limit_of_finer_fibers(element, dimension):
    exact = portal(element, dimension, integration="exact")
    grids = [(count if dimension == 3 else 1, count) for count in (4, 16, 64)]
    errors = [np.abs(portal(element, dimension, fibers=grid) / exact - 1).max() for grid in grids]
    assert errors[2] < errors[1] / 5 < errors[0] / 25
    assert errors[2] < 5e-4
