"""Sharing a kernel's blocks among cores. Each block is worked alone, so results do not depend on the split."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

# Fibers that pay for waking another thread.
WORTH_A_THREAD = 150_000


def thread_count() -> int:
    """NUMBA_NUM_THREADS if it is set, or else the cores that this process may use."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, int(os.environ.get("NUMBA_NUM_THREADS") or cores))


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One for each process, because a forked child does not inherit threads."""
    return ThreadPoolExecutor(thread_name_prefix="fiberframe")


def shares(work: np.ndarray) -> list[tuple[int, int]]:
    """Ranges of blocks with about equal `work`, counted in fibers."""
    done = np.cumsum(work)
    count = max(1, min(thread_count(), int(done[-1] // WORTH_A_THREAD)))
    cuts = np.searchsorted(done, done[-1] * np.arange(1, count) / count)
    return list(pairwise([0, *cuts.tolist(), len(work)]))


def run_shared(kernel: Callable[..., None], ranges: list[tuple[int, int]], *arguments: Any) -> None:
    """Call kernel(first, last, *arguments) for each range, side by side."""
    others = [_pool(os.getpid()).submit(kernel, *share, *arguments) for share in ranges[1:]]
    kernel(*ranges[0], *arguments)
    for other in others:
        other.result()
