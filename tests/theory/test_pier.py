import math

import numpy as np
import pytest

import fiberframe
from fiberframe.checks.verification.specimens import COMPRESSION, HEIGHT, PUSH, meshed, model, pier_model

H, E, IX, IY = 20e3, 30e3, 4e11, 1.5e11
ELASTIC = {"type": "elastic", "E": E, "A": 2e6, "Ix": IX, "Iy": IY}
BUCKLING = math.pi**2 * E * IY / (4 * H**2)


def square(concrete, turn=0.0, steel=None, **section):
    """A 1000 × 600 rectangle with four bars, turned anticlockwise."""
    rotation = np.array([[math.cos(turn), math.sin(turn)], [-math.sin(turn), math.cos(turn)]])
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    drawn = {
        "regions": [{"material": "concrete", "polygon": (corners * (500, 300) @ rotation).tolist()}],
        "bars": [{"material": "steel", "area": 2000.0, "at": (corners * (440, 240) @ rotation).tolist()}],
        "integration": "exact",
    }
    steel = {"type": "steel-bilinear", "E": 200e3, "fy": 400.0, "hardening": 0.01, **(steel or {})}
    materials = {"concrete": concrete, "steel": steel}
    reversible = {name: material | {"unloading": "reversible"} for name, material in materials.items()}
    return model(materials=reversible, sections={"s": drawn | section})


PARABOLA = {"type": "concrete-parabola", "fc": 30.0, "eps0": 0.002}


@pytest.mark.parametrize("compression", [0.1 * BUCKLING, 0.9 * BUCKLING, -BUCKLING])
@pytest.mark.parametrize("shear_stiffness", [None, 2e9])
def test_elastic_beam_column(compression, shear_stiffness):
    """Timoshenko and Gere's cantilever, with Engesser's shear."""
    drawn = model(sections={"s": ELASTIC | {"GA": shear_stiffness}})
    found = fiberframe.pier(drawn, height=H, compression=compression, deflection=(100, -60), steps=2)
    kept = 1 - compression / (shear_stiffness or math.inf)
    for axis, (inertia, top) in enumerate([(IY, 100), (IX, -60)]):
        k, z = np.sqrt(complex(compression / (kept * E * inertia))), found.position
        shape = ((np.tan(k * H) * (1 - np.cos(k * z)) + np.sin(k * z)) / (k * kept) - z).real / compression
        assert found.load[-1, axis] == pytest.approx(top / shape[-1], rel=1e-6)
        assert found.shape[-1, :, axis] == pytest.approx(top * shape / shape[-1], abs=1e-6 * abs(top))


def test_without_axial_force():
    found = fiberframe.pier(model(sections={"s": ELASTIC}), height=H, compression=0, deflection=(0, 50), steps=1)
    assert found.load == pytest.approx(np.array([[0, 0], [0, 3 * E * IX * 50 / H**3]]), rel=1e-9, abs=1e-6)


def test_plastic_rectangle():
    """Timoshenko: δ / δy = (5 − (3 + p) √(3 − 2p)) / p², with p = P / Py."""
    steel = {"type": "steel-bilinear", "E": 200e3, "fy": 400.0}
    section = {"regions": [{"material": "steel", "rectangle": [200, 300]}], "integration": "exact"}
    yield_load, yield_deflection = 400 * 200 * 300**2 / 6 / 3000, 2 * 0.002 * 3000**2 / (3 * 300)
    drawn = model(materials={"steel": steel}, sections={"s": section})
    found = fiberframe.pier(drawn, height=3000, compression=0, deflection=(0, 1.8 * yield_deflection), steps=4)
    p = found.load[-1, 1] / yield_load
    assert (5 - (3 + p) * math.sqrt(3 - 2 * p)) / p**2 == pytest.approx(1.8, rel=1e-4)
    assert found.deflection[found.first_yield.step, 1] == pytest.approx(yield_deflection, rel=1e-5)


