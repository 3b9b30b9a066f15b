"""Models with answers from OpenSees, closed forms and published benchmarks."""

import json

import numpy as np
import pytest
from frames import CASES

import fiberframe

NAMES = sorted(path.stem for path in CASES.glob("*.toml") if not path.stem.startswith("section"))


def series(results, key, stage):
    if key == "load_factor":
        return results.load_factor(stage=stage)
    if key.endswith("]"):
        tendon, segment = key[:-1].split("[")
        return results.tendon_force(tendon, stage=stage)[:, int(segment)]
    return results.displacement(*key.split("."), stage=stage)


@pytest.mark.parametrize("name", NAMES)
def test_case_agrees_with_its_reference(name):
    expected = json.loads((CASES / f"{name}.expected.json").read_text())
    results, stage, tolerance = fiberframe.run(CASES / f"{name}.toml"), expected["stage"], expected["tolerance"]
    time = results.time(stage=stage)
    assert time[-1] >= expected["time"][-1] - 1e-5
    for key, values in expected["series"].items():
        ours = np.interp(expected["time"], time, series(results, key, stage))
        np.testing.assert_allclose(ours, values, rtol=0, atol=tolerance * np.abs(values).max(), err_msg=key)
    for key, value in expected.get("summary", {}).items():
        event, field = key.split(".")
        assert getattr(getattr(results, event), field) == pytest.approx(value, rel=tolerance)
