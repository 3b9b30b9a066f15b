import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

import fiberframe
from fiberframe.checks.verification.specimens import STRAND, model

L, A_SHEAR = 3000.0, 1100.0
B, H, D, AS = 200.0, 300.0, 260.0, 600.0
EC, FC, FT, ES, FY = 35e3, 45.0, 4.5, 200e3, 400.0
EA, EI = EC * B * H, EC * B * H**3 / 12
ELASTIC = {"type": "elastic", "E": EC, "A": B * H, "Ix": B * H**3 / 12}


def reinforced(ft=FT, scale=1.0, units="N-mm", stress=1.0, bars=True, steel=None, **section):
    concrete = {"type": "concrete-bilinear", "E": EC * stress, "fc": FC * stress, "ft": ft * stress}
    steel = {"type": "steel-bilinear", "E": ES * stress, "fy": FY * stress, **(steel or {})}
    drawn = {
        "regions": [{"material": "concrete", "rectangle": [B * scale, H * scale]}],
        "bars": [{"material": "steel", "area": AS * scale**2, "at": [[0, (H / 2 - D) * scale]]}] * bars,
        "deduct_bars": False,
        "integration": "exact",
    }
    return model(units=units, materials={"concrete": concrete, "steel": steel}, sections={"s": drawn | section})


def with_tendon(points, section=ELASTIC, materials=None, start=0.0, **tendon):
    places = sorted({0.0, L, *(x for x, _ in points)})
    nodes = {f"x{x:g}": [start + x, 50.0] for x in places}
    path = {"path": [{"node": f"x{x:g}", "offset": [0, y]} for x, y in points]} if points else {"member": "beam"}
    return model(
        materials={"strand": STRAND, **(materials or {})},
        sections={"s": section},
        nodes=nodes,
        supports={"x0": "pinned", f"x{L:g}": ["uy"]},
        members={"beam": {"nodes": list(nodes), "section": "s"}},
        tendons={"t": {"material": "strand", "area": 140.0, "force": 140e3, **path, **tendon}},
        stages=[{"name": "stress", "stress": ["t"]}],
    )


@pytest.mark.parametrize("shear_span", [A_SHEAR, L / 2, None])
@pytest.mark.parametrize("shear_stiffness", [None, 7e8])
def test_elastic_deflection(shear_span, shear_stiffness):
    drawn = model(sections={"s": ELASTIC | {"GA": shear_stiffness}})
    found = fiberframe.beam(drawn, span=L, shear_span=shear_span, curvature=1e-5, steps=4)
    a = shear_span or L / 2
    flexibility = a * (3 * L**2 - 4 * a**2) / (48 * EI) + a / 2 / (shear_stiffness or math.inf)
    assert found.load[-1] == pytest.approx(2 * EI * 1e-5 / a, rel=1e-9)
    assert found.deflection == pytest.approx(found.load * flexibility, rel=1e-9)
    lever = np.minimum(np.minimum(found.position, L - found.position), a)
    assert found.curvature_along[-1] == pytest.approx(1e-5 * lever / a, abs=1e-14)
    assert found.failure is None
    assert found.tendon_force is None


def transformed():
    """Depth of the neutral axis and EI, uncracked and then cracked with no tension."""
    steel = ES / EC * AS
    whole = (B * H**2 / 2 + steel * D) / (B * H + steel)
    cracked = (math.sqrt(steel**2 + 2 * B * steel * D) - steel) / B
    return (
        (whole, EC * (B * H**3 / 12 + B * H * (whole - H / 2) ** 2 + steel * (D - whole) ** 2)),
        (cracked, EC * (B * cracked**3 / 3 + steel * (D - cracked) ** 2)),
    )


def test_cracking_and_the_drop_after_it():
    (depth, rigidity), _ = transformed()
    found = fiberframe.beam(reinforced(), span=L, shear_span=A_SHEAR)
    step = found.cracking.step
    assert found.moment[step] == pytest.approx(FT / EC * rigidity / (H - depth), rel=1e-5)
    assert found.neutral_axis[step, 1:-1] == pytest.approx(H / 2 - depth, rel=1e-4)
    assert found.load[step:].min() < 0.8 * found.load[step]
    assert found.load * A_SHEAR / 2 == pytest.approx(found.moment)


