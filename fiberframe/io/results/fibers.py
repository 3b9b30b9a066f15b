"""Fiber strains and stresses, rebuilt from a section's recorded strain planes."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from fiberframe.fem.cross_sections import CrossSections
from fiberframe.fem.materials import law_of
from fiberframe.fem.materials.law import Points
from fiberframe.fem.records import Layout
from fiberframe.fem.sections.grid import fibers_of
from fiberframe.models.drawing import Drawing
from fiberframe.models.errors import InputError
from fiberframe.models.model import Model

if TYPE_CHECKING:
    from fiberframe.io.results import Results


@dataclass(frozen=True)
class FiberState:
    """One entry for each fiber. Concrete that a bar displaces is a fiber of negative area."""

    position: float
    """The section's distance along its member."""
    material: np.ndarray
    x: np.ndarray
    y: np.ndarray
    """With x, measured from the member's line."""
    area: np.ndarray
    strain: np.ndarray
    """[fiber], or [step, fiber]. It includes the prestrain of a pretensioned bar."""
    stress: np.ndarray


def drawing_between(model: Model, names: tuple[str, str], share: float) -> Drawing | None:
    """The section at a share of the way along a link. An elastic section has no drawing."""
    drawn = CrossSections(model).between(*names, share).drawn
    return drawn if isinstance(drawn, Drawing) else None


def drawing_at(model: Model, layout: Layout, point: int) -> Drawing | None:
    return drawing_between(model, layout.section_names[point], float(layout.section_blends[point]))


def fibers_at(results: "Results", point: int, wanted: int | slice) -> FiberState:
    """Take a section's fibers through its recorded strain planes, and keep the wanted steps."""
    model, layout, planes = results.model, results.layout, results.series("section_strain", point)
    drawing = drawing_at(model, layout, point)
    if drawing is None:
        name = layout.section_names[point][0]
        raise InputError(f"sections.{name}: is elastic and has no fibers; read its section_history instead")
    rows = range(len(planes))[wanted if isinstance(wanted, slice) else slice(wanted, wanted + 1)]
    remembers = getattr(model.sections[layout.section_names[point][0]], "integration", None) != "exact"
    groups, states = fibers_of(drawing, model.dimension), []
    for fibers in groups:
        levers = np.array([np.ones_like(fibers.y), -fibers.y, -fibers.x])[: model.dimension]
        points, state = Points(law_of(fibers.material), len(fibers.y)), np.empty((2, len(rows), len(fibers.y)))
        for row, plane in enumerate(planes[: rows.stop]):
            strain = plane @ levers + fibers.prestrain
            stress, _ = points.respond(strain)
            if remembers:
                points.commit()
            if row in rows:
                state[:, rows.index(row)] = strain, stress
        states.append(state if isinstance(wanted, slice) else state[:, 0])
    material = np.repeat([fibers.name for fibers in groups], [len(fibers.y) for fibers in groups])
    x, y, area = np.concatenate([[fibers.x, fibers.y, fibers.area] for fibers in groups], axis=1)
    return FiberState(float(layout.section_positions[point]), material, x, y, area, *np.concatenate(states, axis=-1))
