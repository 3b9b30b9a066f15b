"""CSV tables, as spreadsheets save them and as spreadsheets open them."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from fiberframe.io.files import replacing
from fiberframe.io.text import read_text
from fiberframe.models.errors import InputError, folded, located, quoted

DELIMITERS = ",;\t|"
MOST_TITLE_LINES = 50
_FORMULA = ("=", "+", "-", "@", "\t", "\r")
_NUMERAL = re.compile(r"([-+]?)(\d[\d.,' ]*\d|\d|[.,]\d+)((?:[eE][-+]?\d+)?(?:\s*[^\d\s.,'].*)?)")


@dataclass(frozen=True)
class Row:
    line: int
    cells: dict[str, str]
    """By column, without the empty ones. A number has a decimal point, and the unit of its heading if that has one."""


def _records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for record in reader:
            cells = [cell.strip().strip("\u200b\ufeff") for cell in record]
            if any(cells):
                yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}; check its quotes") from None


def _heading(cell: str, known: dict[str, str]) -> tuple[str, str]:
    """A column's name and unit, from a heading such as "Width (mm)"."""
    match = re.fullmatch(r"(.*\S)\s*[(\[]([^()\[\]]*[^\d()\[\]][^()\[\]]*)[)\]]", cell[:300])
    name, unit = (match[1], match[2].strip(" -")) if match and folded(cell) not in known else (cell, "")
    return known.get(folded(name), name), unit


def _find_header(text: str, known: dict[str, str]) -> tuple[str, int]:
    """The delimiter and the line that give the most known headings."""
    best = (0, ",", 0)
    for delimiter in DELIMITERS:
        for line, cells in islice(_records(text, delimiter), MOST_TITLE_LINES):
            count = len({_heading(cell, known)[0] for cell in cells} & set(known.values()))
            best = max(best, (count, delimiter, line), key=lambda found: found[0])
    if best[0] == 0:
        raise InputError(
            f"has no header; add a row that names the columns, such as {', '.join(islice(known.values(), 8))}"
        )
    return best[1:]


def _readings(digits: str) -> dict[str, str]:
    """The number with a decimal point, for each decimal mark under which it can be read."""
    readings = {}
    for mark, groups in ((".", ",' "), (",", ".' ")):
        if re.fullmatch(rf"(?:\d*|[1-9]\d{{0,2}}(?:[{groups}]\d{{3}})+)(?:[{mark}]\d+)?", digits):
            readings[mark] = re.sub(f"[{groups}]", "", digits).replace(",", ".")
    return readings


def plain_numbers(cells: Sequence[tuple[str, str]], delimiter: str) -> list[str]:
    """Respell the numbers among cells, each given after its place, by the one decimal mark that they all allow."""
    matches = [
        _NUMERAL.fullmatch(unicodedata.normalize("NFKC", cell[:200]).replace("−", "-").replace("’", "'"))
        for _, cell in cells
    ]
    readings = [_readings(match[2]) if match else {} for match in matches]
    proofs = {next(iter(ways)): cell for cell, ways in zip(cells, readings, strict=True) if len(ways) == 1}
    if len(proofs) == 2:
        (first, point), (second, comma) = proofs["."], proofs[","]
        raise InputError(f"{second}: {quoted(comma)} has another decimal mark than {quoted(point)} ({first}); use one")
    mark = next(iter(proofs), "" if delimiter == ";" else ".")
    other = "," if mark == "." else "."
    groups_thousands = any(
        match and len(ways) == 1 and other in match[2] for match, ways in zip(matches, readings, strict=True)
    )
    result, problems = [], []
    for (place, cell), match, ways in zip(cells, matches, readings, strict=True):
        if match and len(set(ways.values())) == 2 and (not mark or (other in match[2] and not groups_thousands)):
            either = " or ".join(ways.values())
            problems.append(
                f"{place}: {quoted(cell)} could be {either}; drop a thousands separator, or add a 0 to decimals"
            )
        result.append(match[1] + (ways.get(mark) or next(iter(ways.values()))) + match[3] if match and ways else cell)
    if problems:
        raise InputError(*problems)
    return result


def read_table(path: str | Path, columns: Iterable[str], text: Collection[str] = ("name",)) -> list[Row]:
    """The rows below the header that names most of the `columns`, in any letter case. Other columns keep their heading.

    Cells of the `text` columns are never read as numbers. Pass a row's cells to `models.validation.validate`.
    """
    content = read_text(path)
    known = {folded(column): column for column in columns}
    with located(path):
        delimiter, header_line = _find_header(content, known)
        records = (record for record in _records(content, delimiter) if record[0] >= header_line)
        header = next(records)[1]
        headings = [_heading(cell, known) for cell in header]
        names = [name for name, _ in headings]
        problems = [
            f"line {header_line}: the column {quoted(name)} is given twice; remove one"
            for name in dict.fromkeys(names)
            if name and names.count(name) > 1
        ]
        rows = []
        for line, cells in records:
            if cells == header or (cells[0].startswith("#") and not any(cells[1:])):
                continue
            if any(cell and not (i < len(names) and names[i]) for i, cell in enumerate(cells)):
                problems.append(
                    f"line {line}: has a value under no heading; name its column, or quote a cell with {delimiter!r}"
                )
            rows.append(Row(line, {name: cell for name, cell in zip(names, cells, strict=False) if cell}))
        if problems or not rows:
            raise InputError(*problems or ["has no rows below its header; add some"])
        places = [(row, name) for row in rows for name in row.cells if name not in text]
        numbers = plain_numbers([(f"line {row.line}, {name}", row.cells[name]) for row, name in places], delimiter)
    units = dict(headings)
    for (row, name), number in zip(places, numbers, strict=True):
        row.cells[name] = f"{number} {units[name]}" if units[name] and re.fullmatch(r"[-+\d.eE]+", number) else number
    for row in rows:
        row.cells.update(
            {name: cell[1:] for name, cell in row.cells.items() if cell[0] == "'" and cell[1:].startswith(_FORMULA)}
        )
    return rows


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
