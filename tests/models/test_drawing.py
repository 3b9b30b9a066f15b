import math

import numpy as np
import pytest
import shapely

from fiberframe.fem.sections.grid import fibers_of
from fiberframe.models.drawing import blend, draw
from fiberframe.models.drawing_checks import section_problems, taper_problems
from fiberframe.models.materials import ConcreteParabola, SteelBilinear, StrandTrilinear
from fiberframe.models.sections import ElasticSection, FiberSection

MATERIALS = {
    "concrete": ConcreteParabola(type="concrete-parabola", fc=30, eps0=0.002),
    "rebar": SteelBilinear(type="steel-bilinear", E=200e3, fy=400),
    "strand": StrandTrilinear(type="strand-trilinear", E=200e3, fpu=1860),
}
PLATES = {"width": 800, "depth": 600, "flange": 100, "web": 200}
BEAM = {"rectangle": [300, 500]}
SQUARE = [[0, 0], [100, 0], [100, 100], [0, 100]]


def section(regions, bars=(), **keys):
    regions = [regions] if isinstance(regions, dict) else regions
    bars = [bars] if isinstance(bars, dict) else bars
    return FiberSection(
        regions=[{"material": "concrete", **region} for region in regions],
        bars=[{"material": "rebar", "diameter": 20, **group} for group in bars],
        **keys,
    )


def drawn(*arguments, **keys):
    valid = section(*arguments, **keys)
    assert section_problems(valid, MATERIALS) == []
    return draw(valid, MATERIALS)


def bars_of(regions, bars):
    return np.array([(bar.x, bar.y) for bar in drawn(regions, bars, axis=(0, 0)).bars])


@pytest.mark.parametrize(
    ("region", "area", "centroid"),
    [
        ({"tee": PLATES}, 180e3, (0, (80e3 * 250 - 100e3 * 50) / 180e3)),
        ({"ell": PLATES}, 180e3, (-100e3 * 300 / 180e3, (100e3 * 50 - 80e3 * 250) / 180e3)),
        ({"i_shape": PLATES, "center": [5, 7]}, 240e3, (5, 7)),
        ({"i_shape": PLATES | {"bottom_width": 400, "bottom_flange": 200}}, 220e3, (0, (4e6 + 60e3 * 50) / 220e3)),
        ({"box": PLATES}, 320e3, (0, 0)),
        ({"box": PLATES | {"cells": 2}}, 400e3, (0, 0)),
        ({"hollow_circle": [600, 400], "center": [1, 2]}, math.pi * 50e3, (1, 2)),
        (BEAM | {"holes": [{"circle": 100, "center": [0, 0]}]}, 150e3 - math.pi * 2500, (0, 0)),
        ({"polygon": SQUARE, "holes": [[[0, 50], [100, 50], [100, 100], [0, 100]]]}, 5000, (50, 25)),
    ],
)
def test_shapes_have_their_area_and_centroid(region, area, centroid):
    drawing = drawn(region)
    assert drawing.parts[0].polygon.area == pytest.approx(area)
    assert drawing.axis == pytest.approx(centroid, abs=1e-9)


def test_a_region_may_fill_the_hole_of_another():
    drawing = drawn([{"hollow_circle": [600, 400]}, {"circle": 400}], {"at": [[0, 0], [0, 250]]})
    assert [bar.displaces for bar in drawing.bars] == [1, 0]


@pytest.mark.parametrize(
    ("regions", "row", "expected"),
    [
        (BEAM, {"count": 3, "cover": 40}, [(-100, -200), (0, -200), (100, -200)]),
        (BEAM, {"count": 1, "cover": 40, "face": "top"}, [(0, 200)]),
        (BEAM, {"count": 2, "cover": 90, "side_cover": 40, "face": "left"}, [(-50, -200), (-50, 200)]),
        (BEAM, {"count": 2, "cover": 40, "face": "right"}, [(100, -200), (100, 200)]),
        ({"tee": PLATES}, {"count": 2, "cover": 40}, [(-50, -250), (50, -250)]),
        ({"tee": PLATES}, {"count": 2, "cover": 40, "face": "top"}, [(-350, 250), (350, 250)]),
        ({"polygon": [[-500, 0], [500, 0], [0, 500]]}, {"count": 2, "cover": 40}, [(-379.289, 50), (379.289, 50)]),
        ([BEAM, BEAM | {"center": [900, 0]}], {"count": 2, "cover": 40}, [(0, -200), (900, -200)]),
        ([BEAM, BEAM | {"center": [300, 0]}], {"count": 2, "cover": 40}, [(-100, -200), (400, -200)]),
        ([BEAM, BEAM | {"center": [300, 0]}], {"count": 1, "cover": 40, "region": 1}, [(300, -200)]),
    ],
)
def test_a_row_keeps_its_cover(regions, row, expected):
    assert bars_of(regions, {"row": row}) == pytest.approx(np.array(expected), abs=1e-3)


