"""A run's outcome in words, for the terminal and the report."""

from fiberframe.fem.records import Event, Modes
from fiberframe.io.results import Results
from fiberframe.io.results.format import FINISHED, control_unit
from fiberframe.models.units import UNIT_SYSTEMS

ENDINGS = {
    "running": "The run has not ended: it is still going, or it was killed",
    "completed": "Completed every stage",
    "failure": "Reached failure",
    "not-converged": "Did not converge, so this is not a result",
    "interrupted": "The run was interrupted, so this is not a result",
}
MOMENTS = {
    "at_jack": "at the jack",
    "after_anchoring": "after anchoring",
    "at_failure": "at failure",
    "at_last_step": "at the last step",
}
_CAUSES = {"yield": "yields", "crushing": "crushes", "rupture": "ruptures"}


def ending(results: Results) -> str:
    beyond = ", going on past a failure" * (results.status == "completed" and results.failure is not None)
    text = f"{ENDINGS.get(results.status, results.status)}{beyond} ({results.steps} steps)"
    return (
        f"{text}: {results.message.rstrip('.')}." if results.message and results.status != "interrupted" else text + "."
    )


def cautions(results: Results) -> list[str]:
    """The warnings, after the ending if the run broke off."""
    return [*[ending(results)] * (results.status not in FINISHED), *results.warnings]


def outcomes(results: Results) -> list[tuple[str, str]]:
    """Titled lines for first yield, failure, each transient stage's peak, and the last step if that is another."""
    events = {"First yield": results.first_yield, "Failure": results.failure}
    lines = [(title, _event_words(results, event) if event else "not reached") for title, event in events.items()]
    for stage in results.model.stages:
        if stage.motions and stage.name in results.stages:
            lines.append(("Peak", row_words(results, _peak_row(results, stage.name))))
    if results.steps and not _ends_at_failure(results):
        lines.append(("Last step", row_words(results, -1)))
    return lines


def default_row(results: Results, stage: str | None, step: int | None) -> int:
    """The step that is asked for. By default that of failure, of the peak of a stage that swings, or the last."""
    if step is not None:
        return results.row(stage, step)
    if results.failure and stage in (None, results.failure.stage):
        return results.failure.step
    name = results.series("stage", stage=stage, step=-1)
    swings = any(own.motions or own.legs > 1 for own in results.model.stages if own.name == name)
    return _peak_row(results, name) if swings else results.row(name)


def _peak_row(results: Results, stage: str) -> int:
    return results.row(stage, int(abs(results.control(stage=stage)).argmax()))


def section_words(results: Results, point: int) -> str:
    layout = results.layout
    member = layout.element_members[layout.section_elements[point]]
    return f"{member} at {layout.section_positions[point]:.6g} {UNIT_SYSTEMS[results.units].length}"


def row_words(results: Results, row: int) -> str:
    """Such as "load factor 3.2, M uy = -41 mm, in stage live"."""
    name, time, load_factor, control = (
        results.series(n, step=row) for n in ("stage", "time", "load_factor", "control")
    )
    stage = next(stage for stage in results.model.stages if stage.name == name)
    when = f"{time:.4g} s" if stage.motions else f"load factor {load_factor:.5g}"
    moved = f"{stage.control.node} {stage.control.dof} =" if stage.control else "displacement"
    return f"{when}, {moved} {control:.5g} {control_unit(results.model, name)}, in stage {name}"


def _ends_at_failure(results: Results) -> bool:
    return results.failure is not None and results.failure.step == results.steps - 1


def _event_words(results: Results, event: Event) -> str:
    place = "" if event.member is None else f" in {event.member}"
    if event.position is not None:
        place += f" at {event.position:.6g} {UNIT_SYSTEMS[results.units].length}"
    if event.cause == "peak":
        what = "the load can rise no further" + (place and f", with most deformation{place}")
    else:
        what = f"{event.material} {_CAUSES[event.cause]}{place}"
    return f"{row_words(results, event.step)}: {what}"


def tendon_table(results: Results) -> tuple[list[str], list[list[str | float | None]]]:
    """Header and rows. After the jack, each force is that of the tendon's most loaded segment."""
    tendons, unit = results.summary()["tendons"], UNIT_SYSTEMS[results.units].force
    last = _ends_at_failure(results)
    moments = ["at_jack", "after_anchoring", *["at_failure"] * bool(results.failure), *["at_last_step"] * (not last)]
    header = ["tendon", *(f"{MOMENTS[moment]} ({unit})" for moment in moments)]
    return header, [[name, *(forces[moment] for moment in moments)] for name, forces in tendons.items()]


def modes_table(modes: Modes) -> tuple[list[str], list[list[float]]]:
    axes = "XYZ"[: modes.participating_mass.shape[1]]
    header = ["mode", "period (s)", "frequency (Hz)", *(f"participating mass {axis} (%)" for axis in axes)]
    shares = (100 * modes.participating_mass).round(2).tolist()
    return header, [[i + 1, period, 1 / period, *shares[i]] for i, period in enumerate(modes.periods.tolist())]
