"""The commands run, modes, draw, report and export."""

import io
import json
import math
import shutil
import sys

import numba
import pytest
from made_up_solver import MadeUp, beam
from sample_runs import CASES, EI, elastic_beam

import fiberframe
from fiberframe.cli import main
from fiberframe.cli.progress import progress_bar
from fiberframe.io import running
from fiberframe.io.compiling import compile_notice


@pytest.fixture
def command(capsys):
    def call(*words):
        with pytest.raises(SystemExit) as caught:
            main([str(word) for word in words])
        return caught.value.code, *capsys.readouterr()

    return call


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


@pytest.mark.parametrize("name", ["run", "draw", "report", "export"])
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


def test_compiling_is_announced_only_when_it_happens(capsys):
    double = numba.njit(lambda x: 2 * x)
    for said in (1, 0):
        with compile_notice():
            double(1), double(1.0)
        assert capsys.readouterr().err.count("compiling") == said
