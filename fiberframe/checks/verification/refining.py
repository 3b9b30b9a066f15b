"""A model with its elements and fibers halved, and nothing else changed."""

import json
from typing import Any

import numpy as np

from fiberframe.fem.mesh import Mesh
from fiberframe.fem.records import Layout
from fiberframe.fem.sections.grid import cell_counts
from fiberframe.models.drawing import Part, draw
from fiberframe.models.drawing_layout import region_polygon
from fiberframe.models.model import Model
from fiberframe.models.sections import FiberSection

ENOUGH_CELLS = 30_000
"""In one section. Beyond this the fibers' error is far below the elements', and only their cost still grows."""


def halved(model: Model, layout: Layout, times: int) -> Model:
    """`layout` is the model's own mesh. Hinge zones keep their length, because that is a property of the member."""
    data = json.loads(model.to_json())
    meshed = Mesh(model).members
    for name, member in model.members.items():
        if not member.bends:
            continue
        keys, hinge = data["members"][name], meshed[name].hinge_length
        count = member.divisions or _most_in_a_link(model, layout, name)
        keys["divisions"] = count * 2**times if hinge is None else max(count - 2, 1) * 2**times + 2
        # With `divisions` added, such a member would state its whole mesh and so lose its hinges.
        if hinge is not None and member.element and (member.points or member.element == "constant-curvature"):
            keys["hinge_length"] = hinge
    for name, section in model.sections.items():
        if isinstance(section, FiberSection) and section.integration == "fibers":
            _halve_fibers(model, section, data["sections"][name], times)
    return Model(**data)


def _most_in_a_link(model: Model, layout: Layout, name: str) -> int:
    chain = np.array([model.nodes[node] for node in model.members[name].nodes])
    joints = np.linalg.norm(np.diff(chain, axis=0), axis=1).cumsum()[:-1]
    own = np.array(layout.element_members) == name
    middles = layout.element_positions[own].mean(axis=1) + np.linalg.norm(model.members[name].offsets.start or 0.0)
    return int(np.bincount(np.searchsorted(joints, middles)).max())


def _halve_fibers(model: Model, section: FiberSection, keys: dict[str, Any], times: int) -> None:
    drawing, grids = draw(section, model.materials), {}
    for index, region in enumerate(section.regions):
        if region.cells is None:
            part = Part(region.material, model.materials[region.material], region_polygon(region), region.fibers)
            across, up = cell_counts(part, drawing)
            grids[index] = np.array([across if model.dimension == 3 else 1, up])
    growth = np.array([2 if model.dimension == 3 else 1, 2])
    while times and sum((grid * growth**times).prod() for grid in grids.values()) > ENOUGH_CELLS:
        times -= 1
    for index, grid in grids.items():
        if times:
            keys["regions"][index]["fibers"] = np.minimum(grid * growth**times, 10_000).tolist()
