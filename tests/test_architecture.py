"""Imports go one way, and the numerics touch neither files nor the terminal."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import fiberframe

PACKAGE = Path(fiberframe.__file__).parent
MODULES = sorted(path.relative_to(PACKAGE) for path in PACKAGE.glob("*/**/*.py"))
MAY_IMPORT = {
    "models": {"models"},
    "fem": {"models", "fem"},
    "theory": {"models", "fem", "theory"},
    "checks": {"models", "fem", "theory", "checks", "io", "version"},
    "io": {"models", "fem", "theory", "checks", "io", "version"},
}
# All that the references share with the frame solver, and all that a judgement may know of files.
NARROWER = {
    ("theory", "fem"): ("materials", "sections", "compiled", "lanes"),
    ("checks", "io"): ("results", "running", "model_file", "compiling"),
}
OUTSIDE_WORLD = {"h5py", "matplotlib", "meshio", "rich", "typer", "jinja2", "tomllib", "csv", "logging"}


def nodes(module):
    return ast.walk(ast.parse((PACKAGE / module).read_text(encoding="utf-8")))


def imports(module):
    for node in nodes(module):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            yield from (f"{node.module}.{alias.name}".split(".") for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_imports_go_one_way(layer):
    ours = [(m, name) for m in MODULES if m.parts[0] == layer for name in imports(m) if name[0] == "fiberframe"]
    wrong = [
        f"{module}: {'.'.join(name)}"
        for module, name in ours
        if len(name) < 2
        or name[1] not in MAY_IMPORT[layer]
        or not ".".join(name[2:]).startswith(NARROWER.get((layer, name[1]), ""))
    ]
    assert ours and not wrong


@pytest.mark.parametrize("layer", ["models", "fem"])
def test_numerics_neither_print_nor_open_files(layer):
    for module in (m for m in MODULES if m.parts[0] == layer):
        calls = {
            node.func.id for node in nodes(module) if isinstance(node, ast.Call) and isinstance(node.func, ast.Name)
        }
        assert not calls & {"print", "open", "eval", "exec"}, module
        assert not {name[0] for name in imports(module)} & OUTSIDE_WORLD, module


def test_every_public_name_exists_and_is_documented():
    page = (Path(__file__).parents[1] / "docs" / "python.md").read_text(encoding="utf-8")
    for name in fiberframe.__all__:
        assert getattr(fiberframe, name).__doc__
        assert f"`{name}" in page


def test_help_loads_no_heavy_library():
    script = "import sys, fiberframe.cli as c\ntry: c.main(['--help'])\nfinally: print(*sys.modules, file=sys.stderr)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stderr.split()
    assert "typer" in loaded and not {"numpy", "numba", "pydantic", "matplotlib", "h5py"} & set(loaded)
