from pathlib import Path
from typing import Annotated

import typer

from fiberframe.cli import output


def command(
    source: Annotated[Path, typer.Argument(metavar="FILE", help="A model file, or a results file.")],
    figure: Annotated[
        str, typer.Argument(help="model, sections or materials; for results also deformed, forces and more.")
    ] = "model",
    path: Annotated[
        Path | None, typer.Option("--output", "-o", help="A .png, .svg or .pdf file. By default a PNG beside FILE.")
    ] = None,
    view: Annotated[
        tuple[float, float] | None, typer.Option(help="For a 3D frame: the eye's azimuth and elevation, in degrees.")
    ] = None,
) -> None:
    """Draw a model before it is run, or one figure of the report."""
    from fiberframe.io.plots import plot, read
    from fiberframe.io.plots.style import save
    from fiberframe.io.results_paths import output_for

    path, shown = output_for(source, path, ".png" if figure == "model" else f"-{figure}.png"), read(source)
    output.warn(*shown.warnings, *save(plot(shown, figure, **({"view": view} if view else {})), path))
    output.say(f"Picture: {path}")
