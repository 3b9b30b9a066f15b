"""Reading results by name, stage and step."""

import pickle
from pathlib import Path

import h5py
import numpy as np
import pytest
from frames import case
from made_up_solver import MadeUp, beam
from sample_runs import EI, elastic_beam, run_of

import fiberframe
from fiberframe import InputError
from fiberframe.io.results.damage import Damage
from fiberframe.io.results.shape import Shape
from fiberframe.io.running import record

PULL = {"pull": {"nodal": [{"node": "B", "fx": 6}]}}
ONE_ELEMENT = {"element": "force", "divisions": 1, "points": 5}


@pytest.fixture
def counted(tmp_path):
    """Every number of step i is i + 1. The first two steps are the stage "dead"."""
    return record(beam(), MadeUp(beam(), 6), tmp_path / "a.h5")


def test_stage_and_step_choose_rows(counted):
    assert counted.stages == {"dead": range(2), "押す": range(2, 6)}
    assert counted.displacement().shape == (6, 5, 3)
    assert counted.displacement("B", "UY", stage="押す").tolist() == [3, 4, 5, 6]
    assert counted.reaction("A", "fy", stage="押す", step=0) == 3
    assert counted.load_factor(stage="dead", step=-1) == 2
    assert counted.time(stage="押す", step=slice(1, None, 2)).tolist() == [4, 6]
    assert counted.section_history("beam", 10, stage="dead").force.tolist() == [[1, 1], [2, 2]]
    assert (counted.first_yield.step, counted.first_yield.material, counted.failure) == (3, None, None)
    assert pickle.loads(pickle.dumps(counted)).summary() == counted.summary()


@pytest.mark.parametrize(
    ("ask", "words"),
    [
        (lambda r: r.displacement("b"), 'did you mean "B"'),
        (lambda r: r.displacement("A", "uz"), 'dof "uz": is unknown'),
        (lambda r: r.load_factor(stage="deed"), 'did you mean "dead"'),
        (lambda r: r.tendon_force("t"), 'did you mean "T"'),
        (lambda r: r.member_forces("bean"), 'did you mean "beam"'),
        (lambda r: r.series("end_force"), 'did you mean "end_forces"'),
        (lambda r: r.series("end_forces", 99), "index"),
        (lambda r: r.time(stage="dead", step=2), "has 2 steps"),
        (lambda r: r.section_history("beam", 10000), "from 0 to 10"),
        (lambda r: r.fibers("beam", 5), "is elastic"),
        (lambda r: (r.close(), r.time()), "is closed"),
    ],
)
def test_a_wrong_request_names_the_mend(counted, ask, words):
    with pytest.raises(InputError, match=words) as caught:
        ask(counted)
    assert "damaged" not in str(caught.value)


