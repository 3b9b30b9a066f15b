"""Sizes past which a model is refused before anything is allocated for it."""

import math

from fiberframe.models.rules.scope import Problems, Scope
from fiberframe.models.sections import FiberSection, Section
from fiberframe.models.stages import MOST_STEPS

MOST_NODES = 1_000_000
MOST_ELEMENTS = 1_000_000
MOST_FIBERS = 200_000_000

# What is counted where the solver chooses: the mesh of a link, and the fibers of a region in 2D and 3D.
DIVISIONS, POINTS = 3, 3
REGION_FIBERS = {2: 80, 3: 1600}


def _fibers(section: Section, dimension: int) -> int:
    if not isinstance(section, FiberSection):
        return 1
    grids = (
        len(region.cells or ()) or math.prod(region.fibers or (REGION_FIBERS[dimension],)) for region in section.regions
    )
    return sum(grids) + sum(len(group.at) for group in section.bars)


def problems(scope: Scope) -> Problems:
    model = scope.model
    each = {name: _fibers(section, model.dimension) for name, section in model.sections.items()}
    elements = fibers = 0
    for member in model.members.values():
        count = (len(member.nodes) - 1) * (member.divisions or (DIVISIONS if member.bends else 1))
        points = member.points or (POINTS if member.bends and member.element != "constant-curvature" else 1)
        elements += count
        fibers += count * points * max((each.get(name, 0) for name in member.sections), default=0)
    steps = sum(
        stage.seconds / min(motion.dt for motion in stage.motions)
        if stage.motions and stage.steps is None
        else stage.legs * stage.steps_per_leg
        for stage in model.stages
    )
    for key, count_of, what, most, mend in (
        ("nodes", len(model.nodes), "nodes", MOST_NODES, "use fewer"),
        ("members", elements, "elements", MOST_ELEMENTS, "use fewer divisions"),
        ("members", fibers, "fibers in all", MOST_FIBERS, "use fewer divisions or points, or coarser grids of fibers"),
        ("stages", steps, "steps", MOST_STEPS, "use fewer steps, or a shorter duration"),
    ):
        if count_of > most:
            yield (key,), f"{count_of:,.0f} {what} are more than the limit of {most:,}; {mend}"
