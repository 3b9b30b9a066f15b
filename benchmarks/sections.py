"""The section solver: its speed beside structuralcodes, and its two solvers on random sections.

    python benchmarks/sections.py [--cases 10000] [--seed 0]

Exits 1 if a solver fails, the answers differ, or the speed falls short.
"""

import argparse
import math
import sys
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from random_sections import STARTS, bad_start, random_action, random_section

import fiberframe
from fiberframe.fem.sections.solver import SectionSolver
from fiberframe.fem.sections.surface import OverloadError

CASE = Path(__file__).parents[1] / "tests" / "cases" / "section-strength.toml"


def seconds(call: Callable[..., Any], repeats: int, *arguments: Any) -> float:
    start = time.perf_counter()
    for _ in range(repeats):
        call(*arguments)
    return (time.perf_counter() - start) / repeats


def peer_of(section: Any) -> Any:
    """The same section on structuralcodes' exact (Marin) integrator, about the same point."""
    from structuralcodes.geometry import SurfaceGeometry, add_reinforcement
    from structuralcodes.materials.basic import GenericMaterial
    from structuralcodes.materials.constitutive_laws import ElasticPlastic, ParabolaRectangle
    from structuralcodes.sections import BeamSection

    (part,), steel = section.drawing.parts, section.drawing.bars[0].material
    law = ParabolaRectangle(part.material.fc, -part.material.eps0, -part.material.crushing_strain)
    geometry = SurfaceGeometry(part.polygon, GenericMaterial(2400, law), concrete=True)
    # The peer needs a rupture strain. This one never governs.
    rebar = GenericMaterial(7850, ElasticPlastic(steel.E, steel.fy, eps_su=0.1))
    for bar in section.drawing.bars:
        geometry = add_reinforcement(geometry, (bar.x, bar.y), math.sqrt(4 * bar.area / math.pi), rebar)
    return BeamSection(geometry, integrator="marin").section_calculator


def speed() -> bool:
    """The peer is given the neutral axis's angle; we are given the direction of the moment that it finds."""
    model = fiberframe.load(CASE)
    section = fiberframe.section(model, "ell-rc")
    peer, theirs, ours, misses = peer_of(section), [], [], []
    for n in (0.0, -5e5, -3e6, -6e6):
        for angle in np.radians(np.arange(10, 360, 60)):
            found = peer.calculate_bending_strength(angle, n)
            action = n, -found.m_y, found.m_z, True
            misses.append(abs(section.capacity(*action).factor - 1))
            theirs.append(min(seconds(peer.calculate_bending_strength, 1, angle, n) for _ in range(3)))
            ours.append(min(seconds(section.capacity, 100, *action) for _ in range(3)))
    ratio = sum(theirs) / sum(ours)
    first = seconds(lambda: SectionSolver(section.drawing, "", "N-mm").capacity(*action), 10)
    print(f"ell-rc, {len(ours)} actions: structuralcodes {1e3 * np.mean(theirs):.1f} ms a solve")
    print(f"  capacity {1e6 * np.mean(ours):.0f} µs a call: {ratio:.0f} times faster")
    print(f"  the least ratio for one action: {min(np.divide(theirs, ours)):.0f}")
    print(f"  the answers differ by at most {max(misses):.1e}")
    print(f"  the first call on a section, which surveys its surface: {1e3 * first:.1f} ms")
    return ratio >= 200 and max(misses) < 1e-6


def robustness(cases: int, seed: int) -> bool:
    """Each case is a new section and action. It is solved by default, by bisection, and from each bad start."""
    counts: Counter[str] = Counter()
    worst, times, index = 0.0, {"default": [], "bisection": []}, 0
    while counts["cases"] < cases:
        rng, index = np.random.default_rng([seed, index]), index + 1
        section = random_section(rng)
        try:
            action = random_action(rng, section)
        except fiberframe.InputError:
            counts["sections passed over, because their prestress alone breaks them"] += 1
            continue
        counts["cases"] += 1
        ways = {"default": {}, "bisection": {"solver": "bisection"}}
        ways |= {f"a start {kind}": {"start": bad_start(rng, section, action, kind)} for kind in STARTS}
        factors = []
        for way, options in ways.items():
            try:
                start = time.perf_counter()
                limit = section.capacity(**action, **options)
                times.get(way, []).append(time.perf_counter() - start)
                factors.append(limit.factor)
                counts[f"{way}: answered by {limit.solver}"] += 1
            except OverloadError:
                factors.append(0.0)
            except fiberframe.ConvergenceError:
                counts["failures to converge"] += 1
                print(f"case {index - 1} fails with {way}")
        if not any(factors):
            counts["refused every way: no failure plane has this axial force and direction"] += 1
        elif (spread := np.ptp(factors) / max(factors)) > 1e-6:
            counts["disagreements"] += 1
            print(f"case {index - 1}: the factors differ by {spread:.1e}")
        else:
            worst = max(worst, spread)
    print(f"{counts.pop('cases')} random sections and actions:")
    failures, disagreements = (counts.pop(key, 0) for key in ("failures to converge", "disagreements"))
    print(
        f"  {failures} failures to converge; {disagreements} differ by over 1e-6, and the rest by at most {worst:.1e}"
    )
    for key, count in sorted(counts.items()):
        print(f"  {key}: {count}")
    print("  median times: " + ", ".join(f"{way} {1e3 * median(spent):.2f} ms" for way, spent in times.items()))
    return not failures and not disagreements


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=10_000, help="0 measures the speed alone")
    parser.add_argument("--seed", type=int, default=0)
    asked = parser.parse_args()
    sys.exit(not all([speed(), not asked.cases or robustness(asked.cases, asked.seed)]))
