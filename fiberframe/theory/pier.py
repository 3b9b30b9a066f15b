"""A tall pier under a constant axial force, with both deflections of its top prescribed (after Furusawa).

Section forces come from statics on the deflected shape, and that shape from integrating curvature twice up from
the base. The paper marches upward from guessed base curvatures; here Newton's method solves the same equations at
all stations at once, because marching amplifies its errors once the base has yielded.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from threadpoolctl import threadpool_limits

from fiberframe.fem.sections.limits import CAUSES, EventKind
from fiberframe.models.errors import ConvergenceError, InputError, quoted
from fiberframe.models.model import Model
from fiberframe.theory.cross_section import (
    CrossSection,
    Landmark,
    require_positive,
    require_steps,
    unpacked,
)
from fiberframe.theory.roots import JUMP, TOLERANCE, Trial, narrow

PANELS = 32
"""Lengths over which curvature is a parabola through three stations."""


@dataclass(frozen=True)
class Pier:
    """A pier's response, in the model's units. Pairs are along the section's x and y.

    The first step has the axial force alone, with the top held in place.
    """

    section: str
    units: str
    load: np.ndarray
    """[step, 2]: the lateral loads at the top."""
    deflection: np.ndarray
    """[step, 2]: of the top."""
    moment: np.ndarray
    """[step, 2]: Mx and My at the base, second-order moments included."""
    position: np.ndarray
    """[station]: height above the base."""
    shape: np.ndarray
    """[step, station, 2]: the deflected shape."""
    cracking: Landmark | None
    first_yield: Landmark | None
    failure: Landmark | None


def pier(
    model: Model,
    section: str | None = None,
    *,
    height: float,
    compression: float,
    deflection: Sequence[float],
    steps: int = 50,
) -> Pier:
    """Compress a weightless cantilever, then push its top straight to `deflection` (x, y) or until it fails."""
    require_positive(height=height)
    require_steps(steps, 1)
    if not math.isfinite(compression):
        raise InputError(f"compression: {compression:g} is not usable; give a finite force")
    target = np.asarray(deflection, float)
    if target.shape != (2,) or not np.isfinite(target).all() or not target.any():
        raise InputError("deflection: give two finite numbers, along x and y, that are not both zero")
    column = _Column(CrossSection(model, section, 3), height, compression, target)
    # The matrices are too small for BLAS's threads, which wait on each other when the cores are busy.
    with threadpool_limits(1, "blas"):
        states, marks = _pushed(column, steps)
    return Pier(
        section=column.section.name,
        units=model.units,
        load=np.array([state.loads[::-1] for state in states]),
        deflection=np.outer([state.share for state in states], target),
        moment=np.array([state.base_moments for state in states]),
        position=column.heights,
        shape=np.array([column.shape(state.planes, state.loads)[::-1].T for state in states]),
        cracking=marks.get("cracking"),
        first_yield=marks.get("first_yield"),
        failure=marks.get("failure"),
    )


@dataclass(frozen=True)
class _State:
    """Pairs are in the order of the curvatures: along y, which Mx bends, and then along x."""

    share: float
    """Of the prescribed deflection."""
    planes: np.ndarray
    """[3, station]"""
    loads: np.ndarray
    base_moments: np.ndarray


class _Column:
    def __init__(self, section: CrossSection, height: float, compression: float, target: np.ndarray) -> None:
        self.section, self.compression, self._target = section, compression, target[::-1]
        # Panels are shortest at the base, where yielding gathers the curvature.
        edges = height * np.linspace(0, 1, PANELS + 1) ** 1.5
        self.heights = np.interp(np.arange(2 * PANELS + 1) / 2, np.arange(PANELS + 1), edges)
        self._count = count = len(self.heights)
        self._twice = _double_integral(self.heights)
        self._sections = section.states(count)
        self._whiten = np.linalg.inv(np.linalg.cholesky(section.initial_tangent))
        self._state = _State(0.0, np.zeros((3, count)), np.zeros(2), np.zeros(2))
        self._rate = np.zeros(3 * count + 2)
        self._step = 1.0

    def shape(self, planes: np.ndarray, loads: np.ndarray) -> np.ndarray:
        """[2, station]: u = ∬κ + ∫V / GA, where V is the lateral load and the axial force's share, P u′."""
        shear = self.section.shear_compliance
        sway = planes[1:] @ self._twice.T + shear * np.outer(loads, self.heights)
        return sway / (1 - shear * self.compression)

    def compress(self) -> _State:
        """Raise the axial force with the top held."""
        name, compression = self.section.name, self.compression
        for share in np.linspace(0.1, 1, 10):
            self.compression = share * compression
            if (state := self._solve(0.0, -1e-9)) is None:
                raise InputError(
                    f"compression: section {quoted(name)} cannot carry {compression:g} on its axis; lower it"
                )
            self._commit(state)
        if self.passed("failure", self._state):
            raise InputError(f"compression: {compression:g} alone breaks section {quoted(name)}; lower it")
        compliance = np.linalg.inv(self._rising(self._respond(self._state.planes)[1]))
        softest = np.linalg.eigvalsh(compliance[:, 1:, 1:])[:, -1]
        sway = np.linalg.eigvals(softest[:, None] * (self._twice[-1] - self._twice)).real.max()
        if compression * (sway + self.section.shear_compliance) >= 1:
            raise InputError(f"compression: {compression:g} alone buckles the pier; lower it or shorten the pier")
        return self._state

    def passed(self, kind: EventKind, state: _State) -> Landmark | None:
        usage, mark = self.section.usage(kind, state.planes, self.heights)
        return mark if usage >= 1 - TOLERANCE else None

    def advance(self, goal: float, awaited: list[EventKind]) -> tuple[_State, dict[EventKind, Landmark]]:
        """Go on to the share `goal` of the deflection, or to the first of the `awaited` events."""
        while self._state.share < goal:
            start = self._state
            share = goal if start.share + 1.01 * self._step >= goal else start.share + self._step
            state, least = self._solve(share), share - start.share <= 10 * JUMP * max(start.share, 1e-3)
            for kind in awaited:
                if state is not None and not least and self.passed(kind, state):
                    state = self._locate(kind, state)
            leapt = state is not None and self.section.usage("failure", state.planes, self.heights)[0] > 1.01
            if state is None or state is start or leapt:
                if least:
                    return start, {"failure": self._peak()}
                self._step = min(self._step, share - start.share) / 4
                continue
            self._step *= 2
            self._commit(state)
            if found := {kind: mark for kind in awaited if (mark := self.passed(kind, state))}:
                return state, found
        return self._state, {}

    def _peak(self) -> Landmark:
        """The end of the path, if that is because the base has no more moment to give and the pier snaps back."""
        base = self._state.planes[:, :1]
        planes = base * np.geomspace(1, 1000, self._count)
        # Bisect for the axial strain at each greater curvature.
        low = np.full(self._count, base[0, 0])
        high = low + 10 * self._strain_size(planes)
        for _ in range(40):
            planes[0] = (low + high) / 2
            forces, _ = self._respond(planes)
            pressed = forces[0] < -self.compression
            low, high = np.where(pressed, planes[0], low), np.where(pressed, high, planes[0])
        whole = [self.section.usage("failure", plane[:, None], self.heights)[0] < 1 for plane in planes.T]
        work = base[1:, 0] @ forces[1:]
        if not work[0] or work[whole & (low > base[0, 0])].max(initial=0.0) > 1.05 * work[0]:
            reached = ", ".join(f"{value:.4g}" for value in self._state.share * self._target[::-1])
            raise ConvergenceError(f"sections.{self.section.name}: no balanced pier beyond a deflection of {reached}")
        return Landmark(0, "peak", None, 0.0)

    def _strain_size(self, planes: np.ndarray) -> np.ndarray:
        """[station]: the root mean square of the strain over the section."""
        initial = self.section.initial_tangent
        return np.sqrt((planes * (initial @ planes)).sum(axis=0) / initial[0, 0])

    def _locate(self, kind: EventKind, beyond: _State) -> _State | None:
        """The state at the event, or the last one before a jump past it."""

        def judged(share: float, state: _State | None) -> Trial[_State | None]:
            usage = math.inf if state is None else self.section.usage(kind, state.planes, self.heights)[0]
            return Trial(share, usage - 1, state)

        low, high = judged(self._state.share, self._state), judged(beyond.share, beyond)
        low, high = narrow(lambda share: judged(share, self._solve(share)), low, high)
        if low is not high:
            self._step = high.at - low.at
        return low.state

    def _commit(self, state: _State) -> None:
        if state.share > self._state.share:
            change = np.r_[(state.planes - self._state.planes).ravel(), state.loads - self._state.loads]
            self._rate = change / (state.share - self._state.share)
        self._state = state
        self._respond(state.planes)
        self._sections.commit()

    def _respond(self, planes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Forces [3, station] and tangents [station, 3, 3], reached from the committed state."""
        self._sections.planes[:, : self._count] = planes
        self._sections.respond()
        return self._sections.forces[:, : self._count], unpacked(self._sections.tangent[:, : self._count])

    def _rising(self, tangent: np.ndarray) -> np.ndarray:
        """Tangents with every softening turned to hardening, which carries a section across the dip at cracking."""
        values, vectors = np.linalg.eigh(self._whiten @ tangent @ self._whiten.T)
        roots = np.linalg.solve(self._whiten, vectors) * np.sqrt(np.maximum(abs(values), 1e-9))[:, None, :]
        return roots @ roots.transpose(0, 2, 1)

    def _solve(self, share: float, nudge: float = 0.0) -> _State | None:
        """Newton's method from the committed state."""
        unknowns = np.r_[self._state.planes.ravel(), self._state.loads] + (share - self._state.share) * self._rate
        unknowns[: self._count] += nudge
        count, initial, arms = self._count, self.section.initial_tangent, self.heights[-1] - self.heights
        top, shear = share * self._target, self.section.shear_compliance
        growth = 1 / (1 - shear * self.compression)
        # Rows: each section's three forces, then the top's two deflections. Columns: the planes, then the loads.
        statics = np.zeros((3 * count + 2, 3 * count + 2))
        for pair in range(2):
            bending, load = slice((pair + 1) * count, (pair + 2) * count), 3 * count + pair
            statics[bending, bending] = self.compression * growth * self._twice
            statics[bending, load] = self.compression * growth * shear * self.heights - arms
            statics[load, bending], statics[load, load] = growth * self._twice[-1], growth * shear * self.heights[-1]
        places = np.arange(3 * count).reshape(3, count).T
        sizes = np.sqrt(np.diag(initial))
        scales = np.r_[np.repeat(1 / sizes, count), sizes[1:] / self.heights[-1] ** 2]
        for _ in range(80):
            planes, loads = unknowns[:-2].reshape(3, count), unknowns[-2:]
            forces, tangent = self._respond(planes)
            shape = self.shape(planes, loads)
            moments = np.outer(loads, arms) + self.compression * (top[:, None] - shape)
            excess = np.r_[forces[0] + self.compression, (forces[1:] - moments).ravel(), shape[:, -1] - top]
            if abs(scales * excess).max() <= 1e-11 * (abs(sizes[:, None] * planes).max() + 1e-6 * sizes[0]):
                return _State(share, planes, loads, moments[:, 0])
            matrix = statics.copy()
            matrix[places[:, :, None], places[:, None, :]] += self._rising(tangent)
            change = np.linalg.solve(scales[:, None] * matrix, scales * excess)
            # A section with next to no stiffness would throw the next trial far away.
            stride = self._strain_size(change[:-2].reshape(3, count)) / (self._strain_size(planes) + 1e-4)
            unknowns = unknowns - change / max(1.0, 2 * stride.max())
            if not abs(unknowns[:count]).max() < 10:
                break
        return None


def _pushed(column: _Column, steps: int) -> tuple[list[_State], dict[EventKind, Landmark]]:
    """The state at each step and at each event."""
    states = [column.compress()]
    marks = {kind: mark for kind in CAUSES if (mark := column.passed(kind, states[0]))}
    for goal in np.arange(1, steps + 1) / steps:
        while states[-1].share < goal and "failure" not in marks:
            state, found = column.advance(float(goal), [kind for kind in CAUSES if kind not in marks])
            if state is not states[-1]:
                states.append(state)
            marks |= {kind: replace(mark, step=len(states) - 1) for kind, mark in found.items()}
    return states, marks


def _double_integral(heights: np.ndarray) -> np.ndarray:
    """The matrix from curvatures to deflections of a cantilever, exact for a parabola over each two intervals."""
    slope, sway = np.zeros(len(heights)), np.zeros((len(heights), len(heights)))
    for first in range(0, len(heights) - 1, 2):
        half, three = heights[first + 1] - heights[first], slice(first, first + 3)
        sway[first + 1], sway[first + 2] = sway[first] + half * slope, sway[first] + 2 * half * slope
        sway[first + 1, three] += half**2 * np.array([7, 6, -1]) / 24
        sway[first + 2, three] += half**2 * np.array([2, 4, 0]) / 3
        slope[three] += half * np.array([1, 4, 1]) / 3
    return sway
