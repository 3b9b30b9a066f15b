"""Cover and a confined core, worked out from a column's hoops. Every formula holds in any units."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import shapely
from shapely.affinity import scale

from fiberframe.models.materials import (
    Concrete,
    ConcreteHoshikuma,
    ConcreteKentPark,
    ConcreteMander,
    Material,
)
from fiberframe.models.stirrups import Stirrups

if TYPE_CHECKING:
    from fiberframe.models.drawing import Drawing

SPALLING = 3.0  # peak strains
HOSHIKUMA_MOST_STEEL = 0.018


@dataclass(frozen=True)
class Core:
    """The concrete inside the hoops' centreline, and its longitudinal bars."""

    circular: bool
    width: float
    depth: float
    bar_area: float
    """Of all bars."""
    bar_diameter: float
    bars_across: int
    """How many different x the bars have: a leg holds the core only where it holds a bar."""
    bars_up: int

    @property
    def area(self) -> float:
        return self.width * self.depth * (math.pi / 4 if self.circular else 1)


def mander_peak(fc: float, eps0: float, pressure: float) -> tuple[float, float]:
    """Strength and its strain under an effective lateral pressure (Mander, Priestley and Park, 1988)."""
    gain = -1.254 + 2.254 * math.sqrt(1 + 7.94 * pressure / fc) - 2 * pressure / fc
    return gain * fc, eps0 * (1 + 5 * (gain - 1))


def volumetric_ratio(core: Core, hoops: Stirrups) -> float:
    """The hoops' volume over the core's."""
    return hoops.leg_area / hoops.spacing * (hoops.legs / core.width + hoops.legs_x / core.depth)


def _bays(core: Core, hoops: Stirrups) -> list[tuple[float, int]]:
    """Each side's length, and the number of bays into which the legs divide it."""
    sides = (core.width, min(hoops.legs, core.bars_across)), (core.depth, min(hoops.legs_x, core.bars_up))
    return [(side, max(math.floor(held) - 1, 1)) for side, held in sides]


def effectiveness(core: Core, hoops: Stirrups) -> float:
    """Mander's ke: the share of the core that the arches between hoops, and between held bars, leave confined."""
    clear = hoops.spacing - hoops.leg_diameter
    across, up = (max(1 - clear / (2 * side), 0.0) for side in (core.width, core.depth))
    if core.circular:
        share = across if hoops.spiral else across**2
    else:
        arches = 0.0
        for side, gaps in _bays(core, hoops):
            gap = (side - hoops.leg_diameter - core.bar_diameter) / gaps - core.bar_diameter
            arches += 2 * gaps * max(gap, 0.0) ** 2
        share = max(1 - arches / (6 * core.area), 0.0) * across * up
    return min(share / (1 - core.bar_area / core.area), 1.0)


def mander_core(concrete: Concrete, core: Core, hoops: Stirrups) -> ConcreteMander:
    """Under the mean of the two lateral pressures; it crushes at Priestley's estimate of the first hoop's fracture."""
    steel = volumetric_ratio(core, hoops) * hoops.fy
    pressure = effectiveness(core, hoops) * steel / 2
    if pressure > 2 * concrete.fc:
        raise ValueError("the hoops press on the core with more than twice fc; check their size, spacing and fy")
    fcc, ecc = mander_peak(concrete.fc, _peak_strain(concrete), pressure)
    crushing = hoops.core_crushing_strain or 0.004 + 1.4 * steel * hoops.rupture_strain / fcc
    return ConcreteMander(type="concrete-mander", fc=fcc, eps0=ecc, crushing_strain=crushing, **_kept(concrete))


def hoshikuma_core(concrete: Concrete, core: Core, hoops: Stirrups) -> ConcreteHoshikuma:
    """As JRA's Specifications V (2002) take it: it crushes once a fifth of the strength is lost (Type II motion)."""
    span = max(side / bays for side, bays in _bays(core, hoops))
    steel = min(4 * hoops.leg_area / (hoops.spacing * span), HOSHIKUMA_MOST_STEEL) * hoops.fy
    on_strength, on_strain = (1.0, 1.0) if core.circular else (0.2, 0.4)
    fcc = concrete.fc + 3.8 * on_strength * steel
    ecc = _peak_strain(concrete) + 0.033 * on_strain * steel / concrete.fc
    softening = 11.2 * concrete.fc**2 / steel
    crushing = hoops.core_crushing_strain or ecc + 0.2 * fcc / softening
    return ConcreteHoshikuma(
        type="concrete-hoshikuma", fc=fcc, eps0=ecc, softening=softening, crushing_strain=crushing, **_kept(concrete)
    )


