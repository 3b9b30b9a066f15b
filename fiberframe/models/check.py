"""Settings of the ultimate check, and of the shear capacity that it shares with the column assessment."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import Field, model_validator

from fiberframe.models.base import Table
from fiberframe.models.units import Degrees, Length, Number
from fiberframe.models.validation import validate

T = TypeVar("T", bound=Table)
Positive = Annotated[Number, Field(gt=0)]
Method = Literal[
    "jsce",
    "railway",
    "jra",
    "ec2-env",
    "ec2-2004",
    "priestley",
    "priestley-curvature",
    "kowalsky-priestley",
    "kowalsky-priestley-45",
    "aij-1990",
    "aij-1997",
    "yoda-fixed",
    "yoda-variable",
    "yoda-kim-mander",
]
Degradation = Literal["none", "displacement", "curvature", "kowalsky-priestley", "aij"]


class Shear(Table):
    """A published combination of shear formulas, and changes to it."""

    method: Method | None = None
    """The default is "jsce" for a frame, and "kowalsky-priestley-45" for a column."""
    degradation: Degradation | None = None
    """How the concrete term falls with deformation, in place of the method's own law."""
    angle: Literal["kim-mander", "mcft"] | Annotated[Degrees, Field(ge=15, le=75)] | None = None
    """The strut's angle to the member's axis, in place of the method's own: degrees, or a theory."""
    biaxial: bool = False
    """Whether Priestley's laws take the member to be cycled in both directions."""
    gamma_c: Positive = 1.0
    """Divides the concrete's strength."""
    gamma_w: Positive = 1.0
    """Divides the stirrups' strength."""
    gamma_bc: Positive = 1.0
    """Divides the concrete's share of the capacity."""
    gamma_bs: Positive = 1.0
    """Divides the stirrups' share of the capacity."""
    k_points: tuple[tuple[Positive, Annotated[Number, Field(ge=0)]], ...] | None = Field(None, min_length=2)
    """Priestley's k, as [ductility, k] pairs, for degradation by displacement or by curvature."""
    jra_cc: Positive = 0.8
    """JRA's factor for cycling after yield: 0.6 for Type I motion, 0.8 for Type II."""
    jra_small_sections: bool = False
    """Whether JRA's tables go on below d = 1 m and 0.2% of steel and above 40 MPa, as for foundations."""
    deep_beam_factor: Positive = 0.76
    """The railway standard's coefficient below a / d = 2.5."""
    kim_mander_xi: Positive = 1.5704
    """1.5704 for a cantilever, 0.5704 with both ends fixed."""
    lever_arm: Annotated[Number, Field(gt=0, le=1)] | None = None
    """The truss's depth over d, in place of 1 / 1.15 (Japanese codes) or 0.9 (Eurocode)."""
    env_tau_factor: Positive = 0.25
    """The ENV's basic shear strength over the lower characteristic tensile strength."""
    aggregate: Length | None = Field(None, ge=0)
    """Largest aggregate size, for the compression field. The default is 20 mm."""

    @model_validator(mode="after")
    def _usable(self) -> Self:
        if self.k_points and any(b[0] <= a[0] for a, b in pairwise(self.k_points)):
            raise ValueError("k_points must ascend in ductility")
        if self.method in ("aij-1990", "aij-1997") and (self.angle or self.degradation not in (None, "none", "aij")):
            raise ValueError("AIJ's formulas have their own angle and degradation; leave those keys out")
        return self


class Check(Table):
    """The load-factor check: required ≤ γ* / gamma_s."""

    required: Positive = 2.5
    """The load factor that the structure must carry."""
    alpha: Number = Field(1.5, ge=1)
    """Divides the displacement between first yield and failure."""
    gamma_s: Positive = 1.0
    """Divides γ*."""
    stage: str | None = None
    """The stage that raises the live load. The default is the last."""
    shear: Shear = Shear.model_construct()


def overridden(table: T, changes: Mapping[str, Any], units: str) -> T:
    """The table with those of the changes that are not None.

    A table among them changes only the keys that it has, and a name for `shear` only its method.
    """
    written = table.model_dump(exclude_unset=True)
    for key, value in changes.items():
        if key == "shear" and isinstance(value, str):
            value = {"method": value}
        if value is not None:
            written[key] = {**written.get(key, {}), **value} if isinstance(value, Mapping) else value
    return validate(type(table), written, units)