def test_yield_and_failure_of_a_rectangle_without_tension():
    _, (depth, rigidity) = transformed()
    found = fiberframe.beam(reinforced(ft=0), span=L, shear_span=A_SHEAR)
    step = found.first_yield.step
    assert found.moment[step] == pytest.approx(AS * FY * (D - depth / 3), rel=1e-5)
    flexibility = A_SHEAR * (3 * L**2 - 4 * A_SHEAR**2) / (48 * rigidity)
    assert found.deflection[:step] == pytest.approx(found.load[:step] * flexibility, rel=1e-6)
    rising = FC / EC / 0.0035
    block = AS * FY / (B * FC * (1 - rising / 2))
    resultant = block * (0.5 - rising / 2 + rising**2 / 6) / (1 - rising / 2)
    assert (found.failure.cause, found.failure.material, found.failure.step) == ("crushing", "concrete", 60)
    assert found.curvature[-1] == pytest.approx(0.0035 / block, rel=1e-5)
    assert found.moment[-1] == pytest.approx(AS * FY * (D - resultant), rel=1e-6)


def test_deflection_of_a_partly_cracked_beam_against_quadrature():
    (whole, rigidity), _ = transformed()
    cracking = FT / EC * rigidity / (H - whole)

    def cracked_moment(curvature):
        pulled = FT / EC / curvature
        depth = brentq(lambda c: EC * B * (c**2 - pulled**2) / 2 - ES * AS * (D - c), 0, H)
        return curvature * (EC * B * (depth**3 + pulled**3) / 3 + ES * AS * (D - depth) ** 2)

    def curvature(moment):
        return (
            moment / rigidity
            if moment < cracking
            else brentq(lambda k: cracked_moment(k) - moment, 2e-6, 1e-4, xtol=1e-20)
        )

    found = fiberframe.beam(reinforced(), span=L, shear_span=A_SHEAR, curvature=6e-6, steps=3)
    load = 2 * cracked_moment(6e-6) / A_SHEAR
    corners = [2 * cracking / load, A_SHEAR]
    expected, _ = quad(lambda x: x * curvature(load / 2 * min(x, A_SHEAR)), 0, L / 2, points=corners)
    assert (found.load[-1], found.deflection[-1]) == pytest.approx((load, expected), rel=1e-6)


def test_plastic_rectangle_in_three_point_bending():
    """Timoshenko: δ / δy = (5 − (3 + p) √(3 − 2p)) / p², with p = P / Py."""
    steel = {"type": "steel-bilinear", "E": ES, "fy": FY}
    section = {"regions": [{"material": "steel", "rectangle": [B, H]}], "integration": "exact"}
    found = fiberframe.beam(model(materials={"steel": steel}, sections={"s": section}), span=L, curvature=1e-4)
    yield_load = 4 * FY * B * H**2 / 6 / L
    p = found.load[found.first_yield.step :] / yield_load
    expected = (5 - (3 + p) * np.sqrt(3 - 2 * p)) / p**2 * yield_load * L**3 / (4 * ES * B * H**3)
    assert p[-1] > 1.49
    assert found.deflection[found.first_yield.step :] == pytest.approx(expected, rel=2e-6)


