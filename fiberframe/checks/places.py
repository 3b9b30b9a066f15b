"""Places on a series of states. A place is a fractional index, and values vary linearly between states."""

import math

import numpy as np


def at(values: np.ndarray, place: float) -> float:
    return float(np.interp(place, np.arange(len(values)), values))


def first_reached(excess: np.ndarray) -> float:
    """The place at which `excess` first rises through zero, or infinity."""
    i = int(np.argmax(excess > 0))
    if excess[i] <= 0:
        return math.inf
    return i - float(excess[i] / (excess[i] - excess[i - 1])) if i else 0.0


def peak_until(values: np.ndarray, place: float) -> float:
    return max(float(values[: int(min(place, len(values))) + 1].max()), at(values, place))
