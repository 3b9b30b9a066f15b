"""Acceleration records: PEER AT2, K-NET and KiK-net ASCII, and one or two columns of text."""

import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from fiberframe.io.numerals import plain_numbers
from fiberframe.io.text import read_text
from fiberframe.models.errors import InputError, located, quoted
from fiberframe.models.quantities import NUMBER
from fiberframe.models.references import RecordFile
from fiberframe.models.stages import ACCELERATIONS

MOST_HEADER_LINES = 100
_AT2_UNITS = {"G": "g", "CM/S/S": "cm/s2", "CM/SEC/SEC": "cm/s2", "CM/S2": "cm/s2", "GAL": "gal"}
# Above the first good sample, such a line is no title, and skipping it would shift the record.
_DAMAGED_SAMPLE = re.compile(r"(?:[-+]?(?:\d*[.,]\d|0\b|nan\b|inf\b)|n/a\b)\S*(?:[\s,;]+\S+)?", re.IGNORECASE)
_AGAIN = "get a whole copy of the record"

Line = tuple[int, str]


class Record(NamedTuple):
    values: list[float]
    dt: float | None
    unit: str | None


def _number(word: str, line: int) -> float:
    """Fortran may write D for an exponent's E."""
    plain = word.upper().replace("D", "E")
    if not re.fullmatch(NUMBER, plain) or not math.isfinite(value := float(plain)):
        raise InputError(f"line {line}: {quoted(word)} is not a finite number; mend it, or {_AGAIN}")
    return value


def _words(lines: Sequence[Line]) -> list[tuple[str, int]]:
    """Samples stand several to a line, and a minus sign may fill the gap between two."""
    return [(word, line) for line, text in lines for word in re.sub(r"(?<=\d)-", " -", text).split()]


def _samples(lines: Sequence[Line], count: float) -> list[float]:
    words = _words(lines)
    if len(words) != count:
        cause = "is cut short" if len(words) < count else "has too many samples"
        raise InputError(f"{cause}: its header gives {count:.0f} samples, and it holds {len(words)}; {_AGAIN}")
    return [_number(*word) for word in words]


def _at2(lines: Sequence[Line], sizes: int) -> Record:
    header, (line, text) = " ".join(text for _, text in lines[:sizes]).upper(), lines[sizes]
    if re.search(r"(VELOCITY|DISPLACEMENT) TIME", header):
        raise InputError("holds velocity or displacement; name the acceleration record, which ends in .AT2")
    numbers = re.findall(NUMBER, text)
    if len(numbers) < 2 or not 0 < float(numbers[1]) < math.inf:
        raise InputError(f"line {line}: NPTS and DT cannot be read from {quoted(text.strip())}; {_AGAIN}")
    values = _samples(lines[sizes + 1 :], float(numbers[0]))
    # A file that ends inside its last number still has the right count. All numbers are printed alike.
    last = [word for word, _ in _words(lines[sizes + 1 :][-3:])]
    shapes = [len(word.partition(".")[2]) for word in last]
    if len(shapes) > 3 and len(set(shapes[:-1])) == 1 and shapes[-1] < shapes[0]:
        raise InputError(f"line {lines[-1][0]}: is cut short inside its last number; {_AGAIN}")
    unit = re.search(r"UNITS OF ([A-Z/2]+)", header)
    return Record(values, float(numbers[1]), _AT2_UNITS.get(unit[1]) if unit else None)


def _knet(lines: Sequence[Line]) -> Record:
    """The counts carry an offset, so their mean is taken away."""
    end = next((i for i, (_, text) in enumerate(lines[:MOST_HEADER_LINES]) if text.lower().startswith("memo")), None)
    if end is None:
        raise InputError(f"is cut short in its header, before the line that starts with Memo; {_AGAIN}")
    header = "\n".join(text for _, text in lines[:end])

    def stated(label: str, pattern: str = f"({NUMBER})") -> list[float]:
        match = re.search(rf"{re.escape(label)}[ \t]*{pattern}", header, re.IGNORECASE)
        numbers = [float(group) for group in match.groups()] if match else [0.0]
        if not all(1e-30 < number < 1e30 for number in numbers):
            raise InputError(f"its header's {quoted(label)} cannot be read; {_AGAIN}")
        return numbers

    [frequency], [duration] = stated("Sampling Freq(Hz)"), stated("Duration Time(s)")
    gals, counts = stated("Scale Factor", rf"({NUMBER})\s*\(gal\)\s*/\s*({NUMBER})")
    body = lines[end + 1 :]
    values = np.array(_samples(body, max(round(frequency * duration), 1)))
    # Counts are right-aligned, so a last line that was cut ends between two columns.
    edges = [{match.end() for match in re.finditer(r"\S+", text)} for _, text in body[-3:]]
    if len(edges) == 3 and edges[0] == edges[1] and not edges[2] <= edges[0]:
        raise InputError(f"line {body[-1][0]}: is cut short inside its last number; {_AGAIN}")
    with np.errstate(all="ignore"):
        return Record(((values - values.mean()) * gals / counts).tolist(), 1 / frequency, "gal")


