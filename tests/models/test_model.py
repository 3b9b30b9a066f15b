import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from sample_models import PIER, PORTAL, changed, problems_of

import fiberframe
from fiberframe import Model

CASES = sorted((Path(__file__).parents[1] / "cases").glob("*.toml"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.stem)
def test_json_gives_the_same_model_back(case, tmp_path):
    model = fiberframe.load(case)
    (tmp_path / "model.json").write_text(model.to_json())
    assert fiberframe.load(tmp_path / "model.json") == model
    assert Model.model_validate_json(model.model_dump_json()) == model


def test_unstated_keys_stay_unstated():
    assert json.loads(Model(**PORTAL).to_json()) == PORTAL


def test_keys_and_keywords_take_any_letter_case_but_names_do_not():
    changes = {
        "units": "n-MM",
        "materials.steel": {"Type": "Steel_Bilinear", "e": 200000, "Fy": 400},
        "supports": {"A": "FIXED", "D": ["UX", " Uy"]},
        "members.brace.element": "Truss",
        "stages.1.control": {"NODE": "B", "Dof": "UX", "Target": 30},
    }
    assert Model(**{key.title(): value for key, value in changed(PORTAL, changes).items()}) == Model(**PORTAL)
    assert 'did you mean "rc"' in problems_of(changed(PORTAL, {"members.left.section": "RC"}))[0]


def test_python_may_use_arrays_and_numbered_nodes():
    changes = {
        "nodes": {1: np.zeros(3), 2: np.array([0, 0, 8000])},
        "supports": {1: "fixed"},
        "masses": {2: np.float32(100)},
        "members.pier": {"nodes": np.array([1, 2]), "section": "shaft", "divisions": np.int64(2)},
    }
    model = Model(**changed(PIER, changes))
    assert model.members["pier"].nodes == ("1", "2")
    assert model.nodes["2"] == (0, 0, 8000)


@pytest.mark.parametrize(
    ("document", "changes", "key", "words"),
    [
        (PORTAL, {"materials.concrete.fc": 30000}, "materials.concrete.fc", "5 to 300 MPa"),
        (PORTAL, {"units": "kN-m"}, "materials.concrete.fc", "30 kN/m2 is 0.03 MPa"),
        (PORTAL, {"materials.steel.rupture_strain": 10}, "materials.steel.rupture_strain", "percentage"),
        (PORTAL, {"materials.concrete.unit_weight": 25}, "materials.concrete.unit_weight", "kN/m3"),
        (PORTAL, {"tendons.outer.force": 100}, "tendons.outer.force", "a stress of 1 N/mm2"),
        (PORTAL, {"loads.wind": {"nodal": [{"node": "B", "fx": 1}]}}, "loads.wind", "no stage"),
        (PIER, {"stages.0.ground_motion.values": [0, 0.3]}, "stages[0].ground_motion", "3.06e-05 g"),
        (PIER, {"stages.0.ground_motion.unit": "g"}, "stages[0].ground_motion", "900 g"),
        (PIER, {"stages.0.steps": 1}, "stages[0].steps", "skip its peaks"),
        (PIER, {"nodes.top": [8, 0, 8000]}, "members.pier", "nearly vertical"),
    ],
)
def test_unusual_input_draws_a_warning(document, changes, key, words):
    assert Model(**document).warnings == ()
    warnings = Model(**changed(document, changes)).warnings
    assert any(warning.startswith(f"{key}: ") and words in warning for warning in warnings), warnings


def test_nodes_in_metres_with_sections_in_millimetres_draw_a_warning():
    nodes = {name: [x / 1000, y / 1000] for name, (x, y) in PORTAL["nodes"].items()}
    [warning] = Model(**changed(PORTAL, {"nodes": nodes, "tendons": {}, "stages.0.stress": []})).warnings
    assert warning.startswith("nodes: the structure is 4 across and its deepest section 500")


def test_bare_numbers_load_no_heavy_library():
    heavy = {"pint", "meshio", "numba", "scipy", "matplotlib"}
    code = f"import sys, fiberframe; fiberframe.load({str(CASES[0])!r}).warnings; print({heavy} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"
