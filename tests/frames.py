"""Small models for the solver's tests, as plain data in N and mm."""

import copy
import tomllib
from pathlib import Path

import numpy as np

import fiberframe

CASES = Path(__file__).parent / "cases"
GEOMETRIES = ("linear", "p-delta", "corotational")
ELEMENTS = ("force", "displacement", "constant-curvature")
E, A, IX, IY, GJ = 30000.0, 150000.0, 3.125e9, 1.125e9, 3.0e13
EA, EI = E * A, E * IX
MATERIALS = {
    "concrete": {
        "type": "concrete-kent-park",
        "fc": 30,
        "eps0": 0.002,
        "fres": 24,
        "epsres": 0.02,
        "unit_weight": 25e-6,
    },
    "rebar": {"type": "steel-bilinear", "E": 2e5, "fy": 400, "hardening": 0.02},
    "strand": {"type": "strand-trilinear", "E": 2e5, "fpu": 1860},
}
BARS = [{"material": "rebar", "area": 500, "at": [[-100, -200], [100, -200], [-100, 200], [100, 200]]}]
SECTIONS = {
    "elastic": {"type": "elastic", "E": E, "A": A, "Ix": IX, "Iy": IY, "GJ": GJ, "unit_weight": 25e-6},
    "rc": {"regions": [{"material": "concrete", "rectangle": [300, 500], "fibers": [6, 20]}], "bars": BARS, "GJ": GJ},
}


def case(name):
    return tomllib.loads((CASES / f"{name}.toml").read_text())


def frame(nodes, supports, members, load=None, geometry="linear", steps=1, **tables):
    """Members are elastic unless they say otherwise. `load` makes the one stage, "load"."""
    data = {
        "units": "N-mm",
        "dimension": len(next(iter(nodes.values()))),
        "analysis": {"geometry": geometry} | tables.pop("analysis", {}),
        "materials": MATERIALS | tables.pop("materials", {}),
        "sections": SECTIONS | tables.pop("sections", {}),
        "nodes": nodes,
        "supports": supports,
        "members": {name: {"section": "elastic"} | member for name, member in members.items()},
    }
    if load is not None:
        data |= {"loads": {"load": load}, "stages": [{"name": "load", "loads": {"load": 1}, "steps": steps}]}
    return copy.deepcopy(data | tables)


def span(load=None, length=6000, supports=None, member=None, **tables):
    """A plane beam A-M-B, simply supported unless stated."""
    nodes = {"A": [0, 0], "M": [length / 2, 0], "B": [length, 0]}
    members = {"beam": {"nodes": ["A", "M", "B"]} | (member or {})}
    return frame(nodes, supports or {"A": "pinned", "B": ["uy"]}, members, load, **tables)


def reinforced(width=300, depth=500, bottom=1000, top=0, hardening=0.0, **concrete):
    """The tables for a rectangle named "plain", with bars 50 from its faces."""
    rows = [(area, y) for area, y in ((bottom, 50 - depth / 2), (top, depth / 2 - 50)) if area]
    bars = [{"material": "rebar", "area": area / 2, "at": [[-width / 4, y], [width / 4, y]]} for area, y in rows]
    section = {"regions": [{"material": "concrete", "rectangle": [width, depth]}], "bars": bars, "GJ": GJ}
    materials = {
        "concrete": {"type": "concrete-parabola", "fc": 30, "eps0": 0.002, "unit_weight": 25e-6} | concrete,
        "rebar": {"type": "steel-bilinear", "E": 2e5, "fy": 400, "hardening": hardening},
    }
    return {"sections": {"plain": section}, "materials": materials}


def pushed(data, node, dof, target, steps=20):
    data["stages"][-1] |= {"control": {"node": node, "dof": dof, "target": target}, "steps": steps}
    return data


def run(data):
    return fiberframe.run(fiberframe.Model(**data))


def last(results, node, dof):
    return results.displacement(node, dof, step=-1)


def resultant(places, forces):
    """Force, and moment about the origin, of [node, dof] forces; always six components."""
    full = np.zeros((len(forces), 6))
    full[:, [0, 1, 5] if forces.shape[1] == 3 else range(6)] = forces
    places = np.pad(places, ((0, 0), (0, 3 - places.shape[1])))
    return np.r_[full[:, :3].sum(axis=0), (full[:, 3:] + np.cross(places, full[:, :3])).sum(axis=0)]
