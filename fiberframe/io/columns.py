"""Assessing the columns in a TOML, JSON or CSV file."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from fiberframe.checks.column.assessment import DEFAULT_METHOD, assess
from fiberframe.checks.column.results import BadColumn, ColumnResult, Columns
from fiberframe.checks.shear.capacity import idle_settings, resolved
from fiberframe.io.compiling import compile_notice
from fiberframe.io.tables import read_table, write_table
from fiberframe.io.text import read_document
from fiberframe.models.check import overridden
from fiberframe.models.column import Column, ColumnFile
from fiberframe.models.errors import InputError, folded, key_path, located, nearest, quoted
from fiberframe.models.units import UNIT_SYSTEMS
from fiberframe.models.validation import validate


@dataclass(frozen=True)
class _Entry:
    name: str
    line: int | None
    keys: Any
    carried: dict[str, str] = field(default_factory=dict)
    problems: tuple[str, ...] = ()

    @property
    def place(self) -> str:
        return key_path("columns", self.name) if self.line is None else f"line {self.line}, {quoted(self.name)}"


def column(
    source: str | Path | Mapping[str, Any],
    *,
    units: str | None = None,
    shear: str | Mapping[str, Any] | None = None,
    confinement: str | None = None,
    pull_out: str | None = None,
    ultimate: str | None = None,
    drift: Mapping[str, Any] | None = None,
) -> Columns:
    """The failure mode and ductility of each column in a file, or in a mapping of the same shape as a TOML file.

    `shear` is a method's name, or keys of the `[shear]` table, and `drift` has keys of the `[drift]` table. They
    and the arguments between them override the file's.
    A bad column is listed in the result's `errors`, and the others still run. InputError if the file is unusable.
    """
    path = None if isinstance(source, Mapping) else Path(source)
    with located(path):
        if path is None or path.suffix.lower() in (".toml", ".json"):
            document = dict(source) if isinstance(source, Mapping) else read_document(source)
            entries, warnings = _tables(document), []
        else:
            document, entries = {}, list(_rows(path))
            warnings = list(_near_misses(entries))
        written = next((value for key, value in document.items() if folded(key) == "units"), None)
        if written and units and folded(str(written)) != folded(units):
            raise InputError(f"units: are {quoted(written)} here but {quoted(units)} were asked for; state them once")
        settings = validate(ColumnFile, document if written else document | {"units": units or "N-mm"})
    changes = {"shear": shear, "confinement": confinement, "pull_out": pull_out, "ultimate": ultimate}
    settings = overridden(settings, changes | {"drift": drift}, settings.units)
    system, columns, errors = UNIT_SYSTEMS[settings.units], [], []
    with compile_notice():
        for entry in entries:
            try:
                with located(path), located(entry.place):
                    if entry.problems:
                        raise InputError(*entry.problems)
                    result = assess(entry.name, validate(Column, entry.keys, settings.units), settings, system)
                columns.append(replace(result, carried=entry.carried))
            except InputError as error:
                errors.append(BadColumn(entry.name, entry.line, error.problems))
    chosen = resolved(settings.shear, DEFAULT_METHOD, system)
    warnings += idle_settings(chosen)
    if settings.ultimate == "crossing":
        idle = sorted(settings.drift.model_fields_set - {"berry_eberhard"})
        warnings += [f'drift.{key}: has no effect with ultimate = "crossing"' for key in idle]
    return Columns(tuple(columns), tuple(errors), str(chosen.method), settings.units, tuple(warnings))


def _tables(document: dict[str, Any]) -> list[_Entry]:
    """Takes the columns out of the document."""
    tables = document.pop(next((key for key in document if folded(key) == "columns"), "columns"), None)
    if not isinstance(tables, Mapping) or not tables:
        raise InputError("columns: there are none; add a [columns.NAME] table for each column")
    return [_Entry(str(name), None, keys) for name, keys in tables.items()]


def _rows(path: Path) -> Iterator[_Entry]:
    known = Column.model_fields
    rows = read_table(path, ["name", *known], forgiving=True)
    others = dict.fromkeys(key for row in rows for key in row.cells if key not in known and key != "name")
    for row in rows:
        keys = {key: cell for key, cell in row.cells.items() if key in known}
        carried = {key: row.cells.get(key, "") for key in others}
        yield _Entry(row.cells.get("name", f"line {row.line}"), row.line, keys, carried, row.problems)


def _near_misses(entries: list[_Entry]) -> Iterator[str]:
    """A misspelt heading of an optional key would otherwise be carried through, and its values left out."""
    absent = [key for key in Column.model_fields if not any(key in entry.keys for entry in entries)]
    optional = [key for key in absent if key == "fu" or key.startswith("hoop")]
    for heading in entries[0].carried:
        if key := nearest(heading, optional):
            yield f"the column {quoted(heading)} is carried through unread; did you mean {quoted(key)}?"


def write_columns(path: Path, columns: Columns) -> None:
    """A row for each column that ran."""
    rows = [_spreadsheet_row(result) for result in columns]
    write_table(path, list(rows[0]), [row.values() for row in rows])


def _spreadsheet_row(result: ColumnResult) -> dict[str, Any]:
    return result.figures() | {"warnings": "; ".join(result.warnings)}
