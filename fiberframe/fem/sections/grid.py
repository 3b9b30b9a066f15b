"""Cutting a drawn section into fibers."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from fiberframe.fem.materials import law_of
from fiberframe.models.drawing import Drawing, Part
from fiberframe.models.materials import Concrete, Material

# Default cells across and up the whole section. Layers are fine because a flange may be compressed only skin-deep.
DEFAULT_CELLS = (20, 80)
LEAST_CELLS = 4


@dataclass(frozen=True)
class Fibers:
    """The fibers of one material. Concrete that a bar displaces is a fiber of negative area."""

    name: str
    material: Material
    x: np.ndarray
    y: np.ndarray
    area: np.ndarray
    prestrain: np.ndarray


def cell_counts(part: Part, drawing: Drawing) -> tuple[int, int]:
    """The part's grid, stated or by default."""
    if part.fibers is not None:
        return part.fibers
    own, whole = (np.subtract(bounds[2:], bounds[:2]) for bounds in (part.polygon.bounds, drawing.bounds))
    across, up = (max(LEAST_CELLS, math.ceil(n - 1e-6)) for n in DEFAULT_CELLS * own / whole)
    return across, up


def cells(polygon: shapely.Polygon, across: int, up: int) -> np.ndarray:
    """Rows of x, y and area: the centroid of each cell of a grid over the bounding box, clipped to the polygon."""
    left, bottom, right, top = polygon.bounds
    width, depth = (right - left) / across, (top - bottom) / up
    x, y = np.meshgrid(left + width * (np.arange(across) + 0.5), bottom + depth * (np.arange(up) + 0.5))
    table = np.c_[x.ravel(), y.ravel(), np.full(x.size, width * depth)]
    if polygon.area < (1 - 1e-12) * (right - left) * (top - bottom):
        boxes = shapely.box(x - width / 2, y - depth / 2, x + width / 2, y + depth / 2).ravel()
        shapely.prepare(polygon)
        cut = np.flatnonzero(~shapely.covers(polygon, boxes))
        pieces = shapely.intersection(boxes[cut], polygon)
        table[cut, 2] = shapely.area(pieces)
        solid = table[cut, 2] > 0
        table[cut[solid], :2] = shapely.get_coordinates(shapely.centroid(pieces[solid]))
    return table[table[:, 2] > 1e-12 * width * depth]


def bar_fibers(drawing: Drawing) -> list[tuple[str, Material, np.ndarray]]:
    """For each bar, and for the concrete that it displaces: material, and a row of x, y, area and prestrain."""
    rows = []
    for bar in drawing.bars:
        prestrain = law_of(bar.material).strain_at(bar.prestress)
        rows.append((bar.name, bar.material, np.array([[bar.x, bar.y, bar.area, prestrain]])))
        if bar.displaces is not None:
            host = drawing.parts[bar.displaces]
            rows.append((host.name, _displaced(host.material), np.array([[bar.x, bar.y, -bar.area, 0.0]])))
    return rows


def _displaced(material: Material) -> Material:
    """A crack in a negative area would be a jump up in force, inside which nothing balances. So it opens slowly."""
    if isinstance(material, Concrete) and material.ft and not material.tension_stiffening:
        return material.model_copy(update={"tension_stiffening": 1.1 * material.ft / material.modulus})
    return material


def fibers_of(drawing: Drawing, dimension: int) -> list[Fibers]:
    """One entry for each material. In 2D a default grid is of layers."""
    rows = []
    for part in drawing.parts:
        across, up = cell_counts(part, drawing)
        across = 1 if dimension == 2 and part.fibers is None else across
        table = np.array(part.cells) if part.cells else cells(part.polygon, across, up)
        rows.append((part.name, part.material, np.c_[table, np.zeros(len(table))]))
    tables: dict[tuple[str, Material], list[np.ndarray]] = {}
    for name, material, table in rows + bar_fibers(drawing):
        tables.setdefault((name, material), []).append(table)
    return [Fibers(name, material, *np.concatenate(parts).T) for (name, material), parts in tables.items()]
