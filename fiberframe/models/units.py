"""Unit systems, and the kinds of dimensioned number that a model holds."""

from dataclasses import dataclass
from typing import Annotated, Literal

Units = Literal["N-mm", "N-m", "kN-m", "tf-m", "kgf-cm", "kip-in"]
STANDARD_GRAVITY = 9.80665  # m/s²


@dataclass(frozen=True)
class UnitSystem:
    """A force unit and a length unit, with their sizes."""

    force: str
    length: str
    newtons: float
    metres: float

    @property
    def moment(self) -> str:
        return f"{self.force}·{self.length}"

    @property
    def stress(self) -> str:
        return f"{self.force}/{self.length}²"

    @property
    def millimetres(self) -> float:
        return 1000 * self.metres

    @property
    def megapascals(self) -> float:
        return self.newtons / self.millimetres**2

    @property
    def gravity(self) -> float:
        return STANDARD_GRAVITY / self.metres


UNIT_SYSTEMS: dict[str, UnitSystem] = {
    "N-mm": UnitSystem("N", "mm", 1.0, 0.001),
    "N-m": UnitSystem("N", "m", 1.0, 1.0),
    "kN-m": UnitSystem("kN", "m", 1000.0, 1.0),
    "tf-m": UnitSystem("tf", "m", 1000 * STANDARD_GRAVITY, 1.0),
    "kgf-cm": UnitSystem("kgf", "cm", STANDARD_GRAVITY, 0.01),
    "kip-in": UnitSystem("kip", "in", 4448.2216152605, 0.0254),
}


@dataclass(frozen=True)
class Dimension:
    """Powers of force, length, time and temperature difference; or the unit of an angle."""

    force: int = 0
    length: int = 0
    time: int = 0
    temperature: int = 0
    angle: Literal["rad", "deg"] | None = None


Number = Annotated[float, Dimension()]
Length = Annotated[float, Dimension(length=1)]
PerLength = Annotated[float, Dimension(length=-1)]
Area = Annotated[float, Dimension(length=2)]
Inertia = Annotated[float, Dimension(length=4)]
Force = Annotated[float, Dimension(force=1)]
Moment = Annotated[float, Dimension(force=1, length=1)]
Rigidity = Annotated[float, Dimension(force=1, length=2)]
LineLoad = Annotated[float, Dimension(force=1, length=-1)]
Stress = Annotated[float, Dimension(force=1, length=-2)]
UnitWeight = Annotated[float, Dimension(force=1, length=-3)]
Mass = Annotated[float, Dimension(force=1, length=-1, time=2)]
Time = Annotated[float, Dimension(time=1)]
Angle = Annotated[float, Dimension(angle="rad")]
Degrees = Annotated[float, Dimension(angle="deg")]
Warming = Annotated[float, Dimension(temperature=1)]
WarmingPerLength = Annotated[float, Dimension(length=-1, temperature=1)]
Expansion = Annotated[float, Dimension(temperature=-1)]
