"""Which sections have cracked, yielded or failed."""

from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fiberframe.fem.materials import law_of
from fiberframe.fem.sections.limits import Limits, limits_of
from fiberframe.io.results import Results
from fiberframe.io.results.fibers import drawing_at
from fiberframe.models.drawing import Drawing

STATES = ("uncracked or elastic", "cracked", "yielded", "failed")
# Concrete without tensile strength counts as cracked from this strain, which is clear of round-off.
HAIRLINE = 1e-6
# An event is located to within this of its limit.
REACHED = 1 - 1e-4
BLOCK_NUMBERS = 200_000


def kinds_of_section(results: Results) -> list[tuple[Drawing, np.ndarray]]:
    """Each distinct drawing, and the integration points that have it."""
    layout, points = results.layout, defaultdict(list)
    for point, (names, share) in enumerate(zip(layout.section_names, layout.section_blends.tolist(), strict=True)):
        points[names, share * (names[0] != names[1])].append(point)
    drawn = [(drawing_at(results.model, layout, same[0]), np.array(same)) for same in points.values()]
    return [(drawing, same) for drawing, same in drawn if drawing is not None]


class Damage:
    def __init__(self, results: Results) -> None:
        self._results = results
        self._kinds = [
            (points, (_cracking(drawing), limits_of(drawing, "yield"), limits_of(drawing, "crushing", "rupture")))
            for drawing, points in kinds_of_section(results)
        ]

    def usage(self, planes: np.ndarray) -> np.ndarray:
        """[..., section, limit]: strain over the limits of cracking, yield and failure, at the point that governs."""
        usage = np.zeros((*planes.shape[:-1], 3))
        for points, all_limits in self._kinds:
            own = planes[..., points, :]
            for column, limits in enumerate(all_limits):
                shares = limits.usage(own.reshape(-1, own.shape[-1]).T).max(axis=0, initial=0)
                usage[..., points, column] = shares.reshape(own.shape[:-1])
        return usage

    def history(self, stop: int) -> Iterator[np.ndarray]:
        """For each step before `stop`, every section's worst state so far, as an index into STATES."""
        worst = np.zeros(len(self._results.layout.section_elements), int)
        for planes in self._blocks(stop):
            for states in ((self.usage(planes) >= REACHED) * [1, 2, 3]).max(axis=-1):
                worst = np.maximum(worst, states)
                yield worst

    def states(self, step: int) -> np.ndarray:
        return deque(self.history(step + 1), maxlen=1)[0]

    def critical(self) -> tuple[int, int] | None:
        """The section and step of failure, or else the nearest approach to it. None if no section is drawn."""
        failure = self._results.failure
        if failure and failure.section is not None and any(failure.section in points for points, _ in self._kinds):
            return failure.section, failure.step
        best, first, drawn = None, 0, np.concatenate([np.zeros(0, int), *(points for points, _ in self._kinds)])
        for planes in self._blocks(failure.step + 1 if failure else self._results.steps) if len(drawn) else ():
            # The last term decides among materials that have no limits.
            usage = self.usage(planes)[:, drawn] @ [0, 1e-3, 1] + 1e-9 * np.abs(planes[:, drawn]).sum(axis=-1)
            row, column = np.unravel_index(usage.argmax(), usage.shape)
            if best is None or usage.max() > best[0]:
                best = usage.max(), int(drawn[column]), first + int(row)
            first += len(planes)
        return best and best[1:]

    def _blocks(self, stop: int) -> Iterator[np.ndarray]:
        size = max(1, BLOCK_NUMBERS // max(1, len(self._results.layout.section_elements)))
        for first in range(0, stop, size):
            yield self._results.series("section_strain", step=slice(first, min(stop, first + size)))


def _cracking(drawing: Drawing) -> Limits:
    """Each part's cracking strain, set as its rupture strain so that parts without tension can be given one."""
    parts = []
    for part in drawing.parts:
        law = law_of(part.material)
        strain = law.cracking_strain or (HAIRLINE if law.envelope(HAIRLINE)[0] <= 0 else None)
        parts.append(replace(part, material=part.material.model_copy(update={"rupture_strain": strain})))
    return limits_of(replace(drawing, parts=tuple(parts), bars=()), "rupture")
