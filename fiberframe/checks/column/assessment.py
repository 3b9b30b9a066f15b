"""Where a column's load crosses its falling shear capacity, and so how it fails (Yoda and Yoshikawa)."""

from dataclasses import dataclass, replace

import numpy as np

from fiberframe.checks.column import drifts
from fiberframe.checks.column.curve import Path, path_of
from fiberframe.checks.column.results import ColumnResult, Curve, Formula, Mode
from fiberframe.checks.column.section import ColumnSection, section_of
from fiberframe.checks.places import at, first_reached, peak_until
from fiberframe.checks.shear.capacity import METHODS, Capacity, Demand, capacity, resolved
from fiberframe.models.check import Shear
from fiberframe.models.column import Assessment, Column
from fiberframe.models.units import UnitSystem

DEFAULT_METHOD = "kowalsky-priestley-45"
_LENGTHS = ("width", "depth", "diameter", "height", "cover", "bar_diameter", "hoop_diameter", "hoop_spacing")
_STRESSES = ("fc", "fy", "fu", "hoop_fy")


@dataclass(frozen=True)
class _Failure:
    mode: Mode
    place: float
    """Of the crossing, or of the flexural limit."""
    crossing: float | None
    displacement: float
    """The ultimate one."""
    cause: str
    capacity: Capacity


def assess(name: str, column: Column, settings: Assessment, units: UnitSystem) -> ColumnResult:
    """InputError if the column cannot be built, or cannot stand."""
    mm, newtons = units.millimetres, units.newtons
    factors = dict.fromkeys(_LENGTHS, mm) | dict.fromkeys(_STRESSES, units.megapascals) | {"compression": newtons}
    converted = {key: value * factor for key, factor in factors.items() if (value := getattr(column, key))}
    section = section_of(column.model_copy(update=converted), settings)
    path, shear = path_of(section, settings), resolved(settings.shear, DEFAULT_METHOD, units)
    moment, demand = path.bending.moment, _demand(section, path)
    failure = _failure(section, path, demand, shear, settings)
    # Past a snap-back, the top has been further than it now is.
    place = failure.place if failure.mode != "flexure" else _furthest(path)
    flexure, pull_out = at(path.flexure, place), at(path.pull_out, place)
    intact = _intact(demand, path)
    formulas = []
    for method in METHODS:
        own = _own_settings(shear, method)
        found, terms = _failure(section, path, demand, own, settings), capacity(section.web, intact, own)
        concrete, truss, axial, total = (
            float(term[0]) / newtons for term in (terms.concrete, terms.truss, terms.axial, terms.total)
        )
        peak, reach = peak_until(moment, found.place) / (newtons * mm), found.displacement
        ductility, angle = reach / path.yield_displacement, float(terms.angle[0])
        answer = found.mode, peak, found.crossing and found.crossing / mm, reach / mm, ductility
        formulas.append(Formula(method, concrete, truss, axial, total, angle, *answer))
    places = np.r_[np.arange(np.ceil(path.end)), path.end]

    def trimmed(values: np.ndarray, unit: float) -> np.ndarray:
        return np.interp(places, np.arange(len(values)), values) / unit

    return ColumnResult(
        name=name,
        mode=failure.mode,
        cause=failure.cause,
        peak_moment=peak_until(moment, failure.place) / (newtons * mm),
        peak_load=peak_until(path.load, failure.place) / newtons,
        first_yield_displacement=at(path.displacement, path.first_yield) / mm,
        yield_displacement=path.yield_displacement / mm,
        ultimate_displacement=failure.displacement / mm,
        ductility=failure.displacement / path.yield_displacement,
        flexure_displacement=flexure / mm,
        shear_displacement=(failure.displacement - flexure - pull_out) / mm,
        pull_out_displacement=pull_out / mm,
        crossing_displacement=failure.crossing and failure.crossing / mm,
        crossing_load=None if failure.crossing is None else at(path.load, failure.place) / newtons,
        warnings=_warnings(section, path, failure, settings),
        formulas=tuple(formulas),
        curve=Curve(
            displacement=trimmed(path.displacement, mm),
            flexure=trimmed(path.flexure, mm),
            shear=trimmed(path.shear, mm),
            pull_out=trimmed(path.pull_out, mm),
            load=trimmed(path.load, newtons),
            moment=trimmed(moment, newtons * mm),
            capacity=trimmed(failure.capacity.total, newtons),
        ),
    )


