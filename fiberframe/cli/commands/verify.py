from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fiberframe.cli import output
from fiberframe.cli.options import Json
from fiberframe.models.errors import InputError, located

if TYPE_CHECKING:
    from fiberframe.checks.verification import Refinement, Verification


def command(
    model: Annotated[Path | None, typer.Argument(help="A model to refine. Without one, verify the program.")] = None,
    levels: Annotated[int | None, typer.Option(help="Meshes of MODEL, each twice as fine. By default 4.")] = None,
    json: Json = False,
) -> None:
    """Compare the program with theory, or refine a model's mesh. Exit 1 on a miss, or with no convergence."""
    if model is None and levels is not None:
        raise InputError("--levels: it refines a model; name the model's file, or leave it out")
    found = _program() if model is None else _model(model, levels)
    if json:
        output.print_json(found)
    if not found.passed:
        raise typer.Exit(1)


def _program() -> "Verification":
    from fiberframe.checks.verification import verify
    from fiberframe.checks.verification.comparison import HEADER

    found = verify()
    rows = [[*comparison.cells(), "" if comparison.passed else "MISS"] for comparison in found.comparisons]
    output.print_table([*HEADER, ""], rows)
    missed = sum(not comparison.passed for comparison in found.comparisons)
    output.say(f"fiberframe {found.version}: {len(rows) - missed} of {len(rows)} comparisons are within tolerance.")
    return found


def _model(path: Path, levels: int | None) -> "Refinement":
    from fiberframe.checks.verification.refinement import LEVELS, refine
    from fiberframe.io.model_file import load

    model = load(path)
    with located(path), output.console().status("running the model as written") as status:
        found = refine(
            model,
            LEVELS if levels is None else levels,
            lambda level: status.update(f"ran {level.elements} elements; now halving them"),
        )
    output.warn(*found.warnings)
    columns = {
        "mesh": ["as written", *(f"1/{2**times}" for times in range(1, len(found.levels)))],
        "elements": [level.elements for level in found.levels],
        found.quantity: [level.value and f"{level.value:.6g}" for level in found.levels],
        "displacement": [level.displacement for level in found.levels],
        "plastic length": [level.plastic_length for level in found.levels],
        "ending": [level.ending for level in found.levels],
    }
    output.print_table(list(columns), zip(*columns.values(), strict=True), f"Stage {found.stage}, in {model.units}")
    output.say(found.message)
    return found
