"""The results file holds whole steps and an honest status, however the run ends."""

import errno
import io
import json
import os
import signal
import subprocess
import sys
import time
import tracemalloc
from pathlib import Path

import h5py
import numpy as np
import pytest
from made_up_solver import MadeUp, beam

import fiberframe
from fiberframe.io.results import disk, writer
from fiberframe.io.results.format import SERIES
from fiberframe.io.running import converged, record

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")


def write(path, model=None, **options):
    model = model or beam()
    return record(model, MadeUp(model, **options), path)


def whole_steps(path):
    """Status and count, having checked every number of every step with plain h5py."""
    with h5py.File(path) as file:
        count = len(file["steps/stage"])
        assert file["steps/stage"].asstr()[:].tolist() == (["dead"] * 2 + ["押す"] * count)[:count]
        for name in [*list(SERIES.values())[1:], "tendons/T/force"]:
            assert len(file[name]) == count
            assert (np.arange(1, count + 1) == file[name][:].T).all(), name
        return file.attrs["status"], count


def start(path, options, before=""):
    code = f"""
import pathlib, sys
sys.path.insert(0, {str(Path(__file__).parents[2])!r})
from made_up_solver import MadeUp, beam
from fiberframe.io import running
from fiberframe.io.results import writer
{before}
running.record(beam(), MadeUp(beam(), {options}), pathlib.Path({str(path)!r}))
"""
    return subprocess.Popen([sys.executable, "-c", code], stderr=subprocess.PIPE, text=True)


def wait_for_steps(path, count):
    deadline = time.monotonic() + 30
    while not path.exists() or fiberframe.open_results(path).steps < count:
        assert time.monotonic() < deadline
        time.sleep(0.02)


def wait_for(path, process):
    while not path.exists():
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.01)


@pytest.mark.parametrize(("count", "elements"), [(0, 4), (1, 4), (20, 4), (700, 4), (9, 3000)])
def test_every_step_is_stored(tmp_path, count, elements):
    write(tmp_path / "a.h5", count=count, elements=elements)
    assert whole_steps(tmp_path / "a.h5") == ("completed", count)
    assert [file.name for file in tmp_path.iterdir()] == ["a.h5"]


def test_the_file_describes_itself(tmp_path):
    write(tmp_path / "a.h5", count=5)
    with h5py.File(tmp_path / "a.h5") as file:
        assert (file.attrs["format_version"], file.attrs["units"]) == (1, "kN-m")
        assert file.attrs["version"] == fiberframe.__version__
        assert fiberframe.Model(**json.loads(file["model"][()])) == beam()
        assert list(file["nodes/name"].asstr())[:2] == ["A", "B"]
        assert file["steps/reaction"].attrs["unit"] == "kN, kN, kN·m"
        assert file["events/first_yield"].attrs["step"] == 3
        items = []
        file.visititems(lambda name, item: items.append(item))
        assert all(item.attrs["unit"] for item in items if isinstance(item, h5py.Dataset))


@pytest.mark.parametrize("name", ["a/b", ".", "..", "/", "a.b", "a%2Fb", "50%", "<script>", "=1+1", "外ケーブル 1"])
def test_any_name_survives(name):
    results = write(None, beam(tendon=name, stage=name), count=4)
    assert results.tendon_force(name, stage=name).tolist() == [[3], [4]]


def test_finished_steps_reach_the_disk_during_a_slow_one(tmp_path):
    seen = []

    def pause(step):
        if step == 5:
            wait_for_steps(tmp_path / "a.h5", 5)
            seen.append((whole_steps(tmp_path / "a.h5"), fiberframe.open_results(tmp_path / "a.h5").summary()))

    write(tmp_path / "a.h5", count=6, pause=pause)
    ((found, summary),) = seen
    assert found == ("running", 5)
    assert (summary["status"], summary["iterations"], summary["first_yield"]["step"]) == ("running", 15, 3)


def test_a_file_that_grows_while_it_is_read_is_not_called_damaged(tmp_path):
    path, counts = tmp_path / "a.h5", []
    with start(path, "600, pause=lambda step: 0.002", "writer.COMMIT_SECONDS = 0.02") as process:
        while process.poll() is None:
            if path.exists():
                with fiberframe.open_results(path) as results:
                    time.sleep(0.01)
                    counts.append(results.steps)
                    assert results.displacement("A", "ux").tolist() == list(range(1, results.steps + 1))
    assert process.returncode == 0 and len(set(counts)) > 1


def test_the_file_is_whole_after_every_single_write(tmp_path, monkeypatch):
    """What a kill at any moment would leave, with enough chunks to split HDF5's index."""
    path, seen, put = tmp_path / "a.h5", [], disk.Disk._put
    snapshots = []

    def put_and_look(self, offset, data):
        done = put(self, offset, data)
        if self._published and offset < self._committed:
            snapshots.append(path.read_bytes())
        return done

    monkeypatch.setattr(disk.Disk, "_put", put_and_look)
    monkeypatch.setattr(writer, "CHUNK_STEPS", 2)
    monkeypatch.setattr(writer, "COMMIT_SECONDS", 0.02)
    write(path, count=150, elements=1, pause=lambda step: step in (3, 125, 140) and wait_for_steps(path, step))
    for snapshot in snapshots:
        (tmp_path / "killed.h5").write_bytes(snapshot)
        seen.append(whole_steps(tmp_path / "killed.h5"))
    assert len(seen) > 20
    assert [count for _, count in seen] == sorted(count for _, count in seen)
    assert seen[-1] == ("completed", 150)
    assert all(status == "running" for status, count in seen if count < 150)


