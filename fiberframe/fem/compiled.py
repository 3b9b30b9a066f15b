"""Compilation of kernels, cached on disk.

numba's cache looks only at a kernel's own file. Here a kernel's cached name also carries its constants and a
digest of every file that it inlines code from, so that an edit or an upgrade never runs stale code.
"""

import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar

import numba
from numba.extending import register_jitable

from fiberframe.fem import lanes

Function = TypeVar("Function", bound=Callable[..., Any])
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def inline(function: Function) -> Function:
    """Mark a plain function as callable from kernels. It cannot allocate arrays."""
    return register_jitable(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first call. It cannot allocate arrays, and may close over numbers and top-level `inline` functions."""
    assert isinstance(function, FunctionType)
    constants = [cell.cell_contents for cell in function.__closure__ or ()]
    names = [f"{c.__module__}.{c.__name__}" if isinstance(c, FunctionType) else repr(c) for c in constants]
    files = sorted({__file__, lanes.__file__} | _source_files(function, set()))
    digest = zlib.crc32(repr([names, [_file_digest(file) for file in files]]).encode())
    function.__qualname__ = f"{function.__name__}_{digest:08x}"
    try:
        return numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:  # Neither the install nor the user's cache folder is writable.
        return numba.njit(nogil=True, **_OPTIONS)(function)


def _source_files(function: FunctionType, seen: set[FunctionType]) -> set[str]:
    seen.add(function)
    used = [function.__globals__.get(name) for name in function.__code__.co_names]
    used += [cell.cell_contents for cell in function.__closure__ or ()]
    files = {function.__code__.co_filename}
    for other in used:
        if isinstance(other, FunctionType) and other not in seen and other.__module__.startswith("fiberframe."):
            files |= _source_files(other, seen)
    return files


@cache
def _file_digest(file: str) -> int:
    return zlib.crc32(Path(file).read_bytes())
