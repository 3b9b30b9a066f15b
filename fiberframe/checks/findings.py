"""What the ultimate check finds: plain data, in the model's units."""

from dataclasses import asdict, dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class ShearPoint:
    """A section's shear beside its capacity, at one moment of the run."""

    ratio: float
    member: str
    position: float
    """Distance along the member."""
    direction: Literal["y", "x"]
    force: float
    capacity: float
    stage: str
    time: float
    load_factor: float
    displacement: float


@dataclass(frozen=True)
class ShearFinding:
    method: str
    settings: dict[str, Any]
    """The other keys of the shear table that differ from their defaults, such as design factors."""
    worst: ShearPoint | None
    """The largest ratio on the way to γ*; None if no member could be checked."""
    first_failure: ShearPoint | None
    """Where the ratio first reaches 1, even if that is after γ*."""
    unchecked: tuple[str, ...]
    """Members whose shear capacity is unknown."""


@dataclass(frozen=True)
class TendonRise:
    """Stresses in the segment that is most stressed at the end, and what the codes allow for the rise."""

    name: str
    jack_stress: float
    anchored_stress: float
    effective_stress: float
    """Before the live load."""
    final_stress: float
    """At failure, or at the last step of a run that did not fail."""
    rise: float
    """From the effective to the final stress."""
    aci: float | None
    aashto: float | None
    eurocode: float | None
    note: str
    """Why an estimate is absent."""


@dataclass(frozen=True)
class Verdict:
    verdict: Literal["pass", "fail", "incomplete"]
    reasons: tuple[str, ...]
    """Sentences that say what decided the verdict, and what is missing."""
    usable_load_factor: float | None
    """γ*, capped by shear failure, over gamma_s. None if the run does not give one."""
    required: float
    alpha: float
    gamma_s: float
    mode: Literal["ductile", "brittle", "shear"] | None
    """What limits the usable load factor; None if nothing failed."""
    stage: str
    """The stage that raises the live load."""
    status: str
    """Of the run."""
    yield_load_factor: float | None
    yield_displacement: float | None
    failure_load_factor: float | None
    failure_displacement: float | None
    gamma_star: float | None
    gamma_star_displacement: float | None
    shear: ShearFinding
    tendons: tuple[TendonRise, ...]
    warnings: tuple[str, ...]
    units: str
    displacement_unit: str
    """That of the live stage's displacements, which may be rotations."""

    def as_dict(self) -> dict[str, Any]:
        """Everything, as `fiberframe check --json` prints it."""
        return asdict(self)
