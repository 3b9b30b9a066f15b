"""A model's analysis, as a stream of balanced steps."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

from fiberframe.fem.masses import masses_of
from fiberframe.fem.mesh import Mesh
from fiberframe.fem.records import Layout, Outcome, Step, TendonLayout
from fiberframe.fem.solvers.controls import LoadControl
from fiberframe.fem.solvers.legs import Collapse
from fiberframe.fem.solvers.recorder import Recorder
from fiberframe.fem.solvers.static import static_stage
from fiberframe.fem.solvers.stepper import Stepper
from fiberframe.fem.solvers.transient import Shaking
from fiberframe.fem.structure import Structure
from fiberframe.fem.tendons.paths import path_of
from fiberframe.fem.ties import arching_warnings
from fiberframe.fem.traffic import with_traffic_placed
from fiberframe.models.errors import ConvergenceError, InputError, quoted
from fiberframe.models.model import Model


def layout_of(model: Model) -> Layout:
    """The mesh alone. Nothing is compiled, and the structure need not be stable."""
    return _layout(_mesh(model))


class Analysis:
    """Raises InputError for a model that cannot start."""

    def __init__(self, model: Model) -> None:
        self.outcome = Outcome()
        with np.errstate(all="ignore"):
            self.model, traffic = with_traffic_placed(model)
            self.structure = Structure(_mesh(self.model))
        self.layout = replace(_layout(self.structure.mesh), traffic=traffic)
        self.outcome.warnings += arching_warnings(self.structure.mesh)
        self._masses = masses_of(self.structure) if any(stage.motions for stage in model.stages) else None

    def steps(self, stages: int | None = None) -> Iterator[Step]:
        """The steps of all stages, or of the first few. `outcome` says how they ended."""
        stepper = Stepper(self.structure, self.outcome)
        recorder = Recorder(stepper, self.outcome)
        drafts, stops = self._drafts(stepper, recorder, stages), self.model.analysis.stop_at_failure
        # Band matrices are too narrow for BLAS's threads, which would only take cores from the fibers.
        with _thread_pools().limit(limits=1, user_api="blas"):
            while self.outcome.status == "running":
                try:
                    # A trial state may overflow; it is then rejected by its unbalance.
                    with np.errstate(all="ignore"):
                        step = recorder.issue(next(drafts))
                except StopIteration:
                    self.outcome.status = "completed"
                except (Collapse, ConvergenceError) as end:
                    self.outcome.status = "failure" if isinstance(end, Collapse) else "not-converged"
                    self.outcome.message = str(end)
                else:
                    if stops and any(e.kind == "failure" and e.cause != "peak" for e in step.events):
                        self.outcome.status = "failure"
                    yield step

    def _drafts(self, stepper: Stepper, recorder: Recorder, stages: int | None) -> Iterator[Step]:
        structure, shaking = self.structure, None
        if structure.members.prestress:
            self._come_to_rest(stepper, "the structure cannot carry the prestress of its bars before any load")
        for stage in self.model.stages[:stages]:
            recorder.stage = stage.name
            for name in stage.grout:
                assert structure.tendons is not None
                structure.tendons.grout(name, structure.slots, structure.members.sections)
            if self._masses is not None and stage.motions:
                shaking = Shaking(stage, stepper, recorder, self._masses, shaking)
                yield from shaking.run()
            else:
                if shaking:
                    self._come_to_rest(stepper, f"stage {quoted(stage.name)}: the shaken structure cannot come to rest")
                shaking = None
                yield from static_stage(stage, stepper, recorder)

    def _come_to_rest(self, stepper: Stepper, otherwise: str) -> None:
        """Find static balance under the present loads. An event on the way is recorded with the next step."""
        self.structure.revert()
        if not stepper.newton.balance(LoadControl(0.0), stiff_start=True):
            self.structure.revert()
            if not stepper.newton.relax(LoadControl(0.0)):
                raise ConvergenceError(otherwise)
        self.structure.commit()
        stepper.awaited = {kind: stepper.gauges[kind].read() for kind in stepper.awaited}


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


def _mesh(model: Model) -> Mesh:
    if not model.members:
        raise InputError("members: there is no frame to analyse; add nodes, supports and members")
    return Mesh(model)


def _layout(mesh: Mesh) -> Layout:
    paths = {name: path_of(mesh, name) for name in mesh.model.tendons}
    return Layout(
        list(mesh.nodes),
        mesh.coordinates[:, : mesh.dimension],
        mesh.element_members,
        mesh.element_nodes,
        mesh.positions,
        mesh.axes,
        mesh.section_elements,
        mesh.section_positions,
        mesh.section_lengths,
        mesh.section_names,
        mesh.section_blends,
        {name: TendonLayout(nodes, arms[:, : mesh.dimension]) for name, (nodes, arms) in paths.items()},
    )
