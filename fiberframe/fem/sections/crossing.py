"""Where a ray of forces crosses the failure surface, by the two solvers of Kawakami and others (1991).

All is in scaled coordinates. A failure plane is one whose largest product with the rows of `gauges` is 1, so its
direction alone fixes it. That leaves two unknowns, the neutral axis's angle and depth, and two equations: the forces
must lie on the ray. Each solver returns the distance along the ray, which is 0 if it failed, and the plane.
"""

import math
from typing import Any

import numpy as np

from fiberframe.fem.compiled import inline, kernel
from fiberframe.fem.sections.exact import Outlines, Tangent, Triple, integrate

TOLERANCE = 1e-9
"""Largest distance of the forces from the ray, as a share of their size."""
SAME = 1e-7
"""Crossings whose distances differ by less than this share are one and the same."""
HALVINGS = 54


@inline
def _dot(a: Triple, b: Triple) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inline
def _cross(a: Triple, b: Triple) -> Triple:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inline
def _add(a: Triple, share: float, b: Triple) -> Triple:
    return a[0] + share * b[0], a[1] + share * b[1], a[2] + share * b[2]


@inline
def _times(share: float, a: Triple) -> Triple:
    return share * a[0], share * a[1], share * a[2]


@inline
def _product(k: Tangent, a: Triple) -> Triple:
    return _dot((k[0], k[1], k[3]), a), _dot((k[1], k[2], k[4]), a), _dot((k[3], k[4], k[5]), a)


@inline
def _row(table: np.ndarray, index: int) -> Triple:
    return table[index, 0], table[index, 1], table[index, 2]


@inline
def across(direction: Triple) -> tuple[Triple, Triple]:
    """Two unit vectors normal to a unit vector and to each other."""
    first = _cross(direction, (1.0, 0.0, 0.0) if abs(direction[0]) < 0.7 else (0.0, 1.0, 0.0))
    first = _times(1 / math.sqrt(_dot(first, first)), first)
    return first, _cross(direction, first)


@inline
def _at_failure(gauges: np.ndarray, plane: Triple) -> tuple[Triple, int]:
    """The failure plane in this plane's direction, and the row that governs it."""
    largest, governing = 0.0, 0
    for index in range(len(gauges)):
        usage = _dot(_row(gauges, index), plane)
        if usage > largest:
            largest, governing = usage, index
    return _times(1 / largest, plane), governing


@inline
def distance_along(reach: Triple, origin: Triple, direction: Triple) -> float:
    """How far along the ray the forces origin + reach lie, or 0 if they are not on it."""
    along = _dot(reach, direction)
    miss = _add(reach, -along, direction)
    on_ray = _dot(miss, miss) <= TOLERANCE**2 * max(along * along, _dot(origin, origin))
    return along if on_ray and along > 0 else 0.0


@inline
def improves(distance: Any, best: float, sense: float) -> Any:
    """Whether a crossing is another than the best so far, and further (sense 1) or nearer (sense −1)."""
    return (distance > 0) & ((best == 0) | (sense * (distance - best) > SAME * best))


@kernel
def newton(outlines: Any, gauges: Any, origin: Any, direction: Any, sense: float, starts: Any) -> tuple[float, Triple]:
    """The best crossing that Newton's method reaches from any of the planes in `starts`."""
    first, second = across(direction)
    best, answer = 0.0, (0.0, 0.0, 0.0)
    for start in range(len(starts)):
        plane, step, reach = _row(starts, start), (0.0, 0.0, 0.0), (0.0, 0.0, 0.0)
        error, share = math.inf, 0.0
        for _ in range(200):
            trial, governing = _at_failure(gauges, _add(plane, share, step))
            forces, tangent = integrate(outlines, 0, trial)
            trial_reach = _add(forces, -1.0, origin)
            # The stereographic image of the forces' direction: zero on the ray, and finite all but opposite it.
            size = math.sqrt(_dot(trial_reach, trial_reach))
            scale = size + _dot(trial_reach, direction)
            g1, g2 = _dot(trial_reach, first) / scale, _dot(trial_reach, second) / scale
            trial_error = math.sqrt(g1 * g1 + g2 * g2)
            if not trial_error < (1 - 0.01 * share) * error:
                share /= 3
                if share < 1e-4 or error < 1e-11:
                    break
                continue
            plane, reach, error = trial, trial_reach, trial_error
            if error < 1e-14:
                break
            # The step stays on the governing limit, and brings both parts of the image to zero.
            turn, gauge = _add(direction, 1 / size, reach), _row(gauges, governing)
            slope1, slope2 = _product(tangent, _add(first, -g1, turn)), _product(tangent, _add(second, -g2, turn))
            along1, along2 = _cross(slope2, gauge), _cross(gauge, slope1)
            step = _times(-scale / _dot(slope1, along1), _add(_times(g1, along1), g2, along2))
            length = math.sqrt(_dot(step, step) / _dot(plane, plane))
            # A step that lands on the answer so far has nothing new to find.
            beside = _add(_add(plane, 1.0, step), -1.0, answer)
            if not length < math.inf or (best and _dot(beside, beside) < 0.05**2 * _dot(step, step)):
                break
            step, share = _times(min(1.0, 2 / length), step), 1.0
        distance = distance_along(reach, origin, direction)
        if improves(distance, best, sense):
            best, answer = distance, plane
    return best, answer


