"""Following the path by its own length, where neither the load nor a chosen dof can drive it."""

from collections.abc import Callable, Iterator

import numpy as np

from fiberframe.fem.solvers.controls import ArcControl
from fiberframe.fem.solvers.stepper import LARGEST_SIZE, Drive, Hits, Stepper

MOST_STEPS = 600
# A step changes the largest strain by between these shares of itself.
SHORTEST, FIRST, LONGEST = 1e-5, 2e-3, 0.03


class _Arc(Drive):
    def __init__(self, stepper: Stepper, strains: np.ndarray, moves: np.ndarray, length: float) -> None:
        self._newton, self._direction, self.length = stepper.newton, (strains, moves), length

    def attempt(self, progress: float) -> bool:
        return self._newton.balance(ArcControl(*self._direction, progress * self.length))


def follow(stepper: Stepper, astray: Callable[[], bool]) -> Iterator[Hits]:
    """Commit steps along the path for as long as they are wanted and can be found.

    A step is tried another way, or shorter, if its balanced trial state is `astray`.
    """
    structure, share, choice = stepper.structure, FIRST, 0
    structure.revert()
    for _ in range(MOST_STEPS):
        hits = None
        while hits is None:
            directions = _directions(stepper)
            # Stay with the kind of direction that last worked.
            for kind in sorted(directions, key=lambda kind: kind != choice):
                strains, moves, whole = directions[kind]
                arc, before = _Arc(stepper, strains, moves, share * whole), stepper.outcome.iterations
                balanced = arc.attempt(1.0)
                if balanced and stepper.size() <= LARGEST_SIZE and not astray():
                    hits, choice = stepper.settle(arc, 1.0), kind
                if hits is not None:
                    share = min(LONGEST, share * (2 if stepper.outcome.iterations - before < 7 else 1))
                    break
                structure.revert()
            else:
                share /= 4
                if share < SHORTEST:
                    return
        yield hits


def _directions(stepper: Stepper) -> dict[int, tuple[np.ndarray, np.ndarray, float]]:
    """Weights on strains and on displacements, each with the length that would double the state's size."""
    structure, members = stepper.structure, stepper.structure.members
    strained, moved = structure.since(stepper.previous)
    sizes, reach = members.strain_size(strained), members.reach
    found, still = {}, 0 * moved
    if sizes.max() > 0:
        whole = members.strain_size(members.planes).max() / sizes.max()
        every = strained * reach**2
        found[0] = every, still, whole * float(np.vdot(every, strained))
        for kind, point in enumerate(dict.fromkeys([stepper.newton.restless or 0, int(sizes.argmax())]), 1):
            plane, change = members.planes[:, point], strained[:, point]
            # A section that stood still or was unloading must now go on outward.
            onward = change if np.vdot(change * reach[:, point] ** 2, plane) > 0 else plane
            one = np.zeros(strained.shape)
            one[:, point] = onward * reach[:, point] ** 2
            if one.any():
                own = np.vdot(np.abs(plane), reach[:, point]) / np.vdot(np.abs(onward), reach[:, point])
                found[kind] = one, still, float(own * np.vdot(one[:, point], onward))
    if moved.any():
        weights = moved / structure.weights[:, None] ** 2
        connectors = structure.connectors
        if connectors and connectors.materials:
            weights = connectors.along_springs(moved)
        if (length := float(np.vdot(weights, moved))) > 0:
            whole = np.abs(structure.motion.displacement).max() / np.abs(moved).max()
            found[3] = 0 * strained, weights, whole * length
    return found
