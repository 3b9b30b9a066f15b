"""Load cases. Forces are global and keep their direction."""

from typing import Annotated, Literal

from pydantic import Field

from fiberframe.models.base import Table
from fiberframe.models.units import Angle, Expansion, Force, Length, LineLoad, Moment, Number, Warming, WarmingPerLength

Intensity = LineLoad | tuple[LineLoad, LineLoad]
_NOT_SIZES = ("node", "member", "at", "start", "end", "expansion")


class NodalLoad(Table):
    node: str
    fx: Force = 0.0
    fy: Force = 0.0
    fz: Force = 0.0
    mx: Moment = 0.0
    my: Moment = 0.0
    mz: Moment = 0.0


class PointLoad(Table):
    member: str
    at: Length = Field(ge=0)
    """Distance along the member."""
    fx: Force = 0.0
    fy: Force = 0.0
    fz: Force = 0.0


class DistributedLoad(Table):
    """Force per length of member: one value, or the values at `start` and `end`."""

    member: str
    qx: Intensity = 0.0
    qy: Intensity = 0.0
    qz: Intensity = 0.0
    start: Length = Field(0.0, ge=0)
    end: Length | None = Field(None, gt=0)


class Temperature(Table):
    member: str
    uniform: Warming = 0.0
    """Rise on the member's line, in degrees."""
    gradient: WarmingPerLength = 0.0
    """Rise per unit length along the section's y."""
    gradient_x: WarmingPerLength = 0.0
    """In 3D, rise per unit length along the section's x."""
    expansion: Expansion = Field(1e-5, gt=0)
    """Strain per degree."""


class ImposedDisplacement(Table):
    """Movement that is added to what the node has. The dof is held from that stage on."""

    node: str
    ux: Length | None = None
    uy: Length | None = None
    uz: Length | None = None
    rx: Angle | None = None
    ry: Angle | None = None
    rz: Angle | None = None


class Traffic(Table):
    """A downward lane load and axle train, placed at their worst for one section by its influence line."""

    member: str
    """The member that holds the section."""
    at: Length = Field(ge=0)
    """The section's distance along that member."""
    effect: Literal["sagging", "hogging", "shear"] = "sagging"
    route: tuple[str, ...] | None = Field(None, min_length=1)
    """Members that carry the traffic, end to end. The default is the section's member."""
    lane: LineLoad = Field(0.0, ge=0)
    axles: tuple[Annotated[Force, Field(gt=0)], ...] = Field((), max_length=1000)
    """Downward, so positive."""
    spacing: tuple[Annotated[Length, Field(gt=0)], ...] = ()
    """Distances between neighbouring axles."""


class LoadCase(Table):
    nodal: tuple[NodalLoad, ...] = ()
    point: tuple[PointLoad, ...] = ()
    distributed: tuple[DistributedLoad, ...] = ()
    self_weight: bool | Number = False
    """True, or a factor on the weight."""
    temperature: tuple[Temperature, ...] = ()
    imposed: tuple[ImposedDisplacement, ...] = ()
    traffic: Traffic | None = None

    @property
    def acts(self) -> bool:
        """Whether any of its loads is not zero."""
        loads = (*self.nodal, *self.point, *self.distributed, *self.temperature, *self.imposed)
        sizes = (value for load in loads for key, value in load if key not in _NOT_SIZES)
        return bool(self.self_weight or self.traffic) or any(size not in (None, 0, (0, 0)) for size in sizes)
