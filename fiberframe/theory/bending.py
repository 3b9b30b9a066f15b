"""Moment against curvature at a constant axial force, tabulated so finely that straight lines join the rows.

Every state is reached from virgin material, so each law follows its envelope.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fiberframe.fem.sections.states import SectionStates
from fiberframe.models.errors import ConvergenceError
from fiberframe.theory.cross_section import CrossSection

SMALL_STRAIN = 1e-5
"""Errors are judged against a section's own strain, or against this if it is smaller."""
NARROWEST = 2e-6
"""A jump is located to this share of its curvature."""
BATCHES = (16, 64, 256)


@dataclass(frozen=True)
class Branch:
    """Rows from zero curvature outward, in sagging or in hogging."""

    strain: np.ndarray
    curvature: np.ndarray
    moment: np.ndarray

    @cached_property
    def first_loading(self) -> np.ndarray:
        """Moment, strain and curvature under a moment that only grows: a dip becomes a jump at constant moment."""
        rows = np.array([self.moment, self.strain, self.curvature])
        sense = -1.0 if self.curvature[-1] < 0 else 1.0
        grown = sense * self.moment
        record = np.maximum.accumulate(grown)
        kept = grown == record
        leaving = np.flatnonzero(~kept[:-1] & kept[1:])
        share = (record[leaving] - grown[leaving]) / (grown[leaving + 1] - grown[leaving])
        rows[:, leaving] += share * (rows[:, leaving + 1] - rows[:, leaving])
        rows[0, leaving] = sense * record[leaving]
        kept[leaving] = True
        return rows[:, kept]


class Bending:
    def __init__(self, section: CrossSection, tolerance: float) -> None:
        self.section, self.tolerance = section, tolerance
        self._batches: dict[int, SectionStates] = {}

    def branches(self, axial: np.ndarray, reach: np.ndarray) -> list[Branch]:
        """One for each axial force, out to the signed curvature `reach` or until that force cannot be carried."""
        unit = SMALL_STRAIN / self.section.depth
        spread = np.arcsinh(reach / unit)
        count = 8 + int(4 * abs(spread).max())
        curvatures = unit * np.sinh(np.outer(spread, np.linspace(0, 1, count)))
        curvatures[:, -1] = reach
        owner, curvature = np.repeat(np.arange(len(axial)), count), curvatures.ravel()
        strain, moment = self._balance(axial[owner], curvature, np.zeros(len(owner)))
        for _ in range(8):
            parts = self._parts(owner, strain, curvature, moment)
            if parts.max() == 1:
                break
            left = np.repeat(np.arange(len(parts)), parts)
            share = (np.arange(len(left)) - np.repeat(np.cumsum(parts) - parts, parts)) / parts[left]
            new = np.flatnonzero(share)
            before, share = left[new], share[new]
            guess, between = (v[before] + share * (v[before + 1] - v[before]) for v in (strain, curvature))
            owner, strain, curvature, moment = owner[left], strain[left], curvature[left], moment[left]
            curvature[new] = between
            strain[new], moment[new] = self._balance(axial[owner[new]], between, guess)
        rows = np.split(np.array([strain, curvature, moment]), np.flatnonzero(np.diff(owner)) + 1, axis=1)
        return [Branch(*table[:, np.logical_and.accumulate(np.isfinite(table[2]))]) for table in rows]

    def _parts(self, owner: np.ndarray, strain: np.ndarray, curvature: np.ndarray, moment: np.ndarray) -> np.ndarray:
        """Into how many parts to cut the interval after each row, judging by the turn of the slope at its ends."""
        depth, rigidity = self.section.depth, self.section.initial_tangent[1, 1]
        width = np.where(np.diff(owner) == 0, abs(np.diff(curvature)), np.nan)
        size = abs(curvature[1:]) * depth + SMALL_STRAIN
        error = np.zeros(len(width))
        for values, scale in ((moment, abs(moment[1:]) + rigidity * SMALL_STRAIN / depth), (strain, size)):
            turn = np.r_[0.0, abs(np.diff(np.diff(values) / width)) / (width[:-1] + width[1:]), 0.0]
            error = np.fmax(error, np.fmax(turn[:-1], turn[1:]) * width**2 / (4 * scale))
        wide = width * depth > NARROWEST * size
        return np.r_[np.where(wide, np.clip(np.ceil(np.sqrt(error / self.tolerance)), 1, 16), 1), 1].astype(int)

    def _balance(self, axial: np.ndarray, curvature: np.ndarray, guess: np.ndarray) -> np.ndarray:
        """The strain on the axis that carries `axial` at each curvature, and the moment. NaN where none does.

        Newton's method, held inside a bracket that bisection narrows whenever Newton is slow.
        """
        found = np.full((2, len(axial)), np.nan)
        stiffness = self.section.initial_tangent[0, 0]
        waiting, strain = np.arange(len(axial)), guess
        # Strain, excess of axial force and moment, at each end of the bracket.
        low, high = np.full((3, len(axial)), -np.inf), np.full((3, len(axial)), np.inf)
        with np.errstate(divide="ignore", invalid="ignore"):
            for iteration in range(300):
                force, moment, slope = self._respond(strain, curvature)
                excess = force - axial
                size = abs(strain) + abs(curvature) * self.section.depth + SMALL_STRAIN
                now = np.array([strain, excess, moment])
                low, high = np.where(excess < 0, now, low), np.where(excess < 0, high, now)
                done = abs(excess) <= 1e-13 * np.maximum(stiffness, slope / 100) * size
                found[:, waiting[done]] = now[::2, done]
                # Where the force jumps past its target, some fiber stands on the upright part of a brittle law.
                if (jump := ~done & (high[0] - low[0] <= 1e-11 * size)).any():
                    found[:, waiting[jump]] = (low + (high - low) * low[1] / (low[1] - high[1]))[::2, jump]
                stride = 2e-4 + 0.25 * size
                newton = strain - np.clip(excess / np.maximum(slope, 1e-12 * stiffness), -stride, stride)
                middle = (low[0] + high[0]) / 2
                trusted = (low[0] < newton) & (newton < high[0]) & (iteration < 8 or iteration % 2 == 0)
                strain = np.where(trusted | ~np.isfinite(middle), newton, middle)
                going = ~(done | jump) & (abs(strain) < 1e3)
                if not going.any():
                    return found
                waiting, strain, curvature, axial = waiting[going], strain[going], curvature[going], axial[going]
                low, high = low[:, going], high[:, going]
        raise ConvergenceError(f"sections.{self.section.name}: no neutral axis at a curvature of {curvature[0]:.4g}")

    def _respond(self, strain: np.ndarray, curvature: np.ndarray) -> np.ndarray:
        """Axial force, moment and axial stiffness."""
        response = np.empty((3, len(strain)))
        for first in range(0, len(strain), BATCHES[-1]):
            count = min(len(strain) - first, BATCHES[-1])
            size = next(size for size in BATCHES if size >= count)
            if size not in self._batches:
                self._batches[size] = self.section.states(size)
            states, these = self._batches[size], slice(first, first + count)
            states.planes[:, :count] = strain[these], curvature[these]
            states.respond()
            response[:2, these], response[2, these] = states.forces[:, :count], states.tangent[0, :count]
        return response
