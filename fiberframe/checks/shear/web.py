"""What the shear formulas need to know of a drawn section, for one direction of shear and one sign of moment."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import shapely
from shapely.affinity import affine_transform

from fiberframe.fem.lanes import Real
from fiberframe.fem.materials import law_of
from fiberframe.fem.sections.grid import Fibers, fibers_of
from fiberframe.models.confinement import is_circle
from fiberframe.models.drawing import Drawing
from fiberframe.models.materials import Concrete, Material, Multilinear
from fiberframe.models.stirrups import Stirrups
from fiberframe.models.units import UnitSystem

EQUAL_SQUARE = math.sqrt(math.pi) / 2
NOMINAL_STRAIN = 0.004


@dataclass(frozen=True)
class Web:
    """N, mm and MPa. For `width` and `d`, a circle is the square of equal area."""

    circular: bool
    fc: float
    concrete_modulus: float
    area: float
    depth: float
    kern: float
    """Section modulus at the tension face over area: the decompression moment per unit of axial force."""
    centroid: float
    """From the member's line toward the compressed face."""
    width: float
    d: float
    tension_steel: float
    """In a circle, the bars of the quarter on the tension side."""
    half_steel: float
    """The bars of the half on the tension side."""
    all_steel: float
    bar_distance: float
    """Between the outermost bars."""
    bar_fy: float
    bar_modulus: float
    hoop_area: float
    """Of all legs in one set."""
    legs: float
    spacing: float
    hoop_fy: float
    hoop_angle: float
    hoop_cover: float
    """To the hoops' centreline."""
    neutral_axis: Callable[[Real], Real]
    """Depth of the compression zone at the nominal moment, under an axial compression."""


def concrete_strength(material: Material) -> float | None:
    """None for a material that is no concrete. A multilinear law is one if it is weak in tension."""
    if isinstance(material, Multilinear):
        stresses = [stress for _, stress in material.points]
        return -min(stresses) if max(stresses) < -0.25 * min(stresses) else None
    return material.fc if isinstance(material, Concrete) else None


def turned(drawing: Drawing, direction: str, sign: int) -> Drawing:
    """The drawing with +y toward the face that a moment of this sign compresses, for shear along `direction`."""
    a, b, c, d = (1, 0, 0, sign) if direction == "y" else (0, 1, sign, 0)
    turn = (a, b, c, d, 0, 0)
    parts = [replace(p, polygon=affine_transform(p.polygon, turn), fibers=None, cells=()) for p in drawing.parts]
    bars = [replace(bar, x=a * bar.x + b * bar.y, y=c * bar.x + d * bar.y) for bar in drawing.bars]
    return replace(drawing, parts=tuple(parts), bars=tuple(bars))


def axial_forces(fibers: list[Fibers], top: float, strain: float, depths: np.ndarray) -> np.ndarray:
    """The compression that goes with a compressive `strain` at the level `top`, for each neutral axis depth."""
    return -sum(
        law_of(f.material).envelope(f.prestrain - strain * (1 - (top - f.y) / depths[:, None]))[0] @ f.area
        for f in fibers
    ) * np.ones(len(depths))


