"""Statistics of each shear method against laboratory tests, as Markdown.   python benchmarks/columns.py TESTS.csv

The table has the keys of `fiberframe column` in N and mm, and measured_mode, measured_peak_moment and
measured_ultimate_displacement. The last two may be empty. The assessment reads none of the three.
"""

import csv
import sys
import time

import numpy as np

import fiberframe

MODES = ("flexure", "flexure-shear", "shear")
HEADER = ("", "peak moment", "modes right", "shear missed", "displacement", *(f"{mode} called" for mode in MODES))
RULES = {"`drift.squat = 0`": {"drift": {"squat": 0}}, '`ultimate = "crossing"`': {"ultimate": "crossing"}}
VARIANTS = {
    '`confinement = "hoshikuma"`': {"confinement": "hoshikuma"},
    **{f'`pull_out = "{model}"`': {"pull_out": model} for model in ("sezen", "shima", "railway")},
    **RULES,
}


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


def displacements(tests, shapes, predictions):
    """Median (CoV) in each subset, and how often the prediction is far on the unsafe side."""
    reach = ratios(tests, predictions, "ultimate_displacement")
    measured = np.array([bool(test["measured_ultimate_displacement"]) for test in tests])
    modes = np.array([test["measured_mode"] for test in tests])[measured]
    subsets = {"all": reach, "all but the largest ratio": np.sort(reach)[:-1]}
    subsets |= {f"{shape}s": reach[shapes[measured] == shape] for shape in ("rectangle", "circle")}
    subsets |= {f"failed in {mode}": reach[modes == mode] for mode in MODES}
    cells = {f"{name} ({len(v)})": f"{np.median(v):.2f} ({spread(v)})" for name, v in subsets.items() if len(v)}
    for name, values in (("shear or flexure-shear", reach[modes != "flexure"]), ("flexure", reach[modes == "flexure"])):
        cells[f"predicted over 1.5 times too far, in {name}"] = f"{(values < 1 / 1.5).sum()} of {len(values)}"
    return cells | {"the ratio that 95% of tests exceed": f"{np.quantile(reach, 0.05):.2f}"}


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
    runs |= {label: fiberframe.column(path, **keys) for label, keys in VARIANTS.items()}
    show(HEADER, [statistics(label, tests, run) for label, run in runs.items()])
    with open(path, newline="", encoding="utf-8-sig") as file:
        shapes = np.array([row["shape"] for row in csv.DictReader(file)])
    rules = {label: displacements(tests, shapes, runs[label]) for label in ("default", *RULES)}
    show(("", *rules), [(row, *(cells[row] for cells in rules.values())) for row in rules["default"]])
    print(f"{len(found)} columns, each by every method, warm: {wall:.1f} s ({cpu:.1f} s of CPU)")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
