"""The report, as text and in a browser."""

import json
import os
import re
import shutil
import subprocess
from html.parser import HTMLParser

import pytest
from made_up_solver import MadeUp, beam
from sample_runs import HOSTILE, oddly_named, run_of

import fiberframe
from fiberframe.io.plots import style
from fiberframe.io.running import record

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
FLAGS = [
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync"),
    *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
]
MEASURE = """<script>
const boxes = selector => [...document.querySelectorAll(selector)].map(node => node.getBoundingClientRect());
document.title = JSON.stringify({
  overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
  verdict: boxes("#verdict")[0].bottom,
  figures: boxes("figure svg").map(box => [box.width, box.height]),
  japanese: [...document.querySelectorAll("svg text")]
    .filter(text => text.textContent.includes("主桁")).map(text => text.getBBox().width),
  scripts: document.scripts.length,
});
</script>"""


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.texts = [], [], {}
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        if data.strip():
            self.texts.setdefault(self.tags[-1], []).append(data.strip())


@pytest.fixture(scope="module")
def girder(tmp_path_factory):
    """Drawn as on a machine with no Japanese font."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(style._settings(), "font.family", ["DejaVu Sans", "sans-serif"])
        return fiberframe.report(oddly_named(), tmp_path_factory.mktemp("report") / "girder.html", required=1)


def test_the_verdict_comes_first(girder):
    page, verdict = Page(girder), fiberframe.check(oddly_named(), required=1)
    assert page.texts["dd"][0] == verdict.verdict == "incomplete"
    assert float(page.texts["dd"][1]) == pytest.approx(verdict.usable_load_factor, rel=1e-3)
    assert page.tags.index("dd") < page.tags.index("h2")
    assert {"Model", "Response", "Forces", "Tendons", "Critical section", "Convergence"} < set(page.texts["h2"])
    assert {"first yield", "γ*", "failure"} <= {text.split(":")[0] for text in page.texts["text"]}


def test_the_page_is_self_contained_and_names_stay_text(girder):
    page = Page(girder)
    assert not {"script", "link", "iframe", "object"} & set(page.tags)
    assert all(value.startswith(("#", "data:")) for key, value in page.attributes if key.endswith(("href", "src")))
    ids = [value for key, value in page.attributes if key == "id"]
    assert len(ids) == len(set(ids))
    assert page.texts["h1"] == [HOSTILE]
    assert {"主桁", "外/ケーブル.1", "_コンクリート", f"Stage {HOSTILE}"} <= set(page.texts["text"])


@pytest.mark.skipif(CHROMIUM is None, reason="no chromium is on PATH")
def test_chromium_lays_it_out_and_prints_it(girder, tmp_path):
    def browse(*words):
        command = [CHROMIUM, *FLAGS, f"--user-data-dir={tmp_path / 'profile'}", *words]
        return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300, check=True).stdout

    # The page forbids scripts, so a copy without that rule is measured.
    probe = tmp_path / "probe.html"
    probe.write_text(re.sub("<meta http-equiv.*", "", girder.read_text("utf-8")) + MEASURE, "utf-8")
    seen = json.loads(
        re.search("<title>(.*)</title>", browse("--window-size=1000,800", "--dump-dom", probe.as_uri()))[1]
    )
    assert (seen["overflow"], seen["scripts"]) == (0, 1)
    assert 0 < seen["verdict"] < 500
    assert len(seen["figures"]) >= 10
    assert all(width > 600 and 80 < height < 900 for width, height in seen["figures"])
    assert min(seen["japanese"]) > 5
    browse(f"--print-to-pdf={tmp_path / 'page.pdf'}", girder.as_uri())
    assert 4 <= len(re.findall(rb"/Type /Page\b", (tmp_path / "page.pdf").read_bytes())) <= 9


def test_an_earthquake_adds_modes_drift_and_energy(tmp_path):
    results = run_of("dynamic-portal")
    page = Page(fiberframe.report(results, tmp_path / "a.html"))
    assert {"Modes", "Earthquake and cyclic response"} < set(page.texts["h2"])
    assert {"peak (%)", "residual (%)", "period (s)"} < set(page.texts["th"])
    assert f"{100 * results.drifts()[0].peak:.4g}" in page.texts["td"]
    assert {"Histories", "Hysteresis", "Energy"} < {caption.split()[0] for caption in page.texts["figcaption"]}


def test_a_space_frame_has_all_six_diagrams(tmp_path):
    texts = " ".join(Page(fiberframe.report(run_of("frame-space"), tmp_path / "a.html")).texts["text"])
    assert all(name in texts for name in ("force N", "Shear Vy", "Shear Vx", "Moment Mx", "Moment My", "Torque T"))


@pytest.mark.parametrize("count", [0, 1])
def test_a_run_that_did_not_converge_says_so(tmp_path, count):
    results = record(beam(), MadeUp(beam(), count, ending="not-converged"), tmp_path / "a.h5")
    page = Page(fiberframe.report(results))
    assert page.texts["dd"][0] == "incomplete"
    assert "not a result" in page.texts["td"][0]


def test_the_report_never_takes_the_place_of_the_results(tmp_path):
    results = record(beam(), MadeUp(beam(), 1), tmp_path / "a.h5")
    for path, words in ((tmp_path / "a.h5", "would be overwritten"), (tmp_path / "no" / "a.html", "make its folder")):
        with pytest.raises(fiberframe.InputError, match=words):
            fiberframe.report(tmp_path / "a.h5", path)
    assert fiberframe.open_results(results.path).steps == 1
