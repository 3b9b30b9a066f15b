from typing import Annotated

import typer

from fiberframe.cli import output
from fiberframe.cli.options import LENGTH, Csv, Json, ModelFile, Plot, measured, opened


def command(
    model: ModelFile,
    member: Annotated[str, typer.Argument(help="The member that holds the section.")],
    at: Annotated[str, typer.Argument(help='The distance along it, such as 7500 or "7.5 m".')],
    effect: Annotated[str, typer.Option(help="moment or shear.")] = "moment",
    route: Annotated[list[str] | None, typer.Option(help="A member that the load crosses; repeat it in order.")] = None,
    plot: Plot = None,
    csv: Csv = None,
    json: Json = False,
) -> None:
    """Find the elastic influence line of a section's moment or shear."""
    from fiberframe import influence_line
    from fiberframe.io.tables import write_table
    from fiberframe.models.errors import located
    from fiberframe.models.units import UNIT_SYSTEMS

    frame = opened(model, plot, csv)
    place = measured("at", at, LENGTH, frame)
    with located(model):
        line = influence_line(frame, member, place, effect=effect, route=route)
    length = UNIT_SYSTEMS[frame.units].length
    title = f"Influence line of the {effect} at {place:g} {length} along {member}"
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
