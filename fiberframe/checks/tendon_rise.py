"""Each tendon's stress rise under the live load, beside what the codes would estimate for the same girder."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from fiberframe.checks import tendon_codes
from fiberframe.checks.findings import TendonRise
from fiberframe.checks.shear.web import concrete_strength, turned
from fiberframe.checks.spans import in_space, plain_section, section_places, supported_nodes
from fiberframe.fem.materials import law_of
from fiberframe.io.results import Results
from fiberframe.models.drawing import Drawing
from fiberframe.models.materials import Material, Multilinear
from fiberframe.models.units import UNIT_SYSTEMS

YIELD_STRAIN = 0.01  # at which prestressing steel's fpy is read
ULTIMATE_STRAIN = 0.003


@dataclass(frozen=True)
class _Tendon:
    """In the model's units."""

    area: float
    effective: float
    fpy: float
    bonded: bool
    points: np.ndarray
    """[point, 3], as drawn."""
    offsets: np.ndarray
    """[section, 2]: where it crosses each integration point's plane, in the section's x and y. NaN if it does not."""

    @property
    def length(self) -> float:
        return float(np.linalg.norm(np.diff(self.points, axis=0), axis=1).sum())


def tendon_rises(results: Results, before: int, last: int) -> tuple[TendonRise, ...]:
    """For the tendons that are anchored by the step `before` the live load, up to the step `last`."""
    model, rows, tendons = results.model, [], {}
    if not model.tendons:
        return ()
    girder = _Girder(results, last)
    for stage in model.stages:
        steps = results.stages.get(stage.name)
        for name in stage.stress if steps and steps[-1] <= before else ():
            tendon = model.tendons[name]
            stress = results.tendon_force(name) / tendon.area
            anchored, effective, final = stress[
                [steps[-1] if steps else 0, before, last], stress[last].argmax()
            ].tolist()
            fpy = float(law_of(model.materials[tendon.material]).envelope(YIELD_STRAIN)[0])
            bonded = any(name in s.grout and results.stages.get(s.name, [last + 1])[0] <= last for s in model.stages)
            tendons[name] = _Tendon(tendon.area, effective, fpy, bonded, *girder.crossings(name))
            jack, rise = tendon.force / tendon.area, final - effective
            rows.append(TendonRise(name, jack, anchored, effective, final, rise, None, None, None, ""))
    return tuple(girder.estimated(row, tendons) for row in rows)


def _strength(material: Material) -> float:
    """fpu, or 0 if the material states none."""
    if isinstance(material, Multilinear):
        return max(stress for _, stress in material.points)
    return getattr(material, "fpu", None) or getattr(material, "fy", 0.0)


