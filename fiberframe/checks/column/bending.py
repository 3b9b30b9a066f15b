"""Moment against curvature under a constant axial force, in one compiled loop over the section's fibers."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from fiberframe.checks.column.section import STRAIN_AT_FU, ColumnSection
from fiberframe.fem.compiled import kernel
from fiberframe.fem.lanes import WIDTH, lanes, zeros
from fiberframe.fem.materials import law_of, mander, multilinear
from fiberframe.fem.materials.law import Respond

# Curvature in yield curvatures: even steps of 0.04, and then steps of 3%.
_CURVATURES = np.r_[np.linspace(0, 1.32, 34), 1.32 * 1.03 ** np.arange(1, 220)]


@dataclass(frozen=True)
class Bending:
    """Balanced states, from zero curvature until past the section's limits or until it drops its axial load."""

    curvature: np.ndarray
    strain: np.ndarray
    """At the centre; tension is positive."""
    moment: np.ndarray

    def strain_at(self, y: float) -> np.ndarray:
        """+y is the compressed side."""
        return self.strain - self.curvature * y


def bend(section: ColumnSection, core_limit: float) -> Bending:
    """It ends once the core's edge passes the strain `core_limit`, or a bar passes its strain at fu."""
    column, parts = section.column, section.drawing.parts
    by_name = {fibers.name: fibers for fibers in section.fibers}
    groups = [by_name[parts[0].name], by_name[parts[-1].name], by_name["steel"]]
    laws = [law_of(group.material) for group in groups]
    # Eight fibers of one material make a block; fibers without area fill the last.
    tables = [np.pad([group.y, group.area], ((0, 0), (0, -len(group.y) % WIDTH))) for group in groups]
    if len(parts) == 1:
        tables[1] = tables[1][:, :0]
    ends, table = np.cumsum([rows.shape[1] // WIDTH for rows in tables]), np.concatenate(tables, axis=1)
    curvature = _CURVATURES * 2 * section.yield_strain / column.section_depth
    tolerance = 1e-9 * (column.fc * section.web.area + column.fy * section.web.all_steel)
    limits = np.array([parts[0].polygon.bounds[3], core_limit, groups[2].y.min(), STRAIN_AT_FU, tolerance])
    states, history, work = np.zeros((2, len(curvature))), zeros(2, ends[-1], 4 * WIDTH), zeros(3, WIDTH)
    core, cover, steel = (law.constants for law in laws)
    count = _bend_kernel(laws[0].respond)(
        table, ends, core, cover, steel, history, work, float(column.compression), limits, curvature, states
    )
    states[1, 0] = 0.0
    return Bending(curvature[:count], states[0, :count], states[1, :count])


_cover_responds, _steel_responds = mander.respond, multilinear.respond


@cache
def _bend_kernel(core_responds: Respond) -> Callable[..., int]:
    def bend_section(
        table: Any,
        ends: Any,
        core: Any,
        cover: Any,
        steel: Any,
        history: Any,
        work: Any,
        compression: float,
        limits: Any,
        curvature: Any,
        states: Any,
    ) -> int:
        fibers, sums, past, now = lanes(table), lanes(work), lanes(history[0]), lanes(history[1])
        strain = 0.0
        for step in range(len(curvature)):
            kappa = curvature[step]
            if step > 1:
                growth = (kappa - curvature[step - 1]) / (curvature[step - 1] - curvature[step - 2])
                strain += growth * (strain - states[0, step - 2])
            low, high, balanced, moment = -np.inf, np.inf, False, 0.0
            for _ in range(200):
                sums[0, 0] = sums[1, 0] = sums[2, 0] = 0.0 * fibers[0, 0]
                for i in range(ends[2]):
                    y, area = fibers[0, i], fibers[1, i]
                    if i < ends[0]:
                        stress, modulus = core_responds(strain - kappa * y, core, past[i], now[i])
                    elif i < ends[1]:
                        stress, modulus = _cover_responds(strain - kappa * y, cover, past[i], now[i])
                    else:
                        stress, modulus = _steel_responds(strain - kappa * y, steel, past[i], now[i])
                    sums[0, 0] += area * stress
                    sums[1, 0] += area * modulus
                    sums[2, 0] -= area * stress * y
                excess, stiffness, moment = compression, 0.0, 0.0
                for lane in range(WIDTH):
                    excess, stiffness, moment = (
                        excess + work[0, lane],
                        stiffness + work[1, lane],
                        moment + work[2, lane],
                    )
                balanced = abs(excess) <= limits[4]
                if balanced:
                    break
                low, high = (low, strain) if excess > 0 else (strain, high)
                # Newton's step, kept short so that it finds the nearest root, and kept inside the bracket.
                reach = 2e-4 + 0.05 * kappa * limits[0]
                strain -= np.sign(excess) * (min(abs(excess) / stiffness, reach) if stiffness > 0 else reach)
                if not low < strain < high:
                    strain = (low + high) / 2
            if not balanced:
                return step
            states[0, step], states[1, step] = strain, moment
            past, now = now, past
            if kappa * limits[0] - strain > limits[1] or strain - kappa * limits[2] > limits[3]:
                return step + 1
        return len(curvature)

    return kernel(bend_section)
