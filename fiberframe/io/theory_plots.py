"""Figures of the beam and pier references."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fiberframe.io.plots.style import BLUE, GREEN, ORANGE, PALE, RED, panels, styled
from fiberframe.models.units import UNIT_SYSTEMS
from fiberframe.theory.beam import Beam
from fiberframe.theory.pier import Pier

MARKS = {"cracking": ("s", GREEN), "first_yield": ("o", ORANGE), "failure": ("X", RED)}


def beam_figure(beams: Sequence[Beam]) -> Figure:
    """The first beam in full. Several make a band in the two curves."""
    first, system = beams[0], UNIT_SYSTEMS[beams[0].units]
    curvature = f"Curvature × 1000 (1/{system.length})"
    early = None
    if first.cracking and first.cracking.step:
        early = first.deflection[0] + 5 * (first.deflection[first.cracking.step] - first.deflection[0])
    with styled():
        figure, (load, moment, bent, neutral, *rest) = panels(
            4 + bool(early) + (first.tendon_force is not None), 2, 2.5
        )
        curves = [(beam.deflection, beam.load) for beam in beams]
        _band(load, curves, beams)
        _band(moment, [(1000 * beam.curvature, beam.moment) for beam in beams], beams)
        load.set(xlabel=f"Deflection of midspan ({system.length})", ylabel=f"Sum of the loads ({system.force})")
        moment.set(xlabel=curvature, ylabel=f"Moment at midspan ({system.moment})")
        if len(beams) > 1:
            load.legend(loc="lower right")
        if early:
            _band(rest[0], curves, beams)
            top = 1.1 * max(beam.load[beam.deflection <= early].max(initial=0.0) for beam in beams)
            rest[0].set(xlabel=load.get_xlabel(), ylabel=load.get_ylabel(), title="Around cracking")
            rest[0].set(xlim=(first.deflection[0], early), ylim=(0, top))
        for title, step, colour in _stations(first):
            bent.plot(first.position, 1000 * first.curvature_along[step], color=colour, label=title)
            neutral.plot(first.position, first.neutral_axis[step], color=colour)
        along = f"From the left support ({system.length})"
        bent.set(xlabel=along, ylabel=curvature, title=f"Section {first.section}")
        bent.legend(loc="upper left")
        neutral.set(xlabel=along, ylabel=f"Height of the neutral axis ({system.length})")
        # Prestress sends the neutral axis to infinity wherever the curvature changes sign.
        reach = 2 * np.nanmax(abs(first.neutral_axis[-1, first.curvature_along[-1].argmax()]), initial=0.0)
        if reach and np.nanmax(abs(first.neutral_axis)) > reach:
            neutral.set_ylim(-reach, reach)
        if first.tendon_force is not None:
            _band(rest[-1], [(b.deflection, b.tendon_force) for b in beams if b.tendon_force is not None], beams)
            rest[-1].set(xlabel=load.get_xlabel(), ylabel=f"Force in the tendon ({system.force})")
    return figure


def pier_figure(pier: Pier) -> Figure:
    system = UNIT_SYSTEMS[pier.units]
    with styled():
        figure, (load, *shapes) = panels(3, 3, 3.4, width_ratios=(2, 1, 1))
        shapes[1].sharex(shapes[0])
        for axis, (name, axes) in enumerate(zip("xy", shapes, strict=True)):
            top, force = pier.deflection[:, axis], pier.load[:, axis]
            load.plot(top, force, ("-", "--")[axis], color=BLUE, label=f"along {name}")
            _mark(load, top, force, pier)
            for title, step, colour in _stations(pier):
                axes.plot(pier.shape[step, :, axis], pier.position, color=colour, label=title)
            axes.set(xlabel=f"Deflection along {name} ({system.length})")
        load.set(xlabel=f"Deflection of the top ({system.length})", ylabel=f"Lateral load ({system.force})")
        load.set_title(f"Section {pier.section}")
        load.legend(loc="best")
        shapes[0].set_ylabel(f"Height ({system.length})")
        shapes[1].tick_params(labelleft=False)
        figure.legend(*shapes[0].get_legend_handles_labels(), loc="outside lower right", ncols=4)
    return figure


def _stations(curve: Beam | Pier) -> list[tuple[str, int, str]]:
    """The title, step and colour of each event, and of the last step if it is none."""
    found = [
        (name.replace("_", " "), mark.step, colour)
        for name, (_, colour) in MARKS.items()
        if (mark := getattr(curve, name))
    ]
    return found if curve.failure else [*found, ("last step", len(curve.load) - 1, BLUE)]


def _mark(axes: Axes, x: np.ndarray, y: np.ndarray, curve: Beam | Pier) -> None:
    for name, (marker, colour) in MARKS.items():
        if mark := getattr(curve, name):
            axes.plot(x[mark.step], y[mark.step], marker, color=colour, markersize=4, markeredgewidth=0, zorder=4)


def _band(axes: Axes, curves: list[tuple[np.ndarray, np.ndarray]], beams: Sequence[Beam]) -> None:
    for index, ((x, y), beam) in enumerate(zip(curves, beams, strict=True)):
        axes.plot(x, y, linewidth=0.6 if index else 1.3, label=f" {beam.section}", zorder=2 if index else 3)
        _mark(axes, x, y, beam)
    if len(curves) > 1:
        places = np.unique(np.concatenate([x for x, _ in curves]))
        rows = [np.interp(places, np.maximum.accumulate(x), y, left=np.nan, right=np.nan) for x, y in curves]
        axes.fill_between(places, np.fmin.reduce(rows), np.fmax.reduce(rows), color=PALE, linewidth=0)
