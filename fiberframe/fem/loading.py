"""Load cases as arrays.

A member load is split into forces on the element's two nodes, by the lever rule, and the section forces that it
causes on a simple span. The second part is kept by global direction, because the element may turn under the load.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from fiberframe.fem.elements.shared import force_shapes
from fiberframe.fem.mesh import NEAR, Mesh
from fiberframe.fem.slots import Slots
from fiberframe.models.base import DOFS, FORCES
from fiberframe.models.loads import LoadCase

_GAUSS = np.array([[0.5 - 0.15**0.5, 0.5, 0.5 + 0.15**0.5], [5 / 18, 8 / 18, 5 / 18]])


@dataclass(frozen=True)
class Loading:
    """Whatever is absent is None."""

    nodal: np.ndarray
    """[dof, node]"""
    imposed: np.ndarray | None = None
    """[dof, node]"""
    span: np.ndarray | None = None
    """[component, direction, point]"""
    integrals: np.ndarray | None = None
    """[shape, component, direction, slot]: the span forces times each force shape, over the element."""
    ends: np.ndarray | None = None
    """[end, direction, slot]: the part of `nodal` that comes from each element's loads."""
    thermal: np.ndarray | None = None
    """[basic, slot]: free deformation."""

    def plus(self, other: Self, factor: float) -> "Loading":
        pairs = [(getattr(self, field.name), getattr(other, field.name)) for field in fields(self)]
        return Loading(*(a if b is None else factor * b if a is None else a + factor * b for a, b in pairs))


def no_loading(mesh: Mesh) -> Loading:
    return Loading(np.zeros((len(DOFS[mesh.dimension]), len(mesh.nodes) + 1)))


def imposed_dofs(mesh: Mesh, case: LoadCase) -> list[tuple[int, int, float]]:
    """The dof, node and amount of each imposed displacement."""
    amounts = [
        (i, load.node, getattr(load, dof)) for load in case.imposed for i, dof in enumerate(DOFS[mesh.dimension])
    ]
    return [(dof, mesh.nodes[node], amount) for dof, node, amount in amounts if amount is not None]


def combination(mesh: Mesh, slots: Slots, factors: Mapping[str, float]) -> Loading:
    total = no_loading(mesh)
    for name, factor in factors.items():
        total = total.plus(loading_of(mesh, slots, mesh.model.loads[name]), factor)
    return total


def loading_of(mesh: Mesh, slots: Slots, case: LoadCase) -> Loading:
    nodal, dimension = no_loading(mesh).nodal, mesh.dimension
    if case.nodal:
        values = [[getattr(load, name) for name in FORCES[dimension]] for load in case.nodal]
        np.add.at(nodal.T, [mesh.nodes[load.node] for load in case.nodal], values)
    imposed = np.zeros_like(nodal)
    for dof, node, amount in imposed_dofs(mesh, case):
        imposed[dof, node] += amount
    pieces = _point_pieces(mesh, case, nodal) + _distributed_pieces(mesh, case)
    span = integrals = ends = None
    if pieces:
        span, integrals, ends = _simple_spans(np.concatenate(pieces), mesh, slots)
        for end in range(2):
            np.add.at(nodal[:dimension].T, slots.nodes[end], ends[end].T)
    return Loading(nodal, imposed if case.imposed else None, span, integrals, ends, _thermal(mesh, slots, case))


# A piece is a row: element; start and end in it; intensities there; and a force, for a piece of no length.


def _point_pieces(mesh: Mesh, case: LoadCase, nodal: np.ndarray) -> list[np.ndarray]:
    """Loads that fall on a node go straight to `nodal`."""
    pieces = []
    for load in case.point:
        element, force = mesh.element_at(load.member, load.at), np.array([load.fx, load.fy, load.fz])
        on_node = np.abs(mesh.positions[element] - load.at) <= NEAR * mesh.members[load.member].length
        if on_node.any():
            nodal[: mesh.dimension, mesh.element_nodes[element, on_node.argmax()]] += force[: mesh.dimension]
        else:
            place = load.at - mesh.positions[element, 0]
            pieces.append(np.array([[element, place, place, *np.zeros(6), *force]]))
    return pieces


