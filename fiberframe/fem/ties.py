"""Supports, springs, releases, offsets, rigid links and diaphragms, all as held dofs and ties between two joints."""

from dataclasses import dataclass, field

import numpy as np

from fiberframe.fem.axes import IN_SPACE, turned_axes
from fiberframe.fem.mesh import Mesh
from fiberframe.models.base import DOFS
from fiberframe.models.errors import key_path, quoted
from fiberframe.models.frame import InclinedSupport, Support, held_dofs

# The member's own axes x, y, z: translations, then rotations.
RELEASED = {
    "shear-x": [0],
    "shear-y": [1],
    "shear": [0, 1],
    "axial": [2],
    "moment-x": [3],
    "moment-y": [4],
    "moment": [3, 4],
    "torsion": [5],
}


@dataclass(frozen=True)
class Tie:
    """A rigid arm from the first joint (or the ground) to the second, and six components between arm and joint."""

    name: str
    nodes: tuple[int, int]
    axes: np.ndarray
    rigid: list[int]
    stiffness: dict[int, float] = field(default_factory=dict)
    materials: dict[int, str] = field(default_factory=dict)


def _components(dofs: Support, dimension: int) -> list[int]:
    return [DOFS[3].index(dof) for dof in held_dofs(dofs, dimension)]


def restraints(mesh: Mesh) -> tuple[np.ndarray, list[Tie]]:
    """Which [dof, node] are held, and the ties."""
    model, nodes, ground, dimension = mesh.model, mesh.nodes, len(mesh.nodes), mesh.dimension
    held, ties = np.zeros((6, ground + 1), bool), []
    for name, support in model.supports.items():
        if isinstance(support, InclinedSupport):
            ties.append(Tie(name, (ground, nodes[name]), turned_axes(support), _components(support, dimension)))
        else:
            held[_components(support, dimension), nodes[name]] = True
    for name, spring in model.springs.items():
        first, second = [ground, *(nodes[node] for node in spring.nodes)][-2:]
        stiffness = {i: value for i, dof in enumerate(DOFS[3]) if (value := getattr(spring.stiffness, dof))}
        materials = {DOFS[3].index(dof): material for dof, material in spring.materials.items()}
        ties.append(
            Tie(name, (first, second), turned_axes(spring), _components(spring.rigid, dimension), stiffness, materials)
        )
    for name, link in model.links.items():
        ties += [Tie(name, (nodes[link.nodes[0]], nodes[node]), np.eye(3), list(range(6))) for node in link.nodes[1:]]
    for name, floor in model.diaphragms.items():
        # A centre of its own turns only about Z, so the floor does not tilt with any one joint.
        held[2:5, mesh.centres[name]] = True
        ties += [Tie(name, (mesh.centres[name], nodes[node]), np.eye(3), [0, 1, 5]) for node in floor.nodes]
    for name, member in model.members.items():
        meshed = mesh.members[name]
        for end, releases in ((0, member.releases.start), (-1, member.releases.end)):
            pair = nodes[member.nodes[end]], meshed.end_nodes[end]
            if pair[0] != pair[1]:
                rigid = [i for i in range(6) if not any(i in RELEASED[release] for release in releases)]
                ties.append(Tie(name, pair, mesh.axes[meshed.elements[end]], rigid))
    return held[IN_SPACE[dimension]], ties


def arching_warnings(mesh: Mesh) -> list[str]:
    """Cracked concrete lengthens as it bends; held between rigid ends, it arches and gains strength."""
    model, warnings = mesh.model, []
    beams = {
        name: (member.nodes[0], member.nodes[-1])
        for name, member in model.members.items()
        if member.bends and "axial" not in member.releases.start + member.releases.end
        if not mesh.cross_sections.between(member.sections[0], member.sections[0], 0.0).elastic
    }
    for table, groups in (("links", model.links), ("diaphragms", model.diaphragms)):
        for name, group in groups.items():
            if held := next((beam for beam, ends in beams.items() if set(group.nodes).issuperset(ends)), None):
                warnings.append(
                    f"{key_path(table, name)}: it stops fiber members such as {quoted(held)} from lengthening as they "
                    'crack, so they arch and seem stronger; give each an "axial" release at one end'
                )
    return warnings
