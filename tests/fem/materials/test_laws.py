import json
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from fiberframe import Model
from fiberframe.fem.materials import LAWS, law_of
from fiberframe.fem.materials.law import Points

KENT_PARK = {"type": "concrete-kent-park", "fc": 30.0, "eps0": 0.002, "fres": 6.0, "epsres": 0.006}
PARABOLA = {"type": "concrete-parabola", "fc": 30.0, "eps0": 0.002, "drop": 0.15}
BILINEAR = {"type": "concrete-bilinear", "E": 30e3, "fc": 45.0, "ft": 3.0}
STEEL = {"type": "steel-bilinear", "E": 200e3, "fy": 400.0, "hardening": 0.01}
PINTO = STEEL | {"type": "steel-menegotto-pinto"}
STRAND = {"type": "strand-trilinear", "E": 200e3, "fpu": 1860.0}
BAR = {"type": "prestressing-bar", "E": 200e3, "fpu": 1200.0}
LINES = {"type": "multilinear", "points": [[-0.004, -50], [-0.001, -30], [0, 0], [0.002, 40], [0.006, 48]]}
CRACKS = {"type": "multilinear", "points": [[-0.002, -40], [0, 0], [0.0002, 4], [0.001, 0]]}
ALL = {
    "elastic": {"type": "elastic", "E": 1000.0},
    "kent-park": KENT_PARK,
    "kent-park with tension": KENT_PARK | {"ft": 3.0},
    "tension stiffening": KENT_PARK | {"ft": 3.0, "tension_stiffening": 0.002},
    "parabola": PARABOLA,
    "bilinear concrete": BILINEAR,
    "mander": {"type": "concrete-mander", "E": 27e3, "fc": 30.0, "spalling_strain": 0.006, "ft": 2.0},
    "hoshikuma": {"type": "concrete-hoshikuma", "E": 27e3, "fc": 33.0, "eps0": 0.003, "softening": 4000.0},
    "bilinear steel": STEEL,
    "menegotto-pinto": PINTO,
    "strand": STRAND,
    "bar": BAR,
    "multilinear": LINES,
    "multilinear that cracks": CRACKS,
}
each_law = pytest.mark.parametrize("keys", ALL.values(), ids=ALL)
RECORDED = json.loads(Path(__file__).with_name("opensees_paths.json").read_text())


def law(keys):
    return law_of(Model(units="N-mm", materials={"m": keys}).materials["m"])


def follow(keys, path):
    """The stress after each strain of a path, or of each column of several."""
    path = np.array(path, float)
    points, stresses = Points(law(keys), path[0].size), []
    for strain in path:
        stresses.append(points.respond(strain.ravel())[0].reshape(strain.shape))
        points.commit()
    return np.array(stresses)


def cyclic_paths(steps=60, count=21):
    """[step, path]: seeded walks whose reach runs from below cracking to far beyond yield."""
    return np.random.default_rng(7).normal(size=(steps, count)).cumsum(axis=0) * np.geomspace(2e-5, 4e-3, count)


def test_every_law_is_tested():
    assert {keys["type"] for keys in ALL.values()} == set(LAWS)


@pytest.mark.parametrize(
    ("keys", "stresses"),
    [
        (ALL["elastic"], {-0.5: -500, 0.002: 2}),
        (KENT_PARK, {0.001: 0, -0.001: -22.5, -0.002: -30, -0.004: -18, -0.006: -6, -0.05: -6}),
        (PARABOLA, {-0.0005: -13.125, -0.00275: -27.75, -0.0035: -25.5, -0.01: -25.5}),
        (PARABOLA | {"drop": 0.0}, {-0.003: -30, -0.01: -30}),
        (BILINEAR, {-0.001: -30, -0.002: -45, 0.00009: 2.7, 0.00011: 0}),
        (ALL["tension stiffening"], {0.00005: 1.5, 0.0001: 3, 0.00105: 1.5, 0.003: 0}),
        (STEEL, {0.001: 200, 0.012: 420, -0.012: -420}),
        (PINTO, {0.002: 400 * (0.01 + 0.99 / 2 ** (1 / 20)), -0.02: -436}),
        (STRAND, {0.005: 1000, 0.007812: 1562.4, 0.011406: 1646.1, 0.015: 1729.8, 0.04: 1729.8, -0.04: -1729.8}),
        (BAR, {0.004: 800, 0.02: 960, -0.02: -960}),
        (LINES, {-0.01: -50, -0.0025: -40, -0.0005: -15, 0.001: 20, 0.004: 44, 0.1: 48}),
    ],
)
def test_envelope(keys, stresses):
    assert law(keys).envelope(list(stresses))[0] == pytest.approx(list(stresses.values()), abs=1e-9)


@pytest.mark.parametrize("name", RECORDED)
def test_cyclic_path_recorded_from_opensees(name):
    path = RECORDED[name]
    assert follow(path["material"], path["strain"]) == pytest.approx(path["stress"], abs=1e-7)


