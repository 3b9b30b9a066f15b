"""The finished runs of a sweep, kept beside its table until that is written, so that it can resume."""

import json
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from fiberframe.io.files import write_error
from fiberframe.io.sweep.worker import Row
from fiberframe.version import __version__


def fingerprint(text: str, checked: bool) -> str:
    """Of all that decides a run, so that a changed model or record is never answered from an old one."""
    return sha256(f"{__version__} {checked} {text}".encode()).hexdigest()


class Journal:
    """One line of JSON for each run. Without a table to write, runs are only remembered."""

    def __init__(self, table: Path | None) -> None:
        self.path = table and table.with_name(table.name + ".resume")
        self.rows: dict[str, Row] = {}
        # Ends a line that was cut short, and shows at once whether the folder can be written to.
        self._append("\n")
        for line in self.path.read_bytes().splitlines() if self.path else ():
            with suppress(ValueError, TypeError):
                mark, row = json.loads(line)
                self.rows[mark] = dict(row)

    def add(self, mark: str, row: Row) -> None:
        self.rows[mark] = row
        self._append(json.dumps([mark, row]) + "\n")

    def remove(self) -> None:
        if self.path:
            self.path.unlink(missing_ok=True)

    def _append(self, text: str) -> None:
        try:
            if self.path:
                with self.path.open("a") as file:
                    file.write(text)
        except OSError as error:
            raise write_error(str(self.path).removesuffix(".resume"), error) from None
