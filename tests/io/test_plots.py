"""Figures show the numbers that they claim to."""

import numpy as np
import pytest
from frames import case
from matplotlib.collections import PolyCollection
from sample_runs import elastic_beam, run_of

import fiberframe
from fiberframe.io.plots import style


def test_the_curve_starts_where_the_stage_does_and_marks_the_events():
    results = run_of("tendon-two-deviators")
    curve, *marks = fiberframe.plot(results, "load-deflection").axes[0].lines
    verdict = fiberframe.check(results)
    assert curve.get_xydata()[0].tolist() == [results.displacement("M", "uy", stage="dead", step=-1), 0]
    assert [mark.get_xydata()[0].tolist() for mark in marks[:3]] == [
        [results.first_yield.displacement, results.first_yield.load_factor],
        [verdict.gamma_star_displacement, verdict.gamma_star],
        [results.failure.displacement, results.failure.load_factor],
    ]


def test_a_sagging_moment_is_drawn_below_the_beam():
    results = fiberframe.run(elastic_beam({"q": {"distributed": [{"member": "beam", "qy": -2}]}}))
    axial, shear, moment = fiberframe.plot(results, "forces").axes
    assert [axes.get_title("left").split("\n")[1] for axes in (axial, shear, moment)] == [
        "0 kN",
        "-10 to 10 kN",
        "0 to 25 kN·m",
    ]
    positive = [area for area in moment.collections if isinstance(area, PolyCollection)][1]
    corners = positive.get_paths()[0].vertices
    assert corners[:, 1].max() == 0
    assert corners[corners[:, 1].argmin(), 0] == pytest.approx(5)


def test_the_stress_block_reaches_the_strength():
    _, strains, profile, _ = fiberframe.plot(run_of("tendon-two-deviators"), "stresses").axes
    assert strains.lines[0].get_xydata()[1] == pytest.approx([-3.5, 300], rel=1e-3)
    assert np.min(profile.lines[1].get_xdata()) == pytest.approx(-40)


def test_a_mechanism_with_every_kind_of_part_is_drawn():
    data = case("frame-portal")
    data["supports"] = {"A": {"held": ["uy"], "angle": 30}}
    data["members"]["beam"] |= {"releases": {"start": ["moment"]}, "offsets": {"end": [-200, 0]}}
    data["springs"] = {"soil": {"nodes": ["D"], "stiffness": {"uy": 1e5}}}
    data["loads"]["other"] = {
        "nodal": [{"node": "B", "mz": 5e6}],
        "point": [{"member": "beam", "at": 1000, "fy": -7000}],
        "distributed": [{"member": "left", "qx": [0, 4]}],
        "imposed": [{"node": "C", "ux": 3}],
    }
    texts = {text.get_text() for axes in fiberframe.plot(fiberframe.Model(**data)).axes for text in axes.texts}
    assert {"A", "beam", "y", "7000 N", "0 to 4 N/mm", "mz 5,000,000 N·mm", "ux = 3 mm"} <= texts


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("deformd", {}, 'did you mean "deformed"'),
        ("deformed", {"scael": 2}, 'did you mean "scale"'),
        ("deformed", {"stage": "psh"}, 'did you mean "push"'),
        ("energy", {}, "needs a transient stage"),
        ("stresses", {"member": "girder"}, "both or neither"),
        ("forces", {"names": ["my"]}, "is unknown"),
    ],
)
def test_a_wrong_request_names_the_mend(name, options, words):
    with pytest.raises(fiberframe.InputError, match=words):
        fiberframe.plot(run_of("tendon-two-deviators"), name, **options)


def test_a_missing_font_draws_a_warning(tmp_path, monkeypatch):
    monkeypatch.setitem(style._settings(), "font.family", ["DejaVu Sans"])
    figure = fiberframe.plot(elastic_beam({"死荷重": {"nodal": [{"node": "B", "fx": 1}]}}), "loads")
    assert "write an .svg" in style.save(figure, tmp_path / "a.png")[0]
    assert style.save(figure, tmp_path / "a.svg") == []
    assert "死荷重" in (tmp_path / "a.svg").read_text("utf-8")


def test_a_cycle_is_drawn_at_its_peak():
    control = {"node": "B", "dof": "ux", "target": [0.001, -0.002, 0]}
    stages = [{"name": "cycle", "loads": {"pull": 1}, "control": control, "steps": 2}]
    results = fiberframe.run(elastic_beam({"pull": {"nodal": [{"node": "B", "fx": 1}]}}, stages))
    assert fiberframe.plot(results, "forces").axes[0].get_title("left").endswith(f"\n{-0.002 * 6e6 / 10:g} kN")
