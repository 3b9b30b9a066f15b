"""The section solver against stress blocks that can be integrated by hand. Units are N and mm."""

import math
from collections.abc import Iterator

from fiberframe.checks.verification.comparison import Comparison
from fiberframe.checks.verification.specimens import Data, model
from fiberframe.fem.sections.solver import section

FC, FY, RISING = 30.0, 400.0, 0.002 / 0.0035
MATERIALS = {
    "concrete": {"type": "concrete-parabola", "fc": FC, "eps0": 0.002},
    "steel": {"type": "steel-bilinear", "E": 200e3, "fy": FY},
}
# The integrals of σ / fc times 1, η and η² over η, the strain as a share of the crushing strain.
BLOCK = (1 - RISING / 3, 1 / 2 - RISING**2 / 12, 1 / 3 - RISING**3 / 30)
SOURCE = "parabola–rectangle block"


def _capacity(size: list[float], bars: list[Data], action: tuple[float, float, float], hold_axial: bool) -> float:
    drawn = {"regions": [{"material": "concrete", "rectangle": size}], "bars": bars, "deduct_bars": False}
    return section(model(materials=MATERIALS, sections={"s": drawn}), "s").capacity(*action, hold_axial).factor


def capacities() -> Iterator[Comparison]:
    width, depth, steel, low = 300.0, 500.0, 1500.0, 200.0
    bars = [{"material": "steel", "area": steel, "at": [[0.0, -low]]}]
    for name, compression in (("bending", 0.0), ("bending and compression", 600e3)):
        force = steel * FY + compression
        block = force / (BLOCK[0] * width * FC)
        moment = force * (depth / 2 - block * (1 - BLOCK[1] / BLOCK[0])) + steel * FY * low
        found = _capacity([width, depth], bars, (-compression, 1e6, 0.0), hold_axial=True) * 1e6
        yield Comparison(f"Rectangle in {name}: ultimate moment", found, moment, SOURCE, 1e-6)

    # A square of plain concrete, compressed over a triangle that reaches `block` from one corner.
    block = 300.0
    force = 2 * block**2 * FC * (BLOCK[0] - BLOCK[1])
    arm = depth / 2 - block * (BLOCK[0] - 2 * BLOCK[1] + BLOCK[2]) / (BLOCK[0] - BLOCK[1]) / math.sqrt(2)
    found = _capacity([depth, depth], [], (-1e6, 1e6 * arm, 1e6 * arm), hold_axial=False) * 1e6
    yield Comparison("Square loaded on its diagonal: ultimate force", found, force, SOURCE, 1e-6)
