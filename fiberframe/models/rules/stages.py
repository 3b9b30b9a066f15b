"""Rules for stages."""

from itertools import pairwise

from fiberframe.models.errors import quoted
from fiberframe.models.materials import Elastic
from fiberframe.models.rules.loads import imposed_dofs
from fiberframe.models.rules.scope import Problems, Scope, repeated
from fiberframe.models.rules.supports import holds
from fiberframe.models.sections import FiberSection
from fiberframe.models.spelling import Keys
from fiberframe.models.stages import Control, Stage


def problems(scope: Scope) -> Problems:
    model, left_out = scope.model, scope.left_out.get("stages") or ()
    written = (index for index in range(len(model.stages) + len(left_out)) if index not in left_out)
    for name in repeated(stage.name for stage in model.stages):
        yield ("stages",), f"two are named {quoted(name)}; give each its own name"
    imposed: dict[tuple[str, str], str] = {}
    for index, stage in zip(written, model.stages, strict=True):
        keys = ("stages", index)
        for case in stage.loads:
            yield from scope.unknown((*keys, "loads", case), case, "loads")
            for movement in model.loads[case].imposed if case in model.loads else ():
                imposed.update({(movement.node, dof): case for dof in imposed_dofs(movement)})
        if stage.motions:
            yield from _transient(scope, keys, stage)
            continue
        for key in ("damping", "integrator", "duration"):
            if getattr(stage, key) is not None:
                yield (*keys, key), "is for a transient stage; give ground_motion too, or remove it"
        if stage.control is not None:
            yield from _control(scope, (*keys, "control"), stage, stage.control, imposed)
    if reversing := next(filter(_reverses, model.stages), None):
        yield from _exact_sections(scope, reversing.name)


def _control(scope: Scope, keys: Keys, stage: Stage, control: Control, imposed: dict[tuple[str, str], str]) -> Problems:
    model, dof = scope.model, f"{control.dof} of {quoted(control.node)}"
    yield from scope.unknown((*keys, "node"), control.node, "nodes")
    foreign = list(scope.foreign_dofs((*keys, "dof"), [control.dof]))
    yield from foreign
    if not foreign and holds(model.supports.get(control.node, ()), control.dof, model.dimension):
        yield keys, f"{dof} is held by its support; control a free dof, or move the support by an imposed displacement"
    elif (case := imposed.get((control.node, control.dof))) is not None:
        yield keys, f"{dof} is held by the imposed displacement in {quoted(case)}; control a free dof"
    if not any(factor and (name not in model.loads or model.loads[name].acts) for name, factor in stage.loads.items()):
        yield keys, "has no load to raise; give the stage loads that are not zero"
    if stage.stress:
        yield keys, "cannot share a stage with stress; stress the tendons in a stage before this one"
    if any(a == b for a, b in pairwise(control.targets)):
        yield (*keys, "target"), "repeats a value, so one leg has no length; targets are absolute, so remove one"


def _transient(scope: Scope, keys: Keys, stage: Stage) -> Problems:
    model = scope.model
    for key in ("loads", "control", "stress"):
        if getattr(stage, key):
            yield (*keys, key), "cannot share a stage with ground_motion; move it to a stage before this one"
    dofs = [motion.dof for motion in stage.motions]
    yield from scope.foreign_dofs((*keys, "ground_motion"), dofs)
    for dof in repeated(dofs):
        yield (*keys, "ground_motion"), f"has two records along {dof}; give one for each direction"
    has_mass = any(model.masses.values()) or model.analysis.mass_from_weight or model.analysis.mass_from_loads
    if not has_mass and scope.whole("masses", "analysis"):
        yield (
            (*keys, "ground_motion"),
            "has no mass to shake; give masses, analysis.mass_from_weight or analysis.mass_from_loads",
        )


def _reverses(stage: Stage) -> bool:
    targets = stage.control.targets if stage.control else ()
    return bool(stage.motions) or len({b > a for a, b in pairwise((0.0, *targets)) if a != b}) > 1


def _exact_sections(scope: Scope, stage: str) -> Problems:
    for name, section in scope.used_sections.items():
        if isinstance(section, FiberSection) and section.integration == "exact":
            laws = [scope.model.materials.get(region.material) for region in section.regions]
            if any(law and not isinstance(law, Elastic) and law.unloading != "reversible" for law in laws):
                yield (
                    ("sections", name, "integration"),
                    f'"exact" keeps no history, which stage {quoted(stage)} needs; use "fibers"',
                )
