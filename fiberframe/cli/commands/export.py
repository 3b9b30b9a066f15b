from pathlib import Path
from typing import Annotated

import typer

from fiberframe.cli import output


def command(
    results: Annotated[Path, typer.Argument(help="A results file from `fiberframe run`.")],
    folder: Annotated[
        Path | None, typer.Option("--output", "-o", help="A folder. By default RESULTS-export, beside the results.")
    ] = None,
    kind: Annotated[str, typer.Option("--format", help="csv, paraview or all.")] = "all",
    solids: Annotated[bool, typer.Option("--solids", help="For ParaView, add extruded sections with strain.")] = False,
    stage: Annotated[str | None, typer.Option(help="Only this stage.")] = None,
    step: Annotated[int | None, typer.Option(help="Only this step: from 0, or back from -1.")] = None,
    every: Annotated[int, typer.Option(help="Only every nth step, with events and each stage's last.")] = 1,
) -> None:
    """Write results as CSV tables and as a time series for ParaView."""
    from fiberframe.io.export import export

    files = export(results, folder, format=kind.lower(), solids=solids, stage=stage, step=step, every=every)
    output.say(f"In {files[0].parent}: " + ", ".join(file.name for file in files if file.suffix != ".vtu"))
