"""The beam-theory references for users: from a model or its file."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Concatenate, ParamSpec, TypeVar

from fiberframe.io.compiling import compile_notice
from fiberframe.io.model_file import as_model
from fiberframe.models.errors import located
from fiberframe.models.model import Model
from fiberframe.theory.beam import beam as _beam
from fiberframe.theory.pier import pier as _pier

Rest = ParamSpec("Rest")
Curve = TypeVar("Curve")


def _also_from_a_file(
    solve: Callable[Concatenate[Model, Rest], Curve],
) -> Callable[Concatenate[Model | str | Path, Rest], Curve]:
    @wraps(solve)
    def solved(model: Model | str | Path, *arguments: Rest.args, **options: Rest.kwargs) -> Curve:
        with located(model), compile_notice():
            return solve(as_model(model), *arguments, **options)

    return solved


beam, pier = _also_from_a_file(_beam), _also_from_a_file(_pier)
