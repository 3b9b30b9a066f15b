"""Moment against curvature, at a constant axial force and a fixed direction of the moment."""

import math
from bisect import bisect_right
from itertools import pairwise

import numpy as np

from fiberframe.fem.sections.answers import CurvePoint, MomentCurvature, Plane, unit_moment
from fiberframe.fem.sections.balance import Balancer
from fiberframe.fem.sections.limits import Limits
from fiberframe.fem.sections.scaled import Scaled
from fiberframe.fem.sections.surface import ABSURD_STRAIN
from fiberframe.models.errors import ConvergenceError

# The path is first walked in steps that grow by this ratio, from this bending strain.
GROWTH, FIRST_BEND = 1.2, 1e-6
# The share of its peak at which the moment of cracked plain concrete counts as gone.
SPENT = 0.02
# Multiples of the cracking curvature that show the drop after it.
AFTER_CRACKING = (1.02, 1.05, 1.1, 1.2, 1.35, 1.5, 1.75, 2.0, 2.5, 3.0, 4.0)


class Bending:
    """The balanced scaled planes of a section, by their `bend`: the scaled curvature added since zero moment."""

    def __init__(self, scaled: Scaled, n: float, angle: float) -> None:
        self._scaled, self._n, self._angle = scaled, n, angle
        self._unit, self._balancer = unit_moment(angle), Balancer(scaled)
        self._target = scaled.from_forces @ [n, 0.0, 0.0]
        along = scaled.from_forces @ self._unit
        self._along = along / np.linalg.norm(along)
        self._free = np.array([[1.0, 0.0], [0.0, -self._along[2]], [0.0, self._along[1]]])
        self._failure = scaled.limits("crushing", "rupture")
        start = self._balancer.solve(np.zeros(3), self._target, np.eye(3))
        self._bends, self._planes = [0.0], [] if start is None or self._usage(self._failure, start) >= 1 else [start]

    @property
    def stands(self) -> bool:
        """Whether the section carries the axial force without moment."""
        return bool(self._planes)

    @property
    def takes_tension(self) -> bool:
        return bool(self._scaled.respond(np.array([FIRST_BEND, 0.0, 0.0]))[0].any())

    @staticmethod
    def _usage(limits: Limits, plane: np.ndarray) -> float:
        return float(limits.usage(plane).max(initial=-math.inf))

    def _solve(self, bend: float) -> np.ndarray | None:
        """From the last known plane before it, turned about its neutral axis."""
        index = bisect_right(self._bends, bend) - 1
        start, known = self._planes[0], self._bends[index]
        if bend == known:
            return self._planes[index]
        guess = start + bend * ((self._planes[index] - start) / known if index else self._along)
        return self._balancer.solve(guess, self._target, self._free)

    def _plane(self, bend: float) -> np.ndarray:
        plane = self._solve(bend)
        if plane is None:
            raise ConvergenceError("no balanced strain plane was found at a point of the moment-curvature curve")
        return plane

    def _keep(self, bend: float, plane: np.ndarray) -> None:
        index = bisect_right(self._bends, bend)
        self._bends.insert(index, bend)
        self._planes.insert(index, plane)

    def _moment(self, plane: np.ndarray) -> float:
        return float(self._unit @ self._scaled.to_forces @ self._scaled.respond(plane)[0])

    def _last_within(self, limits: Limits, low: float, high: float) -> float:
        """Bisect for the last bend that is balanced and within the limits."""
        for _ in range(42):
            plane = self._solve(middle := (low + high) / 2)
            if plane is not None and self._usage(limits, plane) < 1:
                self._keep(low := middle, plane)
            else:
                high = middle
        return low

    def _walk(self) -> str | None:
        """Go as far as the section does. If it never fails, say why."""
        greatest = 0.0
        while np.linalg.norm(self._planes[-1]) < ABSURD_STRAIN:
            plane = self._solve(bend := max(GROWTH * self._bends[-1], FIRST_BEND))
            if plane is not None and self._usage(self._failure, plane) < 1:
                self._keep(bend, plane)
                greatest = max(greatest, moment := self._moment(plane))
                if self._n >= 0 and not self._scaled.drawing.bars and moment < SPENT * greatest:
                    return "the section has no bars, so once cracked it sheds its moment and never crushes"
            elif self._last_within(self._failure, self._bends[-1], bend) < bend * (1 - 1e-9):
                return None
        return "no material reaches a limit strain, so the curve has no end; give crushing_strain or rupture_strain"

    def _first(self, limits: Limits) -> float | None:
        beyond = next((i for i, plane in enumerate(self._planes) if self._usage(limits, plane) >= 1), None)
        return beyond and self._last_within(limits, self._bends[beyond - 1], self._bends[beyond])

    def _peak(self, bends: list[float]) -> float:
        """Of equal moments the last counts. Between samples, the section that holds the peak is cut in thirds."""
        moments = np.array([self._moment(self._plane(bend)) for bend in bends])
        top = int(np.flatnonzero(moments >= moments.max() * (1 - 1e-9))[-1])
        low, high = bends[max(top - 1, 0)], bends[min(top + 1, len(bends) - 1)]
        for _ in range(36):
            left, right = (2 * low + high) / 3, (low + 2 * high) / 3
            rising = self._moment(self._plane(left)) < self._moment(self._plane(right))
            low, high = (left, high) if rising else (low, right)
        return low if self._moment(self._plane(low)) > moments[top] * (1 + 1e-9) else bends[top]

    def _point(self, bend: float, limits: Limits | None = None) -> CurvePoint:
        scaled = self._plane(bend)
        plane, moment = self._scaled.to_plane @ scaled, self._moment(scaled)
        material, cause = None, "peak"
        if limits is self._failure and self._usage(limits, scaled) < 1 - 1e-6:
            cause = "loss of axial capacity"
        elif limits is not None:
            row = limits.usage(scaled).argmax()
            material, cause = limits.materials[row], limits.causes[row]
        _, mx, my = (moment * self._unit).tolist()
        return CurvePoint(
            n=self._n,
            mx=mx,
            my=my,
            plane=Plane(*plane.tolist()),
            drawing=self._scaled.drawing,
            moment=moment,
            curvature=float(self._unit @ plane),
            material=material,
            cause=cause,
        )

    def curve(self, points: int) -> MomentCurvature:
        """`points` curvatures that crowd toward the start, and those that are marked."""
        endless = self._walk()
        last = self._bends[-1]
        cracks, yields = self._scaled.limits("cracking"), self._scaled.limits("yield")
        cracking, yielding = self._first(cracks), self._first(yields)
        bends = {*(last * np.linspace(0, 1, points) ** 2).tolist(), cracking or 0.0, yielding or 0.0}
        bends |= {cracking * ratio for ratio in AFTER_CRACKING if cracking and cracking * ratio < last}
        # The walk's own steps join the search, so that the peak does not depend on `points`.
        steps = [low for low, high in pairwise(self._bends) if high > 1.001 * low]
        peak = self._peak(sorted({*bends, *steps}))
        scaled = np.array([self._plane(bend) for bend in sorted({*bends, peak})])
        planes = scaled @ self._scaled.to_plane.T
        return MomentCurvature(
            n=self._n,
            angle=self._angle,
            axis=self._scaled.drawing.axis,
            curvature=planes @ self._unit,
            moment=np.array([self._moment(plane) for plane in scaled]),
            planes=planes,
            cracking=None if cracking is None else self._point(cracking, cracks),
            first_yield=None if yielding is None else self._point(yielding, yields),
            peak=self._point(peak),
            ultimate=None if endless else self._point(last, self._failure),
            warnings=(endless,) if endless else (),
        )
