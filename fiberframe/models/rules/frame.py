"""Rules for names, sections, nodes and members."""

import math
import re
from itertools import pairwise

from fiberframe.models.drawing_checks import section_problems, taper_problems
from fiberframe.models.errors import key_path, quoted
from fiberframe.models.frame import Member
from fiberframe.models.rules.scope import Problems, Scope, between, sine
from fiberframe.models.sections import ElasticSection
from fiberframe.models.spelling import Keys

PARALLEL = 1e-6
LEAST_POINTS = {"force": 3, "displacement": 2, None: 3}
SPATIAL_RELEASES = ("shear-x", "moment-y", "torsion")
JOINERS = ("members", "springs", "links", "diaphragms")
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f]")


def problems(scope: Scope) -> Problems:
    model = scope.model
    yield from _names(scope)
    for name, section in model.sections.items():
        used = {
            (key, index, "material"): item.material
            for key in ("regions", "bars")
            for index, item in enumerate(getattr(section, key, ()))
        }
        for inner, material in used.items():
            yield from scope.unknown(("sections", name, *inner), material, "materials")
        if set(used.values()) <= model.materials.keys():
            found = section_problems(section, model.materials)
            yield from (((), f"{key_path('sections', name)}.{problem}") for problem in found)
            scope.sound_sections.update([] if found else [name])
    for name, point in model.nodes.items():
        yield from scope.misfit(("nodes", name), point)
    tapers: dict[tuple[str, str], list[str]] = {}
    for name, member in model.members.items():
        keys = ("members", name)
        yield from _placing(scope, keys, member)
        yield from _element(scope, keys, member)
        yield from _sections(scope, keys, member, tapers)
    yield from _stiffnesses(scope)
    yield from _unused_nodes(scope)


def _names(scope: Scope) -> Problems:
    named: list[tuple[Keys, str]] = [(("stages", i, "name"), stage.name) for i, stage in enumerate(scope.model.stages)]
    for table, entries in scope.model:
        if isinstance(entries, dict):
            named += [((table, name), name) for name in entries]
    for keys, name in named:
        if not name.strip() or _UNPRINTABLE.search(name):
            yield keys, "the name is empty or holds a control character; give a name on one line"


def _placing(scope: Scope, keys: Keys, member: Member) -> Problems:
    links = scope.links(member)
    if not links:
        for index, node in enumerate(member.nodes):
            yield from scope.unknown((*keys, "nodes", index), node, "nodes")
    shifted = member.offsets.start or member.offsets.end
    for end, offset in member.offsets if shifted else ():
        yield from scope.arm((*keys, "offsets", end), offset)
    if member.up is not None and scope.model.dimension == 2:
        yield (*keys, "up"), "in 2D the section's y is the member's axis turned 90° anticlockwise; remove up"
    if member.hinge_length and links and member.hinge_length > (half := max(math.hypot(*link) for link in links) / 2):
        yield (*keys, "hinge_length"), f"leaves no room for a hinge at each end of a link; give at most {half:g}"
    for (first, second), link in zip(pairwise(member.nodes), links, strict=False):
        drawn = between(scope.points[first], scope.points[second]) if shifted else link
        length = math.hypot(*drawn)
        if length <= scope.tiny:
            yield (
                (*keys, "nodes"),
                f"{quoted(first)} and {quoted(second)} are at one place; move one, or join them with a spring",
            )
        elif shifted and sum(a * b for a, b in zip(drawn, link, strict=True)) <= scope.tiny * length:
            yield (*keys, "offsets"), f"leave no length between {quoted(first)} and {quoted(second)}; shorten them"
        elif member.up is not None and len(link) == 3 and sine(member.up, link) < PARALLEL:
            yield (*keys, "up"), f"is zero, or along the member after {quoted(first)}; give a direction across it"


def _element(scope: Scope, keys: Keys, member: Member) -> Problems:
    element, releases = member.element, member.releases.start + member.releases.end
    if not member.bends:
        extras = {
            "divisions": (member.divisions or 1) > 1,
            "points": (member.points or 1) > 1,
            "releases": releases,
            "hinge_length": member.hinge_length,
        }
        for key in filter(extras.__getitem__, extras):
            yield (*keys, key), f"a {element} is one pin-ended bar in each link; remove {key}"
    elif element == "constant-curvature":
        if (member.points or 1) > 1:
            yield (*keys, "points"), "a constant-curvature element has one section; remove points, and raise divisions"
    elif member.points is not None and member.points < LEAST_POINTS[element]:
        yield (
            (*keys, "points"),
            f"are too few for a {element or 'force'} element; give at least {LEAST_POINTS[element]}",
        )
    for release in releases if scope.model.dimension == 2 else ():
        if release in SPATIAL_RELEASES:
            yield (*keys, "releases"), f'"{release}" does not exist in 2D; use "axial", "shear" or "moment"'


def _sections(scope: Scope, keys: Keys, member: Member, tapers: dict[tuple[str, str], list[str]]) -> Problems:
    model = scope.model
    if member.hinge_length and member.bends and isinstance(model.sections.get(member.sections[0]), ElasticSection):
        yield (*keys, "hinge_length"), "an elastic section forms no hinge; remove hinge_length"
    keys = (*keys, "section")
    for name in dict.fromkeys(member.sections):
        yield from scope.unknown(keys, name, "sections")
    if len(member.sections) != len(member.nodes):
        yield keys, f"lists {len(member.sections)} for {len(member.nodes)} nodes; give one name, or one for each node"
        return
    for a, b in pairwise(member.sections):
        if a != b and {a, b} <= scope.sound_sections:
            if (a, b) not in tapers:
                tapers[a, b] = taper_problems(model.sections[a], model.sections[b], model.materials)
            yield from ((keys, f"{quoted(a)} cannot vary into {quoted(b)}: {problem}") for problem in tapers[a, b])


def _stiffnesses(scope: Scope) -> Problems:
    """A section needs the stiffnesses that its members use."""
    model = scope.model
    bent = {name: user for user, member in reversed(model.members.items()) if member.bends for name in member.sections}
    for name, section in model.sections.items():
        needs = ["Ix", "Iy", "GJ"] if model.dimension == 3 else ["Ix"]
        for key in needs if name in bent else ():
            if (key == "GJ" or isinstance(section, ElasticSection)) and getattr(section, key) is None:
                action = "twists" if key == "GJ" else "bends"
                yield (
                    ("sections", name, key),
                    f"is missing, and member {quoted(bent[name])} {action} in {model.dimension}D; add it",
                )


def _unused_nodes(scope: Scope) -> Problems:
    model = scope.model
    if not scope.whole(*JOINERS, "tendons"):
        return
    used = {node for table in JOINERS for joiner in getattr(model, table).values() for node in joiner.nodes}
    used.update(point.node for tendon in model.tendons.values() for point in tendon.path or ())
    for name in model.nodes:
        if name not in used:
            yield ("nodes", name), "is joined to nothing; list it in a member's nodes, or remove it"
