"""What results cost: writing them, reading one history, and the report.   python benchmarks/results.py [WORKLOAD]"""

import subprocess
import sys
import tempfile
from pathlib import Path

from timing import best
from workloads import WORKLOADS

import fiberframe
from fiberframe.fem.analysis import Analysis
from fiberframe.io.running import record


class Replay:
    """Steps that were solved before, so that the writer is timed alone."""

    def __init__(self, model: fiberframe.Model) -> None:
        analysis = Analysis(model)
        self.steps = list(analysis.steps()).__iter__
        self.layout, self.outcome = analysis.layout, analysis.outcome


def main(name: str = "building-3d") -> None:
    model = fiberframe.Model(**WORKLOADS[name]())
    solved, node = Replay(model), list(model.nodes)[-1]
    with tempfile.TemporaryDirectory() as folder:
        path, plain = Path(folder, "results.h5"), Path(folder, "plain")
        writing = best(lambda: record(model, solved, path))
        data = path.read_bytes()
        copying = best(lambda: (plain.unlink(missing_ok=True), plain.write_bytes(data)))
        history = best(lambda: fiberframe.open_results(path).displacement(node, "ux"))
        command = [sys.executable, "-c", "from fiberframe.cli import main; main()", "report", str(path)]
        report = best(lambda: subprocess.run(command, check=True, capture_output=True), 2)
        print(f"{name}: {len(data) / 1e6:.1f} MB")
        print(f"create, write and reopen: {1000 * writing:.0f} ms; a plain write of the bytes: {1000 * copying:.0f} ms")
        print(f"open and read one node's history: {1000 * history:.0f} ms")
        print(
            f"fiberframe report, as a process: {report:.1f} s, {path.with_suffix('.html').stat().st_size / 1e6:.1f} MB"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
