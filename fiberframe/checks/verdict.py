"""The ultimate check: is the load factor that a structure can be trusted with at least the one required?"""

import math
from collections.abc import Iterable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from fiberframe.checks.findings import ShearFinding, ShearPoint, Verdict
from fiberframe.checks.frame_shear import FrameShear
from fiberframe.checks.load_factor import StagePath, path_holding, reduced_point, stage_path
from fiberframe.checks.places import peak_until
from fiberframe.checks.shear.capacity import idle_settings, resolved
from fiberframe.checks.tendon_rise import tendon_rises
from fiberframe.fem.records import Event
from fiberframe.io.model_file import as_model
from fiberframe.io.results import Results, open_results
from fiberframe.io.running import Watcher, solve
from fiberframe.models.check import Check, overridden
from fiberframe.models.errors import InputError, located, quoted, suggestion
from fiberframe.models.model import Model
from fiberframe.models.stages import Stage
from fiberframe.models.units import UNIT_SYSTEMS

DEFAULT_METHOD = "jsce"
_MOST_NAMES = 8


def check(
    source: Model | Results | str | Path,
    *,
    required: float | None = None,
    alpha: float | None = None,
    gamma_s: float | None = None,
    stage: str | None = None,
    shear: str | Mapping[str, Any] | None = None,
) -> Verdict:
    """Judge a run's results, or run a model and judge that. A path may name either.

    The arguments override the model's `[check]` table; `shear` is a method's name, or keys of `[check.shear]`.
    A run that gives no answer, as when it does not converge, has the verdict "incomplete".
    """
    shear = {"method": shear} if isinstance(shear, str) else shear
    changes = {"required": required, "alpha": alpha, "gamma_s": gamma_s, "stage": stage, "shear": shear}
    return check_watched(source, changes)


def check_watched(
    source: Model | Results | str | Path,
    changes: Mapping[str, Any],
    output: Path | None = None,
    watcher: Watcher | None = None,
) -> Verdict:
    """As `check`. A model's run is shown to the watcher, and kept in `output`."""
    if isinstance(source, Results):
        return _judge(source, *_settings(source.model, changes, source.path))
    if not isinstance(source, Model) and _holds_results(Path(source)):
        if output:
            raise InputError(f"{source}: holds results already, so nothing is run; leave --output out")
        with open_results(source) as results:
            return check_watched(results, changes)
    # The settings are judged first, so that a slip in them costs no run.
    settings = _settings(as_model(source), changes, None if isinstance(source, Model) else source)
    with solve(source, output, watcher) as results:
        return _judge(results, *settings)


def _holds_results(path: Path) -> bool:
    import h5py

    return path.suffix.lower() in (".h5", ".hdf5") or (path.is_file() and h5py.is_hdf5(path))


def _settings(model: Model, changes: Mapping[str, Any], path: object) -> tuple[Check, Stage]:
    settings = overridden(model.check, changes, model.units)
    stages = {stage.name: stage for stage in model.stages}
    with located(path) if path else nullcontext():
        if not stages:
            raise InputError("stages: there are none, so there is nothing to check; add one that raises the live load")
        if settings.stage is not None and settings.stage not in stages:
            raise InputError(f"check.stage: {quoted(settings.stage)} is unknown; {suggestion(settings.stage, stages)}")
    shear = resolved(settings.shear, DEFAULT_METHOD, UNIT_SYSTEMS[model.units])
    return settings.model_copy(update={"shear": shear}), stages[settings.stage or model.stages[-1].name]


@dataclass
class _Case:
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


def _judge(results: Results, settings: Check, stage: Stage) -> Verdict:
    live = stage_path(results, stage) if stage.name in results.stages else None
    case = _flexure(results, stage, live, settings.alpha)
    shear = _shear(results, stage, live, settings, case)
    usable = None if case.factor is None else case.factor / settings.gamma_s
    short = usable is not None and usable < settings.required
    if usable is not None:
        words = "is below" if short else "reaches"
        case.facts.insert(0, f"The usable load factor {usable:.4g} {words} the required {settings.required:.4g}.")
    if stage.stress:
        case.warnings.append(f"stage {quoted(stage.name)} raises the live load and also stresses tendons; part the two")
    if stage is results.model.stages[0] and stage.loads:
        case.warnings.append("no stage comes before the live load, so the load factor multiplies every load")
    first_yield, failure = (e if e and e.stage == stage.name else None for e in (results.first_yield, results.failure))
    return Verdict(
        verdict="fail" if short or case.collapses else "incomplete" if case.missing else "pass",
        reasons=(*case.facts, *case.missing),
        usable_load_factor=usable,
        required=settings.required,
        alpha=settings.alpha,
        gamma_s=settings.gamma_s,
        mode=case.mode,
        stage=stage.name,
        status=results.status,
        yield_load_factor=first_yield.load_factor if first_yield else None,
        yield_displacement=first_yield.displacement if first_yield else None,
        failure_load_factor=failure.load_factor if failure else None,
        failure_displacement=failure.displacement if failure else None,
        gamma_star=case.star[0] if case.star else None,
        gamma_star_displacement=case.star[1] if case.star else None,
        shear=shear,
        tendons=tendon_rises(results, live.before, failure.step if failure else live.last) if live else (),
        warnings=(*results.warnings, *case.warnings, *(f"check.{text}" for text in idle_settings(settings.shear))),
        units=results.units,
    )