def test_rings_keep_their_cover():
    tube = {"hollow_circle": [600, 400]}
    outer = bars_of(tube, {"ring": {"count": 4, "cover": 40}})
    assert outer == pytest.approx(np.array([(0, 250), (-250, 0), (0, -250), (250, 0)]), abs=1e-9)
    assert np.hypot(*bars_of(tube, {"ring": {"count": 7, "cover": 20, "face": "inner"}}).T) == pytest.approx(230)
    around = bars_of(BEAM, {"ring": {"count": [2, 3], "cover": 40}})
    assert sorted(map(tuple, around)) == [(x, y) for x in (-100, 100) for y in (-200, 0, 200)]


def test_each_cell_of_a_mesh_is_a_fiber():
    cells = [SQUARE, [[100, 0], [160, 0], [100, 100]], [[500, 0], [500, 30], [530, 0]]]
    drawing = drawn({"cells": cells}, axis=(0, 10))
    assert sorted(part.polygon.area for part in drawing.parts) == [450, 13000]
    (fibers,) = fibers_of(drawing, 2)
    rows = sorted(zip(fibers.x, fibers.y, fibers.area, strict=True))
    assert np.array(rows) == pytest.approx(np.array([(50, 40, 1e4), (120, 70 / 3, 3000), (510, 0, 450)]))


def test_bars_alone_are_a_section():
    assert drawn([], {"at": [[0, 10], [0, 30]]}).axis == (0, 20)


@pytest.mark.parametrize(
    ("regions", "bars", "start"),
    [
        ([], [], "regions: the section is empty"),
        ({}, [], "regions[0]: has no shape"),
        (BEAM | {"circle": 3}, [], "regions[0]: has rectangle and circle"),
        (
            {"polygon": [[0, 0], [9, 9], [9, 0], [0, 9]]},
            [],
            "regions[0].polygon: crosses or touches itself at [4.5, 4.5]",
        ),
        ({"polygon": [[0, 0], [1, 1], [0, 0]]}, [], "regions[0].polygon: has fewer than three"),
        ({"polygon": [[0, 0], [1, 1], [2, 2]]}, [], "regions[0].polygon: has no area"),
        ({"polygon": SQUARE, "center": [1, 1]}, [], "regions[0].center"),
        ({"hollow_circle": [400, 600]}, [], "regions[0].hollow_circle"),
        ([BEAM, BEAM | {"center": [299, 0]}], [], "regions[1]: overlaps regions[0]"),
        (BEAM | {"center": [900, 0], "holes": [SQUARE]}, [], "regions[0].holes[0]: is not inside"),
        (BEAM | {"holes": [SQUARE, {"circle": 50}]}, [], "regions[0].holes[1]: overlaps holes[0]"),
        (BEAM | {"holes": [{"rectangle": [300, 10]}]}, [], "regions[0].holes: they cut the region"),
        (BEAM | {"holes": [BEAM]}, [], "regions[0].holes: nothing is left"),
        (BEAM | {"fibers": [2000, 2000]}, [], "regions: 4,000,000 fibers"),
        ({"cells": [SQUARE, SQUARE[:3]]}, [], "regions[0].cells[1]: overlaps cells[0]"),
        ({"cells": [[[0, 0], [1, 1], [2, 2]]]}, [], "regions[0].cells[0]: crosses itself or has no area"),
        (BEAM, {"at": [[0, 0], [0, 251]]}, "bars[0].at[1]: the bar at [0, 251] is outside"),
        ({"box": PLATES}, {"at": [[0, 0]]}, "bars[0].at[0]: the bar at [0, 0] is outside"),
        (BEAM, {"at": [[0, 0]], "area": 5}, "bars[0]: the bars need one size"),
        (BEAM, {}, "bars[0]: has no bars"),
        (BEAM, {"at": [[0, 0]], "diameter": 500}, "bars: their area"),
        (BEAM, {"at": [[0, 0]], "material": "strand", "prestress": 1800}, "bars[0].prestress: 1800 is not below"),
        (BEAM, {"row": {"count": 12, "cover": 40}}, "bars[0].row.count: the bars overlap"),
        (BEAM, {"row": {"count": 2, "cover": 150}}, "bars[0].row.cover"),
        (BEAM, {"row": {"count": 2, "cover": 40, "region": 1}}, "bars[0].row.region"),
        (BEAM, {"ring": {"count": 8, "cover": 40}}, "bars[0].ring.count: one number suits a circle"),
        ({"circle": 500}, {"ring": {"count": [3, 3], "cover": 40}}, "bars[0].ring.count: [across, up] suits"),
        ({"circle": 500}, {"ring": {"count": 8, "cover": 40, "face": "inner"}}, "bars[0].ring: there is not just one"),
        ([], {"row": {"count": 2, "cover": 40}}, "bars[0].row: there is no region"),
    ],
)
def test_a_bad_drawing_has_one_problem_with_its_key(regions, bars, start):
    (problem,) = section_problems(section(regions, bars), MATERIALS)
    assert problem.startswith(start)


