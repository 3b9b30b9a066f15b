"""The strength and the stresses of one section."""

import math
from functools import cached_property
from numbers import Integral, Real
from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike

from fiberframe.fem.sections import diagrams
from fiberframe.fem.sections.answers import Diagram, Limit, MomentCurvature, Plane, State, corners_of
from fiberframe.fem.sections.curvature import Bending
from fiberframe.fem.sections.scaled import Scaled
from fiberframe.fem.sections.service import Service
from fiberframe.fem.sections.surface import OverloadError, Solver, Surface
from fiberframe.models.drawing import Drawing, draw
from fiberframe.models.errors import ConvergenceError, InputError, quoted, suggestion
from fiberframe.models.model import Model
from fiberframe.models.sections import FiberSection

MOST_POINTS = 10_000


def section(model: Model, name: str | None = None) -> "SectionSolver":
    """The solver for a section of the model."""
    name, drawn = named_section(model, name)
    return SectionSolver(draw(drawn, model.materials), name, model.units)


def named_section(model: Model, name: str | None) -> tuple[str, FiberSection]:
    """The name may be left out if only one section is drawn."""
    drawn = {key: value for key, value in model.sections.items() if isinstance(value, FiberSection)}
    if not drawn:
        raise InputError("sections: the model has none with regions or bars; draw one")
    if name is None:
        if len(drawn) > 1:
            raise InputError(f"sections: there are several, so name one; {suggestion('', drawn)}")
        (name,) = drawn
    if name not in drawn:
        problem = "is elastic, so it has no strength" if name in model.sections else "is not a section"
        raise InputError(f"sections: {quoted(name)} {problem}; {suggestion(str(name), drawn)}")
    return name, drawn[name]


def _numbers(**values: Any) -> list[float]:
    for key, value in values.items():
        if not isinstance(value, float | int | Real) or not abs(float(value)) < 1e100:
            raise InputError(f"{key}: {quoted(value)} is not a finite number; give a number in the model's units")
    return list(map(float, values.values()))


def _count(key: str, value: int, least: int, most: int = MOST_POINTS) -> int:
    if not isinstance(value, Integral) or not least <= value <= most:
        raise InputError(f"{key}: {quoted(value)} is out of range; give a whole number from {least} to {most}")
    return value


def _action(n: float | None, mx: float, my: float, ex: float | None, ey: float | None) -> list[float]:
    if ex is None and ey is None:
        return _numbers(n=0.0 if n is None else n, mx=mx, my=my)
    if mx or my:
        raise InputError("ex, ey: eccentricities stand in place of the moments; give them, or mx and my")
    n, ex, ey = _numbers(n=-1.0 if n is None else n, ex=ex or 0.0, ey=ey or 0.0)
    return [n, 0.0 - n * ey, 0.0 - n * ex]


def _ray(action: list[float], hold_axial: bool) -> tuple[np.ndarray, np.ndarray]:
    """The forces that are held, and those that are scaled."""
    held = action[0] if hold_axial else 0.0
    if max(abs(action[0] - held), abs(action[1]), abs(action[2])) < 1e-100:
        raise InputError(f"there is nothing to scale; give {'mx or my' if hold_axial else 'n, mx or my'}")
    return np.array([held, 0.0, 0.0]), np.array([action[0] - held, action[1], action[2]])


