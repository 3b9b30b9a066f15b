"""Figures of what the section solver returns."""

import math
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.colors import CenteredNorm
from matplotlib.figure import Figure
from shapely.plotting import patch_from_polygon

from fiberframe.fem.sections.answers import Diagram, Limit, MomentCurvature, State, corners_of
from fiberframe.fem.sections.curves import curve_of, stress_at
from fiberframe.io.plots.sections import bars_and_axis, draw_parts
from fiberframe.io.plots.style import BLUE, GREEN, GREY, INK, ORANGE, RED, panels, styled
from fiberframe.io.section_tables import MOST_ROWS
from fiberframe.io.sections import Answer, Combinations, Section
from fiberframe.models.errors import InputError
from fiberframe.models.units import UNIT_SYSTEMS, UnitSystem

PIXELS = 500


def figure_of(section: Section, answer: Answer | None) -> Figure:
    units, (x, y) = UNIT_SYSTEMS[section.units], section.axis
    with styled():
        if isinstance(answer, State):
            figure, title = _state(answer, units)
        elif isinstance(answer, MomentCurvature):
            figure, title = _moment_curvature(answer, units)
        elif isinstance(answer, Diagram):
            figure, title = _surface(answer, units) if answer.n.ndim == 2 else _diagram(answer, units)
        elif isinstance(answer, Combinations):
            figure, title = _combinations(answer)
        elif answer is None:
            (figure, [axes]), title = panels(1, 1, 4.5), "as drawn"
            draw_parts(axes, section.drawing)
            bars_and_axis(axes, section.drawing, units.length)
        else:
            raise InputError("answer: there is no figure of this; pass what a method of the section returned")
        about = f"Moments and coordinates are about the axis point, [{x:.6g}, {y:.6g}] {units.length} of the drawing."
        figure.suptitle(f"{section.name}: {title}\n{about}", fontsize=8.5, x=0.01, ha="left")
    return figure


def _state(state: State, units: UnitSystem) -> tuple[Figure, str]:
    """Stresses over the section, and their profile across the neutral axis."""
    drawing, plane, line = state.drawing, state.plane, state.neutral_axis
    figure, (picture, profile) = panels(2, 2, 4.6, width_ratios=(2.4, 1))
    turn = math.radians(line.angle if line else 0.0)
    along, across = np.array([math.cos(turn), math.sin(turn)]), np.array([-math.sin(turn), math.cos(turn)])
    top = (corners_of(drawing) @ across).max()
    largest = max((max(-region.least_stress, region.greatest_stress) for region in state.regions), default=0.0)
    colours: dict[str, Any] = {"cmap": "RdBu", "norm": CenteredNorm(0, 1.25 * largest or 1.0), "interpolation": "none"}
    for index, part in enumerate(drawing.parts):
        left, bottom, right, high = part.polygon.bounds
        curve, grid = curve_of(part.material), np.meshgrid(*np.linspace((left, bottom), (right, high), PIXELS).T)
        outline = picture.add_patch(patch_from_polygon(part.polygon, facecolor="none", edgecolor=INK, linewidth=0.8))
        stresses = stress_at(curve, plane.at(*grid))
        image = picture.imshow(stresses, origin="lower", extent=(left, right, bottom, high), **colours)
        image.set_clip_path(outline)
        if index == 0:
            label = f"Stress in the regions ({units.stress})"
            figure.colorbar(image, ax=picture, location="bottom", shrink=0.7, aspect=30, label=label)
        heights = shapely.get_coordinates(part.polygon) @ across
        heights = np.linspace(heights.min(), heights.max(), 4 * PIXELS)
        stresses = stress_at(curve, plane.at(*np.outer(across, heights)))
        profile.fill_betweenx(top - heights, stresses, color=GREY, alpha=0.3, linewidth=0)
        profile.plot(stresses, top - heights, color=INK, linewidth=0.9)
    bars_and_axis(picture, drawing, units.length)
    picture.set_autoscale_on(False)
    _label_bars(picture, state)
    picture.set_title("Stresses; each number is a bar's")
    profile.set(xlabel=f"Stress ({units.stress})", ylabel=f"Depth from the most compressed point ({units.length})")
    profile.invert_yaxis()
    profile.locator_params(axis="x", nbins=3)
    if line is not None:
        profile.set_title(f"Neutral axis at {round(line.angle, 1) + 0.0:g}°,\n{line.depth:.4g} {units.length} deep")
        foot, size = (top - line.depth) * across, np.ptp(corners_of(drawing) @ across)
        picture.axline(foot, foot + 1e-3 * size * along, color=INK, linewidth=0.9, linestyle="--")
        if 0 <= line.depth <= size:
            profile.axhline(line.depth, color=INK, linewidth=0.9, linestyle="--")
    moments = f"Mx = {state.mx:.4g}, My = {state.my:.4g} {units.moment}"
    event = f"{state.cause} of {state.material} at a factor of {state.factor:.4g}\n" if isinstance(state, Limit) else ""
    return figure, f"{event}N = {state.n:.4g} {units.force}; {moments}"


