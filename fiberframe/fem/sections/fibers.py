"""The fiber loop: all fibers of one material, in eight sections at a time."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np

from fiberframe.fem.compiled import kernel
from fiberframe.fem.lanes import WIDTH, every, gather, lanes, pad, scatter_add
from fiberframe.fem.materials.law import History, Law, Respond
from fiberframe.fem.sections.grid import Fibers
from fiberframe.fem.threads import run_shared, shares


class FiberGroup(History):
    """`uses` pairs a set of fibers with the sections that hold it. `spare` is a section that padding may spoil."""

    def __init__(self, law: Law, uses: Sequence[tuple[Fibers, np.ndarray]], spare: int, biaxial: bool) -> None:
        # Neighbouring columns are like places in like members, which tend to crack together.
        padded_points = [pad(np.sort(points), spare) for _, points in uses]
        blocks = [len(points) // WIDTH for points in padded_points]
        tables = [_columns(fibers, biaxial) for fibers, _ in uses]
        sizes = np.array([len(table) for table in tables])
        counts = np.repeat(sizes, blocks)
        super().__init__(law, int(counts.sum()), WIDTH * law.history)
        self._points = np.concatenate(padded_points)
        self._table = np.concatenate(tables)
        self._spans = np.c_[np.repeat(np.cumsum(sizes) - sizes, blocks), counts, np.cumsum(counts) - counts]
        self._shares = shares(WIDTH * counts)
        self._kernel = _fiber_kernel(law.respond, biaxial)

    def respond(self, planes: np.ndarray, forces: np.ndarray, tangent: np.ndarray) -> None:
        """Add these fibers' part to their sections' forces and tangents."""
        layout = self._points, self._spans, self._table, self.law.constants, self.law.idle_in_tension
        run_shared(self._kernel, self._shares, *layout, self.past, self.now, planes, forces, tangent)


def _columns(fibers: Fibers, biaxial: bool) -> np.ndarray:
    """Prestrain and the two lever arms; then the area's moments, in the order of the packed tangent."""
    prestrain, a, b, area = fibers.prestrain, -fibers.y, -fibers.x, fibers.area
    if not biaxial:
        # In a plane, the fibers at one level strain as one.
        _, first, level = np.unique(a + 1j * prestrain, return_index=True, return_inverse=True)
        prestrain, a, b, area = prestrain[first], a[first], b[first], np.bincount(level, area)
    return np.c_[prestrain, a, b, area, area * a, area * a * a, area * b, area * a * b, area * b * b]


@cache
def _fiber_kernel(respond: Respond, biaxial: bool) -> Callable[..., None]:
    def sum_fibers(
        first: int,
        last: int,
        points: Any,
        spans: Any,
        table: Any,
        constants: Any,
        idle_in_tension: bool,
        committed: Any,
        trial: Any,
        planes: Any,
        forces: Any,
        tangent: Any,
    ) -> None:
        past, now = lanes(committed), lanes(trial)
        for block in range(first, last):
            e0, kx = gather(planes, 0, points, block), gather(planes, 1, points, block)
            ky = gather(planes, 2, points, block) if biaxial else kx
            n = mx = my = k00 = k10 = k11 = k20 = k21 = k22 = 0.0 * e0
            start, count, kept = np.uint64(spans[block, 0]), np.uint64(spans[block, 1]), np.uint64(spans[block, 2])
            for i in range(count):
                fiber = table[start + i]
                strain = e0 + fiber[0] + fiber[1] * kx
                if biaxial:
                    strain += fiber[2] * ky
                if idle_in_tension and every(strain > 0):
                    for h in range(past.shape[1]):
                        now[kept + i, h] = past[kept + i, h]
                    continue
                stress, modulus = respond(strain, constants, past[kept + i], now[kept + i])
                n += fiber[3] * stress
                mx += fiber[4] * stress
                k00 += fiber[3] * modulus
                k10 += fiber[4] * modulus
                k11 += fiber[5] * modulus
                if biaxial:
                    my += fiber[6] * stress
                    k20 += fiber[6] * modulus
                    k21 += fiber[7] * modulus
                    k22 += fiber[8] * modulus
            scatter_add(forces, 0, points, block, n)
            scatter_add(forces, 1, points, block, mx)
            scatter_add(tangent, 0, points, block, k00)
            scatter_add(tangent, 1, points, block, k10)
            scatter_add(tangent, 2, points, block, k11)
            if biaxial:
                scatter_add(forces, 2, points, block, my)
                scatter_add(tangent, 3, points, block, k20)
                scatter_add(tangent, 4, points, block, k21)
                scatter_add(tangent, 5, points, block, k22)

    return kernel(sum_fibers)
