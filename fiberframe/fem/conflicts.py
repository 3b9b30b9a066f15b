"""Movements that a stage asks for, and that rigid ties to the supports forbid."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsmr

from fiberframe.fem.connectors import Connectors
from fiberframe.fem.loading import imposed_dofs
from fiberframe.fem.mesh import Mesh
from fiberframe.models.base import DOFS
from fiberframe.models.errors import InputError, key_path


def refuse_conflicts(mesh: Mesh, connectors: Connectors, supports: np.ndarray) -> None:
    held, dofs = supports.copy(), len(supports)
    held[:, -1] = True
    # Rotations are measured by the movement that they cause across the structure.
    sizes = np.where(np.arange(dofs) < mesh.dimension, 1.0, mesh.size)
    rows = connectors.gradient[connectors.rigid][..., connectors.dofs] / sizes
    rows /= np.maximum(np.linalg.norm(rows, axis=(1, 2), keepdims=True), 1e-9 / mesh.size)
    columns = connectors.nodes[np.nonzero(connectors.rigid)[0], :, None] + held.shape[1] * np.arange(dofs)
    ties = sparse.csc_array(
        (rows.ravel(), (np.arange(len(rows)).repeat(2 * dofs), columns.ravel())), (len(rows), held.size)
    )

    def forbidden(moves: np.ndarray, fixed: np.ndarray) -> bool:
        moves = moves * sizes[:, None]
        stretch = ties @ moves.ravel()
        if not stretch.any():
            return False
        left = lsmr(ties[:, np.flatnonzero(~fixed)], stretch, atol=1e-14, btol=1e-12, maxiter=10 * held.size)[3]
        return bool(left > 1e-6 * np.abs(moves).max())

    for number, stage in enumerate(mesh.model.stages):
        moves, cases = np.zeros(held.shape), []
        for case, factor in stage.loads.items():
            for dof, node, amount in imposed_dofs(mesh, mesh.model.loads[case]):
                held[dof, node], moves[dof, node], cases = True, moves[dof, node] + factor * amount, [case]
        if cases and forbidden(moves, held):
            raise InputError(
                f"{key_path('loads', cases[0], 'imposed')}: a rigid link, diaphragm or inclined support forbids this "
                "movement; impose the matching movement on every support that is tied to the node"
            )
        if stage.control is not None:
            unit = np.zeros(held.shape)
            unit[DOFS[mesh.dimension].index(stage.control.dof), mesh.nodes[stage.control.node]] = 1.0
            if forbidden(unit, held | (unit > 0)):
                raise InputError(
                    f"{key_path('stages', number, 'control')}: this dof is held, through a rigid link, diaphragm or "
                    "inclined support; control one that is free to move"
                )
