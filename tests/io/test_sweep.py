import csv
import json
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest
from sample_models import PORTAL, changed
from sample_records import AT2

import fiberframe
from benchmarks.sweep import cluster
from fiberframe.cli import main
from fiberframe.io import sweep as sweeping
from fiberframe.io.sweep import pools, worker
from fiberframe.io.sweep.plot import sweep_figure
from fiberframe.io.sweep.variants import assign, parse_grid, variants_of

CANTILEVER = {
    "format": 1,
    "units": "N-mm",
    "dimension": 2,
    "analysis": {"geometry": "linear"},
    "sections": {"post": {"type": "elastic", "E": 30000, "A": 1e5, "Ix": 1e9}},
    "nodes": {"base": [0, 0], "top": [0, 3000]},
    "supports": {"base": "fixed"},
    "masses": {"top": 1},
    "members": {"post": {"nodes": ["base", "top"], "section": "post"}},
    "loads": {"unit": {"nodal": [{"node": "top", "fx": 1}]}},
    "stages": [
        {"name": "push", "loads": {"unit": 1}, "control": {"node": "top", "dof": "ux", "target": 9}, "steps": 2}
    ],
}
E, LENGTH = "sections.post.E", "nodes.top[1]"
GRID = {E: [20000, 30000, 40000], LENGTH: [2000, 3000]}
FORCES = pytest.approx([3 * modulus * 1e9 * 9 / length**3 for modulus in GRID[E] for length in GRID[LENGTH]])


def peaks(rows):
    return [row["peak_load_factor"] for row in rows]


@pytest.fixture
def model(tmp_path):
    (tmp_path / "post.json").write_text(json.dumps(CANTILEVER))
    return tmp_path / "post.json"


@pytest.fixture
def submitted(monkeypatch):
    """Runs stay in this process, which is quicker, and are listed."""
    texts = []

    @contextmanager
    def pool(workers, checked):
        def submit(text):
            texts.append(text)
            return threads.submit(worker.run_one, text, checked, fiberframe.__version__)

        with ThreadPoolExecutor(1) as threads:
            yield pools.Pool(submit, lambda: 1)

    monkeypatch.setattr(sweeping, "local_pool", pool)
    return texts


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ("30,40.5", [30, 40.5]),
        ("0.1:0.3:0.1", [0.1, 0.2, 0.3]),
        ("-1:-4:-2 kN", ["-1 kN", "-3 kN"]),
        ("30 MPa, a.AT2,true", ["30 MPa", "a.AT2", True]),
        ("[1, 2],[3, 4]", [[1, 2], [3, 4]]),
    ],
)
def test_values_on_the_command_line(values, expected):
    assert parse_grid([f"a.b={values}"]) == {"a.b": expected}


def test_keys_reach_lists_stages_and_every_entry():
    document = changed(PORTAL, {})
    keys = {"tendons.*.force": 1, "Stages.push.control.TARGET": 2, 'sections."rc".bars[0].area': 3, "check.required": 4}
    for key, value in keys.items():
        assign(document, key, value)
    by_hand = {"tendons.outer.force": 1, "tendons.inner.force": 1, "stages.1.control.target": 2}
    assert document == changed(PORTAL, by_hand | {"sections.rc.bars.0.area": 3, "check.required": 4})


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ({"sections.pots.E": [1]}, 'did you mean "post"'),
        ({"section.post.E": [1]}, 'did you mean "sections"'),
        ({"sections.post.Ex": [1, 2]}, "sections.post.Ex: is not a known key"),
        ({"stages.psh.steps": [1]}, 'did you mean "push"'),
        ({"nodes.top[2]": [1]}, "from 0 to 1"),
        ({"units.force": [1]}, "single value"),
        ({E: "30 GPa"}, "give a list"),
        ({E: []}, "0 runs"),
        ({E: range(1000), LENGTH: range(1000)}, "1,000,000 runs"),
    ],
)
def test_a_sweep_that_cannot_start_writes_nothing(model, vary, words):
    with pytest.raises(fiberframe.InputError, match=words):
        fiberframe.sweep(model, vary, model.with_suffix(".csv"))
    assert list(model.parent.iterdir()) == [model]


