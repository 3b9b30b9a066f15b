"""A cantilever's load against its top's displacement, from the base section's bending and a plastic hinge."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fiberframe.checks.column import drifts, pull_out
from fiberframe.checks.column.bending import Bending, bend
from fiberframe.checks.column.section import HARDENING_STRAIN, STEEL_MODULUS, STRAIN_AT_FU, ColumnSection
from fiberframe.checks.places import at, first_reached, peak_until
from fiberframe.checks.shear import formulas
from fiberframe.checks.shear.web import NOMINAL_STRAIN, axial_forces
from fiberframe.fem.materials import law_of
from fiberframe.models.column import Assessment
from fiberframe.models.errors import InputError
from fiberframe.models.materials import CRUSHING_STRAIN

NOMINAL_BAR_STRAIN = 0.015
RUPTURE_STRAIN = 0.6 * STRAIN_AT_FU
MOMENT_LEFT = 0.8


@dataclass(frozen=True)
class Path:
    """Arrays over the states of `bending`. A place on it is a fractional index."""

    bending: Bending
    load: np.ndarray
    flexure: np.ndarray
    shear: np.ndarray
    pull_out: np.ndarray
    displacement: np.ndarray
    rotation: np.ndarray
    """The hinge's plastic rotation."""
    first_yield: float
    nominal_ratio: float
    """The nominal moment over that at first yield."""
    end: float
    cause: str
    """The flexural limit that is reached at `end`."""

    @cached_property
    def yield_displacement(self) -> float:
        """The corner of the bilinear curve: first yield, scaled up to the nominal moment."""
        return at(self.displacement, self.first_yield) * self.nominal_ratio


def path_of(section: ColumnSection, settings: Assessment) -> Path:
    """InputError if the column cannot stand under its axial force."""
    column, core = section.column, section.drawing.parts[0]
    height, compression = column.height, column.compression
    _refuse_axial_failure(section)
    crushing = core.material.crushing_strain or 0.0
    bending = bend(section, crushing)
    curvature, moment = bending.curvature, bending.moment
    if len(moment) < 3 or moment[1] <= 0:
        raise InputError("compression: leaves the section no bending strength; check its size and unit")
    face = -bending.strain_at(column.section_depth / 2)
    bar = bending.strain_at(min(bar.y for bar in section.drawing.bars))
    last = len(moment) - 1.0
    first_yield = min(first_reached(bar - section.yield_strain), first_reached(face - section.concrete.eps0), last)
    nominal = min(first_reached(bar - NOMINAL_BAR_STRAIN), first_reached(face - NOMINAL_STRAIN), last)
    yield_moment, yielded = at(moment, first_yield), np.arange(len(moment)) > first_yield
    elastic = np.where(yielded, np.minimum(at(curvature, first_yield) * moment / yield_moment, curvature), curvature)
    plastic = curvature - elastic

    # The axial force's share of the moment varies as a sine along the height, and the load's as a line.
    flexibility = np.r_[curvature[1] / moment[1], elastic[1:] / np.maximum(moment[1:], 1e-9 * yield_moment)]
    softness = compression * height**2 * flexibility
    if softness[0] >= math.pi**2 / 4:
        raise InputError("compression: buckles the column before any lateral load; check it, and the height")
    bowing = 1 / (1 - np.minimum(softness, math.pi**2 / 4) * (4 / math.pi**2 - 1 / 3))
    penetration = pull_out.strain_penetration(column.fy, column.bar_diameter)
    hinge = pull_out.hinge_length(height, column.fy, section.fu, column.bar_diameter)
    above = min(hinge - penetration, height)
    flexure = elastic * height**2 / 3 * bowing + plastic * above * (height - above / 2)
    if settings.pull_out == "priestley":
        slip = elastic * ((height + penetration) ** 2 - height**2) / 3
        slip += plastic * penetration * (height + penetration / 2)
    else:
        slip = height * _slip_rotation(section, settings.pull_out, bending, bar, first_yield)
    force, stiffness = (moment - compression * (flexure + slip)) / height, yield_moment / at(curvature, first_yield)
    shear = _shear_displacement(section, force, flexure + slip, stiffness, nominal)
    displacement = flexure + shear + slip
    load = (moment - compression * displacement) / height
    if load.max() <= 0:
        raise InputError("compression: buckles the column before any lateral load; check it, and the height")

    limits = {
        "core crushing" if len(section.drawing.parts) > 1 else "crushing": -bending.strain_at(core.polygon.bounds[3])
        - crushing,
        "bar rupture": bar - RUPTURE_STRAIN,
    }
    if not drifts.is_squat(section, settings):
        limits["bar buckling"] = displacement - drifts.bar_buckling(section, settings.drift) * height
        limits["loss of moment"] = MOMENT_LEFT * np.maximum.accumulate(moment) - moment
    ratio = peak_until(moment, nominal) / yield_moment
    if settings.ultimate == "drift":
        plastic_drift = (displacement - at(displacement, first_yield) * ratio) / height
        limits["rotation by Haselton"] = plastic_drift - drifts.haselton_rotation(section, settings.drift)
        if column.shape == "rectangle":
            limits["rotation by EN 1998-3"] = plastic_drift - drifts.eurocode_rotation(section, settings.drift)
    places = {cause: first_reached(excess) for cause, excess in limits.items()} | {"loss of axial strength": last}
    cause = min(places, key=lambda name: places[name])
    rotation = plastic * hinge
    return Path(bending, load, flexure, shear, slip, displacement, rotation, first_yield, ratio, places[cause], cause)


