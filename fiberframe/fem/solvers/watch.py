"""How near the trial state is to cracking, to first yield and to failure, and where."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fiberframe.fem.compiled import kernel
from fiberframe.fem.sections.limits import Cause, limit_strains, limits_of
from fiberframe.fem.structure import Structure
from fiberframe.models.drawing import Drawing


@dataclass(frozen=True)
class Place:
    usage: float
    """Strain over the limit strain."""
    cause: Any = None
    member: str | None = None
    position: float | None = None
    material: str | None = None
    section: int | None = None


class Gauge:
    """The place that is nearest to one kind of limit."""

    def __init__(self, structure: Structure, causes: tuple[Cause, ...]) -> None:
        self._structure = structure
        # Only sections crack; the other causes hold for tendons and springs too.
        self._causes = [cause for cause in causes if cause != "cracking"]
        shapes = structure.members.shapes
        limits = [(limits_of(s.drawn, *causes), s.points) for s in shapes if isinstance(s.drawn, Drawing)]
        self._labels = [label for own, _ in limits for label in zip(own.materials, own.causes, strict=True)]
        self._rows = np.concatenate([np.zeros((0, 4)), *(own.rows for own, _ in limits)])
        self._spans = np.zeros((len(structure.slots.sections), 2), np.int64)
        first = 0
        for own, points in limits:
            self._spans[points] = first, (first := first + len(own.rows))
        self.usages = np.zeros(len(self._spans))
        """[point], as of the last reading."""

    def read(self) -> Place:
        structure, places = self._structure, [Place(0.0)]
        if len(self._rows):
            point, row = _usages(self._spans, self._rows, structure.members.sections.planes, self.usages)
            material, cause = self._labels[row]
            places.append(self._in_section(self.usages[point], cause, material, int(structure.slots.sections[point])))
        if structure.tendons:
            places += self._tendons()
        if structure.connectors:
            connectors = structure.connectors
            for name, (used, _) in connectors.materials.items():
                for cause, limit in limit_strains(structure.mesh.model.materials[name], *self._causes):
                    usage = connectors.deformation.flat[used] / limit
                    places.append(Place(usage.max(), cause, connectors.ties[used[usage.argmax()] // 6].name, 0.0, name))
        return max(places, key=lambda place: place.usage)

    def _in_section(self, usage: float, cause: Cause, material: str, section: int) -> Place:
        mesh = self._structure.mesh
        member, position = mesh.element_members[mesh.section_elements[section]], float(mesh.section_positions[section])
        return Place(usage, cause, member, position, material, section)

    def _tendons(self) -> list[Place]:
        tendons, places = self._structure.tendons, []
        assert tendons is not None
        for name, span in tendons.spans.items():
            material, bond = tendons.given[name].material, tendons.bonds.get(name)
            for cause, limit in limit_strains(self._structure.mesh.model.materials[material], *self._causes):
                if limit > 0:
                    strain = bond.strain if bond else tendons.strain_of(name)
                    worst = int(strain.argmax())
                    if bond:
                        places.append(
                            self._in_section(strain[worst] / limit, cause, material, int(bond.sections[worst]))
                        )
                    else:
                        places.append(Place(strain[worst] / limit, cause, name, tendons.middles[span][worst], material))
        return places


@kernel
def _usages(spans: Any, rows: Any, planes: Any, usages: Any) -> tuple[int, int]:
    """Fill in each point's usage. Returns the worst point and its row."""
    most, worst_point, worst_row = -np.inf, 0, 0
    for point in range(len(spans)):
        e0, kx, ky = planes[0, point], planes[1, point], planes[2, point] if len(planes) == 3 else 0.0
        own = -np.inf
        for row in range(spans[point, 0], spans[point, 1]):
            usage = rows[row, 0] * e0 + rows[row, 1] * kx + rows[row, 2] * ky + rows[row, 3]
            own = max(own, usage)
            if usage > most:
                most, worst_point, worst_row = usage, point, row
        usages[point] = own
    return worst_point, worst_row
