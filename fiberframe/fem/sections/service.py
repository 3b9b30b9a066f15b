"""Elastic stresses and the cracking load. Each material keeps its initial modulus."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from fiberframe.fem.materials import law_of
from fiberframe.fem.sections.answers import Limit, Plane, State
from fiberframe.fem.sections.balance import Balancer
from fiberframe.fem.sections.curves import END, SLOPE, curve_of
from fiberframe.fem.sections.exact import arms
from fiberframe.fem.sections.scaled import Scaled, with_materials
from fiberframe.models.drawing import Drawing
from fiberframe.models.errors import InputError, quoted
from fiberframe.models.materials import Elastic, Material, Multilinear, Steel


def tensile_strength(material: Material) -> float | None:
    """The stress at which the material cracks, which may be zero; None if it does not crack."""
    law, curve = law_of(material), curve_of(material)
    if law.cracking_strain is not None:
        return float(law.envelope(law.cracking_strain)[0])
    return None if curve[curve[:, END] > 0, SLOPE].any() else 0.0


def _elastic(material: Material) -> Material:
    return Elastic(type="elastic", E=law_of(material).modulus)


def _cracked(material: Material) -> Material:
    if tensile_strength(material) is None:
        return _elastic(material)
    return Multilinear(type="multilinear", points=((-10.0, -10 * law_of(material).modulus), (0.0, 0.0)))


def _elastic_range(material: Material) -> tuple[float, float]:
    """The stresses between which a straight line can stand for the law: up to yield, or else up to its strength."""
    if isinstance(material, Steel):
        return -material.yield_stress, material.yield_stress
    law = law_of(material)
    stresses = law.envelope(law.knees or [-(material.crushing_strain or np.inf), material.rupture_strain or np.inf])[0]
    return float(stresses.min()), float(stresses.max())


class Service:
    def __init__(self, drawing: Drawing) -> None:
        self._drawing = drawing
        self._whole = Scaled(with_materials(drawing, _elastic, _elastic))
        prestress, tangent = self._whole.respond(np.zeros(3))
        self._flexibility = np.linalg.solve(tangent, self._whole.from_forces)
        self._camber = -np.linalg.solve(tangent, prestress)

    @cached_property
    def _cracked(self) -> Scaled:
        return Scaled(with_materials(self._drawing, _cracked, _elastic))

    def stresses(self, action: np.ndarray, cracked: bool) -> State:
        scaled, plane = self._whole, self._camber + self._flexibility @ action
        if cracked:
            scaled = self._cracked
            plane = Balancer(scaled).solve(plane, scaled.from_forces @ action, np.eye(3))
            if plane is None:
                raise InputError(
                    "once cracked, the section cannot carry this action; reduce it, or add bars in tension"
                )
        n, mx, my = action.tolist()
        state = State(n=n, mx=mx, my=my, plane=Plane(*(scaled.to_plane @ plane).tolist()), drawing=scaled.drawing)
        return replace(state, warnings=tuple(dict.fromkeys(self._excesses(state))))

    def _excesses(self, state: State) -> Iterator[str]:
        stresses = [(region.least_stress, region.greatest_stress) for region in state.regions]
        stresses += [(bar.stress, bar.stress) for bar in state.bars]
        for item, (least, greatest) in zip(self._drawing.items, stresses, strict=True):
            low, high = _elastic_range(item.material)
            slack = 1e-9 * min(abs(least) + abs(greatest), high - low)
            if least < low - slack:
                yield f"{quoted(item.name)} is compressed beyond {-low:.4g}, so these elastic stresses do not hold"
            if greatest > high + slack:
                yield f"{quoted(item.name)} is in tension beyond {high:.4g}, so these elastic stresses do not hold"

    def cracking(self, origin: np.ndarray, action: np.ndarray) -> Limit:
        """The largest factor at which origin + factor × action leaves every corner uncracked."""
        start = self._whole.to_plane @ (self._camber + self._flexibility @ origin)
        rate = self._whole.to_plane @ self._flexibility @ action
        names, rows, strains = [], [], []
        for part in self._drawing.parts:
            if (strength := tensile_strength(part.material)) is not None:
                corners = arms(shapely.get_coordinates(part.polygon))
                names += [part.name] * len(corners)
                rows += np.c_[np.ones(len(corners)), corners].tolist()
                strains += [strength / law_of(part.material).modulus] * len(corners)
        if not names:
            raise InputError("no region of the section is of a material that cracks")
        room, growth = strains - np.array(rows) @ start, np.array(rows) @ rate
        opening = growth > 1e-12 * np.abs(growth).max()
        if not opening.any():
            raise InputError("this action never cracks the section, because it compresses all of it")
        factors = np.where(opening, room / np.where(opening, growth, 1.0), np.inf)
        factor = float(factors.min())
        if factor < 0 or (room - factor * growth).min() < -1e-9 * np.abs(room).max():
            raise InputError("the section is cracked at every factor, by its prestress or the axial force that is held")
        state = self.stresses(origin + factor * action, cracked=False)
        notes = list(state.warnings)
        if strains[factors.argmin()] == 0:
            notes.append(
                f"{quoted(names[factors.argmin()])} has no ft, so this is the load at which its tension starts"
            )
        if room.min() < 0:
            notes.append("the opposite face is cracked before this action is applied")
        known: dict[str, Any] = vars(state) | {"warnings": tuple(notes)}
        return Limit(**known, factor=factor, material=names[factors.argmin()], cause="cracking")