def _label_bars(axes: Axes, state: State) -> None:
    """The extremes first, and then whichever labels cover no other."""
    left, bottom, right, top = state.drawing.bounds
    letter = max(right - left, top - bottom) / 55  # about the width of one
    ranked = sorted(zip(state.bars, state.drawing.bars, strict=True), key=lambda pair: pair[0].stress)
    box = {"boxstyle": "round,pad=0.12", "facecolor": "white", "alpha": 0.8, "linewidth": 0}
    look: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "fontsize": 6.5, "bbox": box}
    taken: list[tuple[float, float]] = []
    for bar, place in [*ranked[-1:], *ranked[:-1]]:
        label = f"{bar.stress:.3g}" if abs(bar.stress) < 100 else f"{bar.stress:.0f}"
        if all(abs(place.x - x) > (len(label) + 1) * letter or abs(place.y - y) > 2 * letter for x, y in taken):
            taken.append((place.x, place.y))
            axes.annotate(label, (place.x, place.y), (0, 6), **look)


def _moment_curvature(curve: MomentCurvature, units: UnitSystem) -> tuple[Figure, str]:
    figure, [axes] = panels(1, 1, 4.0)
    axes.plot(curve.curvature, curve.moment, color=BLUE)
    for (name, point), marker, colour in zip(curve.marks.items(), "so^x", (GREEN, ORANGE, BLUE, RED), strict=True):
        if point is not None:
            cause = f" ({point.cause}{f' of {point.material}' * bool(point.material)})" * (name == "ultimate")
            label = f"{name.replace('_', ' ')}{cause}: {point.moment:.4g}"
            axes.plot(point.curvature, point.moment, marker, color=colour, markersize=6, label=label)
    axes.set(xlabel=f"Curvature (1/{units.length})", ylabel=f"Moment ({units.moment})")
    axes.ticklabel_format(axis="x", scilimits=(-2, 3))
    axes.legend(loc="best")
    return figure, f"moment-curvature at N = {curve.n:.4g} {units.force}, in the direction {curve.angle:g}°"


def _through_origin(axes: Axes) -> None:
    axes.axhline(0, color=GREY, linewidth=0.7)
    axes.axvline(0, color=GREY, linewidth=0.7)


def _diagram(diagram: Diagram, units: UnitSystem) -> tuple[Figure, str]:
    figure, [axes] = panels(1, 1, 5.0)
    _through_origin(axes)
    if diagram.angle is None:
        axes.plot(diagram.mx, diagram.my, color=BLUE)
        axes.set(xlabel=f"Mx ({units.moment})", ylabel=f"My ({units.moment})")
        return figure, f"strength at N = {diagram.n[0]:.4g} {units.force}"
    axes.plot(diagram.moment, diagram.n, color=BLUE)
    axes.set(xlabel=f"Moment ({units.moment})", ylabel=f"N ({units.force}), with compression upward")
    axes.invert_yaxis()
    return figure, f"N-M diagram for moments in the direction {diagram.angle:g}°"


def _surface(diagram: Diagram, units: UnitSystem) -> tuple[Figure, str]:
    figure, [axes] = panels(1, 1, 6.0, subplot_kw={"projection": "3d"})
    largest = np.abs([diagram.moment, diagram.n]).max(axis=(1, 2))
    moment, force = (10.0 ** (3 * math.floor(math.log10(value) / 3)) for value in largest)
    mx, my, n = diagram.mx / moment, diagram.my / moment, diagram.n / force
    for level in zip(mx, my, n, strict=True):
        axes.plot(*level, "-", color=BLUE, linewidth=0.8)
    for meridian in list(zip(mx.T, my.T, n.T, strict=True))[:: max(1, n.shape[1] // 12)]:
        axes.plot(*meridian, "-", color=GREY, linewidth=0.5)
    moments = f"({moment:.0e} {units.moment})"
    axes.set(xlabel=f"Mx {moments}", ylabel=f"My {moments}", zlabel=f"N ({force:.0e} {units.force})")
    axes.set(zlim=(n.max(), n.min()))
    return figure, "failure surface, with compression upward"


def _combinations(table: Combinations) -> tuple[Figure, str]:
    order = np.argsort(-table.utilisation, kind="stable")[:MOST_ROWS]
    used = table.utilisation[order]
    edge = 1.15 * used[np.isfinite(used)].max(initial=1.0)
    figure, [axes] = panels(1, 1, 1.4 + 0.22 * len(order))
    bars = axes.barh(range(len(order)), np.minimum(used, edge), color=[BLUE if u <= 1 else RED for u in used])
    axes.bar_label(bars, [f"{u:.3f}" if u < math.inf else "not carried" for u in used], padding=3)
    axes.axvline(1, color=INK, linewidth=0.9)
    axes.set_yticks(range(len(order)), [table.names[index][:40] for index in order])
    axes.set(xlabel="Utilisation", xlim=(0, 1.15 * edge), ylim=(len(order) - 0.4, -0.6))
    axes.grid(False, axis="y")
    return figure, f"the highest {len(order)} of {len(table.names)} load combinations"
