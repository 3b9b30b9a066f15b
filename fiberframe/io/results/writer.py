"""Writing steps to an HDF5 file as they come."""

import io
import json
import threading
from dataclasses import asdict
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from fiberframe.fem.records import Event, Layout, Outcome, Step
from fiberframe.io.results.disk import Disk
from fiberframe.io.results.format import FORMAT_VERSION, MESH, PROGRAM, SERIES, components, group_of, series_units
from fiberframe.models.errors import InputError
from fiberframe.models.model import Model
from fiberframe.models.units import UNIT_SYSTEMS
from fiberframe.version import __version__

COMMIT_SECONDS = 0.5
# A chunk is small enough to be still in the processor's cache when it is written.
CHUNK_BYTES = 256 * 1024
CHUNK_STEPS = 256


class _Series:
    """A dataset that grows by steps, and its last chunk."""

    def __init__(self, file: h5py.File, path: str, shape: tuple[int, ...], kind: Any, steps: int) -> None:
        chunk = tuple(max(1, size) for size in shape)
        rows = max(1, min(steps, CHUNK_STEPS, CHUNK_BYTES // (np.dtype(kind).itemsize * int(np.prod(chunk)))))
        limits = (None, *(size or None for size in shape))
        self.dataset = file.create_dataset(path, (0, *shape), kind, chunks=(rows, *chunk), maxshape=limits)
        self._rows = np.zeros((rows, *shape), kind)
        # The solver keeps a quantity's values together, and numpy transposes a few faster one at a time.
        long = len(shape) > 1 and shape[0] > 200 and shape[-1] <= 3
        self._columns = [(slice(None), *index) for index in np.ndindex(shape[1:])] if long else []
        self._count = self._written = 0

    def append(self, value: Any) -> None:
        row = self._count % len(self._rows)
        if self._columns:
            for column in self._columns:
                self._rows[row][column] = value[column]
        else:
            self._rows[row] = value
        self._count += 1
        if self._count % len(self._rows) == 0:
            self.write()

    def write(self) -> None:
        if self._written < self._count:
            rows, *shape = self._rows.shape
            self.dataset.id.set_extent((self._count, *shape))
            if self._rows.size:
                corner = (self._written - self._written % rows, *(0 for _ in shape))
                self.dataset.id.write_direct_chunk(corner, self._rows.view(np.uint8))
            self._written = self._count


class Writer:
    """A results file at `path`, or in memory. It ends with `finish` or `discard`."""

    def __init__(self, model: Model, layout: Layout, path: Path | None) -> None:
        self.count = 0
        self.source: Path | io.BytesIO = path or io.BytesIO()
        self._disk = Disk(path) if path else None
        self._committed = -1
        self._lock, self._ended = threading.Lock(), threading.Event()
        self._clock = threading.Thread(target=self._commit_regularly, daemon=True)
        self._file = h5py.File(self._disk or self.source, "w", rdcc_nbytes=0)
        try:
            self._create_series(model, layout)
            self._describe(model, layout)
            if self._disk:
                self._file.flush()
                self._disk.seal_head()
        except BaseException:
            self.discard()
            raise
        if self._disk:
            self._clock.start()

    @property
    def worth_keeping(self) -> bool:
        """Earlier results do not give way to a file without steps."""
        return self.count > 0 or not (self._disk and self._disk.replaces)

    def add(self, step: Step) -> None:
        with self._lock:
            for field, series in self._series.items():
                series.append(step.stage.encode() if field == "stage" else getattr(step, field))
            for name, series in self._tendons.items():
                series.append(step.tendon_force[name])
            for event in step.events:
                self._add_event(event)
            self.count += 1
            if self._disk:
                self._disk.raise_failure()

    def finish(self, status: str, outcome: Outcome) -> None:
        self._stop_clock()
        try:
            self._write_series()
            self._file.attrs.update(status=status, message=outcome.message, iterations=outcome.iterations)
            _store(self._file, "warnings", outcome.warnings)
            self._file.close()
            if self._disk:
                self._disk.commit()
                self._disk.publish()
                self._disk.keep()
        except BaseException:
            self.discard()
            raise

    def discard(self) -> None:
        """Remove this file, and put back the one that it replaced."""
        self._stop_clock()
        self._file.close()
        if self._disk:
            self._disk.discard()

    def _create_series(self, model: Model, layout: Layout) -> None:
        system, quantities = UNIT_SYSTEMS[model.units], components(model)
        self._file.attrs.update(
            status="running", program=PROGRAM, format_version=FORMAT_VERSION, version=__version__, units=model.units
        )
        # A few more than were asked for, since events are steps too.
        steps = 8 + sum(stage.legs * stage.steps_per_leg for stage in model.stages)
        nodes, sections = (len(layout.node_names),), (len(layout.section_elements),)
        places = {"displacement": nodes, "reaction": nodes, "end_forces": (len(layout.element_nodes), 2), "energy": ()}
        kinds = {"stage": _text([stage.name for stage in model.stages]).dtype, "iterations": np.int64}
        self._series = {
            field: _Series(
                self._file,
                path,
                (*places.get(field, sections), len(quantities[field])) if field in quantities else (),
                kinds.get(field, float),
                steps,
            )
            for field, path in SERIES.items()
        }
        self._tendons = {
            name: _Series(self._file, f"tendons/{group_of(name)}/force", (len(tendon.nodes) - 1,), float, steps)
            for name, tendon in layout.tendons.items()
        }
        units = series_units(model)
        for field, series in self._series.items():
            if field in quantities:
                series.dataset.attrs["components"] = ", ".join(quantities[field])
                units[field] = ", ".join(quantities[field].values())
            series.dataset.attrs["unit"] = units.get(field, "1")
        for series in self._tendons.values():
            series.dataset.attrs["unit"] = system.force

    def _describe(self, model: Model, layout: Layout) -> None:
        length = UNIT_SYSTEMS[model.units].length
        self._file["model"] = model.to_json()
        self._file["model"].attrs["unit"] = model.units
        for field, (path, is_length) in MESH.items():
            _store(self._file, path, getattr(layout, field), length if is_length else "1")
        for name, tendon in layout.tendons.items():
            _store(self._file, f"tendons/{group_of(name)}/nodes", tendon.nodes)
            _store(self._file, f"tendons/{group_of(name)}/offsets", tendon.offsets, length)
        if layout.traffic:
            self._file["traffic"] = json.dumps(
                {name: case.model_dump(exclude_defaults=True) for name, case in layout.traffic.items()}
            )
            self._file["traffic"].attrs["unit"] = model.units
        self._file.create_group("events")

    def _add_event(self, event: Event) -> None:
        events = self._file["events"]
        group = events.create_group(f"{event.kind}_{len(events)}" if event.kind in events else event.kind)
        group.attrs.update({key: value for key, value in asdict(event).items() if value is not None})

    def _write_series(self) -> None:
        for series in (*self._series.values(), *self._tendons.values()):
            series.write()

    def _commit_regularly(self) -> None:
        """On a thread of its own, so that finished steps reach the disk while a slow one is solved."""
        assert self._disk
        while not self._ended.wait(COMMIT_SECONDS):
            with self._lock:
                if self.count == self._committed or not self.worth_keeping:
                    continue
                self._write_series()
                self._file.flush()
                try:
                    self._disk.commit()
                    self._disk.publish()
                except InputError:
                    return  # The disk remembers, and `add` or `finish` raises it.
                self._committed = self.count

    def _stop_clock(self) -> None:
        self._ended.set()
        if self._clock.is_alive():
            self._clock.join()


def _text(names: list[Any]) -> np.ndarray:
    """Names, or pairs of names, as UTF-8 of one width. Each distinct one is encoded once."""
    index = {name: i for i, name in enumerate(dict.fromkeys(names))}
    encoded = np.array([n.encode() if isinstance(n, str) else [part.encode() for part in n] for n in index], bytes)
    return encoded[[index[name] for name in names]].view(h5py.string_dtype("utf-8", encoded.itemsize))


def _store(file: h5py.File, path: str, values: np.ndarray | list[Any], unit: str = "1") -> None:
    file.create_dataset(path, data=_text(values) if isinstance(values, list) else values).attrs["unit"] = unit
