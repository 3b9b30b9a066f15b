import json
import re

import numpy as np
import pytest
from sample_models import PIER, changed
from sample_records import AT2, COUNTS, KNET, ONE_COLUMN, TWO_COLUMNS, VALUES

import fiberframe

G = {"unit": "g"}


@pytest.fixture
def load(tmp_path):
    def load(content, keys, changes=()):
        (tmp_path / "record").write_text(content, encoding="utf-8")
        motion = {"dof": "ux", "File": "record"} | keys
        (tmp_path / "m.json").write_text(
            json.dumps(changed(PIER, {"stages.0.ground_motion": [motion], **dict(changes)}))
        )
        return fiberframe.load(tmp_path / "m.json")

    return load


@pytest.mark.parametrize(
    ("content", "keys"),
    [
        (AT2, {}),
        (AT2, {"unit": "G", "dt": "10 ms"}),
        (AT2.replace("NPTS=     20, DT=   .0100 SEC", "  20   0.01000   NPTS, DT"), {}),
        (re.sub(r"(\d) +-", r"\1-", AT2), {}),
        (ONE_COLUMN, G | {"dt": 0.01}),
        ("1995 Kobe, north\n" + ONE_COLUMN.replace(".", ","), G | {"dt": 0.01}),
        (TWO_COLUMNS, G),
        (TWO_COLUMNS, G | {"dt": 0.01}),
        ("# 地震波\n\n" + TWO_COLUMNS.replace(",", "   "), G),
        (TWO_COLUMNS.replace(",", ", "), G),
        (TWO_COLUMNS.replace(",", ";").replace(".", ","), G),
        (TWO_COLUMNS.replace(",", "\t").replace(".", ","), G),
        (TWO_COLUMNS.replace("0.00,0.0\n", ""), G),
    ],
    ids=range(13),
)
def test_formats_give_one_record(load, content, keys):
    model = load(content, keys | {"scale": 2})
    [motion] = model.stages[0].motions
    assert (motion.dof, motion.dt, motion.unit, motion.scale, list(motion.values)) == ("ux", 0.01, "g", 2, VALUES)
    assert motion.size("N-mm") == pytest.approx(9806.65)
    assert fiberframe.Model(**json.loads(model.to_json())) == model


def test_knet_counts_lose_their_offset(load):
    [motion] = load(KNET, {}).stages[0].motions
    assert (motion.dt, motion.unit) == (0.1, "gal")
    assert motion.values == pytest.approx((COUNTS - np.mean(COUNTS)) * 3920 / 6182761)


def test_times_rounded_for_printing_are_even(load):
    [motion] = load("".join(f"{i / 128:.3f} 0.1\n" for i in range(129)), G).stages[0].motions
    assert motion.dt == 1 / 128


@pytest.mark.parametrize("whole", [AT2, KNET], ids=["AT2", "K-NET"])
def test_a_record_cut_anywhere_is_refused(load, whole):
    end = len(whole.rstrip())
    for cut in [*range(0, end, 13), *range(end - 16, end)]:
        with pytest.raises(fiberframe.InputError, match=r"ground_motion\[0\]: .*record: "):
            load(whole[:cut], {})


@pytest.mark.parametrize(
    ("content", "keys", "words"),
    [
        (AT2.replace("  20,", "  25,"), {}, "cut short: its header gives 25 samples, and it holds 20"),
        (AT2.replace("  20,", "  19,"), {}, "too many samples"),
        (AT2.replace("ACCELERATION", "VELOCITY"), {}, "velocity"),
        (AT2.replace("0.0000000E+00", "NaN"), {}, 'line 5: "NaN"'),
        (AT2, {"unit": "gal"}, "is in g, but unit"),
        (AT2, {"dt": 0.02}, "time step of 0.01 s"),
        (AT2, {"values": [0, 1]}, r"\.values: is not a known key"),
        (KNET.replace("/6182761", "/0"), {}, "Scale Factor"),
        (ONE_COLUMN, G, "give dt"),
        ("NaN\n" + ONE_COLUMN, G | {"dt": 0.01}, "line 1"),
        (TWO_COLUMNS, {}, "give unit"),
        (re.sub(r"0\.07,.*\n", "", TWO_COLUMNS), G, "line 9: the times are uneven: 0.08 s follows 0.06 s"),
        (TWO_COLUMNS.replace("0.07,", "0.06,"), G, "line 9: the times are uneven"),
        ("".join(f"{i + i * i / 500} 0.1\n" for i in range(40)), G, "uneven"),
        (TWO_COLUMNS + "0.20", G, "line 22: has 1 value"),
        ("5.0 0.1\n5.1 0.2\n", G, "starts at 5 s"),
        ("0 0.1 0.2\n1 0.2 0.3\n", G, "has 3 values"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_a_fault_is_one_problem(load, content, keys, words):
    with pytest.raises(fiberframe.InputError, match=words) as refusal:
        load(content, keys)
    assert len(refusal.value.problems) == 1


def test_a_bad_record_hides_no_other_fault(load):
    with pytest.raises(fiberframe.InputError) as refusal:
        load(AT2[:-20], {}, {"members.pier.section": "shaf"})
    assert [problem.split(": ")[1] for problem in refusal.value.problems] == [
        "members.pier.section",
        "stages[0].ground_motion[0]",
    ]
