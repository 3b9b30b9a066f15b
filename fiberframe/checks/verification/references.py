"""The beam and pier references against closed forms, and the frame solver against the references."""

import math
from collections.abc import Iterator
from functools import cache, partial

import numpy as np

from fiberframe.checks.verification import specimens
from fiberframe.checks.verification.closed_forms import AREA, EA, EI, EXACT, IY, E
from fiberframe.checks.verification.comparison import Comparison
from fiberframe.checks.verification.specimens import (
    CASES,
    COMPRESSION,
    DEVIATOR,
    HEIGHT,
    PUSH,
    SHEAR_SPAN,
    SPAN,
    beam_model,
    meshed,
    pushed_to,
)
from fiberframe.io.running import run
from fiberframe.theory.beam import Beam, beam
from fiberframe.theory.pier import pier

REFINED = {"displacement": 48, "force": 48, "constant-curvature": 96}
"""Elements from a support to a load. Curvature jumps where cracking ends, which leaves an error of first order."""
ORDERS = {"displacement": 2, "force": 4, "constant-curvature": 2}
"""Displacement elements hold the axial strain constant, and constant-curvature ones the curvature too: the midpoint
rule. Force elements of three Lobatto points integrate the true curvature by Simpson's rule."""
four_point = partial(beam, span=SPAN, shear_span=SHEAR_SPAN)


def elastic_references() -> Iterator[Comparison]:
    elastic = {"materials": {}, "section": {"type": "elastic", "E": E, "A": AREA, "Ix": EI / E, "Iy": IY}}
    girder, a = beam_model(elastic, {}, pushed_to(1.0, steps=1), tendon=True), SHEAR_SPAN
    plain = four_point(girder, curvature=1e-6, steps=3)
    flexibility = a * (3 * SPAN**2 - 4 * a**2) / (48 * EI)
    name, source = "Beam reference, elastic: deflection", "Pa(3L² − 4a²)/48EI"
    yield Comparison(name, plain.deflection[-1], plain.load[-1] * flexibility, source, EXACT)

    # A unit force in the tendon hogs the beam by e cos θ x / b up to the deviator at b, and by e between deviators.
    tendon, b, e = girder.tendons["tendon"], DEVIATOR, 100.0
    cosine, middle = b / math.hypot(b, e), SPAN - 2 * b
    own = (2 * b / cosine + middle) / (200e3 * tendon.area) + (2 * b * cosine**2 + middle) / EA
    own += e**2 * (2 * b * cosine**2 / 3 + middle) / EI
    loaded = e * (cosine * b**2 / 3 + (a**2 - b**2) / 2 + a * (SPAN / 2 - a)) / EI
    found = four_point(girder, tendon="tendon", curvature=1e-6, steps=3)
    assert found.tendon_force is not None
    name, rise = "Beam reference, elastic: rise of the tendon's force", found.tendon_force[-1] - tendon.force
    yield Comparison(name, rise, found.load[-1] * loaded / own, "virtual work", EXACT)

    height, compression = 10e3, 500e3
    pushed = pier(girder, height=height, compression=compression, deflection=(30.0, 20.0), steps=1)
    for axis, top, load, rigidity in zip("xy", pushed.deflection[-1], pushed.load[-1], (E * IY, EI), strict=True):
        k = math.sqrt(compression / rigidity)
        expected = top * compression / (math.tan(k * height) / k - height)
        yield Comparison(f"Pier reference, elastic: load along {axis}", load, expected, "Pδ / (tan(kL)/k − L)", EXACT)


def orders() -> Iterator[Comparison]:
    """The rate at which the deflection's error falls when the elements are halved, on a smooth law."""
    for tendon, title in ((False, "Smooth beam"), (True, "Smooth beam with a tendon")):
        section = specimens.smooth_section()
        reference = _reference(section, tendon, curvature=5e-6, steps=3)
        stage = {"loads": {"test": reference.load[-1]}, "steps": 2}
        for element, order in ORDERS.items():
            # Force elements soon come nearer to the truth than the reference does.
            coarse, fine = (
                run(beam_model(section, meshed(element, count), stage, tendon)).displacement("n5", "uy", step=-1)
                + reference.deflection[-1]
                for count in ((1, 2) if element == "force" else (4, 8))
            )
            name = f"{title}, {element}: order of convergence"
            yield Comparison(name, math.log2(abs(coarse / fine)), order, "beam reference", 0.1)


