"""Files of format 1 stay readable."""

from pathlib import Path

import h5py
import numpy as np
import pytest

import fiberframe
from fiberframe.io.results.format import SERIES

FOLDER = Path(__file__).parents[1] / "format1"


def test_the_kept_results_open_whole(tmp_path):
    with fiberframe.open_results(FOLDER / "girder.h5") as results:
        assert results.model == fiberframe.load(FOLDER / "girder.toml")
        assert (results.status, results.units, list(results.stages)) == ("failure", "kN-m", ["dead", "live"])
        assert all(len(results.series(name)) == results.steps for name in SERIES)
        assert [(event.cause, event.position) for event in results.events] == [("yield", 4), ("crushing", 4)]
        assert [load.at for load in results.layout.traffic["live"].point] == [4]
        assert "members.girder" in results.warnings[0]
        # Statics of a simple span, less the tendon's lift.
        factor, force = results.failure.load_factor, results.tendon_force("T/1", step=-1)[0]
        assert results.reaction("A", "fy", stage="live") == pytest.approx(20 + 20 * results.load_factor(stage="live"))
        moment = 5 * 8**2 / 8 + factor * 40 * 8 / 4 - force * 0.2 * 4 / np.hypot(4, 0.2)
        fibers = results.fibers("girder", 4)
        assert results.member_forces("girder").mx.max() == pytest.approx(moment)
        assert -fibers.stress @ (fibers.area * fibers.y) == pytest.approx(moment, rel=2e-3)
        assert results.summary()["tendons"]["T/1"]["after_anchoring"] == pytest.approx(400)
        assert fiberframe.check(results, required=1).verdict == "pass"
        assert len(fiberframe.export(results, tmp_path, solids=True, step=-1)) == 14


def test_a_new_file_holds_all_that_the_kept_one_does(tmp_path):
    def contents(path):
        found = set()
        with h5py.File(path) as file:
            found.update(file.attrs)
            file.visititems(
                lambda name, item: found.update((name, getattr(item, "ndim", None), key) for key in item.attrs)
            )
        return found

    new, kept = (
        fiberframe.run(FOLDER / "girder.toml", tmp_path / "new.h5"),
        fiberframe.open_results(FOLDER / "girder.h5"),
    )
    assert contents(kept.path) <= contents(new.path)
    assert new.failure.load_factor == pytest.approx(kept.failure.load_factor, rel=5e-3)