def test_rupture_ends_the_curve():
    found = fiberframe.beam(reinforced(steel={"rupture_strain": 0.01}), span=L)
    strain = found.curvature[-1] * (found.neutral_axis[-1, len(found.position) // 2] + D - H / 2)
    assert (found.failure.cause, found.failure.material, found.failure.position) == ("rupture", "steel", L / 2)
    assert strain == pytest.approx(0.01, rel=1e-5)


def test_plain_concrete_peaks_at_cracking():
    found = fiberframe.beam(reinforced(bars=False), span=L, curvature=1e-5)
    assert found.load.max() == pytest.approx(4 * FT * B * H**2 / 6 / L, rel=1e-5)
    assert found.load[-1] < 0.01 * found.load.max()


def test_units_and_axis_point_do_not_matter():
    first = fiberframe.beam(reinforced(), span=L, shear_span=A_SHEAR)
    second = fiberframe.beam(reinforced(scale=1e-3, units="kN-m", stress=1e3, axis=[0, 0.1]), span=3, shear_span=1.1)
    assert second.load * 1e3 == pytest.approx(first.load, rel=2e-5)
    assert second.deflection * 1e3 == pytest.approx(first.deflection, rel=2e-5)


def test_fibers_come_to_the_exact_section():
    exact, fibers = (
        fiberframe.beam(reinforced(integration=kind, deduct_bars=True), span=L, shear_span=A_SHEAR)
        for kind in ("exact", "fibers")
    )
    assert fibers.load[-1] == pytest.approx(exact.load[-1], rel=1e-3)
    assert fibers.deflection[-1] == pytest.approx(exact.deflection[-1], rel=1e-2)


def test_bonded_prestress_cambers_the_beam():
    materials = {"concrete": {"type": "elastic", "E": EC}, "strand": STRAND}
    bars = [{"material": "strand", "area": 300.0, "at": [[0, -90.0]], "prestress": 1200.0}]
    section = {"regions": [{"material": "concrete", "rectangle": [B, H]}], "bars": bars, "deduct_bars": False}
    drawn = model(materials=materials, sections={"s": section | {"integration": "exact"}})
    force = 300 * 1200 / (1 + 300 * ES * (1 / EA + 90**2 / EI))
    found = fiberframe.beam(drawn, span=L, curvature=1e-6)
    assert found.deflection[0] == pytest.approx(-force * 90 * L**2 / (8 * EI), rel=1e-9)


def virtual_work(points, shear_compliance=0.0):
    """The camber per tendon force, and the tendon's force per load, by quadrature."""
    x, y = np.array(sorted(points)).T
    runs = np.hypot(np.diff(x), np.diff(y))

    def unit_forces(at):
        run = np.searchsorted(x, at) - 1
        cosine, sine = (np.diff(v)[run] / runs[run] for v in (x, y))
        side, reach = math.copysign(0.5, L / 2 - at), min(at, L - at)
        return {
            "tendon": (-cosine, cosine * np.interp(at, x, y), sine),
            "load": (0, min(reach, A_SHEAR) / 2, side * (reach < A_SHEAR)),
            "midspan": (0, reach / 2, side),
        }

    def work(other):
        def density(at):
            forces = unit_forces(at)
            return np.prod([forces["tendon"], forces[other], (1 / EA, 1 / EI, shear_compliance)], axis=0).sum()

        return quad(density, x[0], x[-1], points=[*x, A_SHEAR, L / 2, L - A_SHEAR])[0]

    return work("midspan"), -work("load") / (work("tendon") + runs.sum() / (ES * 140))


@pytest.mark.parametrize(
    "points",
    [
        [(0, -100), (L, -100)],
        [(0, 40), (L / 2, -200), (L, 40)],
        [(0, 0), (A_SHEAR, -120), (L - A_SHEAR, -120), (L, 0)],
        [(2800, 30), (1300, -150), (700, -100), (300, 60)],
    ],
)
@pytest.mark.parametrize("shear_stiffness", [None, 7e8])
def test_elastic_beam_with_a_tendon(points, shear_stiffness):
    drawn = with_tendon(points, ELASTIC | {"GA": shear_stiffness}, start=500.0)
    found = fiberframe.beam(drawn, span=L, shear_span=A_SHEAR, tendon="t", curvature=5e-6, steps=3)
    camber, rise = virtual_work(points, 1 / (shear_stiffness or math.inf))
    assert found.deflection[0] == pytest.approx(140e3 * camber, rel=1e-9)
    assert found.tendon_force - 140e3 == pytest.approx(rise * found.load, rel=1e-6)


def test_parabolic_unbonded_tendon():
    drawn = with_tendon([], profile=[{"at": 0, "y": 0}, {"at": L, "y": 0, "mid": -30}])
    found = fiberframe.beam(drawn, span=L, tendon="t", curvature=2e-6, steps=3)
    assert found.deflection[0] == pytest.approx(-5 * 140e3 * 30 * L**2 / (48 * EI), rel=2e-3)
    rise = 5 * 30 * L**2 / (48 * EI) / (L / (ES * 140) + L / EA + 8 * 30**2 * L / (15 * EI))
    assert found.tendon_force[-1] - 140e3 == pytest.approx(rise * found.load[-1], rel=2e-3)


def test_tendon_yields_and_ruptures():
    strand = {"strand": STRAND | {"rupture_strain": 0.012}}
    found = fiberframe.beam(with_tendon([(0, -140), (L, -140)], materials=strand), span=L, tendon="t", steps=6)
    assert found.tendon_force[found.first_yield.step] == pytest.approx(0.84 * 1860 * 140, rel=1e-5)
    assert (found.failure.cause, found.failure.material) == ("rupture", "strand")
    assert found.tendon_force[-1] == pytest.approx(140 * 1860 * np.interp(0.012, [0.007812, 0.015], [0.84, 0.93]), 1e-5)


@pytest.mark.parametrize("points", [[(0, -100), (L, -100)], [(0, 0), (A_SHEAR, -100), (L - A_SHEAR, -100), (L, 0)]])
def test_cracked_beam_with_a_tendon_is_balanced_at_failure(points):
    plain = reinforced()
    drawn = with_tendon(points, plain.sections["s"], plain.materials, force=40e3)
    found = fiberframe.beam(drawn, span=L, shear_span=A_SHEAR, tendon="t", steps=24)
    pull = found.tendon_force[-1] * math.cos(math.atan((points[0][1] + 100) / A_SHEAR))
    rising = FC / EC / 0.0035
    block = 0.0035 / found.curvature_along[-1].max()
    concrete = B * block * (FC * (1 - rising / 2) - FT**2 / EC / 0.0035 / 2)
    assert concrete == pytest.approx(AS * FY + pull, rel=1e-5)
    assert found.cracking.step < found.first_yield.step < found.failure.step


@pytest.mark.parametrize(
    ("drawn", "arguments", "words"),
    [
        (reinforced, {"span": -1}, "span: -1"),
        (reinforced, {"span": math.nan}, "span: nan"),
        (reinforced, {"shear_span": 1600}, "at most 1500"),
        (reinforced, {"steps": 2}, "steps"),
        (reinforced, {"section": "t"}, 'none named "t"'),
        (reinforced, {"tendon": "t"}, 'none named "t"'),
        (lambda: "beam.toml", {}, "no such file"),
        (lambda: model(sections={"a": ELASTIC, "b": ELASTIC}), {}, "name one of a, b"),
        (lambda: model(sections={"s": ELASTIC}), {}, "give the curvature"),
        (lambda: reinforced(ft=0, bars=False), {"curvature": 1e-5}, "no sagging moment"),
        (lambda: with_tendon([(0, 0), (L / 2, -90), (L, 0)], friction=0.2), {"tendon": "t"}, "no friction"),
        (lambda: with_tendon([(0, 0), (L, 0)]), {"tendon": "t", "span": 2000}, "within the span"),
        (lambda: with_tendon([(0, 99), (L, 99)]), {"tendon": "t", "curvature": 1e-8}, "prestress alone bends"),
        (
            lambda: with_tendon([(0, -400), (L, -400)], reinforced().sections["s"], reinforced().materials),
            {"tendon": "t"},
            "prestress alone breaks",
        ),
    ],
)
def test_refusals(drawn, arguments, words):
    with pytest.raises(fiberframe.InputError, match=words):
        fiberframe.beam(drawn(), **({"span": L} | arguments))
