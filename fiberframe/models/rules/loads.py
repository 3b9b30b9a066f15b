"""Rules for load cases, and for the weights that loads and masses need."""

from itertools import pairwise

from fiberframe.models.base import Table
from fiberframe.models.errors import key_path, quoted
from fiberframe.models.frame import InclinedSupport
from fiberframe.models.loads import ImposedDisplacement, LoadCase, Traffic
from fiberframe.models.rules.scope import Problems, Scope
from fiberframe.models.sections import ElasticSection
from fiberframe.models.spelling import Keys

SPATIAL = {"nodal": ("fz", "mx", "my"), "point": ("fz",), "distributed": ("qz",), "temperature": ("gradient_x",)}


def imposed_dofs(imposed: ImposedDisplacement) -> list[str]:
    return [dof for dof, value in imposed if dof != "node" and value is not None]


def problems(scope: Scope) -> Problems:
    model = scope.model
    for name, case in model.loads.items():
        keys = ("loads", name)
        for kind in SPATIAL:
            for index, load in enumerate(getattr(case, kind)):
                yield from _load(scope, (*keys, kind, index), kind, load)
        yield from _positions(scope, keys, case)
        for index, imposed in enumerate(case.imposed):
            yield from _imposed(scope, (*keys, "imposed", index), imposed)
        if case.traffic is not None:
            yield from _traffic(scope, (*keys, "traffic"), case.traffic)
    for name in model.analysis.mass_from_loads:
        yield from scope.unknown(("analysis", "mass_from_loads", name), name, "loads")
    askers = [key_path("loads", name, "self_weight") for name, case in model.loads.items() if case.self_weight]
    askers += ["analysis.mass_from_weight"] if model.analysis.mass_from_weight else []
    if askers:
        yield from _weights(scope, askers[0])


def _load(scope: Scope, keys: Keys, kind: str, load: Table) -> Problems:
    carrier = "node" if kind == "nodal" else "member"
    yield from scope.unknown((*keys, carrier), getattr(load, carrier), f"{carrier}s")
    for key in SPATIAL[kind] if scope.model.dimension == 2 else ():
        if getattr(load, key) not in (0, (0, 0)):
            yield (*keys, key), "does not exist in 2D, where loads lie in the XY plane and Y is up; remove or rename it"


def _positions(scope: Scope, keys: Keys, case: LoadCase) -> Problems:
    for index, point in enumerate(case.point):
        yield from scope.beyond((*keys, "point", index, "at"), point.at, point.member)
    for index, spread in enumerate(case.distributed):
        if spread.start or spread.end:
            yield from scope.beyond((*keys, "distributed", index, "end"), spread.end, spread.member)
            end = spread.end or scope.length(spread.member)
            if end is not None and spread.start >= end:
                yield (
                    (*keys, "distributed", index, "start"),
                    f"{spread.start:g} is not before the end; give less than {end:g}",
                )
    for index, heat in enumerate(case.temperature):
        if heat.gradient or heat.gradient_x:
            yield from scope.straight((*keys, "temperature", index, "member"), heat.member, "a gradient")


def _imposed(scope: Scope, keys: Keys, imposed: ImposedDisplacement) -> Problems:
    yield from scope.unknown((*keys, "node"), imposed.node, "nodes")
    yield from scope.foreign_dofs(keys, imposed_dofs(imposed))
    if not imposed_dofs(imposed):
        yield keys, "moves nothing; give a dof and its movement, such as uy = -10"
    elif isinstance(scope.model.supports.get(imposed.node), InclinedSupport):
        yield (
            keys,
            f"{quoted(imposed.node)} has an inclined support; move a node that is tied to it by an inclined spring",
        )


def _traffic(scope: Scope, keys: Keys, traffic: Traffic) -> Problems:
    members = scope.model.members
    yield from scope.unknown((*keys, "member"), traffic.member, "members")
    yield from scope.straight((*keys, "member"), traffic.member, "an influence line")
    yield from scope.beyond((*keys, "at"), traffic.at, traffic.member)
    if not traffic.lane and not traffic.axles:
        yield keys, "carries no load; give lane, axles or both"
    if len(traffic.spacing) != (gaps := max(len(traffic.axles) - 1, 0)):
        yield (*keys, "spacing"), f"lists {len(traffic.spacing)} for {len(traffic.axles)} axles; give {gaps}"
    route = traffic.route or ()
    for index, name in enumerate(route):
        yield from scope.unknown((*keys, "route", index), name, "members")
    for first, second in pairwise(route):
        if first in members and second in members and members[first].nodes[-1] != members[second].nodes[0]:
            gap = f"{quoted(second)} does not start where {quoted(first)} ends"
            yield (*keys, "route"), f"{gap}; list members end to end, all drawn the same way"


def _weights(scope: Scope, asker: str) -> Problems:
    problem = f"is missing, and {asker} needs it; give the weight per volume, or 0"
    for name, section in scope.used_sections.items():
        if isinstance(section, ElasticSection):
            if section.unit_weight is None:
                yield ("sections", name, "unit_weight"), problem
            continue
        for material in [region.material for region in section.regions] or [group.material for group in section.bars]:
            if material in scope.model.materials and scope.model.materials[material].unit_weight is None:
                yield ("materials", material, "unit_weight"), problem
