from pathlib import Path
from typing import Annotated

import typer

from fiberframe.cli import output
from fiberframe.cli.options import SourceFile, Stage, Step


def command(
    source: SourceFile,
    figure: Annotated[
        str, typer.Argument(help="model, sections or materials; or from a run, deformed, forces and more.")
    ] = "model",
    path: Annotated[
        Path | None, typer.Option("--output", "-o", help="A .png, .svg or .pdf file. By default a PNG beside SOURCE.")
    ] = None,
    stage: Stage = None,
    step: Step = None,
    view: Annotated[
        tuple[float, float] | None, typer.Option(help="For a 3D frame: the eye's azimuth and elevation, in degrees.")
    ] = None,
) -> None:
    """Draw a model before it is run, or one figure of the report."""
    from fiberframe.io.files import output_for, refuse_unless_picture
    from fiberframe.io.plots import OF_RESULTS, plot
    from fiberframe.io.plots.style import save
    from fiberframe.io.results import Results
    from fiberframe.io.results.summary import cautions
    from fiberframe.io.running import as_results, opened

    path = output_for(source, path, ".png" if figure == "model" else f"-{figure}.png")
    refuse_unless_picture(path)
    shown = as_results(source) if figure in OF_RESULTS else opened(source)
    options = {key: value for key, value in {"stage": stage, "step": step, "view": view}.items() if value is not None}
    output.warn(*cautions(shown) if isinstance(shown, Results) else shown.warnings)
    output.warn(*save(plot(shown, figure, **options), path))
    output.say(f"Picture: {path}")
