"""Sway in a transient or cyclic stage."""

from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from fiberframe.models.base import DOFS

if TYPE_CHECKING:
    from fiberframe.io.results import Results


@dataclass(frozen=True)
class Drift:
    """The sway between two nodes of an upright member since the stage began, over the height between them."""

    member: str
    nodes: tuple[str, str]
    """The lower, then the upper."""
    dof: str
    peak: float
    """The largest in size, with its sign."""
    time: float
    """Of the peak."""
    residual: float
    """At the stage's last step."""


def movement(results: "Results", stage: str, dof: str) -> np.ndarray:
    """[step, named node]: since the stage began."""
    rows, index = results.stages[stage], (slice(len(results.model.nodes)), DOFS[results.model.dimension].index(dof))  # type: ignore[arg-type]
    before = results.series("displacement", *index, step=rows[0] - 1) if rows[0] else 0.0
    return results.series("displacement", *index, stage=stage) - before


def drifts(results: "Results", stage: str) -> list[Drift]:
    """One for each horizontal direction and each link within 30° of upright, the largest first."""
    model, time, found = results.model, results.time(stage=stage), []
    column = {name: i for i, name in enumerate(model.nodes)}
    for dof in DOFS[model.dimension][: model.dimension - 1]:
        moved = movement(results, stage, dof)
        for name, member in model.members.items():
            for link in pairwise(member.nodes):
                lower, upper = sorted(link, key=lambda node: model.nodes[node][-1])
                *across, height = np.subtract(model.nodes[upper], model.nodes[lower])
                if member.bends and np.linalg.norm(across) <= height * np.tan(np.pi / 6):
                    ratio = (moved[:, column[upper]] - moved[:, column[lower]]) / height
                    at = np.abs(ratio).argmax()
                    found.append(Drift(name, (lower, upper), dof, float(ratio[at]), float(time[at]), float(ratio[-1])))
    return sorted(found, key=lambda drift: -abs(drift.peak))
