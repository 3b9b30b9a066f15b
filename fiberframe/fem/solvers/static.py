"""A static stage."""

from collections.abc import Iterator

from fiberframe.fem.loading import combination, no_loading
from fiberframe.fem.records import Step
from fiberframe.fem.solvers.legs import SteeredLeg
from fiberframe.fem.solvers.loaded import Anchoring, LoadedLeg
from fiberframe.fem.solvers.recorder import Recorder
from fiberframe.fem.solvers.stepper import Stepper
from fiberframe.models.base import DOFS
from fiberframe.models.stages import Stage


def static_stage(stage: Stage, stepper: Stepper, recorder: Recorder) -> Iterator[Step]:
    structure, tendons = stepper.structure, stepper.structure.tendons
    structure.held |= structure.imposed_by(stage)
    if tendons:
        tendons.jack(stage.stress)
    loading = combination(structure.mesh, structure.slots, stage.loads)
    structure.begin(loading)
    if stage.control is not None:
        steered = DOFS[structure.dimension].index(stage.control.dof), structure.mesh.nodes[stage.control.node]
        for number, target in enumerate(stage.control.targets):
            yield from SteeredLeg(stepper, recorder, number, steered, target).run(stage.steps_per_leg)
        return
    leg = LoadedLeg(stepper, recorder, loading)
    yield from leg.run(stage.steps_per_leg)
    if tendons and stage.stress:
        if tendons.anchor():
            structure.begin(no_loading(structure.mesh))
            yield from Anchoring(stepper, recorder, loading).run(1)
        tendons.grip()
