"""Sections that the solver's tests share."""

import math

import numpy as np
from shapely import affinity, get_coordinates

import fiberframe
from fiberframe.models.drawing_layout import region_polygon
from fiberframe.models.sections import Region

PARABOLA = {"type": "concrete-parabola", "fc": 30, "eps0": 0.002}
BRITTLE = {"type": "concrete-bilinear", "E": 25e3, "fc": 30, "ft": 3}
REBAR = {"type": "steel-bilinear", "E": 200e3, "fy": 400}
STRAND = {"type": "strand-trilinear", "E": 200e3, "fpu": 1860}
RECTANGLE = {"rectangle": [300, 500]}
BOTTOM = [{"area": 500, "at": [[-100, -200], [0, -200], [100, -200]]}]
CORNERS = [{"area": 500, "at": [[-100, -200], [100, -200], [100, 200], [-100, 200]]}]


def tables(bars=(), region=RECTANGLE, concrete=PARABOLA, steel=REBAR, **keys):
    regions = [{"material": "concrete", **region}] if region else []
    drawn = {"regions": regions, "bars": [{"material": "steel", **group} for group in bars], "deduct_bars": False}
    return {"units": "N-mm", "materials": {"concrete": concrete, "steel": steel}, "sections": {"s": drawn | keys}}


def solver(*arguments, **keys):
    return fiberframe.section(fiberframe.Model(**tables(*arguments, **keys)))


def turned(model, degrees):
    """The tables of a model of one section, with its drawing turned; and the matrix that turns [x, y] rows."""
    (drawn,) = model["sections"].values()
    c, s = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    turn, regions = np.array([[c, s], [-s, c]]), []
    for region in drawn["regions"]:
        polygon = affinity.rotate(region_polygon(Region(**region)), degrees, origin=(0, 0))
        outline, *holes = (get_coordinates(ring).tolist() for ring in (polygon.exterior, *polygon.interiors))
        regions.append({"material": region["material"], "polygon": outline, "holes": holes})
    bars = [group | {"at": (group["at"] @ turn).tolist()} for group in drawn["bars"]]
    return model | {"sections": {"s": drawn | {"regions": regions, "bars": bars}}}, turn