def _distributed_pieces(mesh: Mesh, case: LoadCase) -> list[np.ndarray]:
    pieces = []
    for load in case.distributed:
        member = mesh.members[load.member]
        start, end = load.start, member.length if load.end is None else load.end
        covered = np.clip(mesh.positions[member.elements], start, end)
        elements = np.flatnonzero(covered[:, 1] > covered[:, 0])
        covered, elements = covered[elements], elements + member.elements.start
        first, last = np.array([q if isinstance(q, tuple) else (q, q) for q in (load.qx, load.qy, load.qz)]).T
        intensity = first + (last - first) * (covered[..., None] - start) / (end - start)
        within = covered - mesh.positions[elements, :1]
        pieces.append(np.c_[elements, within, intensity.reshape(-1, 6), np.zeros((len(elements), 3))])
    if case.self_weight:
        weight = np.zeros((len(mesh.lengths), 12))
        weight[:, 0], weight[:, 2] = np.arange(len(weight)), mesh.lengths
        weight[:, [2 + mesh.dimension, 5 + mesh.dimension]] = -case.self_weight * mesh.weights
        pieces.append(weight)
    return pieces


def _lumps(pieces: np.ndarray, limit: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Places [piece, 3] and forces [piece, 3, direction] that stand exactly for each piece's part before `limit`."""
    start, end, first, last, force = pieces[:, 1:2], pieces[:, 2:3], pieces[:, 3:6], pieces[:, 6:9], pieces[:, 9:]
    reach = np.clip(limit[:, None], start, end) - start
    along = (reach * _GAUSS[0] / np.where(end > start, end - start, 1.0))[..., None]
    spread = reach[..., None] * (first[:, None] + (last - first)[:, None] * along)
    return start + reach * _GAUSS[0], (spread + (force * (start < limit[:, None]))[:, None]) * _GAUSS[1][:, None]


def _simple_spans(pieces: np.ndarray, mesh: Mesh, slots: Slots) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """`Loading.span`, `integrals` and `ends`."""
    elements, dimension = pieces[:, 0].astype(np.int64), mesh.dimension
    length, slot = mesh.lengths[elements], slots.of_element[elements]
    places, forces = _lumps(pieces, 2 * length)
    t, span = places / length[:, None], length[:, None]
    lever = np.einsum("epg,pgd->ped", np.array([1 - t, t]), forces)
    # Closed forms for a unit load at t: the axial force, then the moment, times each force shape.
    axial, moment = -span * t * (1 - t) / 2, -(span**2) * t * (1 - t) / 6
    unit = np.array([[0 * t, 3 * moment], [axial, (t - 2) * moment], [axial, (1 + t) * moment]])
    ends, integrals = np.zeros((slots.count, 2, 3)), np.zeros((slots.count, 3, 2, 3))
    np.add.at(ends, slot, lever)
    np.add.at(integrals, slot, np.einsum("scpg,pgd->pscd", unit, forces))

    counts = np.diff(mesh.first_sections)[elements]
    piece = np.repeat(np.arange(len(pieces)), counts)
    point = slots.of_section[
        mesh.first_sections[elements[piece]] + np.arange(len(piece)) - (np.cumsum(counts) - counts)[piece]
    ]
    x = slots.places[point] * length[piece]
    places, forces = _lumps(pieces[piece], x)
    moments = np.einsum("pg,pgd->pd", x[:, None] - places, forces) - x[:, None] * lever[piece, 0]
    spans = np.zeros((len(slots.sections), 2, 3))
    np.add.at(spans, point, np.stack([lever[piece, 0] - forces.sum(axis=1), moments], axis=1))
    components = [0, 1, 1][:dimension]
    return (
        spans.transpose(1, 2, 0)[components, :dimension] * slots.bends[slots.point_slots],
        integrals.transpose(1, 2, 3, 0)[:, components, :dimension] * slots.bends,
        ends.transpose(1, 2, 0)[:, :dimension],
    )


def _thermal(mesh: Mesh, slots: Slots, case: LoadCase) -> np.ndarray | None:
    if not case.temperature:
        return None
    planes = np.zeros((3, slots.count))
    for load in case.temperature:
        plane = load.expansion * np.array([[load.uniform], [-load.gradient], [-load.gradient_x]])
        planes[:, slots.of_element[mesh.members[load.member].elements]] += plane
    deformation = np.zeros((6, slots.count))
    deformation[:5] = force_shapes(np.array(0.5))[[0, 1, 2, 1, 2], None] * planes[[0, 1, 1, 2, 2]] * slots.lengths
    return deformation[: len(DOFS[mesh.dimension])]
