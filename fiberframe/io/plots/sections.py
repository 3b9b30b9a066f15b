"""Figures of materials and cross-sections."""

from itertools import cycle

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.colors import CenteredNorm
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from scipy.spatial import KDTree
from shapely.plotting import patch_from_polygon

from fiberframe.fem.materials import law_of
from fiberframe.io.plots.style import BLUE, COLOURS, GREY, INK, ORANGE, PALE, RED, NoSuchFigure, panels
from fiberframe.io.results import Results, index_of
from fiberframe.io.results.damage import Damage
from fiberframe.io.results.fibers import FiberState, drawing_at, drawing_between, fibers_at
from fiberframe.io.results.summary import default_row, row_words, section_words
from fiberframe.models.drawing import Drawing
from fiberframe.models.errors import InputError
from fiberframe.models.model import Model
from fiberframe.models.units import UNIT_SYSTEMS

PIXELS = 160


def materials(source: Model | Results, names: list[str] | None = None) -> Figure:
    model = source.model if isinstance(source, Results) else source
    system, names = UNIT_SYSTEMS[model.units], list(names or model.materials)
    if not names:
        raise NoSuchFigure("materials: the model has none; choose another figure")
    sprung = {name for spring in model.springs.values() for name in spring.materials.values()}
    figure, grid = panels(len(names), 3, 1.9)
    for axes, name in zip(grid, names, strict=True):
        index_of("material", name, model.materials)
        material = model.materials[name]
        law = law_of(material)
        marked = [-(material.crushing_strain or 0), material.rupture_strain or 0, material.yields_at or 0]
        reach = [0.0, *marked, *(knee for knee in law.knees if abs(knee) < 1e3), 8 * (material.yields_at or 0)]
        low, high = (1.15 * min(reach), 1.15 * max(reach)) if any(reach) else (-0.002, 0.002)
        high = max(high, -0.15 * low)
        strain = np.unique(
            np.r_[np.linspace(low, high, 200), np.clip(np.outer(law.knees, [1, 1 + 1e-9]).flat, low, high)]
        )
        scale = 1 if name in sprung else 100
        axes.plot(scale * strain, law.envelope(strain)[0], color=BLUE)
        for limit, marker, colour in zip(marked, "XXo", (RED, RED, ORANGE), strict=True):
            if limit:
                axes.plot(scale * limit, law.envelope(limit)[0], marker, color=colour, markersize=5)
        labels = ("Deformation", "Force") if name in sprung else ("Strain (%)", system.stress)
        axes.set(title=name, xlabel=labels[0], ylabel=labels[1])
    return figure


def sections(source: Model | Results, names: list[str] | None = None) -> Figure:
    model = source.model if isinstance(source, Results) else source
    for name in names or ():
        index_of("section", name, model.sections)
    drawn = {name: drawing for name in names or model.sections if (drawing := drawing_between(model, (name, name), 0))}
    if not drawn:
        raise NoSuchFigure("sections: there is none with regions or bars; choose another figure")
    figure, grid = panels(len(drawn), 3, 2.3)
    for axes, (name, drawing) in zip(grid, drawn.items(), strict=True):
        draw_parts(axes, drawing)
        bars_and_axis(axes, drawing, UNIT_SYSTEMS[model.units].length)
        axes.set_title(name)
    return figure


def stresses(
    results: Results,
    member: str | None = None,
    at: float | None = None,
    stage: str | None = None,
    step: int | None = None,
) -> Figure:
    if (member is None) != (at is None):
        raise InputError("at: a section is named by a member and a distance along it; give both or neither")
    critical = Damage(results).critical() if member is None else None
    if member is not None and at is not None:
        point, row = results.section_index(member, at), default_row(results, stage, step)
    elif critical:
        point, row = critical[0], critical[1] if stage is None and step is None else default_row(results, stage, step)
    else:
        raise NoSuchFigure("sections: every member is elastic, and has no fibers; choose another figure")
    return draw_stresses(results, point, row)