def _flexure(results: Results, stage: Stage, live: StagePath | None, alpha: float) -> _Case:
    """What the run's own events give."""
    name, failure, first_yield = quoted(stage.name), results.failure, results.first_yield
    case = _Case(live.last if live else results.steps - 1)
    if failure and (live is None or failure.step <= live.before):
        case.until, case.factor, case.collapses = failure.step, 0.0, True
        case.mode = "ductile" if first_yield and first_yield.step < failure.step else "brittle"
        case.facts.append(f"It fails before the live load, in stage {quoted(failure.stage)}: {_named(failure)}.")
        return case
    if live is None:
        case.missing.append(f"The run did not reach stage {name}: {_ending(results)}.")
        return case
    failure = failure if failure and failure.step <= live.last else None
    last = failure.step if failure else live.last
    if why := _unfit(results.model, stage, live, last):
        case.until = last
        case.missing.append(f"Stage {name} gives no load factor, because {why}.")
        if failure:
            case.collapses = bool(stage.motions)
            case.facts.append(f"It fails in stage {name} at time {failure.time:.4g}: {_named(failure)}.")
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
    case.factor, case.mode = case.star[0], "brittle" if yielded is None else "ductile"
    if yielded is None:
        case.facts.append(
            f"The failure is brittle, with no yield before it and no credit for ductility: {_named(failure)}."
        )
    else:
        case.facts.append(f"It fails after yielding: {_named(failure)}.")
    if results.status not in ("completed", "failure"):
        case.warnings.append(f"after the failure, {_ending(results)}")
    return case


def _unfit(model: Model, stage: Stage, live: StagePath, last: int) -> str:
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


def _named(event: Event) -> str:
    place = f"{quoted(event.member)}" + ("" if event.position is None else f" at {event.position:.6g}")
    if event.cause == "peak":
        return "the load peaks with no material at its limit" + (f", and {place} deforms most" if event.member else "")
    return f"{event.cause} of {event.material} in {place}"


def _listed(names: Iterable[str]) -> str:
    quotes = [quoted(name) for name in names]
    return ", ".join(quotes[:_MOST_NAMES]) + (f" and {len(quotes) - _MOST_NAMES} more" * (len(quotes) > _MOST_NAMES))


def _shear(results: Results, stage: Stage, live: StagePath | None, settings: Check, case: _Case) -> ShearFinding:
    """Check shear on the way, and let it cap the case."""
    finding = ShearFinding(str(settings.shear.method), None, None, ())
    if not results.steps:
        return finding
    frame = FrameShear(results, settings.shear)
    gaps = frame.gaps
    if gaps.no_stirrups:
        mend = "Give their sections stirrups (with area = 0 if they have none)"
        case.missing.append(f"Shear is not checked in {_listed(gaps.no_stirrups)}: there is no stirrup data. {mend}.")
    if gaps.no_bars:
        mend = "Give their sections bars near the faces, or their stirrups an effective_depth"
        case.missing.append(f"Shear is not checked in {_listed(gaps.no_bars)}: there is no effective depth. {mend}.")
    if gaps.no_concrete and (frame.any_checked or gaps.no_stirrups or gaps.no_bars):
        case.warnings.append(f"shear is not checked in {_listed(gaps.no_concrete)}: elastic, or not of concrete")
    elif gaps.no_concrete:
        case.missing.append("Shear is not checked: no member has a concrete section with stirrups.")
    if gaps.twisted:
        case.warnings.append(f"torsion is not checked, and is not negligible in {_listed(gaps.twisted)}")
    case.warnings += gaps.notes
    finding = replace(finding, unchecked=tuple(gaps.no_stirrups | gaps.no_bars | gaps.no_concrete))
    if not frame.any_checked:
        return finding

    def point(place: float, index: int) -> ShearPoint:
        return frame.describe(place, index, *path_holding(results, place).state(place))

    unfailed = live is not None and case.factor is None and not (results.failure and results.failure.step <= live.last)
    finding = replace(finding, worst=point(*frame.worst(live.last if live and unfailed else case.until)))
    if (first := frame.first_failure()) is None:
        return finding
    failed = point(*first)
    when = f"a load factor of {failed.load_factor:.4g}, displacement {failed.displacement:.4g}, time {failed.time:.4g}"
    words = f"{quoted(failed.member)} at {failed.position:.6g} is the first to fail in shear"
    words += f", in stage {quoted(failed.stage)} at {when}"
    if first[0] > case.until and case.factor is not None:
        case.warnings.append(f"{words}; that is too late to cap the result")
    elif first[0] > case.until:
        case.facts.append(f"{words}.")
        if live and first[0] <= live.last and not _unfit(results.model, stage, live, math.ceil(first[0])):
            # Wherever γ* may lie, the usable factor is at most the highest on the way to this failure.
            highest = peak_until(live.load_factor, first[0] - live.before)
            case.collapses = highest / settings.gamma_s < settings.required
    elif live is None or first[0] <= live.before:
        case.factor, case.mode, case.collapses = 0.0, "shear", True
        case.facts.append(f"{words}. That is before the live load.")
    else:
        case.mode, case.collapses = "shear", case.collapses or bool(stage.motions)
        if not _unfit(results.model, stage, live, math.ceil(first[0])):
            case.factor = min(failed.load_factor, math.inf if case.factor is None else case.factor)
            words += ", and that caps the result"
        case.facts.append(f"{words}.")
    return replace(finding, first_failure=failed)
