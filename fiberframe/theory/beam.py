"""A reinforced or prestressed beam in four-point bending, by beam theory (after Kurumatani).

The curve is driven by the greatest curvature, so that it follows the drop of the load at cracking.
"""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from fiberframe.fem.sections.limits import CAUSES, EventKind
from fiberframe.models.errors import ConvergenceError, InputError, quoted
from fiberframe.models.model import Model
from fiberframe.theory.cross_section import CrossSection, Landmark, require_positive, require_steps
from fiberframe.theory.roots import TOLERANCE, Trial, narrow
from fiberframe.theory.span import LARGEST_STRAIN, Bent, Span
from fiberframe.theory.unbonded import Unbonded

STATIONS = 200


@dataclass(frozen=True)
class Beam:
    """A beam's response, in the model's units. The first step has no load."""

    section: str
    units: str
    load: np.ndarray
    """[step]: the sum of the two loads."""
    deflection: np.ndarray
    """[step]: of midspan, downward from the straight beam, so that camber is negative."""
    moment: np.ndarray
    """[step]: carried by the section at midspan, without the tendon's share."""
    curvature: np.ndarray
    """[step]: at midspan."""
    tendon_force: np.ndarray | None
    """[step]"""
    position: np.ndarray
    """[station]: from the left support. Loads, deviators and midspan stand twice, once for each side."""
    curvature_along: np.ndarray
    """[step, station]"""
    neutral_axis: np.ndarray
    """[step, station]: height above the section's axis point. NaN where there is no curvature."""
    cracking: Landmark | None
    first_yield: Landmark | None
    failure: Landmark | None


def beam(
    model: Model,
    section: str | None = None,
    *,
    span: float,
    shear_span: float | None = None,
    tendon: str | None = None,
    curvature: float | None = None,
    steps: int = 60,
) -> Beam:
    """Load a weightless simple span to failure with two equal loads, each `shear_span` from a support.

    Without `shear_span` both stand at midspan. `tendon` names a frictionless tendon of the model, which is anchored
    before the load comes on. The curve ends early if the greatest curvature reaches `curvature`.
    """
    require_positive(span=span, shear_span=shear_span, curvature=curvature)
    require_steps(steps, 3)
    if shear_span is not None and shear_span > span / 2:
        raise InputError(f"shear_span: {shear_span:g} is more than half the span; give at most {span / 2:g}")
    drawn = CrossSection(model, section, 2)
    cable = None if tendon is None else Unbonded(model, tendon, span)
    loading = _Loading(Span(drawn, span, shear_span or span / 2, cable), cable)
    events, last = loading.survey(curvature)
    corners = sorted({loading.start, last, *(at for at, _ in events.values())})
    drivers = _spaced(corners, steps)
    states = [loading.reach(at) for at in drivers]
    if any(state is None for state in states):
        raise ConvergenceError(f"sections.{drawn.name}: the beam has no balanced state at some curvature on the way")
    marks = {kind: replace(mark, step=drivers.index(at)) for kind, (at, mark) in events.items()}
    return _gathered(model, loading.span, [state for state in states if state], cable is not None, marks)