@kernel
def cells_near(survey: Any, origin: Any, direction: Any, near: Any) -> int:
    """List in `near` the cells of a grid of forces, [angle, depth, 3], that the ray may cross. Returns their count."""
    first, second = across(direction)
    count, depths = 0, survey.shape[1] - 1
    for i in range(survey.shape[0] - 1):
        for j in range(depths):
            a, b, c, d = _row(survey[i], j), _row(survey[i], j + 1), _row(survey[i + 1], j), _row(survey[i + 1], j + 1)
            for side, axis in enumerate((first, second, direction)):
                p, q, r, s, centre = _dot(a, axis), _dot(b, axis), _dot(c, axis), _dot(d, axis), _dot(origin, axis)
                low, high = min(p, q, r, s) - centre, max(p, q, r, s) - centre
                # The margin is for the surface's bulge between the corners.
                if high + (high - low) / 2 < 0 or (side < 2 and low - (high - low) / 2 > 0):
                    break
            else:
                near[count] = i * depths + j
                count += 1
    return count


@inline
def _tilted(hull: np.ndarray, c: float, s: float) -> tuple[float, float]:
    """The middle of the section and its half depth, along the direction (c, s)."""
    low, high = math.inf, -math.inf
    for i in range(len(hull)):
        along = c * hull[i, 0] + s * hull[i, 1]
        low, high = min(low, along), max(high, along)
    return (low + high) / 2, (high - low) / 2


@inline
def _bisect_depth(
    outlines: Outlines,
    gauges: np.ndarray,
    hull: np.ndarray,
    poles: np.ndarray,
    ray: tuple[Triple, Triple],
    angle: float,
) -> tuple[Triple, Triple]:
    """At one angle, the plane that balances the force and the moment about the neutral axis; and its reach.

    Seen in those two, the failure planes make a loop round the ray's origin: from uniform tension through positive
    curvature to uniform compression, and back through negative curvature. The bearing along it is bisected.
    """
    origin, direction = ray
    c, s = math.cos(angle), math.sin(angle)
    middle, half = _tilted(hull, c, s)
    tension = math.atan2(c * poles[0, 1] + s * poles[0, 2], poles[0, 0])
    compression = (math.atan2(c * poles[1, 1] + s * poles[1, 2], poles[1, 0]) - tension) % math.tau
    wanted = (math.atan2(c * direction[1] + s * direction[2], direction[0]) - tension) % math.tau
    low, centre = (0.0, compression / 2) if wanted <= compression else (math.pi, math.pi + compression / 2)
    high, plane, reach = low + math.pi, origin, origin
    for _ in range(HALVINGS):
        tilt = (low + high) / 2
        curvature = math.sin(tilt) / half
        plane = _at_failure(gauges, (math.cos(tilt) - curvature * middle, curvature * c, curvature * s))[0]
        reach = _add(integrate(outlines, 0, plane)[0], -1.0, origin)
        bearing = math.atan2(c * reach[1] + s * reach[2], reach[0]) if _dot(reach, reach) > 0 else tension
        # Bearings are taken within half a turn of this side's centre, so that none wraps.
        if (bearing - tension - centre + math.pi) % math.tau + centre - math.pi < wanted:
            low = tilt
        else:
            high = tilt
    return plane, reach


@kernel
def bisection(outlines: Any, gauges: Any, origin: Any, direction: Any, hull: Any, poles: Any) -> tuple[float, Triple]:
    """Bisect the angle until the moment along the neutral axis balances too.

    `poles` holds the reach to uniform tension and to uniform compression. Half a turn gives the same plane again with
    that moment reversed, so any half turn brackets a root.
    """
    low = math.atan2(direction[2], direction[1]) - math.pi / 2
    high, sign, least = low + math.pi, 0.0, math.inf
    distance, answer = 0.0, (0.0, 0.0, 0.0)
    for halving in range(HALVINGS + 1):
        angle = (low + high) / 2 if halving else low
        plane, reach = _bisect_depth(outlines, gauges, hull, poles, (origin, direction), angle)
        c, s = math.cos(angle), math.sin(angle)
        size = math.sqrt(_dot(reach, reach))
        error = (c * reach[2] - s * reach[1]) / size - (c * direction[2] - s * direction[1])
        if abs(error) < least and distance_along(reach, origin, direction) > 0:
            least, distance, answer = abs(error), distance_along(reach, origin, direction), plane
        if least < 1e-14:
            break
        if halving == 0:
            sign = error
        elif error * sign > 0:
            low = angle
        else:
            high = angle
    return distance, answer
