from pathlib import Path
from typing import Annotated

import typer

from fiberframe.cli import output
from fiberframe.cli.options import Json, ModelFile


def command(
    model: ModelFile,
    path: Annotated[
        Path | None, typer.Option("--output", "-o", help="The results file. By default MODEL.h5, beside the model.")
    ] = None,
    json: Json = False,
) -> None:
    """Run a model's stages, and write the results to HDF5."""
    from fiberframe.cli.progress import progress_bar
    from fiberframe.io.files import output_for
    from fiberframe.io.results.summary import ending, outcomes, tendon_table
    from fiberframe.io.running import solve

    path = output_for(model, path, ".h5")
    try:
        results = solve(model, path, progress_bar)
    except KeyboardInterrupt:
        output.say(f"Interrupted. Any steps that were finished are in {path}.")
        raise typer.Exit(130) from None
    with results:
        output.warn(*results.warnings)
        output.say(ending(results))
        for title, words in outcomes(results):
            output.say(f"{title}: {words}.")
        if results.model.tendons and results.steps:
            output.print_table(*tendon_table(results), title="Tendon forces; after the jack, the largest along each:")
        output.say(f"Results: {path}")
        if json:
            output.print_json(results.summary())
        if results.status == "not-converged":
            raise typer.Exit(3)
