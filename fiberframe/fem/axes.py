"""Local axes, and the place of a plane frame's dofs among a space frame's."""

from collections.abc import Sequence

import numpy as np

from fiberframe.models.frame import Inclined

IN_SPACE = {2: np.array([0, 1, 5]), 3: np.arange(6)}


def in_space(vector: Sequence[float] | None) -> np.ndarray:
    """Three components for a vector that has two, three or none."""
    return np.array([*(vector or ()), 0.0, 0.0, 0.0][:3], float)


def member_axes(chords: np.ndarray, ups: np.ndarray, dimension: int) -> np.ndarray:
    """[link, axis, 3]: the section's x and y and the member's z. A row of `ups` is zero where none is stated."""
    z = chords / np.linalg.norm(chords, axis=1, keepdims=True)
    if dimension == 2:
        y = np.cross([0.0, 0.0, 1.0], z)
    else:
        default = np.where(np.abs(z[:, 2:]) > 1 - 1e-9, [0.0, 1.0, 0.0], [0.0, 0.0, 1.0])
        up = np.where(ups.any(axis=1, keepdims=True), ups, default)
        y = up - (up * z).sum(axis=1, keepdims=True) * z
        y /= np.linalg.norm(y, axis=1, keepdims=True)
    return np.stack([np.cross(y, z), y, z], axis=1)


def turned_axes(inclined: Inclined) -> np.ndarray:
    """[axis, 3] of an inclined support or a spring."""
    x, y = np.array(inclined.directions)
    z = np.cross(x, y)
    axes = np.array([x, np.cross(z, x), z])
    return axes / np.linalg.norm(axes, axis=1, keepdims=True)


def skew(vectors: np.ndarray) -> np.ndarray:
    """[..., 3, 3] matrices that take b to vector × b."""
    matrices = np.zeros((*vectors.shape, 3))
    matrices[..., [2, 0, 1], [1, 2, 0]] = vectors
    matrices[..., [1, 2, 0], [2, 0, 1]] = -vectors
    return matrices


def turning_stiffness(force: np.ndarray, arm: np.ndarray) -> np.ndarray:
    """[..., 3, 3]: second derivative of force · arm with respect to a small rotation of the arm."""
    outer = force[..., :, None] * arm[..., None, :]
    return (outer + outer.swapaxes(-1, -2)) / 2 - (force * arm).sum(axis=-1)[..., None, None] * np.eye(3)
