from pathlib import Path
from typing import Annotated

import typer

from fiberframe.cli import output
from fiberframe.cli.options import Alpha, GammaS, LiveStage, Required, ShearFlags, SourceFile, shear_keys


def command(
    source: SourceFile,
    path: Annotated[
        Path | None, typer.Option("--output", "-o", help="The page. By default SOURCE.html, beside the source.")
    ] = None,
    required: Required = None,
    alpha: Alpha = None,
    gamma_s: GammaS = None,
    stage: LiveStage = None,
    shear: ShearFlags = None,
) -> None:
    """Write a self-contained HTML report, verdict first. Flags override the model's [check] table."""
    from fiberframe.checks.verdict import judged
    from fiberframe.cli.progress import progress_bar
    from fiberframe.io.files import output_for
    from fiberframe.io.report import write_report

    path = output_for(source, path, ".html")
    changes = {"required": required, "alpha": alpha, "gamma_s": gamma_s, "stage": stage, "shear": shear_keys(shear)}
    with judged(source, None, progress_bar, **changes) as (results, verdict):
        write_report(path, results, verdict)
    output.say(f"Verdict: {verdict.verdict}\nReport: {path}")
