"""Where output goes."""

import os
from pathlib import Path

from fiberframe.io.files import refuse_to_overwrite
from fiberframe.models.errors import InputError


def beside(source: Path, suffix: str) -> Path:
    """The default output: the source's name with another suffix."""
    return source.parent / ((source.name if source.suffix.lower() == suffix else source.stem) + suffix)


def refuse_as_output(path: str | Path, source: object) -> None:
    """Output takes the place neither of its source, if that is a file, nor of any model file."""
    refuse_to_overwrite(path, [source] if isinstance(source, str | Path) else [])
    if Path(path).suffix.lower() in (".toml", ".json") and os.path.exists(path):
        raise InputError(f"{path}: is named as a model file, and would be overwritten; choose another output path")
