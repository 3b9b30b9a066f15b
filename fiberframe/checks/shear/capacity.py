"""The published combinations of concrete term, truss, degradation and strut angle."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from fiberframe.checks.shear import aij, degradation, formulas, mcft
from fiberframe.checks.shear.web import EQUAL_SQUARE, Web
from fiberframe.fem.lanes import Real
from fiberframe.models.check import Shear
from fiberframe.models.units import UnitSystem

AGGREGATE = 20.0
AXIAL_STEP = 0.025  # of fc
_panel_response = lru_cache(maxsize=4096)(mcft.respond)


@dataclass(frozen=True)
class Demand:
    """The states in which a capacity is wanted: arrays of one shape. N and mm."""

    shear: np.ndarray
    moment: np.ndarray
    compression: np.ndarray
    span: np.ndarray
    """The shear span."""
    displacement_ductility: np.ndarray
    curvature_ductility: np.ndarray
    rotation: np.ndarray
    """Of the plastic hinge, in radians."""


@dataclass(frozen=True)
class Capacity:
    """N and degrees. `total` is less than the sum where the web crushes first, or where the code adds nothing up."""

    concrete: Real
    truss: Real
    axial: Real
    total: Real
    angle: Real
    note: str = ""


def resolved(settings: Shear, default: str, units: UnitSystem) -> Shear:
    """The settings as `capacity` takes them: with a method, and in mm."""
    aggregate = settings.aggregate and settings.aggregate * units.millimetres
    return settings.model_copy(update={"method": settings.method or default, "aggregate": aggregate})


def capacity(web: Web, demand: Demand, settings: Shear) -> Capacity:
    """By `resolved` settings."""
    assert settings.method is not None
    function, own_law, own_angle = METHODS[settings.method]
    web = replace(web, hoop_fy=web.hoop_fy / settings.gamma_w)
    angle, note = _angle(web, demand, settings.angle or own_angle, settings)
    found = function(web, demand, settings, _remaining(demand, settings.degradation or own_law, settings), angle)
    terms = found.concrete, found.truss, found.axial, found.total, found.angle
    concrete, truss, axial, total, angle = (np.broadcast_to(term, demand.shear.shape) for term in terms)
    return Capacity(concrete, truss, axial, total, angle, note)


def idle_settings(settings: Shear) -> list[str]:
    """A warning for each changed constant that the chosen combination does not use."""
    assert settings.method is not None
    function, law, angle = METHODS[settings.method]
    law, angle = settings.degradation or law, settings.angle or angle
    used = {
        "biaxial": law in ("displacement", "curvature", "kowalsky-priestley"),
        "k_points": law in ("displacement", "curvature"),
        "jra_cc": law == "jra",
        "jra_small_sections": settings.method == "jra",
        "deep_beam_factor": settings.method.startswith(("railway", "yoda")),
        "kim_mander_xi": angle == "kim-mander",
        "lever_arm": function not in (_priestley, _aij) or isinstance(angle, str),
        "env_tau_factor": settings.method == "ec2-env",
        "aggregate": angle == "mcft",
    }
    changed = (key for key in used if getattr(settings, key) != Shear.model_fields[key].default)
    return [f"shear.{key}: has no effect on {settings.method}" for key in changed if not used[key]]


def _remaining(demand: Demand, law: str, settings: Shear) -> Real:
    """ζ: the share of the concrete term that is left."""
    if law in ("displacement", "curvature"):
        ductility = demand.displacement_ductility if law == "displacement" else demand.curvature_ductility
        return degradation.priestley_k(ductility, law, settings.biaxial, settings.k_points) / degradation.INTACT
    if law == "kowalsky-priestley":
        gamma = degradation.kowalsky_priestley_gamma(demand.displacement_ductility, settings.biaxial)
        return gamma / degradation.INTACT
    if law == "jra":
        return np.where(demand.displacement_ductility > 1, settings.jra_cc, 1.0)
    return degradation.aij_effectiveness(demand.rotation) if law == "aij" else 1.0


def _angle(web: Web, demand: Demand, rule: str | float | None, settings: Shear) -> tuple[Real, str]:
    if not isinstance(rule, str):
        return rule, ""
    if not web.hoop_area or not web.all_steel:
        return 45.0, ""
    hoop_ratio, bar_ratio = web.hoop_area / (web.width * web.spacing), web.all_steel / web.area
    lever_arm = web.d * (settings.lever_arm or formulas.JAPANESE_LEVER_ARM)
    if rule == "kim-mander":
        modular, area_ratio = web.bar_modulus / web.concrete_modulus, web.width * lever_arm / web.area
        return formulas.kim_mander_angle(hoop_ratio, bar_ratio, modular, area_ratio, settings.kim_mander_xi), ""
    aggregate = AGGREGATE if settings.aggregate is None else settings.aggregate
    panel = mcft.Panel(web.fc, bar_ratio, web.bar_fy, hoop_ratio, web.hoop_fy, lever_arm, web.spacing, aggregate)
    stress, axial = demand.shear / (web.width * lever_arm), -demand.compression / web.area
    # Where the axial stress varies, each state blends two panels from a grid that all members share.
    step = AXIAL_STEP * web.fc
    grid = step * np.arange(math.floor(axial.min() / step), math.ceil(axial.max() / step) + 1)
    levels = grid if np.ptp(axial) else axial[:1]
    angle, peak = np.zeros(stress.shape), np.zeros(stress.shape)
    for level, marks in zip(levels, np.eye(len(levels)), strict=True):
        response, weight = _panel_response(panel, level), np.interp(axial, levels, marks)
        angle += weight * response.angle_at(stress)
        peak += weight * response.shear.max(initial=0.0)
    beyond = "the shear passes the compression field's own peak, and the strut keeps its angle from there on"
    return angle, beyond if (stress > peak).any() else ""


def _truss(web: Web, settings: Shear, lever_arm: float | np.ndarray, angle: Real) -> Real:
    force = formulas.truss(web.hoop_area, web.hoop_fy, lever_arm, web.spacing, angle, web.hoop_angle)
    return force / settings.gamma_bs


def _japanese(web: Web, demand: Demand, settings: Shear, left: Real, angle: Real) -> Capacity:
    fc, own_arm = web.fc / settings.gamma_c, formulas.JAPANESE_LEVER_ARM
    # Round-off in a beam's axial force must not decide βn at a pin, where the moment is round-off too.
    moment = np.maximum(demand.moment, 1e-3 * demand.shear * web.d)
    beta_n, crushing = formulas.jsce_axial_factor(demand.compression * web.kern, moment), math.inf
    if settings.method == "jra":
        concrete = formulas.jra(fc, web.width, web.d, web.half_steel, 1.0, settings.jra_small_sections)
    elif settings.method == "jsce":
        concrete = formulas.jsce(fc, web.width, web.d, web.tension_steel, beta_n)
    else:
        deep = settings.deep_beam_factor
        concrete = formulas.railway(fc, web.width, web.d, web.tension_steel, demand.span, beta_n, deep)
    if settings.method in ("jsce", "railway"):
        crushing = formulas.jsce_web_crushing(fc, web.width, web.d) / settings.gamma_bc
    elif settings.method != "jra":
        own_arm = 7 / 8
    concrete = left * concrete / settings.gamma_bc
    truss = _truss(web, settings, web.d * (settings.lever_arm or own_arm), angle)
    return Capacity(concrete, truss, 0.0, np.minimum(concrete + truss, crushing), angle)


def _eurocode_env(web: Web, demand: Demand, settings: Shear, left: Real, angle: Real) -> Capacity:
    stress, lever_arm = demand.compression / web.area, web.d * (settings.lever_arm or formulas.EUROCODE_LEVER_ARM)
    factors = settings.gamma_c, settings.env_tau_factor
    concrete = left * formulas.ec2_env(web.fc, web.width, web.d, web.tension_steel, stress, *factors)
    concrete, truss = concrete / settings.gamma_bc, _truss(web, settings, lever_arm, angle)
    strength = max(0.7 - web.fc / 200, 0.5) * web.fc / settings.gamma_c / settings.gamma_bc
    crushing = formulas.strut_crushing(strength, web.width, lever_arm, angle, web.hoop_angle)
    return Capacity(concrete, truss, 0.0, np.minimum(concrete + truss, crushing), angle)


def _eurocode_2004(web: Web, demand: Demand, settings: Shear, left: Real, angle: Real) -> Capacity:
    stress, lever_arm = demand.compression / web.area, web.d * (settings.lever_arm or formulas.EUROCODE_LEVER_ARM)
    concrete = left * formulas.ec2_2004(web.fc, web.width, web.d, web.tension_steel, stress, settings.gamma_c)
    strength = 0.6 * max(1 - web.fc / 250, 0) * web.fc / settings.gamma_c / settings.gamma_bc
    if angle is None:
        # The flattest strut that the code allows, or the one that crushes as the stirrups yield.
        hoops = web.hoop_area * web.hoop_fy / settings.gamma_bs * math.sin(math.radians(web.hoop_angle))
        squared = strength * web.width * web.spacing / hoops - 1 if hoops else math.inf
        angle = math.degrees(math.atan(1 / math.sqrt(min(max(squared, 1.0), 6.25))))
    concrete, truss = concrete / settings.gamma_bc, _truss(web, settings, lever_arm, angle)
    crushing = formulas.strut_crushing(strength, web.width, lever_arm, angle, web.hoop_angle)
    return Capacity(concrete, truss, 0.0, np.maximum(concrete, np.minimum(truss, crushing)), angle)


def _priestley(web: Web, demand: Demand, settings: Shear, left: Real, angle: Real) -> Capacity:
    fc, neutral_axis = web.fc / settings.gamma_c, web.neutral_axis(demand.compression)
    # A flanged section resists with its web alone; for a solid one this is the gross area.
    area = web.area if web.circular else min(web.area, web.width * web.depth)
    if str(settings.method).startswith("kowalsky"):
        concrete = formulas.kowalsky_priestley(fc, area, web.all_steel, demand.span / web.depth)
        crossed = np.maximum(web.depth - neutral_axis - web.hoop_cover, 0)
    else:
        concrete, crossed = formulas.priestley(fc, area), web.depth - 2 * web.hoop_cover
    concrete = left * concrete / settings.gamma_bc
    truss = _truss(web, settings, crossed * (math.pi / 4 if web.circular else 1), angle)
    axial = formulas.axial_strut(demand.compression, web.depth, neutral_axis, demand.span) / settings.gamma_bc
    return Capacity(concrete, truss, axial, concrete + truss + axial, angle)


def _aij(web: Web, demand: Demand, settings: Shear, left: Real, angle: Real) -> Capacity:
    fc, rotation = web.fc / settings.gamma_c, 0.0 if settings.degradation == "none" else demand.rotation
    side = EQUAL_SQUARE if web.circular else 1.0
    depth, length = side * web.depth, 2 * demand.span
    hoops = web.hoop_area * web.hoop_fy * math.sin(math.radians(web.hoop_angle)) / web.spacing
    if settings.method == "aij-1990":
        truss, arch, cot = aij.ultimate_strength(fc, web.width, depth, side * web.bar_distance, hoops, length, rotation)
    else:
        core = max(web.width - 2 * side * web.hoop_cover, web.width / 4), depth - 2 * side * web.hoop_cover
        ties, pulled = max(web.legs - 2, 0), demand.compression < -1e-6 * web.fc * web.area
        truss, arch = aij.ductility(fc, web.width, depth, *core, hoops, web.spacing, ties, length, rotation, pulled)
        cot = np.maximum(2 - 20 * rotation, 1)
    arch, truss = arch / settings.gamma_bc, truss / settings.gamma_bs
    return Capacity(arch, truss, 0.0, arch + truss, np.degrees(np.arctan(1 / cot)))


# Each method's function, its own degradation law, and its own strut angle (None: the function finds it).
METHODS: dict[str, tuple[Callable[[Web, Demand, Shear, Real, Real], Capacity], str, str | float | None]] = {
    "jsce": (_japanese, "none", 45.0),
    "railway": (_japanese, "none", 45.0),
    "jra": (_japanese, "jra", 45.0),
    "ec2-env": (_eurocode_env, "none", 45.0),
    "ec2-2004": (_eurocode_2004, "none", None),
    "priestley": (_priestley, "displacement", 30.0),
    "priestley-curvature": (_priestley, "curvature", 30.0),
    "kowalsky-priestley": (_priestley, "kowalsky-priestley", 30.0),
    "kowalsky-priestley-45": (_priestley, "kowalsky-priestley", 45.0),
    "aij-1990": (_aij, "aij", None),
    "aij-1997": (_aij, "aij", None),
    "yoda-fixed": (_japanese, "displacement", 45.0),
    "yoda-variable": (_japanese, "displacement", "mcft"),
    "yoda-kim-mander": (_japanese, "displacement", "kim-mander"),
}
