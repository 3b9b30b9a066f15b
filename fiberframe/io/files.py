"""Where output goes, and writing it so that neither a slip nor a failure costs an earlier file."""

import errno
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from fiberframe.models.errors import InputError

PICTURES = (".png", ".svg", ".pdf")
_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_MENDS = {
    errno.ENOSPC: "free some space or write to another disk",
    errno.ENOENT: "make its folder first",
    errno.EISDIR: "name a file",
}


def write_error(path: str | Path, error: OSError) -> InputError:
    """The message for a file that could not be written."""
    reason = os.strerror(error.errno) if error.errno else str(error)
    mend = _MENDS.get(error.errno or 0, "close it in other programs, or choose another path")
    return InputError(f"{path}: cannot be written ({reason}); {mend}")


def first_bytes(path: str | Path, count: int) -> bytes:
    """Nothing if it cannot be read, or is a pipe or a device, which reading would use up."""
    with suppress(OSError):
        if os.path.isfile(path):
            with open(path, "rb") as file:
                return file.read(count)
    return b""


def holds_results(source: object) -> bool:
    """Whether this is the path of a results file, by its name or its content."""
    return isinstance(source, str | Path) and (
        Path(source).suffix.lower() in (".h5", ".hdf5") or first_bytes(source, 8) == _HDF5_SIGNATURE
    )


def refuse_to_overwrite(path: str | Path, inputs: Iterable[object], *, results: bool = False) -> None:
    """Refuse an output path that names a model file, or one of those `inputs` that are paths.

    Only `results` may take the place of results, and they take no name that promises another kind of file.
    """
    suffix, mend = Path(path).suffix.lower(), "would be overwritten; choose another output path"
    for source in inputs:
        with suppress(OSError):
            if isinstance(source, str | Path) and os.path.samefile(path, source):
                raise InputError(f"{path}: is an input, and {mend}")
    if suffix in (".toml", ".json") and os.path.exists(path):
        raise InputError(f"{path}: is named as a model file, and {mend}")
    if results and suffix in (".toml", ".json", ".csv", ".html", *PICTURES):
        raise InputError(f"{path}: results are written as HDF5, not as {suffix}; end the name in .h5")
    if not results and os.path.isfile(path) and holds_results(path):
        raise InputError(f"{path}: holds results, and {mend}")


def refuse_unless_picture(path: Path) -> None:
    if path.suffix.lower() not in PICTURES:
        raise InputError(f"{path}: is not a kind of picture that can be written; end its name in {', '.join(PICTURES)}")


def beside(source: Path, ending: str) -> Path:
    return source.parent / ((source.name if source.suffix.lower() == ending else source.stem) + ending)


def output_for(source: object, path: str | Path | None, ending: str) -> Path:
    """The path that is given, or else the source's with another ending. The source is a path, or has one or none."""
    file = source if isinstance(source, str | Path) else getattr(source, "path", None)
    if path is None:
        if file is None:
            raise InputError("path: what is in memory has no file to write beside; name the output")
        path = beside(Path(file), ending)
    refuse_to_overwrite(path, [file], results=ending == ".h5")
    return Path(path)


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """Yield an empty file beside `path`, with its suffix, that takes its place if the block ends well."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.stem[:40]}.{os.urandom(4).hex()}{Path(path).suffix}")
    try:
        if target.is_dir():
            raise OSError(errno.EISDIR, "")
        if Path(path).exists() and not Path(path).is_file():
            # A pipe or a device is written to, never replaced.
            yield Path(path)
            return
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError(errno.EACCES, "")
        draft.touch(exist_ok=False)
        yield draft
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise write_error(path, error) from None
    finally:
        with suppress(OSError):
            draft.unlink()
