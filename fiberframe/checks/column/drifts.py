"""Drift ratios that were published from cyclic tests of columns."""

import math

from fiberframe.checks.column.section import ColumnSection

# Berry and Eberhard's drift would vanish at an axial ratio of 1, far beyond any test.
MOST_AXIAL_RATIO = 0.8


def bar_buckling(section: ColumnSection) -> float:
    """3.25% (1 + ke ρs fyh / fc · db / D)(1 − P / Ag fc)(1 + L / 10 D) (Berry and Eberhard, 2005).

    ke is 40 for a rectangle, 150 for a spiral, and 0 where the hoops are more than six bar diameters apart.
    """
    column, web, hoops = section.column, section.web, section.hoops
    width, depth = (side - 2 * web.hoop_cover for side in (column.width or web.depth, web.depth))
    steel = hoops.leg_area / hoops.spacing * (hoops.legs / width + hoops.legs_x / depth) * hoops.fy / column.fc
    restraint = (150 if web.circular else 40) if hoops.spacing <= 6 * column.bar_diameter else 0
    axial = min(max(section.axial_ratio, 0), MOST_AXIAL_RATIO)
    slenderness = 1 + column.height / (10 * web.depth)
    return 0.0325 * (1 + restraint * steel * column.bar_diameter / web.depth) * (1 - axial) * slenderness


def shear_failure(section: ColumnSection, shear: float) -> float:
    """3% + 4 ρ − v / (40 √fc) − P / (40 Ag fc) ≥ 1%, at a loss of 20% of the load (Elwood and Moehle, 2005). MPa."""
    web = section.web
    hoop_ratio, stress = web.hoop_area / (web.width * web.spacing), shear / (web.width * web.d)
    return max(0.03 + 4 * hoop_ratio - (stress / math.sqrt(web.fc) + max(section.axial_ratio, 0)) / 40, 0.01)
