"""Influence lines and the placing of traffic, against the three-moment equation."""

import numpy as np
import pytest
from frames import frame, run, span

import fiberframe
from fiberframe.fem.influence import influence_line

L = 10000.0


def two_spans(load=None, section="elastic"):
    nodes = {"A": [0, 0], "B": [L, 0], "C": [2 * L, 0]}
    members = {"left": {"nodes": ["A", "B"], "section": section}, "right": {"nodes": ["B", "C"], "section": section}}
    return frame(nodes, {"A": "pinned", "B": ["uy"], "C": ["uy"]}, members, load)


def over_the_pier(x):
    x = np.minimum(x, 2 * L - x)
    return -x * (L**2 - x**2) / (4 * L**2)


@pytest.mark.parametrize("section", ["elastic", "rc"])
@pytest.mark.parametrize("at", [0.0, 4321.0, L])
def test_moment_and_shear_lines_of_two_spans(at, section):
    model = fiberframe.Model(**two_spans(section=section))
    line = influence_line(model, "left", at, "moment", ("left", "right"))
    x = line.distance
    simple = np.where(x < L, np.minimum(x, at) * (L - np.maximum(x, at)) / L, 0)
    np.testing.assert_allclose(line.effect, simple + over_the_pier(x) * at / L, atol=1e-6 * L)
    line = influence_line(model, "left", at, "shear", ("left", "right"))
    x, away = line.distance, np.abs(line.distance - at) > 1e-3
    simple = np.where(x < L, (x > at) - x / L, 0)
    np.testing.assert_allclose(line.effect[away], (simple + over_the_pier(x) / L)[away], atol=1e-6)
    assert np.ptp(line.effect[~away]) == pytest.approx(1)


@pytest.mark.parametrize(
    ("at", "effect", "moment"), [(4000, "sagging", 0.095), (L, "hogging", -0.125), (4000, "hogging", -0.025)]
)
def test_lane_load_covers_only_the_spans_that_add(at, effect, moment):
    traffic = {"member": "left", "at": at, "effect": effect, "route": ["left", "right"], "lane": 10}
    reaction = run(two_spans({"traffic": traffic})).reaction("A", "uy", step=-1)
    loaded = effect == "sagging" or at == L
    assert reaction * at - loaded * 10 * at**2 / 2 == pytest.approx(moment * 10 * L**2)


def test_train_stands_with_its_heavy_axle_at_the_section():
    traffic = {"member": "beam", "at": 2000, "axles": [1e4, 4e4], "spacing": [1500]}
    results = run(span({"traffic": traffic}))
    assert sorted((load.at, load.fy) for load in results.layout.traffic["load"].point) == [(2000, -4e4), (3500, -1e4)]
    assert results.section_history("beam", 2000).force[-1, 1] == pytest.approx((4e4 * 4000 + 1e4 * 2500) / 3)


def test_axle_for_shear_stands_just_beside_the_section():
    results = run(span({"traffic": {"member": "beam", "at": 1500, "effect": "shear", "axles": [4e4]}}))
    assert results.reaction("A", "uy", step=-1) == pytest.approx(3e4, rel=1e-4)


def test_effect_that_no_load_causes_is_refused():
    with pytest.raises(fiberframe.InputError, match=r"loads\.load\.traffic: no load"):
        run(span({"traffic": {"member": "beam", "at": 1500, "effect": "hogging", "lane": 1}}))


def test_public_line_names_what_is_wrong_with_its_section():
    model = fiberframe.Model(**two_spans())
    assert fiberframe.influence_line(model, "left", L).effect.min() == pytest.approx(-L / (6 * 3**0.5), rel=1e-3)
    with pytest.raises(fiberframe.InputError, match=r'^member: .*did you mean "left"'):
        fiberframe.influence_line(model, "lefft", 0)


def test_shear_at_a_pier_is_taken_on_its_worse_side():
    traffic = {"member": "b", "at": 2e4, "effect": "shear", "axles": [2e5, 1e5], "spacing": [3000]}
    nodes, supports = {"A": [0, 0], "B": [2e4, 0], "C": [3e4, 0]}, {"A": "pinned", "B": ["uy"], "C": ["uy"]}
    results = run(frame(nodes, supports, {"b": {"nodes": list(nodes)}}, {"traffic": traffic}))
    pier = 17000 * (2e4**2 - 17000**2) / (2 * 2e4 * 3e4)
    assert np.abs(results.member_forces("b").vy).max() == pytest.approx(2e5 + 1e5 * (17000 + pier) / 2e4, rel=1e-3)
