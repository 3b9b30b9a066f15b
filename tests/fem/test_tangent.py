"""The tangent against finite differences: its movement per load, against that between two balanced states."""

import numpy as np
import pytest
from frames import ELEMENTS, frame

import fiberframe
from fiberframe.fem.analysis import Analysis
from fiberframe.fem.loading import Loading, combination
from fiberframe.fem.solvers.controls import LoadControl
from fiberframe.fem.solvers.newton import Newton


def mismatch(data, probe=None, size=300.0):
    """Run the model, then probe it with a load case, or with random forces on every node."""
    analysis = Analysis(fiberframe.Model(**data))
    assert len(list(analysis.steps())) and analysis.outcome.status == "completed"
    structure = analysis.structure
    forces = size * np.random.default_rng(1).normal(size=structure.held.shape) / structure.weights[:, None]
    forces[:, -1] = forces[3:, len(data["nodes"]) :] = 0  # Moments stand only on named nodes.
    structure.begin(combination(structure.mesh, structure.slots, {probe: 1}) if probe else Loading(forces))
    newton = Newton(structure, 1e-13, analysis.outcome)

    def balanced(factor):
        assert newton.balance(LoadControl(factor))
        return structure.snapshot()

    balanced(1.0)
    structure.floor = 1e-12
    structure.restore(structure.snapshot())
    structure.factor()
    tangent, turned = structure.per_load_factor().copy(), structure.motion.displacement.copy()
    spins = np.array([[structure.motion.gradient(d, n) for d in range(len(tangent))] for n in range(tangent.shape[1])])
    below, above = balanced(1 - 1e-3)[1][0], balanced(1 + 1e-3)[1][0]
    assert np.abs(turned).max() > 0
    difference = (np.einsum("nde,en->dn", spins, tangent) - (above - below) / 2e-3) / structure.weights[:, None]
    return np.abs(difference).max() / np.abs(tangent / structure.weights[:, None]).max()


def bent_frame(dimension, geometry, load, **member):
    nodes = {"A": [0, 0, 0], "B": [500, 300, 3000], "C": [4000, 1500, 3500]}
    nodes = nodes if dimension == 3 else {name: place[::2] for name, place in nodes.items()}
    members = {"post": {"nodes": ["A", "B"]} | member, "arm": {"nodes": ["B", "C"]} | member}
    force = {"fx": 0.3 * load, "fy": -load} if dimension == 2 else {"fx": 0.3 * load, "fy": 0.3 * load, "fz": -load}
    return frame(nodes, {"A": "fixed"}, members, {"nodal": [{"node": "C"} | force]}, geometry)


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("element", ELEMENTS)
def test_large_rotations(element, dimension):
    data = bent_frame(dimension, "corotational", 2e6, element=element, divisions=3)
    assert mismatch(data, size=3000) < 1e-6


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("shear", [{}, {"GA": 2e8}])
@pytest.mark.parametrize("element", ELEMENTS)
def test_cracked_sections(element, shear, dimension):
    data = bent_frame(dimension, "corotational", 1.8e4, element=element, section="rc")
    data["sections"]["rc"] |= shear
    assert mismatch(data, size=30) < 1e-4


@pytest.mark.parametrize("element", ELEMENTS)
def test_rates_of_member_loads_temperature_and_settlement(element):
    data = bent_frame(3, "linear", 1e4, element=element, section="rc")
    data["sections"]["rc"]["GA"] = 2e8
    data["supports"]["C"] = ["uy"]
    data["loads"]["probe"] = {
        "distributed": [{"member": "arm", "qz": [-0.1, -0.4], "qy": 0.2}],
        "temperature": [{"member": "post", "uniform": 3, "gradient": 0.001, "gradient_x": 0.001}],
        "imposed": [{"node": "A", "uy": 0.2}],
    }
    data["stages"][0]["loads"]["probe"] = 0.01
    assert mismatch(data, "probe") < 1e-4


def test_moment_that_keeps_its_direction_in_space():
    data = bent_frame(3, "corotational", 1e5, divisions=4)
    data["loads"]["load"]["nodal"][0] |= {"mx": 3e9, "mz": -2e9}
    assert mismatch(data) < 1e-6


@pytest.mark.parametrize("dimension", [2, 3])
def test_p_delta_under_axial_force(dimension):
    nodes = {"A": [0] * dimension, "B": [0] * (dimension - 1) + [6000]}
    load = {"nodal": [{"node": "B", "fy" if dimension == 2 else "fz": -1.5e6}]}
    data = frame(
        nodes,
        {"A": "fixed"},
        {"post": {"nodes": ["A", "B"], "offsets": {"end": [0] * (dimension - 1) + [-900]}}},
        load,
        "p-delta",
    )
    # The tangent leaves out the sway times the change of axial force, which vanishes with the probe.
    assert mismatch(data, size=3) < 1e-4


@pytest.mark.parametrize("dimension", [2, 3])
def test_ties_under_large_rotations(dimension):
    data = bent_frame(dimension, "corotational", 1e6, divisions=2)
    data["nodes"]["D"] = [x + 300 for x in data["nodes"]["B"]]
    data["members"]["arm"] |= {"nodes": ["D", "C"], "offsets": {"end": [-200, 100, 50][:dimension]}}
    turns = {"rz": 4e10} if dimension == 2 else {"rx": 3e10, "ry": 5e10, "rz": 4e10, "uz": 3e4}
    data["springs"] = {"joint": {"nodes": ["B", "D"], "stiffness": turns | {"ux": 2e4, "uy": 5e4}, "angle": 25}}
    assert mismatch(data, size=3000) < 1e-4


@pytest.mark.parametrize("friction", [0.0, 0.001, "clamped"])
@pytest.mark.parametrize("dimension", [2, 3])
def test_tendon_on_arms(dimension, friction):
    data = bent_frame(dimension, "corotational", 2e5, divisions=2)
    offsets = {"A": [-300, 100, 200], "B": [-400, -150, 350], "C": [100, 200, 400]}
    path = [{"node": node, "offset": offset if dimension == 3 else offset[::2]} for node, offset in offsets.items()]
    data["materials"]["wire"] = {"type": "elastic", "E": 2e5}
    data["tendons"] = {"T": {"material": "wire", "area": 2000, "force": 1e6, "friction": friction, "path": path}}
    data["stages"][0]["stress"] = ["T"]
    assert mismatch(data, size=3000) < 1e-6
