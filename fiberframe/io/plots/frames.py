"""Figures of the whole frame: as drawn, deformed, with its force diagrams, and in its modes."""

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from fiberframe.fem.analysis import layout_of
from fiberframe.fem.records import END_FORCES, Layout, Modes
from fiberframe.io.plots.loads import draw_loads
from fiberframe.io.plots.structure import draw_structure, draw_supports
from fiberframe.io.plots.style import BLUE, GREY, INK, ORANGE, PALE, RED, SKY, NoSuchFigure
from fiberframe.io.plots.view import View, label, lines, round_down
from fiberframe.io.results import Results, diagrams, index_of
from fiberframe.io.results.damage import STATES, Damage
from fiberframe.io.results.format import components, figures
from fiberframe.io.results.members import NOISE, MemberForces, Members
from fiberframe.io.results.shape import Shape, split
from fiberframe.io.results.summary import default_row, row_words
from fiberframe.io.running import modes
from fiberframe.models.model import Model

Angles = tuple[float, float] | None
STATE_COLOURS = (INK, SKY, ORANGE, RED)
FORCE_NAMES = {
    "n": "Axial force N, tension +",
    "vy": "Shear Vy",
    "mx": "Moment Mx, on the tension side",
    "vx": "Shear Vx",
    "my": "Moment My, on the tension side",
    "t": "Torque T",
}
MOST_CASES = 12
MOST_LABELLED_MEMBERS = 8


def model(source: Model | Results, view: Angles = None) -> Figure:
    paper = _view(source, view)
    cases = list(paper.shape.model.loads)[:MOST_CASES]
    figure, grid = paper.sheet(1 + len(cases))
    draw_structure(grid[0], paper)
    for axes, case in zip(grid[1:], cases, strict=True):
        draw_loads(axes, paper, case)
    if (hidden := len(paper.shape.model.loads) - len(cases)) > 0:
        figure.supxlabel(f"{hidden} more load cases are not drawn", fontsize=8)
    return figure


def structure(source: Model | Results, view: Angles = None) -> Figure:
    paper = _view(source, view)
    figure, (axes,) = paper.sheet(1)
    draw_structure(axes, paper)
    return figure


def loads(source: Model | Results, cases: list[str] | None = None, view: Angles = None) -> Figure:
    paper = _view(source, view)
    names = list(cases or paper.shape.model.loads)
    if not names:
        raise NoSuchFigure("loads: the model has no load case; add one")
    figure, grid = paper.sheet(len(names))
    for axes, name in zip(grid, names, strict=True):
        index_of("load case", name, paper.shape.model.loads)
        draw_loads(axes, paper, name)
    return figure


def deformed(
    results: Results, stage: str | None = None, step: int | None = None, scale: float | None = None, view: Angles = None
) -> Figure:
    paper, row = _view(results, view), default_row(results, stage, step)
    shape, displacement = paper.shape, results.displacement(step=row)
    moves = shape.movement(displacement, results.series("section_strain", step=row), 4)
    largest = np.linalg.norm(paper.place(moves), axis=-1).max()
    if scale is None:
        scale = max(1.0, round_down(4 * paper.unit / largest)) if largest > 1e-12 * paper.size else 1.0
    pieces, states = paper.place(shape.line(4) + scale * moves), Damage(results).states(row)
    paper.include(pieces.reshape(-1, 2))
    figure, (axes,) = paper.sheet(1)
    paper.outline(axes, PALE, 1)
    draw_supports(axes, paper)
    joints = paper.place(shape.nodes + scale * split(displacement)[0])
    lines(axes, joints[shape.rigid_pairs()], color=GREY, linewidth=2 * paper.fineness)
    widths, handles = np.array([1.4, 2.6, 4, 5.5]), []
    for state in np.unique(states):
        style = {"color": STATE_COLOURS[state], "linewidth": widths[state] * paper.fineness}
        lines(axes, pieces[states == state], zorder=3 + state, solid_capstyle="butt" if state < 3 else "round", **style)
        handles.append(Line2D([], [], label=STATES[state], color=STATE_COLOURS[state], linewidth=widths[state]))
    paths = [
        paper.place(shape.tendon(n) + scale * shape.tendon_movement(n, displacement)) for n in results.model.tendons
    ]
    for (name, tendon), path in zip(results.layout.tendons.items(), paths, strict=True):
        if results.model.tendons[name].path:
            lines(axes, np.stack([path, joints[tendon.nodes]], axis=1), color=GREY, linewidth=0.7)
    lines(axes, paths, color=BLUE, linewidth=0.9, zorder=8)
    handles += [Line2D([], [], label="tendon", color=BLUE, linewidth=0.9)] * bool(paths)
    failure = results.failure
    if failure and failure.section is not None and failure.step <= row:
        axes.plot(*pieces[failure.section].mean(axis=0), "o", color=RED, mfc="none", markersize=14, zorder=9)
        handles.append(Line2D([], [], label="first failure", color=RED, marker="o", mfc="none", linestyle=""))
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles))
    axes.set_title(f"At {row_words(results, row)}\nDisplacements × {scale:g}{paper.note}")
    return figure


def forces(
    results: Results,
    stage: str | None = None,
    step: int | None = None,
    names: list[str] | None = None,
    view: Angles = None,
) -> Figure:
    row = default_row(results, stage, step)
    return draw_forces(results, shown_diagrams(results, row), row, names, view)


