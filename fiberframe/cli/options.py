"""The arguments and flags that commands share, so that one thing has one name and form."""

import tomllib
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fiberframe.cli import output
from fiberframe.models.errors import InputError, quoted
from fiberframe.models.units import Dimension

if TYPE_CHECKING:
    from fiberframe.models.model import Model

LENGTH = Dimension(length=1)

ModelFile = Annotated[Path, typer.Argument(help="A model file, TOML or JSON; or a results file, for its model.")]
SourceFile = Annotated[Path, typer.Argument(help="A results file; or a model file, which is run if need be.")]
Json = Annotated[bool, typer.Option("--json", help="Print the answer as one JSON object on standard output.")]
Plot = Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the answer: .png, .svg or .pdf.")]
Csv = Annotated[Path | None, typer.Option(metavar="FILE", help="Write the answer as a table.")]
Stage = Annotated[str | None, typer.Option(metavar="NAME", help="Only this stage.")]
Step = Annotated[int | None, typer.Option(help="Only this step: from 0, or back from -1.")]

Required = Annotated[float | None, typer.Option(help="The load factor to reach. By default 2.5.")]
Alpha = Annotated[float | None, typer.Option(help="The safety factor on deformation. By default 1.5.")]
GammaS = Annotated[float | None, typer.Option(help="The safety factor on the analysis. By default 1.")]
LiveStage = Annotated[
    str | None, typer.Option(metavar="NAME", help="The stage that raises the live load. By default the last.")
]
ShearFlags = Annotated[
    list[str] | None,
    typer.Option(
        "--shear",
        metavar="METHOD|KEY=VALUE",
        help="A shear method (jsce, railway, jra, ec2-env, ec2-2004, priestley, priestley-curvature, "
        "kowalsky-priestley, kowalsky-priestley-45, aij-1990, aij-1997, yoda-fixed, yoda-variable, yoda-kim-mander), "
        "or a key of the shear table such as angle=35 or gamma_c=1.3. May be repeated.",
    ),
]


def opened(path: Path, *outputs: Path | None) -> "Model":
    """The model, with its warnings shown, once it is known that the outputs may be written."""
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


def shear_keys(flags: list[str] | None) -> dict[str, Any] | None:
    keys: dict[str, Any] = {}
    for flag in flags or ():
        key, _, text = flag.partition("=") if "=" in flag else ("method", "", flag)
        if (key := key.strip()) in keys:
            raise InputError(f"--shear: {quoted(key)} is given twice; give it once")
        try:
            keys[key] = tomllib.loads(f"value = {text}")["value"]
        except tomllib.TOMLDecodeError:
            keys[key] = text
    return keys or None
