"""The frame solver against published figures."""

import math
from collections.abc import Iterator

import numpy as np

from fiberframe.checks.verification.closed_forms import line
from fiberframe.checks.verification.comparison import Comparison
from fiberframe.checks.verification.specimens import meshed, model
from fiberframe.io.running import run
from fiberframe.theory.cross_section import CrossSection

BEND_TIP = {"ux": -13.73, "uy": -23.81, "uz": 53.6}
LEE_LIMIT = 18.55
# The paper prints 1.08 for the last rotation, but its own strains give 1.06.
TABLE_ROTATIONS = {"n0": -3.10e-3, "n1": -2.61e-3, "n2": -1.06e-3}
TABLE_DEFLECTIONS = {"n1": -5.74e-3, "n2": -9.44e-3}
TABLE_ROLLER = -4.75e-4
TABLE_SECTIONS = ((-97e-6, -22.68, 2.34), (-203e-6, -35.25, 5.23), (-260e-6, -43.15, 6.67))


def bend() -> Iterator[Comparison]:
    """The 45-degree bend of Bathe and Bolourchi, under a tip load of 600 out of its plane."""
    angles = np.linspace(0, math.pi / 4, 17)
    arc = line(
        {f"n{i}": [100 * (1 - math.cos(angle)), 100 * math.sin(angle), 0.0] for i, angle in enumerate(angles)},
        {"n0": "fixed"},
        meshed("displacement", 1),
        {"E": 1e7, "A": 1.0, "Ix": 1 / 12, "Iy": 1 / 12, "GJ": 703e3},
        dimension=3,
        analysis={"geometry": "corotational"},
        loads={"tip": {"nodal": [{"node": "n16", "fz": 600.0}]}},
    )
    results = run(arc)
    for dof, expected in BEND_TIP.items():
        moved = results.displacement("n16", dof, step=-1)
        yield Comparison(f"45° bend: tip {dof}", moved, expected, "Abaqus Benchmarks, 3DNLG-5", 0.01)


def lee_frame() -> Iterator[Comparison]:
    leg, modulus, inertia = 1.2, 71.74e9, 2e-8
    push = {"name": "push", "loads": {"load": 1.0}, "control": {"node": "load", "dof": "uy", "target": -0.56}}
    frame = line(
        {"foot": [0.0, 0.0], "corner": [0.0, leg], "load": [0.2 * leg, leg], "end": [leg, leg]},
        {"foot": "pinned", "end": "pinned"},
        meshed("displacement", 20),
        {"E": modulus, "A": 6e-4, "Ix": inertia},
        units="N-m",
        analysis={"geometry": "corotational"},
        loads={"load": {"nodal": [{"node": "load", "fy": -modulus * inertia / leg**2}]}},
        stages=[push],
    )
    yield Comparison("Lee's frame: first limit, PL²/EI", run(frame).load_factor().max(), LEE_LIMIT, "NAFEMS NL7", 0.01)


def tendon_girder() -> Iterator[Comparison]:
    """Table 2 of Tamaki and others, in tf and m, with inputs that are inferred from the table.

    Its first iteration is the solution for uncracked concrete. It then gives the sections' forces at those strains
    with no tension in the concrete.
    """
    source, modulus = "Tamaki and others, Table 2", 3.1e6
    section = {
        "regions": [{"material": "concrete", "rectangle": [0.3, 0.5], "fibers": [1, 5]}],
        "bars": [{"material": "steel", "area": 2.1e-4, "at": [[0.0, -0.2], [0.0, 0.2]]}],
        "deduct_bars": False,
        "GA": 0.15 * modulus / 2.3,
    }
    materials = {"concrete": {"type": "elastic", "E": modulus}, "steel": {"type": "elastic", "E": 2.1e7}}
    path = [{"node": "n0"}, *({"node": node, "offset": [0.0, -0.1]} for node in ("n1", "n4")), {"node": "n5"}]
    loads = [{"node": f"n{i}", "fy": -load} for i, load in enumerate((0.75, 2.75, 2.75, 0.75), 1)]
    girder = line(
        {f"n{i}": 2.0 * i for i in range(6)},
        {"n0": "pinned", "n5": ["uy"]},
        meshed("constant-curvature", 1),
        units="tf-m",
        materials=materials,
        sections={"bar": section},
        tendons={"tendon": {"material": "steel", "area": 2.8e-4, "force": 22.6, "path": path}},
        loads={"load": {"nodal": loads}},
        stages=[{"name": "load", "loads": {"load": 1.0}, "stress": ["tendon"], "steps": 1}],
    )
    results = run(girder)
    for dof, what, table in (
        ("rz", "rotation", TABLE_ROTATIONS),
        ("uy", "deflection", TABLE_DEFLECTIONS),
        ("ux", "movement", {"n5": TABLE_ROLLER}),
    ):
        for node, expected in table.items():
            name = f"Girder with a tendon: {what} at x = {girder.nodes[node][0]:g}"
            yield Comparison(name, results.displacement(node, dof, step=-1), expected, source, 0.005)

    no_tension = {"concrete": {"type": "concrete-bilinear", "E": modulus, "fc": 4000.0}}
    cracked = CrossSection(model(units="tf-m", materials=materials | no_tension, sections={"bar": section}), "bar", 2)
    states = cracked.states(3)
    states.planes[:, :3] = results.series("section_strain", step=-1)[:3].T
    states.respond()
    for i, printed in enumerate(TABLE_SECTIONS):
        found = states.planes[0, i] - 0.2 * states.planes[1, i], *states.forces[:, i]
        for what, value, expected in zip(("top strain", "cracked N", "cracked M"), found, printed, strict=True):
            yield Comparison(f"Girder with a tendon: {what} of element {i + 1}", value, expected, source, 0.01)
