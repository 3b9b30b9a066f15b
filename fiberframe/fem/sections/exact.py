"""Forces and tangents by integration along the outline.

Stress varies only along the strain's gradient u, so by Gauss's theorem ∬ f(u) vᵐ dA = −∮ f(u) vᵐ⁺¹ / (m + 1) du.
Each edge is cut where the law changes formula, and three Gauss points are then exact for a cubic law.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from fiberframe.fem.compiled import inline, kernel
from fiberframe.fem.sections.curves import END, ORIGIN, SLOPE, VALUE, curve_of
from fiberframe.fem.sections.grid import bar_fibers
from fiberframe.models.drawing import Drawing
from fiberframe.models.materials import Material

Triple = tuple[float, float, float]
Tangent = tuple[float, float, float, float, float, float]
_GAUSS = ((0.5 - math.sqrt(0.15), 5 / 18), (0.5, 8 / 18), (0.5 + math.sqrt(0.15), 5 / 18))


class Outlines(NamedTuple):
    """Sections laid out for `integrate`. A place is given by its arms (a, b) = (−y, −x)."""

    pieces: np.ndarray
    """The curves of all materials."""
    edges: np.ndarray
    """Rows of the arms at the start and at the end, with the area on the left."""
    points: np.ndarray
    """Rows of arms, area and prestrain."""
    batches: np.ndarray
    """For each material of each section: a piece of its curve, its range of edges and its range of points."""
    sections: np.ndarray
    """Where each section's batches start."""


def arms(points: np.ndarray) -> np.ndarray:
    """Rows of x and y, as the arms by which the two curvatures strain them."""
    return -points[:, 1::-1]


def outlines_of(drawings: Sequence[Drawing]) -> Outlines:
    pieces, edges, points = [np.zeros((0, 6))], [np.zeros((0, 4))], [np.zeros((0, 4))]
    middles: dict[Material, int] = {}
    batches, sections, edge_count, point_count = [], [0], 0, 0
    for drawing in drawings:
        held: dict[Material, tuple[list[np.ndarray], list[np.ndarray]]] = {}
        for part in drawing.parts:
            held.setdefault(part.material, ([], []))[0].extend(_edges(part.polygon))
        for _, material, row in bar_fibers(drawing):
            held.setdefault(material, ([], []))[1].append(np.c_[arms(row), row[:, 2:]])
        for material, (own_edges, own_points) in held.items():
            if material not in middles:
                table = curve_of(material)
                middles[material] = sum(map(len, pieces)) + int(np.searchsorted(table[:, END], 0.0))
                pieces.append(table)
            edges += own_edges
            points += own_points
            edge_end, point_end = edge_count + sum(map(len, own_edges)), point_count + len(own_points)
            batches.append((middles[material], edge_count, edge_end, point_count, point_end))
            edge_count, point_count = edge_end, point_end
        sections.append(len(batches))
    table, edge_table, point_table = (np.ascontiguousarray(np.concatenate(rows)) for rows in (pieces, edges, points))
    return Outlines(table, edge_table, point_table, np.array(batches), np.array(sections))


def _edges(polygon: shapely.Polygon) -> list[np.ndarray]:
    # Taking arms is a reflection, so an outline that is drawn clockwise ends up anticlockwise.
    rings = shapely.get_rings(shapely.geometry.polygon.orient(polygon, -1))
    return [np.c_[corners[:-1], corners[1:]] for corners in (arms(shapely.get_coordinates(ring)) for ring in rings)]


@inline
def _piece_at(pieces: np.ndarray, piece: int, strain: float) -> int:
    """Walk to the piece that holds the strain. Every curve's last piece ends at infinity."""
    while strain > pieces[piece, END]:
        piece += 1
    while piece > 0 and strain <= pieces[piece - 1, END] < np.inf:
        piece -= 1
    return piece


@inline
def _respond(pieces: np.ndarray, piece: int, strain: float) -> tuple[float, float]:
    along, slope = strain - pieces[piece, ORIGIN], pieces[piece, SLOPE]
    second, third = pieces[piece, SLOPE + 1], pieces[piece, SLOPE + 2]
    stress = pieces[piece, VALUE] + along * (slope + along * (second + along * third))
    return stress, slope + along * (2 * second + 3 * along * third)


