"""Fiber strains and stresses, rebuilt from a section's recorded strain planes."""

from dataclasses import dataclass

import numpy as np

from fiberframe.fem.materials import law_of
from fiberframe.fem.materials.law import Points
from fiberframe.fem.records import Layout
from fiberframe.fem.sections.grid import fibers_of
from fiberframe.models.drawing import Drawing, blend, draw
from fiberframe.models.errors import InputError
from fiberframe.models.model import Model
from fiberframe.models.sections import FiberSection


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
    first, second = (model.sections[name] for name in names)
    section = first if names[0] == names[1] else blend(first, second, share, model.materials)
    return draw(section, model.materials) if isinstance(section, FiberSection) else None


def drawing_at(model: Model, layout: Layout, point: int) -> Drawing | None:
    return drawing_between(model, layout.section_names[point], float(layout.section_blends[point]))


def replay(model: Model, layout: Layout, point: int, planes: np.ndarray, wanted: int | slice) -> FiberState:
    """Take the section's fibers through `planes`, [step, component], and keep the wanted steps."""
    drawing = drawing_at(model, layout, point)
    if drawing is None:
        name = layout.section_names[point][0]
        raise InputError(f"sections.{name}: is elastic and has no fibers; read its section_history instead")
    first, stop = (wanted.start, wanted.stop) if isinstance(wanted, slice) else (wanted, wanted + 1)
    groups, states = fibers_of(drawing, model.dimension), []
    for fibers in groups:
        levers = np.array([np.ones_like(fibers.y), -fibers.y, -fibers.x])[: model.dimension]
        points, state = Points(law_of(fibers.material), len(fibers.y)), np.empty((2, stop - first, len(fibers.y)))
        for row, plane in enumerate(planes[:stop]):
            strain = plane @ levers + fibers.prestrain
            stress, _ = points.respond(strain)
            points.commit()
            if row >= first:
                state[:, row - first] = strain, stress
        states.append(state if isinstance(wanted, slice) else state[:, 0])
    material = np.repeat([fibers.name for fibers in groups], [len(fibers.y) for fibers in groups])
    x, y, area = np.concatenate([[fibers.x, fibers.y, fibers.area] for fibers in groups], axis=1)
    return FiberState(float(layout.section_positions[point]), material, x, y, area, *np.concatenate(states, axis=-1))
