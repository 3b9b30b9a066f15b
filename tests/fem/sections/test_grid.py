import math

import numpy as np
import pytest
import shapely

from fiberframe import Model
from fiberframe.fem.sections.grid import cell_counts, cells, fibers_of
from fiberframe.models.drawing import draw

MATERIALS = {
    "concrete": {"type": "concrete-parabola", "fc": 30.0, "eps0": 0.002},
    "strand": {"type": "strand-trilinear", "E": 200e3, "fpu": 1860.0},
}
FLANGE = {"material": "concrete", "rectangle": [1000, 100], "center": [0, 350]}
WEB = {"material": "concrete", "rectangle": [100, 700], "center": [0, -50]}


def drawn(**section):
    model = Model(units="N-mm", materials=MATERIALS, sections={"s": section})
    return draw(model.sections["s"], model.materials)


def test_cells_of_a_rectangle():
    expected = [[x, y, 2] for y in (0.5, 1.5, 2.5) for x in (1, 3)]
    assert cells(shapely.box(0, 0, 4, 3), 2, 3) == pytest.approx(np.array(expected))


def test_a_clipped_cell_is_one_fiber_at_its_centroid():
    expected = [[1.5, 1.5, 9], [4, 1, 4.5], [1, 4, 4.5]]
    assert cells(shapely.Polygon([(0, 0), (6, 0), (0, 6)]), 2, 2) == pytest.approx(np.array(expected))


@pytest.mark.parametrize("seed", range(5))
def test_any_grid_keeps_area_and_centroid(seed):
    random = np.random.default_rng(seed)
    angles, radii = np.linspace(0, 2 * math.pi, 12)[:-1], random.uniform(2, 5, 11)
    outline = np.c_[radii * np.cos(angles), radii * np.sin(angles)]
    polygon = shapely.Polygon(outline, [0.4 * outline])
    table = cells(polygon, *random.integers(1, 30, 2))
    assert table[:, 2].min() > 0
    assert table[:, 2].sum() == pytest.approx(polygon.area, rel=1e-11)
    assert table[:, 2] @ table[:, :2] / polygon.area == pytest.approx(polygon.centroid.coords[0], abs=1e-11)


@pytest.mark.parametrize("layers", [2, 5, 40])
def test_layers_lose_their_own_inertia(layers):
    (fibers,) = fibers_of(drawn(regions=[WEB | {"fibers": [1, layers]}]), 2)
    assert fibers.area @ fibers.y**2 == pytest.approx(100 * 700**3 / 12 * (1 - 1 / layers**2))


def test_default_cells_are_shared_out_by_size():
    drawing = drawn(regions=[FLANGE, WEB])
    assert [cell_counts(part, drawing) for part in drawing.parts] == [(20, 10), (4, 70)]
    assert [len(fibers_of(drawing, dimension)[0].area) for dimension in (2, 3)] == [80, 480]


@pytest.mark.parametrize("deduct", [True, False])
def test_bars_displace_concrete_and_carry_their_prestrain(deduct):
    bars = [{"material": "strand", "area": 150.0, "at": [[0, -300], [20, 0]], "prestress": 1200.0}]
    concrete, strand = fibers_of(drawn(regions=[WEB], bars=bars, deduct_bars=deduct), 3)
    assert concrete.area.sum() == pytest.approx(70e3 - 300 * deduct)
    assert not concrete.prestrain.any()
    assert np.c_[strand.x, strand.y, strand.prestrain] == pytest.approx(np.array([[0, -250, 0.006], [20, 50, 0.006]]))
