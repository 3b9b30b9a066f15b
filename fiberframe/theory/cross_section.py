"""One section of a model, as the references use it."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fiberframe.fem.sections.limits import CAUSES, Cause, EventKind, Limits, limits_of
from fiberframe.fem.sections.states import SectionStates, Shape
from fiberframe.models.drawing import Drawing, draw
from fiberframe.models.errors import InputError, quoted, suggestion
from fiberframe.models.model import Model
from fiberframe.models.sections import ElasticSection

MOST_STEPS = 10_000


@dataclass(frozen=True)
class Landmark:
    """Cracking, first yield or failure on a reference curve."""

    step: int
    """The row of the curve that holds it."""
    cause: Cause | Literal["peak"]
    material: str | None
    position: float
    """Distance from a beam's left support, or height above a pier's base."""


class CrossSection:
    def __init__(self, model: Model, name: str | None, dimension: int) -> None:
        self.name = _chosen(name, list(model.sections))
        self.dimension = dimension
        section = model.sections[self.name]
        self.shear_compliance = 1 / section.GA if section.GA else 0.0
        self._drawn: Drawing | ElasticSection
        self.limits: dict[EventKind, Limits] = {}
        if isinstance(section, ElasticSection):
            inertias = {"Ix": section.Ix, "Iy": section.Iy}
            for key in list(inertias)[: dimension - 1]:
                if inertias[key] is None:
                    raise InputError(f"sections.{self.name}.{key}: missing; the section bends, so give it")
            self._drawn, self._exact = section, False
            self.depth = math.sqrt(12 * (section.Ix or 0.0) / section.A)
        else:
            self._drawn, self._exact = draw(section, model.materials), section.integration == "exact"
            _, bottom, _, top = self._drawn.bounds
            self.depth = top - bottom
            limits = {kind: limits_of(self._drawn, *causes) for kind, causes in CAUSES.items()}
            self.limits = {kind: limit for kind, limit in limits.items() if len(limit.rows)}
        # Slight compression, so that concrete counts whether or not it carries tension.
        first = self.states(1)
        first.planes[0] = -1e-9
        first.respond()
        self.initial_tangent = unpacked(first.tangent[:, :1])[0]
        if np.linalg.det(self.initial_tangent) <= 1e-12 * np.diag(self.initial_tangent).prod():
            raise InputError(f"sections.{self.name}: it has no stiffness in bending; add a region, or more fibers")

    def states(self, count: int) -> SectionStates:
        """`count` virgin copies."""
        return SectionStates([Shape(self._drawn, np.arange(count), self._exact)], count, self.dimension)

    def usage(self, kind: EventKind, planes: np.ndarray, positions: np.ndarray) -> tuple[float, Landmark | None]:
        """The greatest strain over its limit among `planes` [component, place], and where that is."""
        if kind not in self.limits:
            return 0.0, None
        limits = self.limits[kind]
        usage = limits.usage(planes)
        row, place = divmod(int(usage.argmax()), usage.shape[1])
        return float(usage[row, place]), Landmark(0, limits.causes[row], limits.materials[row], float(positions[place]))


def unpacked(tangent: np.ndarray) -> np.ndarray:
    """[section, row, column] from the packed [entry, section]."""
    entries = [[0, 1], [1, 2]] if len(tangent) == 3 else [[0, 1, 3], [1, 2, 4], [3, 4, 5]]
    return tangent.T[:, entries]


def require_positive(**values: float | None) -> None:
    """Refuse each argument that is given and is not a finite number above zero."""
    wrong = {key: value for key, value in values.items() if value is not None and not 0 < value < math.inf}
    if wrong:
        raise InputError(*(f"{key}: {value:g} is not usable; give a number above zero" for key, value in wrong.items()))


def require_steps(steps: int, least: int) -> None:
    if not isinstance(steps, int | np.integer) or not least <= steps <= MOST_STEPS:
        raise InputError(f"steps: {steps} is not usable; give a whole number from {least} to {MOST_STEPS}")


def _chosen(name: str | None, names: list[str]) -> str:
    if not names:
        raise InputError("sections: the model has none; add one")
    if name is None and len(names) > 1:
        raise InputError(f"section: the model has several; name one of {', '.join(names)}")
    if name is not None and name not in names:
        raise InputError(f"section: the model has none named {quoted(name)}; {suggestion(name, names)}")
    return names[0] if name is None else name
