"""What connectors and tendons share: each piece acts between two joints, and is worked out in space."""

import numpy as np

from fiberframe.fem.axes import IN_SPACE


class Pairs:
    def __init__(self, nodes: np.ndarray, dimension: int) -> None:
        self.nodes = nodes
        """[pair, end]"""
        self.dofs = IN_SPACE[dimension]

    def subtract(self, forces: np.ndarray, nodal: np.ndarray) -> None:
        """Take [pair, end, 6] forces from [dof, node] ones."""
        np.subtract.at(nodal.T, self.nodes, forces[..., self.dofs])

    def in_frame(self, matrices: np.ndarray) -> np.ndarray:
        """[pair, end, 6, end, 6] matrices as [end dof, end dof, pair]."""
        both = np.r_[self.dofs, 6 + self.dofs]
        return np.ascontiguousarray(matrices.reshape(-1, 12, 12).transpose(1, 2, 0)[both[:, None], both])


def add_chord(matrices: np.ndarray, stiffness: np.ndarray) -> None:
    """Add a [pair, 3, 3] stiffness against the ends' relative translation."""
    matrices[:, :, :3, :, :3] += np.array([[1.0, -1.0], [-1.0, 1.0]])[:, None, :, None] * stiffness[:, None, :, None]


def across(directions: np.ndarray) -> np.ndarray:
    """[..., 3, 3] projections that remove the part along each unit direction."""
    return np.eye(3) - directions[..., :, None] * directions[..., None, :]
