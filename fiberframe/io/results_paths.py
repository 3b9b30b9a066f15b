"""Where output goes."""

import os
from pathlib import Path

from fiberframe.io.files import refuse_to_overwrite
from fiberframe.models.errors import InputError


def beside(source: Path, ending: str) -> Path:
    return source.parent / ((source.name if source.suffix.lower() == ending else source.stem) + ending)


def output_for(source: Path | None, path: str | Path | None, ending: str) -> Path:
    """The path that is given, or else the source's with another ending."""
    if path is None:
        if source is None:
            raise InputError("path: results in memory have no file to write beside; name the output")
        path = beside(source, ending)
    refuse_as_output(path, source)
    return Path(path)


def refuse_as_output(path: str | Path, source: object) -> None:
    """Output takes the place neither of its source, if that is a file, nor of any model file."""
    refuse_to_overwrite(path, [source] if isinstance(source, str | Path) else [])
    if Path(path).suffix.lower() in (".toml", ".json") and os.path.exists(path):
        raise InputError(f"{path}: is named as a model file, and would be overwritten; choose another output path")
