"""The ultimate check: is the load factor that a structure can be trusted with at least the one required?"""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

from fiberframe.checks.findings import ShearFinding, ShearPoint, Verdict
from fiberframe.checks.flexure import Case, flexural_case, place_words, why_unfit
from fiberframe.checks.frame_shear import FrameShear, refuse_oversized_webs
from fiberframe.checks.load_factor import StagePath, path_holding, stage_path
from fiberframe.checks.places import peak_until
from fiberframe.checks.shear.capacity import idle_settings, resolved
from fiberframe.checks.tendon_rise import tendon_rises
from fiberframe.io.results import Results
from fiberframe.io.results.format import control_unit
from fiberframe.io.running import Source, Watcher, opened, solve
from fiberframe.models.check import Check, overridden
from fiberframe.models.errors import InputError, located, quoted, suggestion
from fiberframe.models.model import Model
from fiberframe.models.stages import Stage
from fiberframe.models.units import UNIT_SYSTEMS

DEFAULT_METHOD = "jsce"
_MOST_NAMES = 8


def check(
    source: Source,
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
    with judged(source, required=required, alpha=alpha, gamma_s=gamma_s, stage=stage, shear=shear) as (_, verdict):
        return verdict


@contextmanager
def judged(
    source: Source, path: Path | None = None, watcher: Watcher | None = None, **changes: Any
) -> Iterator[tuple[Results, Verdict]]:
    """The results, and the verdict of `check` on them. A model's run is shown to the watcher, and kept in `path`."""
    found = opened(source)
    if isinstance(found, Model):
        # The settings are judged first, so that a slip in them costs no run.
        settings = _settings(found, changes, source)
        with solve(found, path, watcher, source=source) as results:
            yield results, _judge(results, *settings)
        return
    with nullcontext() if found is source else found:
        if path:
            raise InputError(f"{source}: holds results already, so nothing is run; leave --output out")
        yield found, _judge(found, *_settings(found.model, changes, found.path))


def _settings(model: Model, changes: Mapping[str, Any], path: object) -> tuple[Check, Stage]:
    settings = overridden(model.check, changes, model.units)
    stages = {stage.name: stage for stage in model.stages}
    with located(path):
        if not stages:
            raise InputError("stages: there are none, so there is nothing to check; add one that raises the live load")
        if settings.stage is not None and settings.stage not in stages:
            raise InputError(f"check.stage: {quoted(settings.stage)} is unknown; {suggestion(settings.stage, stages)}")
        refuse_oversized_webs(model)
    return settings, stages[settings.stage or model.stages[-1].name]


def _judge(results: Results, settings: Check, stage: Stage) -> Verdict:
    live = stage_path(results, stage) if stage.name in results.stages else None
    case = flexural_case(results, stage, live, settings.alpha)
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
    if set(stage.loads.values()) - {1} and not stage.motions:
        factored = " + ".join(f"{factor:g} × {name}" for name, factor in stage.loads.items())
        case.facts.append(f"Load factors multiply the stage's loads as it states them: {factored}.")
    last = failure.step if failure else live.last if live else 0
    if stage.motions:
        first_yield = failure = None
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
        tendons=tendon_rises(results, live.before, last) if live else (),
        warnings=(*results.warnings, *case.warnings),
        units=results.units,
        displacement_unit=control_unit(results.model, stage.name),
    )


def _listed(names: Iterable[str]) -> str:
    quotes = [quoted(name) for name in names]
    return ", ".join(quotes[:_MOST_NAMES]) + (f" and {len(quotes) - _MOST_NAMES} more" * (len(quotes) > _MOST_NAMES))


def _shear(results: Results, stage: Stage, live: StagePath | None, settings: Check, case: Case) -> ShearFinding:
    """Check shear on the way, and let it cap the case."""
    chosen = resolved(settings.shear, DEFAULT_METHOD, UNIT_SYSTEMS[results.units])
    changed = settings.shear.model_dump(exclude={"method"}, exclude_defaults=True)
    finding = ShearFinding(str(chosen.method), changed, None, None, ())
    case.warnings += [f"check.{text}" for text in idle_settings(chosen)]
    if not results.steps:
        return finding
    frame = FrameShear(results, chosen)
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
    transient = any(other.motions for other in results.model.stages if other.name == failed.stage)
    when = f"{failed.time:.4g} s" if transient else f"a load factor of {failed.load_factor:.4g}"
    when += f" and a displacement of {failed.displacement:.4g} {control_unit(results.model, failed.stage)}"
    when += f", in stage {quoted(failed.stage)}"
    words = f"{place_words(results, failed.member, failed.position)} is the first to fail in shear, at {when}"
    if first[0] > case.until and case.factor is not None:
        case.warnings.append(f"{words}; that is too late to cap the result")
    elif first[0] > case.until:
        case.facts.append(f"{words}.")
        if live and first[0] <= live.last and not why_unfit(results.model, stage, live, math.ceil(first[0])):
            # Wherever γ* may lie, the usable factor is at most the highest on the way to this failure.
            highest = peak_until(live.load_factor, first[0] - live.before)
            case.collapses = highest / settings.gamma_s < settings.required
    elif live is None or first[0] <= live.before:
        case.factor, case.mode, case.collapses = 0.0, "shear", True
        case.facts.append(f"{words}. That is before the live load.")
    else:
        case.mode, case.collapses = "shear", case.collapses or bool(stage.motions)
        if not why_unfit(results.model, stage, live, math.ceil(first[0])):
            case.factor = min(failed.load_factor, math.inf if case.factor is None else case.factor)
            words += ", and that caps the result"
        case.facts.append(f"{words}.")
    return replace(finding, first_failure=failed)
