"""Nodes, elements and integration points from a model's members. Vectors here have three components."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fiberframe.fem.axes import in_space, member_axes
from fiberframe.fem.cross_sections import CrossSections
from fiberframe.fem.subdivision import Piece, hinged, uniform
from fiberframe.models.frame import Member
from fiberframe.models.model import Model

HINGE_PER_DEPTH = 0.5
# Places nearer than this share of a link are one place.
NEAR = 1e-6

Station = tuple[float, float]  # a place along a member, and the length over which its load is spread


@dataclass(frozen=True)
class MeshedMember:
    elements: range
    length: float
    end_nodes: tuple[int, int]
    """Of the flexible part. They are nodes of its own where an end has a release or an offset."""
    hinge_length: float | None
    """None where the elements are equal."""


class Mesh:
    """`stations` are further places along members at which a node is wanted."""

    def __init__(self, model: Model, stations: Mapping[str, Sequence[float]] | None = None) -> None:
        self.model, self.dimension = model, model.dimension
        self.cross_sections = CrossSections(model)
        self.nodes = {name: index for index, name in enumerate(model.nodes)}
        self._places: list[tuple[float, ...]] = [(*place, 0.0)[:3] for place in model.nodes.values()]
        self.members: dict[str, MeshedMember] = {}
        self.element_members: list[str] = []
        self.kinds: list[str] = []
        self.section_names: list[tuple[str, str]] = []
        self._elements: list[tuple[float, ...]] = []
        self._sections: list[tuple[float, ...]] = []
        self._links: list[tuple[float, ...]] = []
        self._joints = set(self.nodes.values())
        wanted = _stations(model, stations or {})
        for name, member in model.members.items():
            self._add_member(name, member, wanted.get(name, []))
        self.centres = {
            name: self._add_node(f"{name}:centre", np.mean([self._places[self.nodes[n]] for n in floor.nodes], axis=0))
            for name, floor in model.diaphragms.items()
        }
        self.coordinates = np.array(self._places, float)
        self.size = float(np.linalg.norm(np.ptp(self.coordinates, axis=0)))
        elements, sections, links = np.array(self._elements), np.array(self._sections), np.array(self._links)
        self.element_nodes, self.positions = elements[:, :2].astype(np.int64), elements[:, 2:4]
        self.lengths, self.weights = self.positions[:, 1] - self.positions[:, 0], elements[:, 4:6]
        self.axes = member_axes(links[:, :3], links[:, 3:], self.dimension)[elements[:, 6].astype(int)]
        self.section_elements, self.section_kinds = sections[:, :2].astype(np.int64).T
        self.section_positions, self.section_lengths, self.section_blends = sections[:, 2:].T
        self.first_sections = np.searchsorted(self.section_elements, np.arange(len(elements) + 1))
        self.bends = np.array([model.members[name].bends for name in self.element_members])
        self.is_joint = np.zeros(len(self.nodes), bool)
        self.is_joint[[*self._joints, *self.centres.values()]] = True
        for tendon in model.tendons.values():
            if tendon.member is not None:
                self.is_joint[self.element_nodes[self.members[tendon.member].elements]] = True

    def element_at(self, member: str, position: float) -> int:
        """The element that holds a position along a member; at a node, the one that starts there."""
        meshed = self.members[member]
        starts = self.positions[meshed.elements, 0]
        return meshed.elements[max(0, int(np.searchsorted(starts, position + NEAR * meshed.length)) - 1)]

    def _add_node(self, name: str, place: Sequence[float]) -> int:
        while name in self.nodes:
            name += "'"
        self.nodes[name] = len(self._places)
        self._places.append(tuple(place))
        return self.nodes[name]

    def _add_member(self, name: str, member: Member, stations: list[Station]) -> None:
        chain = [self.nodes[node] for node in member.nodes]
        for place, end in ((0, "start"), (-1, "end")):
            offset = getattr(member.offsets, end)
            if any(offset or ()) or getattr(member.releases, end):
                chain[place] = self._add_node(f"{name}:{end}", in_space(offset) + self._places[chain[place]])
        self._joints.update(chain)
        kind, first, along, hinge = member.element or "force", len(self._elements), 0.0, None
        for (a, b), names in zip(pairwise(chain), pairwise(member.sections), strict=True):
            origin = self._places[a]
            chord = [q - p for p, q in zip(origin, self._places[b], strict=True)]
            length = math.hypot(*chord)
            self._links.append((*chord, *(member.up or (0.0, 0.0, 0.0))))
            pieces, hinge = self._pieces(member, kind, names, length, [(at - along, width) for at, width in stations])
            for piece in pieces:
                share = piece.end / length
                inner = f"{name}:{len(self._elements) - first + 1}"
                last = piece is pieces[-1]
                node = b if last else self._add_node(inner, [p + share * c for p, c in zip(origin, chord, strict=True)])
                self._add_element((a, node), piece, names, along, length)
                a = node
            self.kinds += [kind] * len(pieces)
            self.element_members += [name] * len(pieces)
            along += length
        self.members[name] = MeshedMember(range(first, len(self._elements)), along, (chain[0], chain[-1]), hinge)

    def _add_element(
        self, ends: tuple[int, int], piece: Piece, names: tuple[str, str], along: float, link: float
    ) -> None:
        sections, element = self.cross_sections, len(self._elements)
        self._sections += [(element, sections.index(*names, x / link), along + x, w, x / link) for x, w in piece.rule]
        self.section_names += [names] * len(piece.rule)
        weights = sections.between(*names, piece.start / link).weight, sections.between(*names, piece.end / link).weight
        self._elements.append((*ends, along + piece.start, along + piece.end, *weights, len(self._links) - 1))

    def _pieces(
        self, member: Member, kind: str, names: tuple[str, str], length: float, stations: list[Station]
    ) -> tuple[list[Piece], float | None]:
        """A link's elements, and its hinge length if it has hinges."""
        ends = [self.cross_sections.between(*names, share) for share in (0.0, 1.0)]
        depth = max(end.depth for end in ends)
        stated = member.element and member.divisions and (member.points or kind == "constant-curvature")
        if not member.bends or (stated and member.hinge_length is None):
            return uniform(length, kind, member.divisions, member.points, depth), None
        hinge = member.hinge_length or (None if ends[0].elastic else HINGE_PER_DEPTH * depth)
        # A sliver of an element would only spoil the conditioning: the loads are exact wherever they fall.
        gap, cuts = max(NEAR * length, 0.01 * min(depth, length)), [0.0]
        for station, width in stations:
            if cuts[-1] + gap < station < length - gap and width < length / 2:
                cuts.append(station)
        pieces = []
        for start, end in pairwise([*cuts, length]):
            count = member.divisions and max(1, round(member.divisions * (end - start) / length))
            own = (hinged if hinge else uniform)(end - start, kind, count, member.points, hinge or depth)
            pieces += [Piece(start + a, start + b, tuple((start + x, w) for x, w in rule)) for a, b, rule in own]
        return pieces, hinge


def _stations(model: Model, further: Mapping[str, Sequence[float]]) -> dict[str, list[Station]]:
    """Where a member's moment has a corner: under point and patch loads, and where an internal tendon's pieces meet."""
    stations = {name: [(at, 0.0) for at in places] for name, places in further.items()}
    for case in {name for stage in model.stages for name in stage.loads}:
        for load in model.loads[case].point:
            stations.setdefault(load.member, []).append((load.at, 0.0))
        for patch in model.loads[case].distributed:
            if patch.end is not None:
                stations.setdefault(patch.member, []).append(((patch.start + patch.end) / 2, patch.end - patch.start))
    for tendon in model.tendons.values():
        if tendon.member is not None:
            stations.setdefault(tendon.member, []).extend((point.at, 0.0) for point in tendon.profile or ())
    return {name: sorted(places) for name, places in stations.items()}
