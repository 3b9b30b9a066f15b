"""Where a sweep's runs take place: in processes of this machine, or on a Dask cluster."""

import json
import logging
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from tempfile import TemporaryDirectory
from typing import NamedTuple

from fiberframe.io.sweep.worker import Row, crashed, run_one
from fiberframe.models.errors import InputError
from fiberframe.version import __version__

WAIT = 20  # seconds, for a scheduler and for its first worker
_ONE_THREAD = dict.fromkeys(("NUMBA_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"), "1")
_SERVE = "import sys; sys.path[:] = sys.argv[1:]; from fiberframe.io.sweep.worker import serve; serve()"


class Pool(NamedTuple):
    submit: Callable[[str], "Future[Row]"]
    """Takes a model's JSON."""
    room: Callable[[], int]
    """How many runs to have submitted at a time."""


class _Processes:
    """A process for each thread that asks.

    multiprocessing would run the user's script again in each worker, and lose every run in hand when one of them dies.
    """

    def __init__(self, scratch: str) -> None:
        self._environment = os.environ | _ONE_THREAD | {"TMPDIR": scratch}
        self._own: dict[int, subprocess.Popen[str]] = {}
        self._lock, self._closed = threading.Lock(), False

    def _process(self) -> "subprocess.Popen[str]":
        with self._lock:
            if self._closed:
                raise OSError("the sweep has ended")
            if threading.get_ident() not in self._own:
                self._own[threading.get_ident()] = subprocess.Popen(
                    [sys.executable, "-c", _SERVE, *sys.path],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    text=True,
                    env=self._environment,
                    start_new_session=True,  # Ctrl-C is for the sweep, which then stops its workers.
                )
            return self._own[threading.get_ident()]

    def run(self, text: str, checked: bool) -> Row:
        """A run whose process dies gets one more try, in a new one."""
        for _ in range(2):
            process = self._process()
            assert process.stdin and process.stdout
            with suppress(OSError, ValueError):
                print(json.dumps([text, checked, __version__]), file=process.stdin, flush=True)
                return json.loads(process.stdout.readline())
            with self._lock:
                del self._own[threading.get_ident()]
            _stop(process)
        return crashed(f"its process died twice, with code {process.returncode}; it may have run out of memory")

    def kill(self) -> list["subprocess.Popen[str]"]:
        with self._lock:
            self._closed = True
            for process in self._own.values():
                process.kill()
            return list(self._own.values())


def _stop(process: "subprocess.Popen[str]") -> None:
    with suppress(OSError), process:
        process.kill()
    process.wait()


@contextmanager
def local_pool(workers: int, checked: bool) -> Iterator[Pool]:
    # A worker that is killed cannot remove its own files.
    scratch = TemporaryDirectory(prefix="fiberframe-", ignore_cleanup_errors=True)
    processes, threads = _Processes(scratch.name), ThreadPoolExecutor(workers)
    try:
        yield Pool(lambda text: threads.submit(processes.run, text, checked), lambda: 2 * workers)
    finally:
        killed = processes.kill()
        threads.shutdown(cancel_futures=True)
        for process in killed:
            _stop(process)
        scratch.cleanup()


@contextmanager
def cluster_pool(address: str, checked: bool) -> Iterator[Pool]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('a scheduler needs Dask; install fiberframe with its "cluster" extra') from None
    # It logs a traceback when a connection breaks, which is reported below in one line.
    logging.getLogger("distributed.batched").setLevel(logging.WARNING)
    try:
        client = Client(address, timeout=WAIT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"{address}: no Dask scheduler answers ({error}); check the address") from None

    @contextmanager
    def connected() -> Iterator[None]:
        try:
            yield
        except Exception as error:
            raise InputError(
                f"{address}: the scheduler was lost ({error!r}); start the sweep again to resume"
            ) from None

    def submit(text: str) -> "Future[Row]":
        with connected():
            return executor.submit(run_one, text, checked, __version__)

    def room() -> int:
        with connected():
            return 2 * max(1, sum(client.nthreads().values()))

    with client:
        try:
            client.wait_for_workers(1, timeout=WAIT)
        except TimeoutError:
            raise InputError(f"{address}: has no workers; start one with `dask worker {address}`") from None
        executor = client.get_executor(pure=False)
        yield Pool(submit, room)
