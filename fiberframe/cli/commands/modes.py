from pathlib import Path
from typing import Annotated

import typer

from fiberframe.cli import output


def command(
    model: Annotated[Path, typer.Argument(help="A model file, TOML or JSON.")],
    count: Annotated[int, typer.Option(help="How many modes.")] = 3,
    stage: Annotated[str | None, typer.Option(help="Run to the end of this stage first.")] = None,
    plot: Annotated[Path | None, typer.Option(help="Draw the shapes to this .png, .svg or .pdf file.")] = None,
    csv: Annotated[Path | None, typer.Option(help="Write the table to this file.")] = None,
    json: Annotated[
        bool, typer.Option("--json", help="Print all, with the shapes, as JSON on standard output.")
    ] = False,
) -> None:
    """Find periods, mode shapes and participating mass, unloaded or after a stage."""
    from fiberframe.fem.analysis import layout_of
    from fiberframe.io.model_file import load
    from fiberframe.io.results_paths import refuse_as_output
    from fiberframe.io.results_summary import modes_table
    from fiberframe.io.running import modes
    from fiberframe.io.tables import write_table
    from fiberframe.models.base import DOFS
    from fiberframe.models.errors import located

    for path in filter(None, (plot, csv)):
        refuse_as_output(path, model)
    frame = load(model)
    output.warn(*frame.warnings)
    with located(model):
        found = modes(frame, count, stage=stage)
    output.print_table(*modes_table(found), title=f"Modes after stage {stage}" if stage else "Modes, unloaded")
    if csv:
        write_table(csv, *modes_table(found))
    if plot:
        from fiberframe.io.plots.frames import draw_modes
        from fiberframe.io.plots.style import save, styled

        with styled():
            output.warn(*save(draw_modes(frame, found), plot))
    if json:
        names = {"nodes": layout_of(frame).node_names, "dofs": DOFS[frame.dimension]}
        output.print_json({"stage": stage, **vars(found), **names})