def _refuse_axial_failure(section: ColumnSection) -> None:
    column = section.column
    squash = -sum(law_of(f.material).envelope(-section.concrete.eps0)[0] * f.area.sum() for f in section.fibers)
    for share, limit in (
        (column.compression / squash, "the section's squash load"),
        (-column.compression / (column.fy * section.web.all_steel), "the tension that yields all bars"),
    ):
        if share >= 0.999:
            raise InputError(f"compression: is {share:.3g} times {limit}; check its size and unit")


def _shear_displacement(
    section: ColumnSection, force: np.ndarray, turning: np.ndarray, stiffness: float, nominal: float
) -> np.ndarray:
    """Priestley, Calvi and Kowalsky (2007): cracked in flexure, then a 45° truss, then in step with the hinge.

    `turning` is the displacement from flexure and pull-out, and `stiffness` the secant EI at first yield.
    """
    column, web = section.column, section.web
    depth, force = column.section_depth, np.maximum.accumulate(force)
    inertia = web.area * depth**2 / (16 if web.circular else 12)
    cracked = min(stiffness / inertia, web.concrete_modulus)
    strain = force / (0.43 * cracked * (0.9 if web.circular else 5 / 6) * web.area)
    if web.hoop_area:
        if web.circular:
            ratio, panel = 0.39 * 2 * web.hoop_area / (web.spacing * (depth - 2 * web.hoop_cover)), (0.8 * depth) ** 2
        else:
            ratio = web.hoop_area / (web.spacing * (web.width - 2 * web.hoop_cover))
            panel = web.width * (depth + web.bar_distance) / 2
        intact = formulas.kowalsky_priestley(web.fc, web.area, web.all_steel, column.height / depth)
        strain += np.maximum(force - intact, 0) * (1 + 40 * ratio) / (ratio * STEEL_MODULUS * panel)
    beyond = np.arange(len(force)) > nominal
    return column.height * np.where(beyond, at(strain, nominal) * turning / at(turning, nominal), strain)


def _slip_rotation(
    section: ColumnSection, model: str, bending: Bending, bar: np.ndarray, first_yield: float
) -> np.ndarray:
    """The outermost bar's slip over its distance from the neutral axis."""
    column, web, strain = section.column, section.web, np.maximum(bar, 1e-30)
    knee, diameter = section.yield_strain, column.bar_diameter
    per_slip = bending.curvature / strain
    if model == "sezen":
        stress = law_of(section.steel).envelope(strain)[0]
        return per_slip * pull_out.sezen_slip(strain, stress, knee, column.fy, diameter, column.fc)
    if model == "shima":
        return per_slip * pull_out.shima_slip(
            strain, knee, HARDENING_STRAIN, column.fy, section.fu, diameter, column.fc
        )
    if model == "none":
        return np.zeros(len(bar))
    top = column.section_depth / 2
    rotation = per_slip * pull_out.railway_slip(strain, diameter, column.fc, section.bar_spacing)
    balanced_depth = np.array([(top + web.bar_distance / 2) * CRUSHING_STRAIN / (CRUSHING_STRAIN + knee)])
    balanced = float(axial_forces(section.fibers, top, CRUSHING_STRAIN, balanced_depth)[0])
    growth = pull_out.railway_growth(100 * web.hoop_area / (web.width * web.spacing), column.compression / balanced)
    span = at(bending.curvature, first_yield), bending.curvature[bending.moment.argmax()]
    share = np.clip((bending.curvature - span[0]) / max(span[1] - span[0], span[0]), 0, 1)
    return np.where(share > 0, at(rotation, first_yield) * (1 + (growth - 1) * share), rotation)
