"""Seeded random sections, actions and bad starts, for the section benchmark and for the tests."""

import math

import numpy as np
import shapely

import fiberframe
from fiberframe.fem.sections.solver import SectionSolver
from fiberframe.models.drawing_layout import region_polygon
from fiberframe.models.sections import Region

STARTS = ("outside the section", "parallel to the line of the load", "at an extreme depth")


def _concrete(rng: np.random.Generator) -> dict:
    fc, eps0 = rng.uniform(20, 70), rng.uniform(0.0018, 0.0025)
    laws = [
        {"type": "concrete-parabola", "eps0": eps0},
        {"type": "concrete-parabola", "eps0": eps0, "drop": rng.uniform(0, 0.3)},
        {"type": "concrete-bilinear", "E": fc / eps0},
        {"type": "concrete-kent-park", "eps0": eps0, "fres": 0.2 * fc, "epsres": rng.uniform(0.005, 0.01)},
        {"type": "concrete-mander", "eps0": eps0, "E": rng.uniform(1.5, 2.2) * fc / eps0},
    ]
    return {"fc": fc, "crushing_strain": rng.uniform(0.003, 0.004), **laws[rng.choice(5, p=[0.4, 0.3, 0.1, 0.1, 0.1])]}


def _regions(rng: np.random.Generator) -> list[dict]:
    width, depth = rng.uniform(200, 2000, 2)
    plates = {"width": width, "depth": depth, "flange": depth * rng.uniform(0.1, 0.3)}
    plates["web"] = width * rng.uniform(0.1, 0.3)
    turns = (np.arange(9) + rng.uniform(0, 0.8, 9)) * math.tau / 9
    star = np.c_[np.cos(turns), np.sin(turns)] * rng.uniform(0.2, 0.5, (9, 1)) * [width, depth]
    shapes = [
        *([{key: plates}] for key in ("tee", "i_shape", "ell")),
        [{"box": plates | {"cells": int(rng.integers(1, 3))}}],
        [{"rectangle": [width, depth]}],
        [{"polygon": star.tolist(), "holes": [(0.4 * star).tolist()] * int(rng.integers(2))}],
        [{"tee": plates}, {"rectangle": [depth, width / 3], "center": [width / 3, depth / 2 + width / 6]}],
        [{"rectangle": [width, depth]}, {"ell": plates, "center": [1.5 * width, depth / 3]}],
        [{"hollow_circle": [width, 0.6 * width]} if rng.random() < 0.5 else {"circle": width}],
    ]
    chosen = shapes[rng.choice(9, p=[0.12] * 8 + [0.04])]
    return [{"material": name, **shape} for name, shape in zip(("first", "second"), chosen, strict=False)]


def random_tables(rng: np.random.Generator) -> dict:
    """A model of one section: plain, reinforced, prestressed or both, with bars anywhere in it."""
    rebar = {"type": "steel-bilinear", "E": 200e3, "fy": rng.uniform(250, 600)}
    if rng.random() < 0.3:
        rebar |= {"hardening": rng.uniform(0, 0.02), "rupture_strain": rng.uniform(0.01, 0.1)}
    tendon = {"type": rng.choice(["strand-trilinear", "prestressing-bar"]).item(), "E": 195e3, "fpu": 1800.0}
    materials = {"first": _concrete(rng), "second": _concrete(rng), "rebar": rebar, "tendon": tendon}
    regions = _regions(rng)
    solid = shapely.union_all([region_polygon(Region(**region)) for region in regions])

    def group(material: str, ratio: float, most: int) -> dict:
        spots = rng.uniform(solid.bounds[:2], solid.bounds[2:], (400, 2))
        spots = spots[shapely.contains_xy(solid.buffer(-5), *spots.T)][: rng.integers(1, most)]
        return {"material": material, "area": ratio * solid.area / len(spots), "at": spots.tolist()}

    kind = rng.random()
    bars = [group("rebar", 10 ** rng.uniform(-3, -1.2), 16)] if 0.08 < kind < 0.88 else []
    bars += [group("tendon", rng.uniform(5e-4, 2e-3), 5) | {"prestress": rng.uniform(200, 1200)}] if kind > 0.7 else []
    drawn = {"regions": regions, "bars": bars, "deduct_bars": bool(rng.integers(2))}
    return {"units": "N-mm", "materials": materials, "sections": {"random": drawn}}


def random_section(rng: np.random.Generator) -> SectionSolver:
    return fiberframe.section(fiberframe.Model(**random_tables(rng)))


def random_action(rng: np.random.Generator, section: SectionSolver) -> dict:
    """One that has an answer. Eccentricities run from a ten-thousandth of the section's size to a hundred times it."""
    left, bottom, right, top = section.drawing.bounds
    turn = rng.uniform(0, math.tau) if rng.random() < 0.8 else rng.integers(4) * math.pi / 2
    ex, ey = 10 ** rng.uniform(-4, 2) * np.array([(right - left) * math.sin(turn), (top - bottom) * math.cos(turn)])
    least, greatest = section.axial_range
    if rng.random() < 0.4:
        share = rng.choice([rng.uniform(0, 1), 10 ** rng.uniform(-4, -1), 1 - 10 ** rng.uniform(-4, -1)])
        return {"n": least + share * (greatest - least), "mx": ey, "my": ex, "hold_axial": True}
    if not greatest:
        corners = shapely.get_coordinates([part.polygon for part in section.drawing.parts])
        ex, ey = rng.dirichlet([1, 1]) @ corners[rng.integers(len(corners), size=2)] * rng.uniform(0, 1) ** 2
    n = 1.0 if greatest and rng.random() < 0.3 else -1.0
    return {"n": n, "mx": -n * ey, "my": -n * ex, "hold_axial": False}


def bad_start(rng: np.random.Generator, section: SectionSolver, action: dict, kind: str) -> tuple[float, float]:
    """A neutral axis, as angle and depth, of a kind from which the paper's Newton diverged."""
    left, bottom, right, top = section.drawing.bounds
    size, square = math.hypot(right - left, top - bottom), -math.degrees(math.atan2(action["my"], action["mx"]))
    if kind == STARTS[0]:
        return rng.uniform(0, 360), size * rng.choice([rng.uniform(-5, 0), rng.uniform(1, 10)])
    if kind == STARTS[1]:
        return square + rng.choice([-90, 90]) + rng.uniform(-2, 2), size * rng.uniform(0.05, 0.6)
    return square + rng.choice([0, 180]), size * 10 ** rng.uniform(-5, -2)
