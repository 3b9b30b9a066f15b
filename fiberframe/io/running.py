"""Running a model: into a results file, or for its modes or an influence line."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Literal, Protocol

from fiberframe.fem import influence
from fiberframe.fem.analysis import Analysis
from fiberframe.fem.influence import InfluenceLine
from fiberframe.fem.records import Layout, Modes, Outcome, Step
from fiberframe.io.compiling import compile_notice
from fiberframe.io.files import holds_results, refuse_to_overwrite
from fiberframe.io.interrupts import Interrupts
from fiberframe.io.model_file import as_model
from fiberframe.io.results import Results, open_results
from fiberframe.io.results.writer import Writer
from fiberframe.models.errors import ConvergenceError, InputError, located, quoted
from fiberframe.models.model import Model

Source = Model | Results | str | Path
"""A model or results, or the path of either."""
Watcher = Callable[[Model], AbstractContextManager[Callable[[Step], None]]]


class Solver(Protocol):
    layout: Layout
    outcome: Outcome

    def steps(self) -> Iterator[Step]: ...


def run(model: Model | str | Path, path: str | Path | None = None) -> Results:
    """Run every stage of a model, or of a model file, into the HDF5 file `path`. Without one, results stay in memory.

    A located failure is a result. A run that does not converge raises ConvergenceError, whose `results` holds the
    steps that were balanced.
    """
    return converged(solve(model, path))


def modes(model: Model | str | Path, count: int = 3, *, stage: str | None = None) -> Modes:
    """The `count` longest periods, or as many as the masses allow, before any load or at the end of `stage`."""
    from fiberframe.fem import modes as solver

    if count < 1:
        raise InputError(f"count: is {count}; ask for one mode or more")
    with compile_notice(), located(model):
        return solver.modes(as_model(model), count, stage)


def influence_line(
    model: Model | str | Path,
    member: str,
    at: float,
    *,
    effect: Literal["moment", "shear"] = "moment",
    route: Sequence[str] | None = None,
) -> InfluenceLine:
    """Mx or Vy at the distance `at` along a member, for a unit downward load anywhere on the members of `route`."""
    if effect not in ("moment", "shear"):
        raise InputError(f'effect: is {quoted(effect)}; choose "moment" or "shear"')
    frame, members = as_model(model), [route] if isinstance(route, str) else list(route or [member])
    with compile_notice(), located(model):
        # The rules for a load case's traffic are the rules for its line.
        keys, traffic = json.loads(frame.to_json()), {"member": member, "at": at, "route": members, "lane": 1.0}
        try:
            Model(**keys | {"loads": keys.get("loads", {}) | {"influence": {"traffic": traffic}}})
        except InputError as error:
            raise InputError(*(line.removeprefix("loads.influence.traffic.") for line in error.problems)) from None
        return influence.influence_line(frame, member, at, effect, tuple(members))


def converged(results: Results) -> Results:
    if results.status == "not-converged":
        error = ConvergenceError(results.message)
        error.results = results
        raise error
    return results


def opened(source: Source) -> Model | Results:
    """Whichever of the two the source is, or holds."""
    if isinstance(source, Model | Results):
        return source
    return open_results(source) if holds_results(source) else as_model(source)


def as_results(source: Source) -> Results:
    """The results that the source is or holds, or else those of running it."""
    found = opened(source)
    return found if isinstance(found, Results) else converged(solve(found, None, source=source))


def solve(
    model: Model | str | Path, path: str | Path | None, watcher: Watcher | None = None, *, source: object = None
) -> Results:
    """The results, converged or not. `source` is the file of a model that is loaded already."""
    source = source or model
    if path is not None:
        refuse_to_overwrite(path, [source], results=True)
    model = as_model(model)
    with compile_notice():
        with located(source):
            solver = Analysis(model)
        return record(model, solver, None if path is None else Path(path), watcher)


def record(model: Model, solver: Solver, path: Path | None, watcher: Watcher | None = None) -> Results:
    """Store the solver's steps, and show each to the watcher."""
    # Closing the steps gives back what the solver holds, even while a traceback is kept.
    steps = (step for step in solver.steps())
    with Interrupts() as interrupts, watcher(model) if watcher else nullcontext() as watch, closing(steps):
        writer = Writer(model, solver.layout, path)
        try:
            while True:
                with interrupts.allowed():
                    step = next(steps, None)
                if step is None:
                    break
                writer.add(step)
                if watch:
                    watch(step)
        except BaseException as error:
            if isinstance(error, InputError) or not writer.worth_keeping:
                writer.discard()
            else:
                reason = "the run was interrupted" if isinstance(error, KeyboardInterrupt) else f"stopped by {error!r}"
                status = "not-converged" if isinstance(error, ConvergenceError) else "interrupted"
                writer.finish(status, replace(solver.outcome, message=reason))
            raise
        writer.finish(solver.outcome.status, solver.outcome)
    return Results(writer.source, model)
