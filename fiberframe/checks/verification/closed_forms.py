"""The frame solver against closed forms of statics, stability and dynamics. Units are N and mm."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import ellipe, ellipeinc, ellipk, ellipkinc

from fiberframe.checks.verification.comparison import Comparison
from fiberframe.checks.verification.specimens import STRAND, Data, meshed, model
from fiberframe.fem.modes import modes
from fiberframe.io.results import Results
from fiberframe.io.running import run
from fiberframe.models.model import Model
from fiberframe.models.units import UNIT_SYSTEMS

L, E, AREA, IX, IY, GJ, GA = 4000.0, 30e3, 150e3, 3.125e9, 1.125e9, 3.5e13, 1.5e9
EA, EI = E * AREA, E * IX
LOAD = 10e3
EXACT = 1e-6


def line(
    places: dict[str, Any], supports: Data, mesh: Data | None = None, section: Data | None = None, **rest: Any
) -> Model:
    """One elastic member through `places`; a number is a place on X. It has one stage with every load, if any."""
    nodes = {name: at if isinstance(at, list) else [at, 0.0] for name, at in places.items()}
    tables = {
        "analysis": {"geometry": "linear"},
        "sections": {"bar": {"type": "elastic", "E": E, "A": AREA, "Ix": IX, **(section or {})}},
        "nodes": nodes,
        "supports": supports,
        "members": {"bar": {"nodes": list(nodes), "section": "bar", **(mesh or {})}},
        "stages": [{"name": "load", "loads": dict.fromkeys(rest["loads"], 1.0)}] if "loads" in rest else [],
    }
    return model(**(tables | rest))


def cantilever(**tables: Any) -> Model:
    return line({"root": 0.0, "tip": L}, {"root": "fixed"}, **tables)


def _at(node: str, **forces: float) -> Data:
    return {"load": {"nodal": [{"node": node, **forces}]}}


def linear_frames() -> Iterator[Comparison]:
    bending = LOAD * L**3 / (3 * EI)
    for element in ("force", "displacement"):
        tip = run(cantilever(mesh=meshed(element, 1), loads=_at("tip", fy=LOAD))).displacement("tip", "uy", step=-1)
        yield Comparison(f"Cantilever, {element}: tip deflection", tip, bending, "PL³/3EI", EXACT)
    tip = run(cantilever(section={"GA": GA}, loads=_at("tip", fy=LOAD))).displacement("tip", "uy", step=-1)
    yield Comparison("Cantilever with shear: tip deflection", tip, bending + LOAD * L / GA, "PL³/3EI + PL/GA", EXACT)

    ends, clamped = {"left": 0.0, "right": L}, {"left": "fixed", "right": "fixed"}
    results = run(line(ends, clamped, loads={"load": {"distributed": [{"member": "bar", "qy": [0.0, -20.0]}]}}))
    name = "Fixed beam, triangular load"
    yield Comparison(f"{name}: reaction", results.reaction("right", "uy", step=-1), 7 * L, "7qL/20", EXACT)
    yield Comparison(f"{name}: end moment", results.reaction("right", "rz", step=-1), -(L**2), "qL²/20", EXACT)

    heat = {"load": {"temperature": [{"member": "bar", "gradient": 0.04, "expansion": 1e-5}]}}
    prop = run(line(ends, {"left": "fixed", "right": ["uy"]}, loads=heat)).reaction("right", "uy", step=-1)
    yield Comparison("Propped cantilever, heated top: reaction", prop, 1.5 * EI * 4e-7 / L, "3EIαΔT/2hL", EXACT)

    bent = {"root": [0.0, 0.0, 0.0], "knee": [L, 0.0, 0.0], "tip": [L, L, 0.0]}
    space = line(bent, {"root": "fixed"}, section={"Iy": IY, "GJ": GJ}, dimension=3, loads=_at("tip", fz=LOAD))
    tip = run(space).displacement("tip", "uz", step=-1)
    yield Comparison(
        "Bent cantilever, 3D: tip deflection", tip, 2 * bending + LOAD * L**3 / GJ, "2PL³/3EI + PL³/GJ", EXACT
    )


def plastic_collapse() -> Iterator[Comparison]:
    flanges = {"bars": [{"material": "steel", "area": 1000.0, "at": [[0.0, -150.0], [0.0, 150.0]]}]}
    push = {"name": "push", "loads": {"load": 1.0}, "control": {"node": "mid", "dof": "uy", "target": -40.0}}
    propped = line(
        {"left": 0.0, "mid": L / 2, "right": L},
        {"left": "fixed", "right": ["uy"]},
        materials={"steel": {"type": "steel-bilinear", "E": 200e3, "fy": 400.0}},
        sections={"bar": flanges},
        loads=_at("mid", fy=-1.0),
        stages=[push | {"steps": 10}],
    )
    collapse = run(propped).load_factor(step=-1)
    yield Comparison("Propped cantilever: plastic collapse", collapse, 6 * 400 * 1000 * 300 / L, "6Mp/L", 1e-4)


def elastica() -> Iterator[Comparison]:
    """The tip load PL²/EI = 10, by the elliptic integrals of Bisshopp and Drucker."""

    def start(m: float) -> float:
        return math.asin(1 / math.sqrt(2 * m))

    root = math.sqrt(10)
    m = brentq(lambda m: ellipk(m) - ellipkinc(start(m), m) - root, 0.5 + 1e-9, 1 - 1e-12, xtol=1e-14)
    expected = {
        "ux": math.sqrt(2 * (2 * m - 1)) / root - 1,
        "uy": 1 - 2 * (ellipe(m) - ellipeinc(start(m), m)) / root,
    }
    slender: Data = {"analysis": {"geometry": "corotational"}, "section": {"A": 1e3 * AREA}}
    results = run(cantilever(mesh=meshed("displacement", 32), loads=_at("tip", fy=10 * EI / L**2), **slender))
    for dof, share in expected.items():
        moved = results.displacement("tip", dof, step=-1) / L
        yield Comparison(f"Elastica, PL²/EI = 10: tip {dof} / L", moved, share, "elliptic integrals", 1e-3)


def euler_buckling() -> Iterator[Comparison]:
    """Southwell: a bow a grows by δ = a P / (Pcr − P)."""
    bow, critical = L / 10_000, math.pi**2 * EI / L**2
    nodes = {f"n{i}": [L * i / 32, bow * math.sin(math.pi * i / 32)] for i in range(33)}
    column = line(
        nodes,
        {"n0": "pinned", "n32": ["uy"]},
        meshed("force", 1),
        {"A": 1e3 * AREA},
        analysis={"geometry": "corotational"},
        loads=_at("n32", fx=-0.9 * critical),
    )
    found = 0.9 * critical * (1 + bow / run(column).displacement("n16", "uy", step=-1))
    yield Comparison("Slightly bent column: buckling load", found, critical, "π²EI/L²", 2e-3)


def tendons() -> Iterator[Comparison]:
    force, area, drop = 500e3, 500.0, 150.0
    places = {"left": 0.0, "mid": L / 2, "right": L}

    def girder(path: dict[str, float], supports: Data, friction: float = 0.0) -> Results:
        points = [{"node": node, "offset": [0.0, y]} for node, y in path.items()]
        tendon = {"material": "strand", "area": area, "force": force, "friction": friction, "path": points}
        stages = [{"name": "stress", "stress": ["tendon"]}, {"name": "load", "loads": {"load": 1.0}}]
        tables = {"materials": {"strand": STRAND}, "tendons": {"tendon": tendon}, "loads": _at("mid", fy=-10 * LOAD)}
        return run(line(places, {"left": "pinned", "right": ["uy"]} | supports, stages=stages, **tables))

    straight, camber = {"left": -drop, "right": -drop}, drop * L**2 / (8 * EI)
    simple = girder(straight, {})
    lift = simple.displacement("mid", "uy", stage="stress", step=-1)
    yield Comparison("Straight tendon: camber", lift, force * camber, "TeL²/8EI", EXACT)
    rise = 10 * LOAD * camber / (L / (200e3 * area) + L / EA + drop**2 * L / EI)
    found = simple.tendon_force("tendon", step=-1)[0] - force
    yield Comparison("Straight tendon: rise of its force", found, rise, "virtual work", EXACT)
    held = girder(straight, {"mid": ["uy"]}).reaction("mid", "uy", stage="stress", step=-1)
    yield Comparison("Two spans: secondary reaction", held, -3 * force * drop / (L / 2), "3Te/L", EXACT)
    near, far = girder({"left": 0.0, "mid": -400.0, "right": 0.0}, {}, 0.3).tendon_force(
        "tendon", stage="stress", step=-1
    )
    kept = math.exp(-0.3 * 2 * math.atan(400 / (L / 2)))
    yield Comparison("Deviator: ratio of the forces", far / near, kept, "capstan, exp(−μθ)", EXACT)


def vibration() -> Iterator[Comparison]:
    mass, weight = 20.0, 25e-6
    period = 2 * math.pi * math.sqrt(mass * L**3 / (3 * EI))
    found = modes(cantilever(masses={"tip": mass}), 1).periods[0]
    yield Comparison("Cantilever with a tip mass: period", found, period, "2π√(mL³/3EI)", EXACT)

    heavy = cantilever(mesh=meshed("force", 40), section={"unit_weight": weight}, analysis={"mass_from_weight": True})
    own = 2 * math.pi / 1.8751040687**2 * math.sqrt(weight * AREA / UNIT_SYSTEMS["N-mm"].gravity * L**4 / EI)
    yield Comparison("Cantilever with its own mass: period", modes(heavy, 1).periods[0], own, "Euler–Bernoulli", 1e-3)

    ratio, omega, jolt = 0.05, 2 * math.pi / period, 1000.0
    damped = omega * math.sqrt(1 - ratio**2)
    motion = {"dof": "uy", "dt": 5 * math.pi / damped, "values": [jolt, jolt]}
    stage = {"name": "jolt", "ground_motion": motion, "damping": {"mass": 2 * ratio * omega}, "steps": 500}
    sway = run(cantilever(masses={"tip": mass}, stages=[stage])).displacement("tip", "uy")
    for name, found, turns in (("first", np.min(sway), 1), ("third", sway[-1], 5)):
        peak = -jolt / omega**2 * (1 + math.exp(-ratio * omega * turns * math.pi / damped))
        yield Comparison(
            f"Oscillator, 5% damping, sudden ground acceleration: {name} peak", found, peak, "step response", 1e-3
        )
