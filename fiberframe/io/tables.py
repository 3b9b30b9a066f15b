"""CSV tables, as spreadsheets save them and as spreadsheets open them."""

import csv
import io
import math
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from fiberframe.io.files import replacing
from fiberframe.io.numerals import plain_numbers
from fiberframe.io.text import read_text
from fiberframe.models.errors import InputError, folded, located, quoted
from fiberframe.models.quantities import NUMBER, is_unit

DELIMITERS = ",;\t|"
MOST_TITLE_LINES = 50
MOST_COLUMNS = 1000
_END = "\uffff"
_FORMULA = ("=", "+", "-", "@", "\t", "\r")


@dataclass
class Row:
    line: int
    cells: dict[str, str]
    """By column, without the empty ones. A number has a decimal point, and the unit of its heading if that has one."""
    problems: tuple[str, ...] = ()


def _records(text: str, delimiter: str, strict: bool = True) -> Iterator[tuple[int, list[str]]]:
    """Each row that is not empty, after the line on which it starts."""
    # A quote that is never closed would swallow the rows below it: a mark after the text shows whether it did.
    reader = csv.reader(io.StringIO(f"{text}\n{_END}"), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for record in reader:
            if record and record[-1].endswith(_END):
                if record != [_END]:
                    raise csv.Error("a quote is never closed")
                return
            cells = [cell.replace("\xa0", " ").strip().strip("\u200b\ufeff") for cell in record]
            if any(cell.strip("-–") for cell in cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise InputError(f"line {line}: {error}; check its quotes") from None


def _find_header(text: str, heading: Callable[[str], object]) -> tuple[str, int] | None:
    """The delimiter and the line that give the most known headings."""
    best = (0, ",", 0)
    for delimiter in DELIMITERS:
        # Under a wrong delimiter, good quotes may look broken.
        for line, cells in islice(_records(text, delimiter, strict=False), MOST_TITLE_LINES):
            count = len(set(map(heading, cells[:MOST_COLUMNS])) - {None})
            best = max(best, (count, delimiter, line), key=lambda found: found[0])
    return best[1:] if best[0] else None


def _heading_problems(names: list[str], line: int) -> list[str]:
    twice = [name for name, count in Counter(names).items() if name and count > 1]
    return [f"line {line}: the column {quoted(name)} is given twice; remove one" for name in twice]


def read_table(
    path: str | Path,
    columns: Iterable[str],
    text: Collection[str] = ("name",),
    also: Callable[[str], bool] | None = None,
    forgiving: bool = False,
) -> list[Row]:
    """The rows below the header that names most of the `columns`, in any letter case.

    `also` tells further columns, where they cannot be listed. Any others keep their heading and cells as written, and
    cells of the `text` columns are never read as numbers. Pass a row's cells to `models.validation.validate`.
    If `forgiving`, what is wrong with one row goes into its `problems` and is not raised.
    """
    content = read_text(path)
    known = {folded(column): column for column in columns}

    def heading(cell: str) -> tuple[str, str] | None:
        """A known column's name and unit, from a heading such as "Width (mm)"."""
        match = re.fullmatch(r"(.*\S)\s*[(\[]([^()\[\]]*)[)\]]", cell[:300])
        has_unit = match and folded(cell) not in known and not re.fullmatch(r"\d+|\*", match[2])
        name, unit = (match[1], match[2].strip(" -")) if match and has_unit else (cell, "")
        return (known.get(folded(name), name), unit) if folded(name) in known or (also and also(name)) else None

    with located(path):
        found = _find_header(content, heading)
        if found is None:
            some = ", ".join(islice(known.values(), 8))
            raise InputError(f"has no header; add a row that names the columns, such as {some}")
        delimiter, header_line = found
        records = (record for record in _records(content, delimiter) if record[0] >= header_line)
        header = next(records)[1]
        headings = [heading(cell) for cell in header]
        names = [found[0] if found else cell for found, cell in zip(headings, header, strict=True)]
        if problems := _heading_problems(names, header_line):
            raise InputError(*problems)
        rows = [
            _row(line, names, cells, delimiter)
            for line, cells in records
            if cells != header and not (cells[0].startswith("#") and len(cells) == 1 < len(header))
        ]
        units = {name: unit for name, unit in filter(None, headings) if name not in text}
        if len(rows) > 1 and not any(units.values()) and (below := _units_in(rows, units)):
            units, rows = units | below, rows[1:]
        if not rows:
            raise InputError("has no rows below its header; add some")
        _respell_numbers(rows, units, delimiter)
        if not forgiving and (problems := [f"line {row.line}: {problem}" for row in rows for problem in row.problems]):
            raise InputError(*problems)
    return rows


def _row(line: int, names: list[str], cells: list[str], delimiter: str) -> Row:
    # write_table guards text with an apostrophe.
    cells = [cell[1:] if cell.startswith("'") and cell[1:].startswith(_FORMULA) else cell for cell in cells]
    row = Row(line, {name: cell for name, cell in zip(names, cells, strict=False) if name and cell})
    if len(row.cells) < sum(map(bool, cells)):
        row.problems += (f"has a value under no heading; name its column, or quote a cell with {delimiter!r}",)
    return row


def _units_in(rows: list[Row], columns: Collection[str]) -> dict[str, str]:
    """The first row's units, if it holds nothing else and stands above numbers."""
    units = {name: unit for name in columns if (unit := rows[0].cells.get(name, "").strip("()[] -–"))}
    above_numbers = any(re.match(NUMBER, rows[1].cells.get(name, "")) for name in units)
    return units if above_numbers and all(map(is_unit, units.values())) else {}


def _respell_numbers(rows: list[Row], units: dict[str, str], delimiter: str) -> None:
    places = [(row, name) for row in rows for name in row.cells if name in units]
    numbers, problems = plain_numbers([row.cells[name] for row, name in places], "" if delimiter == ";" else ".")
    for index, ((row, name), number) in enumerate(zip(places, numbers, strict=True)):
        row.cells[name] = f"{number} {units[name]}" if units[name] and re.fullmatch(NUMBER, number[:200]) else number
        if index in problems:
            row.problems += (f"{name}: {problems[index]}",)


def _cell(value: object) -> object:
    if isinstance(value, str):
        return f"'{value}" if value.lstrip(" ").startswith(_FORMULA) else value
    return "" if isinstance(value, float) and math.isnan(value) else value


def write_table(path: str | Path, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Write a CSV file that a spreadsheet opens with names in any script, and in which no text becomes a formula.

    None and NaN become empty cells.
    """
    with replacing(path) as draft, draft.open("w", encoding="utf-8-sig", errors="backslashreplace", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(_cell, header))
        writer.writerows(map(_cell, row) for row in rows)
