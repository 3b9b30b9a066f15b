"""The progress of a run, on a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import accumulate

from fiberframe.cli import output
from fiberframe.fem.records import Step
from fiberframe.models.model import Model


@contextmanager
def progress_bar(model: Model) -> Iterator[Callable[[Step], None]]:
    """Yield a function to be shown each step. In a pipe or a log it prints nothing."""
    if not sys.stderr.isatty():
        yield lambda step: None
        return
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    counts = [0, *accumulate(stage.legs * stage.steps_per_leg for stage in model.stages)]
    stages = {stage.name: (stage, before) for stage, before in zip(model.stages, counts, strict=False)}
    columns = BarColumn(), TaskProgressColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=output.console(), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("starting", total=counts[-1])

        def show(step: Step) -> None:
            stage, before = stages[step.stage]
            legs = step.time / stage.seconds if stage.motions else step.time
            state = f"{step.time:.2f} s" if stage.motions else f"load factor {step.load_factor:.4g}"
            text = output.printable(f"{step.stage}: {state}")
            bar.update(task, completed=before + legs * stage.steps_per_leg, description=text)

        yield show
