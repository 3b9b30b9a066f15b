"""Verification: of the program against theory, and of one model against its own refinement."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import overload

from fiberframe.checks.verification import closed_forms, published, references, section_solver
from fiberframe.checks.verification.comparison import Comparison, Verification
from fiberframe.checks.verification.refinement import LEVELS, Refinement, refine
from fiberframe.io.compiling import compile_notice
from fiberframe.io.model_file import as_model
from fiberframe.models.errors import ConvergenceError
from fiberframe.models.model import Model
from fiberframe.version import __version__

Group = Callable[[], Iterator[Comparison]]
GROUPS: tuple[Group, ...] = (
    closed_forms.linear_frames,
    closed_forms.plastic_collapse,
    closed_forms.elastica,
    closed_forms.euler_buckling,
    closed_forms.tendons,
    closed_forms.vibration,
    published.bend,
    published.lee_frame,
    published.tendon_girder,
    section_solver.capacities,
    references.elastic_references,
    references.orders,
    references.cracked_beams,
    references.tendon_beams,
    references.tall_pier,
)


@overload
def verify() -> Verification: ...
@overload
def verify(model: Model | str | Path, levels: int = LEVELS) -> Refinement: ...
def verify(model: Model | str | Path | None = None, levels: int = LEVELS) -> Verification | Refinement:
    """Compare the program with closed forms, published figures and beam theory.

    Given a model, run it at `levels` ever finer meshes instead, and extrapolate its failure load factor.
    """
    if model is not None:
        return refine(as_model(model), levels)
    with compile_notice():
        comparisons = tuple(comparison for group in GROUPS for comparison in _compared(group))
    return Verification(__version__, comparisons, all(comparison.passed for comparison in comparisons))


def _compared(group: Group) -> Iterator[Comparison]:
    """A run that does not converge is a miss, and does not hide the other groups."""
    try:
        yield from group()
    except ConvergenceError as error:
        yield Comparison(
            f"{group.__name__.replace('_', ' ').capitalize()}: {error}", float("nan"), 1.0, "convergence", 0.0
        )