@pytest.mark.parametrize(
    ("keys", "furthest", "peak", "plastic"),
    [
        (KENT_PARK, 0.002, 30, 0.002 * (0.145 + 0.13)),
        (KENT_PARK, 0.005, 12, 0.002 * (0.707 * 0.5 + 0.834)),
        (KENT_PARK, 0.02, 6, 0.002 * (0.707 + 0.834)),
        (KENT_PARK, 0.0002, 5.7, 0.0002 - 5.7 / 30e3),
        (PARABOLA, 0.005, 25.5, 0.002 * (0.145 * 1.75**2 + 0.13 * 1.75)),
        (BILINEAR | {"ft": 0.0}, 0.003, 45, 0.0015),
    ],
    ids=["at the peak", "beyond twice eps0", "beyond epsres", "no steeper than at first", "parabola", "bilinear"],
)
def test_concrete_unloads_and_reloads_on_one_line(keys, furthest, peak, plastic):
    halfway = (furthest + plastic) / 2
    path = -np.array([furthest, halfway, plastic, -0.001, halfway, furthest])
    assert follow(keys, path) == pytest.approx([-peak, -peak / 2, 0, 0, -peak / 2, -peak], abs=1e-9)


@pytest.mark.parametrize(
    ("keys", "path", "stresses"),
    [
        (STEEL, [0.012, 0.010, 0.008, 0.0, -0.012], [420, 20, -380, -396, -420]),
        (STRAND, [0.015, 0.010, 0.015, 0.02], [1729.8, 729.8, 1729.8, 1729.8]),
        (BAR, [0.01, 0.0052, 0.0], [960, 0, -960]),
        (LINES, [0.004, 0.003, 0.0018, 0.0013], [44, 24, 0, -15]),
        (LINES, [-0.0025, -0.002, -0.0025], [-40, -25, -40]),
        (CRACKS, [0.002, 0.0001, 0.0, -0.001], [0, 0, 0, -20]),
    ],
)
def test_unloading_at_the_initial_modulus(keys, path, stresses):
    assert follow(keys, path) == pytest.approx(stresses, abs=1e-9)


def test_cracked_concrete_carries_no_more_tension():
    path = [0.00009, 0.00005, 0.0002, 0.00005, -0.0005, 0.00005]
    assert follow(BILINEAR, path) == pytest.approx([2.7, 1.5, 0, 0, -15, 0], abs=1e-9)


def test_tension_starts_from_the_plastic_strain():
    assert follow(BILINEAR, [-0.003, -0.00145, -0.0013]) == pytest.approx([-45, 1.5, 0], abs=1e-9)


def test_stiffened_concrete_unloads_on_its_secant():
    path = [0.00105, 0.000525, 0.0, 0.00105, 0.001525, 0.002, 0.001]
    assert follow(ALL["tension stiffening"], path) == pytest.approx([1.5, 0.75, 0, 1.5, 0.75, 0, 0], abs=1e-9)


@each_law
def test_tangent_along_cyclic_paths(keys):
    paths, nudge = cyclic_paths(), 1e-9
    points, modulus, compared = Points(law(keys), paths.shape[1]), law(keys).modulus, 0
    for strain in paths:
        (below, before), (above, after) = points.respond(strain - nudge), points.respond(strain + nudge)
        _, tangent = points.respond(strain)
        smooth = abs(after - before) < 1e-4 * modulus
        assert tangent[smooth] == pytest.approx(((above - below) / (2 * nudge))[smooth], abs=1e-6 * modulus)
        compared += smooth.sum()
        points.commit()
    assert compared > 0.99 * paths.size


@each_law
def test_a_trial_leaves_no_trace(keys):
    paths = cyclic_paths(20)
    points = Points(law(keys), paths.shape[1])
    for strain, expected in zip(paths, follow(keys, paths), strict=True):
        points.respond(-5 * strain)
        assert np.array_equal(points.respond(strain)[0], expected)
        points.commit()


@each_law
def test_stress_does_not_depend_on_the_size_of_steps(keys):
    paths = cyclic_paths(15)
    cut = np.concatenate([np.linspace(a, b, 5)[1:] for a, b in pairwise(np.r_[0 * paths[:1], paths])])
    assert follow(keys, cut)[3::4] == pytest.approx(follow(keys, paths), abs=1e-9 * law(keys).modulus)


@each_law
def test_no_path_gives_out_energy(keys):
    corners = np.r_[np.zeros((1, 21)), cyclic_paths(12)]
    paths = np.concatenate([corners[:1], *(np.linspace(a, b, 30)[1:] for a, b in pairwise(corners))])
    stresses = follow(keys, paths)
    work = ((stresses[1:] + stresses[:-1]) / 2 * np.diff(paths, axis=0)).cumsum(axis=0)
    assert (work >= -1e-3 * work.max(axis=0)).all()


@each_law
def test_a_reversible_law_retraces_its_envelope(keys):
    paths = cyclic_paths(20)
    assert np.array_equal(follow(keys | {"unloading": "reversible"}, paths), law(keys).envelope(paths)[0])


@each_law
def test_it_starts_stiff_from_zero_strain(keys):
    stress, tangent = law(keys).envelope(0.0)
    assert (stress, tangent) == pytest.approx((0, law(keys).modulus))


def test_strain_at_a_stress():
    assert law(STRAND).strain_at(1646.1) == pytest.approx(0.011406, rel=1e-12)
    assert law(KENT_PARK).strain_at(-22.5) == pytest.approx(-0.001, rel=1e-12)
    with pytest.raises(ValueError, match="never reaches"):
        law(STRAND).strain_at(1800)
