"""Running a model into a results file."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Protocol

from fiberframe.fem.records import Layout, Outcome, Step
from fiberframe.io.compiling import compile_notice
from fiberframe.io.interrupts import Interrupts
from fiberframe.io.model_file import as_model
from fiberframe.io.results import Results
from fiberframe.io.results_paths import refuse_as_output
from fiberframe.io.writer import Writer
from fiberframe.models.errors import ConvergenceError, InputError, located
from fiberframe.models.model import Model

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


def converged(results: Results) -> Results:
    if results.status == "not-converged":
        error = ConvergenceError(results.message)
        vars(error)["results"] = results
        raise error
    return results


def solve(source: Model | str | Path, path: str | Path | None, watcher: Watcher | None = None) -> Results:
    """The results, converged or not."""
    if path is not None:
        refuse_as_output(path, source)
    model = as_model(source)
    with compile_notice():
        with nullcontext() if isinstance(source, Model) else located(source):
            solver = import_module("fiberframe.fem.analysis").Analysis(model)
        return record(model, solver, None if path is None else Path(path), watcher)


def record(model: Model, solver: Solver, path: Path | None, watcher: Watcher | None = None) -> Results:
    """Store the solver's steps, and show each to the watcher."""
    with Interrupts() as interrupts, watcher(model) if watcher else nullcontext() as watch:
        steps, writer = solver.steps(), Writer(model, solver.layout, path)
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
    return Results(writer.source)
