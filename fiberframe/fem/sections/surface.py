"""The failure surface of a section: the forces of all the strain planes that just reach a limit strain."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
import shapely

from fiberframe.fem.sections.curves import END, SLOPE, curve_of, stress_at
from fiberframe.fem.sections.limits import Limits, limits_of
from fiberframe.fem.sections.scaled import Scaled, with_materials
from fiberframe.fem.sections.survey import CELLS, Survey
from fiberframe.models.drawing import Drawing
from fiberframe.models.errors import ConvergenceError, InputError, quoted
from fiberframe.models.materials import Concrete, Material

Solver = Literal["newton", "bisection"]
AXIAL = np.array([1.0, 0.0, 0.0])
PLASTIC_STRAIN = 1e3
"""Stands for an endless strain in a material that stays level and has no limit strain."""
ABSURD_STRAIN = 1.0
"""Where a material that neither stays level nor has a limit strain is given up."""
DOUBTFUL_STRAIN = 0.1


class OverloadError(InputError):
    """No share of the action can be carried."""


class UnboundedError(InputError):
    """The action never brings the section to a limit strain."""


@dataclass(frozen=True)
class Governing:
    material: str
    cause: Literal["crushing", "rupture", "plastic limit"]
    missing: str | None = None
    """The limit strain that the material must be given before it may govern."""


class Crossing(NamedTuple):
    factor: float
    plane: np.ndarray
    governing: Governing
    solver: Solver


def _without_tension(material: Material) -> Material:
    cracks = isinstance(material, Concrete) and material.ft
    return material.model_copy(update={"ft": None, "tension_stiffening": None}) if cracks else material


def _falls(material: Material) -> bool:
    """Whether the compressive stress falls after a peak."""
    curve = curve_of(material)
    stresses = stress_at(curve, curve[curve[:, END] <= 0, END])
    return bool(np.diff(stresses).min(initial=0.0) < 1e-6 * stresses.min())


def _plastic(material: Material, sign: int) -> bool:
    """Whether the stress ends level on this side; in compression, without having fallen."""
    curve = curve_of(material)
    return bool(curve[-1, SLOPE] == 0 if sign > 0 else curve[0, SLOPE] == 0 and not _falls(material))


def _bounded(material: Material) -> Material:
    """The material with a stand-in for each limit strain that it lacks."""
    keys = {"crushing_strain": -1, "rupture_strain": 1}
    return material.model_copy(
        update={
            key: PLASTIC_STRAIN if _plastic(material, sign) else ABSURD_STRAIN
            for key, sign in keys.items()
            if getattr(material, key) is None
        }
    )


def _governing(name: str, cause: str, materials: dict[str, Material]) -> Governing:
    """What it means when this material reaches its limit strain, or the stand-in for one."""
    key, sign = f"{cause}_strain", 1 if cause == "rupture" else -1
    if getattr(materials[name], key) is not None:
        return Governing(name, "rupture" if sign > 0 else "crushing")
    if not _plastic(materials[name], sign):
        return Governing(name, "plastic limit", key)
    # Cracked concrete stretches furthest, but the limit is that of the steel which carries the force.
    stressed = (other for other in (name, *materials) if stress_at(curve_of(materials[other]), sign * PLASTIC_STRAIN))
    return Governing(next(stressed, name), "plastic limit")


class Surface:
    """Forces and planes come and go in the engineer's coordinates. Concrete carries no tension."""

    def __init__(self, drawing: Drawing) -> None:
        self.drawing = with_materials(drawing, _without_tension)
        self.scaled = Scaled(self.drawing)
        self._set_gauges()
        self._survey = Survey(self.scaled, self._gauges)
        self.takes_tension = bool(self._survey.poles[0].any())
        self.closed = not self._endless.materials
        """Whether tension has a limit."""
        if any(bar.prestress for bar in drawing.bars):
            self._require_standing()

    def _set_gauges(self) -> None:
        """Stand-in limits close the surface where the plane may grow without end."""
        limits = limits_of(with_materials(self.drawing, _bounded, _bounded), "crushing", "rupture")
        materials = {item.name: item.material for item in self.drawing.items}
        pairs = set(zip(limits.materials, limits.causes, strict=True))
        verdicts = {(name, cause): _governing(name, cause, materials) for name, cause in pairs}
        self._verdicts = [verdicts[pair] for pair in zip(limits.materials, limits.causes, strict=True)]
        endless = [row for row, verdict in enumerate(self._verdicts) if verdict.missing == "rupture_strain"]
        self._endless = Limits(limits.rows[endless], tuple(limits.materials[row] for row in endless), ())
        if (spent := limits.rows[:, 3] >= 1).any():
            name = limits.materials[spent.argmax()]
            raise InputError(f"the prestress alone takes {quoted(name)} past its limit strain; lower the prestress")
        self._gauges = limits.rows[:, :3] @ self.scaled.to_plane / (1 - limits.rows[:, 3:])

    @property
    def poles(self) -> np.ndarray:
        """The forces under uniform tension and under uniform compression."""
        return self._survey.poles @ self.scaled.to_forces.T

    def cross(
        self,
        origin: np.ndarray,
        action: np.ndarray,
        solver: Solver = "newton",
        start: np.ndarray | None = None,
        first: bool = False,
    ) -> Crossing:
        """The factor that brings origin + factor × action onto the surface, from an origin inside it.

        Near pure compression the surface may be folded, and the furthest crossing counts unless the `first` is asked
        for. Toward tension it is always the first: concrete has crushed there, whatever the bars might carry later.
        """
        base, way = (self.scaled.from_forces @ origin).tolist(), (self.scaled.from_forces @ action).tolist()
        size = math.hypot(*way)
        folded = not first and way[0] <= 0 and base[0] + way[0] < 0
        ray = tuple(base), (way[0] / size, way[1] / size, way[2] / size), 1.0 if folded else -1.0
        distance, plane = 0.0, ray[0]
        if solver == "newton":
            start = None if start is None else np.linalg.solve(self.scaled.to_plane, start)
            distance, plane = self._survey.newton(*ray, start)
        if not distance:
            solver, (distance, plane) = "bisection", self._survey.bisect(*ray)
        if not distance:
            # A sharp ridge of the surface can hide inside one cell.
            distance, plane = Survey(self.scaled, self._gauges, (4 * CELLS[0], 4 * CELLS[1])).bisect(*ray)
        if not distance:
            self._refuse_origin(origin)
            raise ConvergenceError("no strain plane at failure balances this action")
        governing = self._verdicts[(self._gauges @ plane).argmax()]
        if governing.missing:
            raise UnboundedError(
                f"this action strains {quoted(governing.material)} without limit; "
                f"give that material a {governing.missing}"
            )
        if governing.cause == "plastic limit" and not any(plane[1:]):
            # Any strain past the last knee gives these forces; the least is the one to show.
            knees = self.scaled.outlines.pieces[:, END]
            reach = np.abs(knees[knees < math.inf]).max() + np.abs(self.scaled.outlines.points[:, 3]).max(initial=0)
            plane = math.copysign(reach, plane[0]), 0.0, 0.0
        return Crossing(distance / size, self.scaled.to_plane @ plane, governing, solver)

    def _refuse_origin(self, origin: np.ndarray) -> None:
        """Explain a miss from outside the surface: beyond a stand-in limit, or between two folds."""
        if origin[0] > 0 and self.axial_range[1] == math.inf:
            self.cross(np.zeros(3), AXIAL)
        if origin[0] < 0 and origin[0] <= (sure := -self.cross(np.zeros(3), -AXIAL, first=True).factor):
            raise OverloadError(
                f"n: at an axial force of {origin[0]:.6g} the falling branch leaves no plane at the crushing strain "
                f"with a moment in this direction; there is one from {sure:.6g} to {self.axial_range[1]:.6g}"
            )

    @cached_property
    def axial_range(self) -> tuple[float, float]:
        """The least and the greatest axial force that the section carries without moment."""
        return -self._axial_limit(-1.0), self._axial_limit(1.0)

    def _axial_limit(self, sign: float) -> float:
        action = sign * AXIAL
        if (not self.takes_tension and not self.bears(action)) or (sign > 0 and self._hinges()):
            return 0.0
        try:
            return self.cross(np.zeros(3), action).factor
        except UnboundedError:
            return math.inf

    def _hinges(self) -> bool:
        """Whether all that takes tension lies on one face, about which the section then opens under any pull."""
        hull, bars = self.scaled.hull, self.scaled.outlines.points
        if any(stress_at(curve_of(part.material), 1e-9) for part in self.drawing.parts) or bars[:, 3].any():
            return False
        faces = shapely.linestrings(np.stack([hull, np.roll(hull, -1, axis=0)], axis=1))
        return bool((shapely.distance(faces[:, None], shapely.points(bars[:, :2])) < 1e-9).all(axis=1).any())

    def _require_standing(self) -> None:
        """Rays start from zero load, so that must lie inside the surface: between two crossings."""
        try:
            _ = self.axial_range
        except ConvergenceError:
            raise InputError("the section fails under its prestress alone; lower the prestress, or centre it") from None

    def doubts(self, plane: np.ndarray) -> tuple[str, ...]:
        """A warning if the strength rests on hardening at a strain that few steels reach."""
        if not self.closed:
            usage = self._endless.usage(plane)
            if usage.max() * ABSURD_STRAIN > DOUBTFUL_STRAIN:
                name, strain = self._endless.materials[usage.argmax()], usage.max() * ABSURD_STRAIN
                return (f"{quoted(name)} hardens up to a strain of {strain:.2g} here; give it a rupture_strain",)
        return ()

    def bears(self, action: np.ndarray) -> bool:
        """Whether the action is a compression inside the outline, which is all that plain concrete can carry."""
        n, *moments = self.scaled.from_forces @ action
        if n >= 0:
            return False
        to_corner = self.scaled.hull - np.array(moments) / n
        to_next = np.roll(to_corner, -1, axis=0)
        turns = to_corner[:, 0] * to_next[:, 1] - to_corner[:, 1] * to_next[:, 0]
        return bool((turns > 1e-12).all() or (turns < -1e-12).all())
