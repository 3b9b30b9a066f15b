"""Tendons: external ones along a path of nodes, internal ones along a member."""

from typing import Annotated, Literal

from pydantic import Field

from fiberframe.models.base import Table
from fiberframe.models.frame import Vector
from fiberframe.models.units import Area, Force, Length, Number, PerLength

MOST_POINTS = 2000

Friction = Literal["clamped"] | Annotated[Number, Field(ge=0)]


class PathPoint(Table):
    """An anchor or a deviator."""

    node: str
    offset: Vector | None = None
    """A global vector: a rigid arm that turns with the node."""
    friction: Friction | None = None
    """At this deviator, in place of the tendon's."""


class ProfilePoint(Table):
    """A point of an internal tendon, measured from the member's line in the section's axes."""

    at: Length = Field(ge=0)
    """Distance along the member."""
    y: Length
    x: Length = 0.0
    mid: Length | None = None
    """y halfway from the previous point, which makes that piece a parabola."""


class Tendon(Table):
    material: str
    area: Area = Field(gt=0)
    force: Force = Field(gt=0)
    """At the jack."""
    friction: Friction = 0.0
    """Coulomb coefficient at deviators, or "clamped"."""
    wobble: PerLength = Field(0.0, ge=0)
    """Friction loss per unit length: the force falls as exp(-wobble × length)."""
    jack: Literal["start", "end", "both"] = "start"
    anchor_set: Length = Field(0.0, ge=0)
    """Draw-in at each jacked end."""
    path: tuple[PathPoint, ...] | None = Field(None, max_length=MOST_POINTS)
    member: str | None = None
    profile: tuple[ProfilePoint, ...] | None = Field(None, max_length=MOST_POINTS)
