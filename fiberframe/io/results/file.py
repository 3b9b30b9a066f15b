"""Reading a results file, no more of it than is asked for."""

import io
import json
import os
import weakref
from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any, TypeVar

import h5py
import numpy as np

from fiberframe.fem.records import Event, Layout, TendonLayout
from fiberframe.io.results.format import FORMAT_VERSION, MESH, PROGRAM, SERIES, group_of
from fiberframe.models.errors import InputError, located
from fiberframe.models.loads import LoadCase
from fiberframe.models.model import Model
from fiberframe.models.validation import validate

MOST_TRIES = 8
T = TypeVar("T")


class ResultsFile:
    """An open file whose every fault is an InputError. It keeps to the steps that it had when it was opened."""

    def __init__(self, source: Path | io.BytesIO) -> None:
        self.label = str(source) if isinstance(source, Path) else "the results"
        self._source = source.absolute() if isinstance(source, Path) else source
        self._identity = self._on_disk()
        self._file: Any = None
        self._closed = False
        self.attributes, self.status, self.units, self.steps = self._reading(self._head)

    def close(self) -> None:
        self._closed = True
        self._release()

    def read(self, path: str, *index: Any) -> Any:
        def selected() -> Any:
            dataset = self._file[path]
            if len(index) > dataset.ndim or any(
                not isinstance(i, slice) and not -size <= i < size
                for i, size in zip(index, dataset.shape, strict=False)
            ):
                raise InputError(f"index {index}: is outside /{path}; keep within its shape, {dataset.shape}")
            return (dataset.asstr() if dataset.dtype.kind in "SO" else dataset)[index]

        return self._reading(selected)

    def warnings(self) -> tuple[str, ...]:
        return self._reading(lambda: tuple(self.read("warnings")) if "warnings" in self._file else ())

    def model(self) -> Model:
        with located(self.label):
            return self._reading(lambda: Model(**json.loads(self.read("model"))))

    def layout(self, model: Model) -> Layout:
        mesh = {field: self.read(path) for field, (path, _) in MESH.items()}
        mesh |= {field: mesh[field].tolist() for field in ("node_names", "element_members")}
        mesh["section_names"] = [tuple(pair) for pair in mesh["section_names"].tolist()]
        groups = {name: f"tendons/{group_of(name)}" for name in model.tendons}
        tendons = {n: TendonLayout(self.read(f"{g}/nodes"), self.read(f"{g}/offsets")) for n, g in groups.items()}

        def traffic() -> dict[str, LoadCase]:
            placed = json.loads(self.read("traffic")) if "traffic" in self._file else {}
            return {name: validate(LoadCase, case, model.units) for name, case in placed.items()}

        return Layout(**mesh, tendons=tendons, traffic=self._reading(traffic))

    def events(self) -> tuple[Event, ...]:
        def in_order() -> tuple[Event, ...]:
            absent: dict[str, Any] = dict.fromkeys(field.name for field in fields(Event))
            found = [Event(**absent | _plain(group.attrs)) for group in self._file["events"].values()]
            whole = [event for event in found if event.step < self.steps]
            return tuple(sorted(whole, key=lambda event: (event.step, event.kind == "failure")))

        return self._reading(in_order)

    def _head(self) -> tuple[dict[str, Any], str, str, int]:
        attributes = _plain(self._file.attrs)
        if attributes.get("program") != PROGRAM:
            raise self._foreign()
        if attributes["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{self.label}: has format {attributes['format_version']}, and this version reads up to "
                f"{FORMAT_VERSION}; upgrade fiberframe"
            )
        counts = {len(self._file[path]) for path in SERIES.values()}
        if len(counts) > 1:
            raise ValueError("its datasets hold different numbers of steps")
        return attributes, str(attributes["status"]), str(attributes["units"]), counts.pop()

    def _reading(self, action: Callable[[], T], tries: int = MOST_TRIES) -> T:
        """A run may add steps between two reads, so what looks like damage is tried again in a fresh opening."""
        if self._closed:
            raise InputError(f"{self.label}: is closed; open it again with fiberframe.open_results")
        try:
            if not self._file:
                self._open()
            return action()
        except InputError:
            raise
        except (OSError, KeyError, IndexError, RuntimeError, TypeError, ValueError, AttributeError) as error:
            if tries == 1 or self._identity is None or self._identity != self._on_disk():
                raise self._damaged(error) from None
        if self._file:
            self._release()
        return self._reading(action, tries - 1)

    def _open(self) -> None:
        try:
            # Without a chunk cache, HDF5 reads only the bytes that are selected.
            self._file = h5py.File(self._source, "r", rdcc_nbytes=0)
        except OSError as error:
            if error.errno:
                raise InputError(f"{self.label}: cannot be read ({os.strerror(error.errno)}); check the path") from None
            if isinstance(self._source, Path) and not h5py.is_hdf5(self._source):
                raise self._foreign() from None
            raise
        # HDF5 crashes if it closes a file in memory after Python has ended.
        self._release = weakref.finalize(self, self._file.close)

    def _on_disk(self) -> int | None:
        """The number of the file that has this name now; a later run's has another."""
        with suppress(OSError):
            return self._source.stat().st_ino if isinstance(self._source, Path) else None
        return None

    def _foreign(self) -> InputError:
        return InputError(f"{self.label}: is not a results file of fiberframe; make one with `fiberframe run MODEL`")

    def _damaged(self, error: Exception) -> InputError:
        return InputError(f"{self.label}: is damaged ({error}); copy it again, or run the model again")


def _plain(attributes: h5py.AttributeManager) -> dict[str, Any]:
    return {
        key: value.tolist() if isinstance(value, np.generic | np.ndarray) else value
        for key, value in attributes.items()
    }
