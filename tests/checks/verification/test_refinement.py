import pytest
from frames import CASES

import fiberframe
from fiberframe.checks.verification import specimens
from fiberframe.checks.verification.extrapolation import extrapolate
from fiberframe.checks.verification.refining import halved
from fiberframe.fem.analysis import layout_of

CONCRETE = {"type": "concrete-parabola", "fc": 30.0, "eps0": 0.002}
BRITTLE = {"type": "elastic", "E": 30e3, "rupture_strain": 0.001}


def cantilever(mesh, material=CONCRETE, fibers=None, target=-200.0):
    control = {"node": "tip", "dof": "uy", "target": target}
    return specimens.model(
        analysis={"geometry": "linear"},
        materials={"m": material},
        sections={"s": {"regions": [{"material": "m", "rectangle": [300, 500], "fibers": fibers}]}},
        nodes={"root": [0, 0], "tip": [6000, 0]},
        supports={"root": "fixed"},
        members={"arm": {"nodes": ["root", "tip"], "section": "s", **mesh}},
        loads={"tip": {"nodal": [{"node": "tip", "fy": -1.0}]}},
        stages=[{"name": "push", "loads": {"tip": 1}, "control": control, "steps": 4}],
    )


@pytest.mark.parametrize("order", [1, 2, 4])
def test_a_power_law_gives_its_order_and_limit(order):
    values = [7 + 3 / 2 ** (order * times) for times in range(4)]
    found = extrapolate(values)
    assert (found.order, found.value) == pytest.approx((order, 7))
    assert values[-1] - 7 < found.error < 7 * (values[-1] - 7)


@pytest.mark.parametrize("values", [[10, 9, 8, 7], [10, 9.9, 9.6, 8], [10, 11, 10, 11], [10, 9, 8.2, 7.6]])
def test_sequences_that_do_not_converge(values):
    assert extrapolate(values)[1:] == (None, None)


@pytest.mark.parametrize("values", [[5, 5, 5, 5], [5.01, 5.001, 5.002, 5.003], [5.4, 4.8, 5.1, 4.99]])
def test_noise_and_dying_swings_settle_with_no_order(values):
    order, value, error = extrapolate(values)
    assert (order, value) == (None, values[-1])
    assert abs(value - 5) < error < 0.5


def test_the_extrapolated_failure_load_is_the_closed_form():
    """An elastic rectangle that ruptures at the root, with a first Gauss point that comes ever nearer to it."""
    found = fiberframe.verify(cantilever(specimens.meshed("displacement", 4, 2), BRITTLE, [1, 40]))
    exact = 30 * 300 * 500**2 / 6 / 6000
    assert (found.passed, found.quantity) == (True, "failure load factor")
    assert [level.elements for level in found.levels] == [4, 8, 16, 32]
    assert found.order == pytest.approx(1, abs=0.05)
    assert abs(found.extrapolated - exact) < min(found.error, 0.05 * abs(found.levels[-1].value - exact))


def test_softening_converges_only_with_a_hinge_length():
    portal = fiberframe.load(CASES / "frame-portal.toml")
    found = fiberframe.verify(portal)
    assert (found.passed, found.extrapolated, found.error) == (False, None, None)
    assert "does not converge" in found.message
    assert "hinge_length" in found.message
    members = {name: member.model_copy(update={"hinge_length": 250.0}) for name, member in portal.members.items()}
    assert fiberframe.verify(portal.model_copy(update={"members": members})).passed


def test_a_model_that_does_not_fail_is_judged_by_its_displacement():
    found = fiberframe.verify(CASES / "frame-elastica.toml")
    assert (found.quantity, found.passed) == ("largest displacement", True)
    assert (found.order, found.extrapolated) == (pytest.approx(2, abs=0.05), pytest.approx(810.609, abs=2e-3))


def test_a_failure_that_comes_only_on_a_finer_mesh_is_not_passed():
    found = fiberframe.verify(cantilever(specimens.meshed("displacement", 1, 2), BRITTLE, target=-52.0), levels=3)
    assert (found.quantity, found.passed) == ("peak load factor", False)
    assert "rupture in arm" in found.message


@pytest.mark.parametrize(
    "mesh", [{}, {"element": "displacement", "points": 3}, {"element": "constant-curvature"}, {"hinge_length": 400.0}]
)
def test_refining_keeps_the_hinge_zones(mesh):
    written = cantilever(mesh)
    coarse = layout_of(written)
    fine = layout_of(halved(written, coarse, 2))
    assert len(fine.element_members) - 2 == 4 * (len(coarse.element_members) - 2)
    assert fine.element_positions[[0, -1]] == pytest.approx(coarse.element_positions[[0, -1]])


def test_refining_halves_the_fibers_until_there_are_enough():
    def grids(model):
        finer = [halved(model, layout_of(model), times) for times in (1, 2, 3)]
        return [section.regions[0].fibers for each in finer for section in each.sections.values()]

    assert grids(cantilever({})) == [(1, 160), (1, 320), (1, 640)]
    assert grids(specimens.pier_model({})) == [(60, 80), (120, 160), (120, 160)]


@pytest.mark.parametrize("levels", [2, 9, 3.5])
def test_levels_are_checked(levels):
    with pytest.raises(fiberframe.InputError, match="levels"):
        fiberframe.verify(cantilever({}), levels)