def _rows(lines: Sequence[Line], has_dt: bool) -> list[tuple[int, list[str]]]:
    """The cells of each line below any titles, with decimal points."""
    kept = [(line, text.replace('"', "").replace("−", "-").strip()) for line, text in lines]
    kept = [(line, text) for line, text in kept if text.strip(",; \t") and text[0] not in "#!%"]
    starts = (
        i
        for i, (_, text) in enumerate(kept[:MOST_HEADER_LINES])
        if re.fullmatch(r"[-+.,;\d\s]*\d[-+.,;\d\sEeDd]*", text[:200])
    )
    first = next(starts, None)
    if first is None:
        raise InputError("holds no samples; give PEER AT2, K-NET ASCII, or one or two columns of numbers")
    while first and _DAMAGED_SAMPLE.fullmatch(kept[first - 1][1][:200]):
        first -= 1
    kept = kept[first:]
    sample = "\n".join(text for _, text in kept[:2000])
    if ";" in sample:
        delimiter = ";"
    elif re.search(r"\d[ \t]+[-+.\d]", sample) or (has_dt and "." not in sample):
        delimiter = " "
    else:
        delimiter = ","
    cells = [
        (line, [cell.strip() for cell in text.rstrip(delimiter).split(delimiter.strip() or None)])
        for line, text in kept
    ]
    if delimiter == "," or "," not in sample:
        return cells
    plain, problems = plain_numbers([cell for _, row in cells for cell in row], ",")
    if problems:
        places = [line for line, row in cells for _ in row]
        raise InputError(*(f"line {places[index]}: {problem}" for index, problem in problems.items()))
    numbers = iter(plain)
    return [(line, [next(numbers) for _ in row]) for line, row in cells]


def _columns(lines: Sequence[Line], has_dt: bool) -> Record:
    rows = _rows(lines, has_dt)
    width = len(rows[0][1])
    for line, row in rows:
        if len(row) != width or width > 2:
            form = "give accelerations alone, or a time and an acceleration on every line"
            raise InputError(f"line {line}: has {len(row)} value{'s' * (len(row) != 1)}; {form}")
    table = np.array([[_number(cell, line) for cell in row] for line, row in rows])
    if width == 1 or len(rows) == 1:
        return Record(table[:, -1].tolist(), None, None)
    with np.errstate(all="ignore"):
        return _timed(table[:, 0], table[:, 1].tolist(), [line for line, _ in rows])


def _timed(times: np.ndarray, values: list[float], lines: list[int]) -> Record:
    gaps = np.diff(times)
    usual, dt = np.median(gaps), float(f"{gaps.mean():.12g}")
    # Times that are rounded for printing, such as those of 128 Hz, stray by a little and never add up to more.
    uneven = np.flatnonzero(~(np.abs(gaps - usual) < 0.2 * usual)) + 1
    drifting = np.flatnonzero(~(np.abs(times - times[0] - dt * np.arange(len(times))) < 0.15 * dt))
    for row in (*uneven, *drifting):
        seen = f"{times[row]:g} s follows {times[row - 1]:g} s, and most steps are {usual:g} s"
        raise InputError(f"line {lines[row]}: the times are uneven: {seen}; resample the record at one time step")
    if abs(times[0] - dt) < 0.15 * dt:
        return Record([0.0, *values], dt, None)
    if abs(times[0]) >= 0.15 * dt:
        raise InputError(f"line {lines[0]}: the record starts at {times[0]:g} s; count its times from 0")
    return Record(values, dt, None)


def read_record(path: Path, reference: RecordFile) -> dict[str, Any]:
    """The keys of an inline ground motion."""
    lines = [(line, text) for line, text in enumerate(read_text(path).split("\n"), 1) if text.strip()]
    sizes = next(
        (i for i, (_, text) in enumerate(lines[:10]) if re.search(r"NPTS.*DT", text[:200], re.IGNORECASE)), None
    )
    with located(path):
        if lines and lines[0][1].lower().startswith("origin time"):
            values, dt, unit = _knet(lines)
        elif sizes is not None and not lines[sizes][1].startswith("#"):
            values, dt, unit = _at2(lines, sizes)
        else:
            values, dt, unit = _columns(lines, reference.dt is not None)
        problems = ["holds fewer than two samples; " + _AGAIN] if len(values) < 2 else []
        if not (dt or reference.dt):
            problems.append("does not state its time step; give dt")
        elif dt and reference.dt and not math.isclose(dt, reference.dt, rel_tol=1e-3):
            problems.append(f"has a time step of {dt:g} s, but dt is {reference.dt:g}; remove dt")
        if not (unit or reference.unit):
            problems.append(f"does not state its unit; give unit, one of {', '.join(map(quoted, ACCELERATIONS))}")
        elif unit and reference.unit and ACCELERATIONS[unit] != ACCELERATIONS[reference.unit]:
            problems.append(f"is in {unit}, but unit is {quoted(reference.unit)}; remove unit")
        if problems:
            raise InputError(*problems)
    stated = reference.model_dump(exclude={"file"}, exclude_unset=True)
    return stated | {"dt": reference.dt or dt, "unit": unit or reference.unit, "values": values}
