from typing import Annotated

import typer

from fiberframe.cli import output
from fiberframe.cli.landmarks import landmarks
from fiberframe.cli.options import LENGTH, Csv, Json, ModelFile, Plot, measured, opened
from fiberframe.models.errors import located
from fiberframe.models.units import UNIT_SYSTEMS, Dimension


def command(
    model: ModelFile,
    span: Annotated[str, typer.Option(metavar="LENGTH", help='Between the supports, such as 3000 or "3 m".')],
    sections: Annotated[list[str] | None, typer.Argument(help="One beam for each. By default all.")] = None,
    shear_span: Annotated[
        str | None, typer.Option(metavar="LENGTH", help="From each support to its load. By default half the span.")
    ] = None,
    tendon: Annotated[str | None, typer.Option(metavar="NAME", help="A frictionless tendon of the model.")] = None,
    curvature: Annotated[
        str | None, typer.Option(metavar="1/LENGTH", help="Stop at this curvature, if failure has not come.")
    ] = None,
    steps: Annotated[int, typer.Option(help="Along each curve.")] = 60,
    json: Json = False,
    plot: Plot = None,
    csv: Csv = None,
) -> None:
    """Load a simple span to failure at four or three points, by beam theory."""
    from fiberframe.io.tables import write_table
    from fiberframe.io.theory import beam

    loaded = opened(model, plot, csv)
    length = measured("--span", span, LENGTH, loaded)
    arm = None if shear_span is None else measured("--shear-span", shear_span, LENGTH, loaded)
    stop = None if curvature is None else measured("--curvature", curvature, Dimension(length=-1), loaded)
    with located(model):
        beams = [
            beam(loaded, name, span=length, shear_span=arm, tendon=tendon, curvature=stop, steps=steps)
            for name in sections or loaded.sections or [""]
        ]
    if loaded.tendons and tendon is None:
        output.warn("the model's tendons are left out; name one with --tendon")
    system = UNIT_SYSTEMS[loaded.units]
    units = {"load": system.force, "deflection": system.length, "moment": system.moment}
    units |= {"curvature": f"1/{system.length}"} | ({"tendon_force": system.force} if tendon else {})
    header = [f"{name.replace('_', ' ')} ({unit})" for name, unit in units.items()]
    for each in beams:
        marks = landmarks(each, peak=int(each.load.argmax()))
        rows = [[title, *(getattr(each, name)[step] for name in units), where] for title, step, where in marks]
        output.print_table(["", *header, ""], rows, title=f"Section {each.section}")
    if plot:
        from fiberframe.io.plots.style import save
        from fiberframe.io.theory_plots import beam_figure

        output.warn(*save(beam_figure(beams), plot))
    if csv:
        curves = [(each.section, [getattr(each, name).tolist() for name in units]) for each in beams]
        write_table(
            csv, ["section", *header], ([name, *row] for name, curve in curves for row in zip(*curve, strict=True))
        )
    if json:
        output.print_json({"beams": beams})
