"""Seeded random RC frames with softening concrete, pushed to 4% drift."""

import itertools

import numpy as np

ELEMENTS = ("force", "displacement", "constant-curvature")
# What OpenSees' users commonly choose.
STATED_MESH = {
    "force": {"divisions": 1, "points": 5},
    "displacement": {"divisions": 4, "points": 3},
    "constant-curvature": {"divisions": 8},
}


def _section(rng, width, depth, steel_ratio, cells):
    x, y = width / 2 - 50, depth / 2 - 50
    ring = [[i * x, j * y] for i, j in itertools.product((-1, 0, 1), repeat=2) if i or j]
    region = {"material": "concrete", "rectangle": [width, depth]} | ({"fibers": cells} if cells else {})
    return {
        "regions": [region],
        "bars": [{"material": "rebar", "area": rng.uniform(*steel_ratio) * width * depth / 8, "at": ring}],
        "deduct_bars": False,
        "GJ": 1700.0 * min(width, depth) ** 3 * max(width, depth),
    }


def random_frame(seed, stated=False):
    """With `stated`, members and sections state their mesh, so that OpenSees can run the same model."""
    rng = np.random.default_rng(seed)
    plane, element = seed % 2 == 0, ELEMENTS[seed % 3]
    storeys = int(rng.integers(1, 6 if plane else 4))
    xs = np.r_[0, np.cumsum(rng.uniform(4000, 8000, rng.integers(1, 4 if plane else 3)))]
    ys = [0.0] if plane else [0.0, rng.uniform(4000, 7000)]
    zs = np.r_[0, np.cumsum(rng.uniform(2800, 4200, storeys))]
    fc, side, cells = rng.uniform(21, 50), rng.uniform(400, 700), ([1, 30] if plane else [10, 10]) if stated else None
    softening = {"fres": fc * rng.uniform(0.2, 0.6), "epsres": rng.uniform(0.004, 0.012)}
    steel = {"E": 2e5, "fy": rng.uniform(300, 500), "hardening": rng.uniform(0.002, 0.02)}
    sections = {
        "column": _section(rng, side * rng.uniform(0.8, 1.0), side, (0.01, 0.03), cells),
        "beam": _section(rng, rng.uniform(300, 450), rng.uniform(450, 800), (0.008, 0.025), cells),
    }
    weight = rng.uniform(0.05, 0.35) * fc * side**2 / storeys
    mesh = {"element": element} | (STATED_MESH[element] if stated else {})
    name, nodes, members, gravity, push, skew = "n{}_{}_{}".format, {}, {}, [], [], rng.uniform(0, 0.6)
    for (i, x), (j, y), (k, z) in itertools.product(enumerate(xs), enumerate(ys), enumerate(zs)):
        here = name(i, j, k)
        nodes[here] = [float(x), float(z)] if plane else [float(x), float(y), float(z)]
        if k == 0:
            continue
        members[f"c{here}"] = {"nodes": [name(i, j, k - 1), here], "section": "column"} | mesh
        if i:
            members[f"x{here}"] = {"nodes": [name(i - 1, j, k), here], "section": "beam"} | mesh
        if j:
            members[f"y{here}"] = {"nodes": [name(i, j - 1, k), here], "section": "beam"} | mesh
        gravity.append({"node": here, "fy" if plane else "fz": -weight * rng.uniform(0.7, 1.0)})
        push.append({"node": here, "fx": 1000.0 * k / storeys} | ({} if plane else {"fy": 1000.0 * skew * k / storeys}))
    control = {"node": name(0, 0, storeys), "dof": "ux", "target": 0.04 * float(zs[-1])}
    return {
        "format": 1,
        "units": "N-mm",
        "dimension": 2 if plane else 3,
        "analysis": {"stop_at_failure": False},
        "materials": {
            "concrete": {"type": "concrete-kent-park", "fc": fc, "eps0": 0.002} | softening,
            "rebar": {"type": "steel-bilinear"} | steel,
        },
        "sections": sections,
        "nodes": nodes,
        "supports": {name(i, j, 0): "fixed" for i in range(len(xs)) for j in range(len(ys))},
        "members": members,
        "loads": {"gravity": {"nodal": gravity}, "push": {"nodal": push}},
        "stages": [
            {"name": "gravity", "loads": {"gravity": 1.0}, "steps": 5},
            {"name": "push", "loads": {"push": 1.0}, "control": control, "steps": 100},
        ],
    }
