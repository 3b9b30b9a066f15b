"""A model's tendon as the beam reference sees it: straight runs that slide without friction."""

from itertools import pairwise

import numpy as np

from fiberframe.fem.materials import law_of
from fiberframe.fem.sections.limits import EventKind
from fiberframe.models.errors import InputError, quoted, suggestion
from fiberframe.models.model import Model
from fiberframe.models.tendons import ProfilePoint, Tendon
from fiberframe.theory.cross_section import Landmark

CHORDS = 32
"""Straight runs that stand for one parabola."""


class Unbonded:
    """`x` is the distance of each anchor and deviator from the left support, and `y` its height above the axis."""

    def __init__(self, model: Model, name: str, span: float) -> None:
        if name not in model.tendons:
            raise InputError(f"tendon: the model has none named {quoted(name)}; {suggestion(name, model.tendons)}")
        tendon = model.tendons[name]
        frictions = [tendon.friction, *(point.friction for point in tendon.path or ())]
        if any(frictions) or tendon.wobble or tendon.anchor_set or any(name in s.grout for s in model.stages):
            raise InputError(
                f"tendons.{name}: beam theory has no friction, wobble, anchor set or grout; "
                "remove them, or run the frame"
            )
        if model.dimension != 2:
            raise InputError(f"tendons.{name}: beam theory needs a tendon in one plane; give a model of dimension 2")
        points = _points(model, tendon)
        self.x, self.y = (points if points[0, 0] < points[-1, 0] else points[::-1]).T
        if np.diff(self.x).min() <= 1e-9 * span or self.x[0] < -1e-9 * span or self.x[-1] > (1 + 1e-9) * span:
            raise InputError(
                f"tendons.{name}: it must run one way along X within the span, from 0 to {span:g}, but its points "
                f"lie between {self.x.min():g} and {self.x.max():g}; mend the span or the tendon"
            )
        self.length = float(np.hypot(np.diff(self.x), np.diff(self.y)).sum())
        self.anchored_force, self._area, self._name = tendon.force, tendon.area, tendon.material
        self._material = model.materials[tendon.material]
        try:
            self._anchored_strain = law_of(self._material).strain_at(tendon.force / tendon.area)
        except ValueError:
            raise InputError(f"tendons.{name}.force: it is above the tendon's strength; lower it") from None

    def force(self, elongation: float) -> float:
        """After an elongation since anchoring."""
        stress, _ = law_of(self._material).envelope(self._anchored_strain + elongation / self.length)
        return self._area * max(float(stress), 0.0)

    def usage(self, kind: EventKind, elongation: float) -> tuple[float, Landmark | None]:
        """As `CrossSection.usage`. The strain is the same all along, so the place given is the middle."""
        limit = {"first_yield": self._material.yields_at, "failure": self._material.rupture_strain}.get(kind)
        if limit is None:
            return 0.0, None
        mark = Landmark(0, "rupture" if kind == "failure" else "yield", self._name, float(self.x[[0, -1]].mean()))
        return (self._anchored_strain + elongation / self.length) / limit, mark


def _points(model: Model, tendon: Tendon) -> np.ndarray:
    """Rows of x and y, measured from the leftmost support."""
    origin = min((model.nodes[node] for node in model.supports), default=(0.0, 0.0))
    if tendon.path is not None:
        return np.array([np.add(model.nodes[p.node], p.offset or 0.0) for p in tendon.path]) - origin
    assert tendon.member is not None and tendon.profile is not None
    chain = model.members[tendon.member].nodes
    start, end = (np.subtract(model.nodes[node], origin) for node in (chain[0], chain[-1]))
    first = tendon.profile[0]
    rows = np.concatenate([[(first.at, first.y)], *(_run(a, b) for a, b in pairwise(tendon.profile))])
    # A member drawn from right to left has its section's y pointing down.
    return start + np.sign(end[0] - start[0]) * rows


def _run(start: ProfilePoint, end: ProfilePoint) -> np.ndarray:
    """The points after `start`, up to `end`."""
    if end.mid is None:
        return np.array([(end.at, end.y)])
    share = np.arange(1, CHORDS + 1) / CHORDS
    sag = 4 * share * (1 - share) * (end.mid - (start.y + end.y) / 2)
    return np.c_[start.at + share * (end.at - start.at), start.y + share * (end.y - start.y) + sag]
