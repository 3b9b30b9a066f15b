from pathlib import Path
from typing import Annotated

import typer

from fiberframe.cli import output
from fiberframe.cli.options import Json


def command(
    name: Annotated[str | None, typer.Argument(help="The example to copy. Without it, all are listed.")] = None,
    path: Annotated[
        Path | None, typer.Option("--output", "-o", help="A file or a folder. By default NAME.toml, here.")
    ] = None,
    json: Json = False,
) -> None:
    """List the examples, or copy one out."""
    from fiberframe.io.examples import copy_example, examples

    if name is None:
        output.print_table(["example", "what it is"], list(examples().items()))
        output.say("\nCopy one with: fiberframe example NAME")
        listing: dict[str, object] = {"examples": examples()}
    else:
        copies = copy_example(name, path)
        output.say("\n".join(f"Wrote {copy}" for copy in copies))
        listing = {"files": copies}
    if json:
        output.print_json(listing)
