import json
from pathlib import Path
from typing import Annotated

import typer


def command(
    path: Annotated[Path | None, typer.Option("--output", "-o", help="A file, in place of standard output.")] = None,
) -> None:
    """Print the JSON Schema of a model file, for editors."""
    from fiberframe.io.files import replacing
    from fiberframe.models.schema import model_schema

    text = json.dumps(model_schema(), indent=2)
    if path is None:
        print(text)
    else:
        with replacing(path) as draft:
            draft.write_text(text + "\n")
