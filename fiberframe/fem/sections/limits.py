"""How near a strain plane brings a section to cracking, to yield and to failure."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely

from fiberframe.fem.materials import law_of
from fiberframe.models.drawing import Drawing
from fiberframe.models.materials import Material

Cause = Literal["cracking", "yield", "crushing", "rupture"]
EventKind = Literal["cracking", "first_yield", "failure"]
CAUSES: dict[EventKind, tuple[Cause, ...]] = {
    "cracking": ("cracking",),
    "first_yield": ("yield",),
    "failure": ("crushing", "rupture"),
}


@dataclass(frozen=True)
class Limits:
    """Strain over limit strain at the points that can govern: `rows` times (strain, curvature x, curvature y, 1)."""

    rows: np.ndarray
    materials: tuple[str, ...]
    causes: tuple[Cause, ...]

    def usage(self, plane: np.ndarray) -> np.ndarray:
        """One value for each row, 1 at the limit. `plane` is [2 or 3] or [2 or 3, many]."""
        return (plane.T @ self.rows[:, : len(plane)].T + self.rows[:, 3]).T


def limit_strains(material: Material, *causes: Cause) -> list[tuple[Cause, float]]:
    """The signed limit strain for each of these causes that the material has."""
    limits = {
        "cracking": law_of(material).cracking_strain,
        "yield": material.yields_at,
        "crushing": material.crushing_strain and -material.crushing_strain,
        "rupture": material.rupture_strain,
    }
    return [(cause, limit) for cause in causes if (limit := limits[cause]) is not None]


def limits_of(drawing: Drawing, *causes: Cause) -> Limits:
    """The corners of each part's outline, and each bar, against the limit strains that their materials have."""
    places = [
        (part.name, part.material, shapely.get_coordinates(part.polygon.convex_hull)[:-1], 0.0, part.spalls)
        for part in drawing.parts
    ] + [
        (bar.name, bar.material, np.array([[bar.x, bar.y]]), law_of(bar.material).strain_at(bar.prestress), False)
        for bar in drawing.bars
    ]
    rows, names, found = [np.zeros((0, 4))], [], []
    for name, material, corners, prestrain, spalls in places:
        for cause, limit in limit_strains(material, *causes):
            if not (spalls and cause == "crushing"):
                ones = np.ones(len(corners))
                rows.append(np.c_[ones, -corners[:, 1], -corners[:, 0], prestrain * ones] / limit)
                names += [name] * len(corners)
                found += [cause] * len(corners)
    return Limits(np.concatenate(rows), tuple(names), tuple(found))
