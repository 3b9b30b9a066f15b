"""The cross-sections that a mesh uses, with what the frame needs to know of each besides its response."""

import math
from dataclasses import dataclass
from functools import cached_property

from fiberframe.fem.materials import law_of
from fiberframe.models.drawing import Drawing, blend, draw
from fiberframe.models.materials import Material
from fiberframe.models.model import Model
from fiberframe.models.sections import ElasticSection

# A section is a wall if it is this many times as deep as it is wide.
WALL = 5.0


@dataclass(frozen=True)
class CrossSection:
    drawn: Drawing | ElasticSection
    exact: bool
    torsion: float
    """GJ; zero where none is needed."""
    shear: float | None
    """GA."""
    reach: tuple[float, float]
    """Distance from the axis to the furthest fiber, in y and in x."""
    depth: float
    """What sizes hinges and elements."""
    weight: float
    """Per unit length."""

    @cached_property
    def materials(self) -> set[Material]:
        groups = (self.drawn.parts, self.drawn.bars) if isinstance(self.drawn, Drawing) else ()
        return {own.material for group in groups for own in group}

    @cached_property
    def elastic(self) -> bool:
        return all(material.type == "elastic" for material in self.materials)

    @property
    def cracks(self) -> bool:
        return any(law_of(material).cracking_strain for material in self.materials)


class CrossSections:
    """Each is resolved once, however many integration points share it."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._known: dict[tuple[str, str, float], int] = {}
        self.all: list[CrossSection] = []

    def index(self, first: str, second: str, share: float) -> int:
        """The place in `all` of the section that lies `share` of the way from one named section to another."""
        key = (first, first, 0.0) if first == second else (first, second, round(share, 9))
        if key not in self._known:
            self._known[key] = len(self.all)
            self.all.append(self._resolve(*key))
        return self._known[key]

    def between(self, first: str, second: str, share: float) -> CrossSection:
        return self.all[self.index(first, second, share)]

    def _depth(self, up: float, across: float) -> float:
        """In space a wall bends the weak way first, which its full depth would mesh far too coarsely."""
        return across if self._model.dimension == 3 and 0 < WALL * across < up else up

    def _resolve(self, first: str, second: str, share: float) -> CrossSection:
        sections, materials = self._model.sections, self._model.materials
        section = sections[first] if first == second else blend(sections[first], sections[second], share, materials)
        torsion = section.GJ or 0.0
        if isinstance(section, ElasticSection):
            # The half sizes of a rectangle with the same radii of gyration.
            y, x = (math.sqrt(3 * (inertia or 0.0) / section.A) for inertia in (section.Ix, section.Iy))
            weight = (section.unit_weight or 0.0) * section.A
            return CrossSection(section, False, torsion, section.GA, (y, x), self._depth(2 * y, 2 * x), weight)
        drawing = draw(section, materials)
        left, bottom, right, top = drawing.bounds
        weight = sum((part.material.unit_weight or 0.0) * part.polygon.area for part in drawing.parts)
        for bar in drawing.bars:
            # A bar with no unit weight is taken to be counted in the concrete's.
            if bar.material.unit_weight is not None:
                host = drawing.parts[bar.displaces].material.unit_weight if bar.displaces is not None else None
                weight += (bar.material.unit_weight - (host or 0.0)) * bar.area
        reach, depth = (max(top, -bottom), max(right, -left)), self._depth(top - bottom, right - left)
        return CrossSection(drawing, section.integration == "exact", torsion, section.GA, reach, depth, weight)
