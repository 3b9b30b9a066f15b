"""Turning written data into a table, or into one InputError that lists all that is wrong with it."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeVar, get_origin

from pydantic import ValidationError

from fiberframe.models.base import Table
from fiberframe.models.errors import InputError, key_path, quoted
from fiberframe.models.spelling import REFUSED, Keys, Reading, speller

T = TypeVar("T", bound=Table)
Problem = tuple[Keys, str]

_WORDING = {
    "missing": "is missing; add it",
    "greater_than": "is {value}; give a value above {gt:g}",
    "greater_than_equal": "is {value}; give at least {ge:g}",
    "less_than": "is {value}; give a value below {lt:g}",
    "less_than_equal": "is {value}; give at most {le:.10g}",
    "finite_number": "is {value}; give a finite number",
    "too_short": "has {actual_length}; give at least {min_length}",
    "too_long": "has too many values; give at most {max_length}",
    "string_too_short": "is empty; give a name",
    "tuple_type": "is {value}; give a list, in square brackets",
    "value_error": "{error}",
    **dict.fromkeys(("float_type", "float_parsing"), "is {value}; give a number"),
    **dict.fromkeys(("int_type", "int_parsing", "int_from_float"), "is {value}; give a whole number"),
    **dict.fromkeys(("string_type", "string_unicode"), "is {value}; give text, in quotes"),
    **dict.fromkeys(("dict_type", "model_type", "model_attributes_type"), "is {value}; give a table of keys"),
}


def _follow(data: Any, location: Keys, missing: bool) -> tuple[Keys, Any, bool]:
    """The keys of a location without the names of union branches, the value there, and whether a branch ends it."""
    keys: list[str | int] = []
    branch = False
    for depth, key in enumerate(location, 1):
        held = key in data if isinstance(data, Mapping) else isinstance(data, list) and isinstance(key, int)
        branch = not held and not (missing and depth == len(location))
        if not branch:
            keys.append(key)
            data = data[key] if held and not (missing and depth == len(location)) else None
    return tuple(keys), data, branch


def problems_in(error: ValidationError, data: Any, known: Iterable[Problem]) -> Iterator[Problem]:
    """What pydantic found in respelled `data`, beyond the `known` problems."""
    faulty = {keys[:depth] for keys, _ in known for depth in range(len(keys) + 1)}
    found, other_branches = [], []
    for detail in error.errors(include_url=False):
        kind = detail["type"]
        keys, value, branch = _follow(data, detail["loc"], kind == "missing")
        if value is REFUSED or (kind.startswith("union_tag") and keys in faulty):
            continue
        wording = _WORDING.get(kind)
        text = wording.format(value=quoted(value), **detail.get("ctx", {})) if wording else detail["msg"]
        if branch and kind.endswith(("_type", "_parsing", "literal_error")):
            other_branches.append((keys, text))
        else:
            found.append((keys, kind, text))
    # pydantic counts only a list's valid items, so a list with a faulty one may also seem too short.
    above = {keys[:depth] for keys, _, _ in found for depth in range(len(keys))} | faulty
    yield from ((keys, text) for keys, kind, text in found if kind != "too_short" or keys not in above)
    above |= {keys for keys, _, _ in found}
    yield from {keys: text for keys, text in reversed(other_branches) if keys not in above}.items()


def input_error(problems: Iterable[Problem]) -> InputError:
    lines = (f"{key_path(*keys)}: {text}" if keys else text for keys, text in problems)
    return InputError(*dict.fromkeys(lines))


def _build(table: type[T], spelled: Any, blank: T | None = None) -> T:
    """Filling a blank instance keeps pydantic from calling the table's own __init__."""
    blank = table.__new__(table) if blank is None else blank
    return table.__pydantic_validator__.validate_python(spelled, self_instance=blank)


def salvage(
    table: type[T], spelled: dict[str, Any], problems: Iterable[Problem], stand_ins: Mapping[str, Any]
) -> tuple[T | None, dict[str, set[str | int] | None]]:
    """The table without its faulty entries, and for each key those entries: None where all of it is gone."""
    faults = {keys[:2] for keys, _ in problems}
    kept, left_out = dict(stand_ins), dict[str, set[str | int] | None]()
    for key, value in spelled.items():
        holds_entries = get_origin(table.model_fields[key].annotation) in (dict, tuple)
        if holds_entries and isinstance(value, dict | list) and (key,) not in faults:
            entries = value if isinstance(value, dict) else dict(enumerate(value))
            sound = {name: entry for name, entry in entries.items() if (key, name) not in faults}
            kept[key] = sound if isinstance(value, dict) else list(sound.values())
            left_out.update({key: entries.keys() - sound.keys()} if len(sound) < len(entries) else {})
        elif value is REFUSED or any(keys[:1] == (key,) for keys in faults):
            left_out[key] = None
        else:
            kept[key] = value
    try:
        return _build(table, kept), left_out
    except ValidationError:
        return None, left_out


def examine(
    table: type[T], data: Any, units: str | None = None, blank: T | None = None
) -> tuple[T | None, Any, list[Problem]]:
    """The table if it can be built, the respelled data, and the problems."""
    reading = Reading(units)
    spelled = speller(table)(data, (), reading)
    try:
        built = _build(table, spelled, blank)
    except ValidationError as error:
        return None, spelled, reading.problems + list(problems_in(error, spelled, reading.problems))
    return built, spelled, reading.problems


def validate(table: type[T], data: Any, units: str | None = None) -> T:
    """Build any table from data as people write it. `units` is needed unless the data has a key of that name."""
    built, _, problems = examine(table, data, units)
    if problems or built is None:
        raise input_error(problems)
    return built
