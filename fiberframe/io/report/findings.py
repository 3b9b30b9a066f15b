"""The chapters on what the run found."""

import numpy as np

from fiberframe.checks import summary
from fiberframe.checks.findings import Verdict
from fiberframe.io.plots import curves, frames, sections
from fiberframe.io.report.blocks import Block, Text, picture, table
from fiberframe.io.results import Results
from fiberframe.io.results.damage import Damage
from fiberframe.io.results.fibers import fibers_at
from fiberframe.io.results.format import components
from fiberframe.io.results.members import NOISE
from fiberframe.io.results.summary import default_row, modes_table, tendon_table
from fiberframe.io.running import modes
from fiberframe.models.errors import ConvergenceError, InputError
from fiberframe.models.units import UNIT_SYSTEMS

MODES = 3


def check(verdict: Verdict) -> list[Block]:
    return [block for title, header, rows in summary.tables(verdict) for block in table(title, header, rows)]


def chapters(results: Results, verdict: Verdict) -> dict[str, list[Block]]:
    return {
        "Response": _response(results, verdict),
        "Forces": _forces(results),
        "Tendons": _tendons(results),
        "Critical section": _critical(results),
        "Modes": _modes(results),
        "Earthquake and cyclic response": _cycles(results),
        "Convergence": _convergence(results),
    }


def _response(results: Results, verdict: Verdict) -> list[Block]:
    eventful = {verdict.stage, *(event.stage for event in results.events)}
    names = [s.name for s in results.model.stages if s.name in results.stages and (s.control or s.name in eventful)]
    deformed = (
        "The deformed shape. Each length of member shows the worst state that its section has reached so far. Concrete "
        "with no tensile strength cracks as soon as it is in tension."
    )
    return [
        *(
            block
            for name in names or list(results.stages)[-1:]
            for block in picture(
                f"Load and deflection in stage {name}.", curves.draw_load_deflection, results, name, verdict
            )
        ),
        *picture(deformed, frames.deformed, results),
    ]


def _forces(results: Results) -> list[Block]:
    model, units, row = results.model, components(results.model)["end_forces"], default_row(results, None, None)
    caption = "Forces in the members, blue where positive and red where negative."
    caption += " They include the effect of the tendons, whose own forces are not part of them." * bool(model.tendons)
    caption += " A grouted tendon's gain since grouting is part of them." * any(stage.grout for stage in model.stages)
    found = frames.shown_diagrams(results, row)
    groups = [list(units)] if model.dimension == 2 else [["n", "t"], ["vy", "mx"], ["vx", "my"]]
    members = np.repeat(list(found), [len(diagram.position) for diagram in found.values()])
    values = {name: np.concatenate([getattr(d, name) for d in found.values()]) for name in ("position", *units)}
    extremes = [
        [
            f"{name.capitalize()} ({unit})",
            *(
                cell
                for i in (values[name].argmin(), values[name].argmax())
                for cell in (values[name][i], members[i], f"{values['position'][i]:.6g}")
            ),
        ]
        for name, unit in units.items()
    ]
    at = f"at ({UNIT_SYSTEMS[results.units].length})"
    return [
        *(
            block
            for names in groups
            for block in picture(caption, frames.draw_forces, results, found, row, names=names)
        ),
        *table("Extreme forces at that step", ["force", "least", "member", at, "greatest", "member", at], extremes),
        *_reactions(results, row),
    ]


def _reactions(results: Results, row: int) -> list[Block]:
    model, reactions = results.model, results.reaction(step=row)
    noise = NOISE * np.abs(reactions[:, : model.dimension]).max()
    sums = reactions.sum(axis=0)[: model.dimension]
    reactions[np.abs(reactions) < noise], sums[np.abs(sums) < noise] = 0, 0
    rows = zip(model.nodes, reactions, strict=False)
    held = [[name, *forces] for name, forces in rows if name in model.supports or forces.any()]
    total = ["sum of all", *sums, *[""] * (reactions.shape[1] - model.dimension)]
    header = ["node", *(f"{name} ({unit})" for name, unit in components(model)["reaction"].items())]
    return table("Reactions at that step", header, [total, *held] if len(held) > 29 else [*held, total], 30)