@posix
@pytest.mark.parametrize(
    ("name", "status"), [("SIGKILL", "running"), ("SIGINT", "interrupted"), ("SIGTERM", "interrupted")]
)
def test_a_signal_leaves_whole_steps(tmp_path, name, status):
    default = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    with start(tmp_path / "a.h5", "", f"{default}; writer.COMMIT_SECONDS = 0.02") as process:
        wait_for(tmp_path / "a.h5", process)
        time.sleep(0.1)
        process.send_signal(getattr(signal, name))
        assert process.wait(30) == -getattr(signal, name)
    found, count = whole_steps(tmp_path / "a.h5")
    assert (found, count > 0) == (status, True)
    assert fiberframe.open_results(tmp_path / "a.h5").steps == count


def test_a_run_that_does_not_converge_is_no_result(tmp_path):
    with pytest.raises(fiberframe.ConvergenceError, match="because") as caught:
        converged(write(tmp_path / "a.h5", count=3, ending="not-converged"))
    assert caught.value.results.steps == 3
    assert whole_steps(tmp_path / "a.h5") == ("not-converged", 3)


def test_a_crash_keeps_the_steps(tmp_path):
    with pytest.raises(MemoryError):
        write(tmp_path / "a.h5", count=3, ending=MemoryError())
    assert whole_steps(tmp_path / "a.h5") == ("interrupted", 3)


@pytest.mark.parametrize("error", [fiberframe.InputError("a mechanism"), KeyboardInterrupt()])
def test_a_run_that_cannot_start_leaves_earlier_results(tmp_path, error):
    write(tmp_path / "a.h5", count=5)
    with pytest.raises(type(error)):
        write(tmp_path / "a.h5", count=0, ending=error)
    assert whole_steps(tmp_path / "a.h5") == ("completed", 5)
    assert len(list(tmp_path.iterdir())) == 1


@pytest.mark.parametrize("room", [0, 5_000, 30_000, 300_000, 2_000_000])
def test_a_full_disk_leaves_earlier_results(tmp_path, monkeypatch, room):
    class Cramped(io.FileIO):
        def write(self, data):
            if self.tell() + len(data) > room:
                raise OSError(errno.ENOSPC, "")
            return super().write(data)

    write(tmp_path / "a.h5", count=5)
    monkeypatch.setattr(disk, "open", lambda path, mode, buffering: Cramped(path, mode), raising=False)
    monkeypatch.setattr(writer, "COMMIT_SECONDS", 0.01)
    with pytest.raises(fiberframe.InputError, match=r"a\.h5: cannot be written \(No space.*free some space"):
        write(tmp_path / "a.h5", pause=lambda step: 0.05 * (step == 2))
    assert whole_steps(tmp_path / "a.h5") == ("completed", 5)
    assert len(list(tmp_path.iterdir())) == 1


@posix
def test_a_limit_on_file_size_leaves_earlier_results(tmp_path):
    write(tmp_path / "a.h5", count=5)
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (10**6, 10**6))"
    with start(tmp_path / "a.h5", "", limit) as process:
        assert "a.h5: cannot be written (File too large)" in process.stderr.read()
        assert process.wait(30) == 1
    assert whole_steps(tmp_path / "a.h5") == ("completed", 5)


@pytest.mark.parametrize(
    ("name", "words"), [("missing/a.h5", "make its folder"), (".", "is a folder"), ("plain/a.h5", "cannot be written")]
)
def test_an_unwritable_path_is_refused(tmp_path, name, words):
    (tmp_path / "plain").touch()
    with pytest.raises(fiberframe.InputError, match=words):
        write(tmp_path / name, count=1)
    assert len(list(tmp_path.iterdir())) == 1


def test_read_only_results_are_not_replaced(tmp_path, monkeypatch):
    write(tmp_path / "a.h5", count=5)
    monkeypatch.setattr(os, "access", lambda *_: False)  # Root may write anything.
    with pytest.raises(fiberframe.InputError, match="read-only"):
        write(tmp_path / "a.h5", count=1)
    assert whole_steps(tmp_path / "a.h5") == ("completed", 5)


@posix
def test_open_results_outlive_a_second_run(tmp_path):
    first, second = (write(tmp_path / "a.h5", count=count) for count in (5, 3))
    assert (first.load_factor(step=-1), second.load_factor(step=-1)) == (5, 3)


def test_memory_does_not_grow_with_steps(tmp_path):
    peaks = []
    for count in (50, 500):
        tracemalloc.start()
        write(tmp_path / "a.h5", count=count, elements=300)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < peaks[0] + 4e6 < (tmp_path / "a.h5").stat().st_size / 3
