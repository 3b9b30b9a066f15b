"""The results of a run, by name, stage and step."""

import io
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from fiberframe.fem.records import Event, Layout
from fiberframe.io.results.drift import Drift, drifts
from fiberframe.io.results.file import ResultsFile
from fiberframe.io.results.format import SERIES, group_of
from fiberframe.io.results.members import MemberForces, Members
from fiberframe.models.base import DOFS, FORCES
from fiberframe.models.errors import InputError, quoted, suggestion
from fiberframe.models.model import Model

if TYPE_CHECKING:
    from fiberframe.io.results.fibers import FiberState

Steps = int | slice | None


@dataclass(frozen=True)
class SectionHistory:
    """An integration point over the steps."""

    position: float
    """Its distance along the member."""
    strain: np.ndarray
    """[step, (strain, curvature x, curvature y)]; the last is absent in 2D."""
    force: np.ndarray
    """[step, (N, Mx, My)]"""
    centroid: np.ndarray
    """[step, (y, x)]: the stiffness centroid, from the member's line."""


class Results:
    """A results file, read on demand.

    Arrays run over steps first. `stage` keeps that stage's steps. `step` picks one of those kept and drops the axis;
    it counts from 0, or back from the end if negative. A slice picks several.
    """

    def __init__(self, source: Path | io.BytesIO, model: Model | None = None) -> None:
        self._source, self._model, self._file = source, model, ResultsFile(source)
        self.path = source if isinstance(source, Path) else None
        self.status, self.units, self.steps = self._file.status, self._file.units, self._file.steps
        self.message: str = self._file.attributes.get("message", "")
        self.version: str = self._file.attributes.get("version", "")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Results {self.path or 'in memory'}: {self.status}, {self.steps} steps>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Results, (self._source,)

    def close(self) -> None:
        self._file.close()

    @cached_property
    def model(self) -> Model:
        return self._model or self._file.model()

    @cached_property
    def layout(self) -> Layout:
        """The mesh: names and places of nodes, elements and integration points."""
        return self._file.layout(self.model)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([*self.model.warnings, *self._file.warnings()]))

    @cached_property
    def events(self) -> tuple[Event, ...]:
        return self._file.events()

    @property
    def first_yield(self) -> Event | None:
        return next((event for event in self.events if event.kind == "first_yield"), None)

    @property
    def failure(self) -> Event | None:
        return next((event for event in self.events if event.kind == "failure"), None)

    @cached_property
    def stages(self) -> dict[str, range]:
        """The steps of each stage that was reached."""
        names, firsts, counts = np.unique(self.series("stage"), return_index=True, return_counts=True)
        return {names[i]: range(firsts[i], firsts[i] + counts[i]) for i in np.argsort(firsts)}

    def summary(self) -> dict[str, Any]:
        """What `fiberframe run --json` prints."""
        iterations = self._file.attributes.get("iterations")
        return {
            "status": self.status,
            "message": self.message,
            "steps": self.steps,
            "iterations": int(self.series("iterations").sum()) if iterations is None else iterations,
            "first_yield": asdict(self.first_yield) if self.first_yield else None,
            "failure": asdict(self.failure) if self.failure else None,
            "tendons": {name: self._tendon_summary(name) for name in self.model.tendons},
            "warnings": list(self.warnings),
            "units": self.units,
            "results": str(self.path) if self.path else None,
        }

    def series(self, name: str, *index: int | slice, stage: str | None = None, step: Steps = None) -> Any:
        """Any dataset under /steps, with `index` for its further axes."""
        index_of("series", name, SERIES)
        return self._file.read(SERIES[name], self._rows(stage, step), *index)

    def time(self, *, stage: str | None = None, step: Steps = None) -> Any:
        """Progress in the stage, or seconds in a transient one."""
        return self.series("time", stage=stage, step=step)

    def load_factor(self, *, stage: str | None = None, step: Steps = None) -> Any:
        return self.series("load_factor", stage=stage, step=step)

    def control(self, *, stage: str | None = None, step: Steps = None) -> Any:
        """The displacement that goes with the load factor: the controlled dof, or the one conjugate to the loads."""
        return self.series("control", stage=stage, step=step)

    def displacement(
        self, node: str | None = None, dof: str | None = None, *, stage: str | None = None, step: Steps = None
    ) -> Any:
        """[step, node, dof], less the axes that are named."""
        return self.series("displacement", *self._node_and_dof(node, dof), stage=stage, step=step)

    def reaction(
        self, node: str | None = None, dof: str | None = None, *, stage: str | None = None, step: Steps = None
    ) -> Any:
        """As `displacement`: the force of the supports on the structure. `dof` may be "fy" as well as "uy"."""
        dofs = dict(zip(FORCES[self.model.dimension], DOFS[self.model.dimension], strict=True))
        dof = dof and dofs.get(dof.lower(), dof)
        return self.series("reaction", *self._node_and_dof(node, dof), stage=stage, step=step)

    def tendon_force(self, tendon: str, *, stage: str | None = None, step: Steps = None) -> np.ndarray:
        """[step, segment]"""
        index_of("tendon", tendon, self.model.tendons)
        return self._file.read(f"tendons/{group_of(tendon)}/force", self._rows(stage, step))

    def member_forces(self, member: str, *, stage: str | None = None, step: int = -1) -> MemberForces:
        """The force diagrams along a member."""
        index_of("member", member, self.model.members)
        return diagrams(self, self._members, [member], self.row(stage, step))[member]

    def section_history(self, member: str, at: float, *, stage: str | None = None) -> SectionHistory:
        """The integration point nearest the distance `at` along a member."""
        point = self.section_index(member, at)
        series = (self.series(f"section_{name}", point, stage=stage) for name in ("strain", "force", "centroid"))
        return SectionHistory(float(self.layout.section_positions[point]), *series)

    def fibers(self, member: str, at: float, *, stage: str | None = None, step: Steps = -1) -> "FiberState":
        """Fiber strains and stresses at the integration point nearest `at`. With `step=None`, at every step."""
        from fiberframe.io.results.fibers import fibers_at

        return fibers_at(self, self.section_index(member, at), self._rows(stage, step))

    def drifts(self, stage: str | None = None) -> list[Drift]:
        """Peak and residual drift ratios of the upright members, in a stage or by default the last that was reached."""
        return drifts(self, self.series("stage", stage=stage, step=-1))

    @cached_property
    def _members(self) -> Members:
        return Members(self.model, self.layout)

    @cached_property
    def _nodes(self) -> dict[str, int]:
        return {name: i for i, name in enumerate(self._file.read("nodes/name"))}

    def section_index(self, member: str, at: float) -> int:
        """The index of the integration point nearest the distance `at` along a member."""
        index_of("member", member, self.model.members)
        return self._members.section_near(member, at)

    def _node_and_dof(self, node: str | None, dof: str | None) -> tuple[int | slice, int | slice]:
        everything = slice(None)
        return (
            everything if node is None else index_of("node", node, self._nodes),
            everything if dof is None else index_of("dof", dof.lower(), DOFS[self.model.dimension]),
        )

    def _span(self, stage: str | None) -> range:
        if stage is None:
            return range(self.steps)
        index_of("stage", stage, [known.name for known in self.model.stages])
        if stage not in self.stages:
            raise InputError(f"stage {quoted(stage)}: has no steps; the run ended before it with status {self.status}")
        return self.stages[stage]

    def row(self, stage: str | None = None, step: int = -1) -> int:
        """The index, over the whole run, of a step of a stage."""
        span = self._span(stage)
        if not -len(span) <= step < len(span):
            whose = "the run" if stage is None else f"stage {quoted(stage)}"
            raise InputError(f"step {step}: {whose} has {len(span)} steps; count from 0, or back from -1")
        return span[step]

    def _rows(self, stage: str | None, step: Steps) -> int | slice:
        if step is not None and not isinstance(step, slice):
            return self.row(stage, step)
        span = self._span(stage)[step or slice(None)]
        if span.step < 0:
            raise InputError("step: a slice must run forward; reverse the array afterwards")
        return slice(span.start, max(span.start, span.stop), span.step)

    def _tendon_summary(self, name: str) -> dict[str, float | None]:
        """The force at the jack, then in the segment that carries most at each later moment."""
        stage = next((stage.name for stage in self.model.stages if name in stage.stress), None)
        rows = self.stages.get(stage or "")
        anchored = rows[-1] if rows and self.time(step=rows[-1]) >= 1 - 1e-9 else None
        moments = {
            "after_anchoring": anchored,
            "at_failure": self.failure.step if self.failure else None,
            "at_last_step": self.steps - 1 if self.steps else None,
        }
        return {"at_jack": None if anchored is None else self.model.tendons[name].force} | {
            moment: None if row is None else float(self.tendon_force(name, step=row).max())
            for moment, row in moments.items()
        }


def open_results(path: str | Path) -> Results:
    """The results in a file that `run` wrote, or is still writing."""
    return Results(Path(path))


def diagrams(results: Results, members: Members, names: Iterable[str], row: int) -> dict[str, MemberForces]:
    """Force diagrams at a step, under the loads of its stage and of those before."""
    factors: dict[str, float] = defaultdict(float)
    for stage in results.model.stages:
        rows = results.stages.get(stage.name)
        if rows and rows[0] <= row:
            for case, factor in stage.loads.items():
                factors[case] += factor * results.load_factor(step=min(row, rows[-1]))
    loads, end_forces = members.loads(factors), results.series("end_forces", step=row)
    return {name: members.forces(name, end_forces, loads[name]) for name in names}


def index_of(kind: str, name: str, known: Iterable[str]) -> int:
    names = list(known)
    if name not in names:
        raise InputError(f"{kind} {quoted(name)}: is unknown; {suggestion(str(name), names)}")
    return names.index(name)
