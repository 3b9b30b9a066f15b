"""Rules for supports, springs, rigid links, diaphragms and masses."""

import numpy as np

from fiberframe.models.errors import quoted
from fiberframe.models.frame import Inclined, InclinedSupport, Spring, Support, held_dofs
from fiberframe.models.rules.frame import PARALLEL
from fiberframe.models.rules.scope import Problems, Scope, repeated, sine
from fiberframe.models.spelling import Keys


def holds(support: Support, dof: str, dimension: int) -> bool:
    """Whether the support keeps a global dof from moving at all."""
    dofs, axes = held_dofs(support, dimension), np.eye(3)
    if isinstance(support, InclinedSupport):
        axes = np.linalg.qr(np.transpose(support.directions), mode="complete")[0].T
    free = [axis for letter, axis in zip("xyz", axes, strict=True) if dof[0] + letter not in dofs]
    return all(abs(axis["xyz".index(dof[1])]) < PARALLEL for axis in free)


def problems(scope: Scope) -> Problems:
    model = scope.model
    for node, support in model.supports.items():
        keys = ("supports", node)
        yield from scope.unknown(keys, node, "nodes")
        yield from scope.foreign_dofs(keys, held_dofs(support, model.dimension))
        if isinstance(support, InclinedSupport):
            yield from _axes(scope, keys, support)
    for table in ("springs", "links", "diaphragms"):
        for name, joiner in getattr(model, table).items():
            for index, node in enumerate(joiner.nodes):
                yield from scope.unknown((table, name, "nodes", index), node, "nodes")
            for node in repeated(joiner.nodes):
                yield (table, name, "nodes"), f"lists {quoted(node)} twice; list each node once"
    for name, spring in model.springs.items():
        yield from _spring(scope, ("springs", name), spring)
    for name, floor in model.diaphragms.items():
        levels = [scope.points[node][-1] for node in floor.nodes if node in scope.points]
        if model.dimension == 2:
            yield ("diaphragms", name), "a floor needs a 3D model; in 2D use a rigid link, or springs with rigid dofs"
        elif levels and max(levels) - min(levels) > 1000 * scope.tiny:
            yield ("diaphragms", name, "nodes"), f"lie from Z = {min(levels):g} to {max(levels):g}; list one level"
    for node in model.masses:
        yield from scope.unknown(("masses", node), node, "nodes")


def _axes(scope: Scope, keys: Keys, turned: Inclined) -> Problems:
    if turned.axes is None:
        return
    if scope.model.dimension == 2:
        yield (*keys, "axes"), "is for 3D; in 2D give angle"
    elif turned.angle is not None:
        yield keys, "has both angle and axes; give one"
    elif sine(*turned.axes) < PARALLEL:
        yield (*keys, "axes"), "are parallel, or one is zero; give the directions of the turned x and y"


def _spring(scope: Scope, keys: Keys, spring: Spring) -> Problems:
    dofs = [dof for dof, stiffness in spring.stiffness if stiffness is not None] + [*spring.materials, *spring.rigid]
    if not dofs:
        yield keys, "acts on no dof; give stiffness, materials or rigid"
    for dof in repeated(dofs):
        yield keys, f"names {dof} twice; give it in one of stiffness, materials and rigid"
    for dof, material in spring.materials.items():
        yield from scope.unknown((*keys, "materials", dof), material, "materials")
    yield from scope.foreign_dofs(keys, dofs)
    yield from _axes(scope, keys, spring)
