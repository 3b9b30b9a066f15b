import math

import pytest
from pytest import approx

import fiberframe
from fiberframe.checks.frame_shear import FrameShear
from fiberframe.checks.shear import formulas
from fiberframe.models.check import Shear


def pier(dimension=2, push=(1, 0), targets=80, split=False, scale=1.0):
    """A cantilever of 400 × 400 and 1200 high, under 400 kN. `scale` 0.001 gives it in kN and m."""
    up, stress = "fy" if dimension == 2 else "fz", 1 / scale
    hoops = {"diameter": 6 * scale, "spacing": 150 * scale, "fy": 400 * stress, "cover": 30 * scale}
    section = {
        "regions": [{"material": "c", "rectangle": [400 * scale, 400 * scale]}],
        "bars": [{"material": "s", "diameter": 20 * scale, "ring": {"count": [4, 4], "cover": 36 * scale}}],
        "stirrups": hoops | {"confinement": "mander", "core_crushing_strain": 0.03},
    }
    nodes = {name: [0] * (dimension - 1) + [height * scale] for name, height in (("A", 0), ("M", 800), ("T", 1200))}
    chains = {"low": ["A", "M"], "high": ["M", "T"]} if split else {"pier": ["A", "M", "T"]}
    force = {"fx": 1000 * push[0] * scale} | ({"fy": 1000 * push[1] * scale} if dimension == 3 else {})
    return fiberframe.Model(
        units="N-mm" if scale == 1 else "kN-m",
        dimension=dimension,
        analysis={"geometry": "linear"},
        materials={
            "c": {"type": "concrete-mander", "fc": 30 * stress, "E": 27000 * stress},
            "s": {"type": "steel-bilinear", "E": 2e5 * stress, "fy": 400 * stress, "hardening": 0.01},
        },
        sections={"a": section | ({"GJ": 1e13} if dimension == 3 else {})},
        nodes=nodes,
        supports={"A": "fixed"},
        members={name: {"nodes": chain, "section": "a"} for name, chain in chains.items()},
        loads={"dead": {"nodal": [{"node": "T", up: -4e5 * scale}]}, "push": {"nodal": [{"node": "T"} | force]}},
        stages=[
            {"name": "dead", "loads": {"dead": 1}, "steps": 1},
            {
                "name": "push",
                "loads": {"push": 1},
                "control": {"node": "T", "dof": "ux" if push[0] else "uy", "target": targets},
                "steps": 80 if dimension == 2 else 10,
            },
        ],
    )


@pytest.fixture(scope="module")
def pushed():
    return fiberframe.run(pier())


def test_degradation_brings_on_shear_failure_after_yield(pushed):
    assert fiberframe.check(pushed, shear={"method": "priestley", "degradation": "none"}).shear.first_failure is None
    verdict = fiberframe.check(pushed, shear="priestley")
    failed = verdict.shear.first_failure
    assert (verdict.mode, failed.member, failed.ratio) == ("shear", "pier", approx(1))
    assert failed.displacement > 2 * verdict.yield_displacement


def test_a_frame_and_a_column_agree_on_the_load_at_shear_failure(pushed):
    keys = {"shape": "rectangle", "width": 400, "depth": 400, "height": 1200, "compression": 4e5, "fc": 30, "cover": 30}
    keys |= {"bar_diameter": 20, "bars_across": 4, "bars_along": 4, "fy": 400}
    keys |= {"hoop_diameter": 6, "hoop_spacing": 150, "hoop_legs": 2, "hoop_fy": 400}
    for formula in fiberframe.column({"columns": {"a": keys}})["a"].formulas:
        failed = fiberframe.check(pushed, shear=formula.method).shear.first_failure
        if formula.mode != "flexure":
            before = pushed.load_factor(stage="push")[pushed.control(stage="push") < failed.displacement]
            assert 1.2e6 * before.max(initial=failed.load_factor) == approx(formula.peak_moment, rel=0.06), (
                formula.method
            )


@pytest.mark.parametrize("method", ["jsce", "priestley", "aij-1997", "yoda-variable"])
def test_units_and_the_split_into_members_do_not_matter(pushed, method):
    usual = fiberframe.check(pushed, shear=method).shear.first_failure
    other = fiberframe.check(pier(scale=0.001, targets=0.08), shear=method).shear.first_failure
    assert (other.load_factor, 1000 * other.displacement) == approx((usual.load_factor, usual.displacement), rel=1e-4)
    split = fiberframe.check(pier(split=True), shear=method).shear.first_failure
    assert (split.member, split.load_factor) == ("low", approx(usual.load_factor, rel=0.01))


def test_space_equals_the_plane_each_way_and_two_shears_add_on_an_ellipse(pushed):
    usual = fiberframe.check(pushed).shear.first_failure
    for push, direction in (((1, 0), "x"), ((0, 1), "y")):
        failed = fiberframe.check(pier(3, push, targets=5)).shear.first_failure
        assert (failed.direction, failed.force) == (direction, approx(usual.force, rel=0.01))
    skew = fiberframe.check(pier(3, (1, 1), targets=5), shear="jra").shear.first_failure
    assert skew.force == approx(fiberframe.check(pushed, shear="jra").shear.first_failure.force, rel=1e-3)
    assert skew.force == approx(1000 * math.sqrt(2) * skew.load_factor)


def test_damage_is_remembered_through_a_reversal(pushed):
    reach = 0.9 * fiberframe.check(pushed, shear="priestley").shear.first_failure.displacement
    results = fiberframe.run(pier(targets=[reach, -0.5 * reach]))
    verdict = fiberframe.check(results, shear={"method": "priestley", "angle": 45, "k_points": [[2, 0.29], [3, 0.2]]})
    assert verdict.verdict == "incomplete" and "cyclic" in verdict.reasons[-1]

    ratios = FrameShear(results, Shear(method="priestley")).ratios[:, 0]
    capacities = abs(results.series("end_forces")[1:, 0, 0, 1]) / ratios[1:]
    assert capacities[79] < 0.8 * capacities[0]
    assert capacities[80:].max() <= capacities[79] * (1 + 1e-6)


def test_a_tapered_member_is_checked_where_it_is_weakest():
    def section(depth):
        return {
            "regions": [{"material": "c", "rectangle": [300, depth]}],
            "bars": [{"material": "s", "area": 3000, "at": [[0, depth / 2 - 50]]}],
            "stirrups": {"area": 0, "spacing": 100, "fy": 300},
        }

    model = fiberframe.Model(
        units="N-mm",
        analysis={"geometry": "linear"},
        materials={
            "c": {"type": "concrete-parabola", "fc": 27, "eps0": 0.002, "ft": 1},
            "s": {"type": "steel-bilinear", "E": 2e5, "fy": 400},
        },
        sections={"deep": section(900), "shallow": section(400)},
        nodes={"A": [0, 0], "B": [2000, 0]},
        supports={"A": "fixed"},
        members={"arm": {"nodes": ["A", "B"], "section": ["deep", "shallow"]}},
        loads={"tip": {"nodal": [{"node": "B", "fy": -2e5}]}},
        stages=[{"name": "load", "loads": {"tip": 1}}],
    )
    verdict = fiberframe.check(model, required=1)
    assert (verdict.verdict, verdict.shear.first_failure.position) == ("fail", approx(2000))
    assert verdict.usable_load_factor == approx(formulas.jsce(27, 300, 350, 3000) / 2e5, rel=1e-3)
