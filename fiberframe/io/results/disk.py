"""The bytes under a results file that is being written.

HDF5 rewrites its bookkeeping piece by piece, so a process killed in between leaves a broken file, and it does not
recover from a failed write. Here it writes through a file object that keeps the last committed state whole.
"""

import os
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any
from uuid import uuid4

from fiberframe.io.files import write_error
from fiberframe.models.errors import InputError

SUPERBLOCK = 96  # bytes; it holds the file's length


class Disk:
    """New bytes go to the end of the file at once; changes to committed bytes wait for `commit`."""

    def __init__(self, path: Path) -> None:
        self._shown, self._target = path, Path(os.path.realpath(path))
        self._draft = self._target.parent / f".{uuid4().hex[:12]}.h5.part"
        name = os.fsencode(self._target.name)
        short = self._target.name if len(name) < 200 else f"{zlib.crc32(name):x}"
        self._earlier = self._target.parent / f".{short}.earlier"
        self._published = self._set_aside = False
        self._position = self._size = self._committed = 0
        self._head = bytearray()
        self._waiting: list[tuple[int, bytes]] = []
        self._error: OSError | None = None
        try:
            self.replaces = self._target.exists()
            if self.replaces and not self._target.is_file():
                raise InputError(f"{path}: is a folder or a device; name a file for the results")
            if self.replaces and not os.access(self._target, os.W_OK):
                raise InputError(f"{path}: is read-only; choose another name for the results")
            self._file = open(self._draft, "x+b", buffering=0)  # noqa: SIM115
        except OSError as error:
            raise write_error(self._shown, error) from None

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._position = offset + (0, self._position, self._size)[whence]
        return self._position

    def tell(self) -> int:
        return self._position

    def read(self, size: int) -> bytes:
        start = self._position
        self._file.seek(start)
        data = bytearray(self._file.read(size).ljust(size, b"\0"))
        for offset, piece in self._waiting:
            low, high = max(offset, start), min(offset + len(piece), start + size)
            if low < high:
                data[low - start : high - start] = piece[low - offset : high - offset]
        self._position += size
        return bytes(data)

    def write(self, data: Any) -> int:
        if self._position < self._committed or not self._put(self._position, data):
            self._waiting.append((self._position, bytes(data)))
        self._position += len(data)
        self._size = max(self._size, self._position)
        return len(data)

    def truncate(self, size: int) -> None:
        # The file never shrinks: the committed state may still use its end.
        if size > self._size:
            self._put(size - 1, b"\0")
            self._size = size

    def flush(self) -> None:
        """HDF5 calls this, also when the steps are not whole. `commit` does the work."""

    def seal_head(self) -> None:
        """Change all that has been written so far in one write from now on. It holds the count of steps."""
        self.raise_failure()
        self.seek(0)
        self._head, self._committed = bytearray(self.read(self._size)), self._size

    def commit(self) -> None:
        """Apply the changes that wait, in an order in which the file is valid throughout."""
        changes, reach = [], 0
        for offset, piece in self._waiting:
            inside = max(0, min(len(piece), len(self._head) - offset))
            if inside:
                self._head[offset : offset + inside] = piece[:inside]
                reach = max(reach, offset + inside)
            if inside < len(piece):
                changes.append((offset + inside, piece[inside:]))
        for offset, piece in [(0, bytes(self._head[:SUPERBLOCK])), *changes, (0, bytes(self._head[:reach]))]:
            self._put(offset, piece)
        self.raise_failure()
        self._waiting, self._committed = [], self._size

    def publish(self) -> None:
        """Give the file its name. Earlier results wait beside it until the run has ended."""
        if self._published:
            return
        try:
            self._file.close()  # Windows renames no open file.
            if self._target.exists():
                self._target.replace(self._earlier)
                self._set_aside = True
            self._draft.replace(self._target)
            self._published = True
            self._file = open(self._target, "r+b", buffering=0)  # noqa: SIM115
        except OSError as error:
            self._error = error
        self.raise_failure()

    def keep(self) -> None:
        try:
            self._file.close()
            self._earlier.unlink(missing_ok=True)
        except OSError as error:
            raise write_error(self._shown, error) from None

    def discard(self) -> None:
        """Leave the folder as it was found."""
        with suppress(OSError):
            self._file.close()
        (self._target if self._published else self._draft).unlink(missing_ok=True)
        if self._set_aside:
            self._earlier.replace(self._target)

    def raise_failure(self) -> None:
        if self._error is not None:
            raise write_error(self._shown, self._error)

    def _put(self, offset: int, data: Any) -> bool:
        if self._error is None:
            try:
                self._file.seek(offset)
                rest = memoryview(data)
                while rest:
                    rest = rest[self._file.write(rest) :]
            except OSError as error:
                self._error = error
        return self._error is None
