"""Figures of a model and of its results."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any

import h5py
from matplotlib.figure import Figure

from fiberframe.io.model_file import load
from fiberframe.io.plots import curves, frames, sections
from fiberframe.io.plots.style import NoSuchFigure, styled
from fiberframe.io.results import Results, index_of, open_results
from fiberframe.models.errors import InputError
from fiberframe.models.model import Model

OF_MODELS: dict[str, Callable[..., Figure]] = {
    "model": frames.model,
    "structure": frames.structure,
    "loads": frames.loads,
    "materials": sections.materials,
    "sections": sections.sections,
    "modes": frames.mode_shapes,
}
OF_RESULTS: dict[str, Callable[..., Figure]] = {
    "load-deflection": curves.load_deflection,
    "deformed": frames.deformed,
    "forces": frames.forces,
    "tendons": curves.tendons,
    "stresses": sections.stresses,
    "history": curves.history,
    "hysteresis": curves.hysteresis,
    "energy": curves.energy,
    "convergence": curves.convergence,
}


def read(path: str | Path) -> Model | Results:
    """The results or the model that a file holds."""
    is_results = Path(path).suffix.lower() in (".h5", ".hdf5") or h5py.is_hdf5(path)
    return open_results(path) if is_results else load(path)


def plot(source: Model | Results | str | Path, name: str = "model", **options: Any) -> Figure:
    """A matplotlib figure, by name, of a model, of results, or of the file that holds either."""
    figures = OF_MODELS | OF_RESULTS
    index_of("figure", name, figures)
    for option in options:
        index_of(f"figure {name}: option", option, list(inspect.signature(figures[name]).parameters)[1:])
    if not isinstance(source, Model | Results):
        source = read(source)
    if name in OF_RESULTS and isinstance(source, Model):
        raise InputError(f"figure {name}: needs results; run the model, and plot what that gives")
    if name in OF_RESULTS and isinstance(source, Results) and not source.steps:
        raise NoSuchFigure(f"figure {name}: the results hold no step; run the model again")
    with styled():
        return figures[name](source, **options)
