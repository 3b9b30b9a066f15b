"""Reading a results file, no more of it than is asked for."""

import io
import json
import os
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from fiberframe.fem.records import Event, Layout, TendonLayout
from fiberframe.io.results.format import FORMAT_VERSION, MESH, PROGRAM, SERIES, group_of
from fiberframe.models.errors import InputError, located
from fiberframe.models.loads import LoadCase
from fiberframe.models.model import Model
from fiberframe.models.validation import validate


class ResultsFile:
    """An open file whose every fault is an InputError."""

    def __init__(self, source: Path | io.BytesIO) -> None:
        self.label = str(source) if isinstance(source, Path) else "the results"
        try:
            # Without a chunk cache, HDF5 reads only the bytes that are selected.
            self._file = h5py.File(source, "r", rdcc_nbytes=0)
        except OSError as error:
            if error.errno:
                raise InputError(f"{self.label}: cannot be read ({os.strerror(error.errno)}); check the path") from None
            if isinstance(source, Path) and not h5py.is_hdf5(source):
                raise self._foreign() from None
            raise self._damaged(error) from None
        # HDF5 crashes if it closes a file in memory after Python has ended.
        weakref.finalize(self, self._file.close)
        with self._reading():
            self.attributes = _plain(self._file.attrs)
            if self.attributes.get("program") != PROGRAM:
                raise self._foreign()
            if self.attributes["format_version"] > FORMAT_VERSION:
                raise InputError(
                    f"{self.label}: has format {self.attributes['format_version']}, and this version reads up to "
                    f"{FORMAT_VERSION}; upgrade fiberframe"
                )
            self.status, self.units = str(self.attributes["status"]), str(self.attributes["units"])
            counts = {len(self._file[path]) for path in SERIES.values()}
            if len(counts) > 1:
                raise ValueError("its datasets hold different numbers of steps")
            self.steps = counts.pop()

    def close(self) -> None:
        self._file.close()

    def read(self, path: str, *index: Any) -> Any:
        with self._reading():
            dataset = self._file[path]
            if len(index) > dataset.ndim or any(
                not isinstance(i, slice) and not -size <= i < size
                for i, size in zip(index, dataset.shape, strict=False)
            ):
                raise InputError(f"index {index}: is outside /{path}; keep within its shape, {dataset.shape}")
            return (dataset.asstr() if dataset.dtype.kind in "SO" else dataset)[index]

    def warnings(self) -> tuple[str, ...]:
        with self._reading():
            return tuple(self.read("warnings")) if "warnings" in self._file else ()

    def model(self) -> Model:
        with located(self.label), self._reading():
            return Model(**json.loads(self.read("model")))

    def layout(self, model: Model) -> Layout:
        mesh = {field: self.read(path) for field, (path, _) in MESH.items()}
        mesh |= {field: mesh[field].tolist() for field in ("node_names", "element_members")}
        mesh["section_names"] = [tuple(pair) for pair in mesh["section_names"].tolist()]
        groups = {name: f"tendons/{group_of(name)}" for name in model.tendons}
        tendons = {n: TendonLayout(self.read(f"{g}/nodes"), self.read(f"{g}/offsets")) for n, g in groups.items()}
        with self._reading():
            placed = json.loads(self.read("traffic")) if "traffic" in self._file else {}
            traffic = {name: validate(LoadCase, case, model.units) for name, case in placed.items()}
        return Layout(**mesh, tendons=tendons, traffic=traffic)

    def events(self) -> tuple[Event, ...]:
        with self._reading():
            absent: dict[str, Any] = dict.fromkeys(field.name for field in fields(Event))
            found = [Event(**absent | _plain(group.attrs)) for group in self._file["events"].values()]
            whole = [event for event in found if event.step < self.steps]
            return tuple(sorted(whole, key=lambda event: (event.step, event.kind == "failure")))

    @contextmanager
    def _reading(self) -> Iterator[None]:
        if not self._file:
            raise InputError(f"{self.label}: is closed; open it again with fiberframe.open_results")
        try:
            yield
        except InputError:
            raise
        except (OSError, KeyError, IndexError, RuntimeError, TypeError, ValueError, AttributeError) as error:
            raise self._damaged(error) from None

    def _foreign(self) -> InputError:
        return InputError(f"{self.label}: is not a results file of fiberframe; make one with `fiberframe run MODEL`")

    def _damaged(self, error: Exception) -> InputError:
        return InputError(f"{self.label}: is damaged ({error}); copy it again, or run the model again")


def _plain(attributes: h5py.AttributeManager) -> dict[str, Any]:
    return {
        key: value.tolist() if isinstance(value, np.generic | np.ndarray) else value
        for key, value in attributes.items()
    }
