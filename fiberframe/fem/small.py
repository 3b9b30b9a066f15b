"""Small dense matrices of lanes, inside kernels."""

from typing import Any

import numpy as np

from fiberframe.fem.compiled import inline
from fiberframe.fem.lanes import Real, where


@inline
def invert(matrix: Any, size: int) -> Real:
    """Invert a symmetric matrix in place, without pivoting. Returns how many of its eigenvalues are negative."""
    negative = 0.0 * matrix[0, 0]
    for k in range(size):
        pivot = 1.0 / matrix[k, k]
        negative += where(pivot < 0, 1.0, 0.0)
        matrix[k, k] = 1.0
        for j in range(size):
            matrix[k, j] *= pivot
        for i in range(size):
            if i != k:
                factor = matrix[i, k]
                matrix[i, k] = 0.0
                for j in range(size):
                    matrix[i, j] -= factor * matrix[k, j]
    return negative


@inline
def packed(i: int, j: int) -> int:
    """The place of entry (i, j) in a lower triangle that is stored by rows."""
    return max(i, j) * (max(i, j) + 1) // 2 + min(i, j)


def unpacked(triangles: np.ndarray, size: int) -> np.ndarray:
    """[entry, many] lower triangles as [many, size, size] matrices."""
    return triangles.T[:, [[packed(i, j) for j in range(size)] for i in range(size)]]


@inline
def dot(a: Any, b: Any) -> Real:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inline
def cross(a: Any, b: Any) -> tuple[Real, Real, Real]:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inline
def combined(p: Real, a: Any, q: Real, b: Any) -> tuple[Real, Real, Real]:
    """p a + q b"""
    return p * a[0] + q * b[0], p * a[1] + q * b[1], p * a[2] + q * b[2]
