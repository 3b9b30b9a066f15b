import math

import numpy as np
import pytest
from pytest import approx

import fiberframe
from fiberframe.checks.shear import formulas
from fiberframe.checks.shear.capacity import METHODS, Demand, capacity, idle_settings
from fiberframe.checks.shear.web import turned, web_of
from fiberframe.models.check import Method, Shear
from fiberframe.models.drawing import draw
from fiberframe.models.units import UNIT_SYSTEMS

BARS = [{"material": "s", "area": 1000, "at": [[-100, -250], [100, -250], [0, 200]]}]


def web(region=None, bars=BARS, direction="y", sign=1, **stirrups):
    model = fiberframe.Model(
        units="N-mm",
        materials={
            "c": {"type": "concrete-parabola", "fc": 27, "eps0": 0.002},
            "s": {"type": "steel-bilinear", "E": 2e5, "fy": 400},
        },
        sections={
            "a": {
                "regions": [{"material": "c"} | (region or {"rectangle": [300, 600]})],
                "bars": bars,
                "stirrups": {"area": 100, "spacing": 200, "fy": 345} | stirrups,
            }
        },
    )
    section = model.sections["a"]
    return web_of(turned(draw(section, model.materials), direction, sign), section.stirrups, UNIT_SYSTEMS["N-mm"])


def demand(compression=0.0, ductility=0.0):
    values = 2e5, 4e8, compression, 2000, ductility, 2 * ductility, 0.005 * ductility
    return Demand(*(np.array([float(value)]) for value in values))


def total(method, state=None, of=None, **keys):
    return capacity(of or web(), state or demand(), Shear(method=method, **keys)).total[0]


def test_a_rectangles_web_for_each_sign_and_direction():
    for found, expected in (
        (web(), (300, 550, 2000, 100)),
        (web(sign=-1), (300, 500, 1000, 100)),
        (web(direction="x"), (600, 250, 1000, 50)),
        (web(web_width=250, effective_depth=480), (250, 480, 2000, 100)),
    ):
        assert (found.width, found.d, found.tension_steel, found.kern) == approx(expected)


def test_a_box_has_two_webs():
    hole = [[-100, -150], [100, -150], [100, 150], [-100, 150]]
    found = web({"rectangle": [300, 600], "holes": [hole]})
    assert (found.width, found.kern) == approx((100, (300 * 600**3 - 200 * 300**3) / 12 / 300 / 120000))


def test_a_circle_is_the_square_of_equal_area():
    ring = [{"material": "s", "diameter": 20, "ring": {"count": 12, "cover": 40}}]
    found = web({"circle": 600}, ring)
    reach = 250 * (1 + 2 * math.cos(math.pi / 6)) / 3
    assert (found.width, found.d, found.kern) == approx((531.7, 265.9 + reach, 75), rel=2e-4)
    assert (found.tension_steel, found.half_steel) == approx((300 * math.pi, 500 * math.pi))


def test_jsce_adds_its_terms_with_explicit_factors():
    beta_n = 1 + 1e6 * 100 / 4e8
    concrete = (1000 / 550) ** 0.25 * (2000 / 1650) ** (1 / 3) * beta_n * 0.6 * 165000
    truss = 200 * 345 * 550 / 1.15 / 200
    assert total("jsce", demand(1e6)) == approx(concrete + truss)
    factors = {"gamma_c": 1.3, "gamma_bc": 1.3, "gamma_bs": 1.1, "gamma_w": 1.05}
    assert total("jsce", demand(1e6), **factors) == approx(concrete / 1.3 ** (4 / 3) + truss / 1.1 / 1.05)
    assert total("jsce", of=web(area=2000)) == approx(1.25 * math.sqrt(27) * 165000)


def test_the_papers_combination():
    concrete, truss = formulas.railway(27, 300, 550, 2000, 2000), 345 * 550 * 7 / 8
    assert total("yoda-fixed", demand(ductility=4)) == approx(truss + concrete * 0.10 / 0.29)
    assert total("yoda-fixed", angle=30) == approx(truss * math.sqrt(3) + concrete)
    assert total("yoda-variable") > total("yoda-fixed")


def test_kowalsky_and_priestley_by_hand():
    found = web(cover=30)
    c = found.neutral_axis(5e5)
    # A parabola to 0.002 and a plateau to 0.004 fill 5/6 of the block.
    top_bar = 1000 * (min(400, 2e5 * 0.004 * (c - 100) / c) - 27 * min(1, 1 - (1 - 2 * (c - 100) / c) ** 2))
    assert 5 / 6 * 27 * 300 * c + top_bar - 8e5 == approx(5e5, rel=0.01)
    concrete = (0.5 + 20 * 3000 / 180000) * 0.21 * math.sqrt(27) * 0.8 * 180000
    truss = 345 * (600 - c - 30 - math.sqrt(100 / math.pi)) * math.sqrt(3)
    expected = concrete + truss + 5e5 * (600 - c) / 4000
    assert total("kowalsky-priestley", demand(5e5, 4), found) == approx(expected)


def test_eurocode_2004_takes_the_best_strut_and_adds_nothing():
    assert total("ec2-2004") == approx(345 * 495 * 2.5)
    assert total("ec2-2004", of=web(area=0)) == approx(formulas.ec2_2004(27, 300, 550, 2000))
    hoops, struts = 4 * 345 / 300, 0.6 * (1 - 27 / 250) * 27
    assert total("ec2-2004", of=web(area=400)) == approx(300 * 495 * math.sqrt(hoops * (struts - hoops)))


def test_jra_loses_a_share_at_yield():
    lost = total("jra") - total("jra", demand(ductility=2), jra_cc=0.6)
    assert lost == approx(0.4 * 0.36 * 1.5 * 165000)


@pytest.mark.parametrize("method", Method.__args__)
def test_capacity_never_grows_with_damage_and_stands_without_hoops(method):
    along = [total(method, demand(3e5, ductility)) for ductility in (0, 1.5, 3, 6, 12)]
    assert along == sorted(along, reverse=True)
    assert (along[-1] < along[0]) == (METHODS[method][1] != "none")
    assert total(method, demand(3e5, 12), degradation="none") == approx(along[0])
    assert 0 < total(method, demand(3e5), web(area=0)) < along[0]


def test_a_constant_without_effect_is_named():
    assert idle_settings(Shear(method="jsce", jra_cc=0.6)) == ["shear.jra_cc: has no effect on jsce"]
    assert not idle_settings(Shear(method="jra", jra_cc=0.6))
