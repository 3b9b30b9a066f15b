"""Linear variation between two sections that are drawn alike."""

from typing import Any

import shapely

from fiberframe.models.base import Table
from fiberframe.models.errors import InputError
from fiberframe.models.sections import Bars, Region
from fiberframe.models.shapes import Hole

# Keys whose absence stands for the value of another key.
_STANDS_FOR = {"bottom_width": "width", "bottom_flange": "flange", "side_cover": "cover"}


def between(a: Any, b: Any, share: float, key: str = "") -> Any:
    """Numbers vary linearly; names, counts and choices must agree, or InputError says which does not."""
    if a == b:
        return a
    if isinstance(a, float) and isinstance(b, float):
        return (1 - share) * a + share * b
    if isinstance(a, Table) and type(a) is type(b):
        first, second = _stated(a, b), _stated(b, a)
        keys = {name: f"{key}.{name}" if key else name for name in first}
        return a.model_copy(update={name: between(first[name], second[name], share, keys[name]) for name in first})
    if isinstance(a, tuple) and isinstance(b, tuple):
        if len(a) == len(b):
            return tuple(between(x, y, share, f"{key}[{i}]") for i, (x, y) in enumerate(zip(a, b, strict=True)))
        problem = f"has {len(a)} entries in one section and {len(b)} in the other; give both as many"
    elif a is None or b is None:
        problem = "is given in only one of the two sections; draw both with the same keys"
    elif isinstance(a, Table) or isinstance(b, Table):
        problem = "is of a different kind in the two sections; draw both with the same keys"
    else:
        problem = f"is {a!r} in one section and {b!r} in the other, and cannot vary along a member; make them equal"
    raise InputError(f"{key or 'type'}: {problem}")


def _stated(table: Table, other: Any) -> dict[str, Any]:
    """The table's values, in the form that they share with the other's."""
    values = dict(table)
    for name, source in _STANDS_FOR.items():
        if name in values and values[name] is None and getattr(other, name) is not None:
            values[name] = values[source]
    if isinstance(table, Bars) and (table.area or other.area):
        values |= {"area": table.bar_area, "diameter": None}
    if isinstance(table, Region):
        values["center"] = table.center or (other.center and (0.0, 0.0))
        values["fibers"] = (
            tuple(map(max, table.fibers or other.fibers or (), other.fibers or table.fibers or ())) or None
        )
        values["polygon"] = table.polygon and _anticlockwise(table.polygon)
        values["holes"] = tuple(hole if isinstance(hole, Hole) else _anticlockwise(hole) for hole in table.holes)
    return values


def _anticlockwise(corners: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    """From the same first corner, and without a closing one."""
    corners = corners[:-1] if corners[0] == corners[-1] else corners
    return corners if shapely.LinearRing(corners).is_ccw else (corners[0], *corners[:0:-1])
