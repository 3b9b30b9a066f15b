"""Whole processes on small models, and the first run's compilation.   python benchmarks/startup.py"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from timing import best
from workloads import pier, with_force_elements

HERE = Path(__file__).parent

with tempfile.TemporaryDirectory() as folder:
    space = Path(folder, "space.json")
    space.write_text(json.dumps(with_force_elements(pier())))
    girder, results = HERE.parent / "examples" / "girder.toml", Path(folder, "results.h5")

    def seconds(*words, repeats=5, cache="shared"):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(Path(folder, cache))}
        command = [sys.executable, *map(str, words)]
        return best(lambda: subprocess.run(command, check=True, capture_output=True, env=environment), repeats)

    ours, portal = ("-c", "from fiberframe.cli import main; main()"), HERE.parent / "tests/cases/frame-portal.toml"
    rows = {
        "`fiberframe --help`": seconds(*ours, "--help"),
        "The girder example's first `check`, compiling": seconds(*ours, "check", girder, repeats=1),
        "The same `check`, warm": seconds(*ours, "check", girder),
        "Its `run`, warm": seconds(*ours, "run", girder, "-o", results),
        "The first `run` of a 3D frame, compiling": seconds(*ours, "run", space, "-o", results, repeats=1, cache="3D"),
        "A small portal frame, warm": seconds(*ours, "run", portal, "-o", results),
        "The same on OpenSees": seconds(HERE / "opensees_peer.py", portal),
    }
print("| Process | Time, s |\n|---|---|")
for title, value in rows.items():
    print(f"| {title} | {value:.2f} |")
