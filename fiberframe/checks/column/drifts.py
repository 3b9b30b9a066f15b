"""Drift ratios that were published from cyclic tests of columns. MPa. Axial tension counts as no axial force."""

import math

from fiberframe.checks.column.section import ColumnSection
from fiberframe.models.column import Assessment, Drift

# Berry and Eberhard's drift would vanish at an axial ratio of 1, far beyond any test.
MOST_AXIAL_RATIO = 0.8


def is_squat(section: ColumnSection, settings: Assessment) -> bool:
    """Whether it is a rectangle shorter than the tests behind `bar_buckling` and `shear_failure`."""
    web = section.web
    short = section.column.height < settings.drift.squat * web.depth * (1 - 1e-9)
    return short and settings.ultimate == "drift" and not web.circular


def hoops_cross_cracks(section: ColumnSection) -> bool:
    """Whether a 45° crack must meet a hoop. If not, nothing holds the column together once it fails in shear."""
    return section.column.has_hoops and section.web.spacing <= section.web.depth * (1 + 1e-9)


def bar_buckling(section: ColumnSection, constants: Drift) -> float:
    """3.25% (1 + ke ρs fyh / fc · db / D)(1 − P / Ag fc)(1 + L / 10 D) (Berry and Eberhard, 2005).

    ke is 40 for a rectangle, 150 for a spiral, and 0 where the hoops are more than six bar diameters apart.
    """
    column, web, hoops = section.column, section.web, section.hoops
    base, of_hoops, of_spiral, depths = constants.berry_eberhard
    width, depth = _core(section)
    steel = hoops.leg_area / hoops.spacing * (hoops.legs / width + hoops.legs_x / depth) * hoops.fy / column.fc
    restraint = (of_spiral if web.circular else of_hoops) if hoops.spacing <= 6 * column.bar_diameter else 0
    axial = min(_axial_ratio(section), MOST_AXIAL_RATIO)
    slenderness = 1 + column.height / (depths * web.depth)
    return base * (1 + restraint * steel * column.bar_diameter / web.depth) * (1 - axial) * slenderness


def shear_failure(section: ColumnSection, shear: float, constants: Drift) -> float:
    """3% + 4 ρ − v / (40 √fc) − P / (40 Ag fc) ≥ 1%, at a loss of 20% of the load (Elwood and Moehle, 2005)."""
    web = section.web
    base, on_hoops, on_stress, on_axial, least = constants.elwood_moehle
    hoop_ratio, stress = web.hoop_area / (web.width * web.spacing), shear / (web.width * web.d * math.sqrt(web.fc))
    return max(base + on_hoops * hoop_ratio - on_stress * stress - on_axial * _axial_ratio(section), least)


def eurocode_rotation(section: ColumnSection, constants: Drift) -> float:
    """A rectangle's plastic chord rotation at a loss of 20% (EN 1998-3:2005, A.3, with γel = 1).

    0.0145 · 0.25^ν (ω′ / ω)^0.3 fc^0.2 min(L / h, 9)^0.35 · 25^(α ρ fyh / fc), where ω includes the side bars.
    """
    column, hoops = section.column, section.hoops
    base, on_axial, on_bars, on_strength, on_span, on_hoops = constants.en_1998
    across, along = column.bars_across or 2, column.bars_along or 2
    width, depth = _core(section)
    sides = (width, min(hoops.legs, across)), (depth, min(hoops.legs_x, along))
    inset = hoops.leg_diameter + column.bar_diameter
    arches = sum(2 * (side - inset) ** 2 / max(math.floor(held) - 1, 1) for side, held in sides)
    losses = hoops.spacing / (2 * width), hoops.spacing / (2 * depth), arches / (6 * width * depth)
    confined = math.prod(max(1 - loss, 0) for loss in losses) if hoops.legs >= 2 else 0
    return (
        base
        * on_axial ** _axial_ratio(section)
        * (across / (across + 2 * (along - 2))) ** on_bars
        * column.fc**on_strength
        * min(column.height / column.section_depth, 9) ** on_span
        * on_hoops ** (confined * _hoop_ratio(section) * hoops.fy / column.fc)
    )


def haselton_rotation(section: ColumnSection, constants: Drift) -> float:
    """The plastic rotation at a loss of 20% on the cyclic backbone, 0.7 θp + 0.2 · 0.5 θpc (Haselton and others).

    With bar slip, θp = 0.13 · 1.55 · 0.13^ν (0.02 + 40 ρ)^0.65 · 0.57^(fc / 100) up to the peak, and
    θpc = 0.76 · 0.031^ν (0.02 + 40 ρ)^1.02 ≤ 0.1 from there to no strength (2008, the simplified equations).
    """
    axial, hoops = _axial_ratio(section), 0.02 + 40 * _hoop_ratio(section)
    cyclic, base, on_axial, on_hoops, on_strength = constants.haselton_peak
    to_peak = cyclic * base * on_axial**axial * hoops**on_hoops * on_strength ** (section.column.fc / 100)
    cyclic, base, on_axial, on_hoops, most = constants.haselton_fall
    return to_peak + 0.2 * cyclic * min(base * on_axial**axial * hoops**on_hoops, most)


def _axial_ratio(section: ColumnSection) -> float:
    return max(section.axial_ratio, 0)


def _hoop_ratio(section: ColumnSection) -> float:
    """The legs along the load, over the full width or the diameter."""
    web = section.web
    return web.hoop_area / ((section.column.width or web.depth) * web.spacing)


def _core(section: ColumnSection) -> tuple[float, float]:
    """Width and depth, to the hoops' centreline."""
    web = section.web
    return (section.column.width or web.depth) - 2 * web.hoop_cover, web.depth - 2 * web.hoop_cover
