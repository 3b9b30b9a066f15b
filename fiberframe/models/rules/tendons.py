"""Rules for tendons, and for the stages that stress and grout them."""

import math
from itertools import pairwise

from fiberframe.models.drawing import draw
from fiberframe.models.drawing_checks import strength_of
from fiberframe.models.errors import quoted
from fiberframe.models.rules.scope import Problems, Scope, moved
from fiberframe.models.sections import FiberSection
from fiberframe.models.spelling import Keys
from fiberframe.models.tendons import PathPoint, ProfilePoint, Tendon


def problems(scope: Scope) -> Problems:
    for name, tendon in scope.model.tendons.items():
        keys = ("tendons", name)
        yield from _steel(scope, keys, tendon)
        if tendon.path is not None and (tendon.member is not None or tendon.profile is not None):
            yield keys, "is both external and internal; give either path, or member and profile"
        elif tendon.path is not None:
            yield from _path(scope, (*keys, "path"), tendon.path)
        elif tendon.member is None or tendon.profile is None:
            yield (
                keys,
                "has no course; give path for an external tendon, or both member and profile for an internal one",
            )
        else:
            yield from scope.unknown((*keys, "member"), tendon.member, "members")
            yield from scope.straight((*keys, "member"), tendon.member, "an internal tendon")
            yield from _profile(scope, (*keys, "profile"), tendon.member, tendon.profile)
    if scope.model.stages and scope.whole("stages"):
        yield from _sequence(scope)


def _steel(scope: Scope, keys: Keys, tendon: Tendon) -> Problems:
    yield from scope.unknown((*keys, "material"), tendon.material, "materials")
    if tendon.material in scope.model.materials:
        most = tendon.area * strength_of(scope.model.materials[tendon.material], 1)
        if tendon.force >= most:
            yield (
                (*keys, "force"),
                f"{tendon.force:g} is not below the tendon's strength, {most:g}; lower it, or raise area",
            )


def _path(scope: Scope, keys: Keys, path: tuple[PathPoint, ...]) -> Problems:
    if len(path) < 2:
        yield keys, "needs an anchor at each end; give at least two points"
    places = {}
    for index, point in enumerate(path):
        yield from scope.unknown((*keys, index, "node"), point.node, "nodes")
        misfits = list(scope.arm((*keys, index, "offset"), point.offset))
        yield from misfits
        if point.friction is not None and index in (0, len(path) - 1):
            yield (*keys, index, "friction"), "this point is an anchor, where nothing slides; remove friction"
        if point.node in scope.points and not misfits:
            places[index] = moved(scope.points[point.node], point.offset)
        if index in places and index - 1 in places and math.dist(places[index - 1], places[index]) <= scope.tiny:
            yield (*keys, index), "coincides with the point before it; move or remove one"


def _profile(scope: Scope, keys: Keys, member: str, profile: tuple[ProfilePoint, ...]) -> Problems:
    if len(profile) < 2:
        yield keys, "needs an anchor at each end; give at least two points"
    elif profile[0].mid is not None:
        yield (*keys, 0, "mid"), "no piece ends at the first point; give mid on the point that ends the parabola"
    for index, (before, point) in enumerate(pairwise(profile), 1):
        if point.at <= before.at + scope.tiny:
            yield (
                (*keys, index, "at"),
                f"{point.at:g} is not beyond the point before it; list the points in ascending order",
            )
    left, bottom, right, top = _envelope(scope, member)
    for index, point in enumerate(profile):
        yield from scope.beyond((*keys, index, "at"), point.at, member)
        if point.x and scope.model.dimension == 2:
            yield (*keys, index, "x"), "does not exist in 2D; remove it"
        for key, low, high in (("x", left, right), ("y", bottom, top), ("mid", bottom, top)):
            if (value := getattr(point, key)) and not low - scope.tiny <= value <= high + scope.tiny:
                reach = f"the section reaches from {low:g} to {high:g}"
                yield (*keys, index, key), f"{value:g} is outside the member; measure from its line, where {reach}"


def _envelope(scope: Scope, member: str) -> tuple[float, float, float, float]:
    """The box around all of a member's sections; endless where one has no drawing."""
    model = scope.model
    names = set(model.members[member].sections if member in model.members else ())
    sections = [model.sections[name] for name in names & scope.sound_sections]
    boxes = [draw(s, model.materials).bounds for s in sections if isinstance(s, FiberSection) and s.regions]
    if not boxes or len(boxes) < len(names):
        return -math.inf, -math.inf, math.inf, math.inf
    left, bottom, right, top = zip(*boxes, strict=True)
    return min(left), min(bottom), max(right), max(top)


def _sequence(scope: Scope) -> Problems:
    tendons = scope.model.tendons
    stressed: dict[str, str] = {}
    grouted: dict[str, str] = {}
    for index, stage in enumerate(scope.model.stages):
        keys = ("stages", index, "grout")
        for name in stage.grout:
            if name not in tendons:
                yield from scope.unknown(keys, name, "tendons")
            elif tendons[name].path is not None:
                yield (
                    keys,
                    f"{quoted(name)} is external and cannot be bonded; give it a member and profile, or clamp it",
                )
            elif name in grouted:
                yield keys, f"{quoted(name)} is grouted in stage {quoted(grouted[name])} already; grout it once"
            elif name not in stressed:
                yield keys, f"{quoted(name)} is not anchored yet; grout it in a stage after the one that stresses it"
            grouted.setdefault(name, stage.name)
        keys = ("stages", index, "stress")
        for name in stage.stress:
            yield from scope.unknown(keys, name, "tendons")
            if name in stressed:
                yield keys, f"{quoted(name)} is stressed twice, first in stage {quoted(stressed[name])}; stress it once"
            stressed.setdefault(name, stage.name)
    for name in tendons:
        if name not in stressed:
            yield ("tendons", name), f"is never stressed; add stress = [{quoted(name)}] to a stage"
