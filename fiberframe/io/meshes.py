"""Meshes, through meshio: points, and cells with the named groups that hold them."""

import io
from collections.abc import Collection
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fiberframe.io.text import read_bytes
from fiberframe.models.errors import InputError, quoted

FLAT = 1e-9
_DIMENSIONS = {"vertex": 0, "line": 1, "triangle": 2, "quad": 2}

Cell = tuple[int, ...]


@dataclass(frozen=True)
class Mesh:
    points: np.ndarray
    cells: tuple[dict[Cell, set[str]], ...]
    """For points, lines and areas: each cell's groups."""

    def coordinates(self, dimension: int, used: Collection[int]) -> np.ndarray:
        points = np.c_[self.points, np.zeros((len(self.points), 3 - self.points.shape[1]))]
        spread = np.ptp(points[list(used)], axis=0)
        if dimension == 2 and spread[2] > FLAT * spread.max():
            raise InputError("does not lie in the XY plane; draw a section or a 2D frame there")
        return points[:, :dimension]


def _open(path: Path) -> Any:
    import meshio

    last_line = read_bytes(path).rstrip().rpartition(b"\n")[2]
    is_gmsh = path.suffix.lower() == ".msh"
    if is_gmsh and not last_line.startswith(b"$End"):
        raise InputError("is cut short, or is not from gmsh; save it again in gmsh's format 2.2 or 4.1")
    # On a damaged file meshio prints, exits, or raises whatever its parser ran into.
    try:
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            return meshio.gmsh.read(path) if is_gmsh else meshio.read(path)
    except (Exception, SystemExit) as error:
        reason = f" ({str(error)[:100]})" if isinstance(error, Exception) and str(error) else ""
        mend = "save it in gmsh's format 2.2 or 4.1, with only the cells that are in physical groups"
        raise InputError(f"cannot be read as a mesh{reason}; {mend}") from None


def _groups(mesh: Any, block: int, dimension: int) -> list[set[str]]:
    """Format 4.1 gives sets of cells. Format 2.2 gives each cell one tag, and repeats a cell that has more."""
    groups: list[set[str]] = [set() for _ in mesh.cells[block].data]
    for name, members in mesh.cell_sets.items():
        if not name.startswith("gmsh:") and block < len(members) and members[block] is not None:
            for cell in members[block]:
                groups[cell].add(name)
    if "gmsh:physical" in mesh.cell_data:
        names = {int(tag): name for name, (tag, size) in mesh.field_data.items() if size == dimension}
        for cell, tag in zip(groups, mesh.cell_data["gmsh:physical"][block].tolist(), strict=True):
            cell.update([names.get(tag, str(tag))] if tag else [])
    return groups


def read_mesh(path: Path, scale: float) -> Mesh:
    mesh = _open(path)
    cells: tuple[dict[Cell, set[str]], ...] = ({}, {}, {})
    for index, block in enumerate(mesh.cells):
        if block.type not in _DIMENSIONS:
            raise InputError(f"holds {block.type} cells; mesh it at first order, in lines, triangles or quadrilaterals")
        dimension, data = _DIMENSIONS[block.type], np.asarray(block.data)
        if data.size and not 0 <= data.min() <= data.max() < len(mesh.points):
            raise InputError("has cells on points that it does not hold; save it again")
        for cell, groups in zip(map(tuple, data.tolist()), _groups(mesh, index, dimension), strict=True):
            # A group may hold a line backwards.
            cells[dimension].setdefault(cell[::-1] if cell[::-1] in cells[dimension] else cell, set()).update(groups)
    for name, points in mesh.point_sets.items():
        for point in points:
            cells[0].setdefault((int(point),), set()).add(name)
    return Mesh(mesh.points * scale, cells)


def owner(groups: set[str], owners: Collection[str], cell: str, table: str) -> str:
    """The one group of a cell that names an entry of a table."""
    named = sorted(group for group in groups if group in owners)
    if len(named) == 1:
        return named[0]
    if named:
        raise InputError(f"a {cell} is in {' and '.join(map(quoted, named))}, which are all {table}; keep it in one")
    if groups:
        listed = " or ".join(map(quoted, sorted(groups)))
        raise InputError(f"a {cell} belongs to none of the {table}; add {listed} to them, or rename the group")
    raise InputError(f"a {cell} is in no group; put each in a physical group that is named after one of the {table}")


def section_regions(mesh: Mesh, materials: Collection[str]) -> list[dict[str, Any]]:
    """A region of cells for each material."""
    if not mesh.cells[2]:
        raise InputError("holds no triangles or quadrilaterals; mesh the section's surfaces, in physical groups")
    points = mesh.coordinates(2, {point for cell in mesh.cells[2] for point in cell}).tolist()
    regions: dict[str, list[list[list[float]]]] = {}
    for cell, groups in mesh.cells[2].items():
        regions.setdefault(owner(groups, materials, "cell", "materials"), []).append([points[i] for i in cell])
    return [{"material": material, "cells": cells} for material, cells in regions.items()]
