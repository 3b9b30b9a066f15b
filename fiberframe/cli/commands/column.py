from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fiberframe.cli import output
from fiberframe.cli.options import Csv, Json, Plot, ShearFlags, shear_keys

if TYPE_CHECKING:
    from fiberframe.checks.column.results import Columns


def command(
    source: Annotated[Path, typer.Argument(help="TOML with [columns.NAME] tables, or a CSV with a row per column.")],
    units: Annotated[str | None, typer.Option(help="The units of a CSV. By default N-mm.")] = None,
    shear: ShearFlags = None,
    confinement: Annotated[str | None, typer.Option(help="mander (the default) or hoshikuma.")] = None,
    pull_out: Annotated[
        str | None, typer.Option(help="priestley (the default), sezen, shima, railway or none.")
    ] = None,
    ultimate: Annotated[
        str | None, typer.Option(help="Where a column ends: drift (the default), or as early as the crossing.")
    ] = None,
    name: Annotated[list[str] | None, typer.Option(help="Show only this column. May be repeated.")] = None,
    compare: Annotated[bool, typer.Option("--compare", help="Show all shear formulas side by side.")] = False,
    plot: Plot = None,
    csv: Csv = None,
    json: Json = False,
) -> None:
    """Find the failure mode and the ductility of reinforced concrete columns."""
    from dataclasses import replace

    from fiberframe.io.columns import column, write_columns
    from fiberframe.io.files import refuse_to_overwrite

    for path in filter(None, (plot, csv)):
        refuse_to_overwrite(path, [source])
    found = column(
        source, units=units, shear=shear_keys(shear), confinement=confinement, pull_out=pull_out, ultimate=ultimate
    )
    if name:
        found = replace(found, columns=tuple(found[wanted] for wanted in name), errors=())
    if found.columns:
        _show(found, compare or len(found) == 1)
        if csv:
            write_columns(csv, found)
        if plot:
            from fiberframe.io.columns_plot import columns_figure
            from fiberframe.io.plots.style import save

            output.warn(*save(columns_figure(found.columns, found.method, found.units), plot))
    output.warn(*found.warnings, *(f"{result.name}: {text}" for result in found for text in result.warnings))
    for bad in found.errors:
        output.say("\n".join(bad.problems))
    if json:
        output.print_json(found.as_dict())
    if found.errors:
        raise typer.Exit(2)


def _show(found: "Columns", compare: bool) -> None:
    from fiberframe.models.units import UNIT_SYSTEMS

    system = UNIT_SYSTEMS[found.units]
    force, length = system.force, system.length
    moment, reach = f"peak moment ({system.moment})", [f"crossing ({length})", f"ultimate ({length})", "ductility"]
    fields = "name mode cause peak_moment yield_displacement crossing_displacement ultimate_displacement ductility"
    output.print_table(
        ["column", "mode", "limit", moment, f"yield ({length})", *reach],
        [[getattr(result, field) for field in fields.split()] for result in found],
        title=f"Shear capacity by {found.method}:",
    )
    for result in found if compare else ():
        output.print_table(
            ["method", "concrete", "truss", "axial", "capacity", "angle", "mode", moment, *reach],
            [tuple(vars(formula).values()) for formula in result.formulas],
            title=f"\n{result.name}: each method's capacity at first yield, before degradation ({force}), and result:",
        )
