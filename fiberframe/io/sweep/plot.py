"""A sweep's table as one figure."""

import math
import re
from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure

from fiberframe.io.plots.style import INK, panels, styled
from fiberframe.io.sweep.variants import LABEL
from fiberframe.io.sweep.worker import FINISHED, Row, varied_keys
from fiberframe.models.quantities import NUMBER

MOST_LABELS = 21


def _abscissae(values: Sequence[Any]) -> tuple[list[float], str] | None:
    """The values as numbers and their unit, if all are numbers in one unit."""
    matches = [match for value in values if (match := re.fullmatch(rf"({NUMBER})(?: *([^\d.]\S*))?", str(value)))]
    units = {match[2] or "" for match in matches}
    return (
        ([float(match[1]) for match in matches], units.pop())
        if len(matches) == len(values) and len(units) == 1
        else None
    )


def sweep_figure(rows: Sequence[Row], column: str) -> Figure:
    """`column` against the numeric key with the most values, with a line for each combination of the other keys."""
    keys = [key for key in varied_keys(rows) if key != LABEL]
    counts = {key: len({str(row[key]) for row in rows}) for key in keys}
    numeric = [key for key in keys if _abscissae([row[key] for row in rows])]
    across = max(numeric or keys or ["run"], key=lambda key: counts.get(key, 0))
    others = [key for key in keys if key != across and counts[key] > 1]
    names = [", ".join(str(row[key]) for key in others) for row in rows]
    if others and len(set(names)) == len(rows):
        # No two runs differ in one key alone, so there is no line to draw.
        across, others, names = LABEL if LABEL in rows[0] else "run", [], [""] * len(rows)
    numbers = _abscissae([row[across] for row in rows]) if across in numeric else None
    ticks = {text: place for place, text in enumerate(dict.fromkeys(str(row[across]) for row in rows))}
    places, unit = numbers or ([ticks[str(row[across])] for row in rows], "")
    # A load factor of an earlier stage multiplies other loads, and cannot be compared.
    stage = max((row for row in rows if row["status"] in FINISHED), key=lambda row: row["steps"], default=rows[0])[
        "stage"
    ]
    sound = [row["status"] in FINISHED and row["stage"] == stage and row[column] is not None for row in rows]
    lines: dict[str, list[tuple[float, float]]] = {}
    for name, place, row, shown in zip(names, places, rows, sound, strict=True):
        lines.setdefault(name, []).append((place, abs(row[column]) if shown else math.nan))
    with styled():
        figure, [axes] = panels(1, 1, 4.0)
        style: dict[str, Any] = {"marker": "o", "markersize": 3.5} | ({} if numbers else {"linestyle": ""})
        handles = [axes.plot(*zip(*sorted(line), strict=True), **style)[0] for line in lines.values()]
        legend = list(zip(handles, lines, strict=True)) if others and len(lines) <= MOST_LABELS else []
        if lost := [place for place, shown in zip(places, sound, strict=True) if not shown]:
            marks = axes.plot(
                lost, [0] * len(lost), "x", color=INK, clip_on=False, transform=axes.get_xaxis_transform()
            )
            legend.append((marks[0], "no result: see the table"))
        if not numbers and len(ticks) <= 2 * MOST_LABELS:
            axes.set_xticks(list(ticks.values()), list(ticks), rotation=30, ha="right")
        axes.set_xlabel(f"{across} ({unit})" if unit else across)
        units = next((row["units"] for row in rows if row["units"]), "")
        axes.set_ylabel(column.replace("_", " ") + (f" (units {units})" if "displacement" in column else ""))
        axes.set_title(f"Stage {stage}" if stage else "")
        if legend:
            figure.legend(*zip(*legend, strict=True), title="\n".join(others) or None, loc="outside right upper")
    return figure
