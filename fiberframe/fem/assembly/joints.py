"""The joints' symmetric matrix, assembled from matrices between pairs of joints, and its factorisation."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.linalg import lapack
from scipy.sparse import coo_array, csc_array
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import splu

from fiberframe.fem.compiled import kernel

# A band is used unless it is this wide and holds this many times the entries that are not zero.
WIDE_BAND, EMPTY_BAND = 200, 100


def narrowest_order(pairs: np.ndarray, coordinates: np.ndarray) -> np.ndarray:
    """Each joint's place in the best of reverse Cuthill-McKee and a sweep along each axis. `pairs` is [2, pair]."""
    count = len(coordinates)
    graph = coo_array((np.ones(pairs.size), (pairs.ravel(), pairs[::-1].ravel())), shape=(count, count)).tocsr()
    orders = [reverse_cuthill_mckee(graph, symmetric_mode=True)]
    orders += [np.lexsort(np.roll(coordinates.T, axis, axis=0)) for axis in range(3)]
    return min((np.argsort(order) for order in orders), key=lambda place: np.ptp(place[pairs], axis=0).max(initial=0))


def joint_matrix(places: Sequence[np.ndarray], joints: int, dofs: int) -> "BandMatrix | SparseMatrix":
    """`places` holds, for each set of pairs, [2, pair] places of their joints; -1 is one that cannot move."""
    pairs = np.concatenate(places, axis=1)
    width = dofs * (1 + int(np.ptp(pairs[:, (pairs >= 0).all(axis=0)], axis=0).max(initial=0)))
    if width > WIDE_BAND and width * joints > EMPTY_BAND * dofs * (joints + pairs.shape[1]):
        return SparseMatrix(places, joints * dofs, dofs)
    return BandMatrix(places, joints * dofs, width)


class BandMatrix:
    """Cholesky's method while the matrix is positive definite, and LU with pivoting when it is not."""

    def __init__(self, places: Sequence[np.ndarray], size: int, width: int) -> None:
        self._places, self._band = places, np.zeros((size, width))
        self._pivots: np.ndarray | None = None
        self.work = size * width**2
        """Operations in one factorisation."""
        self.definite, self.sign = True, 1.0

    def factor(self, matrices: Sequence[np.ndarray], diagonal: np.ndarray) -> None:
        self._assemble(matrices, diagonal)
        self._factors, failed = lapack.dpbtrf(self._band.T, lower=1, overwrite_ab=1)
        self._pivots, self.definite, self.sign = None, not failed, 1.0
        if failed:
            self._assemble(matrices, diagonal)
            size, side = len(self._band), self._band.shape[1] - 1
            full = np.zeros((size, 3 * side + 1))
            _mirror(self._band, full)
            self._factors, self._pivots, _ = lapack.dgbtrf(full.T, side, side, overwrite_ab=1)
            swaps = np.count_nonzero(self._pivots != np.arange(size))
            self.sign = (-1.0) ** (swaps + np.count_nonzero(self._factors[2 * side] < 0))

    def solve(self, forces: np.ndarray) -> np.ndarray:
        if self._pivots is None:
            return lapack.dpbtrs(self._factors, forces, lower=1)[0]
        side = self._band.shape[1] - 1
        return lapack.dgbtrs(self._factors, side, side, forces, self._pivots)[0]

    def _assemble(self, matrices: Sequence[np.ndarray], diagonal: np.ndarray) -> None:
        self._band.fill(0.0)
        self._band[:, 0] = diagonal
        for places, pairs in zip(self._places, matrices, strict=True):
            _add_pairs(places, pairs, self._band)


class SparseMatrix:
    """SuperLU, for joints that no ordering brings into a band."""

    def __init__(self, places: Sequence[np.ndarray], size: int, dofs: int) -> None:
        pairs = np.concatenate(places, axis=1)
        equations = (dofs * pairs[:, None] + np.arange(dofs)[:, None]).reshape(2 * dofs, -1)
        rows, columns = np.broadcast_arrays(equations[:, None], equations[None])
        self._kept = (rows >= 0) & (columns >= 0)
        self._entries = np.r_[rows[self._kept], :size], np.r_[columns[self._kept], :size]
        self._lower = np.tri(2 * dofs, dtype=bool)[..., None]
        self._factors: Any = None
        self.work = size * WIDE_BAND**2
        self.definite, self.sign = True, 1.0

    def factor(self, matrices: Sequence[np.ndarray], diagonal: np.ndarray) -> None:
        lower = np.concatenate(matrices, axis=2)
        values = np.r_[np.where(self._lower, lower, lower.swapaxes(0, 1))[self._kept], diagonal]
        try:
            # Pivots on the diagonal keep the symmetry, so their signs are the eigenvalues'.
            options = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0.0, "options": {"SymmetricMode": True}}
            self._factors = splu(csc_array((values, self._entries)), **options)
        except RuntimeError:  # Exactly singular.
            self._factors, self.definite = None, False
            return
        negative = np.count_nonzero(self._factors.U.diagonal() < 0)
        self.definite, self.sign = not negative, (-1.0) ** negative

    def solve(self, forces: np.ndarray) -> np.ndarray:
        return forces * np.nan if self._factors is None else self._factors.solve(forces)


@kernel
def _add_pairs(places: Any, matrices: Any, band: Any) -> None:
    dofs = len(matrices) // 2
    for pair in range(places.shape[1]):
        for end in range(2):
            for other in range(end + 1):
                first_row, first_column = dofs * places[end, pair], dofs * places[other, pair]
                if first_row < 0 or first_column < 0:
                    continue
                for i in range(dofs):
                    for j in range(i + 1 if end == other else dofs):
                        row, column = first_row + i, first_column + j
                        value = matrices[end * dofs + i, other * dofs + j, pair]
                        # A pair whose two ends are one joint meets the diagonal from both sides.
                        band[min(row, column), abs(row - column)] += (
                            2 * value if row == column and end != other else value
                        )


@kernel
def _mirror(band: Any, full: Any) -> None:
    middle = 2 * (band.shape[1] - 1)
    for column in range(len(band)):
        for below in range(min(band.shape[1], len(band) - column)):
            full[column, middle + below] = full[column + below, middle - below] = band[column, below]
