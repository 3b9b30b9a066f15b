"""What every stress-strain law provides, and a batch of uniaxial points that follow one."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fiberframe.fem.compiled import kernel
from fiberframe.fem.lanes import Real, lanes, padded, zeros

Respond = Callable[[Real, np.ndarray, np.ndarray, np.ndarray], tuple[Real, Real]]


@dataclass(frozen=True, eq=False)
class Law:
    """A material ready for kernels.

    `respond(strain, constants, past, now)` returns stress and tangent, reading the committed history from `past`
    and writing the trial history to `now`. It has no branch on the strain. An all-zero history is virgin material,
    and gives the envelope.
    """

    respond: Respond
    constants: np.ndarray
    history: int
    """How many numbers of history a point keeps."""
    modulus: float
    """The initial modulus."""
    knees: tuple[float, ...]
    """Ascending strains at which the envelope changes formula."""
    degree: int | None
    """The envelope's polynomial degree between knees, or None if it is not a polynomial."""
    cracking_strain: float | None = None
    """Tensile strain at which the stress starts to drop."""
    idle_in_tension: bool = False
    """Whether a tensile strain gives no stress, no stiffness and no new history, so that it need not be asked."""
    reversible: bool = False

    def envelope(self, strain: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """Stress and tangent on first loading."""
        strain = np.asarray(strain, float)
        stress, tangent = Points(self, strain.size).respond(strain.ravel())
        return stress.reshape(strain.shape), tangent.reshape(strain.shape)

    def strain_at(self, stress: float) -> float:
        """The strain nearest zero at which the envelope reaches `stress`. ValueError if it never does."""
        if stress == 0:
            return 0.0
        sign = np.sign(stress)
        reach = np.sort(np.r_[0.0, [sign * k for k in self.knees if sign * k > 0], 1.0, 1e12])
        # Each pass narrows the bracket 64 times, at the price of one call.
        for _ in range(20):
            beyond = sign * self.envelope(sign * reach)[0] >= abs(stress)
            if not beyond.any():
                raise ValueError(f"the material never reaches a stress of {stress:g}")
            low, high = reach[beyond.argmax() - 1], reach[beyond.argmax()]
            if high - low <= 1e-15 * high:
                break
            reach = np.linspace(low, high, 65)
        return float(sign * high)


class History:
    """Committed and trial history, [block, ..., number, lane]."""

    def __init__(self, law: Law, *shape: int) -> None:
        self.law = law
        self.past, self.now = zeros(*shape), zeros(*shape)

    def commit(self) -> None:
        # A reversible law stays virgin, and so on its envelope.
        if not self.law.reversible:
            self.past, self.now = self.now, self.past


class Points(History):
    """Uniaxial points of one law: tendon segments, springs, or fibers whose history is replayed."""

    def __init__(self, law: Law, count: int) -> None:
        super().__init__(law, padded(count) // 8, 8 * law.history)
        self._count, self._values = count, zeros(3, padded(count))

    def respond(self, strain: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Trial stress and tangent, reached in one go from the committed state."""
        self._values[0, : self._count] = strain
        _points_kernel(self.law.respond)(self._values, self.law.constants, self.past, self.now)
        return self._values[1, : self._count].copy(), self._values[2, : self._count].copy()


@cache
def _points_kernel(respond: Respond) -> Callable[..., None]:
    def respond_points(table: Any, constants: Any, committed: Any, trial: Any) -> None:
        values, past, now = lanes(table), lanes(committed), lanes(trial)
        for block in range(values.shape[1]):
            values[1, block], values[2, block] = respond(values[0, block], constants, past[block], now[block])

    return kernel(respond_points)