class _Loading:
    """The beam's state at any greatest curvature, with a tendon force that suits the length of its path."""

    def __init__(self, span: Span, tendon: Unbonded | None) -> None:
        self.span, self.tendon = span, tendon
        unloaded = span.bend(None, tendon.anchored_force if tendon else 0.0)
        self._anchored = unloaded.path_elongation if unloaded else 0.0
        if unloaded is None or self._usage("failure", unloaded)[0] >= 1:
            raise InputError(f"sections.{span.section.name}: prestress alone breaks the beam; lower the prestress")
        self.start = float(unloaded.planes[1][span.loaded].max())
        self._states: dict[float, Bent | None] = {self.start: unloaded}

    def reach(self, curvature: float) -> Bent | None:
        if curvature not in self._states:
            self._states[curvature] = self._compatible(curvature) if self.tendon else self.span.bend(curvature, 0.0)
        return self._states[curvature]

    def survey(self, limit: float | None) -> tuple[dict[EventKind, tuple[float, Landmark]], float]:
        """The curvature of each event, and the curvature at which the curve ends."""
        name, depth = self.span.section.name, self.span.section.depth
        if limit is not None and limit <= self.start:
            raise InputError(f"curvature: prestress alone bends the beam to {self.start:.3g}; give more than that")
        scouted = [self.start]
        while (failed := self._trial("failure", scouted[-1])).excess < 0 and scouted[-1] != limit:
            if limit is None and scouted[-1] * depth > LARGEST_STRAIN / 4:
                raise InputError(
                    f"curvature: section {quoted(name)} never reaches a crushing or rupture strain; "
                    "give the curvature at which to stop"
                )
            scouted.append(min(self.start + 2.5e-4 * 2 ** (len(scouted) - 1) / depth, limit or math.inf))
        events: dict[EventKind, tuple[float, Landmark]] = {}
        if failed.excess >= 0:
            events["failure"] = self._locate("failure", scouted)
            scouted[-1] = events["failure"][0]
        for kind in CAUSES:
            if kind != "failure" and any(self._trial(kind, at).excess >= 0 for at in scouted):
                events[kind] = self._locate(kind, scouted)
        if max(state.load for at in scouted if (state := self.reach(at))) <= self._least_load:
            raise InputError(f"sections.{name}: it carries no sagging moment; add bars, a tendon or tensile strength")
        return events, scouted[-1]

    @property
    def _least_load(self) -> float:
        section = self.span.section
        return 1e-10 * section.initial_tangent[1, 1] / (section.depth * self.span.length)

    def _locate(self, kind: EventKind, scouted: list[float]) -> tuple[float, Landmark]:
        trials = [self._trial(kind, at) for at in scouted]
        first = next(index for index, trial in enumerate(trials) if trial.excess >= 0)
        before = after = trials[0]
        if first:
            before, after = narrow(lambda at: self._trial(kind, at), trials[first - 1], trials[first])
        if after.state is not None:
            return before.at, after.state
        # Beyond here some section cannot carry its forces at all.
        bent = self.reach(before.at)
        assert bent is not None
        return before.at, Landmark(0, "peak", None, float(self.span.ends.flat[abs(bent.planes[1]).argmax()]))

    def _trial(self, kind: EventKind, curvature: float) -> Trial[Landmark | None]:
        bent = self.reach(curvature)
        usage, mark = (math.inf, None) if bent is None else self._usage(kind, bent)
        return Trial(curvature, usage - 1, mark)

    def _usage(self, kind: EventKind, bent: Bent) -> tuple[float, Landmark | None]:
        found = [self.span.section.usage(kind, bent.planes.reshape(2, -1), self.span.ends.ravel())]
        if self.tendon:
            found.append(self.tendon.usage(kind, bent.path_elongation - self._anchored))
        return max(found, key=lambda pair: pair[0])

    def _compatible(self, curvature: float) -> Bent | None:
        """The state in which the tendon is as long as its path."""
        tendon = self.tendon
        assert tendon is not None

        def attempt(force: float) -> Trial[Bent | None]:
            bent = self.span.bend(curvature, force)
            wanted = tendon.force(bent.path_elongation - self._anchored) if bent else -math.inf
            return Trial(force, (force - wanted) / tendon.anchored_force, bent)

        known = np.array(sorted((at, bent.tendon_force) for at, bent in self._states.items() if bent))
        trial = other = attempt(float(np.interp(curvature, *known.T)))
        while trial.excess * other.excess > 0 and abs(trial.excess) > TOLERANCE:
            if trial.state is None:
                return None
            other, trial = trial, attempt(max(trial.at - 1.05 * trial.excess * tendon.anchored_force, 0.0))
        low, high = sorted((trial, other), key=lambda end: end.excess)
        low, high = narrow(attempt, low, high)
        if low is high or low.state is None or high.state is None:
            return high.state
        # A zone of uniform moment stands at the top of a dip, with just enough of its length across the dip.
        share = low.excess / (low.excess - high.excess)
        fields = ("deflection", "path_elongation")
        between = {f: (1 - share) * getattr(low.state, f) + share * getattr(high.state, f) for f in fields}
        return replace(low.state, **between)


def _spaced(corners: list[float], steps: int) -> list[float]:
    """Curvatures with an equal number of steps between each two corners, closest just after a corner."""
    drivers = corners[:1]
    counts = np.diff(np.linspace(0, steps, len(corners)).round().astype(int))
    for (low, high), count in zip(pairwise(corners), counts, strict=True):
        share = np.arange(1, count) / count
        drivers += [*(low + (high - low) * share ** (1 if low == corners[0] else 2)).tolist(), high]
    return drivers


def _gathered(model: Model, span: Span, states: list[Bent], tendon: bool, marks: dict[EventKind, Landmark]) -> Beam:
    shares = [np.linspace(0, 1, 1 + max(1, round(STATIONS * (b - a) / span.length))) for a, b in span.ends]
    strain, curvature = np.stack([span.profile(state, shares) for state in states], axis=1)
    bends = abs(curvature) * span.section.depth > 1e-12
    return Beam(
        section=span.section.name,
        units=model.units,
        load=np.array([state.load for state in states]),
        deflection=np.array([state.deflection for state in states]),
        moment=np.array([state.moments[span.midspan, 1] for state in states]),
        curvature=np.array([state.planes[1, span.midspan, 1] for state in states]),
        tendon_force=np.array([state.tendon_force for state in states]) if tendon else None,
        position=np.concatenate([a + share * (b - a) for (a, b), share in zip(span.ends, shares, strict=True)]),
        curvature_along=curvature,
        neutral_axis=np.divide(strain, curvature, out=np.full(strain.shape, np.nan), where=bends),
        cracking=marks.get("cracking"),
        first_yield=marks.get("first_yield"),
        failure=marks.get("failure"),
    )
