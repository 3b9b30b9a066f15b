"""Reading a model file."""

import json
import tomllib
from pathlib import Path

from fiberframe.models.model import Model


def load(path: str | Path) -> Model:
    """The model in a TOML or JSON file."""
    path = Path(path)
    return Model(**(json.loads if path.suffix == ".json" else tomllib.loads)(path.read_text()))