def test_a_foreign_or_damaged_file_is_named(counted, tmp_path):
    whole = counted.path.read_bytes()
    (tmp_path / "model.toml").write_text("format = 1")
    (tmp_path / "cut.h5").write_bytes(whole[: len(whole) // 2])
    (tmp_path / "newer.h5").write_bytes(whole)
    (tmp_path / "uneven.h5").write_bytes(whole)
    with h5py.File(tmp_path / "other.h5", "w") as other, h5py.File(tmp_path / "newer.h5", "r+") as newer:
        other["x"], newer.attrs["format_version"] = 1, 2
    with h5py.File(tmp_path / "uneven.h5", "r+") as uneven:
        uneven["steps/time"].resize((3,))
    for name, words in {
        "absent.h5": "cannot be read",
        "model.toml": "not a results file",
        "other.h5": "not a results file",
        "cut.h5": "is damaged",
        "uneven.h5": "is damaged",
        "newer.h5": "upgrade",
    }.items():
        with pytest.raises(InputError, match=f"{name}: .*{words}"):
            fiberframe.open_results(tmp_path / name)


@pytest.mark.skipif(not Path("/proc/self/io").exists(), reason="needs Linux to count the bytes that are read")
def test_one_history_reads_little_of_the_file(tmp_path):
    def bytes_read():
        return int(Path("/proc/self/io").read_text().split()[1])

    record(beam(), MadeUp(beam(), 50, elements=2000), tmp_path / "a.h5").displacement("B", "ux")
    before = bytes_read()
    assert fiberframe.open_results(tmp_path / "a.h5").displacement("B", "ux").tolist() == list(range(1, 51))
    assert bytes_read() - before < (tmp_path / "a.h5").stat().st_size / 50


@pytest.mark.parametrize("member", [ONE_ELEMENT, {}, {"element": "displacement", "divisions": 3, "points": 2}])
def test_diagrams_follow_statics_between_the_nodes(member):
    """12 kN at 3 m, from one stage; and from the next, 0 to 6 kN/m over 4 m to 8 m, which is 12 kN at 6.67 m."""
    loads = {
        "point": {"point": [{"member": "beam", "at": 3, "fy": -6, "fx": 2}]},
        "wedge": {"distributed": [{"member": "beam", "qy": [0, -6], "start": 4, "end": 8}]},
    }
    stages = [{"name": "one", "loads": {"point": 2}, "steps": 1}, {"name": "two", "loads": {"wedge": 1}, "steps": 2}]
    results = fiberframe.run(elastic_beam(loads, stages, **member))
    for step, share in ((0, 0.5), (1, 1.0)):
        found = results.member_forces("beam", stage="two", step=step)
        x = found.position
        left, run = 12 * 0.7 + share * 12 / 3, np.clip(x - 4, 0, 4)
        wedge = share * 0.75 * run**2
        assert found.mx == pytest.approx(left * x - 12 * np.maximum(x - 3, 0) - wedge * (x - 4 - 2 * run / 3), abs=1e-6)
        clear = abs(x - 3) > 1e-6
        assert found.vy[clear] == pytest.approx((left - 12 * (x > 3) - wedge)[clear], abs=1e-6)
        assert found.n[clear] == pytest.approx(4 * (x < 3)[clear], abs=1e-6)


def test_diagrams_in_space_keep_the_signs():
    """Along X the section's y is Z and its x is Y, and a positive My compresses +x."""
    loads = {"both": {"distributed": [{"member": "beam", "qz": -2}], "point": [{"member": "beam", "at": 5, "fy": -8}]}}
    found = fiberframe.run(elastic_beam(loads | PULL, dimension=3, **ONE_ELEMENT)).member_forces("beam")
    x = found.position
    assert found.mx == pytest.approx(x * (10 - x), abs=1e-6)
    assert found.my == pytest.approx(4 * np.minimum(x, 10 - x), abs=1e-6)
    assert (found.vx[0], found.vx[-1]) == pytest.approx((4, -4))


@pytest.mark.parametrize("dimension", [2, 3])
def test_the_drawn_shape_bows_between_the_nodes(dimension):
    load = {"member": "beam", "qy": -2} | ({"qz": -3} if dimension == 3 else {})
    results = fiberframe.run(
        elastic_beam({"q": {"distributed": [load]}} | PULL, None, dimension, **ONE_ELEMENT | {"points": 9})
    )
    shape, displacement = Shape(results.model, results.layout), results.displacement(step=-1)
    middle = shape.movement(displacement, results.series("section_strain", step=-1), 3)[4, 1]
    sag = -5 * 10**4 / (384 * EI) * np.array([2, 0] if dimension == 2 else [4, 3])
    assert middle[0] == pytest.approx(6 * 5 / 6e6)
    assert middle[1:] == pytest.approx(sag, rel=0.02, abs=1e-9)
    # The cubic through the end slopes, qL³/24EI, has four fifths of the sag.
    assert shape.movement(displacement, shape.elastic_planes(displacement), 3)[4, 1, 1:] == pytest.approx(
        0.8 * sag, abs=1e-9
    )


@pytest.mark.parametrize(("name", "member"), [("dynamic-portal", "left"), ("frame-space", "c1")])
def test_replayed_fibers_add_up_to_the_recorded_forces(name, member):
    results = run_of(name)
    fibers, history = results.fibers(member, 0, step=None), results.section_history(member, 0)
    sums = fibers.stress @ (fibers.area * [np.ones_like(fibers.y), -fibers.y, -fibers.x]).T
    assert np.abs(fibers.strain).max() > 345 / 200000
    assert (np.abs(sums[:, : results.model.dimension] - history.force) < 1e-3 * np.abs(history.force).max(axis=0)).all()
    assert results.fibers(member, 0, step=40).stress.tolist() == fibers.stress[40].tolist()


def test_fibers_of_a_tapered_pretensioned_member():
    data = case("tendon-two-deviators")
    tee = data["sections"]["tee"] | {"deduct_bars": True}
    tee["bars"] = [*tee["bars"], {"material": "strand", "area": 200, "at": [[0, -200]], "prestress": 1000}]
    data["sections"] = {
        "tee": tee,
        "wide": tee | {"regions": [tee["regions"][0] | {"rectangle": [1000, 120]}, tee["regions"][1]]},
    }
    data["members"]["girder"]["section"] = ["wide", "tee", "tee", "tee", "tee"]
    results = fiberframe.run(fiberframe.Model(**data | {"stages": data["stages"][:1]}))
    fibers = results.fibers("girder", 1500)
    assert fibers.area.sum() == pytest.approx((1000 - 400 * 1500 / 4000) * 120 + 200 * 480)
    assert fibers.stress @ fibers.area == pytest.approx(results.section_history("girder", 1500).force[-1, 0])


def test_zones_change_at_the_events():
    results = run_of("tendon-two-deviators")
    damage, first, last = Damage(results), results.first_yield, results.failure
    assert [damage.states(step).max() for step in (first.step - 1, first.step, last.step - 1, last.step)] == [
        1,
        2,
        2,
        3,
    ]
    assert damage.states(last.step)[[0, last.section]].tolist() == [0, 3]
    assert damage.critical() == (last.section, last.step)


def test_drift_is_sway_since_the_stage_began_over_height():
    results = run_of("dynamic-portal")
    sway = results.displacement("B", "ux", stage="quake") - results.displacement("B", "ux", stage="dead", step=-1)
    drifts = {drift.member: drift for drift in results.drifts()}
    assert set(drifts) == {"left", "right"}
    assert abs(drifts["left"].peak) == pytest.approx(np.abs(sway).max() / 3500)
    assert drifts["left"].residual == pytest.approx(sway[-1] / 3500)


def test_the_summary_says_which_tendon_force_is_which():
    """A straight tendon on the axis loses the anchor set over the flexibility of itself and the beam."""
    data = beam().model_dump(exclude_unset=True)
    data["tendons"]["T"]["anchor_set"] = 0.006
    forces = fiberframe.run(fiberframe.Model(**data)).summary()["tendons"]["T"]
    assert (forces["at_jack"], forces["at_failure"]) == (900, None)
    assert forces["after_anchoring"] == pytest.approx(900 - 0.006 / (10 / 195e3 + 10 / 6e6), rel=2e-3)


def test_the_file_alone_can_be_run_again(tmp_path):
    first = fiberframe.run(elastic_beam({"q": {"distributed": [{"member": "beam", "qy": -2}]}}), tmp_path / "a.h5")
    again = fiberframe.run(fiberframe.open_results(tmp_path / "a.h5").model)
    assert again.displacement().tolist() == first.displacement().tolist()
    assert again.displacement("B", "rz", step=-1) == pytest.approx(2 * 10**3 / (24 * EI))
