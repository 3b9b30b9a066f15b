"""Shear beside capacity at both ends of every element, through a whole run.

Tendons are members of their own, so an element's shear is already net of their inclination, and its axial force
already holds their compression. Neither is added again.
"""

import math
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from fiberframe.checks.findings import ShearPoint
from fiberframe.checks.places import at
from fiberframe.checks.shear.capacity import METHODS, Demand, capacity
from fiberframe.checks.shear.web import Web, concrete_strength, turned, web_of
from fiberframe.checks.spans import SectionKey, end_places, end_sections, plain_section, section_places, straight_spans
from fiberframe.io.results import Results
from fiberframe.models.check import Shear
from fiberframe.models.errors import InputError, key_path
from fiberframe.models.model import Model
from fiberframe.models.units import UNIT_SYSTEMS

LARGEST_RATIO = 1e6
"""Stands for a shear on a section that has no capacity."""
HINGE_REGION = 2.0  # depths
_FORCES = {"y": (1, 2), "x": (3, 4)}  # the shear and its moment, among an element's end forces


@dataclass
class _Gaps:
    """Names of members, without repeats and in order."""

    no_stirrups: dict[str, None] = field(default_factory=dict)
    no_bars: dict[str, None] = field(default_factory=dict)
    no_concrete: dict[str, None] = field(default_factory=dict)
    twisted: dict[str, None] = field(default_factory=dict)
    notes: dict[str, None] = field(default_factory=dict)


def refuse_oversized_webs(model: Model) -> None:
    """A stated web that is larger than its section would lend a capacity that is not there."""
    for name in model.sections:
        section, drawing = plain_section(model, (name, name, 0.0)) or (None, None)
        if section and section.stirrups and drawing:
            left, bottom, right, top = drawing.bounds
            for key, size in (("web_width", right - left), ("effective_depth", top - bottom)):
                if (getattr(section.stirrups, key) or 0) > size * (1 + 1e-9):
                    place = key_path("sections", name, "stirrups", key)
                    raise InputError(f"{place}: is more than the section's {size:g}; check it and its unit")


