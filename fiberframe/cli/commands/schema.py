import json
from pathlib import Path
from typing import Annotated

import typer


def command(
    path: Annotated[Path | None, typer.Option("--output", "-o", help="A file, in place of standard output.")] = None,
) -> None:
    """Print the JSON Schema of a model file, for editors."""
    from fiberframe.io.files import first_bytes, refuse_to_overwrite, replacing
    from fiberframe.models.schema import model_schema

    text = json.dumps(model_schema(), indent=2)
    if path is None:
        print(text)
    else:
        if b'"$defs"' not in first_bytes(path, 200):  # An earlier schema is no model, and may be replaced.
            refuse_to_overwrite(path, [])
        with replacing(path) as draft:
            draft.write_text(text + "\n")
