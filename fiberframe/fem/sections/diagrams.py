"""Curves on the failure surface. Every point is a crossing that was solved and checked, never an interpolation."""

import math
from contextlib import suppress

import numpy as np

from fiberframe.fem.materials import law_of
from fiberframe.fem.sections.answers import Diagram, unit_moment
from fiberframe.fem.sections.surface import AXIAL, Surface, UnboundedError

OPEN = "steel that hardens has no rupture_strain, so the diagram is left open where tension yields it"


def _reach(surface: Surface, origin: np.ndarray, action: np.ndarray) -> np.ndarray:
    return origin + surface.cross(origin, action).factor * action


def _cut(surface: Surface) -> float | None:
    """Where tension has no limit, the axial force at which a diagram stops."""
    if surface.closed:
        return None
    items = [(part.material, part.polygon.area) for part in surface.drawing.parts]
    items += [(bar.material, bar.area) for bar in surface.drawing.bars]
    return sum(area * float(law_of(material).envelope(material.yields_at or 0.0)[0]) for material, area in items)


def _ring(surface: Surface, centre: np.ndarray, points: int) -> np.ndarray:
    """Round a point inside the surface, at its axial force. Even turns of the scaled moment suit slender sections."""
    turns = [surface.scaled.to_forces @ unit_moment(360 * i / points) for i in range(points)]
    ring = [_reach(surface, centre, action * [0, 1, 1]) for action in turns]
    return np.array([*ring, ring[0]])


def contour(surface: Surface, n: float, points: int) -> Diagram:
    """Mx against My, as a closed curve."""
    forces = _ring(surface, n * AXIAL, points)
    return Diagram(forces[:, 0], forces[:, 1], forces[:, 2], surface.drawing.axis)


def interaction(surface: Surface, angle: float, points: int) -> Diagram:
    """N against M, from tension through the positive moments to compression and back. Rays fan out from inside."""
    (least, greatest), cut, unit = surface.axial_range, _cut(surface), unit_moment(angle)
    centre = (least + min(greatest, math.inf if cut is None else cut)) / 2 * AXIAL
    height = centre[0] - least
    width = sum(surface.cross(centre, sign * unit).factor for sign in (1, -1)) / 2
    actions = [c * height * AXIAL + s * width * unit for _, c, s in map(unit_moment, np.arange(points) * 360 / points)]
    # The tips, pure bending and concentric compression are on every diagram.
    actions += [-AXIAL, *((pole[0] - centre[0]) * AXIAL + (pole @ unit) * unit for pole in surface.poles)]
    rays = [(n * AXIAL, sign * unit) for n in (0.0, cut) if n is not None and n < greatest for sign in (1, -1)]
    found = []
    for origin, action in rays + [(centre, action) for action in actions]:
        try:
            point = _reach(surface, origin, action)
        except UnboundedError:
            if cut is None or max(origin[0], action[0]) <= 0:
                raise
        else:
            found += [point] if cut is None or point[0] <= cut else []
    forces = np.array(found)
    bearings = np.arctan2(forces @ unit / width, (forces[:, 0] - centre[0]) / height)
    if cut is not None:
        bearings -= math.atan2(surface.poles[0] @ unit / width, surface.poles[0, 0] / height)
    forces = forces[np.unique(np.round(bearings, 9) % math.tau, return_index=True)[1]]
    if cut is None:
        forces = np.r_[forces, forces[:1]]
    return Diagram(
        forces[:, 0], forces[:, 1], forces[:, 2], surface.drawing.axis, angle, () if cut is None else (OPEN,)
    )


def whole(surface: Surface, levels: int, points: int) -> Diagram:
    """Closed curves at evenly spaced axial forces, from tension to compression. The end ones shrink to the tips."""
    (least, greatest), cut = surface.axial_range, _cut(surface)
    centre = least / 4 * AXIAL
    tension, compression = surface.poles
    # With a falling branch, a tilted plane carries more than a uniform one.
    tips = [tension, min(compression, least * AXIAL, key=_axial)]
    if cut is not None:
        tips[0] = _open_end(surface, min(cut, 0.999 * greatest), points) * AXIAL
    # Levels stop short of any fold, so that each one's centre lies inside the surface.
    fold = centre[0] + surface.cross(centre, tips[1] - centre, first=True).factor * (tips[1][0] - centre[0])
    rings = []
    for level, n in enumerate(np.linspace(tips[0][0], fold, levels)):
        tip = tips[int(n < centre[0])]
        if level == levels - 1 or (level == 0 and cut is None):
            rings.append(np.tile(tip, (points + 1, 1)))
        else:
            rings.append(_ring(surface, centre + (tip - centre) * (n - centre[0]) / (tip[0] - centre[0]), points))
    n, mx, my = np.moveaxis(np.array(rings), -1, 0)
    return Diagram(n, mx, my, surface.drawing.axis, warnings=() if cut is None else (OPEN,))


def _open_end(surface: Surface, n: float, points: int) -> float:
    """Lower the tension until moments in every direction reach a limit strain."""
    for share in np.linspace(1, 0.1, 10):
        with suppress(UnboundedError):
            _ring(surface, share * n * AXIAL, points)
            return share * n
    return 0.0


def _axial(forces: np.ndarray) -> float:
    return float(forces[0])
