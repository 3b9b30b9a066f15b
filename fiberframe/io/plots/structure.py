"""The model as drawn: members, supports, springs, tendons and local axes."""

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from fiberframe.fem.axes import turned_axes
from fiberframe.io.plots.style import BLUE, GREEN, GREY, INK, PALE, PURPLE
from fiberframe.io.plots.view import View, arrows, label, lines
from fiberframe.io.results.shape import padded
from fiberframe.models.base import DOFS, Dof
from fiberframe.models.frame import InclinedSupport, Support

MOST_NAMES = 40
_TRIANGLE = np.array([[0, 0], [-0.6, -1], [0.6, -1]])
_BLOCK = np.array([[-0.9, 0], [0.9, 0], [0.9, -0.45], [-0.9, -0.45]])
_ZIGZAG = np.array([[0, 0], [0, 0.2], [0.35, 0.3], [-0.35, 0.45], [0.35, 0.6], [-0.35, 0.75], [0, 0.85], [0, 1]])


def held_dofs(support: Support, dimension: int) -> tuple[Dof, ...]:
    held = support.held if isinstance(support, InclinedSupport) else support
    return DOFS[dimension] if held == "fixed" else DOFS[dimension][:dimension] if held == "pinned" else held


def draw_structure(axes: Axes, view: View) -> None:
    model = view.shape.model
    view.outline(axes)
    view.compass(axes)
    draw_supports(axes, view)
    draw_tendons(axes, view, named=len(model.tendons) <= MOST_NAMES / 2)
    _connections(axes, view)
    _local_axes(axes, view)
    places = view.place(padded(list(model.nodes.values())))
    axes.plot(*places.T, "o", color=INK, markersize=3 * view.fineness, zorder=4)
    if len(model.nodes) <= MOST_NAMES:
        for name, place in zip(model.nodes, places, strict=True):
            label(axes, place, name, (-1, 1), fontweight="bold")
    if len(model.members) <= MOST_NAMES:
        for name in model.members:
            _name_member(axes, view, name)
    local = "local axes in green" + ", x short" * view.spatial
    axes.set_title(f"Structure{view.note}\n{local}")


def draw_tendons(axes: Axes, view: View, named: bool = False) -> None:
    shape = view.shape
    for i, (name, tendon) in enumerate(shape.layout.tendons.items()):
        path, external = view.place(shape.tendon(name)), shape.model.tendons[name].path is not None
        lines(axes, [path], color=BLUE, linewidth=1.1, linestyle="-" if external else "--", zorder=3)
        if external:
            lines(axes, np.stack([path, view.place(shape.nodes[tendon.nodes])], axis=1), color=GREY, linewidth=0.7)
            axes.plot(*path[1:-1].T, "o", color=BLUE, markerfacecolor="white", markersize=3, zorder=3)
        axes.plot(*path[[0, -1]].T, "s", color=BLUE, markersize=3, zorder=3)
        if named:
            at = (len(path) - 1) * (i + 0.6) / (len(shape.layout.tendons) + 0.6)
            point = np.array([np.interp(at, np.arange(len(path)), column) for column in path.T])
            label(axes, point, name, (0, -1), color=BLUE)


