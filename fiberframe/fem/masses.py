"""Lumped translational masses."""

import numpy as np

from fiberframe.fem.loading import combination, loading_of
from fiberframe.fem.structure import Structure
from fiberframe.models.errors import InputError
from fiberframe.models.loads import LoadCase
from fiberframe.models.units import UNIT_SYSTEMS


def masses_of(structure: Structure) -> np.ndarray:
    """[dof, node]: those given, and the weight of members and of load cases shared among the nodes."""
    mesh, model, dimension = structure.mesh, structure.mesh.model, structure.dimension
    weights = combination(mesh, structure.slots, model.analysis.mass_from_loads)
    if model.analysis.mass_from_weight:
        weights = weights.plus(loading_of(mesh, structure.slots, LoadCase(self_weight=True)), 1.0)
    mass = -weights.nodal[dimension - 1] / UNIT_SYSTEMS[model.units].gravity
    if mass.min() < -1e-9 * mass.max():
        raise InputError("analysis.mass_from_loads: an upward force would be a negative mass; name only weights")
    for name, own in model.masses.items():
        mass[mesh.nodes[name]] += own
    masses = np.zeros(structure.held.shape)
    masses[:dimension] = np.maximum(mass, 0.0)
    if not masses[~structure.held].any():
        raise InputError(
            "masses: no mass is free to move; give masses, analysis.mass_from_weight or analysis.mass_from_loads"
        )
    return masses
