"""Load cases on the structure."""

import numpy as np
from matplotlib.axes import Axes

from fiberframe.io.plots.structure import draw_supports
from fiberframe.io.plots.style import GREY, PURPLE, RED
from fiberframe.io.plots.view import View, arrows, label, lines
from fiberframe.io.results.format import figures
from fiberframe.io.results.members import intensities, placed
from fiberframe.io.results.shape import padded
from fiberframe.models.loads import DistributedLoad, LoadCase, NodalLoad, PointLoad
from fiberframe.models.units import UNIT_SYSTEMS

MOST_LABELS = 12


def draw_loads(axes: Axes, view: View, name: str) -> None:
    shape, model = view.shape, view.shape.model
    cases, system = placed(model, shape.layout, name), UNIT_SYSTEMS[model.units]
    view.outline(axes, GREY, 1.2)
    draw_supports(axes, view)
    nodal = [(padded(model.nodes[load.node]), load) for load in cases[0].nodal]
    point = [(shape.along(load.member, np.array(load.at)), load) for case in cases for load in case.point]
    pushes: list[tuple[np.ndarray, NodalLoad | PointLoad]] = [*nodal, *point]
    forces = [(at, [load.fx, load.fy, load.fz]) for at, load in pushes]
    notes = _forces(axes, view, forces, system.force)
    notes += _spread(axes, view, [q for case in cases for q in case.distributed], f"{system.force}/{system.length}")
    marks = [
        (at, ", ".join(f"{key} {figures(value)}" for key in ("mx", "my", "mz") if (value := getattr(load, key))))
        for at, load in nodal
    ]
    marks = [(at, f"{text} {system.moment}") for at, text in marks if text]
    for load in cases[0].imposed:
        moves = load.model_dump(exclude={"node"}, exclude_none=True).items()
        words = (f"{dof} = {figures(value)} {system.length if dof[0] == 'u' else 'rad'}" for dof, value in moves)
        marks.append((padded(model.nodes[load.node]), ", ".join(words)))
    traffic = cases[0].traffic
    if traffic:
        marks.append((shape.along(traffic.member, np.array(traffic.at)), f"worst {traffic.effect} here"))
    for at, text in marks:
        axes.plot(*view.place(at), "o", color=PURPLE, markerfacecolor="none", markersize=8)
        if len(marks) <= MOST_LABELS:
            label(axes, view.place(at), text, (1, -1), color=PURPLE)
    notes += _unseen(cases[0], traffic is not None and len(cases) == 1)
    axes.set_title("\n".join([f"Load case {name}", *([", ".join(notes)] if notes else [])]))


def _unseen(case: LoadCase, unplaced: bool) -> list[str]:
    weight = "self-weight" if case.self_weight is True else f"self-weight × {case.self_weight:g}"
    notes = {weight: case.self_weight, "temperature": case.temperature, "traffic, which a run places": unplaced}
    return [note for note, present in notes.items() if present]


def _forces(axes: Axes, view: View, loads: list[tuple[np.ndarray, list[float]]], unit: str) -> list[str]:
    """Returns a note where there are too many to label."""
    loads = [(at, force) for at, force in loads if any(force)]
    if not loads:
        return []
    tips, forces = view.place(np.array([at for at, _ in loads])), np.array([force for _, force in loads])
    sizes = np.linalg.norm(forces, axis=1, keepdims=True)
    reach = 5 * view.unit * view.fineness * (0.4 + 0.6 * sizes / sizes.max())
    tails = tips - reach * view.direction(forces / sizes)
    arrows(axes, tails, tips, 0.8 * view.unit * view.fineness, color=RED, linewidth=1.2 * view.fineness, zorder=5)
    if len(loads) > MOST_LABELS:
        return [f"forces up to {figures(sizes.max())} {unit}"]
    written: list[np.ndarray] = []
    for i in np.argsort(-sizes[:, 0], kind="stable"):
        # Close axles share the label of the heaviest.
        if all(np.linalg.norm(tails[i] - other) > 4 * view.unit for other in written):
            label(axes, tails[i], f"{figures(sizes[i, 0])} {unit}", tails[i] - tips[i], color=RED)
            written.append(tails[i])
    return []


def _spread(axes: Axes, view: View, loads: list[DistributedLoad], unit: str) -> list[str]:
    largest = max((np.linalg.norm(intensities(load), axis=1).max() for load in loads), default=0)
    if not largest:
        return []
    all_tips, all_tails = [], []
    for load in loads:
        end, ends = load.end or view.shape.members.length(load.member), intensities(load)
        shares = np.linspace(0, 1, 2 + min(60, int((end - load.start) / (1.5 * view.unit))))
        tips = view.place(view.shape.along(load.member, load.start + shares * (end - load.start)))
        vectors = np.outer(1 - shares, ends[0]) + np.outer(shares, ends[1])
        tails = tips - 2.2 * view.unit * view.fineness * view.direction(vectors / largest)
        all_tips.append(tips)
        all_tails.append(tails)
        if len(loads) <= MOST_LABELS:
            text = " to ".join(dict.fromkeys(figures(size) for size in np.linalg.norm(ends, axis=1)))
            i = len(shares) // 4
            label(axes, tails[i], f"{text} {unit}", tails[i] - tips[i], color=RED)
    style = {"color": RED, "linewidth": 0.6 * view.fineness}
    lines(axes, all_tails, **style)
    arrows(axes, np.concatenate(all_tails), np.concatenate(all_tips), 0.5 * view.unit * view.fineness, **style)
    return [f"line loads up to {figures(largest)} {unit}"] * (len(loads) > MOST_LABELS)
