"""Influence lines of the elastic structure, by reciprocity."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from fiberframe.fem.lanes import zeros
from fiberframe.fem.loading import Loading
from fiberframe.fem.materials import law_of
from fiberframe.fem.mesh import NEAR, Mesh
from fiberframe.fem.structure import Structure
from fiberframe.models.materials import Elastic
from fiberframe.models.model import Model

# Nodes along each link. The line is exact at nodes, and straight between them.
STATIONS = 50


@dataclass(frozen=True)
class InfluenceLine:
    """The effect at a section of a unit downward load that stands at each of `distance` along the route."""

    distance: np.ndarray
    """Ascending. A distance stands twice where the line jumps."""
    effect: np.ndarray
    members: tuple[tuple[str, float, float], ...]
    """Each member of the route, with the distances of its start and of its end."""


def influence_line(
    model: Model,
    member: str,
    at: float,
    effect: Literal["moment", "shear"],
    route: tuple[str, ...],
    before: bool = False,
) -> InfluenceLine:
    """For Mx or Vy, with uncracked sections, no tendons and linear geometry. At a node, just beyond it or `before`."""
    mesh = _fine_mesh(model, member, at, route)
    structure, dimension = Structure(mesh), model.dimension
    element = mesh.element_at(member, at - before * 2 * NEAR * mesh.members[member].length)
    slot, length = structure.slots.of_element[element], mesh.lengths[element]
    place = float(np.clip((at - mesh.positions[element, 0]) / length, 0, 1))
    basics, shares = structure.members.basics, (place - 1, place) if effect == "moment" else (1 / length, 1 / length)
    # The effect is linear in the displacements; loading the structure with its gradient moves it by the line.
    dislocation, forces = zeros(*basics.deformation.shape), np.zeros(structure.held.shape)
    dislocation[:, slot] = np.array(shares) @ basics.stiffness[1:3, :, slot]
    structure.members.transform.subtract_along_gradient(dislocation, forces)
    structure.rising = Loading(forces)
    structure.evaluate()
    structure.factor()
    for rise in (1.0, 0.0, 0.0, 0.0):  # The further steps close the rigid ties.
        structure.move(structure.correction() + rise * structure.per_load_factor(), rise)
    line = structure.motion.displacement[dimension - 1]

    distances, effects, members, start = [], [], [], 0.0
    for name in route:
        meshed = mesh.members[name]
        positions, values = mesh.positions[meshed.elements].ravel(), line[mesh.element_nodes[meshed.elements]].ravel()
        if name == member:
            # A load inside the section's own element also acts on it directly.
            own, down = 2 * (element - meshed.elements.start), -mesh.axes[element, 1, dimension - 1]
            between = values[own] + place * (values[own + 1] - values[own])
            direct = [place, place - 1] if effect == "shear" else [-place * (1 - place) * length] * 2
            inside = between + down * np.array(direct)
            positions = np.insert(positions, own + 1, [mesh.positions[element, 0] + place * length] * 2)
            values = np.insert(values, own + 1, inside)
        end = start + meshed.length
        distances.append(start + positions)
        effects.append(values)
        members.append((name, start, end))
        start = end
    distance, value = np.maximum.accumulate(np.concatenate(distances)), np.concatenate(effects)
    repeats = np.r_[False, (np.diff(distance) <= NEAR * start) & (np.abs(np.diff(value)) <= 1e-9 * np.abs(value).max())]
    return InfluenceLine(distance[~repeats], value[~repeats], tuple(members))


def _elastic(model: Model, cut: set[str]) -> Model:
    """The model with linear laws and geometry and no prestress, and with single elements in the members to be cut."""
    single = {"element": "force", "divisions": 1, "points": None, "hinge_length": None}
    members = {
        name: member.model_copy(update=(single if name in cut else {}) if member.bends else {"element": "truss"})
        for name, member in model.members.items()
    }
    sections = dict(model.sections)
    for name, section in model.sections.items():
        if section.type == "fiber":
            bars = tuple(group.model_copy(update={"prestress": 0.0}) for group in section.bars)
            sections[name] = section.model_copy(update={"bars": bars, "stirrups": None})
    materials = {name: Elastic(type="elastic", E=law_of(own).modulus) for name, own in model.materials.items()}
    analysis = model.analysis.model_copy(update={"geometry": "linear"})
    changes = {"members": members, "sections": sections, "materials": materials, "analysis": analysis}
    return model.model_copy(update=changes | {"tendons": {}, "stages": ()})


def _fine_mesh(model: Model, member: str, at: float, route: tuple[str, ...]) -> Mesh:
    elastic = _elastic(model, {member, *route})
    coarse, stations = Mesh(elastic), {}
    for name in {member, *route}:
        ends = coarse.positions[coarse.members[name].elements]
        places = np.linspace(ends[:, 0], ends[:, 1], STATIONS + 1).T
        spacing = np.diff(ends) / STATIONS
        stations[name] = [*places[np.abs(places - at) > spacing / 3], at] if name == member else places.ravel().tolist()
    return Mesh(elastic, stations)
