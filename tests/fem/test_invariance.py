"""What must not change the answer: units, numbering, rotation, steps and threads."""

import numpy as np
import pytest
from frames import case, pushed, resultant, run, span
from scipy.spatial.transform import Rotation

from fiberframe.fem import threads


def by_load(name, factor):
    data = case(name)
    data["stages"][-1] = {"name": "push", "loads": {"live": factor}, "steps": 4}
    return data


@pytest.mark.parametrize("name", ["frame-space", "frame-pier", "frame-arching"])
def test_reactions_balance_the_loads_at_every_step(name):
    data = case(name)
    results, dimension = run(data), data["dimension"]
    names, keys = list(data["nodes"]), ("fx", "fy", "fz")[:dimension]
    loads = {stage["name"]: np.zeros(results.reaction(step=0).shape) for stage in data["stages"]}
    for stage in data["stages"]:
        for load in data["loads"][next(iter(stage["loads"]))]["nodal"]:
            loads[stage["name"]][names.index(load["node"]), :dimension] = [load.get(key, 0) for key in keys]
    series = results.series("stage"), results.load_factor(), results.displacement(), results.reaction()
    for stage, factor, moves, reactions in zip(*series, strict=True):
        applied = factor * loads[stage] + (loads["dead"] if stage == "push" and "dead" in loads else 0)
        total = resultant(results.layout.coordinates + moves[:, :dimension], applied + reactions)
        assert np.abs(total / np.repeat([1, 5000], 3)).max() < 1e-6 * np.abs(applied).max()


@pytest.mark.parametrize("seed", range(2))
def test_rigid_rotation_turns_the_answer(seed):
    data, turn = by_load("frame-space", 250), Rotation.random(rng=np.random.default_rng(seed))
    for member in data["members"].values():
        member.setdefault("up", [0, 1, 0] if member["nodes"] == ["F0", "T0"] else [0, 0, 1])
    plain = run(data).displacement(step=-1)
    data["nodes"] = {name: (turn.apply(place) + 7000).tolist() for name, place in data["nodes"].items()}
    for member in data["members"].values():
        member["up"] = turn.apply(member["up"]).tolist()
    for load in (load for loads in data["loads"].values() for load in loads["nodal"]):
        load.update(
            zip(("fx", "fy", "fz"), turn.apply([load.get(k, 0) for k in ("fx", "fy", "fz")]).tolist(), strict=True)
        )
    turned = run(data).displacement(step=-1)
    for part in (slice(0, 3), slice(3, 6)):
        np.testing.assert_allclose(
            turned[:, part], turn.apply(plain[:, part]), atol=1e-5 * np.abs(plain[:, part]).max()
        )


def test_renumbering_changes_nothing():
    data = case("frame-space")
    plain, rng = run(data), np.random.default_rng(3)
    for table in ("nodes", "members", "supports", "sections", "materials"):
        data[table] = {str(name): data[table][name] for name in rng.permutation(list(data[table]))}
    shuffled = run(data)
    np.testing.assert_allclose(shuffled.load_factor(), plain.load_factor(), rtol=1e-6)
    np.testing.assert_allclose(shuffled.displacement("T2", "uy"), plain.displacement("T2", "uy"), atol=1e-4)
    assert (shuffled.failure.member, shuffled.failure.position) == (plain.failure.member, plain.failure.position)


def test_kilonewtons_and_metres_change_nothing():
    scales = {"fc": 1e3, "fres": 1e3, "E": 1e3, "fy": 1e3, "area": 1e-6, "fx": 1e-3, "fy:nodal": 1e-3, "qy": 1.0}
    scales |= dict.fromkeys(("rectangle", "at", "target", "A", "B", "C", "D"), 1e-3)

    def restated(value, key="", within=""):
        if isinstance(value, dict):
            return {name: restated(item, name, key) for name, item in value.items()}
        if isinstance(value, list):
            return [restated(item, key, within) for item in value]
        scale = scales.get(f"{key}:{within}", scales.get(key))
        return value * scale if scale and not isinstance(value, str) else value

    plain, other = run(case("frame-portal")), run(restated(case("frame-portal")) | {"units": "kN-m"})
    np.testing.assert_allclose(other.load_factor(), plain.load_factor(), rtol=1e-6)
    np.testing.assert_allclose(1000 * other.displacement("C", "ux"), plain.displacement("C", "ux"), atol=1e-4)
    assert other.summary()["iterations"] == pytest.approx(plain.summary()["iterations"], abs=3)


@pytest.mark.parametrize("name", ["frame-portal", "frame-arching", "frame-space", "frame-pier", "tendon-two-deviators"])
def test_failure_does_not_depend_on_the_steps(name):
    found = []
    for steps in (5, 500):
        data = case(name)
        data["analysis"]["stop_at_failure"] = True
        data["stages"][-1]["steps"] = steps
        data["stages"][-1]["control"]["target"] *= 3
        results = run(data)
        found.append((results.first_yield.load_factor, results.failure.load_factor))
    assert found[0] == pytest.approx(found[1], rel=2e-3)


def test_two_threads_give_the_same_bits_as_one(monkeypatch):
    monkeypatch.setattr(threads, "WORTH_A_THREAD", 100)
    answers = []
    for count in ("1", "2"):
        monkeypatch.setenv("NUMBA_NUM_THREADS", count)
        data = span({"nodal": [{"node": "M", "fy": -1000}]}, member={"section": "rc"}, geometry="corotational")
        answers.append(run(pushed(data, "M", "uy", -40)).displacement())
    assert np.array_equal(*answers)