@inline
def integrate(outlines: Outlines, section: int, plane: Triple) -> tuple[Triple, Tangent]:
    """(N, Mx, My) and the packed tangent at a strain plane."""
    pieces, edges, points, batches, sections = outlines
    e0, curvature = plane[0], math.sqrt(plane[1] * plane[1] + plane[2] * plane[2])
    c, s = (plane[1] / curvature, plane[2] / curvature) if curvature > 1e-150 else (1.0, 0.0)
    n = mu = mv = k = ku = kv = kuu = kuv = kvv = 0.0
    for batch in range(sections[section], sections[section + 1]):
        piece = batches[batch, 0]
        for i in range(batches[batch, 1], batches[batch, 2]):
            u0, v0 = c * edges[i, 0] + s * edges[i, 1], c * edges[i, 1] - s * edges[i, 0]
            du, dv = c * edges[i, 2] + s * edges[i, 3] - u0, c * edges[i, 3] - s * edges[i, 2] - v0
            start, rise = e0 + curvature * u0, curvature * du
            piece = _piece_at(pieces, piece, start)
            last, done = _piece_at(pieces, piece, start + rise), 0.0
            while True:
                upto = 1.0 if piece == last else (pieces[piece if last > piece else piece - 1, END] - start) / rise
                # Cracked concrete is the commonest piece, and adds nothing.
                if pieces[piece, VALUE] != 0 or pieces[piece, SLOPE] != 0 or pieces[piece, SLOPE + 1] != 0:
                    for place, weight in _GAUSS:
                        t = done + (upto - done) * place
                        u, v = u0 + t * du, v0 + t * dv
                        stress, modulus = _respond(pieces, piece, start + t * rise)
                        strip = weight * (done - upto) * du * v
                        force, stiffness = stress * strip, modulus * strip
                        n, mu, mv = n + force, mu + force * u, mv + force * v / 2
                        k, ku, kv = k + stiffness, ku + stiffness * u, kv + stiffness * v / 2
                        kuu, kuv = kuu + stiffness * u * u, kuv + stiffness * u * v / 2
                        kvv += stiffness * v * v * (1 / 3)
                if piece == last:
                    break
                piece, done = piece + (1 if last > piece else -1), upto
        for i in range(batches[batch, 3], batches[batch, 4]):
            u, v = c * points[i, 0] + s * points[i, 1], c * points[i, 1] - s * points[i, 0]
            strain = e0 + curvature * u + points[i, 3]
            piece = _piece_at(pieces, piece, strain)
            stress, modulus = _respond(pieces, piece, strain)
            force, stiffness = stress * points[i, 2], modulus * points[i, 2]
            n, mu, mv = n + force, mu + force * u, mv + force * v
            k, ku, kv = k + stiffness, ku + stiffness * u, kv + stiffness * v
            kuu, kuv, kvv = kuu + stiffness * u * u, kuv + stiffness * u * v, kvv + stiffness * v * v
    k11, k22 = c * c * kuu - 2 * c * s * kuv + s * s * kvv, s * s * kuu + 2 * c * s * kuv + c * c * kvv
    k21 = c * s * (kuu - kvv) + (c * c - s * s) * kuv
    return (n, c * mu - s * mv, s * mu + c * mv), (k, c * ku - s * kv, k11, s * ku + c * kv, k21, k22)


@kernel
def add_sections(outlines: Any, kinds: Any, columns: Any, planes: Any, forces: Any, tangent: Any) -> None:
    """Add the response of section kinds[i] to column columns[i] of the state arrays."""
    for i in range(len(columns)):
        column = columns[i]
        plane = planes[0, column], planes[1, column], planes[2, column] if len(planes) == 3 else 0.0
        own_forces, own_tangent = integrate(outlines, kinds[i], plane)
        for row in range(len(forces)):
            forces[row, column] += own_forces[row]
        for row in range(len(tangent)):
            tangent[row, column] += own_tangent[row]


class ExactGroup:
    """All the exactly integrated sections of a frame. `uses` pairs each drawing with the columns that hold it."""

    def __init__(self, uses: Sequence[tuple[Drawing, np.ndarray]]) -> None:
        self._outlines = outlines_of([drawing for drawing, _ in uses])
        self._kinds = np.repeat(np.arange(len(uses)), [len(columns) for _, columns in uses])
        self._columns = np.concatenate([columns for _, columns in uses]).astype(np.int64)

    def respond(self, planes: np.ndarray, forces: np.ndarray, tangent: np.ndarray) -> None:
        add_sections(self._outlines, self._kinds, self._columns, planes, forces, tangent)

    def commit(self) -> None:
        """The envelope has no history to keep."""
