"""Finding movements that nothing resists, from geometry alone.

Members that bend join their nodes into rigid bodies. Supports, ties and trusses put conditions on those bodies'
movement. No stiffness enters, so no contrast of stiffness can hide a mechanism or feign one.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from fiberframe.fem.axes import IN_SPACE, skew
from fiberframe.fem.connectors import Connectors
from fiberframe.fem.mesh import Mesh
from fiberframe.fem.ties import Tie
from fiberframe.models.base import DOFS
from fiberframe.models.errors import InputError, key_path, quoted


class Conditions:
    """Rows of [end, 6] factors on the movement of two nodes, each of which must sum to zero."""

    def __init__(self, mesh: Mesh, held: np.ndarray, ties: list[Tie]) -> None:
        self._mesh, self._dofs = mesh, IN_SPACE[mesh.dimension]
        dofs, nodes = np.nonzero(held)
        supports, trusses = np.zeros((len(dofs), 2, 6)), np.zeros((np.count_nonzero(~mesh.bends), 2, 6))
        supports[np.arange(len(dofs)), 0, self._dofs[dofs]] = 1.0
        trusses[..., :3] = mesh.axes[~mesh.bends, 2:] * np.array([[-1.0], [1.0]])
        rows, pairs = [supports, trusses], [np.c_[nodes, nodes], mesh.element_nodes[~mesh.bends]]
        if ties:
            connectors = Connectors(ties, mesh, "linear")
            rows.append(connectors.gradient[connectors.active])
            pairs.append(connectors.nodes[np.nonzero(connectors.active)[0]])
        self.rows, self.nodes = np.concatenate(rows), np.concatenate(pairs)
        # Rotations are measured by the movement that they cause across the structure.
        self.rows[..., 3:] /= mesh.size
        self.rows /= np.linalg.norm(self.rows, axis=(1, 2), keepdims=True)

    def idle_rotations(self) -> dict[int, tuple[np.ndarray, list[int]]]:
        """For nodes that no member bends: axes, and the components among them about which nothing resists turning."""
        mesh, turns = self._mesh, self._dofs[self._mesh.dimension :] - 3
        grip = np.zeros((len(mesh.nodes) + 1, 3, 3))
        np.add.at(grip, self.nodes, self.rows[..., 3:, None] * self.rows[..., None, 3:])
        idle = {}
        for node in np.setdiff1d(np.arange(len(mesh.nodes)), mesh.element_nodes[mesh.bends]).tolist():
            strengths, directions = np.linalg.eigh(grip[node][np.ix_(turns, turns)])
            if (free := strengths < 1e-14).any():
                axes = np.eye(3)
                axes[np.ix_(turns, turns)] = directions.T * np.sign(np.linalg.det(directions))
                idle[node] = axes, (3 + turns[free]).tolist()
        return idle

    def refuse_mechanism(self) -> None:
        mesh, count, dofs = self._mesh, len(self._mesh.nodes), self._dofs
        joined = mesh.element_nodes[mesh.bends].T
        bodies, body = connected_components(sparse.coo_array((np.ones(joined.shape[1]), joined), (count, count)), False)
        first = np.unique(body, return_index=True)[1]
        # A node's movement from its body's. The ground's is zero.
        carried = np.tile(np.eye(6), (count + 1, 1, 1))
        carried[:count, :3, 3:] = -skew((mesh.coordinates - mesh.coordinates[first[body]]) / mesh.size)
        carried[count], body = 0.0, np.r_[body, 0]
        values = np.einsum("red,redf->ref", self.rows, carried[self.nodes])[..., dofs]
        columns = len(dofs) * body[self.nodes][..., None] + np.arange(len(dofs))
        rows = np.repeat(np.arange(len(values)), 2 * len(dofs))
        matrix = sparse.csc_array((values.ravel(), (rows, columns.ravel())), (len(values), bodies * len(dofs)))
        inverse = splu(sparse.csc_array(matrix.T @ matrix + 1e-13 * sparse.eye_array(matrix.shape[1])))
        movement = np.random.default_rng(0).normal(size=matrix.shape[1])
        for _ in range(6):
            movement = inverse.solve(movement)
            movement /= np.linalg.norm(movement)
        if np.linalg.norm(matrix @ movement) > 1e-8:
            return
        moves = np.abs(np.einsum("ndf,nf->nd", carried[:, dofs][..., dofs], movement.reshape(bodies, -1)[body]))
        # Name a node of the user's if one moves.
        moves[len(mesh.model.nodes) :] *= 1e-4
        node, dof = np.unravel_index(moves.round(9).argmax(), moves.shape)
        name, free = quoted(list(mesh.nodes)[node]), DOFS[mesh.dimension][dof]
        raise InputError(
            f"supports: the structure is a mechanism: node {name} is free to move in {free}; "
            "hold it with a support or a member, or remove a release"
        )


def stabilised(mesh: Mesh, held: np.ndarray, pushed: np.ndarray, ties: list[Tie]) -> tuple[np.ndarray, list[Tie]]:
    """Supports and ties that also hold the idle rotations of pin joints. InputError for a mechanism.

    `pushed` marks further dofs that are imposed from the start.
    """
    conditions = Conditions(mesh, held | pushed, ties)
    idle, held, ties = conditions.idle_rotations(), held.copy(), list(ties)
    for node, (axes, components) in idle.items():
        if len(components) == len(held) - mesh.dimension:
            held[mesh.dimension :, node] = True
        else:
            ties.append(Tie("", (len(mesh.nodes), node), axes, components))
    if idle:
        _refuse_moments_on_pins(mesh, {node: axes[np.array(free) - 3] for node, (axes, free) in idle.items()})
        conditions = Conditions(mesh, held | pushed, ties)
    conditions.refuse_mechanism()
    return held, ties


def _refuse_moments_on_pins(mesh: Mesh, idle: dict[int, np.ndarray]) -> None:
    turning = [
        (key_path("loads", name, "nodal", i), load.node, np.array([load.mx, load.my, load.mz]))
        for name, case in mesh.model.loads.items()
        for i, load in enumerate(case.nodal)
    ] + [
        (key_path("tendons", name, "path", i), point.node, np.ones(3))
        for name, tendon in mesh.model.tendons.items()
        for i, point in enumerate(tendon.path or ())
        if any(point.offset or ())
    ]
    problems = [
        f"{key}: node {quoted(node)} is a pin that is free to turn, so it cannot take a moment; "
        "hold its rotation or join a member to it rigidly"
        for key, node, moment in turning
        if mesh.nodes[node] in idle and np.abs(idle[mesh.nodes[node]] @ moment).max() > 1e-9 * np.abs(moment).max()
    ]
    if problems:
        raise InputError(*problems)
