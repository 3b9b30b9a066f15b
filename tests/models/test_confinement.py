import math

import numpy as np
import pytest

import fiberframe
from fiberframe.fem.materials import law_of
from fiberframe.fem.sections.limits import limits_of
from fiberframe.models.confinement import mander_peak
from fiberframe.models.drawing import draw

CONCRETE = {"type": "concrete-mander", "fc": 30, "E": 27386}


def drawing(circle=False, concrete=CONCRETE, region=None, length=1.0, stress=1.0, **hoops):
    shape = {"circle": 600 * length} if circle else {"rectangle": [400 * length, 600 * length]}
    ring = {"count": 12 if circle else [3, 4], "cover": 50 * length}
    stirrups = {"diameter": 10 * length, "spacing": 100 * length, "fy": 400 * stress, "cover": 40 * length}
    stirrups |= {"confinement": "mander"} | ({} if circle else {"legs": 3, "legs_x": 4}) | hoops
    model = fiberframe.Model(
        units="N-mm" if length == 1 else "kN-m",
        materials={"c": concrete, "s": {"type": "steel-bilinear", "E": 2e5 * stress, "fy": 400 * stress}},
        sections={
            "pier": {
                "regions": [{"material": "c"} | (region or shape)],
                "bars": [{"material": "s", "diameter": 20 * length, "ring": ring}],
                "stirrups": {key: value for key, value in stirrups.items() if value is not None},
            }
        },
    )
    return draw(model.sections["pier"], model.materials)


def test_manders_published_strength():
    assert mander_peak(30, 0.002, 3) == pytest.approx((46.95, 0.00765), rel=1e-3)


def test_a_rectangles_core_by_hand():
    core, cover = drawing().parts
    leg = math.pi * 25
    arches = 4 * 120**2 + 6 * 140**2
    ke = (1 - arches / (6 * 310 * 510)) * (1 - 90 / 620) * (1 - 90 / 1020) / (1 - 1000 * math.pi / (310 * 510))
    ratio = 3 * leg / (100 * 310) + 4 * leg / (100 * 510)
    fcc, ecc = mander_peak(30, 0.002, ke * ratio * 400 / 2)
    assert (core.material.fc, core.material.eps0) == pytest.approx((fcc, ecc))
    assert core.material.crushing_strain == pytest.approx(0.004 + 1.4 * ratio * 400 * 0.09 / fcc)
    assert (core.polygon.area, cover.polygon.area) == pytest.approx((310 * 510, 240000 - 310 * 510))


@pytest.mark.parametrize(("spiral", "power"), [(True, 1), (False, 2)])
def test_a_circles_core_by_hand(spiral, power):
    ke = (1 - 90 / 1020) ** power / (1 - 12 * 400 / 510**2)
    pressure = ke * (math.pi * 100 / (510 * 100)) * 400 / 2
    core = drawing(circle=True, spiral=spiral).parts[0]
    assert core.material.fc == pytest.approx(mander_peak(30, 0.002, pressure)[0], rel=1e-4)
    assert core.polygon.area == pytest.approx(math.pi * 255**2, rel=1e-4)


@pytest.mark.parametrize(("circle", "span", "a", "b"), [(True, 510, 1, 1), (False, 170, 0.2, 0.4)])
def test_hoshikumas_core_by_hand(circle, span, a, b):
    steel = min(math.pi * 100 / (100 * span), 0.018) * 400
    fcc, ecc, fall = 30 + 3.8 * a * steel, 0.002 + 0.033 * b * steel / 30, 11.2 * 900 / steel
    core = drawing(circle, confinement="hoshikuma").parts[0].material
    found = core.fc, core.eps0, core.softening, core.crushing_strain
    assert found == pytest.approx((fcc, ecc, fall, ecc + 0.2 * fcc / fall), rel=1e-4)


def test_only_the_core_can_crush():
    drawn = drawing(core_crushing_strain=0.012)
    limits = limits_of(drawn, "crushing")
    assert set(limits.materials) == {"c (core)"}
    assert limits.usage(np.array([0.0, 0.012 / 255])).max() == pytest.approx(1)
    assert {bar.displaces for bar in drawn.bars} == {0}


def test_cover_sheds_its_load_even_if_its_law_would_not():
    cover = drawing(concrete={"type": "concrete-parabola", "fc": 30, "eps0": 0.002}).parts[1].material
    assert law_of(cover).envelope([-0.002, -0.007])[0] == pytest.approx([-30, 0])
    falling = {"type": "concrete-kent-park", "fc": 30, "eps0": 0.002, "fres": 6, "epsres": 0.005}
    assert drawing(concrete=falling).parts[1].material.type == "concrete-kent-park"


@pytest.mark.parametrize("model", ["mander", "hoshikuma"])
def test_units_do_not_matter(model):
    metric = drawing(concrete=CONCRETE | {"fc": 30e3, "E": 27386e3}, length=1e-3, stress=1e3, confinement=model)
    core, other = drawing(confinement=model).parts[0].material, metric.parts[0].material
    assert (other.fc / 1e3, other.crushing_strain) == pytest.approx((core.fc, core.crushing_strain))


def test_hoops_far_apart_confine_nothing():
    assert drawing(spacing=2000).parts[0].material.fc == pytest.approx(30)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"cover": None}, "clear cover"),
        ({"cover": 300}, "no core"),
        ({"cover": 70}, "no bar lies inside"),
        ({"legs": 1}, "closed hoops"),
        ({"area": 50}, "either the diameter or the area"),
        ({"spacing": 5}, "centre to centre"),
        ({"spiral": True}, "for circles"),
        ({"circle": True, "legs": 4}, "two legs"),
        ({"confinement": None, "core_crushing_strain": 0.01}, "needs a core"),
        ({"concrete": {"type": "elastic", "E": 3e4}}, "concrete-"),
        ({"region": {"rectangle": [400, 600], "holes": [{"circle": 100}]}}, "solid rectangle"),
    ],
)
def test_what_cannot_be_confined_is_refused_by_name(keys, words):
    with pytest.raises(fiberframe.InputError, match=rf"sections\.pier\.stirrups.*{words}"):
        drawing(**keys)