def test_the_command_writes_a_table_and_a_figure_and_keeps_failed_runs(model, submitted, capsys):
    table = model.with_name("values.csv")
    table.write_text(f"Study\nname;{E} (GPa);supports.base\n=stiff;40,5;\nloose;;pinned\nwrong;-1;\nplain;;\n")
    with pytest.raises(SystemExit) as stop:
        main(["sweep", str(model), str(table), "--json"])
    assert stop.value.code == 2
    rows = json.loads(capsys.readouterr().out)["runs"]
    assert [row["status"] for row in rows] == ["completed", "invalid", "invalid", "completed"]
    assert "top" in rows[1]["reason"] or "base" in rows[1]["reason"]
    assert "above 0" in rows[2]["reason"]
    assert peaks(rows) == pytest.approx([40500, None, None, 30000])
    with model.with_name("post.sweep.csv").open(encoding="utf-8-sig") as file:
        assert [row["name"] for row in csv.DictReader(file)] == ["'=stiff", "loose", "wrong", "plain"]
    assert {path.name for path in model.parent.glob("*sweep*")} == {"post.sweep.csv", "post.sweep.png"}
    with pytest.raises(fiberframe.InputError, match="is an input"):
        fiberframe.sweep(model, table, table)


def test_the_figure_has_a_line_for_each_other_value(model, submitted):
    rows = fiberframe.sweep(fiberframe.load(model), GRID)
    [axes] = sweep_figure(rows, worker.main_column(rows)).axes
    assert axes.get_xlabel() == E
    assert [list(line.get_xdata()) for line in axes.lines] == [GRID[E]] * 2
    assert [y for pair in zip(*(line.get_ydata() for line in axes.lines), strict=True) for y in pair] == FORCES


def test_records_travel_inside_the_model_and_scale_an_elastic_response(model, submitted):
    model.write_text(json.dumps(changed(CANTILEVER, {"stages.0": {"name": "q", "ground_motion": {"dof": "ux"}}})))
    model.with_name("a.AT2").write_text(AT2)
    rows = fiberframe.sweep(
        model, {"stages.q.ground_motion.file": ["a.AT2", "b.AT2"], "stages.q.ground_motion.scale": [1, 3]}
    )
    assert rows[1]["peak_displacement"] == pytest.approx(3 * rows[0]["peak_displacement"])
    assert worker.main_column(rows) == "peak_displacement"
    assert "no such file" in rows[2]["reason"]
    assert not any("AT2" in text for text in submitted)


def test_an_interrupted_sweep_resumes_but_not_from_another_model(model, submitted):
    path = model.with_suffix(".csv")
    path.write_text("earlier")

    def interrupt(done, total):
        if done == 4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fiberframe.sweep(model, GRID, path, progress=interrupt)
    assert path.read_text() == "earlier"
    journal = path.with_name("post.csv.resume")
    cut = journal.read_bytes()[:-20]
    journal.write_bytes(cut)
    assert peaks(fiberframe.sweep(model, GRID, path)) == FORCES
    assert len(submitted) == 4 + 3 and not journal.exists()
    journal.write_bytes(cut)
    model.write_text(json.dumps(changed(CANTILEVER, {"loads.unit.nodal.0.fx": 2})))
    assert [2 * peak for peak in peaks(fiberframe.sweep(model, GRID, path))] == FORCES


def test_a_process_that_dies_costs_no_other_run(model, monkeypatch):
    dies = "import os; from fiberframe.io.sweep import worker; run = worker.run_one; "
    dies += "worker.run_one = lambda text, *rest: os._exit(9) if 'doomed' in text else run(text, *rest); serve()"
    monkeypatch.setattr(pools, "_SERVE", pools._SERVE.replace("serve()", dies))
    rows = fiberframe.sweep(model, {"title": ["doomed", "a", "b"]}, workers=2)
    assert [row["status"] for row in rows] == ["crashed", "completed", "completed"]
    assert "code 9" in rows[0]["reason"]
    assert peaks(rows[1:]) == pytest.approx([30000, 30000])


def test_a_cluster_gives_the_same_table_when_a_worker_is_killed(model, submitted, tmp_path_factory):
    local = fiberframe.sweep(model, GRID)
    assert peaks(local) == FORCES
    with cluster(tmp_path_factory.mktemp("cluster")) as (address, workers):
        rows = fiberframe.sweep(model, GRID, scheduler=address, progress=lambda done, _: workers[0].kill())
        assert workers[0].wait(5) != 0
    assert rows == local


def test_a_scheduler_that_does_not_answer(model, monkeypatch):
    monkeypatch.setattr(pools, "WAIT", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(fiberframe.InputError, match="no Dask scheduler answers"):
            fiberframe.sweep(model, GRID, scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")


def test_a_table_with_no_keys_is_refused(tmp_path):
    (tmp_path / "t.csv").write_text("fc,fy\n30,400\n")
    with pytest.raises(fiberframe.InputError, match="no header"):
        variants_of(tmp_path / "t.csv")
