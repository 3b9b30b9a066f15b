from pathlib import Path
from typing import Annotated

import typer

from fiberframe.cli import output


def command(
    results: Annotated[Path, typer.Argument(help="A results file from `fiberframe run`.")],
    path: Annotated[
        Path | None, typer.Option("--output", "-o", help="The page. By default RESULTS.html, beside the results.")
    ] = None,
    required: Annotated[float | None, typer.Option(help="The load factor that the structure must carry.")] = None,
    alpha: Annotated[float | None, typer.Option(help="Divides the displacement from first yield to failure.")] = None,
    gamma_s: Annotated[float | None, typer.Option(help="Divides the load factor that alpha gives.")] = None,
) -> None:
    """Write a self-contained HTML report on a run, verdict first."""
    from fiberframe.io.report import report

    output.say(f"Report: {report(results, path, required=required, alpha=alpha, gamma_s=gamma_s)}")
