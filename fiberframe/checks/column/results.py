"""What the assessment of columns finds: plain data, in the units of the input."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, fields
from typing import Any, Literal

import numpy as np

from fiberframe.models.errors import InputError, quoted, suggestion

Mode = Literal["flexure", "flexure-shear", "shear"]


@dataclass(frozen=True)
class Curve:
    """From rest to the flexural limit. Past a crossing, it is what the column would do without shear failure."""

    displacement: np.ndarray
    flexure: np.ndarray
    shear: np.ndarray
    pull_out: np.ndarray
    load: np.ndarray
    moment: np.ndarray
    """At the base, with the axial force's share."""
    capacity: np.ndarray
    """In shear."""


@dataclass(frozen=True)
class Formula:
    """One method's answer. The terms of its capacity are those at yield, before any degradation."""

    method: str
    concrete: float
    truss: float
    axial: float
    capacity: float
    angle: float
    """Of the strut, in degrees."""
    mode: Mode
    peak_moment: float
    crossing_displacement: float | None
    ultimate_displacement: float
    ductility: float


@dataclass(frozen=True)
class ColumnResult:
    name: str
    mode: Mode
    cause: str
    """What sets the ultimate displacement."""
    peak_moment: float
    peak_load: float
    first_yield_displacement: float
    yield_displacement: float
    """That at first yield, scaled up to the nominal moment."""
    ultimate_displacement: float
    ductility: float
    flexure_displacement: float
    """With the next two, the parts of the ultimate displacement."""
    shear_displacement: float
    pull_out_displacement: float
    crossing_displacement: float | None
    crossing_load: float | None
    warnings: tuple[str, ...]
    formulas: tuple[Formula, ...] = field(repr=False)
    curve: Curve = field(repr=False)
    carried: dict[str, str] = field(default_factory=dict, repr=False)
    """The other cells of a CSV row."""

    def figures(self) -> dict[str, Any]:
        """The single values, then the carried cells. A carried heading that is taken gets "input_" before it."""
        row = {f.name: getattr(self, f.name) for f in fields(self) if f.name not in ("formulas", "curve", "carried")}
        for heading, cell in self.carried.items():
            key = heading
            while key in row or key == "formulas":
                key = f"input_{key}"
            row[key] = cell
        return row


@dataclass(frozen=True)
class BadColumn:
    name: str
    line: int | None
    problems: tuple[str, ...]


@dataclass(frozen=True)
class Columns:
    """The columns that ran, in the file's order. Index it by position or by name."""

    columns: tuple[ColumnResult, ...]
    errors: tuple[BadColumn, ...]
    method: str
    units: str
    warnings: tuple[str, ...]

    def __iter__(self) -> Iterator[ColumnResult]:
        return iter(self.columns)

    def __len__(self) -> int:
        return len(self.columns)

    def __getitem__(self, key: int | str) -> ColumnResult:
        if not isinstance(key, str):
            return self.columns[key]
        if bad := next((bad for bad in self.errors if bad.name == key), None):
            raise InputError(*bad.problems)
        if found := next((column for column in self.columns if column.name == key), None):
            return found
        raise InputError(f"column {quoted(key)}: is unknown; {suggestion(key, (c.name for c in self.columns))}")

    def as_dict(self) -> dict[str, Any]:
        """What `fiberframe column --json` prints."""
        return {
            "columns": [c.figures() | {"formulas": [vars(f).copy() for f in c.formulas]} for c in self.columns],
            "errors": [asdict(bad) for bad in self.errors],
            "method": self.method,
            "units": self.units,
            "warnings": list(self.warnings),
        }
