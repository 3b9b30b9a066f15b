import json

import pytest
from sample_models import PIER, PORTAL, REMOVED, changed

import fiberframe


def problems_in_file(path, document):
    path.write_text(json.dumps(document))
    with pytest.raises(fiberframe.InputError) as refusal:
        fiberframe.load(path)
    assert all(problem.startswith(f"{path}: ") for problem in refusal.value.problems)
    return [problem.split(": ")[1] for problem in refusal.value.problems]


@pytest.mark.parametrize("document", [PORTAL, PIER], ids=["2D", "3D"])
def test_a_file_states_its_format_and_dimension(tmp_path, document):
    document = changed(document, {"format": REMOVED, "dimension": REMOVED, "stages.0.steps": 0})
    assert problems_in_file(tmp_path / "m.json", document) == ["format", "dimension", "stages[0].steps"]


def test_a_newer_format_is_the_only_problem(tmp_path):
    assert problems_in_file(tmp_path / "m.json", {"format": 2, "mesh": "new"}) == ["format"]


def test_sections_alone_need_no_dimension_and_editors_may_name_the_schema(tmp_path):
    document = {key: PORTAL[key] for key in ("format", "units", "materials", "sections")}
    (tmp_path / "m.json").write_text(json.dumps({"$schema": "model.schema.json"} | document))
    assert fiberframe.load(tmp_path / "m.json") == fiberframe.Model(**document)


@pytest.mark.parametrize(
    ("text", "mend"),
    [
        ('supports.A = "Roller"', 'such as ["uy"]'),
        ('materials.c.type = "steel"', 'use one of "steel-bilinear", "steel-menegotto-pinto"'),
        ('[stages]\nname = "a"\n[stages]\nname = "b"', "in double brackets"),
        ("[columns.P1]\nfc = 24", "`fiberframe column`"),
    ],
)
def test_a_usual_slip_gets_its_own_mend(tmp_path, text, mend):
    (tmp_path / "m.toml").write_text(f'format = 1\nunits = "N-mm"\n{text}')
    with pytest.raises(fiberframe.InputError) as refusal:
        fiberframe.load(tmp_path / "m.toml")
    assert mend in str(refusal.value)
