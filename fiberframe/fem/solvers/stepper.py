"""Steps of a size that the path allows, cut short where they meet an event."""

import math
from abc import ABC, abstractmethod

import numpy as np

from fiberframe.fem.records import Outcome
from fiberframe.fem.sections.limits import CAUSES, EventKind
from fiberframe.fem.solvers.newton import Newton
from fiberframe.fem.solvers.watch import Gauge, Place
from fiberframe.fem.structure import Structure

Hits = dict[EventKind, Place]

# A step of size 1 changes one of these by this much. Fibers have memory, so long steps would miss unloading.
STRAIN_STEP, ROTATION_STEP, FAILURE_STEP = 0.005, 0.1, 0.1
LARGEST_SIZE = 2.5
# An event is where a strain is within this share of its limit.
REACHED = 1e-6


class Drive(ABC):
    """What moves the structure on, as `progress` grows."""

    progress = 0.0
    length = math.inf
    """Of the next step to try."""

    @abstractmethod
    def attempt(self, progress: float) -> bool:
        """Balance the structure there, from its trial state."""

    def smooth(self) -> bool:
        """Whether the trial state is joined to the last by a path that this drive can follow."""
        return True

    def accept(self, progress: float) -> None:
        """Called just before the trial state is committed."""
        self.progress = progress

    def shortest(self) -> float:
        """The step below which cutting is given up."""
        return max(3e-4 * self.progress, 1e-8)


class Stepper:
    def __init__(self, structure: Structure, outcome: Outcome) -> None:
        self.structure, self.outcome = structure, outcome
        self.newton = Newton(structure, structure.mesh.model.analysis.tolerance, outcome)
        self.gauges = {
            kind: Gauge(structure, causes)
            for kind, causes in CAUSES.items()
            if kind != "cracking" or self.newton.cracks
        }
        self.awaited: Hits = {kind: gauge.read() for kind, gauge in self.gauges.items()}
        """The committed readings, for the events that are still to come."""
        self.previous = structure.committed
        """The balanced state before the last."""
        self._readings: Hits = {}

    def step(self, drive: Drive, end: float) -> Hits | None:
        """Commit one step toward `end`, and return the events at its end. None if no step is short enough."""
        grow = 2.0
        while True:
            left = end - drive.progress
            count = max(1, math.ceil(left / drive.length - 0.1))
            length, progress = left / count, end if count == 1 else drive.progress + left / count
            size = self.size() if drive.attempt(progress) else math.inf
            if size <= LARGEST_SIZE and drive.smooth() and (hits := self.settle(drive, progress)) is not None:
                drive.length = min(length / max(size, 1e-9), grow * max(length, min(drive.length, 1e300)))
                return hits
            self.structure.revert()
            if length <= drive.shortest():
                return None
            drive.length, grow = length / (min(size, 10.0) if LARGEST_SIZE < size < math.inf else 2.0), 1.0

    def size(self) -> float:
        """Of the step from the committed state to the balanced trial one."""
        structure = self.structure
        strained, moved = structure.since(structure.committed)
        self._read()
        sizes = [(structure.members.strain_size(strained) * structure.members.inelastic).max() / STRAIN_STEP]
        if structure.mesh.model.analysis.geometry == "corotational":
            sizes.append(np.abs(moved[structure.dimension :]).max() / ROTATION_STEP)
        if "failure" in self.awaited:
            sizes.append((self._readings["failure"].usage - self.awaited["failure"].usage) / FAILURE_STEP)
        return float(max(sizes))

    def failed(self) -> bool:
        """Whether the trial state, whose size was last taken, is past a failure that is still to come."""
        return "failure" in self._readings and self._readings["failure"].usage > 1 + REACHED

    def settle(self, drive: Drive, progress: float) -> Hits | None:
        """Commit the trial state, whose size was last taken; or the first event before it."""
        if _excess(self.awaited) < -REACHED < REACHED < _excess(self._readings):
            located = self._locate(drive, progress)
            if located is None:
                return None
            progress = located
        drive.accept(progress)
        return self.commit()

    def commit(self) -> Hits:
        self.previous = self.structure.committed
        self.structure.commit()
        hits = {kind: place for kind, place in self._readings.items() if place.usage >= 1 - REACHED}
        self.awaited = {kind: place for kind, place in self._readings.items() if kind not in hits}
        return hits

    def busiest(self) -> Place:
        """The section that strained most in the last step."""
        structure, mesh = self.structure, self.structure.mesh
        strained = structure.members.strain_size(structure.since(self.previous)[0])[structure.slots.of_section]
        section = int(strained.argmax())
        member = mesh.element_members[mesh.section_elements[section]]
        return Place(1.0, "peak", member, float(mesh.section_positions[section]), None, section)

    def _locate(self, drive: Drive, progress: float) -> float | None:
        """Bring the trial state to where the first limit is just reached, and return that progress."""
        below, above, width = [(drive.progress, _excess(self.awaited))], (progress, _excess(self._readings)), math.inf
        for trial in range(80):
            low, high = below[-1], above
            # Past yield the strain runs away, so the line through two states short of it aims best.
            aims = [_zero(*below[-2:])] if len(below) > 1 else []
            progress = next((aim for aim in aims if low[0] < aim < high[0]), _zero(low, high))
            if trial % 4 == 3:
                progress = progress if high[0] - low[0] < width / 2 else (low[0] + high[0]) / 2
                width = high[0] - low[0]
            # Where the strain jumps over its limit, as when a crack opens, the far side is the event.
            jumps = high[0] - low[0] <= 1e-8 * high[0] or trial == 79
            if not drive.attempt(progress := high[0] if jumps else progress):
                return None
            excess = _excess(self._read())
            if jumps or abs(excess) <= REACHED:
                break
            if excess > 0:
                above = progress, excess
            else:
                below.append((progress, excess))
        return progress

    def _read(self) -> Hits:
        self._readings = {kind: self.gauges[kind].read() for kind in self.awaited}
        return self._readings


def _excess(readings: Hits) -> float:
    return max((place.usage for place in readings.values()), default=0.0) - 1


def _zero(first: tuple[float, float], second: tuple[float, float]) -> float:
    """Where the line through two points crosses zero."""
    return (first[0] * second[1] - second[0] * first[1]) / (second[1] - first[1] or math.nan)