def draw_supports(axes: Axes, view: View) -> None:
    """A block where a rotation is held, a triangle elsewhere, and a line under either if it can slide."""
    shape, size = view.shape, view.unit * max(view.fineness, 0.5) * (1 if view.wide else 1.5)
    model, bodies, rails = shape.model, [], []
    inward = np.zeros_like(shape.nodes)
    np.add.at(inward, shape.layout.element_nodes, shape.layout.element_axes[:, None, 2] * [[1], [-1]])
    rows = {name: row for row, name in enumerate(model.nodes)}
    for name, support in model.supports.items():
        held = held_dofs(support, model.dimension)
        frame = turned_axes(support) if isinstance(support, InclinedSupport) else np.eye(3)
        directions = [frame["xyz".index(dof[1])] for dof in held if dof[0] == "u"]
        clamped = all(dof in held for dof in DOFS[model.dimension][model.dimension :])
        up = view.direction(directions[-1] if len(directions) == 1 else frame[model.dimension - 1])
        # A block faces the members that leave it, square to the nearest axis.
        facing = inward[rows[name]]
        along = view.direction(facing * (np.arange(3) == (np.abs(facing) + 1e-6 * view.up).argmax()))
        if (clamped and len(directions) > 1 and np.linalg.norm(along) > 0.3) or np.linalg.norm(up) < 0.1:
            up = along if along.any() else np.array([0.0, 1.0])
        up = up / np.linalg.norm(up)
        turn, place = size * np.array([[up[1], -up[0]], up]), view.place(shape.nodes[rows[name]])
        body = _BLOCK if clamped else _TRIANGLE
        bodies.append(place + body @ turn)
        if len(directions) < model.dimension:
            rails.append(place + np.array([[-0.8, body[-1, 1] - 0.3], [0.8, body[-1, 1] - 0.3]]) @ turn)
    axes.add_collection(PolyCollection(bodies, facecolors=PALE, edgecolors=INK, linewidths=0.7, zorder=1))
    lines(axes, rails, color=INK, linewidth=0.9)


def _connections(axes: Axes, view: View) -> None:
    """Floors, springs and releases."""
    shape, model = view.shape, view.shape.model
    places = dict(zip(model.nodes, view.place(shape.nodes), strict=False))
    hinges = []
    for name, member in model.members.items():
        elements = shape.members.elements[name]
        for side, released in ((0, member.releases.start), (-1, member.releases.end)):
            ends = view.place(shape.ends[elements[side]])
            if released or not member.bends:
                chord = ends[-1 - side] - ends[side]
                hinges.append(ends[side] + 0.7 * view.unit * chord / max(float(np.linalg.norm(chord)), 1e-300))
    axes.plot(*np.reshape(hinges, (-1, 2)).T, "o", color=INK, mfc="white", markersize=4 * view.fineness, zorder=5)
    for floor in model.diaphragms.values():
        hull = shapely.MultiPoint([places[node] for node in floor.nodes]).convex_hull
        axes.fill(*shapely.get_coordinates(hull).T, color=PALE, alpha=0.35, linewidth=0, zorder=0)
    coils = []
    for spring in model.springs.values():
        start, chord = places[spring.nodes[0]], places[spring.nodes[-1]] - places[spring.nodes[0]]
        if np.linalg.norm(chord) < view.unit:
            chord = np.array([0, -2 * view.unit])
        coils.append(start + _ZIGZAG @ [view.unit * chord[::-1] * [1, -1] / np.linalg.norm(chord), chord])
    lines(axes, coils, color=PURPLE, linewidth=1)


def _local_axes(axes: Axes, view: View) -> None:
    shape = view.shape
    middles = [elements[len(elements) // 3] for elements in shape.members.elements.values()]
    origins = view.place(shape.ends[middles].mean(axis=1))
    size = 2.2 * view.unit * view.fineness
    for axis, share in ((2, 1), (1, 1), (0, 0.55))[: shape.model.dimension]:
        tips = origins + share * size * view.direction(shape.layout.element_axes[middles, axis])
        arrows(axes, origins, tips, 0.22 * size, color=GREEN, linewidth=0.9 * view.fineness, zorder=6)
        if axis and len(middles) <= MOST_NAMES / 3:
            for origin, tip in zip(origins, tips, strict=True):
                label(axes, tip, "xyz"[axis], tip - origin if axis == 1 else (1, 1), color=GREEN, fontsize=6)


def _name_member(axes: Axes, view: View, name: str) -> None:
    ends = view.place(view.shape.along(name, view.shape.members.length(name) * np.array([0.72, 0.74])))
    x, y = ends[1] - ends[0]
    label(
        axes, ends[0], name, (0, 1) if abs(x) > 2 * abs(y) else (1, -np.sign(x * y) * 0.5), color=GREY, style="italic"
    )
