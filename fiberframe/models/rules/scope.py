"""A model as the rules see it: perhaps without the entries that had faults of their own."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

from fiberframe.models.base import DOFS
from fiberframe.models.errors import MOST_SHOWN, quoted, suggestion
from fiberframe.models.frame import Member
from fiberframe.models.sections import Section
from fiberframe.models.spelling import LARGEST, Keys
from fiberframe.models.validation import Problem

if TYPE_CHECKING:
    from fiberframe.models.model import Model

Problems = Iterator[Problem]
Point = Sequence[float]
# Lengths that differ by less than this share of the structure's size are equal.
COINCIDENT = 1e-9
LONGEST_ARM = 10  # times the structure's size


def moved(point: Point, offset: Point | None) -> Point:
    return [a + b for a, b in zip(point, offset, strict=True)] if offset else point


def between(start: Point, end: Point) -> list[float]:
    return [b - a for a, b in zip(start, end, strict=True)]


def sine(a: Point, b: Point) -> float:
    """Of the angle between two 3D vectors; zero if either has no length."""
    cross = math.hypot(a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0])
    return cross / (math.hypot(*a) * math.hypot(*b) or math.inf)


def repeated(names: Iterable[str]) -> list[str]:
    seen: set[str] = set()
    again = {}
    for name in names:
        if name in seen:
            again[name] = True
        seen.add(name)
    return list(again)


@dataclass
class Scope:
    model: "Model"
    left_out: Mapping[str, Collection[str | int] | None]
    """For each top-level key with faults, the entries that are missing from `model`; None if all of it is."""
    sound_sections: set[str] = field(default_factory=set)
    """Those that can be drawn."""
    unknown_names: int = 0

    def whole(self, *tables: str) -> bool:
        return not any(table in self.left_out for table in tables)

    def unknown(self, keys: Keys, name: str, table: str) -> Problems:
        """A reference to an entry of a top-level table that nobody wrote."""
        known, missing = getattr(self.model, table), self.left_out.get(table, ())
        if name not in known and missing is not None and name not in missing:
            self.unknown_names += 1
            mend = suggestion(name, [*known, *map(str, missing)]) if self.unknown_names <= MOST_SHOWN else "add it"
            yield keys, f"{quoted(name)} is not among the {table}; {mend}"

    def misfit(self, keys: Keys, vector: Point | None) -> Problems:
        if vector is not None and len(vector) != self.model.dimension:
            mend = f"give {self.model.dimension}, or set dimension = {len(vector)}"
            yield keys, f"has {len(vector)} coordinates in a {self.model.dimension}D model; {mend}"

    def foreign_dofs(self, keys: Keys, dofs: Iterable[str]) -> Problems:
        for dof in dofs:
            if dof not in DOFS[self.model.dimension]:
                yield keys, f"{dof} does not exist in 2D, where Y is up; use ux, uy or rz, or set dimension = 3"

    @cached_property
    def points(self) -> dict[str, Point]:
        return {name: point for name, point in self.model.nodes.items() if len(point) == self.model.dimension}

    @cached_property
    def size(self) -> float:
        return max((max(axis) - min(axis) for axis in zip(*self.points.values(), strict=True)), default=0.0)

    @cached_property
    def tiny(self) -> float:
        return max(COINCIDENT * self.size, 1 / LARGEST)

    def arm(self, keys: Keys, offset: Point | None) -> Problems:
        yield from self.misfit(keys, offset)
        if offset and self.whole("nodes") and math.hypot(*offset) > LONGEST_ARM * self.size > 0:
            yield keys, f"reaches far beyond the structure, which is {self.size:g} across; check its unit"

    def links(self, member: Member) -> list[list[float]]:
        """The vector along each link's flexible part; none if the member cannot be placed."""
        start, end = member.offsets.start, member.offsets.end
        try:
            points = [self.points[node] for node in member.nodes]
            points[0], points[-1] = moved(points[0], start), moved(points[-1], end)
        except (KeyError, ValueError):
            return []
        return [between(a, b) for a, b in pairwise(points)]

    def length(self, name: str) -> float | None:
        links = self.links(self.model.members[name]) if name in self.model.members else []
        return sum(math.hypot(*link) for link in links) or None

    def beyond(self, keys: Keys, position: float | None, member: str) -> Problems:
        if position and (length := self.length(member)) and position > length * (1 + COINCIDENT):
            yield keys, f"{position:.12g} is beyond the end of {quoted(member)}; give at most {length:.12g}"

    def straight(self, keys: Keys, member: str, need: str) -> Problems:
        """A truss or cable where a member that bends is needed."""
        if member in self.model.members and not self.model.members[member].bends:
            kind = self.model.members[member].element
            yield keys, f"{need} needs a member that bends, and {quoted(member)} is a {kind}; name another"

    @cached_property
    def used_sections(self) -> dict[str, Section]:
        names = dict.fromkeys(name for member in self.model.members.values() for name in member.sections)
        return {name: self.model.sections[name] for name in names if name in self.model.sections}
