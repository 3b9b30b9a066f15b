"""The state of many sections at once: strain planes in; forces and tangents out.

A plane is (strain, curvature x, curvature y), so that a point strains by ε − κx y − κy x. Forces are (N, Mx, My).
In 2D the last of each is absent. A tangent is packed by rows of its lower triangle: 00, 10, 11, 20, 21, 22.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from fiberframe.fem.lanes import WIDTH, padded, zeros
from fiberframe.fem.materials import law_of
from fiberframe.fem.sections.exact import ExactGroup
from fiberframe.fem.sections.fibers import FiberGroup
from fiberframe.fem.sections.grid import Fibers, fibers_of
from fiberframe.models.drawing import Drawing
from fiberframe.models.materials import Elastic, Material
from fiberframe.models.sections import ElasticSection


class Group(Protocol):
    """Something that contributes to some sections."""

    def respond(self, planes: np.ndarray, forces: np.ndarray, tangent: np.ndarray) -> None:
        """Add the trial response to the columns of `forces` and `tangent` that are this group's."""

    def commit(self) -> None:
        """Make the last trial the state from which later trials start."""


@dataclass(frozen=True)
class Shape:
    """A kind of section, and the columns of the state arrays that are of that kind."""

    drawn: Drawing | ElasticSection
    points: np.ndarray
    exact: bool = False


class SectionStates:
    """Arrays of [component, section]. There are more than `count` columns; the last is spare."""

    def __init__(self, shapes: Sequence[Shape], count: int, dimension: int) -> None:
        columns = padded(count) + WIDTH
        self.planes, self.forces = zeros(dimension, columns), zeros(dimension, columns)
        self.tangent = zeros(dimension * (dimension + 1) // 2, columns)
        self.groups: list[Group] = []
        uses: dict[Material, list[tuple[Fibers, np.ndarray]]] = {}
        exact: list[tuple[Drawing, np.ndarray]] = []
        for shape in shapes:
            drawn = shape.drawn
            if shape.exact and isinstance(drawn, Drawing):
                exact.append((drawn, shape.points))
                continue
            for fibers in fibers_of(drawn, dimension) if isinstance(drawn, Drawing) else [_elastic_fibers(drawn)]:
                uses.setdefault(fibers.material, []).append((fibers, shape.points))
        self.groups += [FiberGroup(law_of(m), use, columns - 1, dimension == 3) for m, use in uses.items()]
        if exact:
            self.groups.append(ExactGroup(exact))

    def respond(self) -> None:
        """Fill `forces` and `tangent` from `planes`, reached in one go from the committed state."""
        self.forces.fill(0.0)
        self.tangent.fill(0.0)
        for group in self.groups:
            group.respond(self.planes, self.forces, self.tangent)

    def commit(self) -> None:
        for group in self.groups:
            group.commit()


def _elastic_fibers(section: ElasticSection) -> Fibers:
    """Four fibers at the radii of gyration, which give the section's stiffness exactly."""
    x, y = (np.sqrt((inertia or 0.0) / section.A) for inertia in (section.Iy, section.Ix))
    across, up = np.array([[-x, x, x, -x], [-y, -y, y, y]])
    return Fibers("", Elastic(type="elastic", E=section.E), across, up, np.full(4, section.A / 4), np.zeros(4))