def _demand(section: ColumnSection, path: Path) -> Demand:
    """As Priestley and others do, the ductility that degrades the concrete leaves shear out of the yield point."""
    bending, ones = path.bending, np.ones(len(path.load))
    yield_turning = at(path.flexure + path.pull_out, path.first_yield) * path.nominal_ratio
    # At rest the moment has no size to compare with the axial force's; the first step's stands for it.
    return Demand(
        shear=np.abs(path.load),
        moment=np.r_[bending.moment[1], bending.moment[1:]],
        compression=section.column.compression * ones,
        span=section.column.height * ones,
        displacement_ductility=np.maximum.accumulate(path.displacement) / yield_turning,
        curvature_ductility=bending.curvature / (at(bending.curvature, path.first_yield) * path.nominal_ratio),
        rotation=path.rotation,
    )


def _intact(demand: Demand, path: Path) -> Demand:
    """The forces at first yield, without damage."""
    state = Demand(*(np.array([at(values, path.first_yield)]) for values in vars(demand).values()))
    return replace(state, displacement_ductility=np.zeros(1), curvature_ductility=np.zeros(1), rotation=np.zeros(1))


def _own_settings(shear: Shear, method: str) -> Shear:
    """A method as published, with the user's factors and constants. k's points hold for one kind of ductility."""
    same_law = METHODS[method][1] == (shear.degradation or METHODS[str(shear.method)][1])
    changes = {"method": method, "angle": None, "degradation": None, "k_points": shear.k_points if same_law else None}
    return shear.model_copy(update=changes)


def _furthest(path: Path) -> float:
    before = int(path.displacement[: int(path.end) + 1].argmax())
    return before if path.displacement[before] > at(path.displacement, path.end) else path.end


def _failure(section: ColumnSection, path: Path, demand: Demand, shear: Shear, settings: Assessment) -> _Failure:
    strength = capacity(section.web, demand, shear)
    crossing, limit = first_reached(path.load - strength.total), peak_until(path.displacement, path.end)
    if crossing > path.end:
        return _Failure("flexure", path.end, None, limit, path.cause, strength)
    reach = peak_until(path.displacement, crossing)
    mode: Mode = "shear" if reach < path.yield_displacement else "flexure-shear"
    if settings.ultimate == "drift" and drifts.hoops_cross_cracks(section):
        # The flexural strength sets the stress: the crossing's load would reward a lower capacity with more drift.
        drift = drifts.shear_failure(section, peak_until(path.load, path.end), settings.drift)
        squat = mode == "flexure-shear" and drifts.is_squat(section, settings)
        reach = limit if squat else min(max(reach, drift * section.column.height), limit)
    cause = "shear" if reach < limit else path.cause
    return _Failure(mode, crossing, at(path.displacement, crossing), reach, cause, strength)


def _warnings(section: ColumnSection, path: Path, failure: _Failure, settings: Assessment) -> tuple[str, ...]:
    column, ratio = section.column, section.axial_ratio
    moment_left = at(path.bending.moment, min(first_reached(path.displacement - failure.displacement), path.end))
    cases = {
        "it has no hoops, so its core is unconfined and the concrete carries all shear": not column.has_hoops,
        "hoops of fewer than two legs do not confine the core": column.has_hoops and section.hoops.legs < 2,
        f"its axial ratio of {ratio:.2f} is beyond the tests (-0.1 to 0.8)": not -0.105 <= ratio <= 0.805,
        "its shear span is below its depth, where a beam's theory hardly holds": column.height < section.web.depth,
        "the axial force's moment uses up all lateral strength before the ultimate displacement": (
            failure.place > 0 and moment_left <= column.compression * failure.displacement
        ),
        "it fails in shear before it yields, so its ductility lies past its peak and is not one to design on": (
            failure.mode == "shear" and failure.displacement > path.yield_displacement
        ),
        "it is squat, where few tests support the ultimate displacement; compare ultimate = crossing": (
            failure.mode != "shear" and drifts.is_squat(section, settings)
        ),
        failure.capacity.note: bool(failure.capacity.note),
    }
    return tuple(text for text, holds in cases.items() if holds)
