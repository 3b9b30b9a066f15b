"""What is done to the structure, in order."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from fiberframe.models.base import Dof, Table
from fiberframe.models.units import STANDARD_GRAVITY, UNIT_SYSTEMS, Angle, Length, Number, Time

LOAD_STEPS = 10
CONTROL_STEPS = 50
MOST_STEPS = 10_000_000

Acceleration = Literal["g", "gal", "m/s2", "cm/s2", "mm/s2", "in/s2"]
ACCELERATIONS = {"g": STANDARD_GRAVITY, "gal": 0.01, "m/s2": 1.0, "cm/s2": 0.01, "mm/s2": 0.001, "in/s2": 0.0254}


class Control(Table):
    node: str
    dof: Dof
    target: Length | Annotated[tuple[Length, ...], Field(min_length=1)]
    """The absolute displacement or rotation to reach; a list is a cycle."""

    @classmethod
    def read_as(cls, written: Mapping[str, Any]) -> Mapping[str, Any]:
        turns = str(written.get("dof")).strip().lower().startswith("r")
        return {"target": Angle | tuple[Angle, ...]} if turns else {}

    @property
    def targets(self) -> tuple[float, ...]:
        return self.target if isinstance(self.target, tuple) else (self.target,)


class GroundMotion(Table):
    """Ground acceleration: linear between samples, the first at time zero, and zero after the last."""

    dof: Literal["ux", "uy", "uz"]
    dt: Time = Field(gt=0)
    values: tuple[Number, ...] = Field(min_length=2)
    unit: Acceleration | None = None
    """Without it the values are in the model's units."""
    scale: Number = 1.0

    def size(self, units: str) -> float:
        """The record's unit in a model's units, without `scale`."""
        return ACCELERATIONS[self.unit] / UNIT_SYSTEMS[units].metres if self.unit else 1.0


class Damping(Table):
    """Rayleigh damping on the mass and the members' initial stiffness: coefficients, or a ratio at two periods."""

    mass: Number | None = Field(None, ge=0)
    stiffness: Number | None = Field(None, ge=0)
    ratio: Number | None = Field(None, ge=0, lt=1)
    periods: tuple[Annotated[Time, Field(gt=0)], Annotated[Time, Field(gt=0)]] | None = None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        given = {key for key, value in self if value is not None}
        if given != {"ratio", "periods"} and not (given and given <= {"mass", "stiffness"}):
            raise ValueError("give either ratio and two periods, or the coefficients mass and stiffness")
        return self


class Integrator(Table):
    """Newmark's method, with the numerical damping of Hilber, Hughes and Taylor when alpha is below zero."""

    alpha: Number = Field(0.0, ge=-1 / 3, le=0)
    beta: Number | None = Field(None, gt=0)
    """The default is (1 − alpha)² / 4."""
    gamma: Number | None = Field(None, ge=0.5)
    """The default is 1/2 − alpha."""

    @property
    def rule(self) -> tuple[float, float]:
        """beta and gamma, with their defaults."""
        return self.beta or (1 - self.alpha) ** 2 / 4, self.gamma or 0.5 - self.alpha

    @model_validator(mode="after")
    def _stable(self) -> Self:
        beta, gamma = self.rule
        if beta < gamma / 2 * (1 - 1e-12):
            raise ValueError(
                f"beta = {beta:.4g} is unstable at any step, because rotations have no mass; "
                f"give at least gamma / 2 = {gamma / 2:.6g}"
            )
        return self


class Stage(Table):
    name: str
    loads: dict[str, Number] = Field(default_factory=dict)
    """Load cases and their factors."""
    stress: tuple[str, ...] = ()
    """Tendons that are jacked through this stage and anchored at its end."""
    grout: tuple[str, ...] = ()
    """Internal tendons that are bonded at the start of this stage."""
    steps: int | None = Field(None, ge=1, le=MOST_STEPS)
    control: Control | None = None
    ground_motion: GroundMotion | Annotated[tuple[GroundMotion, ...], Field(min_length=1)] | None = None
    damping: Damping | None = None
    integrator: Integrator | None = None
    duration: Time | None = Field(None, gt=0)
    """The default is the longest record's."""

    @property
    def motions(self) -> tuple[GroundMotion, ...]:
        return (self.ground_motion,) if isinstance(self.ground_motion, GroundMotion) else self.ground_motion or ()

    @property
    def seconds(self) -> float:
        """A transient stage's duration, stated or by default."""
        return self.duration or max(motion.dt * (len(motion.values) - 1) for motion in self.motions)

    @property
    def legs(self) -> int:
        return len(self.control.targets) if self.control else 1

    @property
    def steps_per_leg(self) -> int:
        """Stated, or by default: one for each sample of a record."""
        if self.steps is not None:
            return self.steps
        if self.motions:
            return max(1, round(self.seconds / min(motion.dt for motion in self.motions)))
        return CONTROL_STEPS if self.control else LOAD_STEPS
