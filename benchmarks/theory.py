"""The time that the references and `fiberframe verify` take warm, and how the frame comes to the beam reference.

python benchmarks/theory.py            the timings; exits 1 if a limit is missed
python benchmarks/theory.py --tables   also the tables of docs/verification.md
"""

import argparse
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from statistics import median

import fiberframe
from fiberframe.checks.verification.comparison import HEADER
from fiberframe.checks.verification.references import REFINED, beam_comparisons
from fiberframe.checks.verification.specimens import CASES

EXAMPLES = Path(__file__).parents[1] / "examples"
DIVISIONS = (6, 12, 24, 48)


def seconds(call: Callable[[], object], repeats: int) -> float:
    """The median, after one call that is not counted."""
    times = []
    for _ in range(1 + repeats):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return median(times[1:])


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(row)} |")
    print()


def timings() -> bool:
    plain, tendon, tall = (
        fiberframe.load(EXAMPLES / f"{name}.toml") for name in ("rc-beam", "tendon-beam", "tall-pier")
    )
    command = [sys.executable, "-c", "from fiberframe.cli import main; main()", "verify"]
    curve = seconds(lambda: fiberframe.beam(plain, "case-0", span=3000, shear_span=1200), 20)
    pulled = seconds(lambda: fiberframe.beam(tendon, span=12000, shear_span=5000, tendon="external"), 3)
    pushed = seconds(lambda: fiberframe.pier(tall, height=50e3, compression=20e6, deflection=(1000, 600)), 3)
    verified = seconds(lambda: subprocess.run(command, check=True, capture_output=True), 1)
    rows = {
        "One curve of `rc-beam`": curve,
        "`tendon-beam`": pulled,
        "`tall-pier`": pushed,
        "`fiberframe verify`, with its start-up": verified,
    }
    print_table(["", "Seconds"], ([name, f"{taken:.2g}"] for name, taken in rows.items()))
    return curve < 0.1 and verified < 30


def convergence() -> None:
    """The worst error of the load, over the five concretes."""
    rows = []
    for tendon in (False, True):
        for element in REFINED:
            errors = (
                [beam_comparisons(case, element, n, tendon)[0].error for case in range(len(CASES))] for n in DIVISIONS
            )
            rows.append([element + ", with the tendon" * tendon, *(f"{max(map(abs, each)):.2%}" for each in errors)])
    print_table(["Elements in a link", *map(str, DIVISIONS)], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--tables", action="store_true")
    tables, met = parser.parse_args().tables, timings()
    if tables:
        print_table(HEADER, (comparison.cells() for comparison in fiberframe.verify().comparisons))
        convergence()
    sys.exit(0 if met else 1)
