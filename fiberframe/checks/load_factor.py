"""The load factor γ* that a run's path allows (Tamaki, Arai, Itai and Yamazaki)."""

import math
from dataclasses import dataclass

import numpy as np

from fiberframe.checks.places import at, first_reached
from fiberframe.io.results import Results
from fiberframe.models.stages import Stage


def reduced_point(displacement: np.ndarray, first_yield: int, failure: int, alpha: float) -> float:
    """The first place after yield at which δ = δy + (δu − δy) / α."""
    gained = displacement[first_yield : failure + 1] - displacement[first_yield]
    return min(first_yield + first_reached(gained * np.sign(gained[-1]) - abs(gained[-1]) / alpha), failure)


@dataclass(frozen=True)
class StagePath:
    """One stage, from the state in which it starts. That state is place 0 here, and the step `before` in the run."""

    name: str
    before: int
    time: np.ndarray
    load_factor: np.ndarray
    displacement: np.ndarray

    @property
    def last(self) -> int:
        """Its last step in the run."""
        return self.before + len(self.time) - 1

    def state(self, place: float) -> tuple[str, float, float, float]:
        """Stage, time, load factor and displacement, at a place among the run's steps."""
        time, factor, moved = (at(v, place - self.before) for v in (self.time, self.load_factor, self.displacement))
        return self.name, time, factor, moved


def stage_path(results: Results, stage: Stage) -> StagePath:
    """The stage must have steps."""
    before = results.stages[stage.name][0] - 1
    time, factor, control = (results.series(name, stage=stage.name) for name in ("time", "load_factor", "control"))
    start = 0.0
    if stage.control and before >= 0:
        start = float(results.displacement(stage.control.node, stage.control.dof, step=before))
    elif before >= 0 and len(time) > 1 and not stage.motions and factor[1] != factor[0]:
        # The earlier stage recorded the displacement that goes with its own loads, not with these.
        start = control[0] - factor[0] * (control[1] - control[0]) / (factor[1] - factor[0])
    return StagePath(stage.name, before, np.r_[0.0, time], np.r_[0.0, factor], np.r_[start, control])


def path_holding(results: Results, place: float) -> StagePath:
    step = max(math.ceil(place), 0)
    return stage_path(results, next(s for s in results.model.stages if step in results.stages.get(s.name, ())))
