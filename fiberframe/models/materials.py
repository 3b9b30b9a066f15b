"""Stress-strain laws as the engineer states them. Strengths and limit strains are positive numbers."""

from abc import abstractmethod
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fiberframe.models.base import Table
from fiberframe.models.units import Number, Stress, UnitWeight

CRUSHING_STRAIN = 0.0035


class BaseMaterial(Table):
    crushing_strain: Number | None = Field(None, gt=0)
    """Compressive strain at which the material fails."""
    rupture_strain: Number | None = Field(None, gt=0)
    """Tensile strain at which the material fails."""
    yield_strain: Number | None = Field(None, gt=0)
    """Tensile strain that counts as first yield. Steel's default is its first knee."""
    unit_weight: UnitWeight | None = Field(None, ge=0)
    unloading: Literal["inelastic", "reversible"] = "inelastic"
    """A reversible law retraces its envelope."""

    @property
    def yields_at(self) -> float | None:
        """The yield strain, stated or by default."""
        return self.yield_strain


class Elastic(BaseMaterial):
    type: Literal["elastic"]
    E: Stress = Field(gt=0)


class Multilinear(BaseMaterial):
    type: Literal["multilinear"]
    points: tuple[tuple[Number, Stress], ...] = Field(min_length=2, max_length=200)
    """Signed [strain, stress] pairs in ascending strain, on a curve through the origin."""

    @model_validator(mode="after")
    def _through_origin(self) -> Self:
        if any(b[0] <= a[0] for a, b in pairwise(self.points)):
            raise ValueError("points must ascend in strain; list them from the most compressive on")
        if any(strain * stress < 0 for strain, stress in self.points):
            raise ValueError("points must have stress of the strain's sign; make compression negative in both")
        at_zero = self.points[0][1] if self.points[0][0] >= 0 else self.points[-1][1]
        for (e0, s0), (e1, s1) in pairwise(self.points):
            if e0 <= 0 <= e1:
                at_zero = s0 - e0 * (s1 - s0) / (e1 - e0)
        strength = max(abs(stress) for _, stress in self.points)
        if strength == 0 or abs(at_zero) > 1e-9 * strength:
            raise ValueError("points must rise from zero stress at zero strain; add the point [0, 0]")
        return self


class Concrete(BaseMaterial):
    fc: Stress = Field(gt=0)
    crushing_strain: Number = Field(CRUSHING_STRAIN, gt=0)
    ft: Stress | None = Field(None, ge=0)
    """Tensile strength. Without it concrete carries no tension."""
    tension_stiffening: Number | None = Field(None, gt=0)
    """Strain at which the stress of cracked concrete has fallen to zero. Without it cracking is brittle."""

    @property
    @abstractmethod
    def modulus(self) -> float:
        """The initial modulus."""

    @model_validator(mode="after")
    def _stiffening_follows_cracking(self) -> Self:
        if self.tension_stiffening is not None:
            if not self.ft:
                raise ValueError("tension_stiffening needs a tensile strength; give ft")
            if self.tension_stiffening <= self.ft / self.modulus:
                raise ValueError(f"tension_stiffening must exceed the cracking strain, {self.ft / self.modulus:.3g}")
        return self


class ParabolicConcrete(Concrete):
    eps0: Number = Field(gt=0)
    """Strain at the peak."""

    @property
    def modulus(self) -> float:
        return 2 * self.fc / self.eps0


class ConcreteKentPark(ParabolicConcrete):
    type: Literal["concrete-kent-park"]
    fres: Stress = Field(ge=0)
    """Residual strength."""
    epsres: Number = Field(gt=0)
    """Strain at which the residual strength is reached."""

    @model_validator(mode="after")
    def _falls_after_peak(self) -> Self:
        if self.epsres <= self.eps0:
            raise ValueError("epsres must be larger than eps0")
        if self.fres > self.fc:
            raise ValueError("fres must be at most fc")
        return self


class ConcreteParabola(ParabolicConcrete):
    type: Literal["concrete-parabola"]
    drop: Number = Field(0.0, ge=0, le=1)
    """Share of fc that is lost between the peak and the crushing strain."""

    @model_validator(mode="after")
    def _crushes_after_peak(self) -> Self:
        if self.crushing_strain < self.eps0 or (self.drop and self.crushing_strain == self.eps0):
            raise ValueError("crushing_strain must be larger than eps0")
        return self


class ConcreteBilinear(Concrete):
    type: Literal["concrete-bilinear"]
    E: Stress = Field(gt=0)

    @property
    def modulus(self) -> float:
        return self.E


class CurvedConcrete(Concrete):
    """Concrete whose rising curve is set by its modulus and its peak, (eps0, fc)."""

    E: Stress = Field(gt=0)
    eps0: Number = Field(0.002, gt=0)
    """Strain at the peak."""

    @property
    def modulus(self) -> float:
        return self.E

    @model_validator(mode="after")
    def _steeper_than_secant(self) -> Self:
        if self.E * self.eps0 < 1.01 * self.fc:
            raise ValueError(f"E must exceed the secant fc / eps0 = {self.fc / self.eps0:.4g} by 1%; raise E or eps0")
        return self


class ConcreteMander(CurvedConcrete):
    type: Literal["concrete-mander"]
    spalling_strain: Number | None = Field(None, gt=0)
    """For cover: from twice eps0 the stress falls on a line to zero at this strain."""

    @model_validator(mode="after")
    def _spalls_after_peak(self) -> Self:
        if self.spalling_strain is not None and self.spalling_strain <= 2 * self.eps0:
            raise ValueError("spalling_strain must be larger than twice eps0")
        return self


class ConcreteHoshikuma(CurvedConcrete):
    type: Literal["concrete-hoshikuma"]
    softening: Stress = Field(gt=0)
    """Slope of the line on which the stress falls after the peak, down to a fifth of fc."""


class Steel(BaseMaterial):
    E: Stress = Field(gt=0)

    @property
    @abstractmethod
    def yield_stress(self) -> float:
        """The stress at the first knee."""

    @property
    def yields_at(self) -> float:
        return self.yield_strain or self.yield_stress / self.E


class ReinforcingSteel(Steel):
    fy: Stress = Field(gt=0)
    hardening: Number = Field(0.0, ge=0, lt=1)
    """Modulus after yield, as a ratio of E."""

    @property
    def yield_stress(self) -> float:
        return self.fy


class SteelBilinear(ReinforcingSteel):
    type: Literal["steel-bilinear"]


class SteelMenegottoPinto(ReinforcingSteel):
    type: Literal["steel-menegotto-pinto"]


class StrandTrilinear(Steel):
    type: Literal["strand-trilinear"]
    fpu: Stress = Field(gt=0)

    @property
    def yield_stress(self) -> float:
        return 0.84 * self.fpu

    @model_validator(mode="after")
    def _knees_in_order(self) -> Self:
        if 0.93 * self.fpu / self.E >= 0.015:
            raise ValueError("E is too small to reach 0.93 fpu at a strain of 0.015; check the units of E and fpu")
        return self


class PrestressingBar(Steel):
    type: Literal["prestressing-bar"]
    fpu: Stress = Field(gt=0)

    @property
    def yield_stress(self) -> float:
        return 0.80 * self.fpu


Material = Annotated[
    Elastic
    | Multilinear
    | ConcreteKentPark
    | ConcreteParabola
    | ConcreteBilinear
    | ConcreteMander
    | ConcreteHoshikuma
    | SteelBilinear
    | SteelMenegottoPinto
    | StrandTrilinear
    | PrestressingBar,
    Field(discriminator="type"),
]
