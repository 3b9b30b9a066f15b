"""The flags that choose a shear capacity, for the commands that need one."""

import tomllib
from typing import Annotated, Any

import typer

from fiberframe.models.errors import InputError, quoted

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