def web_of(drawing: Drawing, stirrups: Stirrups, units: UnitSystem, fibers: list[Fibers] | None = None) -> Web | None:
    """For shear along y with +y compressed, from a drawing whose concrete is not confined.

    None if no bar lies on the tension side and no effective depth is stated.
    """
    concretes = [part for part in drawing.parts if concrete_strength(part.material)]
    weakest = min((part.material for part in concretes), key=lambda material: concrete_strength(material) or 0)
    shape = shapely.union_all([part.polygon for part in concretes])
    left, bottom, right, top = shape.bounds
    depth, middle = top - bottom, (top + bottom) / 2
    circular = isinstance(shape, shapely.Polygon) and is_circle(shape)
    x, y, areas = np.array([(bar.x, bar.y, bar.area) for bar in drawing.bars]).reshape(-1, 3).T
    half = y < middle - 1e-6 * depth
    # A bar on the quarter's very edge counts half, so that turning the bars a little changes little.
    inward = (middle - y - np.abs(x - (left + right) / 2)) / depth
    quarter = areas * half * np.clip(0.5 + 1e3 * inward, 0, 1)
    pulled = quarter if circular and quarter.any() else areas * half
    if stirrups.effective_depth:
        d = stirrups.effective_depth
    elif pulled.any():
        d = (middle + EQUAL_SQUARE * depth / 2 if circular else top) - float(np.average(y, weights=pulled))
    else:
        return None
    if circular:
        width = EQUAL_SQUARE * depth - math.sqrt(max(shapely.Polygon(shape.exterior).area - shape.area, 0.0))
    else:
        width = _least_width(shape, max(top - d, bottom), top - 0.1 * d)
    if stirrups.cover is not None:
        hoop_cover = stirrups.cover + stirrups.leg_diameter / 2
    else:
        hoop_cover = float(y.min(initial=top - d)) - bottom
    steel = max(drawing.bars, key=lambda bar: (bar.y < middle, bar.area)).material if drawing.bars else None
    modulus = law_of(steel).modulus if steel else 200_000 / units.megapascals
    mm, mpa = units.millimetres, units.megapascals

    @cache
    def nominal() -> tuple[np.ndarray, np.ndarray]:
        depths = depth * np.linspace(0.01, 1, 34)
        forces = axial_forces(fibers or fibers_of(drawing, 2), top, NOMINAL_STRAIN, depths)
        return np.maximum.accumulate(forces) * units.newtons, depths * mm

    return Web(
        circular=circular,
        fc=(concrete_strength(weakest) or 0.0) * mpa,
        concrete_modulus=law_of(weakest).modulus * mpa,
        area=shape.area * mm**2,
        depth=depth * mm,
        kern=_inertia(shape) / (shape.centroid.y - bottom) / shape.area * mm,
        centroid=shape.centroid.y * mm,
        width=(stirrups.web_width or width) * mm,
        d=d * mm,
        tension_steel=float(pulled.sum()) * mm**2,
        half_steel=float(areas[half].sum()) * mm**2,
        all_steel=float(areas.sum()) * mm**2,
        bar_distance=(float(np.ptp(y)) if half.any() and not half.all() else 0.875 * d) * mm,
        bar_fy=(steel.yields_at if steel and steel.yields_at else 0.002) * modulus * mpa,
        bar_modulus=modulus * mpa,
        hoop_area=stirrups.legs * stirrups.leg_area * mm**2,
        legs=stirrups.legs,
        spacing=stirrups.spacing * mm,
        hoop_fy=stirrups.fy * mpa,
        hoop_angle=stirrups.angle,
        hoop_cover=hoop_cover * mm,
        neutral_axis=lambda compression: np.interp(compression, *nominal()),
    )


def _least_width(shape: shapely.Geometry, low: float, high: float) -> float:
    """Width is linear between corners, so the least lies beside a corner or at an end."""
    left, bottom, right, top = shape.bounds
    corners, nudge = np.unique(shapely.get_coordinates(shape)[:, 1]), 1e-7 * (top - bottom)
    levels = np.clip(np.r_[corners - nudge, corners + nudge], low + nudge, high - nudge)
    cuts = shapely.linestrings([[(left, level), (right, level)] for level in np.unique(levels)])
    return float(shapely.length(shapely.intersection(cuts, shape)).min())


def _inertia(shape: shapely.Geometry) -> float:
    """About the horizontal through the centroid."""
    total = 0.0
    for polygon in shapely.get_parts(shape):
        for hole, ring in enumerate(shapely.get_rings(polygon)):
            x, y = (shapely.get_coordinates(ring) - shape.centroid.coords[0]).T
            own = abs(np.sum((x[:-1] * y[1:] - x[1:] * y[:-1]) * (y[:-1] ** 2 + y[:-1] * y[1:] + y[1:] ** 2))) / 12
            total += -own if hole else own
    return total
