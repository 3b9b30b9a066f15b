"""Statistics of each shear method against laboratory tests, as Markdown.   python benchmarks/columns.py TESTS.csv

The table has the keys of `fiberframe column` in N and mm, and measured_mode, measured_peak_moment and
measured_ultimate_displacement. The last two may be empty. The assessment reads none of the three.
"""

import sys
import time

import numpy as np

import fiberframe

MODES = ("flexure", "flexure-shear", "shear")
HEADER = ("", "peak moment", "modes right", "shear missed", "displacement", *(f"{mode} called" for mode in MODES))
VARIANTS = (
    {"confinement": "hoshikuma"},
    *({"pull_out": model} for model in ("sezen", "shima", "railway")),
    {"ultimate": "elwood-moehle"},
)


def ratios(tests, predictions, key):
    pairs = zip(tests, predictions, strict=True)
    return np.array([float(cell) / getattr(ours, key) for test, ours in pairs if (cell := test[f"measured_{key}"])])


def spread(values):
    return f"{values.std() / values.mean():.1%}"


def statistics(label, tests, predictions):
    """Mean (CoV) for the moment, median (CoV) for the displacement, and the confusion matrix row by row."""
    peak, reach = (ratios(tests, predictions, key) for key in ("peak_moment", "ultimate_displacement"))
    counts = np.zeros((3, 3), int)
    for test, ours in zip(tests, predictions, strict=True):
        counts[MODES.index(test["measured_mode"]), MODES.index(ours.mode)] += 1
    return (
        label,
        f"{peak.mean():.2f} ({spread(peak)})",
        f"{counts.trace() / counts.sum():.0%}",
        f"{counts[1:, 0].sum() / max(counts[1:].sum(), 1):.0%}",
        f"{np.median(reach):.2f} ({spread(reach)})",
        *(" / ".join(map(str, row)) for row in counts),
    )


def show(header, rows):
    for row in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(row), "|")
    print()


def main(path):
    fiberframe.column(path)
    wall, cpu = time.perf_counter(), time.process_time()
    found = fiberframe.column(path)
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    if found.errors:
        sys.exit("\n".join(problem for bad in found.errors for problem in bad.problems))
    tests = [column.carried for column in found]
    by_method = zip(*(column.formulas for column in found), strict=True)
    show(HEADER, [statistics(f"`{answers[0].method}`", tests, answers) for answers in by_method])
    runs = {"default": found}
    runs |= {'`{} = "{}"`'.format(*next(iter(keys.items()))): fiberframe.column(path, **keys) for keys in VARIANTS}
    show(HEADER, [statistics(label, tests, run) for label, run in runs.items()])
    rows = []
    for label, run in (item for item in runs.items() if item[0] == "default" or "ultimate" in item[0]):
        everything = np.sort(ratios(tests, run, "ultimate_displacement"))
        groups = [
            ratios([c.carried for c in chosen], chosen, "ultimate_displacement")
            for chosen in ([c for c in run if c.carried["measured_mode"] == mode] for mode in MODES)
        ]
        cells = (
            f"{np.median(v):.2f} ({spread(v)}), n = {len(v)}" if len(v) else "" for v in (*groups, everything[:-1])
        )
        rows.append((label, *cells))
    show(("displacement", *MODES, "all but the largest ratio"), rows)
    print(f"{len(found)} columns, each by every method, warm: {wall:.1f} s ({cpu:.1f} s of CPU)")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