class FrameShear:
    """A point is an element's end: twice the element's index, plus one for its second end."""

    def __init__(self, results: Results, settings: Shear) -> None:
        """`settings` are resolved, and the run has steps."""
        self._results, self._settings, self._units = results, settings, UNIT_SYSTEMS[results.units]
        self._layout, self._model = results.layout, results.model
        forces = results.series("end_forces")
        self._forces = forces.reshape(len(forces), -1, forces.shape[-1])
        self._keys = [key for ends in end_sections(self._layout) for key in ends]
        self._section = cache(lambda key: plain_section(self._model, key))
        self._web = cache(self._build_web)
        self._directions = "yx"[: self._model.dimension - 1]
        self._degrades = (settings.degradation or METHODS[str(settings.method)][1]) != "none"
        if self._degrades:
            self._curvatures = results.series("section_strain")[:, :, 1:] / self._units.millimetres
            self._places = section_places(self._model, self._layout)
            self._ends = end_places(self._model, self._layout).reshape(-1, 3)
        self.gaps = _Gaps()
        self._checked = np.zeros(len(self._keys), bool)
        self._capacities = np.full((len(self._directions), *self._forces.shape[:2]), np.inf)
        for elements in straight_spans(self._model, self._layout):
            self._check_span(elements)
        shears = np.abs([self._forces[:, :, _FORCES[direction][0]] for direction in self._directions])
        self._shares = shears / np.maximum(self._capacities, np.maximum(shears / LARGEST_RATIO, 1e-300))
        # The two directions interact on an ellipse.
        self.ratios = np.sqrt(np.sum(self._shares**2, axis=0))
        """[step, point]"""

    @property
    def any_checked(self) -> bool:
        return bool(self._checked.any())

    def first_failure(self) -> tuple[float, int] | None:
        """The place among the steps at which a ratio first reaches 1, and its point. The place -1 is at rest."""
        steps = np.flatnonzero(self.ratios.max(axis=1) > 1)
        if not len(steps):
            return None
        now = self.ratios[steps[0]]
        before = self.ratios[steps[0] - 1] if steps[0] else np.zeros(len(now))
        shares = np.where(now > 1, (1 - before) / np.maximum(now - before, 1e-300), np.inf)
        return float(steps[0] - 1 + shares.min()), int(shares.argmin())

    def worst(self, until: float) -> tuple[float, int]:
        """The place and the point of the largest ratio up to a place."""
        whole = math.floor(until)
        before = self.ratios[whole] if whole >= 0 else 0 * self.ratios[0]
        last = before + (until - whole) * (self.ratios[math.ceil(until)] - before)
        ratios = np.where(self._checked, np.vstack([self.ratios[: whole + 1], last]), -1)
        step, point = np.unravel_index(ratios.argmax(), ratios.shape)
        return min(float(step), until), int(point)

    def describe(self, place: float, point: int, stage: str, time: float, factor: float, control: float) -> ShearPoint:
        def value(values: np.ndarray) -> float:
            return at(np.r_[0.0, values], place + 1)

        ratio, step = value(self.ratios[:, point]), max(math.ceil(place), 0)
        force = math.hypot(*(value(self._forces[:, point, _FORCES[d][0]]) for d in self._directions))
        main = int(self._shares[:, step, point].argmax())
        return ShearPoint(
            ratio=ratio,
            member=self._layout.element_members[point // 2],
            position=float(self._layout.element_positions.flat[point]),
            direction="x" if main else "y",
            force=force,
            capacity=force / ratio if ratio else float(self._capacities[main, step, point]),
            stage=stage,
            time=time,
            load_factor=factor,
            displacement=control,
        )

    def _build_web(self, key: SectionKey, direction: str, sign: int) -> Web | None:
        section, drawing = self._section(key) or (None, None)
        assert section and section.stirrups and drawing
        stirrups = section.stirrups
        if direction == "x":
            stirrups = stirrups.model_copy(update={"legs": stirrups.legs_x, "web_width": None, "effective_depth": None})
        return web_of(turned(drawing, direction, sign), stirrups, self._units)

    def _webs(self, key: SectionKey, direction: str) -> tuple[Web, Web] | None:
        """For a positive and a negative moment. With bars on one side only, as at a pin, that side serves both."""
        sagging, hogging = self._web(key, direction, 1), self._web(key, direction, -1)
        either = sagging or hogging
        return (sagging or either, hogging or either) if either else None

    def _check_span(self, elements: np.ndarray) -> None:
        points = (2 * elements[:, None] + (0, 1)).ravel()
        groups: dict[SectionKey, list[int]] = {}
        for point in points.tolist():
            groups.setdefault(self._keys[point], []).append(point)
        for key, group in groups.items():
            members = dict.fromkeys(self._layout.element_members[point // 2] for point in group)
            section, drawing = self._section(key) or (None, None)
            if not section or not drawing or not any(concrete_strength(part.material) for part in drawing.parts):
                self.gaps.no_concrete |= members
            elif section.stirrups is None:
                self.gaps.no_stirrups |= members
            else:
                self._check_group(key, np.array(group), points, members)

    def _check_group(self, key: SectionKey, group: np.ndarray, span: np.ndarray, members: dict[str, None]) -> None:
        """The points of one span that share a section."""
        newtons, mm = self._units.newtons, self._units.millimetres
        forces = self._forces[:, group] * newtons
        webs = {direction: self._webs(key, direction) for direction in self._directions}
        # Where the moment is largest, this is the distance to the point of contraflexure.
        most = np.abs(self._forces[:, span]).max(axis=1) * newtons
        for row, (direction, pair) in enumerate(webs.items()):
            shear, moment = _FORCES[direction]
            if pair is None:
                if direction == "y" or most[:, shear].max() > 1e-6 * most[:, :2].max():
                    self.gaps.no_bars |= members
                continue
            web = pair[0]
            centroid = web.centroid if web is self._web(key, direction, 1) else -web.centroid
            bending = forces[:, :, moment] * mm + forces[:, :, 0] * centroid
            length = np.clip(most[:, moment] * mm / np.maximum(most[:, shear], 1e-30), web.depth / 2, 100 * web.depth)
            spans = np.broadcast_to(length[:, None], bending.shape)
            curvature, rotation = self._damage(group, span, webs)
            sway = np.minimum(curvature, 1) + 3 * rotation / (_yield_curvature(web) * spans)
            # Damage never heals.
            damage = (np.maximum.accumulate(values) for values in (sway, curvature, rotation))
            states = (np.abs(forces[:, :, shear]), np.abs(bending), -forces[:, :, 0], spans, *damage)
            strength = np.empty(bending.shape)
            for side, chosen in zip(pair, (bending >= 0, bending < 0), strict=True):
                if chosen.any():
                    found = capacity(side, Demand(*(values[chosen] for values in states)), self._settings)
                    strength[chosen] = found.total
                    self.gaps.notes |= {found.note: None} if found.note else {}
            # Round-off in a shear must not fail a section that has no capacity.
            self._capacities[row][:, group] = np.maximum(strength, 1e-7 * web.fc * web.area) / newtons
            self._checked[group] = True
            # ACI 318's threshold, below which torsion may be left out, taken for a solid rectangle.
            threshold = 0.083 * math.sqrt(web.fc) * (web.width * web.depth) ** 2 / (2 * (web.width + web.depth))
            if direction == "y" and len(webs) == 2 and np.abs(forces[:, :, 5]).max() * mm > threshold:
                self.gaps.twisted |= members

    def _damage(
        self, group: np.ndarray, span: np.ndarray, webs: dict[str, tuple[Web, Web] | None]
    ) -> tuple[np.ndarray, np.ndarray]:
        """[step, point]: the largest curvature ductility nearby, and the plastic rotation on the worse side."""
        ductility, rotation = np.zeros((2, len(self._forces), len(group)))
        if not self._degrades:
            return ductility, rotation
        layout, mm = self._layout, self._units.millimetres
        sections = np.flatnonzero(np.isin(layout.section_elements, span // 2))
        curvature = self._curvatures[:, sections]
        knees = [_yield_curvature(pair[0]) if pair else math.inf for pair in webs.values()]
        strained = np.linalg.norm(curvature / knees, axis=2)
        lengths = layout.section_lengths[sections] * mm
        turns = np.linalg.norm(curvature, axis=2) * (1 - 1 / np.maximum(strained, 1)) * lengths
        depth = max(pair[0].depth for pair in webs.values() if pair)
        reach = min(HINGE_REGION * depth, lengths.sum() / 2)
        for column, point in enumerate(group):
            along = (self._places[sections] - self._ends[point]) @ layout.element_axes[point // 2, 2] * mm
            own = np.where(layout.section_elements[sections] == point // 2, np.abs(along), np.inf)
            near = (np.abs(along) <= reach) | (own == own.min())
            sides = near & (along >= -1e-9 * depth), near & (along <= 1e-9 * depth)
            ductility[:, column] = strained[:, near].max(axis=1)
            rotation[:, column] = np.maximum(*(turns[:, side].sum(axis=1) for side in sides))
        return ductility, rotation


def _yield_curvature(web: Web) -> float:
    """2.25 εy / D for a circle, and otherwise 2.10 εy / h, in 1/mm (Priestley, Calvi and Kowalsky, 2007)."""
    return (2.25 if web.circular else 2.10) * web.bar_fy / web.bar_modulus / web.depth
