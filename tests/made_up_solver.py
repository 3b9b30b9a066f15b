"""A solver that makes up its steps, so that the writer can be tested with known numbers and at a chosen pace."""

import itertools
import time

import numpy as np

import fiberframe
from fiberframe.fem.records import Event, Layout, Outcome, Step, TendonLayout


def beam(tendon="T", stage="押す"):
    return fiberframe.Model(
        units="kN-m",
        materials={"strand": {"type": "strand-trilinear", "E": 195e6, "fpu": 1860e3}},
        sections={"plain": {"type": "elastic", "E": 30e6, "A": 0.2, "Ix": 0.004}},
        nodes={"A": [0, 0], "B": [10, 0]},
        supports={"A": "pinned", "B": ["uy"]},
        members={"beam": {"nodes": ["A", "B"], "section": "plain"}},
        tendons={tendon: {"material": "strand", "area": 1e-3, "force": 900, "path": [{"node": "A"}, {"node": "B"}]}},
        loads={"live": {"distributed": [{"member": "beam", "qy": -1}]}},
        stages=[{"name": "dead", "stress": [tendon], "steps": 2}, {"name": stage, "loads": {"live": 1}}],
    )


class MadeUp:
    """Every number of step i is i + 1. `ending` is a status, or an exception to raise."""

    def __init__(self, model, count=None, elements=4, ending="completed", pause=lambda step: 0):
        self.model, self.count, self.ending, self.pause = model, count, ending, pause
        self.outcome = Outcome()
        along, index = np.linspace(0, 10, elements + 1), np.arange(elements)
        self.layout = Layout(
            ["A", "B", *(f"beam.{i}" for i in index[1:])],
            np.c_[np.r_[0, 10, along[1:-1]], 0 * along],
            ["beam"] * elements,
            np.c_[np.r_[0, index[1:] + 1], np.r_[index[1:] + 1, 1]],
            np.c_[along[:-1], along[1:]],
            np.tile([[0.0, 0, -1], [0, 1, 0], [1, 0, 0]], (elements, 1, 1)),
            np.repeat(index, 3),
            (np.arange(3 * elements) + 0.5) * 10 / (3 * elements),
            np.full(3 * elements, 10 / (3 * elements)),
            [("plain", "plain")] * (3 * elements),
            np.zeros(3 * elements),
            {name: TendonLayout(np.array([0, 1]), np.zeros((2, 2))) for name in model.tendons},
        )

    def steps(self):
        n = len(self.layout.element_nodes)
        shapes = [(n + 1, 3), (n + 1, 3), (n, 2, 3), (3 * n, 2), (3 * n, 2), (3 * n, 1)]
        for i in itertools.count() if self.count is None else range(self.count):
            if seconds := self.pause(i):
                time.sleep(seconds)
            value, stage = i + 1.0, self.model.stages[i >= 2].name
            events = [Event("first_yield", "yield", i, stage, value, value, value, "beam", 5.0, None, 3)] * (i == 3)
            arrays = [np.full(shape, value) for shape in shapes]
            tendons = {name: np.array([value]) for name in self.model.tendons}
            yield Step(stage, value, value, value, *arrays, tendons, np.full(4, value), i + 1, value, tuple(events))
        if isinstance(self.ending, BaseException):
            raise self.ending
        self.outcome = Outcome(self.ending, "because" * (self.ending != "completed"), 7, ["注意"])
