import os
import subprocess
import sys

import pytest

INLINED = """
from fiberframe.fem.compiled import inline

@inline
def scaled(x):
    return {factor} * x
"""
KERNELS = """
from fiberframe.fem.compiled import inline, kernel
from fiberframe.inlined import scaled

@inline
def shifted(x):
    return scaled(x) + 1.0

def raised_by(constant):
    def total(x):
        return shifted(x) + constant
    return kernel(total)
"""
# Each round imports the two files afresh, as a new process would, and prints the answer and the hits in the cache.
ROUNDS = """
import sys
from pathlib import Path
import fiberframe
from fiberframe.fem import compiled

folder = Path(sys.argv[1])
fiberframe.__path__.append(str(folder))
for text, constant in zip(sys.argv[2::2], sys.argv[3::2]):
    (folder / "inlined.py").write_text(text)
    sys.modules.pop("fiberframe.inlined", None), sys.modules.pop("fiberframe.kernels", None)
    compiled._file_digest.cache_clear()
    from fiberframe.kernels import raised_by
    total = raised_by(float(constant))
    print(total(10.0), sum(total.stats.cache_hits.values()))
"""


@pytest.fixture(scope="module")
def rounds(tmp_path_factory):
    folder = tmp_path_factory.mktemp("kernels")
    (folder / "kernels.py").write_text(KERNELS)
    asked = [(2.0, 0), (2.0, 0), (3.0, 0), (3.0, 100)]
    arguments = [word for factor, constant in asked for word in (INLINED.format(factor=factor), str(constant))]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "NUMBA_CACHE_DIR": str(folder / "cache")}
    command = [sys.executable, "-B", "-c", ROUNDS, str(folder), *arguments]
    printed = subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout
    return [tuple(map(float, line.split())) for line in printed.splitlines()]


def test_a_kernel_is_compiled_once(rounds):
    assert rounds[:2] == [(21, 0), (21, 1)]


def test_an_edit_to_an_inlined_file_is_not_hidden_by_the_cache(rounds):
    assert rounds[2] == (31, 0)


def test_kernels_that_differ_in_a_constant_are_cached_apart(rounds):
    assert rounds[3] == (131, 0)
