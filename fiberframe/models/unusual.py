"""Input that can be run but is probably not what was meant. Most often a number is in other units than declared."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from fiberframe.models.base import Table
from fiberframe.models.drawing import draw
from fiberframe.models.errors import key_path, quoted
from fiberframe.models.materials import Concrete, Multilinear, Steel
from fiberframe.models.quantities import unit_of
from fiberframe.models.rules.scope import Problems, Scope, sine
from fiberframe.models.sections import ElasticSection
from fiberframe.models.spelling import Keys
from fiberframe.models.units import UNIT_SYSTEMS, Dimension

if TYPE_CHECKING:
    from fiberframe.models.model import Model

# A dimension, a unit that engineers know, and that unit in newtons and metres.
Measure = tuple[Dimension, str, float]
MPA: Measure = (Dimension(1, -2), "MPa", 1e6)
MM: Measure = (Dimension(0, 1), "mm", 1e-3)
MM2: Measure = (Dimension(0, 2), "mm2", 1e-6)
PLAIN: Measure = (Dimension(), "", 1.0)

USUAL: dict[str, tuple[float, float, Measure]] = {
    "fc": (5, 300, MPA),
    "ft": (0.05, 30, MPA),
    "fy": (100, 2500, MPA),
    "fpu": (500, 4000, MPA),
    "E": (500, 1e6, MPA),
    "unit_weight": (1, 200, (Dimension(1, -3), "kN/m3", 1e3)),
    "eps0": (5e-4, 0.05, PLAIN),
    "epsres": (1e-3, 0.3, PLAIN),
    "crushing_strain": (1e-3, 0.2, PLAIN),
    "yield_strain": (3e-4, 0.05, PLAIN),
    "rupture_strain": (1e-5, 0.6, PLAIN),
    "A": (10, 1e9, MM2),
    "area": (1, 1e6, MM2),
    "diameter": (1, 200, MM),
    "spacing": (10, 3000, MM),
    "anchor_set": (0.1, 50, MM),
    "friction": (0, 1, PLAIN),
    "wobble": (1e-5, 0.05, (Dimension(0, -1), "/m", 1.0)),
    "expansion": (1e-7, 1e-4, PLAIN),
}
# Sines of the lean up to which a member counts as vertical, and up to which it looks so.
VERTICAL, NEARLY_VERTICAL = 4.5e-5, 0.02


def unusual_input(model: "Model") -> Iterator[str]:
    scope = Scope(model, {})
    for keys, text in (*_materials(scope), *_frame(scope), *_actions(scope)):
        yield f"{key_path(*keys)}: {text}"


def _outside(
    scope: Scope, keys: Keys, value: float, low: float, high: float, measure: Measure, what: str = ""
) -> Problems:
    (dimension, unit, size), units = measure, scope.model.units
    system = UNIT_SYSTEMS[units]
    seen = value * system.newtons**dimension.force * system.metres**dimension.length / size
    if value and not low <= seen <= high:
        stated = f"{what}{value:g} {unit_of(dimension, units)}".strip()
        mend = (
            f"bare numbers are in {units}, so check it or write its unit" if unit else "check that it is no percentage"
        )
        same = not unit or math.isclose(seen, value)
        usual = f"far outside the usual {low:g} to {high:g} {unit}".strip()
        yield keys, f"{stated} is {'' if same else f'{seen:.3g} {unit}, '}{usual}; {mend}"


def _values(scope: Scope, keys: Keys, table: Table) -> Problems:
    for key, value in table:
        if key in USUAL and isinstance(value, float):
            low, high, measure = USUAL[key]
            if key == "E" and isinstance(table, Concrete | Steel):
                low, high = (5e3, 1e5) if isinstance(table, Concrete) else (3e4, 7e5)
            yield from _outside(scope, (*keys, key), value, low, high, measure)


def _materials(scope: Scope) -> Problems:
    # A spring's material holds forces and deformations.
    sprung = {name for spring in scope.model.springs.values() for name in spring.materials.values()}
    for name, material in scope.model.materials.items():
        if name not in sprung:
            yield from _values(scope, ("materials", name), material)
            if isinstance(material, Multilinear):
                strength = max(abs(stress) for _, stress in material.points)
                yield from _outside(scope, ("materials", name, "points"), strength, 1, 5000, MPA, "a strength of ")


def _frame(scope: Scope) -> Problems:
    model, depths = scope.model, {}
    for name, section in model.sections.items():
        keys = ("sections", name)
        if isinstance(section, ElasticSection):
            yield from _values(scope, keys, section)
            continue
        for index, group in enumerate(section.bars):
            yield from _values(scope, (*keys, "bars", index), group)
        if section.stirrups:
            yield from _values(scope, (*keys, "stirrups"), section.stirrups)
        if section.regions:
            _, bottom, _, top = draw(section, model.materials).bounds
            depths[name] = top - bottom
            yield from _outside(scope, keys, top - bottom, 5, 50_000, MM, "a depth of ")
    size = scope.size
    deepest = max((depths.get(name, 0.0) for name in scope.used_sections), default=0.0)
    if deepest and not 0.2 < size / deepest < 2000:
        sizes = f"the structure is {size:g} across and its deepest section {deepest:g}"
        yield ("nodes",), f"{sizes}; check that both are in {UNIT_SYSTEMS[model.units].length}"
    for name, member in model.members.items() if model.dimension == 3 else ():
        if (
            member.bends
            and member.up is None
            and any(VERTICAL < sine(link, (0, 0, 1)) < NEARLY_VERTICAL for link in scope.links(member))
        ):
            yield (
                ("members", name),
                "is nearly vertical, so its slight lean decides which way the section faces; give up",
            )


def _actions(scope: Scope) -> Problems:
    model = scope.model
    for name, tendon in model.tendons.items():
        yield from _values(scope, ("tendons", name), tendon)
        yield from _outside(
            scope, ("tendons", name, "force"), tendon.force / tendon.area, 20, 3000, MPA, "a stress of "
        )
    used = {name for stage in model.stages for name in stage.loads} | set(model.analysis.mass_from_loads)
    for name, case in model.loads.items():
        for index, heat in enumerate(case.temperature):
            yield from _values(scope, ("loads", name, "temperature", index), heat)
        if model.stages and name not in used:
            yield ("loads", name), "no stage applies this case; name it in a stage's loads if it should act"
        if case.self_weight and model.analysis.mass_from_weight and name in model.analysis.mass_from_loads:
            yield ("analysis", "mass_from_weight"), f"{quoted(name)} holds self-weight too, so that mass counts twice"
    for index, stage in enumerate(model.stages):
        keys = ("stages", index)
        if not (stage.loads or stage.stress or stage.grout or stage.motions):
            yield keys, "does nothing; give it loads, stress or ground_motion"
        for motion in stage.motions:
            peak = (
                max(map(abs, motion.values))
                * abs(motion.scale)
                * motion.size(model.units)
                / UNIT_SYSTEMS[model.units].gravity
            )
            if peak and not 1e-3 <= peak <= 5:
                yield (*keys, "ground_motion"), f"the peak along {motion.dof} is {peak:.3g} g; check its unit and scale"
            if stage.seconds / stage.steps_per_leg > 1.5 * motion.dt:
                yield (*keys, "steps"), f"are longer than the record's {motion.dt:g} s, and skip its peaks; use more"
