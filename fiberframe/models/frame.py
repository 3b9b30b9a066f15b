"""Members and what holds them: supports, springs, rigid links and diaphragms."""

import math
from typing import Annotated, Literal

from pydantic import Field

from fiberframe.models.base import DOFS, Dof, Table
from fiberframe.models.units import Degrees, Length, LineLoad, Moment, Number

MOST_DIVISIONS = 10_000

Vector = Annotated[tuple[Length, ...], Field(min_length=2, max_length=3)]
Direction = tuple[Number, Number, Number]
Release = Literal["axial", "shear", "shear-x", "shear-y", "moment", "moment-x", "moment-y", "torsion"]
Held = Literal["fixed", "pinned"] | tuple[Dof, ...]


class Releases(Table):
    """Section forces that a member's two ends do not pass on."""

    start: tuple[Release, ...] = ()
    end: tuple[Release, ...] = ()


class Offsets(Table):
    """Rigid arms, as global vectors from a member's end nodes to the ends of its flexible part."""

    start: Vector | None = None
    end: Vector | None = None


class Member(Table):
    nodes: tuple[str, ...] = Field(min_length=2)
    """A chain of nodes; each two neighbours make a link."""
    section: str | Annotated[tuple[str, ...], Field(min_length=1)]
    """One section, or one for each node: the drawing then varies linearly along each link."""
    element: Literal["force", "displacement", "constant-curvature", "truss", "cable"] | None = None
    divisions: int | None = Field(None, ge=1, le=MOST_DIVISIONS)
    """Elements in each link."""
    points: int | None = Field(None, ge=1, le=10)
    """Integration points in each element."""
    hinge_length: Length | None = Field(None, gt=0)
    """Length of the plastic hinge at each end of each link. The default is half the section's depth."""
    up: Direction | None = None
    """In 3D, the direction of the section's y axis."""
    releases: Releases = Releases.model_construct()
    offsets: Offsets = Offsets.model_construct()

    @property
    def sections(self) -> tuple[str, ...]:
        """The section at each node."""
        return (self.section,) * len(self.nodes) if isinstance(self.section, str) else self.section

    @property
    def bends(self) -> bool:
        return self.element not in ("truss", "cable")


class Inclined(Table):
    """Degrees of freedom along turned axes."""

    angle: Degrees | None = None
    """Degrees anticlockwise about Z."""
    axes: tuple[Direction, Direction] | None = None
    """In 3D, the directions of the turned x and y axes."""

    @property
    def directions(self) -> tuple[Direction, Direction]:
        """Of the turned x axis, and of a vector in the plane of the turned x and y."""
        turn = math.radians(self.angle or 0.0)
        return self.axes or ((math.cos(turn), math.sin(turn), 0.0), (-math.sin(turn), math.cos(turn), 0.0))


class InclinedSupport(Inclined):
    held: Held


Support = Held | InclinedSupport


def held_dofs(support: Support, dimension: int) -> tuple[Dof, ...]:
    """Along the support's own axes."""
    held = support.held if isinstance(support, InclinedSupport) else support
    return held if isinstance(held, tuple) else DOFS[dimension][: dimension if held == "pinned" else None]


class SpringStiffness(Table):
    ux: LineLoad | None = Field(None, gt=0)
    uy: LineLoad | None = Field(None, gt=0)
    uz: LineLoad | None = Field(None, gt=0)
    rx: Moment | None = Field(None, gt=0)
    ry: Moment | None = Field(None, gt=0)
    rz: Moment | None = Field(None, gt=0)


class Spring(Inclined):
    nodes: tuple[str, ...] = Field(min_length=1, max_length=2)
    """One node, sprung to the ground, or two. The deformation is the last node's movement less the first's."""
    stiffness: SpringStiffness = SpringStiffness.model_construct()
    materials: dict[Dof, str] = Field(default_factory=dict)
    """A material for a dof: its strain is read as the deformation, and its stress as the force."""
    rigid: tuple[Dof, ...] = ()
    """Dofs that do not deform. Dofs named nowhere are free."""


class Link(Table):
    """Nodes that move as one rigid body, or as one floor that is rigid in the XY plane."""

    nodes: tuple[str, ...] = Field(min_length=2)
