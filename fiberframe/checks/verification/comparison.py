"""A computed value beside the value that it should have."""

import math
from dataclasses import dataclass, field

HEADER = ("Problem", "Value", "Reference", "Source", "Error", "Tolerance")


@dataclass(frozen=True)
class Comparison:
    name: str
    value: float
    reference: float
    source: str
    tolerance: float
    """On `error`."""
    error: float = field(init=False)
    """The value less the reference, as a share of the reference."""
    passed: bool = field(init=False)

    def __post_init__(self) -> None:
        value, reference = float(self.value), float(self.reference)
        error = value / reference - 1 if reference else math.nan
        settled = {"value": value, "reference": reference, "error": error, "passed": abs(error) <= self.tolerance}
        for name, setting in settled.items():
            object.__setattr__(self, name, setting)

    def cells(self) -> tuple[str, ...]:
        """As text, under `HEADER`. Round-off differs between machines, so it is not spelled out."""
        error = "< 1e-9" if abs(self.error) < 1e-9 else f"{self.error:+.1e}"
        return self.name, f"{self.value:.6g}", f"{self.reference:.6g}", self.source, error, f"{self.tolerance:.0e}"


@dataclass(frozen=True)
class Verification:
    version: str
    """Of the program that was verified."""
    comparisons: tuple[Comparison, ...]
    passed: bool
