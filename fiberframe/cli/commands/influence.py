from pathlib import Path
from typing import Annotated

import typer

from fiberframe.cli import output


def command(
    model: Annotated[Path, typer.Argument(help="A model file, TOML or JSON.")],
    member: Annotated[str, typer.Argument(help="The member that holds the section.")],
    at: Annotated[float, typer.Argument(help="The section's distance along it.")],
    effect: Annotated[str, typer.Option(help="moment or shear.")] = "moment",
    route: Annotated[list[str] | None, typer.Option(help="A member that the load crosses; repeat it in order.")] = None,
    plot: Annotated[Path | None, typer.Option(help="Draw the line to this .png, .svg or .pdf file.")] = None,
    csv: Annotated[Path | None, typer.Option(help="Write the line to this file.")] = None,
    json: Annotated[bool, typer.Option("--json", help="Print the line as JSON on standard output.")] = False,
) -> None:
    """Find the elastic influence line of a section's moment or shear."""
    from fiberframe import influence_line, load
    from fiberframe.io.results_paths import refuse_as_output
    from fiberframe.io.tables import write_table
    from fiberframe.models.errors import located
    from fiberframe.models.units import UNIT_SYSTEMS

    for path in filter(None, (plot, csv)):
        refuse_as_output(path, model)
    frame = load(model)
    output.warn(*frame.warnings)
    with located(model):
        line = influence_line(frame, member, at, effect=effect, route=route)
    length = UNIT_SYSTEMS[frame.units].length
    title = f"Influence line of the {effect} at {at:g} {length} along {member}"
    header = (
        f"place of the load ({length})",
        f"moment per unit load ({length})" if effect == "moment" else "shear per unit load",
    )
    extremes = {"largest": line.effect.argmax(), "smallest": line.effect.argmin()}
    output.print_table(("", *header), [(name, line.distance[i], line.effect[i]) for name, i in extremes.items()], title)
    if csv:
        write_table(csv, header, zip(line.distance.tolist(), line.effect.tolist(), strict=True))
    if plot:
        from fiberframe.io.plots.influence import draw_influence_line
        from fiberframe.io.plots.style import save, styled

        with styled():
            output.warn(*save(draw_influence_line(line, title, *header), plot))
    if json:
        output.print_json(line)
