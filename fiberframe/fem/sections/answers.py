"""What the section solver returns. Moments, planes and intercepts are all about the point `axis`."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely

from fiberframe.fem.materials import law_of
from fiberframe.fem.sections.curves import END, curve_of, stress_at
from fiberframe.models.drawing import Drawing


class Plane(NamedTuple):
    """A point (x, y) from the axis point strains by strain − curvature_x y − curvature_y x."""

    strain: float
    curvature_x: float
    curvature_y: float

    def at(self, x: Any, y: Any) -> Any:
        return self.strain - self.curvature_x * y - self.curvature_y * x


class NeutralAxis(NamedTuple):
    """The line x / a + y / b = 1. An intercept is infinite where the line is parallel to that axis."""

    angle: float
    """Degrees anticlockwise from x, with the compressed side on the left."""
    depth: float
    """From the most compressed point."""
    a: float
    b: float


class BarState(NamedTuple):
    """x and y are as drawn. The strain includes the prestrain."""

    material: str
    x: float
    y: float
    area: float
    strain: float
    stress: float


class RegionState(NamedTuple):
    material: str
    least_strain: float
    greatest_strain: float
    least_stress: float
    greatest_stress: float


def corners_of(drawing: Drawing) -> np.ndarray:
    """The points that bound the section: its regions' corners, or else its bars."""
    corners = shapely.get_coordinates([part.polygon for part in drawing.parts])
    return corners if len(corners) else np.array([(bar.x, bar.y) for bar in drawing.bars])


def neutral_axis_of(drawing: Drawing, plane: Plane) -> NeutralAxis | None:
    """None where the strain is uniform."""
    strains = plane.at(*corners_of(drawing).T)
    if np.ptp(strains) <= 1e-9 * np.abs(strains).max():
        return None
    curvature = math.hypot(*plane[1:])
    about_x, about_y = (value if abs(value) > 1e-9 * curvature else 0.0 for value in plane[1:])
    a, b = (plane.strain / value if value else math.inf for value in (about_y, about_x))
    return NeutralAxis(math.degrees(math.atan2(0.0 - about_y, about_x)), float(-strains.min() / curvature), a, b)


@dataclass(frozen=True, kw_only=True)
class State:
    """A section in equilibrium with the forces n, mx and my."""

    n: float
    mx: float
    my: float
    plane: Plane
    warnings: tuple[str, ...] = ()
    drawing: Drawing = field(repr=False)
    """With the laws that gave this state."""

    @property
    def axis(self) -> tuple[float, float]:
        return self.drawing.axis

    @cached_property
    def neutral_axis(self) -> NeutralAxis | None:
        return neutral_axis_of(self.drawing, self.plane)

    @cached_property
    def bars(self) -> tuple[BarState, ...]:
        x0, y0 = self.axis
        states = []
        for bar in self.drawing.bars:
            strain = self.plane.at(bar.x, bar.y) + law_of(bar.material).strain_at(bar.prestress)
            stress = float(stress_at(curve_of(bar.material), strain))
            states.append(BarState(bar.name, bar.x + x0, bar.y + y0, bar.area, strain, stress))
        return tuple(states)

    @cached_property
    def regions(self) -> tuple[RegionState, ...]:
        states = []
        for part in self.drawing.parts:
            strains, curve = self.plane.at(*shapely.get_coordinates(part.polygon).T), curve_of(part.material)
            least, greatest = float(strains.min()), float(strains.max())
            # A law's extremes lie at its knees.
            stresses = stress_at(curve, np.clip([least, *curve[:, END]], least, greatest))
            states.append(RegionState(part.name, least, greatest, float(stresses.min()), float(stresses.max())))
        return tuple(states)

    def as_dict(self) -> dict[str, Any]:
        """Plain data, as for JSON."""
        return {
            "n": self.n,
            "mx": self.mx,
            "my": self.my,
            "axis": self.axis,
            "plane": self.plane._asdict(),
            "neutral_axis": self.neutral_axis and self.neutral_axis._asdict(),
            "regions": [region._asdict() for region in self.regions],
            "bars": [bar._asdict() for bar in self.bars],
            "warnings": self.warnings,
        }


@dataclass(frozen=True, kw_only=True)
class Limit(State):
    """The state in which `factor` times an action takes `material` to a limit."""

    factor: float
    material: str
    cause: str
    """crushing, rupture, plastic limit or cracking."""
    solver: str | None = None

    def as_dict(self) -> dict[str, Any]:
        own = {"factor": self.factor, "material": self.material, "cause": self.cause, "solver": self.solver}
        return own | super().as_dict()


@dataclass(frozen=True, kw_only=True)
class CurvePoint(State):
    """A marked point of a moment-curvature curve."""

    moment: float
    curvature: float
    material: str | None = None
    cause: str

    def as_dict(self) -> dict[str, Any]:
        own = {"moment": self.moment, "curvature": self.curvature, "material": self.material, "cause": self.cause}
        return own | super().as_dict()


@dataclass(frozen=True, eq=False)
class MomentCurvature:
    """`moment` and `curvature` are the components in the direction `angle`. A point that is not reached is None."""

    n: float
    angle: float
    axis: tuple[float, float]
    curvature: np.ndarray
    moment: np.ndarray
    planes: np.ndarray
    cracking: CurvePoint | None
    first_yield: CurvePoint | None
    peak: CurvePoint
    ultimate: CurvePoint | None
    warnings: tuple[str, ...]

    @property
    def marks(self) -> dict[str, CurvePoint | None]:
        return {name: getattr(self, name) for name in ("cracking", "first_yield", "peak", "ultimate")}

    def as_dict(self) -> dict[str, Any]:
        return _listed(vars(self)) | {name: point and point.as_dict() for name, point in self.marks.items()}


@dataclass(frozen=True, eq=False)
class Diagram:
    """Points of the failure surface, in order along a curve; for the whole surface, [level, point]."""

    n: np.ndarray
    mx: np.ndarray
    my: np.ndarray
    axis: tuple[float, float]
    angle: float | None = None
    """For an N-M diagram, the direction of its positive moments."""
    warnings: tuple[str, ...] = ()

    @property
    def moment(self) -> np.ndarray:
        """Signed along `angle` if there is one, and otherwise the resultant."""
        if self.angle is None:
            return np.hypot(self.mx, self.my)
        _, about_x, about_y = unit_moment(self.angle)
        return about_x * self.mx + about_y * self.my

    def as_dict(self) -> dict[str, Any]:
        return _listed(vars(self) | {"moment": self.moment})


def _listed(values: dict[str, Any]) -> dict[str, Any]:
    return {key: value.tolist() if isinstance(value, np.ndarray) else value for key, value in values.items()}


def unit_moment(angle: float) -> np.ndarray:
    """(N, Mx, My) of a moment whose direction is `angle` degrees from +Mx toward +My."""
    turn = math.radians(angle % 360)
    return np.array([0.0, round(math.cos(turn), 15), round(math.sin(turn), 15)])
