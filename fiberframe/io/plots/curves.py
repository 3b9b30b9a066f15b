"""Figures over the steps of a run."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from fiberframe.fem.records import ENERGIES
from fiberframe.io.plots.style import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, NoSuchFigure, panels
from fiberframe.io.results import Results
from fiberframe.io.results.damage import Damage
from fiberframe.io.results.drift import movement
from fiberframe.io.results.format import components, control_unit, figures
from fiberframe.io.results.summary import section_words
from fiberframe.models.base import DOFS
from fiberframe.models.stages import Stage
from fiberframe.models.units import UNIT_SYSTEMS

if TYPE_CHECKING:
    from fiberframe.checks.findings import Verdict

MOST_IN_LEGEND = 14


def load_deflection(results: Results, stage: str | None = None) -> Figure:
    from fiberframe.checks.verdict import check

    return draw_load_deflection(results, stage, check(results))


def draw_load_deflection(results: Results, name: str | None, verdict: "Verdict") -> Figure:
    static = [stage for stage in results.model.stages if not stage.motions]
    stage = _stage(results, name or (verdict.stage if verdict.stage in results.stages else None), static, "static")
    rows, control = results.stages[stage.name], stage.control
    moved, factor = results.control(stage=stage.name), results.load_factor(stage=stage.name)
    if control or not rows[0]:
        start = results.displacement(control.node, control.dof, step=rows[0] - 1) if control and rows[0] else 0.0
        moved, factor = np.r_[start, moved], np.r_[0.0, factor]
    figure, (axes,) = panels(1, 1, 3.5)
    axes.plot(moved, factor, color=BLUE)
    marks = [
        (title, event.displacement, event.load_factor, marker, colour)
        for title, event, marker, colour in (
            ("first yield", results.first_yield, "o", ORANGE),
            ("failure", results.failure, "X", RED),
        )
        if event and event.stage == stage.name
    ]
    unit, judged = control_unit(results.model, stage.name), verdict.stage == stage.name
    if judged and verdict.gamma_star is not None and verdict.gamma_star_displacement is not None:
        marks.insert(len(marks) - 1, ("γ*", verdict.gamma_star_displacement, verdict.gamma_star, "D", GREEN))
    if (shear := verdict.shear.first_failure) and shear.stage == stage.name:
        marks.append(("shear failure", shear.displacement, shear.load_factor, "v", PURPLE))
    for title, x, y, marker, colour in marks:
        text = f"{title}: {figures(y)} at {figures(x)} {unit}"
        axes.plot(x, y, marker, color=colour, markersize=7, markeredgecolor="white", label=text, zorder=4)
    if judged and verdict.usable_load_factor is not None:
        axes.axhline(
            verdict.required, color=GREY, linestyle="--", linewidth=0.9, label=f"required: {verdict.required:g}"
        )
    if axes.get_legend_handles_labels()[0]:
        figure.legend(loc="outside lower center", ncols=2 if len(marks) < 4 else 3)
    if -moved.min() > 1.5 * moved.max():
        axes.invert_xaxis()
    what = f"{control.dof} of {control.node}" if control else "Displacement conjugate to the loads"
    axes.set(xlabel=f"{what} ({unit})", ylabel="Load factor", title=f"Stage {stage.name}")
    return figure


def tendons(results: Results) -> Figure:
    model, system = results.model, UNIT_SYSTEMS[results.units]
    if not model.tendons:
        raise NoSuchFigure("tendons: the model has none; choose another figure")
    figure, (history, along) = panels(2, 2, 3.0)
    row = results.failure.step if results.failure else results.steps - 1
    for name, tendon in model.tendons.items():
        stress, mesh = results.tendon_force(name) / tendon.area, results.layout.tendons[name]
        (line,) = history.plot(stress.max(axis=1), label=f" {name}")
        chords = np.diff(results.layout.coordinates[mesh.nodes] + mesh.offsets, axis=0)
        edges = np.r_[0, np.cumsum(np.linalg.norm(chords, axis=1))]
        anchored = next((results.stages.get(stage.name) for stage in model.stages if name in stage.stress), None)
        for step, style in [(row, "-"), *([(anchored[-1], ":")] if anchored else [])]:
            along.stairs(stress[step], edges, baseline=None, color=line.get_color(), linestyle=style, linewidth=1.2)
    _mark_steps(history, results)
    history.set(ylabel=f"Stress ({system.stress})", title="In the most stressed segment")
    last = "at failure" if results.failure else "at the last step"
    along.set(xlabel=f"Along the tendon ({system.length})", title=f"After anchoring (dotted) and {last}")
    if len(model.tendons) <= MOST_IN_LEGEND:
        figure.legend(loc="outside lower center", ncols=min(7, len(model.tendons)))
    return figure


def convergence(results: Results) -> Figure:
    figure, (counts, residuals) = panels(2, 2, 2.1)
    counts.stairs(results.series("iterations"), np.arange(results.steps + 1) - 0.5, fill=True, color=BLUE, alpha=0.7)
    counts.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    counts.set_title("Iterations")
    floor = np.finfo(float).eps
    residuals.semilogy(np.maximum(results.series("residual"), floor), ".", color=BLUE, markersize=2.5)
    residuals.axhline(results.model.analysis.tolerance, color=GREY, linestyle="--", linewidth=0.9)
    residuals.yaxis.set(major_formatter=FuncFormatter(lambda value, _: f"{value:.0e}"), minor_formatter=NullFormatter())
    residuals.set_title("Scaled unbalance, and the tolerance (dashed)")
    for axes in (counts, residuals):
        _mark_steps(axes, results)
    return figure


def history(results: Results, stage: str | None = None) -> Figure:
    shaken, system = _transient(results, stage), UNIT_SYSTEMS[results.units]
    figure, (ground, sway, shear) = panels(3, 1, 1.65, sharex=True)
    time = results.time(stage=shaken.name)
    for motion in shaken.motions:
        samples, name = motion.dt * np.arange(len(motion.values)), motion.unit or f"{system.length}/s²"
        values = motion.scale * np.array(motion.values)[samples <= time[-1] + motion.dt]
        ground.plot(samples[: len(values)], values, linewidth=0.7, label=f"{motion.dof} ({name})")
    for dof in _directions(results, shaken):
        node, moved, force = _response(results, shaken.name, dof)
        peak = np.abs(moved).argmax()
        text = f"{dof} of {node}: peak {figures(moved[peak])}, residual {figures(moved[-1])}"
        (line,) = sway.plot(time, moved, linewidth=0.9, label=text)
        sway.plot(time[peak], moved[peak], "o", color=line.get_color(), markersize=4)
        shear.plot(time, force, linewidth=0.9, label=f"along {dof[1].upper()}: peak {figures(np.abs(force).max())}")
    titles = "Ground acceleration", f"Movement since the stage began ({system.length})", f"Base shear ({system.force})"
    for axes, title in zip((ground, sway, shear), titles, strict=True):
        axes.set_title(title)
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), fontsize=7, borderaxespad=0)
    shear.set_xlabel(f"Time in stage {shaken.name} (s)")
    return figure


def hysteresis(results: Results, stage: str | None = None) -> Figure:
    cyclic = [stage for stage in results.model.stages if stage.motions or stage.legs > 1]
    chosen = _stage(results, stage, cyclic, "transient or cyclic")
    directions, critical, units = _directions(results, chosen), Damage(results).critical(), components(results.model)
    figure, grid = panels(len(directions) + bool(critical), 2, 2.8)
    for axes, dof in zip(grid, directions, strict=False):
        node, moved, force = _response(results, chosen.name, dof)
        axes.plot(moved, force, linewidth=0.8)
        axes.set(xlabel=f"{dof} of {node} ({units['displacement'][dof]})", title=f"Stage {chosen.name}")
        axes.set_ylabel(f"Base shear ({units['reaction']['fx']})")
    if critical:
        strain, force = (results.series(f"section_{n}", critical[0], stage=chosen.name) for n in ("strain", "force"))
        for column in range(1, results.model.dimension):
            grid[-1].plot(1000 * strain[:, column], force[:, column], linewidth=0.8, label="M" + "xy"[column - 1])
        grid[-1].set(xlabel=f"Curvature × 1000 ({units['section_strain']['curvature_x']})")
        grid[-1].set(ylabel=f"Moment ({units['section_force']['mx']})", title=section_words(results, critical[0]))
        grid[-1].locator_params(axis="x", nbins=5)
        grid[-1].legend()
    return figure


def energy(results: Results, stage: str | None = None) -> Figure:
    name = _transient(results, stage).name
    time, energies = results.time(stage=name), dict(zip(ENERGIES, results.series("energy", stage=name).T, strict=True))
    figure, (axes,) = panels(1, 1, 2.5)
    parts = {"strain and hysteresis": "strain", "damping": "damping", "kinetic": "kinetic"}
    axes.stackplot(
        time, [energies[part] for part in parts.values()], labels=parts, colors=(ORANGE, GREEN, BLUE), alpha=0.55
    )
    axes.plot(time, energies["input"], color=INK, linewidth=0.9, label="input")
    gap = np.abs(energies["input"] - sum(energies[part] for part in parts.values())).max()
    share = gap / max(np.abs(energies["input"]).max(), np.finfo(float).tiny)
    axes.set(xlabel=f"Time in stage {name} (s)", ylabel=f"Energy ({components(results.model)['energy']['input']})")
    axes.set_title(f"The balance closes within {max(100 * share, 0.001):.2g}% of the largest input")
    figure.legend(loc="outside lower center", ncols=4, reverse=True)
    return figure


def _stage(results: Results, name: str | None, fitting: list[Stage], kind: str) -> Stage:
    """The one that is named, or else the last that fits and was reached."""
    if name is not None:
        results.row(name)
    reached = [stage for stage in fitting if stage.name in results.stages and name in (None, stage.name)]
    if not reached:
        raise NoSuchFigure(f"stage: this figure needs a {kind} stage that has steps; choose another figure or stage")
    return reached[-1]


def _transient(results: Results, name: str | None) -> Stage:
    return _stage(results, name, [stage for stage in results.model.stages if stage.motions], "transient")


def _directions(results: Results, stage: Stage) -> list[str]:
    named = [stage.control.dof] if stage.control else [motion.dof for motion in stage.motions]
    return [dof for dof in DOFS[results.model.dimension] if dof in named and dof[0] == "u"] or ["ux"]


def _response(results: Results, stage: str, dof: str) -> tuple[str, np.ndarray, np.ndarray]:
    """The named node that moves most, its movement, and the force that the structure puts on the ground."""
    moved = movement(results, stage, dof)
    node = int(np.abs(moved).max(axis=0).argmax())
    return list(results.model.nodes)[node], moved[:, node], -results.reaction(dof=dof, stage=stage).sum(axis=1)


def _mark_steps(axes: Axes, results: Results) -> None:
    for i, rows in enumerate(results.stages.values()):
        if i % 2:
            axes.axvspan(rows[0] - 0.5, rows[-1] + 0.5, color=GREY, alpha=0.08, linewidth=0)
    for event in results.events:
        axes.axvline(event.step, color=RED if event.kind == "failure" else ORANGE, linewidth=0.7)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.set_xlabel("Step")
