"""How much of a model's answer belongs to its mesh."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fiberframe.checks.verification.extrapolation import SETTLED, extrapolate
from fiberframe.checks.verification.refining import halved
from fiberframe.io.results import Results
from fiberframe.io.running import run, solve
from fiberframe.models.errors import InputError, located, quoted
from fiberframe.models.model import Model

LEVELS = 4
FAILURE = "failure load factor"
GATHERING = 0.65
"""A plastic length that keeps less than this share at a halving is following the mesh. In the limit it keeps half."""


@dataclass(frozen=True)
class Level:
    """One run."""

    elements: int
    value: float | None
    """None if the run did not come to it."""
    displacement: float | None
    """That goes with the value."""
    plastic_length: float | None
    """Of the member that fails: ∫ (κ / κf)⁴ dz, where κf is the curvature of the section that fails."""
    ending: str


@dataclass(frozen=True)
class Refinement:
    quantity: str
    """The failure load factor; for a model that does not fail, its peak load factor or its largest displacement."""
    stage: str
    levels: tuple[Level, ...]
    """The model as written, and then each halving."""
    passed: bool
    """Whether the values converge."""
    order: float | None
    """None where the changes alternate, or are too small to show one."""
    extrapolated: float | None
    error: float | None
    """An estimate of how far the true limit may lie from `extrapolated`, in the same units."""
    message: str
    warnings: tuple[str, ...]


def refine(model: Model, levels: int = LEVELS, watch: Callable[[Level], None] = lambda level: None) -> Refinement:
    if levels not in range(3, 9):
        raise InputError(f"levels: {levels} is not usable; give a whole number from 3 to 8")
    written = run(model)
    quantity, stage = _quantity(written)
    if quantity == FAILURE:
        model = model.model_copy(update={"analysis": model.analysis.model_copy(update={"stop_at_failure": True})})
    with located("refined"):
        finer = [halved(model, written.layout, times) for times in range(1, levels)]
    found = [_level(written, quantity, stage)]
    watch(found[0])
    for each in finer:
        found.append(_level(solve(each, None), quantity, stage))
        watch(found[-1])
    order, limit, error, message = _judged(quantity, found)
    return Refinement(quantity, stage, tuple(found), limit is not None, order, limit, error, message, written.warnings)


def _judged(quantity: str, levels: list[Level]) -> tuple[float | None, float | None, float | None, str]:
    """The order, the limit, its error, and all that in words."""
    values = [level.value for level in levels if level.value is not None]
    if odd := next((level for level in levels if level.value is None), None):
        how = f"with {odd.elements} elements the run ends otherwise ({odd.ending})"
        return None, None, None, f"The {quantity} does not converge: {how}."
    order, limit, error = extrapolate(values)
    *_, before, last = (level.plastic_length for level in levels)
    gathers = before is not None and last is not None and last < GATHERING * before
    course = f"The {quantity} does not converge: it goes from {values[0]:.5g} to {values[-1]:.5g}"
    cause = "strain gathers in a length that shrinks with the elements, as it does where a section softens"
    mend = "Give the member that fails a hinge_length, and a node where it fails."
    # Such a sequence may look regular, but its limit is a hinge of no length.
    if gathers and abs(values[-1] - values[-2]) > SETTLED * abs(values[-1]):
        return None, None, None, f"{course}, because {cause}. {mend}"
    if limit is None or error is None:
        how = "to and fro" if order is None else f"with an observed order of only {order:.1f}"
        return order, None, None, f"{course}, {how}. Try more levels, or a finer mesh to start from."
    how = "settles, with no steady order," if order is None else f"converges with order {order:.1f}"
    words = f"The {quantity} {how} to {limit:.5g} ± {error:.2g}."
    if limit:
        words += f" The model as written gives {values[0]:.5g}, {values[0] / limit - 1:+.2%} from that."
    return order, limit, error, words + (f" The displacement is not to be trusted: {cause}. {mend}" if gathers else "")


def _quantity(results: Results) -> tuple[str, str]:
    stages = {stage.name: stage for stage in results.model.stages}
    if results.failure and not stages[results.failure.stage].motions:
        return FAILURE, results.failure.stage
    last = stages[list(results.stages)[-1]]
    return "peak load factor" if last.control else "largest displacement", last.name


def _level(results: Results, quantity: str, stage: str) -> Level:
    elements, failure = len(results.layout.element_members), results.failure
    if failure:
        where = f" in {failure.member}" if failure.member else ""
        ending = f"{failure.cause}{where}" + ("" if failure.stage == stage else f", stage {quoted(failure.stage)}")
    else:
        ending = "no convergence" if results.status == "not-converged" else "no failure"
    if quantity == FAILURE and failure and failure.stage == stage:
        return Level(elements, failure.load_factor, failure.displacement, _plastic_length(results), ending)
    if quantity == FAILURE or results.status == "not-converged" or _quantity(results) != (quantity, stage):
        return Level(elements, None, None, None, ending)
    moved = results.control(stage=stage)
    series = moved if quantity == "largest displacement" else results.load_factor(stage=stage)
    row = abs(series).argmax()
    return Level(elements, float(abs(series[row])), float(moved[row]), None, ending)


def _plastic_length(results: Results) -> float | None:
    failure, layout = results.failure, results.layout
    if failure is None or failure.section is None:
        return None
    curvature = np.linalg.norm(results.series("section_strain", step=failure.step)[:, 1:], axis=1)
    own = np.array(layout.element_members)[layout.section_elements] == failure.member
    if not curvature[failure.section]:
        return None
    return float(layout.section_lengths[own] @ np.minimum(curvature[own] / curvature[failure.section], 1) ** 4)
