"""The commands run, modes, draw, report and export."""

import io
import json
import math
import shutil
import subprocess
import sys

import numba
import pytest
from frames import CASES
from made_up_solver import MadeUp, beam
from sample_models import PIER, changed
from sample_runs import EI, elastic_beam

import fiberframe
from fiberframe.cli.progress import progress_bar
from fiberframe.io import compiling, running
from fiberframe.io.compiling import compile_notice


@pytest.fixture
def girder(tmp_path):
    return shutil.copy(CASES / "tendon-two-deviators.toml", tmp_path / "girder.toml")


def test_run_writes_beside_the_model_and_says_what_happened(command, girder):
    status, out, said = command("run", girder, "--json")
    summary = json.loads(out)
    expected = json.loads((CASES / "tendon-two-deviators.expected.json").read_text())["summary"]
    assert (status, summary["status"], summary["results"]) == (0, "failure", str(girder.with_suffix(".h5")))
    assert summary["failure"]["load_factor"] == pytest.approx(expected["failure.load_factor"], rel=0.01)
    assert all(
        words in said for words in ("rebar yields in girder", "concrete crushes", "at the jack", "after anchoring")
    )
    assert "\x1b" not in said
    assert command("export", girder.with_suffix(".h5"), "--step", -1)[0] == 0
    assert command("draw", girder.with_suffix(".h5"), "tendons")[0] == 0
    assert (girder.parent / "girder-export" / "members.pvd").exists()
    assert (girder.parent / "girder-tendons.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("name", ["run", "check", "draw", "report", "export"])
def test_no_command_overwrites_the_model(command, girder, name):
    text = girder.read_text()
    assert command(name, girder, "-o", girder)[0] == 2
    assert girder.read_text() == text


def test_a_mechanism_leaves_earlier_results(command, girder):
    girder.with_suffix(".h5").write_bytes(b"earlier")
    girder.write_text(girder.read_text().replace('A = ["ux", "uy"]', 'A = ["uy"]'))
    status, out, said = command("run", girder, "--json")
    assert (status, out, girder.with_suffix(".h5").read_bytes()) == (2, "", b"earlier")
    assert "girder.toml" in said
    assert "ux" in said
    assert command("draw", girder)[0] == 0


@pytest.mark.parametrize(("ending", "code"), [("not-converged", 3), (KeyboardInterrupt(), 130)])
def test_an_unfinished_run_has_its_own_exit_status(command, tmp_path, monkeypatch, ending, code):
    (tmp_path / "beam.json").write_text(beam().to_json(), "utf-8")
    monkeypatch.setattr(running, "Analysis", lambda model: MadeUp(model, 3, ending=ending))
    status, out, said = command("run", tmp_path / "beam.json", "--json")
    assert status == code
    assert fiberframe.open_results(tmp_path / "beam.h5").steps == 3
    if code == 3:
        assert json.loads(out)["status"] == "not-converged"
        assert "not a result" in said
        assert "warning: 注意" in said


def test_modes_of_a_mass_at_midspan(command, tmp_path):
    data = elastic_beam({"q": {"nodal": [{"node": "B", "fx": 1}]}}).model_dump(exclude_unset=True)
    data["nodes"]["M"], data["members"]["beam"]["nodes"], data["masses"] = [5, 0], ["A", "M", "B"], {"M": 2}
    (tmp_path / "beam.json").write_text(fiberframe.Model(**data).to_json())
    files = "--plot", tmp_path / "modes.svg", "--csv", tmp_path / "modes.csv"
    status, out, said = command("modes", tmp_path / "beam.json", "--count", 2, "--json", *files)
    assert status == 0, said
    found, period = json.loads(out), 2 * math.pi * math.sqrt(2 * 10**3 / (48 * EI))
    assert found["periods"] == pytest.approx([period, 2 * math.pi * math.sqrt(2 * 5 / 6e6)])
    assert abs(found["shapes"][0][found["nodes"].index("M")][found["dofs"].index("uy")]) == pytest.approx(1)
    assert f"Mode 1: {period:.4g} s" in (tmp_path / "modes.svg").read_text("utf-8")
    assert "period (s)" in (tmp_path / "modes.csv").read_text("utf-8")


def test_a_terminal_gets_a_progress_bar(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stderr", screen := Terminal())
    monkeypatch.setenv("TERM", "xterm")
    model = beam(stage="[red]up")
    running.record(model, MadeUp(model, 3), None, progress_bar)
    assert "[red]up: load factor 3" in screen.getvalue()


def test_compiling_is_announced_once_and_only_when_it_happens(capsys, monkeypatch):
    double = numba.njit(lambda x: 2 * x)
    for said in (1, 0):
        monkeypatch.setattr(compiling._Notice, "said", False)
        for number in (1, 1.0):
            with compile_notice():
                double(number)
        assert capsys.readouterr().err.count("compiling") == said


def test_a_slip_in_an_output_name_costs_no_file(command, girder, monkeypatch):
    monkeypatch.chdir(girder.parent)
    assert command("run", girder)[0] == 0
    shutil.copy("girder.h5", "other.dat")
    girder.with_suffix(".html").write_text("a report")
    before = {file: file.read_bytes() for file in girder.parent.iterdir()}
    for words, why in (
        (["schema", "-o", girder], "model file"),
        (["run", girder, "-o", "girder.html"], "end the name in .h5"),
        (["check", girder, "-o", "verdict.json"], "end the name in .h5"),
        (["report", girder, "-o", "girder.h5"], "holds results"),
        (["influence", girder, "girder", 1000, "--csv", "other.dat"], "holds results"),
    ):
        status, _, said = command(*words)
        assert status == 2 and why in said
    assert {file: file.read_bytes() for file in girder.parent.iterdir()} == before
    assert [command("schema", "-o", "schema.json")[0] for _ in range(2)] == [0, 0]


def test_results_serve_for_a_model_and_a_model_for_results(command, girder, monkeypatch):
    monkeypatch.chdir(girder.parent)
    first = json.loads(command("run", girder, "--json")[1])
    again = json.loads(command("run", "girder.h5", "-o", "again.h5", "--json")[1])
    assert again["failure"] == first["failure"]
    assert fiberframe.load("girder.h5") == fiberframe.load(girder)
    for source in ("girder.toml", "girder.h5"):
        assert command("export", source, "--format", "csv", "-o", f"from {source}.d")[0] == 0
    tables = [(girder.parent / f"from girder.{kind}.d" / "steps.csv").read_bytes() for kind in ("toml", "h5")]
    assert tables[0] == tables[1]
    assert command("draw", girder, "forces", "--stage", "push", "--step", 0, "-o", "forces.svg")[0] == 0
    factor = fiberframe.open_results("girder.h5").load_factor(stage="push", step=0)
    assert f"load factor {factor:.5g}" in (girder.parent / "forces.svg").read_text("utf-8")


def test_the_report_takes_and_states_every_setting_of_the_check(command, tmp_path):
    assert command("example", "girder", "-o", tmp_path)[0] == 0
    flags = tmp_path / "girder.toml", "--stage", "live", "--shear", "jra", "--shear", "gamma_bs=4", "--required", 3
    status, out, said = command("check", *flags, "--json")
    verdict = json.loads(out)
    assert (status, verdict["mode"], verdict["shear"]["settings"]) == (1, "shear", {"gamma_bs": 4})
    assert "Verdict: fail" in command("report", *flags)[2]
    page = (tmp_path / "girder.html").read_text("utf-8")
    for words in ("Shear by jra, gamma_bs = 4", verdict["reasons"][0]):
        assert words in page and words in said


def test_a_run_that_broke_off_is_not_drawn_or_exported_in_silence(command, tmp_path, monkeypatch):
    (tmp_path / "beam.json").write_text(beam().to_json(), "utf-8")
    monkeypatch.setattr(running, "Analysis", lambda model: MadeUp(model, 3, ending="not-converged"))
    command("run", tmp_path / "beam.json")
    for name, *rest in (["export", "--format", "csv"], ["draw", "convergence"]):
        assert command(name, tmp_path / "beam.json", *rest)[0] == 3
        status, _, said = command(name, tmp_path / "beam.h5", *rest)
        assert status == 0 and "warning: Did not converge" in said


def test_json_is_printed_when_nothing_converges(command, girder, monkeypatch):
    def unbalanced(*_, **__):
        raise fiberframe.ConvergenceError("no balance")

    monkeypatch.setattr(running, "modes", unbalanced)
    status, out, _ = command("modes", girder, "--json")
    assert (status, json.loads(out)) == (3, {"status": "not-converged", "message": "no balance"})


def test_a_transient_run_states_its_peak(command, tmp_path):
    (tmp_path / "pier.json").write_text(json.dumps(changed(PIER, {"stages.0.duration": 0.5})))
    said = command("run", tmp_path / "pier.json")[2]
    sway = fiberframe.open_results(tmp_path / "pier.h5").displacement("top", "ux")
    assert max(abs(sway)) > 1.1 * abs(sway[-1])
    assert f"Peak: {0.02 * (abs(sway).argmax() + 1):.4g} s, displacement {max(sway, key=abs):.5g} mm" in said


def test_a_distance_may_have_a_unit(command, girder):
    bare, stated = (command("influence", girder, "girder", at, "--json") for at in (1500, "1.5 m"))
    assert bare[0] == 0 and bare[1] == stated[1]


def test_results_in_memory_that_are_never_closed_do_not_crash_the_exit(girder):
    script = "import gc, sys, fiberframe; kept = fiberframe.run(sys.argv[1]); kept.itself = kept; gc.freeze()"
    assert subprocess.run([sys.executable, "-c", script, girder], check=False).returncode == 0
