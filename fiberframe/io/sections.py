"""A section's solver for users: from a model or its file, with figures and tables of load combinations."""

import re
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from fiberframe.fem.sections.answers import Diagram, MomentCurvature, State
from fiberframe.fem.sections.solver import SectionSolver, named_section
from fiberframe.io.model_file import as_model
from fiberframe.io.tables import Row, read_table
from fiberframe.models.drawing import draw
from fiberframe.models.errors import ConvergenceError, InputError, located, quoted
from fiberframe.models.materials import Material
from fiberframe.models.model import Model
from fiberframe.models.quantities import NUMBER, quantity
from fiberframe.models.sections import FiberSection
from fiberframe.models.units import Dimension

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ACTIONS = {"n": Dimension(1), "mx": Dimension(1, 1), "my": Dimension(1, 1)}
NAMES = ("name", "combination", "case", "id")


@dataclass(frozen=True, eq=False)
class Combinations:
    """Load combinations, and one over the capacity factor of each. That is infinite where nothing is carried."""

    names: tuple[str, ...]
    n: np.ndarray
    mx: np.ndarray
    my: np.ndarray
    utilisation: np.ndarray
    axis: tuple[float, float]
    warnings: tuple[str, ...]

    @property
    def passes(self) -> bool:
        return bool((self.utilisation <= 1).all())

    def as_dict(self) -> dict[str, Any]:
        columns = self.n, self.mx, self.my, self.utilisation, self.utilisation <= 1
        rows = zip(self.names, *(column.tolist() for column in columns), strict=True)
        listed = [dict(zip(("name", *ACTIONS, "utilisation", "passes"), row, strict=True)) for row in rows]
        return {"axis": self.axis, "passes": self.passes, "combinations": listed, "warnings": self.warnings}


Answer = State | MomentCurvature | Diagram | Combinations


class Section(SectionSolver):
    __doc__ = SectionSolver.__doc__

    def combinations(self, path: str | Path, hold_axial: bool = False) -> Combinations:
        """The utilisation for each row of a CSV file with the columns name, n, mx and my."""
        rows = read_table(path, (*NAMES, *ACTIONS), text=NAMES)
        with located(path):
            actions, warnings = _actions(rows, self.units)
            used = []
            for row, action in zip(rows, actions, strict=True):
                try:
                    with located(f"line {row.line}"):
                        used.append(float(self.utilisation(action[0], action[1], action[2], hold_axial)))
                except ConvergenceError as error:
                    raise ConvergenceError(f"{path}: line {row.line}: {error}") from None
        names = [next((row.cells[key] for key in NAMES if key in row.cells), f"line {row.line}") for row in rows]
        n, mx, my = np.array(actions).T
        return Combinations(tuple(names), n, mx, my, np.array(used), self.axis, tuple(warnings))

    def plot(self, answer: Answer | None = None) -> "Figure":
        """A matplotlib figure of anything that this section has returned, or of the section alone."""
        from fiberframe.io.section_plots import figure_of

        return figure_of(self, answer)


def section(model: Model | str | Path, name: str | None = None) -> Section:
    """The solver for a section of a model, or of a model file. The name may be left out if only one is drawn."""
    model = as_model(model)
    return _section(*named_section(model, name), tuple(model.materials.items()), model.units)


@lru_cache(maxsize=32)
def _section(name: str, drawn: FiberSection, materials: tuple[tuple[str, Material], ...], units: str) -> Section:
    return Section(draw(drawn, dict(materials)), name, units)


def _actions(rows: list[Row], units: str) -> tuple[list[list[float]], list[str]]:
    """Each row's n, mx and my; and warnings of what was not read."""
    columns = dict.fromkeys(key for row in rows for key in row.cells)
    others, absent = [key for key in columns if key not in (*NAMES, *ACTIONS)], [k for k in ACTIONS if k not in columns]
    # Beside a missing action, a column of numbers may well be that action under another name.
    problems = [
        f"the column {quoted(key)} is not known, and {' and '.join(absent)} not given; rename it, or add those"
        for key in others
        if absent and all(re.match(rf"{NUMBER}(?:$|[\s,])", row.cells.get(key, "0")[:200]) for row in rows)
    ]
    warnings = [f"the column {quoted(key)} is not used" for key in others]
    actions = []
    for row in rows:
        empty = [key for key in ACTIONS if key in columns and key not in row.cells]
        if not any(key in row.cells for key in ACTIONS):
            problems.append(f"line {row.line}: has no n, mx or my; give them, or remove the row")
        elif empty:
            warnings.append(f"line {row.line}: {' and '.join(empty)} left empty, and taken as zero")
        action = []
        for key, dimension in ACTIONS.items():
            try:
                action.append(quantity(row.cells.get(key, "0"), dimension, units))
            except ValueError as error:
                problems.append(f"line {row.line}: {key}: {error}")
        actions.append(action)
    if problems:
        raise InputError(*problems)
    return actions, warnings
