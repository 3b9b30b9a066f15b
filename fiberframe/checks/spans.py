"""The frame as the shear and tendon checks see it: places in space, sections at element ends, and straight spans."""

from itertools import groupby

import numpy as np

from fiberframe.fem.records import Layout
from fiberframe.models.drawing import Drawing, blend, draw
from fiberframe.models.model import Model
from fiberframe.models.sections import FiberSection

SectionKey = tuple[str, str, float]
"""The sections at the ends of a link, and the share of the way from one to the other."""


def in_space(points: np.ndarray) -> np.ndarray:
    """[point, 3], from two or three coordinates."""
    return np.pad(points, ((0, 0), (0, 3 - points.shape[1])))


def end_places(model: Model, layout: Layout) -> np.ndarray:
    """[element, end, 3]: where each element's flexible part ends, as drawn."""
    places = in_space(layout.coordinates)[layout.element_nodes]
    for name, own in groupby(range(len(places)), layout.element_members.__getitem__):
        elements, offsets = list(own), model.members[name].offsets
        places[elements[0], 0, : model.dimension] += offsets.start or 0.0
        places[elements[-1], 1, : model.dimension] += offsets.end or 0.0
    return places


def section_places(model: Model, layout: Layout) -> np.ndarray:
    """[section, 3]: where each integration point lies, as drawn."""
    start, end = layout.element_positions[layout.section_elements].T
    first, last = end_places(model, layout)[layout.section_elements].swapaxes(0, 1)
    return first + ((layout.section_positions - start) / (end - start))[:, None] * (last - first)


def supported_nodes(model: Model, layout: Layout) -> list[int]:
    """Those with a support, or a spring to the ground."""
    held = {*model.supports, *(spring.nodes[0] for spring in model.springs.values() if len(spring.nodes) == 1)}
    return [i for i, name in enumerate(layout.node_names) if name in held]


def end_sections(layout: Layout) -> list[tuple[SectionKey, SectionKey]]:
    """For each element, the section at its two ends."""
    names = dict(zip(layout.section_elements.tolist(), layout.section_names, strict=True))
    ends: list[tuple[SectionKey, SectionKey]] = []
    for (_, (a, b)), link in groupby(range(len(names)), lambda i: (layout.element_members[i], names[i])):
        positions = layout.element_positions[list(link)]
        shares = (positions - positions.min()) / np.ptp(positions) * (a != b)
        ends += [((a, b, first), (a, b, last)) for first, last in shares.round(9).tolist()]
    return ends


def plain_section(model: Model, key: SectionKey) -> tuple[FiberSection, Drawing] | None:
    """The section, and its drawing without a confined core. None if it is elastic."""
    first, second = model.sections[key[0]], model.sections[key[1]]
    section = blend(first, second, key[2], model.materials) if key[2] else first
    if not isinstance(section, FiberSection):
        return None
    return section, draw(section.model_copy(update={"stirrups": None}), model.materials)


def straight_spans(model: Model, layout: Layout) -> list[np.ndarray]:
    """The elements of each stretch between supports, joints and corners, however it was split into members."""
    bending = [i for i, name in enumerate(layout.element_members) if model.members[name].bends]
    meeting: dict[int, list[int]] = {}
    for element in bending:
        for node in layout.element_nodes[element].tolist():
            meeting.setdefault(node, []).append(element)
    for node in supported_nodes(model, layout):
        meeting.pop(node, None)
    spans = {element: [element] for element in bending}
    for pair in meeting.values():
        if len(pair) == 2 and spans[pair[0]] is not spans[pair[1]]:
            alike = np.abs(np.sum(layout.element_axes[pair[0]] * layout.element_axes[pair[1]], axis=1)).min() > 0.95
            if alike:
                small, large = sorted((spans[element] for element in pair), key=len)
                large += small
                spans.update(dict.fromkeys(small, large))
    return [np.sort(span) for span in {id(span): span for span in spans.values()}.values()]
