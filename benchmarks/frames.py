"""Frames beside OpenSees: time, memory and answers.   python benchmarks/frames.py [WORKLOAD ...]

Ours is a warm load plus run, results file included. OpenSees' is its solve alone, with the best of its solvers.
Each runs in a process of its own, one after the other. Without names, all but tower-3d are run.
"""

import json
import resource
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
from timing import best
from workloads import WORKLOADS

SOLVERS = {
    "pier": ["SparseSYM", "BandGeneral"],
    "frame": ["SparseSYM", "Mumps"],
    "building": ["Mumps", "SparseSYM"],
    "tower": ["Mumps"],
}


def ours(path, repeats):
    """Seconds, peak memory in MB, and the last stage's times and answers."""
    import fiberframe

    output = path.with_suffix(".h5")
    fiberframe.run(fiberframe.load(path), output).close()
    seconds = best(lambda: fiberframe.run(fiberframe.load(path), output).close(), repeats)
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    with fiberframe.open_results(output) as results:
        stage = results.model.stages[-1]
        series = (
            results.displacement("top", stage=stage.name)[:, :2]
            if stage.motions
            else results.load_factor(stage=stage.name)[:, None]
        )
        return seconds, memory, results.time(stage=stage.name), series, results.status


def peer(path, solver):
    command = [sys.executable, str(Path(__file__).with_name("opensees_peer.py")), str(path), "--system", solver]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return json.loads(done.stdout) | {"solver": solver}


def difference(stage, times, series, theirs):
    """The largest difference in the answers, over their largest."""
    rows = [row for row in theirs["steps"] if row["stage"] == stage["name"]]
    transient = "ground_motion" in stage
    values = np.array([row["displacement"]["top"][:2] if transient else [row["load_factor"]] for row in rows])
    at = np.arange(1, len(rows) + 1) / stage["steps"] * stage.get("duration", 1.0)
    return max(
        np.abs(np.interp(at, times, own) - other).max() / np.abs(other).max()
        for own, other in zip(series.T, values.T, strict=True)
    )


def main(names):
    print(
        "| Workload | fiberframe, s | Memory, MB | OpenSees, s | Its solver | Ratio | Difference |\n" + "|---" * 7 + "|"
    )
    for name in names:
        model = WORKLOADS[name]()
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, f"{name}.json")
            path.write_text(json.dumps(model))
            with ProcessPoolExecutor(1, get_context("spawn")) as pool:
                seconds, memory, times, series, status = pool.submit(
                    ours, path, 2 if name == "tower-3d" else 5
                ).result()
            runs = [peer(path, solver) for solver in SOLVERS.get(name.split("-")[0], [])]
        row = f"| {name} | {seconds:.3g} | {memory:.0f} | "
        if finished := [run for run in runs if "seconds" in run]:
            theirs = min(finished, key=lambda run: run["seconds"])
            apart = difference(model["stages"][-1], times, series, theirs)
            row += f"{theirs['seconds']:.3g} | {theirs['solver']} | {theirs['seconds'] / seconds:.1f} | {apart:.3%} |"
        else:
            row += f"{'stops in ' + runs[0]['failed'] if runs else 'cannot model it'} | | | ours: {status} |"
        print(row, flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or [name for name in WORKLOADS if name != "tower-3d"])
