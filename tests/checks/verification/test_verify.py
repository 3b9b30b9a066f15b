import math
from dataclasses import replace
from pathlib import Path

import pytest

import fiberframe
from fiberframe.checks import verification
from fiberframe.checks.verification import closed_forms, references
from fiberframe.checks.verification.comparison import Comparison
from fiberframe.fem.sections import states

PAGE = Path(__file__).parents[3] / "docs" / "verification.md"


def test_every_comparison_is_met_and_stands_in_the_docs():
    verified = fiberframe.verify()
    assert [comparison for comparison in verified.comparisons if not comparison.passed] == []
    assert verified.passed
    rows = [line.strip("| ").split(" | ") for line in PAGE.read_text(encoding="utf-8").splitlines()]
    listed = [(row[0], row[3], row[5]) for row in rows if len(row) == 6 and "e-0" in row[5]]
    assert listed == [(row[0], row[3], row[5]) for row in (each.cells() for each in verified.comparisons)]


@pytest.mark.parametrize(
    ("case", "element"), [(1, "force"), (2, "constant-curvature"), (3, "displacement"), (4, "force")]
)
def test_tendon_beams_in_the_other_concretes(case, element):
    assert all(each.passed for each in references.beam_comparisons(case, element, 16, tendon=True))


def test_a_wrong_value_in_the_solver_fails(monkeypatch):
    def stiffer(section, true=states._elastic_fibers):
        return replace(true(section), area=1.00001 * true(section).area)

    monkeypatch.setattr(verification, "GROUPS", (closed_forms.linear_frames,))
    monkeypatch.setattr(states, "_elastic_fibers", stiffer)
    assert not fiberframe.verify().passed


def test_a_run_that_does_not_converge_is_a_miss(monkeypatch):
    def stuck():
        yield Comparison("first", 1.0, 1.0, "", 0.1)
        raise fiberframe.ConvergenceError("no balance")

    monkeypatch.setattr(verification, "GROUPS", (stuck, closed_forms.euler_buckling))
    assert [comparison.passed for comparison in fiberframe.verify().comparisons] == [True, False, True]


@pytest.mark.parametrize("value", [math.nan, math.inf, -2.0, 2.021])
def test_what_is_no_match(value):
    assert not Comparison("", value, 2.0, "", 0.01).passed
