"""A column's load and shear capacity against its displacement."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fiberframe.checks.column.results import ColumnResult
from fiberframe.io.plots.style import BLUE, GREEN, GREY, INK, ORANGE, RED, panels, styled
from fiberframe.models.errors import InputError
from fiberframe.models.units import UNIT_SYSTEMS

MOST_PANELS = 24


def columns_figure(results: Sequence[ColumnResult], method: str, units: str) -> Figure:
    """A panel for each column."""
    if len(results) > MOST_PANELS:
        raise InputError(
            f"--plot: {len(results)} columns do not fit in a picture; pick up to {MOST_PANELS} with --name"
        )
    system = UNIT_SYSTEMS[units]
    force, per_force = ("kN", 1e-3) if system.force == "N" else (system.force, 1.0)
    with styled():
        figure, grid = panels(len(results), 2, 4.2 if len(results) == 1 else 3.0)
        for axes, result in zip(grid, results, strict=True):
            _draw(axes, result, per_force, method)
            axes.set(xlabel=f"displacement ({system.length})", ylabel=f"lateral load ({force})")
        entries = {
            label: handle for axes in grid for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
        }
        figure.legend(entries.values(), entries, loc="outside lower center", ncols=3)
    return figure


def _draw(axes: Axes, result: ColumnResult, per_force: float, method: str) -> None:
    curve = result.curve
    load, capacity = per_force * curve.load, per_force * curve.capacity
    axes.plot(curve.flexure, load, color=GREEN, lw=0.8, label="flexure alone")
    axes.plot(curve.flexure + curve.pull_out, load, color=ORANGE, lw=0.8, label="flexure and pull-out")
    axes.plot(curve.displacement, capacity, color=RED, label=f"shear capacity, {method}")
    reached, end = curve.displacement, (curve.displacement[-1], load[-1])
    if result.crossing_displacement is not None and result.crossing_load is not None:
        end = result.crossing_displacement, per_force * result.crossing_load
        axes.plot(curve.displacement, load, color=BLUE, ls=":", label="if shear did not fail")
        reached = curve.displacement[np.maximum.accumulate(curve.displacement) < end[0]]
    axes.plot([*reached, end[0]], [*load[: len(reached)], end[1]], color=BLUE, lw=1.8, label="with shear deformation")
    axes.axvline(result.yield_displacement, color=GREY, lw=0.8, ls="--", label="yield")
    axes.axvline(result.ultimate_displacement, color=INK, lw=0.8, label="ultimate")
    if result.crossing_displacement is not None:
        axes.plot(*end, "o", color=INK, ms=5, label="crossing")
    how = result.mode if result.cause == "shear" else f"{result.mode} ({result.cause})"
    axes.set_title(f"{result.name[:50]}\n{how}, ductility {result.ductility:.2f}")
    axes.set_xlim(left=0)
    # The capacity is shown whole, unless that would flatten the load beyond reading.
    top = max(load.max(), min(capacity.max(), max(5 * load.max(), 1.2 * capacity.min())))
    axes.set_ylim(min(0, 1.1 * load.min()), 1.1 * top)
