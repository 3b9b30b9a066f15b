from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fiberframe.cli import output
from fiberframe.cli.options import LENGTH, Csv, Json, ModelFile, Plot, measured, opened
from fiberframe.models.errors import InputError, located
from fiberframe.models.units import UNIT_SYSTEMS, Dimension

if TYPE_CHECKING:
    from fiberframe.io.section_tables import Sheet
    from fiberframe.io.sections import Answer, Section

ACTION = ("n", "mx", "my", "ex", "ey")
# For each task: the section's method, and the options that it takes.
TASKS = {
    "capacity": ("capacity", (*ACTION, "hold_axial", "solver")),
    "stresses": ("stresses", (*ACTION, "uncracked")),
    "cracking": ("cracking", (*ACTION, "hold_axial")),
    "curvature": ("moment_curvature", ("n", "angle", "points")),
    "interaction": ("interaction", ("angle", "points")),
    "contour": ("contour", ("n", "points")),
    "surface": ("surface", ("points",)),
    "loads": ("combinations", ("hold_axial",)),
}
DIMENSIONS = {"n": Dimension(1), "mx": Dimension(1, 1), "my": Dimension(1, 1), "ex": LENGTH, "ey": LENGTH}


def command(
    model: ModelFile,
    name: Annotated[str | None, typer.Argument(help="The section. It may be left out if there is only one.")] = None,
    n: Annotated[str | None, typer.Option("--n", metavar="FORCE", help='Tension is positive: -1e6, "-1 MN".')] = None,
    mx: Annotated[str | None, typer.Option(metavar="MOMENT", help="Positive compresses +y.")] = None,
    my: Annotated[str | None, typer.Option(metavar="MOMENT", help="Positive compresses +x.")] = None,
    ex: Annotated[str | None, typer.Option(metavar="LENGTH", help="Where n acts, in place of --my.")] = None,
    ey: Annotated[str | None, typer.Option(metavar="LENGTH", help="Where n acts, in place of --mx.")] = None,
    hold_axial: Annotated[bool, typer.Option("--hold-axial", help="Scale the moments alone.")] = False,
    solver: Annotated[str | None, typer.Option(metavar="NAME", help="newton (the default) or bisection.")] = None,
    stresses: Annotated[bool, typer.Option("--stresses", help="Elastic stresses under the action, cracked.")] = False,
    uncracked: Annotated[bool, typer.Option("--uncracked", help="With --stresses: concrete takes tension.")] = False,
    cracking: Annotated[bool, typer.Option("--cracking", help="The factor that cracks the section.")] = False,
    curvature: Annotated[bool, typer.Option("--curvature", help="Moment-curvature at --n and --angle.")] = False,
    interaction: Annotated[bool, typer.Option("--interaction", help="The N-M diagram at --angle.")] = False,
    contour: Annotated[bool, typer.Option("--contour", help="The Mx-My diagram at --n.")] = False,
    surface: Annotated[bool, typer.Option("--surface", help="The whole failure surface.")] = False,
    loads: Annotated[Path | None, typer.Option(metavar="FILE", help="Utilisation for a CSV of n, mx and my.")] = None,
    angle: Annotated[float | None, typer.Option(help="The moment's direction: degrees from +Mx to +My.")] = None,
    points: Annotated[int | None, typer.Option(help="Along a curve.")] = None,
    json: Json = False,
    plot: Plot = None,
    csv: Csv = None,
) -> None:
    """Find a section's strength, stresses, moment-curvature curve or interaction diagrams.

    With an action alone, find the factor that brings it to failure. With nothing, sum up each section.
    """
    given = {key: value for key, value in locals().items() if value is not None and value is not False}
    from fiberframe.io.compiling import compile_notice
    from fiberframe.io.files import refuse_to_overwrite
    from fiberframe.io.section_tables import sheets_of, summary_of, summary_sheet
    from fiberframe.io.sections import Combinations, section

    task, options = _task(given)
    for written in filter(None, (plot, csv)):
        refuse_to_overwrite(written, [loads])
    loaded = opened(model, plot, csv)
    units = UNIT_SYSTEMS[loaded.units]
    options |= {key: measured(f"--{key}", options[key], DIMENSIONS[key], loaded) for key in ACTION if key in options}
    if task is None:
        drawn = [key for key, value in loaded.sections.items() if value.type == "fiber"]
        with located(model), compile_notice():
            sections = [section(loaded, key) for key in ([name] if name or plot or not drawn else drawn)]
            summaries = [summary_of(each) for each in sections]
        sheet = summary_sheet(summaries, units)
        output.warn(*(warning for summary in summaries for warning in summary["warnings"]))
        _deliver(sections[0], None, [sheet], sheet, plot, csv)
        if json:
            output.print_json({"units": loaded.units, "sections": summaries})
        return
    with located(model):
        solved = section(loaded, name)
    with compile_notice():
        if loads:
            answer: Answer = solved.combinations(loads, **options)
        else:
            with located(f"{model}: section {solved.name}"):
                answer = getattr(solved, TASKS[task][0])(**options)
    x, y = map(output.shown, solved.axis)
    output.warn(*answer.warnings)
    output.say(f"Section {solved.name}. Moments are about [{x}, {y}] {units.length}, and tension is positive.")
    _deliver(solved, answer, *sheets_of(answer, units), plot, csv)
    if json:
        output.print_json({"section": solved.name, "units": loaded.units} | answer.as_dict())
    if isinstance(answer, Combinations) and not answer.passes:
        raise typer.Exit(1)


def _flags(keys: list[str]) -> str:
    return " and ".join("--" + key.replace("_", "-") for key in keys)


def _task(given: dict[str, Any]) -> tuple[str | None, dict[str, Any]]:
    """The one task that is asked for, and its method's arguments. An option that it would not use is refused."""
    tasks = [key for key in TASKS if key in given]
    if len(tasks) > 1:
        raise InputError(f"{_flags(tasks)}: one run does one of these; choose one")
    options = {key: given[key] for _, keys in TASKS.values() for key in keys if key in given}
    task = tasks[0] if tasks else "capacity" if options else None
    if task and (unused := [key for key in options if key not in TASKS[task][1]]):
        users = " or ".join(f"--{key}" for key, (_, keys) in TASKS.items() if unused[0] in keys and key != "capacity")
        mend = f"leave it out, or use it with {users}" if users else "leave it out"
        raise InputError(f"{_flags(unused[:1])}: has no part in finding the {task}; {mend}")
    if options.pop("uncracked", False):
        options["cracked"] = False
    return task, options


def _deliver(
    section: "Section",
    answer: "Answer | None",
    shown: "list[Sheet]",
    whole: "Sheet",
    plot: Path | None,
    csv: Path | None,
) -> None:
    for sheet in shown:
        output.say()
        output.print_table(sheet.header, sheet.rows, sheet.title)
    if plot:
        from fiberframe.io.plots.style import save

        output.warn(*save(section.plot(answer), plot))
    if csv:
        from fiberframe.io.tables import write_table

        write_table(csv, whole.header, whole.rows)
