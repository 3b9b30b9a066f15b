"""Reading a model file."""

from pathlib import Path

from fiberframe.io.text import read_document
from fiberframe.models.errors import located
from fiberframe.models.model import Model
from fiberframe.models.validation import validate


def load(path: str | Path) -> Model:
    """The model in a TOML or JSON file."""
    with located(path):
        return validate(Model, read_document(path))


def as_model(model: Model | str | Path) -> Model:
    """The model itself, or the one in a file."""
    return model if isinstance(model, Model) else load(model)
