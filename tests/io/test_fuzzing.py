"""Whatever a reader is given, it ends in a result or an InputError, without a warning and in little memory."""

import json
import random
import tracemalloc
from contextlib import suppress
from pathlib import Path

import pytest
from sample_models import PIER, PORTAL, REMOVED, changed
from sample_records import AT2, KNET, ONE_COLUMN, TWO_COLUMNS

import fiberframe
from fiberframe.io.ground_motion import read_record
from fiberframe.io.sweep.variants import assign, parse_grid, variants_of
from fiberframe.io.tables import read_table
from fiberframe.models.references import RecordFile
from fiberframe.models.schema import model_schema

pytestmark = pytest.mark.filterwarnings("error")

TRIES = 300
MOST_MEMORY = 50e6
TESTS = Path(__file__).parents[1]
ODD_VALUES = [
    *(None, True, 0, -1, 1, 3, 0.5, 1e-320, 1e-30, 1e30, 1e308, 10**400, 10**9, float("nan"), float("-inf")),
    *("", "A", "B", "rc", "beam", "ux", "rz", "fixed", "elastic", "1e999 m", "3 kN", "\0", "\ud800", "x" * 5000),
    *([], [[]], [0], [0, 0], [0, 0, 0], ["A", "A"], [[0, 0], [1, 1], [2, 2]], [1e-300, 1e30], [None], [{}], {}),
    *({"file": "."}, {"file": "\0"}, {"type": []}, {"node": "B"}, {"start": [0, 0]}, REMOVED),
]
ODD_BYTES = [*(bytes([byte]) for byte in b"\0\xff\x82\"'\n,;[]{}=#-.e9 \\"), b"1e999", b"9" * 400, "柱".encode()]


@pytest.fixture(autouse=True)
def _little_memory():
    fiberframe.Model(**changed(PORTAL, {"nodes.B": ["0 m", "3 m"]}))
    tracemalloc.start()
    yield
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < MOST_MEMORY


def _keys(value, path=""):
    for key, item in value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ():
        yield f"{path}{key}"
        yield from _keys(item, f"{path}{key}.")


def _mangled(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 3)):
        start = chance.randrange(len(data) + 1)
        end = start + chance.choice([0, 0, 1, 1, 5, 40, len(data)])
        data[start:end] = chance.choice([*ODD_BYTES, b"", data[start:end] * 3, chance.randbytes(3)])
    return data


def _use(model):
    assert all(": " in warning for warning in model.warnings)
    assert fiberframe.Model(**json.loads(model.to_json())) == model


@pytest.mark.parametrize("document", [PORTAL, PIER], ids=["portal", "pier"])
def test_models_with_odd_values(document, tmp_path):
    chance, keys, outcomes = random.Random(1), list(_keys(document)), set()
    known = sorted({key for table in model_schema()["$defs"].values() for key in table.get("properties", ())})
    for _ in range(TRIES):
        key, value = chance.choice(keys), chance.choice(ODD_VALUES)
        if chance.random() < 0.3 and not key[-1].isdigit():
            key = key[: key.rfind(".") + 1] + chance.choice(known)
        if value is not REMOVED or not key[-1].isdigit():
            (tmp_path / "m.json").write_text(json.dumps(changed(document, {key: value})))
            try:
                _use(fiberframe.load(tmp_path / "m.json"))
                outcomes.add("loaded")
            except fiberframe.InputError as error:
                assert error.problems and all(len(problem) < 700 for problem in error.problems)
                outcomes.add("refused")
    assert outcomes == {"loaded", "refused"}


def test_mangled_model_files(tmp_path):
    chance, whole = random.Random(2), (TESTS / "cases/tendon-two-deviators.toml").read_bytes()
    for _ in range(TRIES):
        (tmp_path / "m.toml").write_bytes(_mangled(whole, chance))
        with suppress(fiberframe.InputError):
            _use(fiberframe.load(tmp_path / "m.toml"))


@pytest.mark.parametrize("whole", ['name,fc (MPa),n\n"a, b",30.5,-1e3\nc,,2\n', "Title\nname;fc;n\n柱;1.234,5;0,5\n"])
def test_mangled_tables(whole, tmp_path):
    chance = random.Random(3)
    for _ in range(TRIES):
        (tmp_path / "t.csv").write_bytes(_mangled(whole.encode(chance.choice(["utf-8", "utf-16", "cp932"])), chance))
        with suppress(fiberframe.InputError):
            assert all(all(row.cells.values()) for row in read_table(tmp_path / "t.csv", ["name", "fc", "n"]))


@pytest.mark.parametrize("whole", [AT2, KNET, ONE_COLUMN, TWO_COLUMNS], ids=["AT2", "K-NET", "one", "two"])
def test_mangled_records(whole, tmp_path):
    chance = random.Random(4)
    stated = {} if whole in (AT2, KNET) else {"unit": "g", "dt": 0.01}
    for _ in range(TRIES):
        (tmp_path / "r").write_bytes(_mangled(whole.encode(), chance))
        with suppress(fiberframe.InputError):
            motion = read_record(tmp_path / "r", RecordFile(dof="ux", file="r", **stated))
            assert motion["dt"] > 0 and len(motion["values"]) >= 2
            assert whole not in (AT2, KNET) or len(motion["values"]) <= 3 * 20


@pytest.mark.parametrize("whole", ["sections.rc.bars[0].area=1:9:2 cm2", 'stages."push".loads.*=1,[2, 3],x'])
def test_mangled_sweep_options(whole):
    chance = random.Random(5)
    for _ in range(TRIES):
        with suppress(fiberframe.InputError):
            [(key, value)] = variants_of(parse_grid([_mangled(whole.encode(), chance).decode(errors="replace")]))[
                0
            ].items()
            assign(changed(PORTAL, {}), key, value)
