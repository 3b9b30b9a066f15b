import csv
import json
import math
import shutil
from pathlib import Path

import pytest

import fiberframe

EXAMPLES = Path(__file__).parents[2] / "examples"
# The example's column: ten bars of 25 mm in 400 by 600.
STEEL = 10 * math.pi * 25**2 / 4
SQUASH = 30 * (240e3 - STEEL) + 400 * STEEL


@pytest.fixture
def section(tmp_path, monkeypatch, command):
    """Runs the command on the example, and returns its exit status, its JSON and what it said."""
    shutil.copy(EXAMPLES / "sections.toml", tmp_path)
    monkeypatch.chdir(tmp_path)

    def run(*words):
        status, out, said = command("section", "sections.toml", *words, "--json")
        return status, json.loads(out or "null"), said

    return run


def table(path):
    return list(csv.DictReader(Path(path).read_text(encoding="utf-8-sig").splitlines()))


def test_with_no_action_every_section_is_summed_up(section):
    status, answer, said = section()
    column, beam, pier = answer["sections"][:3]
    assert (status, column["n_least"], column["n_greatest"]) == (0, pytest.approx(-SQUASH), pytest.approx(400 * STEEL))
    assert beam["mx_positive"] > -2 * beam["mx_negative"] > 0
    assert (pier["axis"], "girder" in said) == ([0, 0], True)


def test_a_capacity_takes_units_and_names_its_axis_point(section):
    status, answer, said = section("wall", "--n", "-1000 kN", "--ex", "0.3 m", "--ey", 400, "--csv", "wall.csv")
    expected = fiberframe.section("sections.toml", "wall").capacity(-1e6, 4e8, 3e8)
    assert (status, answer["factor"], answer["material"]) == (0, pytest.approx(expected.factor), "concrete")
    assert answer["neutral_axis"] == pytest.approx(expected.neutral_axis._asdict())
    assert answer["bars"][0] == pytest.approx(expected.bars[0]._asdict())
    assert "Moments are about [283.3, 383.3] mm" in said
    assert float(table("wall.csv")[0]["value"]) == answer["factor"]


@pytest.mark.parametrize(
    ("words", "key", "shown"),
    [
        ("wall --mx 1e8 --hold-axial --solver bisection", "factor", "Neutral axis at"),
        ("column --n -1", "factor", "crushing of concrete"),
        ("pier --stresses --uncracked --n -5e6 --my 1e9", "bars", "each number is a bar"),
        ("girder --cracking --mx 1e9", "factor", "cracking of concrete"),
        ("girder --curvature --angle 10 --points 20", "first_yield", "first yield: "),
        ("girder --interaction --points 12", "moment", "N-M diagram"),
        ("beam --contour --n -1e6 --points 12", "my", "strength at N = -1e+06"),
        ("beam --surface --points 8", "n", "failure surface"),
        ("beam", "sections", "as drawn"),
    ],
)
def test_each_task_gives_json_a_table_and_a_figure(section, words, key, shown):
    status, answer, _ = section(*words.split(), "--plot", "figure.svg", "--csv", "table.csv")
    assert (status, answer["units"], bool(answer[key])) == (0, "N-mm", True)
    assert shown in Path("figure.svg").read_text(encoding="utf-8")
    assert len(table("table.csv")) >= 9


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("name,n,mx,my\n=地震,-4500500,0,0\nlift,3e6,0,0\n", "utf-8"),
        ("Loads\r\n\r\nCombination;N (kN);Mx (kN*m);note\r\n=地震;-4500,5;0;top\r\nlift;3000;0;\r\n", "shift_jis"),
        ("NAME\tN\n=地震\t-4.5005 MN\nlift\t3 MN\n", "utf-16"),
    ],
)
def test_load_combinations_as_people_save_them(section, text, encoding):
    Path("loads.csv").write_bytes(text.encode(encoding))
    status, answer, said = section("column", "--loads", "loads.csv", "--csv", "out.csv", "--plot", "out.svg")
    assert (status, answer["passes"], "FAILS" in said) == (1, False, True)
    used = {row["name"]: row["utilisation"] for row in answer["combinations"]}
    assert used == pytest.approx({"=地震": 4500500 / SQUASH, "lift": 3e6 / (400 * STEEL)})
    assert [(row["name"], row["verdict"]) for row in table("out.csv")] == [("'=地震", "ok"), ("lift", "FAILS")]


def test_a_combination_that_is_not_carried_fails_and_the_rest_run(section):
    Path("loads.csv").write_text("n,mx,my\n-2e7,1,0\n0,1e8,\n")
    status, answer, said = section("column", "--loads", "loads.csv", "--hold-axial")
    assert (status, [row["passes"] for row in answer["combinations"]]) == (1, [False, True])
    assert "not carried" in said
    assert "line 3: my left empty" in said


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("name,P,mx\na,-5e6,1e8\n", 'loads.csv: the column "P" is not known'),
        ("name,n,mx\na,-5e6,3 kN\n", "loads.csv: line 2: mx: "),
        ("name,n\na,-5e6\nb,\n", "line 3: has no n, mx or my"),
        ("name,n\na,1e999\n", "line 2: n: "),
    ],
)
def test_a_doubtful_load_table_is_refused(section, text, words):
    Path("loads.csv").write_text(text)
    status, _, said = section("column", "--loads", "loads.csv")
    assert (status, words in said) == (2, True)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("colum --mx 1", 'sections.toml: sections: "colum" is not a section; did you mean "column"?'),
        ("--mx 1", "there are several, so name one"),
        ("column --n -2e7 --mx 1 --hold-axial", f"carries from {-SQUASH:.6g} to {400 * STEEL:.6g}"),
        ("column --mx 5kN", "--mx: "),
        ("column --curvature --mx 1", "--mx: has no part in finding the curvature"),
        ("column --uncracked --mx 1", "use it with --stresses"),
        ("column --curvature --surface", "choose one"),
        ("column --interaction --points 0", "points: 0 is out of range"),
        ("column --curvature --angle nan", "angle: nan is not a finite number"),
        ("column --mx 1 --csv sections.toml", "would be overwritten"),
    ],
)
def test_a_bad_request_exits_2_with_its_mend(section, words, message):
    status, answer, said = section(*words.split())
    assert (status, answer) == (2, None)
    assert message in said


def test_the_labels_of_crowded_bars_do_not_cover_each_other():
    model = fiberframe.Model(
        units="kN-m",
        materials={
            "c": {"type": "concrete-parabola", "fc": 30e3, "eps0": 0.002},
            "s": {"type": "steel-bilinear", "E": 2e8, "fy": 345e3},
        },
        sections={
            "slab": {
                "regions": [{"material": "c", "rectangle": [2, 1]}],
                "bars": [{"material": "s", "diameter": 0.025, "row": {"count": 20, "cover": 0.05}}],
            }
        },
    )
    slab = fiberframe.section(model)
    figure = slab.plot(slab.capacity(mx=1))
    figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in figure.axes[0].texts]
    assert len(boxes) > 2 and all(box.count_overlaps(boxes) == 1 for box in boxes)
