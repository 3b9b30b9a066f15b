from pathlib import Path
from typing import Annotated

import typer

from fiberframe.cli import output
from fiberframe.cli.options import Alpha, GammaS, Json, LiveStage, Required, ShearFlags, SourceFile, shear_keys


def command(
    source: SourceFile,
    required: Required = None,
    alpha: Alpha = None,
    gamma_s: GammaS = None,
    stage: LiveStage = None,
    shear: ShearFlags = None,
    path: Annotated[Path | None, typer.Option("--output", "-o", help="Keep a model's results in this file.")] = None,
    json: Json = False,
) -> None:
    """Check the ultimate load factor, and shear on the way. Flags override the model's [check] table."""
    from fiberframe.checks.summary import tables
    from fiberframe.checks.verdict import judged
    from fiberframe.cli.progress import progress_bar

    changes = {"required": required, "alpha": alpha, "gamma_s": gamma_s, "stage": stage, "shear": shear_keys(shear)}
    with judged(source, path, progress_bar, **changes) as (_, verdict):
        output.warn(*verdict.warnings)
    for title, header, rows in tables(verdict):
        output.print_table(header, rows, f"{title}:")
        output.say()
    output.say(f"Verdict: {verdict.verdict}")
    for reason in verdict.reasons:
        output.say(f"  {reason}")
    if json:
        output.print_json(verdict.as_dict())
    if verdict.verdict != "pass":
        unsolved = verdict.status == "not-converged" and verdict.failure_load_factor is None
        raise typer.Exit(3 if unsolved and verdict.verdict == "incomplete" else 1)
