from pathlib import Path
from typing import Annotated

import typer

from fiberframe.cli import output
from fiberframe.cli.shear_options import ShearFlags, shear_keys


def command(
    source: Annotated[Path, typer.Argument(help="A model file, which is run; or a results file.")],
    required: Annotated[float | None, typer.Option(help="The load factor to reach. By default 2.5.")] = None,
    alpha: Annotated[float | None, typer.Option(help="The safety factor on deformation. By default 1.5.")] = None,
    gamma_s: Annotated[float | None, typer.Option(help="The safety factor on the load. By default 1.")] = None,
    stage: Annotated[str | None, typer.Option(help="The stage that raises the live load. By default the last.")] = None,
    shear: ShearFlags = None,
    path: Annotated[Path | None, typer.Option("--output", "-o", help="Keep a model's results in this file.")] = None,
    json: Annotated[bool, typer.Option("--json", help="Print the verdict as JSON on standard output.")] = False,
) -> None:
    """Check the ultimate load factor, and shear on the way. Flags override the model's [check] table."""
    from fiberframe.checks.summary import tables
    from fiberframe.checks.verdict import check_watched
    from fiberframe.cli.progress import progress_bar

    changes = {"required": required, "alpha": alpha, "gamma_s": gamma_s, "stage": stage, "shear": shear_keys(shear)}
    verdict = check_watched(source, changes, path, progress_bar)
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
