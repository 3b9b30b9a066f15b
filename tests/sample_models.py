"""Small valid models that tests of the input change in one way at a time."""

from copy import deepcopy

import pytest

import fiberframe

PORTAL = {
    "format": 1,
    "units": "N-mm",
    "dimension": 2,
    "materials": {
        "concrete": {"type": "concrete-parabola", "fc": 30.0, "eps0": 0.002},
        "steel": {"type": "steel-bilinear", "E": 200000.0, "fy": 400.0},
        "strand": {"type": "strand-trilinear", "E": 195000.0, "fpu": 1860.0},
    },
    "sections": {
        "rc": {
            "regions": [{"material": "concrete", "rectangle": [300.0, 500.0]}],
            "bars": [{"material": "steel", "area": 600.0, "at": [[0.0, 200.0], [0.0, -200.0]]}],
        },
        "rod": {"type": "elastic", "E": 200000.0, "A": 500.0},
    },
    "nodes": {"A": [0.0, 0.0], "B": [0.0, 3000.0], "C": [4000.0, 3000.0], "D": [4000.0, 0.0]},
    "supports": {"A": "fixed", "D": ["ux", "uy"]},
    "members": {
        "left": {"nodes": ["A", "B"], "section": "rc"},
        "beam": {"nodes": ["B", "C"], "section": "rc"},
        "right": {"nodes": ["D", "C"], "section": "rc"},
        "brace": {"nodes": ["A", "C"], "section": "rod", "element": "truss"},
    },
    "tendons": {
        "outer": {
            "material": "strand",
            "area": 100.0,
            "force": 100000.0,
            "path": [{"node": "B", "offset": [0.0, -100.0]}, {"node": "C", "offset": [0.0, -100.0]}],
        },
        "inner": {
            "material": "strand",
            "area": 100.0,
            "force": 100000.0,
            "member": "beam",
            "profile": [{"at": 0.0, "y": 0.0}, {"at": 4000.0, "y": 0.0, "mid": -150.0}],
        },
    },
    "loads": {
        "dead": {"distributed": [{"member": "beam", "qy": -10.0}]},
        "live": {"nodal": [{"node": "B", "fx": 1000.0}]},
    },
    "stages": [
        {"name": "dead", "loads": {"dead": 1.0}, "stress": ["outer", "inner"]},
        {"name": "push", "loads": {"live": 1.0}, "control": {"node": "B", "dof": "ux", "target": 30.0}},
    ],
}

PIER = {
    "format": 1,
    "units": "N-mm",
    "dimension": 3,
    "sections": {"shaft": {"type": "elastic", "E": 30000.0, "A": 1e6, "Ix": 8e10, "Iy": 8e10, "GJ": 2e15}},
    "nodes": {"base": [0.0, 0.0, 0.0], "top": [0.0, 0.0, 8000.0]},
    "supports": {"base": "fixed"},
    "masses": {"top": 100.0},
    "members": {"pier": {"nodes": ["base", "top"], "section": "shaft"}},
    "stages": [{"name": "quake", "ground_motion": {"dof": "ux", "dt": 0.02, "values": [0.0, 900.0, -500.0, 0.0]}}],
}
REMOVED = object()


def _pruned(value):
    if isinstance(value, dict):
        return {key: _pruned(item) for key, item in value.items() if item is not REMOVED}
    return [_pruned(item) for item in value] if isinstance(value, list) else value


def changed(document, changes):
    """A copy with some keys set. A new entry of a named table is set by its name."""
    copy = deepcopy(document)
    for key, value in changes.items():
        *above, last = key.split(".")
        holder = copy
        for step in above:
            holder = holder[int(step)] if isinstance(holder, list) else holder.setdefault(step, {})
        holder[int(last) if isinstance(holder, list) else last] = value
    return _pruned(copy)


def problems_of(document):
    with pytest.raises(fiberframe.InputError) as refusal:
        fiberframe.Model(**document)
    return refusal.value.problems
