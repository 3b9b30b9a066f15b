from pathlib import Path
from typing import Annotated

import typer

from fiberframe.cli import output
from fiberframe.cli.options import SourceFile, Stage, Step


def command(
    source: SourceFile,
    path: Annotated[
        Path | None, typer.Option("--output", "-o", help="A folder. By default SOURCE-export, beside the source.")
    ] = None,
    kind: Annotated[str, typer.Option("--format", help="csv, paraview or all.")] = "all",
    solids: Annotated[bool, typer.Option("--solids", help="For ParaView, add extruded sections with strain.")] = False,
    stage: Stage = None,
    step: Step = None,
    every: Annotated[int, typer.Option(help="Only every nth step, with events and each stage's last.")] = 1,
) -> None:
    """Write results as CSV tables and as a time series for ParaView."""
    from fiberframe.io.export import export
    from fiberframe.io.files import output_for
    from fiberframe.io.results.summary import cautions
    from fiberframe.io.running import as_results

    path = output_for(source, path, "-export")
    with as_results(source) as results:
        output.warn(*cautions(results))
        files = export(results, path, format=kind.lower(), solids=solids, stage=stage, step=step, every=every)
    output.say(f"In {path}: " + ", ".join(file.name for file in files if file.suffix != ".vtu"))