def cover_concrete(concrete: Concrete) -> Material:
    """The concrete itself if its stress falls away, or else Mander's cover: spalled concrete must shed its load."""
    if isinstance(concrete, ConcreteKentPark) and concrete.fres <= 0.2001 * concrete.fc:
        return concrete
    if isinstance(concrete, ConcreteMander) and concrete.spalling_strain:
        return concrete
    eps0 = _peak_strain(concrete)
    return ConcreteMander(
        type="concrete-mander",
        fc=concrete.fc,
        eps0=eps0,
        spalling_strain=max(SPALLING * eps0, concrete.crushing_strain),
        crushing_strain=concrete.crushing_strain,
        **_kept(concrete),
    )


def _peak_strain(concrete: Concrete) -> float:
    return getattr(concrete, "eps0", 2 * concrete.fc / concrete.modulus)


def _kept(concrete: Concrete) -> dict[str, Any]:
    """What confinement leaves as it is."""
    keys = ("ft", "tension_stiffening", "unit_weight", "unloading", "rupture_strain", "yield_strain")
    return {"E": concrete.modulus} | {key: getattr(concrete, key) for key in keys}


def is_circle(polygon: shapely.Polygon) -> bool:
    """Whether the outline is a circle, as a drawing holds one."""
    outline = shapely.Polygon(polygon.exterior)
    return 4 * math.pi * outline.area > 0.99 * outline.length**2


def confine(drawing: "Drawing", hoops: Stirrups) -> "Drawing":
    """Split a solid rectangle or circle at the hoops' centreline. ValueError if the section is anything else."""
    if len(drawing.parts) != 1 or not isinstance(concrete := drawing.parts[0].material, Concrete):
        raise ValueError("confinement needs a section of one region, of a concrete-* material")
    whole = drawing.parts[0]
    left, bottom, right, top = whole.polygon.bounds
    width, depth, circular = right - left, top - bottom, is_circle(whole.polygon)
    if whole.cells or whole.polygon.interiors or not (circular or whole.polygon.area > (1 - 1e-9) * width * depth):
        raise ValueError("confinement needs a solid rectangle or circle; draw the core of another shape as a region")
    if circular and (hoops.legs, hoops.legs_x) != (2, 2):
        raise ValueError("a confined circle has one hoop or spiral, of two legs; leave legs and legs_x out")
    if hoops.spiral and not circular:
        raise ValueError("spiral is for circles; leave it out")
    lost = 2 * (hoops.cover or 0.0) + hoops.leg_diameter
    if lost >= min(width, depth):
        raise ValueError("cover and hoops leave no core; check the cover's size and unit")
    polygon = scale(whole.polygon, 1 - lost / width, 1 - lost / depth)
    inside = [bool(shapely.intersects_xy(polygon, bar.x, bar.y)) for bar in drawing.bars]
    held = [bar for bar, within in zip(drawing.bars, inside, strict=True) if within]
    if not held:
        raise ValueError("no bar lies inside the hoops; check the cover, which is measured to the hoops' outside")
    steel = sum(bar.area for bar in held)
    across, up = len({round(bar.x / width, 6) for bar in held}), len({round(bar.y / depth, 6) for bar in held})
    core = Core(circular, width - lost, depth - lost, steel, math.sqrt(4 * steel / len(held) / math.pi), across, up)
    if core.bar_area >= core.area:
        raise ValueError("the bars fill the core; check their size")
    confined = (mander_core if hoops.confinement == "mander" else hoshikuma_core)(concrete, core, hoops)
    ring = shapely.Polygon(whole.polygon.exterior, [polygon.exterior])
    parts = (
        replace(whole, name=f"{whole.name} (core)", material=confined, polygon=polygon),
        replace(whole, name=f"{whole.name} (cover)", material=cover_concrete(concrete), polygon=ring, spalls=True),
    )
    bars = tuple(
        bar if bar.displaces is None else replace(bar, displaces=0 if within else 1)
        for bar, within in zip(drawing.bars, inside, strict=True)
    )
    return replace(drawing, parts=parts, bars=bars)
