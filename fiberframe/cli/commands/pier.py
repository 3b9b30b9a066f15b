from typing import Annotated

import typer

from fiberframe.cli import output
from fiberframe.cli.landmarks import landmarks
from fiberframe.cli.options import LENGTH, Csv, Json, ModelFile, Plot, measured, opened
from fiberframe.models.errors import located
from fiberframe.models.units import UNIT_SYSTEMS, Dimension


def command(
    model: ModelFile,
    height: Annotated[str, typer.Option(metavar="LENGTH", help='Such as 50000 or "50 m".')],
    compression: Annotated[str, typer.Option(metavar="FORCE", help="The constant axial force; tension is negative.")],
    deflection: Annotated[tuple[str, str], typer.Option(metavar="X Y", help="Of the top, along the section's axes.")],
    section: Annotated[str | None, typer.Argument(help="Needed if the model has several.")] = None,
    steps: Annotated[int, typer.Option(help="To the full deflection.")] = 50,
    json: Json = False,
    plot: Plot = None,
    csv: Csv = None,
) -> None:
    """Push a tall pier's top in two directions, by second-order beam theory."""
    import numpy as np

    from fiberframe.io.tables import write_table
    from fiberframe.io.theory import pier

    loaded = opened(model, plot, csv)
    length = measured("--height", height, LENGTH, loaded)
    force = measured("--compression", compression, Dimension(force=1), loaded)
    top = [measured("--deflection", text, LENGTH, loaded) for text in deflection]
    with located(model):
        found = pier(loaded, section, height=length, compression=force, deflection=top, steps=steps)
    system = UNIT_SYSTEMS[loaded.units]
    units = {"deflection ": system.length, "load ": system.force, "base M": system.moment}
    header = [f"{name}{axis} ({unit})" for name, unit in units.items() for axis in "xy"]
    # Round-off in a direction that is not pushed would print as a figure.
    pairs = [pair * (abs(pair) > 1e-10 * abs(pair).max()) for pair in (found.deflection, found.load, found.moment)]
    table = np.hstack(pairs).tolist()
    peaks = {f"peak_along_{'xy'[i]}": int((found.load[:, i] * top[i]).argmax()) for i in range(2) if top[i]}
    rows = [[title, *table[step], where] for title, step, where in landmarks(found, **peaks)]
    output.print_table(["", *header, ""], rows, title=f"Section {found.section}")
    if plot:
        from fiberframe.io.plots.style import save
        from fiberframe.io.theory_plots import pier_figure

        output.warn(*save(pier_figure(found), plot))
    if csv:
        write_table(csv, header, table)
    if json:
        output.print_json(found)
