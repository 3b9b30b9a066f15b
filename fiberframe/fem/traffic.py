"""Placing a lane load and an axle train where they do most to one section."""

from typing import Literal

import numpy as np

from fiberframe.fem.influence import influence_line
from fiberframe.models.errors import InputError, key_path
from fiberframe.models.loads import DistributedLoad, LoadCase, PointLoad, Traffic
from fiberframe.models.model import Model


def with_traffic_placed(model: Model) -> tuple[Model, dict[str, LoadCase]]:
    """The model with its traffic turned into point and distributed loads, and those loads by case."""
    placed, loads = {}, dict(model.loads)
    for name, case in model.loads.items():
        if case.traffic is not None:
            placed[name] = own = _place(model, name, case.traffic)
            both = {"point": case.point + own.point, "distributed": case.distributed + own.distributed}
            loads[name] = case.model_copy(update={"traffic": None, **both})
    return model.model_copy(update={"loads": loads}) if placed else model, placed


def _place(model: Model, name: str, traffic: Traffic) -> LoadCase:
    kind: Literal["moment", "shear"] = "shear" if traffic.effect == "shear" else "moment"
    route, sides = traffic.route or (traffic.member,), (False, True) if kind == "shear" else (False,)
    lines = [influence_line(model, traffic.member, traffic.at, kind, route, before) for before in sides]
    # Sagging puts the underside in tension, whichever way the member is drawn.
    first, last = (np.array(model.nodes[model.members[traffic.member].nodes[i]]) for i in (0, -1))
    up, line = model.members[traffic.member].up, lines[0]
    upside_down = last[0] < first[0] if model.dimension == 2 else up is not None and up[2] < 0
    signs = (1, -1) if kind == "shear" else (1 if (traffic.effect == "sagging") != upside_down else -1,)
    noise = 1e-9 * (line.distance[-1] if kind == "moment" else 1.0)
    effects = [(own.distance, sign * own.effect * (np.abs(own.effect) > noise)) for own in lines for sign in signs]
    total, lanes, axles = max((_worst(*effect, traffic) for effect in effects), key=lambda worst: worst[0])
    if total <= 0:
        key = key_path("loads", name, "traffic")
        raise InputError(
            f"{key}: no load on the route causes {traffic.effect} at this section; name another section or effect"
        )
    down, point, distributed = "xyz"[model.dimension - 1], [], []
    for distance, weight in axles:
        member, start, _ = next(m for m in line.members if distance <= m[2])
        point.append(PointLoad.model_validate({"member": member, "at": distance - start, f"f{down}": -weight}))
    for member, start, end in line.members:
        for near, far in (np.clip(lanes, start, end) - start).tolist():
            if far - near > 1e-9 * line.distance[-1]:
                load = {"member": member, "start": near, "end": far, f"q{down}": -traffic.lane}
                distributed.append(DistributedLoad.model_validate(load))
    return LoadCase(point=tuple(point), distributed=tuple(distributed))


def _worst(
    distance: np.ndarray, effect: np.ndarray, traffic: Traffic
) -> tuple[float, np.ndarray, list[tuple[float, float]]]:
    """The largest effect; the [stretch, end] lengths that carry the lane load; and each axle's distance and weight."""
    crosses = np.flatnonzero(effect[:-1] * effect[1:] < 0)
    zeros = distance[crosses] + np.diff(distance)[crosses] * effect[crosses] / -np.diff(effect)[crosses]
    x, positive = np.insert(distance, crosses + 1, zeros), np.maximum(np.insert(effect, crosses + 1, 0.0), 0.0)
    loaded = np.r_[False, (positive[:-1] + positive[1:] > 0) & (traffic.lane > 0), False]
    lanes, total = x[np.flatnonzero(np.diff(loaded))].reshape(-1, 2), traffic.lane * float(np.trapezoid(positive, x))
    if not traffic.axles:
        return total, lanes, []
    # The sum is straight between the line's corners, so it is largest with an axle on one, or just beside a jump.
    weights, offsets = np.array(traffic.axles), np.r_[0.0, np.cumsum(traffic.spacing)]
    beside = 1e-5 * distance[-1] * (traffic.effect == "shear")
    corners = np.r_[distance - beside, distance + beside]
    # Among equal placings, the first puts an axle on the line's highest point.
    corners = corners[np.argsort(-np.interp(corners, distance, effect), kind="stable")]
    best, places = 0.0, np.full(len(weights), -1.0)
    for shift in (direction * (offsets - lead) for direction in (1, -1) for lead in offsets):
        sums = np.interp(corners[:, None] + shift, distance, effect, left=0.0, right=0.0) @ weights
        if sums.max() > best * (1 + 1e-7):
            best, places = float(sums.max()), corners[(sums >= sums.max() * (1 - 1e-7)).argmax()] + shift
    on = (places >= 0) & (places <= distance[-1])
    return total + best, lanes, list(zip(places[on].tolist(), weights[on].tolist(), strict=True))
