import math

import pytest
from sample_models import PORTAL, changed, problems_of

from fiberframe import Model
from fiberframe.models.quantities import UNITS, quantity, unit_of
from fiberframe.models.units import UNIT_SYSTEMS, Dimension

LENGTH, FORCE, STRESS, MOMENT = Dimension(0, 1), Dimension(1), Dimension(1, -2), Dimension(1, 1)


@pytest.mark.parametrize(
    ("text", "dimension", "units", "value"),
    [
        ("30 MPa", STRESS, "kN-m", 30_000),
        ("30N/mm²", STRESS, "N-m", 3e7),
        ("４ ksi", STRESS, "N-mm", 27.579029),
        ("240 kgf/cm^2", STRESS, "tf-m", 2400),
        ("7.5 m", LENGTH, "N-mm", 7500),
        ("−2 ft", LENGTH, "kip-in", -24),
        ("35 tf", FORCE, "kN-m", 343.23275),
        *((f"3 {unit}", MOMENT, "N-mm", 3e6) for unit in ("kN*m", "kN·m", "kN m", "kN-m", "kN.m", "kNm")),
        ("1 kip-ft", MOMENT, "N-m", 1355.8179),
        ("1 kN*m/deg", MOMENT, "kN-m", 180 / math.pi),
        ("150 pcf", Dimension(1, -3), "kN-m", 23.563120),
        ("40 t", Dimension(1, -1, 2), "N-mm", 40),
        ("0.004 /m", Dimension(0, -1), "N-mm", 4e-6),
        ("0.004 1/m", Dimension(0, -1), "N-mm", 4e-6),
        ("36 °F", Dimension(temperature=1), "N-mm", 20),
        ("10 K/m", Dimension(length=-1, temperature=1), "N-mm", 0.01),
        ("0.35 %", Dimension(), "N-mm", 0.0035),
        ("30°", Dimension(angle="deg"), "N-mm", 30),
        ("90 deg", Dimension(angle="rad"), "N-mm", math.pi / 2),
        (" 1e3 ", FORCE, "kN-m", 1000),
    ],
)
def test_value(text, dimension, units, value):
    assert quantity(text, dimension, units) == pytest.approx(value, rel=1e-7)


@pytest.mark.parametrize(
    ("text", "dimension", "words"),
    [
        ("30 kN", STRESS, "like N/mm2"),
        ("35 t", FORCE, "wrong dimension"),
        ("35 ton", FORCE, "not a known unit"),
        ("30 mPa", STRESS, 'did you mean "MPa"'),
        ("1,200 kN", FORCE, "ambiguous"),
        ("1 200 kN", FORCE, "ambiguous"),
        ("2 deg", Dimension(), "plain number"),
        ("2 %", Dimension(angle="rad"), "wrong dimension"),
        ("5 m deg", LENGTH, "wrong dimension"),
        ("1 kN/m*m", FORCE, "two ways"),
        ("2 m**9**9**9", LENGTH, "cannot read"),
        ("5 ft 6 in", LENGTH, "cannot read"),
        ("3-4 m", LENGTH, "cannot read"),
        ("nan", LENGTH, "not a number"),
    ],
)
def test_refusal(text, dimension, words):
    with pytest.raises(ValueError, match=words):
        quantity(text, dimension, "N-mm")


def test_sizes_agree_with_pints_own_definitions():
    import pint

    theirs = pint.UnitRegistry()
    names = {"lbm": "lb", "psf": "lbf/ft**2", "ksf": "kip/ft**2", "pcf": "lbf/ft**3", "plf": "lbf/ft", "klf": "kip/ft"}
    for name in UNITS.keys() - {"degC", "degF", "deg", "rad", "mrad", "permille"}:
        size = theirs(f"1 {names.get(name, name)}").to_base_units()
        mass, length, time, warmth = (
            int(size.dimensionality.get(f"[{d}]", 0)) for d in ("mass", "length", "time", "temperature")
        )
        dimension = Dimension(mass, length - mass, time + 2 * mass, warmth)
        assert quantity(f"1 {name}", dimension, "N-m") == pytest.approx(size.magnitude, rel=1e-12), name


@pytest.mark.parametrize("units", UNIT_SYSTEMS)
def test_a_systems_own_unit_is_one(units):
    for dimension in (STRESS, MOMENT, Dimension(0, 4), Dimension(1, -1, 2)):
        assert quantity(f"1 {unit_of(dimension, units)}", dimension, units) == 1
    assert quantity("1 MPa", STRESS, units) == pytest.approx(1 / UNIT_SYSTEMS[units].megapascals)


def test_a_model_with_units_equals_the_bare_one():
    changes = {
        "materials.steel.E": "200 GPa",
        "materials.concrete.eps0": "2 ‰",
        "nodes.C": ["4 m", "300 cm"],
        "sections.rc.bars.0.area": "6 cm2",
        "tendons.outer.force": "100 kN",
        "loads.dead.distributed.0.qy": "-10 kN/m",
        "stages.1.control.target": "3 cm",
    }
    assert Model(**changed(PORTAL, changes)) == Model(**PORTAL)


def test_a_rotations_target_is_an_angle():
    turned = changed(PORTAL, {"stages.1.control.dof": "RZ", "stages.1.control.target": ["1.8 deg", "20 mrad"]})
    assert Model(**turned).stages[1].control.targets == pytest.approx((math.pi / 100, 0.02))
    assert "wrong dimension" in problems_of(changed(turned, {"stages.1.control.target": "3 cm"}))[0]
    assert "wrong dimension" in problems_of(changed(PORTAL, {"stages.1.control.target": "3 deg"}))[0]