class SectionSolver:
    """Tension is positive; positive mx compresses +y, and positive my compresses +x. Moments are about `axis`.

    An action is n, mx and my; or n at the eccentricities ex and ey, where n is by default a unit compression.
    An `angle` is a moment's direction, in degrees from +Mx toward +My.
    """

    def __init__(self, drawing: Drawing, name: str, units: str) -> None:
        self.drawing, self.name, self.units = drawing, name, units

    def __repr__(self) -> str:
        return f"<section {self.name!r} in {self.units}, with moments about {self.axis}>"

    @property
    def axis(self) -> tuple[float, float]:
        """The point of the drawing about which moments are taken."""
        return self.drawing.axis

    @cached_property
    def _surface(self) -> Surface:
        return Surface(self.drawing)

    @cached_property
    def _service(self) -> Service:
        return Service(self.drawing)

    @property
    def axial_range(self) -> tuple[float, float]:
        """The least and the greatest axial force that the section carries without moment."""
        return self._surface.axial_range

    def capacity(
        self,
        n: float | None = None,
        mx: float = 0.0,
        my: float = 0.0,
        hold_axial: bool = False,
        *,
        ex: float | None = None,
        ey: float | None = None,
        solver: Solver = "newton",
        start: tuple[float, float] | None = None,
    ) -> Limit:
        """The factor that brings the action to failure; with `hold_axial` it scales the moments alone.

        Newton's method falls back on bisection. Its `start` is a neutral axis's angle and depth.
        """
        held, scaled = _ray(_action(n, mx, my, ex, ey), hold_axial)
        if solver not in ("newton", "bisection"):
            raise InputError(f"solver: {quoted(solver)} is not known; {suggestion(str(solver), get_args(Solver))}")
        surface = self._surface
        if held[0]:
            self._require_axial(held[0])
        elif not surface.takes_tension and not surface.bears(scaled):
            raise OverloadError(
                "the section takes no tension, so it carries only a compression that acts inside its outline; "
                f"without moment, from {self.axial_range[0]:.6g} to 0"
            )
        factor, plane, governing, used = surface.cross(held, scaled, solver, self._start_plane(start))
        n, mx, my = (held + factor * scaled).tolist()
        return Limit(
            n=n,
            mx=mx,
            my=my,
            plane=Plane(*plane.tolist()),
            warnings=surface.doubts(plane),
            drawing=surface.drawing,
            factor=factor,
            material=governing.material,
            cause=governing.cause,
            solver=used,
        )

    def _start_plane(self, start: tuple[float, float] | None) -> np.ndarray | None:
        if start is None:
            return None
        if np.shape(start) != (2,):
            raise InputError("start: is not a neutral axis; give its angle and depth")
        angle, depth = _numbers(angle=start[0], depth=start[1])
        about_x, about_y = math.cos(math.radians(angle)), -math.sin(math.radians(angle))
        return np.array([(corners_of(self.drawing) @ [about_y, about_x]).max() - depth, about_x, about_y])

    def _require_squash_load(self) -> None:
        """Diagrams are laid out from it."""
        self.capacity(-1.0)

    def _require_axial(self, n: float) -> None:
        least, greatest = self.axial_range
        if not least < n < greatest:
            tension, compression = self._surface.poles[:, 0]
            how = (
                " without moment" if compression < n < tension else " with any moment" if least <= n <= greatest else ""
            )
            raise OverloadError(
                f"n: the section cannot carry an axial force of {n + 0.0:.6g}{how}; "
                f"about its axis point it carries from {least:.6g} to {greatest:.6g} (tension is positive)"
            )

    def utilisation(self, n: ArrayLike, mx: ArrayLike = 0, my: ArrayLike = 0, hold_axial: bool = False) -> np.ndarray:
        """One over the capacity factor, for arrays of actions. Infinite where no share of an action is carried."""

        def one(*action: float) -> float:
            try:
                if hold_axial and not any(action[1:]):
                    if _numbers(n=action[0])[0]:
                        self._require_axial(action[0])
                    return 0.0
                return 1 / self.capacity(action[0], action[1], action[2], hold_axial).factor if any(action) else 0.0
            except OverloadError:
                return math.inf

        return np.vectorize(one, otypes=[float])(n, mx, my)

    def stresses(
        self,
        n: float | None = None,
        mx: float = 0.0,
        my: float = 0.0,
        *,
        ex: float | None = None,
        ey: float | None = None,
        cracked: bool = True,
    ) -> State:
        """Elastic stresses under a service load. Cracked concrete carries no tension; uncracked, any."""
        return self._service.stresses(np.array(_action(n, mx, my, ex, ey)), cracked)

    def cracking(
        self,
        n: float | None = None,
        mx: float = 0.0,
        my: float = 0.0,
        hold_axial: bool = False,
        *,
        ex: float | None = None,
        ey: float | None = None,
    ) -> Limit:
        """The factor on the action at which the elastic section reaches its tensile strength."""
        return self._service.cracking(*_ray(_action(n, mx, my, ex, ey), hold_axial))

    def moment_curvature(self, n: float = 0.0, angle: float = 0.0, points: int = 100) -> MomentCurvature:
        """From zero moment to failure, on the materials' whole envelopes."""
        n, angle = _numbers(n=n, angle=angle)
        bending = Bending(Scaled(self.drawing), n, angle)
        if not bending.stands or (n == 0 and not bending.takes_tension):
            self._require_axial(n)
            raise ConvergenceError("no balanced strain plane was found under the axial force alone")
        return bending.curve(_count("points", points, 2))

    def interaction(self, angle: float = 0.0, points: int = 120) -> Diagram:
        """The N-M diagram, for moments in the direction `angle` and against it."""
        self._require_squash_load()
        return diagrams.interaction(self._surface, _numbers(angle=angle)[0], _count("points", points, 4))

    def contour(self, n: float = 0.0, points: int = 72) -> Diagram:
        """The Mx-My diagram at an axial force."""
        self._require_axial(_numbers(n=n)[0])
        return diagrams.contour(self._surface, n, _count("points", points, 4))

    def surface(self, levels: int = 21, points: int = 48) -> Diagram:
        """The whole failure surface, as Mx-My diagrams from pure tension to pure compression."""
        self._require_squash_load()
        return diagrams.whole(self._surface, _count("levels", levels, 3, 500), _count("points", points, 4, 1000))