def shown_diagrams(results: Results, row: int) -> dict[str, MemberForces]:
    """Every member's diagrams, with round-off shown as zero."""
    found = diagrams(results, Members(results.model, results.layout), results.model.members, row)
    size = np.linalg.norm(np.ptp(results.layout.coordinates, axis=0))
    levers = {name: 1.0 if name[0] in "nv" else size for name in END_FORCES[results.model.dimension]}
    every = [(getattr(diagram, name), lever) for diagram in found.values() for name, lever in levers.items()]
    noise = NOISE * max(np.abs(values).max() / lever for values, lever in every)
    for values, lever in every:
        values[np.abs(values) < noise * lever] = 0
    return found


def draw_forces(
    results: Results, found: dict[str, MemberForces], row: int, names: list[str] | None = None, view: Angles = None
) -> Figure:
    paper, units = _view(results, view), components(results.model)["end_forces"]
    names, reach = list(names or units), _reach(paper) * np.array([not paper.wide, 1])
    paper.include(np.array([paper.low - 0.7 * reach, paper.high + 0.7 * reach]))
    figure, grid = paper.sheet(len(names), 2 if paper.spatial and not paper.wide else None)
    for axes, name in zip(grid, names, strict=True):
        index_of("force", name, units)
        paper.outline(axes, INK, 1)
        draw_supports(axes, paper)
        axes.set_title(f"{FORCE_NAMES[name]}\n{_diagram(axes, paper, found, name)} {units[name]}")
    figure.supxlabel(f"At {row_words(results, row)}", fontsize=8, color=GREY)
    return figure


def mode_shapes(source: Model | Results, count: int = 3, stage: str | None = None, view: Angles = None) -> Figure:
    return draw_modes(source, modes(source.model if isinstance(source, Results) else source, count, stage=stage), view)


def draw_modes(source: Model | Results, found: Modes, view: Angles = None) -> Figure:
    paper = _view(source, view)
    shape = paper.shape
    figure, grid = paper.sheet(len(found.periods), None if paper.wide else 3)
    for number, (axes, period, mode) in enumerate(zip(grid, found.periods, found.shapes, strict=True), 1):
        # So small that rotations act linearly.
        small = (
            1e-6
            * paper.size
            * mode
            / max(np.abs(mode).max(), np.abs(mode[:, shape.model.dimension :]).max() * paper.size)
        )
        moves = paper.place(shape.movement(small, shape.elastic_planes(small), 3))
        paper.outline(axes, PALE, 1)
        draw_supports(axes, paper)
        scale = 4 * paper.unit / max(np.linalg.norm(moves, axis=-1).max(), 1e-12 * paper.size)
        lines(axes, paper.place(shape.line(3)) + scale * moves, color=BLUE, linewidth=1.4 * paper.fineness, zorder=3)
        axes.set_title(f"Mode {number}: {period:.4g} s")
    return figure


def _view(source: Model | Results, angles: Angles) -> View:
    described = source.model if isinstance(source, Results) else source
    if not described.members:
        raise NoSuchFigure("members: the model has none to draw; add some, or draw its sections")
    layout: Layout = source.layout if isinstance(source, Results) else layout_of(source)
    return View(Shape(described, layout), angles)


def _diagram(axes: Axes, paper: View, found: dict[str, MemberForces], name: str) -> str:
    """Returns the range in words."""
    shape = paper.shape
    values = {member: getattr(diagram, name) for member, diagram in found.items()}
    low, high = min(v.min() for v in values.values()), max(v.max() for v in values.values())
    if low == high == 0:
        return "0"
    scale = _reach(paper) / max(high, -low) * (-1 if name[0] == "m" else 1)
    areas: dict[str, list[np.ndarray]] = {BLUE: [], RED: []}
    edges, written = [], [np.full(2, np.inf)]
    for member, value in values.items():
        position, elements = found[member].position, shape.members.elements[member]
        # An element starts wherever a position comes a second time.
        owners = elements[0] + np.r_[0, np.cumsum(np.diff(position) == 0)]
        across = paper.direction(shape.layout.element_axes[owners, int(name not in ("vx", "my"))])
        base = paper.place(shape.along(member, position))
        edge = base + scale * value[:, None] * across
        edges.append(_plain(np.r_[base[:1], edge, base[-1:]], paper))
        for colour, part in ((BLUE, np.maximum(value, 0)), (RED, np.minimum(value, 0))):
            if part.any():
                areas[colour].append(_plain(np.r_[base + scale * part[:, None] * across, base[::-1]], paper))
        for i, extreme, sign in ((value.argmax(), high, 1), (value.argmin(), low, -1)):
            few = len(values) <= MOST_LABELLED_MEMBERS and sign * value[i] > 0.05 * max(high, -low)
            clear = np.linalg.norm(edge[i] - written, axis=1).min() > 5 * paper.unit
            if value[i] and clear and (few or sign * value[i] == sign * extreme > 0):
                label(axes, edge[i], figures(value[i]), edge[i] - base[i])
                written.append(edge[i])
    for colour, polygons in areas.items():
        axes.add_collection(PolyCollection(polygons, facecolors=colour, alpha=0.25, linewidths=0))
    lines(axes, edges, color=GREY, linewidth=0.6 * paper.fineness)
    return " to ".join(dict.fromkeys(map(figures, (low, high))))


def _reach(paper: View) -> float:
    """How far the largest force stands off its member."""
    return 4.5 * paper.unit * paper.fineness**0.6


def _plain(points: np.ndarray, paper: View) -> np.ndarray:
    """Without the corners that no one could see."""
    return shapely.get_coordinates(
        shapely.simplify(shapely.linestrings(points), paper.unit / 200, preserve_topology=False)
    )
