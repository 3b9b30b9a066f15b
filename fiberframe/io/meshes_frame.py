"""A frame from a mesh of lines. Wherever the model names a group, it means all of the group's members or nodes."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from fiberframe.io.documents import Document, entries, entry, key_of, tables_in
from fiberframe.io.meshes import Cell, Mesh, owner
from fiberframe.models.errors import InputError, key_path, quoted

Groups = dict[str, list[str]]


def _chains(lines: dict[Cell, set[str]]) -> Iterator[tuple[list[int], set[str]]]:
    """Runs of lines, end to start, that have the same groups and that no other line meets on the way."""
    meeting = Counter(point for line in lines for point in line)
    leaving = {line[0]: line for line in lines if meeting[line[0]] == 2}
    after = {line: leaving[line[1]] for line in lines if line[1] in leaving and lines[leaving[line[1]]] == lines[line]}
    followers, done = set(after.values()), set()
    # Lines that follow another come last: any of those that is left over lies on a closed ring.
    for first in sorted(lines, key=followers.__contains__):
        chain, line = [first[0]], first
        while line not in done:
            done.add(line)
            chain.append(line[1])
            line = after.get(line, line)
        if len(chain) > 1:
            yield chain, lines[first]


def _node_names(mesh: Mesh) -> tuple[dict[int, str], Groups]:
    """A point that makes up a group by itself takes its name; the others are numbered."""
    held: dict[str, dict[int, None]] = {}
    for cells in mesh.cells[:2]:
        for cell, groups in cells.items():
            for group in sorted(groups):
                held.setdefault(group, {}).update(dict.fromkeys(cell))
    used = {point for line in mesh.cells[1] for point in line}
    names = {point: f"n{point + 1}" for point in sorted(used)}
    names.update({next(iter(points)): group for group, points in reversed(held.items()) if len(points) == 1})
    for group, points in held.items():
        if not points.keys() <= names.keys():
            raise InputError(f"a point of {quoted(group)} is on no line; split a line there")
    return names, {group: [names[point] for point in points] for group, points in held.items()}


def _members(mesh: Mesh, written: Document, names: dict[int, str]) -> tuple[list[tuple[str, Any]], Groups]:
    templates = {
        name: keys for name, keys in written.items() if isinstance(keys, dict) and entry(keys, "nodes") is None
    }
    chains = [(owner(groups, templates, "line", "members"), chain, groups) for chain, groups in _chains(mesh.cells[1])]
    counts, seen = Counter(name for name, _, _ in chains), Counter[str]()
    members = [(name, keys) for name, keys in written.items() if name not in counts]
    grouped: Groups = {}
    for template, chain, groups in chains:
        seen[template] += 1
        name = template if counts[template] == 1 else f"{template}-{seen[template]}"
        members.append((name, templates[template] | {"nodes": [names[point] for point in chain]}))
        for group in groups:
            grouped.setdefault(group, []).append(name)
    return members, grouped


def _unique(table: str, pairs: list[tuple[str, Any]]) -> Document:
    twice = [name for name, count in Counter(name for name, _ in pairs).items() if count > 1]
    if twice:
        raise InputError(*(f"gives {key_path(table, name)} a second time; rename or remove one" for name in twice))
    return dict(pairs)


def _each(name: Any, groups: Groups) -> list[Any]:
    return groups.get(str(name), [name]) if isinstance(name, str | int) else [name]


def _spread(table: Document, key: str, groups: Groups) -> None:
    """Put a group's names in its place in a list."""
    if isinstance(names := entry(table, key), list):
        table[key_of(table, key)] = [each for name in names for each in _each(name, groups)]


def _rename(table: Any, key: str, groups: Groups) -> None:
    """Where only one name fits, a group of one will do."""
    if isinstance(table, dict) and (name := entry(table, key)) is not None:
        if len(names := _each(name, groups)) > 1:
            mend = f"name one, such as {quoted(names[0])}"
            raise InputError(f"the group {quoted(name)} has {len(names)} {key}s where one is needed; {mend}")
        table[key_of(table, key)] = names[0]


def _spread_loads(case: Document, nodes: Groups, members: Groups) -> None:
    for kind in ("nodal", "imposed", "distributed", "temperature", "point"):
        key, groups = ("node", nodes) if kind in ("nodal", "imposed") else ("member", members)
        if isinstance(loads := entry(case, kind), list) and all(isinstance(load, dict) for load in loads):
            for load in loads:
                if any(entry(load, position) is not None for position in ("at", "start", "end")):
                    _rename(load, key, groups)
            case[key_of(case, kind)] = [
                load | {key_of(load, key): name} for load in loads for name in _each(entry(load, key), groups)
            ]
    for traffic in tables_in([entry(case, "traffic")]):
        _rename(traffic, "member", members)
        _spread(traffic, "route", members)


def add_frame(document: Document, mesh: Mesh, dimension: int) -> None:
    """Add the mesh's nodes and members to a model's document, and spell out every reference to a group."""
    if mesh.cells[2] or not mesh.cells[1]:
        raise InputError("must hold lines and no surfaces; put the frame's lines, and only those, in physical groups")
    names, nodes = _node_names(mesh)
    points = mesh.coordinates(dimension, names).tolist()
    built, members = _members(mesh, entries(document, "members"), names)
    placed = [(name, points[point]) for point, name in names.items()]
    document[key_of(document, "nodes")] = _unique("nodes", [*placed, *entries(document, "nodes").items()])
    document[key_of(document, "members")] = _unique("members", built)
    for table in ("supports", "masses"):
        if written := entries(document, table):
            pairs = [(node, value) for name, value in written.items() for node in _each(name, nodes)]
            document[key_of(document, table)] = _unique(table, pairs)
    for table in ("members", "springs", "links", "diaphragms"):
        for joiner in tables_in(entry(document, table)):
            _spread(joiner, "nodes", nodes)
    for case in tables_in(entry(document, "loads")):
        _spread_loads(case, nodes, members)
    for tendon in tables_in(entry(document, "tendons")):
        _rename(tendon, "member", members)
        for point in tables_in(entry(tendon, "path")):
            _rename(point, "node", nodes)
    for stage in tables_in(entry(document, "stages")):
        _rename(entry(stage, "control"), "node", nodes)
