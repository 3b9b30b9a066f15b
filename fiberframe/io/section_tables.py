"""A section's answers as tables: short ones to read, and a whole one for a CSV file."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from fiberframe.fem.sections.answers import Diagram, Limit, MomentCurvature, State
from fiberframe.fem.sections.surface import OverloadError
from fiberframe.io.sections import Answer, Combinations, Section
from fiberframe.models.errors import ConvergenceError, InputError
from fiberframe.models.units import UnitSystem

MOST_ROWS = 25
BENDINGS = {"mx_positive": (1, 0), "mx_negative": (-1, 0), "my_positive": (0, 1), "my_negative": (0, -1)}


class Sheet(NamedTuple):
    title: str
    header: list[str]
    rows: Sequence[Sequence[Any]]


def _actions(units: UnitSystem) -> list[str]:
    return [f"n ({units.force})", f"mx ({units.moment})", f"my ({units.moment})"]


def summary_of(section: Section) -> dict[str, Any]:
    """Areas, the axial range, and the strength in pure bending each way. What does not exist is None."""
    drawing = section.drawing
    notes: list[str] = []
    values: dict[str, Any] = {"section": section.name, "axis": section.axis}
    values["area"] = sum(part.polygon.area for part in drawing.parts)
    values["bar_area"] = sum(bar.area for bar in drawing.bars)
    values |= dict.fromkeys(("n_least", "n_greatest", *BENDINGS))
    try:
        values["n_least"], values["n_greatest"] = section.axial_range
    except InputError as error:
        return values | {"warnings": [f"{section.name}: {error}"]}
    for key, (mx, my) in BENDINGS.items():
        try:
            limit = section.capacity(0, mx, my)
            values[key] = limit.mx + limit.my
            notes += limit.warnings
        except OverloadError:
            values[key] = 0.0
        except (InputError, ConvergenceError) as error:
            notes.append(f"{key.replace('_', ' ')}: {error}")
    return values | {"warnings": [f"{section.name}: {note}" for note in notes]}


def summary_sheet(summaries: list[dict[str, Any]], units: UnitSystem) -> Sheet:
    measures = {"area": f"{units.length}²", "bar_area": f"{units.length}²", "n_least": units.force}
    measures |= {"n_greatest": units.force} | dict.fromkeys(BENDINGS, units.moment)
    labels = [f"axis x ({units.length})", f"axis y ({units.length})"]
    labels += [f"{key.replace('_', ' ')} ({unit})" for key, unit in measures.items()]
    columns = [[*summary["axis"], *(summary[key] for key in measures)] for summary in summaries]
    rows = [[label, *values] for label, *values in zip(labels, *columns, strict=True)]
    return Sheet("Strength under one force at a time:", ["", *(summary["section"] for summary in summaries)], rows)


def sheets_of(answer: Answer, units: UnitSystem) -> tuple[list[Sheet], Sheet]:
    """The tables to show, and the one to save."""
    if isinstance(answer, State):
        return _state_sheets(answer, units)
    if isinstance(answer, MomentCurvature):
        header = [f"curvature (1/{units.length})", f"moment ({units.moment})"]
        marks = [
            [name.replace("_", " "), *((p.curvature, p.moment, p.material, p.cause) if p else [None] * 4)]
            for name, p in answer.marks.items()
        ]
        planes = ["strain", f"curvature x (1/{units.length})", f"curvature y (1/{units.length})"]
        title = f"Moment-curvature at n = {answer.n:.6g} {units.force}, in the direction {answer.angle:g} degrees:"
        whole = Sheet("", header + planes, np.c_[answer.curvature, answer.moment, answer.planes].tolist())
        return [Sheet(title, ["", *header, "material", "cause"], marks)], whole
    if isinstance(answer, Combinations):
        verdicts = ["ok" if u <= 1 else "FAILS" if u < math.inf else "FAILS: not carried" for u in answer.utilisation]
        numbers = np.c_[answer.n, answer.mx, answer.my, answer.utilisation].tolist()
        rows = [[name, *row, verdict] for name, row, verdict in zip(answer.names, numbers, verdicts, strict=True)]
        whole = Sheet("Utilisation:", ["name", *_actions(units), "utilisation", "verdict"], rows)
        worst = [rows[index] for index in np.argsort(-answer.utilisation)[:MOST_ROWS]]
        title = f"Utilisation, the highest {MOST_ROWS} of {len(rows)}; --csv or --json gives all:"
        return [whole if len(rows) <= MOST_ROWS else Sheet(title, whole.header, worst)], whole
    return _diagram_sheets(answer, units)


def _diagram_sheets(diagram: Diagram, units: UnitSystem) -> tuple[list[Sheet], Sheet]:
    points = np.c_[diagram.n.ravel(), diagram.mx.ravel(), diagram.my.ravel(), diagram.moment.ravel()]
    header = [*_actions(units), f"moment ({units.moment})"]
    if diagram.n.ndim == 2:
        extremes = [f"{end} {action}" for action in _actions(units)[1:] for end in ("least", "greatest")]
        table = np.c_[diagram.n[:, 0], diagram.mx.min(1), diagram.mx.max(1), diagram.my.min(1), diagram.my.max(1)]
        shown = Sheet("Levels of the surface; --csv or --json gives all:", [header[0], *extremes], table.tolist())
    else:
        some = points[:: math.ceil(len(points) / MOST_ROWS)]
        shown = Sheet(f"{len(some)} of {len(points)} points; --csv or --json gives all:", header, some.tolist())
    return [shown], Sheet("", header, points.tolist())


def _state_sheets(state: State, units: UnitSystem) -> tuple[list[Sheet], Sheet]:
    rows: list[list[Any]] = []
    if isinstance(state, Limit):
        rows += [["factor", state.factor, ""], ["governed by", state.material, ""], ["cause", state.cause, ""]]
    rows += [["n", state.n, units.force], ["mx", state.mx, units.moment], ["my", state.my, units.moment]]
    rows += [["strain at the axis point", state.plane.strain, ""]]
    rows += [[f"curvature {key}", state.plane[i], f"1/{units.length}"] for i, key in ((1, "x"), (2, "y"))]
    if (line := state.neutral_axis) is not None:
        rows += [
            [f"neutral axis {key}", value, "degrees" if key == "angle" else units.length]
            for key, value in line._asdict().items()
        ]
    ends = [f"{end} {what}" for what in ("strain", f"stress ({units.stress})") for end in ("least", "greatest")]
    header = ["bar", f"x ({units.length})", f"y ({units.length})", f"area ({units.length}²)", "strain"]
    shown = [
        Sheet("", ["quantity", "value", "unit"], rows),
        Sheet("", ["region", *ends], state.regions),
        Sheet("", [*header, f"stress ({units.stress})"], state.bars),
    ]
    places = [[f"axis point {key}", value, units.length] for key, value in zip("xy", state.axis, strict=True)]
    stresses = [
        [f"{end} stress of region {index} ({region.material})", stress, units.stress]
        for index, region in enumerate(state.regions)
        for end, stress in (("least", region.least_stress), ("greatest", region.greatest_stress))
    ]
    stresses += [[f"stress of {b.material} at [{b.x:g}, {b.y:g}]", b.stress, units.stress] for b in state.bars]
    return [sheet for sheet in shown if sheet.rows], Sheet("", shown[0].header, rows + places + stresses)
