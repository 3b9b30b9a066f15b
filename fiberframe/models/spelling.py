"""Data as people write it, respelled as a table's annotations expect it.

Keys and keywords lose their letter case, and numbers their units. What is wrong in a way that only this pass can
see is reported here and replaced by REFUSED. Everything else is left for pydantic to judge.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from fiberframe.models.base import Table
from fiberframe.models.errors import MOST_SHOWN, folded, nearest, quoted, suggestion
from fiberframe.models.quantities import quantity
from fiberframe.models.units import UNIT_SYSTEMS, Dimension

Keys = tuple[str | int, ...]
REFUSED = object()
# Products of a few numbers must not overflow.
LARGEST = 1e40


@dataclass
class Reading:
    """One pass over a document."""

    units: str | None
    problems: list[tuple[Keys, str]] = field(default_factory=list)

    def refuse(self, keys: Keys, problem: str) -> object:
        self.problems.append((keys, problem))
        return REFUSED


Speller = Callable[[Any, Keys, Reading], Any]


def _number(dimension: Dimension) -> Speller:
    def spell(value: Any, keys: Keys, reading: Reading) -> Any:
        if type(value) in (float, int) and -LARGEST < value < LARGEST:
            return value
        if isinstance(value, bool):
            return reading.refuse(keys, f"is {quoted(value)}; give a number")
        if isinstance(value, str):
            try:
                # Without valid units the document is refused anyway, but dimensions can still be judged.
                value = quantity(value, dimension, reading.units or "N-m")
            except ValueError as error:
                return reading.refuse(keys, str(error))
        if isinstance(value, int | float) and not -LARGEST < value < LARGEST:
            return reading.refuse(keys, f"is {quoted(value)}; give a finite number, below {LARGEST:g}")
        return value

    return spell


def _integer(value: Any, keys: Keys, reading: Reading) -> Any:
    if isinstance(value, bool):
        return reading.refuse(keys, f"is {quoted(value)}; give a whole number")
    return value


def _boolean(value: Any, keys: Keys, reading: Reading) -> Any:
    word = folded(str(value)) if isinstance(value, str) or type(value).__name__ == "bool" else None
    if word not in ("true", "false"):
        return reading.refuse(keys, f"is {quoted(value)}; give true or false")
    return word == "true"


def _text(value: Any, keys: Keys, reading: Reading) -> Any:
    """Nodes are often numbered, and a TOML key is always text."""
    if isinstance(value, str):
        whole = value.isascii() or not any("\ud800" <= letter <= "\udfff" for letter in value)
        return value if whole else reading.refuse(keys, "holds half of a character; retype it")
    return str(value) if isinstance(value, Integral) and quoted(value).lstrip("-").isdigit() else value


def _keyword(choices: tuple[Any, ...]) -> Speller:
    spellings = {folded(str(choice)): choice for choice in choices}

    def spell(value: Any, keys: Keys, reading: Reading) -> Any:
        if not isinstance(value, bool) and isinstance(value, str | Real) and value in choices:
            return choices[choices.index(value)]
        if isinstance(value, str) and folded(value) in spellings:
            return spellings[folded(value)]
        # Among few, such as units, the nearest is as likely to be wrong as right.
        mend = suggestion(value, choices) if len(choices) > 6 and isinstance(value, str) else f"give {_one_of(choices)}"
        return reading.refuse(keys, f"cannot be {quoted(value)}; {mend}")

    return spell


def _one_of(choices: tuple[Any, ...]) -> str:
    *others, last = map(quoted, choices)
    return f"{', '.join(others)} or {last}" if others else last


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0


def _sequence(items: tuple[Any, ...]) -> Speller:
    fixed = [speller(item) for item in items if item is not ...]

    def spell(value: Any, keys: Keys, reading: Reading) -> Any:
        if not _is_list(value):
            return reading.refuse(keys, f"is {quoted(value)}; give a list, in square brackets")
        if items[-1] is ...:
            return [fixed[0](item, (*keys, i), reading) for i, item in enumerate(value)]
        if len(value) != len(fixed):
            return reading.refuse(keys, f"is a list of {len(value)}; give {len(fixed)} values")
        return [fixed[i](item, (*keys, i), reading) for i, item in enumerate(value)]

    return spell


def _mapping(spell_key: Speller, spell_value: Speller) -> Speller:
    def spell(value: Any, keys: Keys, reading: Reading) -> Any:
        if not isinstance(value, Mapping):
            return value
        result = {}
        for written, item in value.items():
            key = spell_key(written, (*keys, written), reading)
            if key in result:
                reading.refuse((*keys, key), "is given twice; remove one")
            elif key is not REFUSED:
                result[key] = spell_value(item, (*keys, key), reading)
        return result

    return spell


@cache
def _table(table: type[Table]) -> Speller:
    fields = {info.alias or name: info for name, info in table.model_fields.items()}
    spellers = {name: speller(info.annotation, *info.metadata) for name, info in fields.items()}
    names = {folded(name): name for name in fields}

    def spell(value: Any, keys: Keys, reading: Reading) -> Any:
        if not isinstance(value, dict | Mapping):
            return value
        written = value if value.keys() <= fields.keys() else _known_keys(value, names, keys, reading)
        if "units" in written and not keys:
            reading.units = next((u for u in UNIT_SYSTEMS if folded(u) == folded(str(written["units"]))), None)
        special = table.read_as(written)
        return {
            key: item
            if item is REFUSED
            else (speller(special[key]) if key in special else spellers[key])(item, (*keys, key), reading)
            for key, item in written.items()
        }

    return spell


def _known_keys(value: Mapping[Any, Any], names: dict[str, str], keys: Keys, reading: Reading) -> dict[str, Any]:
    result, unknown = {}, []
    for written, item in value.items():
        key = written if written in names.values() else names.get(folded(str(written)))
        if key is None:
            unknown.append(written)
        elif key in result:
            reading.refuse((*keys, key), "is given twice, in different spellings; remove one")
        else:
            result[key] = item
    for written in unknown:
        if len(reading.problems) > MOST_SHOWN:
            reading.refuse((*keys, str(written)), "is not a known key")
            continue
        reading.refuse((*keys, str(written)), f"is not a known key; {suggestion(str(written), names.values())}")
        # One slip is one problem: the key that was meant is not also reported as missing.
        if (meant := nearest(str(written), names.values())) is not None:
            result.setdefault(meant, REFUSED)
    return result


def _bare(annotation: Any) -> Any:
    return _bare(get_args(annotation)[0]) if get_origin(annotation) is Annotated else annotation


def _branches(annotation: Any) -> list[Any]:
    if get_origin(_bare(annotation)) in (Union, UnionType):
        return [branch for member in get_args(_bare(annotation)) for branch in _branches(member)]
    return [annotation]


def _form(annotation: Any) -> str:
    bare = _bare(annotation)
    if get_origin(bare) is Literal:
        return _one_of(get_args(bare))
    forms = {tuple: "a list", list: "a list", float: "a number", int: "a number", str: "a name", bool: "true or false"}
    return forms.get(get_origin(bare) or bare, "a table")


def _tagged(tables: list[type[Table]]) -> Speller:
    """Tables that are told apart by one keyword, such as `type`."""
    tag = next(
        name
        for name, info in tables[0].model_fields.items()
        if get_origin(info.annotation) is Literal and all(name in table.model_fields for table in tables)
        if info.annotation != tables[1].model_fields[name].annotation
    )
    kinds = {word: speller(table) for table in tables for word in get_args(table.model_fields[tag].annotation)}
    defaults = [table.model_fields[tag].default for table in tables if not table.model_fields[tag].is_required()]
    spell_tag = _keyword(tuple(kinds))

    def spell(value: Any, keys: Keys, reading: Reading) -> Any:
        stated = [item for key, item in value.items() if folded(str(key)) == tag] or defaults
        if not stated:
            return reading.refuse((*keys, tag), f"is missing; give {_one_of(tuple(kinds))}")
        kind = spell_tag(stated[0], (*keys, tag), reading)
        return REFUSED if kind is REFUSED else kinds[kind](value, keys, reading)

    return spell


def _union(annotation: Any) -> Speller:
    """Choose the branch by the value's form, so that only that branch's faults are reported."""
    branches = [branch for branch in _branches(annotation) if branch is not NoneType]
    optional = NoneType in _branches(annotation)
    forms = {_form(branch): speller(branch) for branch in branches}
    tables = [_bare(branch) for branch in branches if _form(branch) == "a table"]
    if len(tables) > 1:
        forms["a table"] = _tagged(tables)
    choices = tuple(word for b in branches if get_origin(_bare(b)) is Literal for word in get_args(_bare(b)))
    words = {folded(str(word)): word for word in choices}
    only = speller(branches[0]) if len(branches) == 1 else None

    def spell(value: Any, keys: Keys, reading: Reading) -> Any:
        if value is None and optional:
            return value
        if only is not None:
            return only(value, keys, reading)
        if isinstance(value, str):
            if words and folded(value) in words:
                return words[folded(value)]
            tries = ["true or false"] if value.strip().lower() in ("true", "false") else []
            tries += ["a name", "a number"] if not words or any(map(str.isdigit, value)) else ["a name"]
        elif isinstance(value, bool):
            tries = ["true or false"]
        elif isinstance(value, Real):
            tries = ["a number", "a name"]
        elif isinstance(value, Table):
            return value
        else:
            tries = ["a table"] if isinstance(value, Mapping) else ["a list"] if _is_list(value) else []
        for form in tries:
            if form in forms:
                return forms[form](value, keys, reading)
        meant = nearest(value, map(str, choices)) if isinstance(value, str) else None
        mend = f"did you mean {quoted(meant)}?" if meant else f"give {' or '.join(forms)}"
        if isinstance(value, str) and folded(value) == "roller":
            mend = 'list the dofs that the roller holds, such as ["uy"]'
        return reading.refuse(keys, f"cannot be {quoted(value)}; {mend}")

    return spell


def speller(annotation: Any, *metadata: Any) -> Speller:
    """The function that respells a value of this annotation."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return speller(*arguments, *metadata)
    if origin in (Union, UnionType):
        return _union(annotation)
    if origin is Literal:
        return _keyword(arguments)
    if origin in (tuple, list):
        return _sequence(arguments if origin is tuple else (*arguments, ...))
    if origin is dict:
        return _mapping(*map(speller, arguments))
    if annotation is float:
        return _number(next((mark for mark in metadata if isinstance(mark, Dimension)), Dimension()))
    if isinstance(annotation, type) and issubclass(annotation, Table):
        return _table(annotation)
    plain: dict[Any, Speller] = {int: _integer, bool: _boolean, str: _text}
    return plain.get(annotation, lambda value, keys, reading: value)