def test_statics_and_failure_do_not_depend_on_the_steps():
    drawn = pier_model(meshed("force", 1))
    coarse, fine = (
        fiberframe.pier(drawn, height=HEIGHT, compression=COMPRESSION, deflection=PUSH, steps=n) for n in (1, 20)
    )
    assert fine.moment[:, ::-1] == pytest.approx(fine.load * HEIGHT + COMPRESSION * fine.deflection, abs=1e3)
    assert fine.shape[:, -1] == pytest.approx(fine.deflection, abs=1e-6)
    assert (fine.failure.cause, fine.failure.position, fine.failure.step) == ("crushing", 0, len(fine.load) - 1)
    assert coarse.deflection[-1] == pytest.approx(fine.deflection[-1], rel=1e-5)
    assert fine.load[-1, 0] < fine.load[:, 0].max()


def test_turning_the_section_turns_the_loads():
    turn = 0.7
    rotation = np.array([[math.cos(turn), math.sin(turn)], [-math.sin(turn), math.cos(turn)]])
    plain, turned = (
        fiberframe.pier(square(PARABOLA, angle), height=8000, compression=2e6, deflection=top, steps=4)
        for angle, top in ((0, (60, 80)), (turn, (60, 80) @ rotation))
    )
    assert turned.load == pytest.approx(plain.load @ rotation, rel=1e-5, abs=1e-2)


@pytest.mark.parametrize("integration", ["exact", "fibers"])
@pytest.mark.parametrize("compression", [0, 2e6])
def test_brittle_cracking_is_passed_and_changes_little_at_failure(integration, compression):
    cracking, without = (
        fiberframe.pier(
            square(PARABOLA | {"ft": ft}, integration=integration),
            height=8000,
            compression=compression,
            deflection=(300, 400),
            steps=10,
        )
        for ft in (3.0, 0.0)
    )
    assert cracking.cracking.step < cracking.first_yield.step
    assert cracking.failure.cause == "crushing"
    assert cracking.moment[-1] == pytest.approx(without.moment[-1], rel=0.01)


@pytest.mark.parametrize(("ft", "tolerance"), [(0.0, 5e-4), (3.0, 1e-2)])
def test_a_pier_with_no_axial_force_is_half_a_beam(ft, tolerance):
    drawn = square(PARABOLA | {"ft": ft})
    half = fiberframe.beam(drawn, span=16e3, steps=30)
    for step in (16, 19, 26):
        found = fiberframe.pier(drawn, height=8000, compression=0, deflection=(0, half.deflection[step]))
        assert found.failure is None
        assert found.load[-1, 1] == pytest.approx(half.load[step] / 2, rel=tolerance)


def test_a_section_that_softens_before_crushing_ends_at_its_peak():
    concrete = {"type": "concrete-kent-park", "fc": 30.0, "eps0": 0.002, "fres": 3.0, "epsres": 0.004}
    drawn = square(concrete | {"crushing_strain": 0.02})
    found = fiberframe.pier(drawn, height=4000, compression=9e6, deflection=(0, 100), steps=20)
    assert (found.failure.cause, found.failure.material, found.failure.position) == ("peak", None, 0)
    assert found.moment[-1, 0] == pytest.approx(found.moment[:, 0].max(), rel=0.01)


@pytest.mark.parametrize(
    ("drawn", "arguments", "words"),
    [
        (ELASTIC, {"height": 0}, "height: 0"),
        (ELASTIC, {"compression": math.inf}, "finite"),
        (ELASTIC, {"deflection": (0, 0)}, "not both zero"),
        (ELASTIC, {"deflection": (1, 2, 3)}, "two finite numbers"),
        (ELASTIC, {"steps": 0}, "steps"),
        (ELASTIC, {"compression": 1.001 * BUCKLING}, "buckles"),
        (ELASTIC | {"Iy": None}, {}, "Iy"),
        ({"regions": [{"material": "m", "rectangle": [500, 500], "fibers": [1, 9]}]}, {}, "no stiffness|fibers"),
        (None, {"height": 2000, "compression": 3e7}, "cannot carry|breaks"),
    ],
)
def test_refusals(drawn, arguments, words):
    drawn = model(materials={"m": PARABOLA}, sections={"s": drawn}) if drawn else square(PARABOLA)
    with pytest.raises(fiberframe.InputError, match=words):
        fiberframe.pier(drawn, **({"height": H, "compression": 1e6, "deflection": (1, 1)} | arguments))