def cracked_beams() -> Iterator[Comparison]:
    for case in range(len(CASES)):
        for element, divisions in REFINED.items():
            yield from beam_comparisons(case, element, divisions, tendon=False)


def tendon_beams() -> Iterator[Comparison]:
    for element, divisions in REFINED.items():
        yield from beam_comparisons(0, element, divisions // 2, tendon=True)


def beam_comparisons(case: int, element: str, divisions: int, tendon: bool) -> tuple[Comparison, Comparison]:
    """The load that differs most, before cracking and from twice that load on; and the deflection at failure."""
    reference = _case(case, tendon)
    assert reference.cracking is not None and reference.first_yield is not None
    cracking, deflection = reference.cracking.step, reference.deflection
    rows = np.r_[cracking // 2, np.flatnonzero(reference.load > 2 * reference.load[cracking])]
    # A long step could carry sections across their dip before their moment has reached its top.
    short = np.linspace(deflection[rows[0]], deflection[reference.first_yield.step], 50)
    targets = np.unique(np.r_[short, deflection[rows[:-1]], 1.2 * deflection[-1]])
    stage = pushed_to(*targets, steps=1)
    results = run(beam_model(specimens.rc_section(case), meshed(element, divisions), stage, tendon))
    # The last time is that of the frame's own failure.
    times = 1 + np.searchsorted(targets, deflection[rows])
    loads = results.load_factor(stage="test")[_first_at(results.time(stage="test"), times)]
    name, source = f"Beam{' with a tendon' * tendon}, case {case}, {element}", "beam reference"
    return (
        _worst(f"{name}: worst load", loads, reference.load[rows], source, 0.005),
        Comparison(f"{name}: deflection at failure", -results.control(step=-1), deflection[-1], source, 0.005),
    )


def tall_pier() -> Iterator[Comparison]:
    """Both loads at each step up to their peak, and the deflected shape there."""
    frame = specimens.pier_model(meshed("force", 8, 4))
    steps = frame.stages[-1].steps_per_leg
    reference = pier(frame, height=HEIGHT, compression=COMPRESSION, deflection=PUSH, steps=steps)
    results, shares = run(frame), reference.deflection[:, 0] / PUSH[0]
    requested = np.flatnonzero(abs(shares * steps - (shares * steps).round()) < 1e-9)[1:]
    for axis, name in enumerate("xy"):
        rows = requested[: reference.load[requested, axis].argmax() + 1]
        own = _first_at(results.time(stage="push"), shares[rows])
        loads = results.reaction("top", f"u{name}", stage="push")[own]
        title = f"Hollow pier, 3D: worst load along {name} up to its peak"
        yield _worst(title, loads, reference.load[rows, axis], "pier reference", 0.01)
        middle = int(abs(results.layout.coordinates[:, 2] - HEIGHT / 2).argmin())
        moved = results.displacement(stage="push", step=int(own[-1]))[middle, axis]
        expected = np.interp(HEIGHT / 2, reference.position, reference.shape[rows[-1], :, axis])
        title = f"Hollow pier, 3D: deflection along {name} at mid-height"
        yield Comparison(title, moved, expected, "pier reference", 0.01)


def _reference(section: specimens.Data, tendon: bool, curvature: float | None, steps: int) -> Beam:
    drawn = beam_model(section, {}, pushed_to(1.0, steps=1), tendon)
    return four_point(drawn, tendon="tendon" if tendon else None, curvature=curvature, steps=steps)


@cache
def _case(case: int, tendon: bool) -> Beam:
    return _reference(specimens.rc_section(case), tendon, None, 15)


def _first_at(time: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """The first step at each time. A frame that fails short of a time gives its last step."""
    return np.minimum(np.searchsorted(time, wanted - 1e-9), len(time) - 1)


def _worst(name: str, values: np.ndarray, references: np.ndarray, source: str, tolerance: float) -> Comparison:
    row = abs(values / references - 1).argmax()
    return Comparison(name, values[row], references[row], source, tolerance)
