import csv
import json
from pathlib import Path

import pytest

EXAMPLE = Path(__file__).parents[2] / "examples" / "columns.toml"
HEADER = (
    "name,shape,diameter,height,compression,fc,cover,bar_diameter,bar_count,fy,fu,hoop_diameter,hoop_spacing,hoop_fy"
)
ROW = "circle,450,1600,500000,30,30,20,12,400,,10,80,400"


@pytest.fixture
def run(command):
    def call(*words):
        status, out, said = command("column", *words, "--json")
        return status, json.loads(out) if out else None, said

    return call


def test_the_example_shows_each_mode(run, tmp_path):
    code, found, err = run(EXAMPLE, "--compare", "--plot", tmp_path / "a.svg")
    assert code == 0
    assert [column["mode"] for column in found["columns"]] == ["shear", "flexure-shear", "flexure"]
    assert "yoda-variable" in err
    assert "shear capacity" in (tmp_path / "a.svg").read_text()


def test_bad_rows_are_named_and_the_others_run(run, tmp_path):
    rows = [f"{HEADER},note (old),mode", f"a,{ROW},=1+1,x", f"b,{ROW.replace('450', 'wide')},,", f"c,{ROW},1,2,3"]
    (tmp_path / "in.csv").write_text("\n".join([*rows, f"d,{ROW},007,"]))
    code, found, err = run(tmp_path / "in.csv", "--csv", tmp_path / "out.csv")
    assert code == 2
    assert [(bad["line"], bad["name"]) for bad in found["errors"]] == [(3, "b"), (4, "c")]
    assert 'in.csv: line 3, "b": diameter' in err
    carried = [(c["name"], c["note (old)"], c["input_mode"], c["mode"]) for c in found["columns"]]
    assert carried == [("a", "=1+1", "x", "flexure"), ("d", "007", "", "flexure")]
    written = list(csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert [row["note (old)"] for row in written] == ["'=1+1", "007"]
    assert float(written[0]["ductility"]) == found["columns"][0]["ductility"]


def test_units_of_a_csv(run, tmp_path):
    (tmp_path / "mm.csv").write_text(f"{HEADER}\na,{ROW}")
    (tmp_path / "m.csv").write_text(f"{HEADER}\na,circle,0.45,1.6,500,30e3,0.03,0.02,12,400e3,,0.01,0.08,400e3")
    usual, other = run(tmp_path / "mm.csv")[1], run(tmp_path / "m.csv", "--units", "kN-m")[1]
    assert other["columns"][0]["peak_moment"] == pytest.approx(usual["columns"][0]["peak_moment"] / 1e6)
    assert run(tmp_path / "m.csv")[0] == 2


def test_a_misspelt_optional_heading_is_pointed_out(run, tmp_path):
    (tmp_path / "a.csv").write_text(f"{HEADER.replace(',fu,', ',f_u,')}\na,{ROW.replace(',,', ',600,')}")
    assert 'did you mean "fu"' in run(tmp_path / "a.csv")[2]


def test_flags_choose_the_combination(run):
    named = run(EXAMPLE, "--name", "old", "--shear", "yoda-fixed", "--shear", "angle=mcft")[1]
    variable = run(EXAMPLE, "--name", "old", "--shear", "yoda-variable")[1]
    assert named["columns"] == variable["columns"]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--shear", "jsec"], 'did you mean "jsce"'),
        (["--shear", "gamma_c=0"], "gamma_c"),
        (["--shear", "aij-1997", "--shear", "angle=30"], "their own angle"),
        (["--units", "kN-m"], "state them once"),
        (["--name", "odl"], "is unknown"),
        (["--csv", EXAMPLE], "would be overwritten"),
    ],
)
def test_bad_flags(run, flags, words):
    code, _, err = run(EXAMPLE, *flags)
    assert code == 2
    assert words in err
