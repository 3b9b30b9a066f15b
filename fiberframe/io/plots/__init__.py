"""Figures of a model and of its results."""

import inspect
from collections.abc import Callable
from typing import Any

from matplotlib.figure import Figure

from fiberframe.io.plots import curves, frames, sections
from fiberframe.io.plots.style import NoSuchFigure, styled
from fiberframe.io.results import Results, index_of
from fiberframe.io.running import Source, as_results, opened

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


def plot(source: Source, name: str = "model", **options: Any) -> Figure:
    """A matplotlib figure, by name, of a model, of results, or of the file that holds either.

    A model is run if the figure needs results.
    """
    figures = OF_MODELS | OF_RESULTS
    index_of("figure", name, figures)
    for option in options:
        index_of(f"figure {name}: option", option, list(inspect.signature(figures[name]).parameters)[1:])
    source = as_results(source) if name in OF_RESULTS else opened(source)
    if name in OF_RESULTS and isinstance(source, Results) and not source.steps:
        raise NoSuchFigure(f"figure {name}: the results hold no step; run the model again")
    with styled():
        return figures[name](source, **options)