def test_hoops_split_a_column_into_core_and_cover():
    hoops = {"diameter": 10, "spacing": 100, "fy": 400, "cover": 25, "confinement": "mander"}
    ring = {"ring": {"count": [2, 2], "cover": 35}}
    core, cover = drawn(BEAM, ring, stirrups=hoops).parts
    assert (core.polygon.area, core.spalls, cover.spalls) == (pytest.approx(240 * 440), False, True)
    (problem,) = section_problems(section({"box": PLATES}, ring, stirrups=hoops), MATERIALS)
    assert problem.startswith("stirrups: confinement needs a solid")


def test_plates_must_fit_their_shape():
    with pytest.raises(ValueError, match="web is too thick"):
        section({"box": PLATES | {"web": 400}})
    with pytest.raises(ValueError, match="flange is too thick"):
        section({"i_shape": PLATES | {"flange": 300}})


def test_a_blend_varies_every_number_linearly():
    row = {"row": {"count": 2, "cover": 40}}
    a = section(BEAM, [row, {"at": [[0, 100]], "diameter": None, "area": 100}], GJ=1.0)
    deep = {"rectangle": [300, 900], "center": [0, -200], "fibers": [1, 30]}
    b = section(deep, [row, {"at": [[40, 200]]}], GJ=5.0, axis=(0, 80))
    assert taper_problems(a, b, MATERIALS) == []
    quarter = blend(a, b, 0.25, MATERIALS)
    drawing = draw(quarter, MATERIALS)
    assert (quarter.GJ, drawing.axis, drawing.bounds) == (2, (0, 20), (-150, -370, 150, 230))
    expected = [(-100, -320, 100 * math.pi), (100, -320, 100 * math.pi), (10, 105, 75 + 25 * math.pi)]
    assert np.array([(bar.x, bar.y, bar.area) for bar in drawing.bars]) == pytest.approx(np.array(expected))
    thin, thick = (ElasticSection(type="elastic", E=1, A=area, Ix=2 * area) for area in (1, 3))
    assert blend(thin, thick, 0.5, MATERIALS) == ElasticSection(type="elastic", E=1, A=2, Ix=4)


def test_a_blend_ignores_winding_and_a_closing_corner():
    a, b = section({"polygon": SQUARE}), section({"polygon": [[0, 0], [0, 300], [100, 300], [100, 0], [0, 0]]})
    assert shapely.Polygon(blend(a, b, 0.5, MATERIALS).regions[0].polygon).area == 20e3


@pytest.mark.parametrize(
    ("other", "start"),
    [
        (section(BEAM), "regions[0].rectangle: is given in only one"),
        (section({"polygon": SQUARE[:3]}), "regions[0].polygon: has 4 entries in one section and 3"),
        (section({"polygon": SQUARE, "material": "rebar"}), "regions[0].material: is 'concrete' in one"),
        (section({"polygon": SQUARE[2:] + SQUARE[:2]}), "regions[0].polygon: has fewer than three"),
        (ElasticSection(type="elastic", E=1, A=1), "type: is of a different kind"),
    ],
)
def test_sections_that_are_not_drawn_alike_cannot_taper(other, start):
    assert taper_problems(section({"polygon": SQUARE}), other, MATERIALS)[0].startswith(start)
