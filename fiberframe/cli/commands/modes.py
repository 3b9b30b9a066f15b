from typing import Annotated

import typer

from fiberframe.cli import output
from fiberframe.cli.options import Csv, Json, ModelFile, Plot, opened


def command(
    model: ModelFile,
    count: Annotated[int, typer.Option(help="How many modes.")] = 3,
    stage: Annotated[str | None, typer.Option(help="Run to the end of this stage first.")] = None,
    plot: Plot = None,
    csv: Csv = None,
    json: Json = False,
) -> None:
    """Find periods, mode shapes and participating mass, unloaded or after a stage."""
    from fiberframe.fem.analysis import layout_of
    from fiberframe.io.results.summary import modes_table
    from fiberframe.io.running import modes
    from fiberframe.io.tables import write_table
    from fiberframe.models.base import DOFS
    from fiberframe.models.errors import located

    frame = opened(model, plot, csv)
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
