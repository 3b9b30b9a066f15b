"""Writing a file so that a failure leaves the earlier one as it was."""

import errno
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from fiberframe.models.errors import InputError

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


def refuse_to_overwrite(path: str | Path, inputs: Iterable[str | Path]) -> None:
    """Refuse an output path that names one of the `inputs`."""
    for source in inputs:
        with suppress(OSError):
            if os.path.samefile(path, source):
                raise InputError(f"{path}: is an input, and would be overwritten; choose another output path")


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
