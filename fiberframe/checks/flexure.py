"""What a run's own yield and failure give for the verdict, or why they give nothing."""

import math
from dataclasses import dataclass, field
from typing import Literal

from fiberframe.checks.load_factor import StagePath, reduced_point
from fiberframe.fem.records import Event
from fiberframe.io.results import Results
from fiberframe.models.errors import quoted
from fiberframe.models.model import Model
from fiberframe.models.stages import Stage
from fiberframe.models.units import UNIT_SYSTEMS

COARSE = 0.03
"""A step over which the load factor changes by more than this share may hide 1% of γ*."""


@dataclass
class Case:
    """What has been learnt so far."""

    until: float
    """The place among the steps up to which shear counts against the structure."""
    factor: float | None = None
    """The usable load factor, before gamma_s."""
    mode: Literal["ductile", "brittle", "shear"] | None = None
    star: tuple[float, float] | None = None
    """γ* and its displacement."""
    collapses: bool = False
    """Whether it fails under what it must carry in full."""
    facts: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def flexural_case(results: Results, stage: Stage, live: StagePath | None, alpha: float) -> Case:
    """What the run's own events give."""
    name, failure, first_yield = quoted(stage.name), results.failure, results.first_yield
    case = Case(live.last if live else results.steps - 1)
    if failure and (live is None or failure.step <= live.before):
        case.until, case.factor, case.collapses = failure.step, 0.0, True
        case.mode = "ductile" if first_yield and first_yield.step < failure.step else "brittle"
        case.facts.append(
            f"It fails before the live load, in stage {quoted(failure.stage)}: {_named(results, failure)}."
        )
        return case
    if live is None:
        case.missing.append(f"The run did not reach stage {name}: {_ending(results)}.")
        return case
    failure = failure if failure and failure.step <= live.last else None
    last = failure.step if failure else live.last
    if why := why_unfit(results.model, stage, live, last):
        case.until = last
        case.missing.append(f"Stage {name} gives no load factor, because {why}.")
        if failure:
            case.collapses = bool(stage.motions)
            when = f"{failure.time:.4g} s" if stage.motions else f"a load factor of {failure.load_factor:.4g}"
            case.facts.append(f"It fails in stage {name} at {when}: {_named(results, failure)}.")
        return case
    yielded = first_yield.step if first_yield and first_yield.step < last else None
    case.until = last
    if yielded is not None:
        displacement, start = live.displacement.copy(), max(yielded - live.before, 0)
        if yielded <= live.before and first_yield:
            case.warnings.append(
                f"{first_yield.member} yields before the live load, in stage {quoted(first_yield.stage)}"
            )
            if stage.control:
                displacement[0] = results.displacement(stage.control.node, stage.control.dof, step=yielded)
        place = reduced_point(displacement, start, last - live.before, alpha)
        if place < 1 and start == 0:
            # The first step is shorter than the stretch from an earlier yield.
            reached = displacement[0] + place * (displacement[1] - displacement[0])
            step = live.displacement[1] - live.displacement[0]
            place = min(max((reached - live.displacement[0]) / step, 0.0), 1.0) if step else 0.0
        case.until = live.before + place
    if failure is None:
        case.missing.append(_unfailed(results, stage, live))
        return case
    case.star = live.state(case.until)[2:]
    beside = live.load_factor[[math.floor(case.until) - live.before, math.ceil(case.until) - live.before]]
    if abs(beside[1] - beside[0]) > COARSE * abs(case.star[0]):
        between = f"{beside[0]:.4g} and {beside[1]:.4g}"
        case.warnings.append(f"γ* is interpolated between load factors of {between}; give stage {name} more steps")
    case.factor, case.mode = case.star[0], "brittle" if yielded is None else "ductile"
    if yielded is None:
        case.facts.append(
            f"The failure is brittle, with no yield before it and no credit for ductility: {_named(results, failure)}."
        )
    else:
        case.facts.append(f"It fails after yielding: {_named(results, failure)}.")
    if results.status not in ("completed", "failure"):
        case.warnings.append(f"after the failure, {_ending(results)}")
    return case


def why_unfit(model: Model, stage: Stage, live: StagePath, last: int) -> str:
    """Why the stage is no steady raising of a load, up to the step `last`."""
    cases = [model.loads[name] for name, factor in stage.loads.items() if factor]
    mend = "name the stage that raises the live load in check.stage"
    if stage.motions:
        return f"it is transient; {mend}"
    if not any(c.nodal or c.point or c.distributed or c.self_weight or c.traffic for c in cases):
        return f"it raises no force; {mend}"
    if stage.control:
        legs = (live.displacement[0], *stage.control.targets[: math.ceil(live.time[last - live.before] - 1e-9)])
        if list(legs) not in (sorted(legs), sorted(legs, reverse=True)):
            return "it is cyclic; push in one direction, to failure"
    if live.load_factor[1] < 0:
        return "its load factor is negative: the control's target lies against the loads; turn one of them round"
    return ""


def _ending(results: Results) -> str:
    ending = {"not-converged": "the run did not converge", "running": "the run has not finished"}
    words = ending.get(results.status, f"the run was {results.status}")
    return f"{words} ({results.message.rstrip('.')})" if results.message else words


def _unfailed(results: Results, stage: Stage, live: StagePath) -> str:
    reached = f"The run never reached failure; the load factor went up to {live.load_factor.max():.4g}"
    if live.time[-1] < stage.legs - 1e-9:
        return f"{reached}, and {_ending(results)}."
    mend = "Raise the control's target" if stage.control else "Give the stage a control with a far target"
    return f"{reached}. {mend}, and see that the concrete has a crushing_strain."


def place_words(results: Results, member: str | None, position: float | None) -> str:
    return quoted(member) + ("" if position is None else f" at {position:.6g} {UNIT_SYSTEMS[results.units].length}")


def _named(results: Results, event: Event) -> str:
    place = place_words(results, event.member, event.position)
    if event.cause == "peak":
        return "the load peaks with no material at its limit" + (f", and {place} deforms most" if event.member else "")
    return f"{event.cause} of {event.material} in {place}"
