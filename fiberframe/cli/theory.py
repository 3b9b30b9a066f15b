"""What the beam and pier commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fiberframe.cli import output
from fiberframe.models.errors import InputError
from fiberframe.models.units import Dimension

if TYPE_CHECKING:
    from fiberframe.models.model import Model
    from fiberframe.theory.beam import Beam
    from fiberframe.theory.pier import Pier

ModelFile = Annotated[Path, typer.Argument(help="A model file. Its materials and sections are enough.")]
Json = Annotated[bool, typer.Option("--json", help="Print the whole response as JSON on standard output.")]
Plot = Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the response: .png, .svg or .pdf.")]
Csv = Annotated[Path | None, typer.Option(metavar="FILE", help="Write the curve, one row for each step.")]
LENGTH = Dimension(length=1)


def opened(path: Path, *outputs: Path | None) -> "Model":
    from fiberframe.io.files import refuse_to_overwrite
    from fiberframe.io.model_file import load

    for written in filter(None, outputs):
        refuse_to_overwrite(written, [path])
    model = load(path)
    output.warn(*model.warnings)
    return model


def measured(option: str, text: str, dimension: Dimension, model: "Model") -> float:
    """A bare number in the model's units, or one with a unit of its own."""
    from fiberframe.models.quantities import quantity

    try:
        return quantity(text, dimension, model.units)
    except ValueError as error:
        raise InputError(f"{option}: {error}") from None


def landmarks(curve: "Beam | Pier", **peaks: int) -> list[tuple[str, int, str]]:
    """The title, step and place of each event and each named peak, in the order in which they come."""
    marks = {"cracking": curve.cracking, "first yield": curve.first_yield, "failure": curve.failure}
    rows = [(title.replace("_", " "), step, "") for title, step in peaks.items()]
    for title, mark in marks.items():
        if mark:
            what = f"{mark.cause} of {mark.material}" if mark.material else "a section's peak"
            rows.append((title, mark.step, f"{what} at {output.shown(mark.position)}"))
    if curve.failure is None:
        rows.append(("last step", len(curve.load) - 1, "no failure"))
    return sorted(rows, key=lambda row: row[1])
