"""The command line. Exit status: 0 done, 1 a check not met, 2 bad input, 3 no convergence."""

import atexit
import gc
import os
import pkgutil
import sys
from importlib import import_module
from typing import Annotated

import typer

from fiberframe.cli import commands, output
from fiberframe.models.errors import ConvergenceError, InputError
from fiberframe.version import __version__


def _show_version(asked: bool) -> None:
    if asked:
        print(f"fiberframe {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Nonlinear analysis of reinforced and prestressed concrete frames."""


def main(arguments: list[str] | None = None) -> None:
    if arguments is None:
        # Imports make some 300,000 lasting objects. Searching them for cycles, again and again and then at exit,
        # would take a fifth of a small run.
        gc.set_threshold(100_000, 50, 50)
        atexit.register(gc.freeze)
        # The solver keeps BLAS to one thread, so starting the others would only delay it.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    words = sys.argv[1:] if arguments is None else arguments
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback()(_options)
    names = [module.name for module in pkgutil.iter_modules(commands.__path__)]
    for name in [words[0]] if words and words[0] in names else names:
        app.command(name)(import_module(f"{commands.__name__}.{name}").command)
    try:
        app(words, prog_name="fiberframe")
    except InputError as error:
        output.say(str(error))
        sys.exit(2)
    except ConvergenceError as error:
        output.say(str(error))
        if "--json" in words:
            output.print_json({"status": "not-converged", "message": str(error)})
        sys.exit(3)
