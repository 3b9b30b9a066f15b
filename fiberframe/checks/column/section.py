"""A column's fiber section, with materials at the values that Priestley and others use in assessment."""

import math
from dataclasses import dataclass

import numpy as np

from fiberframe.checks.shear.web import Web, web_of
from fiberframe.fem.sections.grid import Fibers, fibers_of
from fiberframe.models.column import Assessment, Column
from fiberframe.models.confinement import SPALLING, confine
from fiberframe.models.drawing import Drawing, draw
from fiberframe.models.errors import InputError
from fiberframe.models.materials import ConcreteMander, Multilinear
from fiberframe.models.sections import Bars, FiberSection, Region, Ring
from fiberframe.models.stirrups import Stirrups
from fiberframe.models.units import UNIT_SYSTEMS

STEEL_MODULUS = 200_000.0
HARDENING_STRAIN = 0.008
STRAIN_AT_FU = 0.12
DEFAULT_FU = 1.35
UNCONFINED_CRUSHING = 0.004
CREDIBLE = {"fc": (3, 250), "fy": (100, 2000), "fu": (100, 3000), "hoop_fy": (100, 3000)}


@dataclass(frozen=True)
class ColumnSection:
    column: Column
    concrete: ConcreteMander
    steel: Multilinear
    fu: float
    bar_spacing: float
    """Between centres, on the face in tension."""
    hoops: Stirrups
    drawing: Drawing
    """Its first part is the core, or the whole section if nothing confines it."""
    fibers: list[Fibers]
    web: Web

    @property
    def yield_strain(self) -> float:
        return self.column.fy / STEEL_MODULUS

    @property
    def axial_ratio(self) -> float:
        return self.column.compression / (self.web.area * self.column.fc)


def plain_concrete(fc: float) -> ConcreteMander:
    """Mander's cover, with Ec = 5000 √fc. Strong concrete peaks later than 0.002, by EN 1992-1-1, Table 3.1."""
    modulus = 5000 * math.sqrt(fc)
    eps0 = max(0.002, min(0.0007 * fc**0.31, 0.0028), 1.1 * fc / modulus)
    return ConcreteMander(
        type="concrete-mander",
        fc=fc,
        E=modulus,
        eps0=eps0,
        spalling_strain=SPALLING * eps0,
        crushing_strain=UNCONFINED_CRUSHING,
    )


def bar_steel(fy: float, fu: float) -> Multilinear:
    """A yield plateau, then a parabola up to fu (Priestley, Calvi and Kowalsky, 2007)."""
    start, share = max(HARDENING_STRAIN, 1.5 * fy / STEEL_MODULUS), np.linspace(0, 1, 7) ** 1.5
    strains, stresses = start + (STRAIN_AT_FU - start) * share, fu - (fu - fy) * (1 - share) ** 2
    tension = [(fy / STEEL_MODULUS, fy), *zip(strains.tolist(), stresses.tolist(), strict=True)]
    points = (*((-e, -s) for e, s in reversed(tension)), (0.0, 0.0), *tension)
    return Multilinear(type="multilinear", points=points, yield_strain=fy / STEEL_MODULUS)


def _hoops(column: Column) -> Stirrups:
    if not column.has_hoops:
        return Stirrups(area=0.0, spacing=column.section_depth, fy=column.fy, cover=column.cover)
    legs = other_legs = column.hoop_legs or 2.0
    if column.bars_along and column.bars_across and column.bars_along < column.bars_across and legs > 2:
        # The other direction is not stated: its inner bars are taken to be tied in the same proportion.
        other_legs = 2 + (legs - 2) * (column.bars_along - 2) / (column.bars_across - 2)
    return Stirrups(
        diameter=column.hoop_diameter,
        spacing=column.hoop_spacing or 0.0,
        fy=column.hoop_fy or 0.0,
        legs=legs,
        legs_x=other_legs,
        cover=column.cover,
        spiral=column.shape == "circle",
    )


def section_of(column: Column, settings: Assessment) -> ColumnSection:
    """InputError if a strength is not credible, or the bars or the hoops do not fit."""
    for key, (low, high) in CREDIBLE.items():
        if (value := getattr(column, key)) and not low <= value <= high:
            raise InputError(f"{key}: is {value:.4g} MPa, outside {low} to {high}; check it, and the units")
    if not 0.25 <= column.height / column.section_depth <= 100:
        raise InputError("height: is not between 0.25 and 100 depths of the section; check it, and the units")
    fu, hoops = column.fu or DEFAULT_FU * column.fy, _hoops(column)
    concrete, steel = plain_concrete(column.fc), bar_steel(column.fy, fu)
    bar_cover = column.cover + hoops.leg_diameter
    inset = 2 * bar_cover + column.bar_diameter
    count: int | tuple[int, int]
    if column.shape == "circle":
        region, count = Region(material="concrete", circle=column.diameter), column.bar_count or 0
        gaps = [(column.section_depth - inset) * math.sin(math.pi / count)]
    else:
        sides, count = (column.width or 0.0, column.section_depth), (column.bars_across or 0, column.bars_along or 0)
        region = Region(material="concrete", rectangle=sides)
        gaps = [(side - inset) / (bars - 1) for side, bars in zip(sides, count, strict=True)]
    # Bundles and second layers are given as one ring, so bars may overlap, but not beyond all reason.
    if min(gaps) < column.bar_diameter / 3:
        raise InputError("the bars do not fit inside the cover and the hoops; check the sizes, counts and units")
    bars = Bars(material="steel", diameter=column.bar_diameter, ring=Ring(count=count, cover=bar_cover))
    plain = drawing = draw(FiberSection(regions=(region,), bars=(bars,)), {"concrete": concrete, "steel": steel})
    if column.has_hoops and hoops.legs >= 2:
        try:
            drawing = confine(plain, hoops.model_copy(update={"confinement": settings.confinement}))
        except ValueError as error:
            raise InputError(str(error)) from None
    fibers = fibers_of(drawing, 2)
    web = web_of(plain, hoops, UNIT_SYSTEMS["N-mm"], fibers)
    assert web is not None
    return ColumnSection(column, concrete, steel, fu, gaps[0], hoops, drawing, fibers, web)
