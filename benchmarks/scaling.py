"""Time and memory at ten times the elements, fibers or steps.   python benchmarks/scaling.py"""

import json
import tempfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from frames import ours
from workloads import building, shaken_pier


def frame(bays=6, layers=40, steps=100):
    model = building(20, bays, steps=steps)
    for section in model["sections"].values():
        section["regions"][0]["fibers"] = [1, layers]
    return model


MODELS = {
    "a plane frame": frame(),
    "10 times its elements": frame(bays=64),
    "10 times its fibers": frame(layers=472),
    "10 times its steps": frame(steps=1000),
    "a shaken pier, 4,000 steps": shaken_pier(),
    "the same, 40,000 steps": shaken_pier(40000),
}

if __name__ == "__main__":
    print("| Model | Time, s | Memory, MB |\n|---|---|---|")
    for title, model in MODELS.items():
        with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, get_context("spawn")) as pool:
            path = Path(folder, "model.json")
            path.write_text(json.dumps(model))
            seconds, memory, *_ = pool.submit(ours, path, 2).result()
        print(f"| {title} | {seconds:.3g} | {memory:.0f} |", flush=True)
