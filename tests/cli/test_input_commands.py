import json
import re
import tomllib
from pathlib import Path

import numpy as np
import pytest
from jsonschema import Draft202012Validator

import fiberframe
from fiberframe.cli import output

ROOT = Path(__file__).parents[2]


def test_version(command):
    assert command("--version") == (0, f"fiberframe {fiberframe.__version__}\n", "")


@pytest.fixture
def schema(command):
    return json.loads(command("schema")[1])


def test_the_schema_takes_every_model_and_refuses_slips(schema):
    Draft202012Validator.check_schema(schema)
    validator = Draft202012Validator(schema)
    documents = [
        tomllib.loads(path.read_text("utf-8"))
        for path in (*ROOT.glob("tests/cases/*.toml"), *ROOT.glob("examples/*.toml"))
    ]
    for document in documents:
        if "sections" in document:
            validator.validate(document)
    assert schema["$defs"]["SteelBilinear"]["properties"]["hardening"]["description"].endswith("a ratio of E.")
    least = {"format": 1, "units": "N-mm"}
    assert validator.is_valid(least | {"stages": [{"name": "a", "ground_motion": {"dof": "ux", "file": "a.at2"}}]})
    for slip in ({"node": {}}, {"nodes": {"A": ["far", 0]}}, {"materials": {"a": {"type": "elastic", "E": -1}}}):
        assert not validator.is_valid(least | slip)


def test_every_key_is_in_the_docs(schema):
    words = set(re.findall(r"\w+", " ".join(page.read_text("utf-8") for page in ROOT.glob("docs/*.md"))))
    tables = [schema, *schema["$defs"].values()]
    keys = {key for table in tables for form in table.get("anyOf", [table]) for key in form.get("properties", ())}
    assert keys - words == {"$schema"}


def test_an_example_comes_with_its_files_and_overwrites_nothing(tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    assert json.loads(command("example", "--json")[1])["examples"]["meshed-frame"].endswith("from a gmsh mesh.")
    assert command("example", "meshed-frame", "-o", "mine.toml")[0] == 0
    assert len(fiberframe.load("mine.toml").members) == 10
    Path("mine.toml").write_text("edited")
    assert command("example", "meshed-frame", "-o", "mine.toml")[0] == 2
    assert Path("mine.toml").read_text() == "edited"
    status, _, said = command("example", "meshed-fram")
    assert status == 2 and 'did you mean "meshed-frame"' in said


def test_output_keeps_text_as_text_and_json_valid(capsys):
    output.print_table(["[red]name", "value"], [["[/bold]:smile:\x1b[2J" + "x" * 200, 12345.678]])
    output.print_json({"values": np.array([1.5, np.nan]), "count": np.int64(2)})
    printed = capsys.readouterr()
    assert json.loads(printed.out) == {"values": [1.5, None], "count": 2}
    assert all(text in printed.err for text in ("[red]name", "[/bold]:smile:\\x1b[2J" + "x" * 200, "12346"))
