import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from fiberframe.cli import output
from fiberframe.cli.options import Json, ModelFile
from fiberframe.models.errors import InputError

MOST_ROWS_SHOWN = 100


@contextmanager
def _progress() -> Iterator[Callable[[int, int], None]]:
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    with Progress(*columns, console=output.console(), transient=True, disable=not sys.stderr.isatty()) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def command(
    model: ModelFile,
    table: Annotated[Path | None, typer.Argument(help="A CSV table: a key in each column, a run in each row.")] = None,
    vary: Annotated[
        list[str] | None, typer.Option(help="KEY=A,B,C or KEY=FIRST:LAST:STEP. Several make a grid.")
    ] = None,
    path: Annotated[
        Path | None, typer.Option("--output", "-o", help="The table of results. By default MODEL.sweep.csv.")
    ] = None,
    plot: Annotated[Path | None, typer.Option(help="The figure. By default the table's name, as .png.")] = None,
    check: Annotated[bool, typer.Option("--check", help="Add the usable load factor and the verdict.")] = False,
    workers: Annotated[int | None, typer.Option(help="Local processes. By default one for each core.")] = None,
    scheduler: Annotated[str | None, typer.Option(help="The address of a Dask scheduler to run on.")] = None,
    json: Json = False,
) -> None:
    """Run a model over a grid or a table of values for its keys."""
    from fiberframe.io.files import beside, refuse_unless_picture
    from fiberframe.io.results.format import FINISHED
    from fiberframe.io.sweep import sweep
    from fiberframe.io.sweep.variants import parse_grid
    from fiberframe.io.sweep.worker import main_column, varied_keys

    if (table is None) == (not vary):
        raise InputError("give either --vary KEY=A,B,C or a CSV table of values")
    path = path or beside(model, ".sweep.csv")
    plot = plot or beside(path, ".png")
    refuse_unless_picture(plot)
    try:
        with _progress() as progress:
            values = table or parse_grid(vary or ())
            rows = sweep(model, values, path, check=check, workers=workers, scheduler=scheduler, progress=progress)
    except KeyboardInterrupt:
        output.say("Interrupted. The same command resumes the sweep.")
        raise typer.Exit(130) from None
    from fiberframe.io.plots.style import save
    from fiberframe.io.sweep.plot import sweep_figure

    column = main_column(rows)
    shown = ["run", *varied_keys(rows), "status", column, *["verdict"] * check]
    if len(rows) <= MOST_ROWS_SHOWN:
        output.print_table(shown, [[row[key] for key in shown] for row in rows])
    lost = [row for row in rows if row["status"] not in FINISHED]
    output.warn(*(f"run {row['run']} is {row['status']}: {row['reason']}" for row in lost[:MOST_ROWS_SHOWN]))
    if warned := [row for row in rows if row["warnings"]]:
        output.warn(f"{len(warned)} runs drew warnings; run {warned[0]['run']}: {warned[0]['warnings']}")
    output.warn(*save(sweep_figure(rows, column), plot))
    output.say(f"{len(rows) - len(lost)} of {len(rows)} runs finished. Table: {path}  Figure: {plot}")
    if json:
        output.print_json({"runs": rows, "table": path, "plot": plot})
    if lost:
        raise typer.Exit(2 if all(row["status"] == "invalid" for row in lost) else 3)
