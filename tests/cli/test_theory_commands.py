import csv
import json
import shutil
from pathlib import Path

import pytest
from frames import CASES

import fiberframe
from fiberframe.checks import verification
from fiberframe.checks.verification import closed_forms, published
from fiberframe.io.theory_plots import beam_figure

EXAMPLES = Path(__file__).parents[2] / "examples"
BEAM = ["beam", EXAMPLES / "rc-beam.toml"]
PIER = ["pier", EXAMPLES / "tall-pier.toml", "--height", "50 m", "--compression", "20 MN", "--steps", "2"]


def rows(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_beam_gives_one_curve_for_each_section(command, tmp_path):
    options = "--span", "3 m", "--shear-span", "1200", "--steps", "6", "--json", "--csv", tmp_path / "beams.csv"
    status, out, err = command(*BEAM, *options)
    beams, table = json.loads(out)["beams"], rows(tmp_path / "beams.csv")
    assert (status, [beam["section"] for beam in beams]) == (0, [f"case-{case}" for case in range(5)])
    assert [float(row["load (N)"]) for row in table] == [load for beam in beams for load in beam["load"]]
    assert all(float(row["moment (N·mm)"]) == pytest.approx(600 * float(row["load (N)"])) for row in table)
    assert "crushing of concrete-4 at 1200" in err


def test_the_band_holds_every_curve():
    model = fiberframe.load(EXAMPLES / "rc-beam.toml")
    beams = [fiberframe.beam(model, name, span=3000, shear_span=1200, steps=9) for name in model.sections]
    (band,) = beam_figure(beams).axes[0].collections
    box = band.get_paths()[0].get_extents()
    assert (box.x1, box.y1) == pytest.approx(
        [max(getattr(b, key)[-1] for b in beams) for key in ("deflection", "load")]
    )


def test_a_tendon_that_is_left_out_is_named(command):
    status, _, err = command("beam", EXAMPLES / "tendon-beam.toml", "--span", "12000")
    assert (status, "--tendon" in err) == (0, True)


def test_pier_writes_its_curve(command, tmp_path):
    status, out, _ = command(*PIER, "--deflection", "-0.1 m", "50", "--json", "--csv", tmp_path / "pier.csv")
    last = {key: float(value) for key, value in rows(tmp_path / "pier.csv")[-1].items()}
    assert (status, json.loads(out)["deflection"][-1]) == (0, [-100, 50])
    assert last["base My (N·mm)"] == pytest.approx(50e3 * last["load x (N)"] - 20e6 * 100)
    assert last["base Mx (N·mm)"] == pytest.approx(50e3 * last["load y (N)"] + 20e6 * 50)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([*BEAM, "--span", "3 kN"], "--span"),
        ([*BEAM, "case-7", "--span", "3000"], "did you mean"),
        ([*BEAM, "case-0", "--span", "3000", "--plot", "beam.doc"], ".png"),
        ([*PIER, "--deflection", "0", "0"], "tall-pier.toml: deflection"),
        (["verify", CASES / "section-strength.toml"], "section-strength.toml: members"),
        (["verify", "--levels", "3"], "--levels"),
    ],
)
def test_bad_input(command, words, message):
    status, out, err = command(*words)
    assert (status, out, message in err) == (2, "", True)


def test_the_model_is_never_overwritten(command, tmp_path):
    model = Path(shutil.copy(BEAM[1], tmp_path))
    assert command("beam", model, "--span", "3000", "--csv", model)[0] == 2
    assert model.read_bytes() == BEAM[1].read_bytes()


def test_a_wrong_reference_value_fails_verify(monkeypatch, command):
    monkeypatch.setattr(verification, "GROUPS", (published.lee_frame, closed_forms.euler_buckling))
    assert command("verify")[0] == 0
    monkeypatch.setattr(published, "LEE_LIMIT", 18.2)
    status, out, err = command("verify", "--json")
    assert status == 1
    assert [each["passed"] for each in json.loads(out)["comparisons"]] == [False, True]
    assert "MISS" in err
    assert "1 of 2" in err


def test_verify_on_a_model_that_does_not_converge(command):
    status, out, err = command("verify", CASES / "frame-portal.toml", "--json")
    assert (status, json.loads(out)["extrapolated"]) == (1, None)
    assert "does not converge" in err


def test_the_functions_take_a_path_and_name_it_in_a_refusal():
    path = EXAMPLES / "rc-beam.toml"
    loaded, named = (fiberframe.beam(model, "case-0", span=3000, steps=6) for model in (fiberframe.load(path), path))
    assert named.load.tolist() == loaded.load.tolist()
    with pytest.raises(fiberframe.InputError, match=r"rc-beam\.toml: height"):
        fiberframe.pier(path, "case-0", height=-1, compression=0, deflection=(1, 1))
