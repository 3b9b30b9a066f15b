"""A ParaView time series: a VTU file for each part and step, and a PVD file for each part that lists them.

Points lie as drawn, and carry their `displacement` for ParaView's Warp By Vector.
"""

from collections.abc import Callable
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np
import shapely

from fiberframe.fem.records import END_FORCES
from fiberframe.io.results import Results
from fiberframe.io.results.damage import Damage, kinds_of_section
from fiberframe.io.results.shape import Shape, split
from fiberframe.models.errors import InputError


def write_series(results: Results, rows: list[int], folder: Path, solids: bool) -> None:
    shape, wanted = Shape(results.model, results.layout), set(rows)
    parts: dict[str, Callable[[int, np.ndarray], meshio.Mesh]] = {"members": _Members(results, shape).mesh}
    if results.model.tendons:
        parts["tendons"] = _Tendons(results, shape).mesh
    if solids:
        parts["solids"] = _Solids(results, shape).mesh
    for row, states in enumerate(Damage(results).history(rows[-1] + 1)):
        for name, mesh in parts.items() if row in wanted else ():
            meshio.write(folder / f"{name}_{row:05}.vtu", mesh(row, states))
    for name in parts:
        root = ElementTree.Element("VTKFile", type="Collection", version="0.1")
        collection = ElementTree.SubElement(root, "Collection")
        for row in rows:
            ElementTree.SubElement(collection, "DataSet", timestep=str(row), part="0", file=f"{name}_{row:05}.vtu")
        ElementTree.indent(root)
        ElementTree.ElementTree(root).write(folder / f"{name}.pvd", "utf-8", xml_declaration=True)


def _mesh(
    points: np.ndarray, kind: str, cells: np.ndarray, at_points: dict[str, np.ndarray], **in_cells: np.ndarray
) -> meshio.Mesh:
    return meshio.Mesh(points, [(kind, cells)], at_points, {name: [values] for name, values in in_cells.items()})


class _Members:
    """A line for each element."""

    def __init__(self, results: Results, shape: Shape) -> None:
        self._results, self._shape = results, shape
        numbers = {name: number for number, name in enumerate(results.model.members)}
        self._members = np.array([numbers[name] for name in shape.layout.element_members])

    def mesh(self, row: int, states: np.ndarray) -> meshio.Mesh:
        results, layout = self._results, self._shape.layout
        vectors = *split(results.displacement(step=row)), *split(results.reaction(step=row))
        at_points = dict(zip(("displacement", "rotation", "reaction_force", "reaction_moment"), vectors, strict=True))
        forces: dict[str, np.ndarray] = {}
        for name, ends in zip(
            END_FORCES[results.model.dimension], results.series("end_forces", step=row).T, strict=True
        ):
            forces |= {name: ends.mean(axis=0), f"{name}_start": ends[0], f"{name}_end": ends[1]}
        worst = np.zeros(len(self._members), int)
        np.maximum.at(worst, layout.section_elements, states)
        return _mesh(
            self._shape.nodes, "line", layout.element_nodes, at_points, member=self._members, state=worst, **forces
        )


class _Tendons:
    """A line for each segment."""

    def __init__(self, results: Results, shape: Shape) -> None:
        self._results, self._shape = results, shape
        paths = [shape.tendon(name) for name in results.model.tendons]
        self._points, owners = np.concatenate(paths), np.repeat(np.arange(len(paths)), [len(path) for path in paths])
        starts = np.flatnonzero(np.diff(owners) == 0)
        self._cells, self._owners = np.c_[starts, starts + 1], owners[starts]

    def mesh(self, row: int, _: np.ndarray) -> meshio.Mesh:
        tendons, displacement = self._results.model.tendons, self._results.displacement(step=row)
        moves = np.concatenate([self._shape.tendon_movement(name, displacement) for name in tendons])
        force = np.concatenate([self._results.tendon_force(name, step=row) for name in tendons])
        stress = force / np.array([tendon.area for tendon in tendons.values()])[self._owners]
        return _mesh(
            self._points, "line", self._cells, {"displacement": moves}, tendon=self._owners, force=force, stress=stress
        )


class _Solids:
    """Each section's regions in triangles, drawn out over the length that the section stands for."""

    def __init__(self, results: Results, shape: Shape) -> None:
        self._results, self._shape = results, shape
        owners, places, cells, count = [], [], [], 0
        for drawing, points in kinds_of_section(results):
            for part in drawing.parts:
                corners, triangles = _triangles(part.polygon)
                firsts = count + 2 * len(corners) * np.arange(len(points))
                cells.append((firsts[:, None, None] + _prisms(corners, triangles)).reshape(-1, 4))
                owners.append(np.repeat(points, 2 * len(corners)))
                both = np.c_[np.tile(corners, (2, 1)), np.repeat([0, 1], len(corners))]
                places.append(np.tile(both, (len(points), 1)))
                count += 2 * len(corners) * len(points)
        if not cells:
            raise InputError("solids: no member has a section with regions to extrude; export without solids")
        self._owners, self._cells, place = np.concatenate(owners), np.concatenate(cells), np.concatenate(places)
        self._sides, self._levers = place[:, 2].astype(int), np.c_[np.ones(count), -place[:, 1], -place[:, 0]]
        self._elements = shape.layout.section_elements[self._owners]
        self._arms = np.einsum("pa,pai->pi", place[:, :2], shape.layout.element_axes[self._elements, :2])
        self._shares = shape.shares(2)[self._owners, self._sides, None]

    def mesh(self, row: int, states: np.ndarray) -> meshio.Mesh:
        shape, at = self._shape, (self._owners, self._sides)
        displacement, planes = self._results.displacement(step=row), self._results.series("section_strain", step=row)
        ends = split(displacement)[1][shape.layout.element_nodes[self._elements]]
        turns = (1 - self._shares) * ends[:, 0] + self._shares * ends[:, 1]
        at_points = {
            "displacement": shape.movement(displacement, planes, 2)[at] + shape.turned(turns, self._arms),
            "strain": (planes[self._owners] * self._levers[:, : planes.shape[1]]).sum(axis=1),
        }
        state = states[self._owners[self._cells[:, 0]]]
        return _mesh(shape.line(2)[at] + self._arms, "tetra", self._cells, at_points, state=state)


def _triangles(polygon: shapely.Polygon) -> tuple[np.ndarray, np.ndarray]:
    """Corners, and triangles of them. A circle keeps 32 of its sides."""
    plain = polygon.simplify(1e-3 * polygon.exterior.length)
    pieces = shapely.get_parts(shapely.constrained_delaunay_triangles(plain))
    points = shapely.get_coordinates(pieces).reshape(-1, 4, 2)[:, :3]
    corners, triangles = np.unique(points.reshape(-1, 2), axis=0, return_inverse=True)
    return corners, triangles.reshape(-1, 3)


def _prisms(corners: np.ndarray, triangles: np.ndarray) -> np.ndarray:
    """Three tetrahedra for each triangle, since VTK's versions differ on which way round a wedge goes.

    The far corners are numbered after the near ones. Sorting makes neighbours cut their common face alike.
    """
    a, b, c = np.sort(triangles).T
    far = len(corners)
    cells = np.r_[np.c_[a, b, c, c + far], np.c_[b, a, b + far, c + far], np.c_[a, a + far, b + far, c + far]]
    points = np.c_[np.tile(corners, (2, 1)), np.repeat([0, 1], far)]
    inverted = np.linalg.det(points[cells[:, 1:]] - points[cells[:, :1]]) < 0
    return np.where(inverted[:, None], cells[:, [1, 0, 2, 3]], cells)