def _tendons(results: Results) -> list[Block]:
    caption = "Tendon stress. Shading parts the stages; upright lines mark first yield (orange) and failure (red)."
    return [
        *table("Tendon forces; after the jack, the largest along each", *tendon_table(results)),
        *picture(caption, curves.tendons, results),
    ]


def _critical(results: Results) -> list[Block]:
    if (critical := Damage(results).critical()) is None:
        return []
    state, system = fibers_at(results, *critical), UNIT_SYSTEMS[results.units]
    failed = results.failure is not None and results.failure.section == critical[0]
    caption = "The section that failed." if failed else "The section that came nearest a limit strain."
    caption += " The dashed line is the neutral axis, and the dots on the strain line are the bars."
    caption += " Grouted tendons are not shown here." * any(stage.grout for stage in results.model.stages)
    rows = []
    for name in dict.fromkeys(state.material):
        own = (state.material == name) & (state.area > 0)
        ranges = (1000 * state.strain[own], state.stress[own])
        force = state.stress @ (state.area * (state.material == name))
        rows.append([name, *(extreme for values in ranges for extreme in (values.min(), values.max())), force])
    unit = system.stress
    header = [
        "material",
        "least strain × 1000",
        "greatest",
        f"least stress ({unit})",
        "greatest",
        f"force ({system.force})",
    ]
    return [
        *picture(caption, sections.draw_stresses, results, *critical),
        *table("At the fibers' centres. Limit strains are judged at the outline", header, rows),
    ]


def _modes(results: Results) -> list[Block]:
    """Of the structure as the first ground motion finds it, or else unloaded."""
    model = results.model
    if not (any(model.masses.values()) or model.analysis.mass_from_weight or model.analysis.mass_from_loads):
        return []
    first = next((i for i, stage in enumerate(model.stages) if stage.motions), 0)
    stage = model.stages[first - 1].name if first else None
    state = f"after stage {stage}" if stage else "of the unloaded structure"
    try:
        found = modes(model, MODES, stage=stage)
    except (InputError, ConvergenceError) as error:
        return [Text([f"The modes {state} could not be found: {error}"])]
    return [
        *table(f"Modes {state}", *modes_table(found)),
        *picture(f"Mode shapes {state}.", frames.draw_modes, results, found),
    ]


def _cycles(results: Results) -> list[Block]:
    blocks = []
    for stage in results.model.stages:
        if stage.name not in results.stages or not (stage.motions or stage.legs > 1):
            continue
        name = stage.name
        blocks += table(
            f"Drift in stage {name}, the largest first. Residual drift is that of the last step, at rest or not",
            ["member", "between", "along", "peak (%)", "at time", "residual (%)"],
            (
                [d.member, " – ".join(d.nodes), d.dof[1].upper(), 100 * d.peak, d.time, 100 * d.residual]
                for d in results.drifts(name)
            ),
            12,
        )
        blocks += picture(f"Histories in stage {name}, at the node that moves most.", curves.history, results, name)
        blocks += picture(f"Hysteresis loops in stage {name}.", curves.hysteresis, results, name)
        blocks += picture(f"Energy balance in stage {name}.", curves.energy, results, name)
    return blocks


def _convergence(results: Results) -> list[Block]:
    words = (
        f"{results.steps} steps took {results.summary()['iterations']} iterations. The largest unbalance left in a "
        f"step is {results.series('residual').max():.2g}, as a share of the forces in the structure; the tolerance is "
        f"{results.model.analysis.tolerance:g}."
    )
    caption = "Convergence. Shading parts the stages; upright lines mark first yield (orange) and failure (red)."
    return [Text([words]), *picture(caption, curves.convergence, results)]