class _Girder:
    def __init__(self, results: Results, last: int) -> None:
        self.model, self.layout, self.units = results.model, results.layout, UNIT_SYSTEMS[results.units]
        self.places, self.axes = (
            section_places(self.model, self.layout),
            self.layout.element_axes[self.layout.section_elements],
        )
        self.nodes = in_space(self.layout.coordinates)
        self.curvature = results.series("section_strain", step=last)[:, 1]
        self.failed = results.failure.section if results.failure else None

    def crossings(self, name: str) -> tuple[np.ndarray, np.ndarray]:
        """The tendon's points and offsets."""
        path = self.layout.tendons[name]
        points = self.nodes[path.nodes] + in_space(path.offsets)
        local = np.einsum("sij,spj->spi", self.axes, points - self.places[:, None])
        start, step = local[:, :-1], np.diff(local, axis=1)
        along = np.abs(step[..., 2]) > 0.7 * np.linalg.norm(step, axis=2)
        share = -start[..., 2] / np.where(along, step[..., 2], np.nan)
        crossed = np.abs(share - 0.5) <= 0.5 + 1e-9
        segment = np.arange(len(local)), crossed.argmax(axis=1)
        offsets = start[segment][:, :2] + share[segment][:, None] * step[segment][:, :2]
        return points, np.where(crossed.any(axis=1)[:, None], offsets, np.nan)

    def _belongs(self, name: str, tendon: _Tendon, section: int, drawing: Drawing) -> bool:
        """Whether the tendon is this section's: it runs close by, or it hangs from the section's member."""
        left, bottom, right, top = drawing.bounds
        (x, y), depth = tendon.offsets[section], top - bottom
        member = self.model.members[self.layout.element_members[self.layout.section_elements[section]]]
        hangs = any(self.layout.node_names[node] in member.nodes for node in self.layout.tendons[name].nodes)
        return bool(left - depth <= x <= right + depth and (hangs or bottom - depth <= y <= top + depth))

    def _critical(self, name: str, tendon: _Tendon) -> tuple[int, Drawing] | None:
        """The section that failed if the tendon crosses it, or else the most bent one that it crosses."""
        crossed = np.flatnonzero(np.isfinite(tendon.offsets[:, 0])).tolist()
        for section in sorted(crossed, key=lambda i: (i != self.failed, -abs(self.curvature[i]))):
            key = (*self.layout.section_names[section], float(self.layout.section_blends[section]))
            _, drawing = plain_section(self.model, key) or (None, None)
            concrete = drawing and any(concrete_strength(part.material) for part in drawing.parts)
            if drawing and concrete and self._belongs(name, tendon, section, drawing):
                return section, drawing
        return None

    def _span(self, section: int, tendon: _Tendon) -> tuple[float, int]:
        """The length of the span that holds the section, and how many of its supports the tendon runs over."""
        axis, place = self.axes[section, 2], self.places[section]
        supports = (self.nodes[supported_nodes(self.model, self.layout)] - place) @ axis
        ends, nudge = np.sort((tendon.points[[0, -1]] - place) @ axis), 1e-6 * tendon.length
        spans = []
        # A section on a support lies in two spans; the longer one counts.
        for side in (-nudge, nudge):
            if (supports < side).any() and (supports > side).any():
                spans.append((supports[supports < side].max(), supports[supports > side].min()))
        if not spans:
            return float(np.ptp(ends)), 0
        span = max(spans, key=np.ptp)
        inner = (x for x in span if supports.min() + nudge < x < supports.max() - nudge)
        return float(np.ptp(span)), sum(bool(ends[0] + nudge < x < ends[1] - nudge) for x in inner)

    def estimated(self, row: TendonRise, tendons: dict[str, _Tendon]) -> TendonRise:
        tendon, mpa, mm = tendons[row.name], self.units.megapascals, self.units.millimetres
        if tendon.bonded:
            return replace(row, note="it is grouted, and the codes' estimates are for unbonded tendons")
        row = replace(row, eurocode=tendon_codes.EUROCODE_RISE / mpa)
        if (critical := self._critical(row.name, tendon)) is None:
            return replace(row, note="it crosses no concrete section")
        section, drawn = critical
        sign = 1 if self.curvature[section] >= 0 else -1
        drawing = turned(drawn, "y", sign)
        concretes = [(part.polygon, fc) for part in drawing.parts if (fc := concrete_strength(part.material))]
        shape = shapely.union_all([polygon for polygon, _ in concretes])
        left, bottom, right, top = shape.bounds
        fc = max(concretes, key=lambda concrete: concrete[0].bounds[3])[1] * mpa
        here = {name: t for name, t in tendons.items() if self._belongs(name, t, section, drawn)}
        depths = {name: top - sign * float(t.offsets[section, 1]) for name, t in here.items()}
        if depths[row.name] <= 0:
            return replace(row, note="it lies beyond the compressed face of the critical section")
        hinges = {name: self._span(section, t)[1] for name, t in here.items()}

        def aashto(name: str, c: float) -> float:
            t = here[name]
            sizes = depths[name] * mm, c * mm, t.length * mm
            unbonded = tendon_codes.aashto_stress(t.effective * mpa, t.fpy * mpa, *sizes, hinges[name]) / mpa
            return t.fpy if t.bonded else unbonded

        def block(depth: float) -> float:
            return shape.intersection(shapely.box(left, top - depth, right, top)).area

        alpha, beta = tendon_codes.stress_block(fc)
        bars = [(law_of(bar.material), bar) for bar in drawing.bars]
        strains = np.array([law.strain_at(bar.prestress) for law, bar in bars])
        levels, areas = np.array([(top - bar.y, bar.area) for _, bar in bars]).reshape(-1, 2).T
        laws = {law: np.array([other is law for other, _ in bars]) for law, _ in bars}
        low, high = 0.0, (top - bottom) / beta
        for _ in range(24):
            c = (low + high) / 2
            strain = strains + ULTIMATE_STRAIN * (levels / c - 1)
            tension = sum(law.envelope(strain[own])[0] @ areas[own] for law, own in laws.items())
            tension += sum(t.area * aashto(name, c) for name, t in here.items())
            low, high = (c, high) if tension > alpha * fc / mpa * block(beta * c) else (low, c)
        row = replace(row, aashto=aashto(row.name, c) - tendon.effective)

        if tendon.effective < 0.5 * _strength(self.model.materials[self.model.tendons[row.name].material]):
            return replace(row, note="ACI 318 needs an effective stress of at least 0.5 fpu")
        pulling = [name for name in here if depths[name] > c] or [row.name]
        area = sum(here[name].area for name in pulling)
        depth = sum(here[name].area * depths[name] for name in pulling) / area
        # The compressed face's width, or the block's mean width under a face that is round or ridged.
        width = max(block(skin) / skin for skin in (1e-3 * (top - bottom), beta * c))
        ratio, slenderness = area / (width * depth), self._span(section, tendon)[0] / (top - bottom)
        stress = tendon_codes.aci_stress(tendon.effective * mpa, tendon.fpy * mpa, fc, ratio, slenderness)
        return replace(row, aci=stress / mpa - tendon.effective)
