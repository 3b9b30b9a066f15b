"""The values that a sweep tries, and where they go in a model's document."""

import math
import re
import tomllib
from collections.abc import Iterable, Mapping
from copy import deepcopy
from decimal import Decimal
from itertools import product
from pathlib import Path
from typing import Any, get_origin

from fiberframe.io.documents import Document, entry, key_of
from fiberframe.io.tables import read_table
from fiberframe.models.errors import InputError, folded, quoted, suggestion
from fiberframe.models.model import Model
from fiberframe.models.quantities import NUMBER

MOST_RUNS = 100_000
LABEL = "name"
_STEP = r'"[^"]*"|[^.\[\]"]+'

Variant = dict[str, Any]


def value_of(text: str) -> Any:
    """A number, a list or true or false as TOML spells it; anything else is text."""
    try:
        value = tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return text.strip()
    return value if isinstance(value, int | float | str | list | dict) else text.strip()


def _range(text: str) -> list[Any] | None:
    """FIRST:LAST:STEP, and perhaps a unit."""
    match = re.fullmatch(rf"\s*({NUMBER}):({NUMBER}):({NUMBER})\s*([^\d:,][^:,]*)?", text)
    if match is None:
        return None
    # Decimals keep 0.1 + 0.2 from showing as 0.30000000000000004.
    first, last, step = (Decimal(repr(min(max(float(number), -1e300), 1e300))) for number in match.groups()[:3])
    if not step or not 0 <= (last - first) / step < MOST_RUNS:
        raise InputError(f"{quoted(text)}: does not reach its end in {MOST_RUNS:,} steps; write FIRST:LAST:STEP")
    numbers = [first + step * count for count in range(int((last - first) / step) + 1)]
    values = [int(number) if number == int(number) else float(number) for number in numbers]
    return [f"{value} {match[4].strip()}" for value in values] if match[4] else values


def parse_grid(options: Iterable[str]) -> dict[str, list[Any]]:
    """From options such as materials.concrete.fc=30,40,50."""
    grid = {}
    for option in options:
        match = re.fullmatch(r'((?:"[^"]*"|[^="])+)=(.+)', option)
        if match is None or match[1].strip() in grid:
            raise InputError(f"--vary {quoted(option)}: give each key once, as KEY=A,B,C or KEY=FIRST:LAST:STEP")
        listed = value_of(f"[{match[2]}]")
        words = listed if isinstance(listed, list) else [value_of(word) for word in match[2].split(",")]
        grid[match[1].strip()] = _range(match[2]) or words
    return grid


def _is_key(heading: str) -> bool:
    return folded(re.split(r"[.\[]", heading)[0]) in (*Model.model_fields, "mesh")


def variants_of(vary: Mapping[str, Iterable[Any]] | str | Path) -> list[Variant]:
    """Every combination of a grid, the last key changing fastest; or each row of a CSV table."""
    if isinstance(vary, str | Path):
        rows = read_table(vary, [LABEL], also=_is_key)
        variants = [{key: cell if key == LABEL else value_of(cell) for key, cell in row.cells.items()} for row in rows]
        sizes = [len(variants)]
    else:
        grid = {}
        for key, values in vary.items():
            if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
                raise InputError(f"{key}: is given one value; give a list of values")
            grid[key] = [_plain(value) for value in values]
        sizes = [len(values) for values in grid.values()] or [0]
    if not 0 < math.prod(sizes) <= MOST_RUNS:
        raise InputError(f"the sweep has {math.prod(sizes):,} runs; give values for 1 to {MOST_RUNS:,}")
    return (
        variants
        if isinstance(vary, str | Path)
        else [dict(zip(grid, row, strict=True)) for row in product(*grid.values())]
    )


def _plain(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value.tolist() if hasattr(value, "tolist") else str(value) if isinstance(value, Path) else value


def _places(holder: Any, step: str, key: str, names_only: bool) -> list[Any]:
    """What one step of a key means in a table or a list. In a list it is a position, or a stage's name."""
    name = step.strip('"')
    if isinstance(holder, dict):
        if step == "*":
            return list(holder)
        if names_only and name not in holder:
            raise InputError(f"{key}: the model has no {quoted(name)} there; {suggestion(name, holder)}")
        return [key_of(holder, name)]
    if not isinstance(holder, list):
        raise InputError(f"{key}: what comes before {quoted(name)} is a single value; end the key there")
    names = [str(entry(item, "name") or "") if isinstance(item, dict) else "" for item in holder]
    if step == "*":
        return list(range(len(holder)))
    if re.fullmatch(r"[0-9]{1,9}", step) and int(step) < len(holder):
        return [int(step)]
    if name in names:
        return [names.index(name)]
    mend = suggestion(name, names) if any(names) else f"give a position from 0 to {len(holder) - 1}, or *"
    raise InputError(f"{key}: the model has no {quoted(name)} there; {mend}")


def assign(document: Document, key: str, value: Any) -> None:
    """Set a key such as sections.girder.bars[0].area. A step of * means every entry."""
    if not re.fullmatch(rf"(?:{_STEP})(?:\.(?:{_STEP})|\[(?:\d+|\*)\])*", key):
        raise InputError(f'{key}: cannot be read as a key; write it like sections."deck 1".bars[0].area')
    steps = re.findall(_STEP, key)
    if not _is_key(key):
        raise InputError(f"{key}: is not a key of a model; {suggestion(steps[0], Model.model_fields)}")
    field = Model.model_fields.get(folded(steps[0]))
    named = (
        field is not None and get_origin(field.annotation) is dict and folded(steps[0]) not in ("masses", "supports")
    )
    holders: list[Any] = [document]
    for depth, step in enumerate(steps):
        places = [(holder, place) for holder in holders for place in _places(holder, step, key, named and depth == 1)]
        if not places:
            raise InputError(f"{key}: * matches nothing; check what comes before it")
        for holder, place in places:
            if depth == len(steps) - 1:
                holder[place] = deepcopy(value)
            elif isinstance(holder, dict):
                holder.setdefault(place, {})
        holders = [holder[place] for holder, place in places]
