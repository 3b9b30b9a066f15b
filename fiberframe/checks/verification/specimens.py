"""The beams and piers on which the frame solver meets the references. Units are N and mm.

The concretes and the steel of the five cases are Kurumatani's. Every geometry is our own.
"""

from typing import Any

from fiberframe.models.model import Model

Data = dict[str, Any]
CASES = ((35e3, 45.0), (30e3, 40.0), (30e3, 50.0), (40e3, 40.0), (40e3, 50.0))
"""Ec and fc. The tensile strength is a tenth of fc."""
SPAN, SHEAR_SPAN, DEVIATOR = 3000.0, 1200.0, 900.0
HEIGHT, COMPRESSION, PUSH = 50e3, 20e6, (1000.0, 600.0)
POINTS = {"displacement": 3, "force": 3, "constant-curvature": None}
STRAND = {"type": "strand-trilinear", "E": 200e3, "fpu": 1860.0}


def model(**tables: Any) -> Model:
    return Model(**{"units": "N-mm", "dimension": 2, **tables})


def meshed(element: str, divisions: int, points: int | None = None) -> Data:
    """The keys of a member of equal elements."""
    return {"element": element, "divisions": divisions, "points": points or POINTS[element]}


def rc_section(case: int) -> Data:
    """A rectangle with three bars, in one of the five concretes."""
    modulus, fc = CASES[case]
    bars = {"material": "steel", "diameter": 16.0, "at": [[x, -110.0] for x in (-60.0, 0.0, 60.0)]}
    concrete = {"type": "concrete-bilinear", "E": modulus, "fc": fc, "ft": fc / 10}
    steel = {"type": "steel-bilinear", "E": 200e3, "fy": 400.0, "hardening": 0.01}
    return _rectangle({"concrete": concrete, "steel": steel}, [bars])


def smooth_section() -> Data:
    """A prestressed rectangle that stays on the parabola of its concrete, so that its response has no corner."""
    bars = {"material": "steel", "area": 700.0, "at": [[0.0, -100.0], [0.0, 100.0]], "prestress": 1400.0}
    concrete = {"type": "concrete-parabola", "fc": 45.0, "eps0": 0.002}
    return _rectangle({"concrete": concrete, "steel": {"type": "elastic", "E": 200e3}}, [bars])


def _rectangle(materials: Data, bars: list[Data]) -> Data:
    regions = [{"material": "concrete", "rectangle": [200.0, 300.0]}]
    return {"materials": materials, "section": {"regions": regions, "bars": bars, "integration": "exact"}}


def beam_model(drawn: Data, mesh: Data, stage: Data, tendon: bool = False) -> Model:
    """A simple span in four-point bending and linear geometry, whose load factor is the sum of its loads.

    Nodes are numbered by tenths of the span: the loads stand on n4 and n6, and the deviators on n3 and n7.
    """
    nodes = {f"n{i}": [SPAN * i / 10, 0.0] for i in (0, 3, 4, 5, 6, 7, 10) if tendon or i not in (3, 7)}
    chain, middle = list(nodes), list(nodes).index("n4")
    path = [{"node": "n0"}, *({"node": node, "offset": [0.0, -100.0]} for node in ("n3", "n7")), {"node": "n10"}]
    tendons = {"tendon": {"material": "strand", "area": 140.0, "force": 140e3, "path": path}} if tendon else {}
    return model(
        analysis={"geometry": "linear"},
        materials=_reversible(drawn["materials"] | ({"strand": STRAND} if tendon else {})),
        sections={"beam": drawn["section"]},
        nodes=nodes,
        supports={"n0": "pinned", "n10": ["uy"]},
        members={
            "left": {"nodes": chain[: middle + 1], "section": "beam", **mesh},
            # The moment is uniform here, so that more elements would change nothing.
            "middle": {"nodes": chain[middle : middle + 3], "section": "beam", **mesh, "divisions": 1},
            "right": {"nodes": chain[middle + 2 :], "section": "beam", **mesh},
        },
        tendons=tendons,
        loads={"test": {"nodal": [{"node": node, "fy": -0.5} for node in ("n4", "n6")]}},
        stages=[
            *([{"name": "stressing", "stress": ["tendon"], "steps": 1}] if tendon else []),
            {"name": "test", **stage},
        ],
    )


def pushed_to(*deflections: float, steps: int) -> Data:
    """The stage that brings a beam's midspan down to each deflection in turn."""
    control = {"node": "n5", "dof": "uy", "target": [-deflection for deflection in deflections]}
    return {"loads": {"test": 1.0}, "control": control, "steps": steps}


def pier_model(mesh: Data, geometry: str = "corotational", steps: int = 25) -> Model:
    """A hollow pier that is compressed, and whose top is then pushed along X and Y at once."""
    box = {"width": 3000.0, "depth": 4000.0, "flange": 400.0, "web": 400.0}
    bars = {"material": "steel", "diameter": 41.0, "ring": {"count": [15, 20], "cover": 80.0}}
    concrete = {"type": "concrete-parabola", "fc": 30.0, "eps0": 0.002}
    steel = {"type": "steel-bilinear", "E": 200e3, "fy": 345.0, "hardening": 0.01}
    section = {"regions": [{"material": "concrete", "box": box, "fibers": [30, 40]}], "bars": [bars], "GJ": 1.2e17}
    return model(
        dimension=3,
        analysis={"geometry": geometry},
        materials=_reversible({"concrete": concrete, "steel": steel}),
        sections={"box": section},
        nodes={"base": [0.0, 0.0, 0.0], "top": [0.0, 0.0, HEIGHT]},
        supports={"base": "fixed"},
        members={"pier": {"nodes": ["base", "top"], "section": "box", **mesh}},
        loads={
            "deck": {"nodal": [{"node": "top", "fz": -COMPRESSION}]},
            "push": {"imposed": [{"node": "top", "ux": PUSH[0], "uy": PUSH[1]}]},
        },
        stages=[
            {"name": "deck", "loads": {"deck": 1.0}, "steps": 1},
            {"name": "push", "loads": {"push": 1.0}, "steps": steps},
        ],
    )


def _reversible(materials: Data) -> Data:
    return {name: material | {"unloading": "reversible"} for name, material in materials.items()}
