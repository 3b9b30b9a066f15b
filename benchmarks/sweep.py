"""A sweep of 64 runs: on one worker and on two, and on a Dask cluster on loopback, also when a worker is killed.

Usage: python benchmarks/sweep.py [REPEATS]
"""

import json
import os
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import fiberframe

GRID = {"materials.concrete.fc": range(28, 44, 2), "materials.rebar.fy": range(340, 500, 20)}
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@contextmanager
def cluster(folder):
    """A `dask scheduler` and two `dask worker` processes. Yields the address and the workers."""
    from distributed import Client

    home = str(Path(fiberframe.__file__).parents[1])
    environment = os.environ | {"NUMBA_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": home}
    card = Path(folder) / "scheduler.json"
    with ExitStack() as stack:

        def start(*words):
            command = [sys.executable, "-m", "dask", *words, *LOOPBACK, "--scheduler-file", card]
            process = subprocess.Popen(
                command, env=environment | {"TMPDIR": str(folder)}, cwd=folder, stderr=subprocess.DEVNULL
            )
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        start("scheduler", "--port", "0")
        workers = [start("worker", "--no-nanny", "--nthreads", "1") for _ in range(2)]
        with Client(scheduler_file=str(card), timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
            address = client.scheduler.address
        yield address, workers


def timed(model, **options):
    start = time.perf_counter()
    rows = fiberframe.sweep(model, GRID, **options)
    return time.perf_counter() - start, rows


def main(repeats):
    from workloads import WORKLOADS

    with TemporaryDirectory() as folder:
        model = Path(folder) / "frame-2d.json"
        model.write_text(json.dumps(WORKLOADS["frame-2d"]()))
        fiberframe.run(model)  # compiles
        pairs = [(timed(model, workers=1), timed(model, workers=2)) for _ in range(repeats)]
        (one, rows), (two, same) = (min(runs, key=lambda run: run[0]) for runs in zip(*pairs, strict=True))
        print(f"{sum(row['status'] == 'completed' for row in rows)} of {len(rows)} runs completed")
        print(f"one worker   {one:6.1f} s")
        print(f"two workers  {two:6.1f} s   {one / two:.2f} times faster   same table: {same == rows}")
        with cluster(folder) as (address, workers):
            seconds, same = timed(model, scheduler=address)
            print(f"Dask, two    {seconds:6.1f} s   same table: {same == rows}")
            seconds, same = timed(model, scheduler=address, progress=lambda done, _: done == 16 and workers[0].kill())
            print(f"one killed   {seconds:6.1f} s   same table: {same == rows}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1)