def draw_stresses(results: Results, point: int, row: int) -> Figure:
    """The regions' stress over the section, and strain and stress across the neutral axis."""
    state, drawing = fibers_at(results, point, row), drawing_at(results.model, results.layout, point)
    assert drawing is not None
    system, plane = UNIT_SYSTEMS[results.units], np.r_[results.series("section_strain", point, step=row), 0.0][:3]
    unit = system.stress
    figure, (picture, strains, profile) = panels(3, 3, 3.0, width_ratios=(1.7, 1, 1))
    bars = {(bar.name, bar.x, bar.y) for bar in drawing.bars}
    is_bar = np.array([place in bars for place in zip(state.material, state.x, state.y, strict=True)])
    solid = ~is_bar & (state.area > 0)
    if drawing.parts:
        _stress_map(picture, drawing, state, solid, results.model.dimension, unit)
    bars_and_axis(picture, drawing, system.length)
    across = np.array([plane[2], plane[1]]) if plane[2] else np.array([0.0, 1.0])
    across *= np.copysign(1 / np.linalg.norm(across), across[1])
    depth, slope = np.c_[state.x, state.y] @ across, -plane[:0:-1] @ across
    corners = np.r_[depth, *(shapely.get_coordinates(part.polygon) @ across for part in drawing.parts)]
    faces = np.array([corners.min(), corners.max()])
    strains.fill_betweenx(faces, 1000 * (plane[0] + slope * faces), color=GREY, alpha=0.25, linewidth=0)
    strains.plot(1000 * (plane[0] + slope * faces), faces, color=GREY, linewidth=1)
    strains.plot(1000 * (plane[0] + slope * depth[is_bar]), depth[is_bar], "o", color=INK, markersize=3)
    if slope and faces[0] < (neutral := -plane[0] / slope) < faces[1]:
        picture.axline(
            neutral * across,
            neutral * across + np.ptp(faces) * 1e-3 * across[::-1] * [1, -1],
            color=INK,
            lw=0.7,
            ls="--",
        )
        for axes in (strains, profile):
            axes.axhline(neutral, color=INK, linewidth=0.7, linestyle="--")
    shown = solid if solid.any() else is_bar
    for name, colour in zip(dict.fromkeys(state.material[shown]), cycle(COLOURS)):
        own = shown & (state.material == name)
        profile.plot(state.stress[own], depth[own], ".", color=colour, markersize=3, label=f" {name}")
        profile.hlines(depth[own], 0, state.stress[own], color=colour, linewidth=1, alpha=0.3)
    profile.axvline(0, color=GREY, linewidth=0.7)
    profile.sharey(strains)
    profile.tick_params(labelleft=False)
    profile.legend(loc="best", fontsize=7, handletextpad=0)
    profile.locator_params(axis="x", nbins=3)
    profile.set_xlabel(f"Stress ({unit})")
    strains.set(xlabel="Strain × 1000", ylabel=f"{'Across the neutral axis' if plane[2] else 'y'} ({system.length})")
    figure.suptitle(f"{section_words(results, point)}; {row_words(results, row)}", fontsize=8.5, x=0.01, ha="left")
    return figure


def _stress_map(axes: Axes, drawing: Drawing, state: FiberState, solid: np.ndarray, dimension: int, unit: str) -> None:
    """Each point takes the stress of the nearest fiber of its part."""
    scale = CenteredNorm(0, max(np.abs(state.stress[solid]).max(), 1e-30))
    for part in drawing.parts:
        left, bottom, right, top = part.polygon.bounds
        grid = np.stack(np.meshgrid(np.linspace(left, right, PIXELS), np.linspace(bottom, top, PIXELS)), axis=-1)
        own, weights = solid & (state.material == part.name), [dimension == 3, 1]
        nearest = KDTree(np.c_[state.x, state.y][own] * weights).query(grid * weights)[1]
        outline = axes.add_patch(patch_from_polygon(part.polygon, facecolor="none", edgecolor=INK, linewidth=0.7))
        stress, extent = state.stress[own][nearest], (left, right, bottom, top)
        image = axes.imshow(stress, cmap="RdBu", norm=scale, interpolation="none", origin="lower", extent=extent)
        image.set_clip_path(outline)
    axes.figure.colorbar(
        image, ax=axes, location="bottom", shrink=0.8, aspect=30, label=f"Stress in the regions ({unit})"
    )


def draw_parts(axes: Axes, drawing: Drawing) -> None:
    shades = list(dict.fromkeys(part.name for part in drawing.parts))
    for part in drawing.parts:
        shade = (PALE, "#b4bdc7", "#e9e2d0")[shades.index(part.name) % 3]
        axes.add_patch(patch_from_polygon(part.polygon, facecolor=shade, edgecolor=INK, linewidth=0.7))


def bars_and_axis(axes: Axes, drawing: Drawing, unit: str) -> None:
    left, bottom, right, top = drawing.bounds
    size = max(right - left, top - bottom) or 2 * np.sqrt(drawing.bars[0].area)
    least = size / max(110, 4 * len(drawing.bars))
    circles = [Circle((bar.x, bar.y), max(np.sqrt(bar.area / np.pi), least)) for bar in drawing.bars]
    axes.add_collection(
        PatchCollection(circles, facecolors=INK, edgecolors="white", linewidths=0.3 * (len(circles) < 50), zorder=3)
    )
    axes.plot(0, 0, "+", color=INK, markersize=8)
    left, bottom, right, top = min(left, 0), min(bottom, 0), max(right, 0), max(top, 0)
    axes.set(xlim=(left - size / 12, right + size / 12), ylim=(bottom - size / 12, top + size / 12), aspect="equal")
    axes.set(xlabel=f"x ({unit})", ylabel=f"y ({unit})")
    axes.grid(False)
