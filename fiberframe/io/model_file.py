"""Reading a model file, and the records and meshes that it names."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from fiberframe.io.documents import Document, entries, entry, key_of
from fiberframe.io.files import holds_results
from fiberframe.io.text import read_document
from fiberframe.models.errors import InputError, folded, key_path, located
from fiberframe.models.model import Model, refuse_newer_format
from fiberframe.models.quantities import quantity
from fiberframe.models.references import MeshFile, RecordFile
from fiberframe.models.spelling import Keys
from fiberframe.models.units import UNIT_SYSTEMS, Dimension
from fiberframe.models.validation import examine, input_error

Reference = TypeVar("Reference", RecordFile, MeshFile)


def load(path: str | Path) -> Model:
    """The model in a TOML or JSON file, or the one that a results file keeps. InputError lists all that is wrong."""
    if holds_results(path):
        from fiberframe.io.results import open_results

        with open_results(path) as results:
            return results.model
    with located(path):
        return model_of(read_document(path), Path(path).parent)


def as_model(model: Model | str | Path) -> Model:
    """The model itself, or the one in a file."""
    return model if isinstance(model, Model) else load(model)


def model_of(document: Document, folder: Path) -> Model:
    """The model in a file's document, which is used up. The files that it names are found from `folder`."""
    refuse_newer_format(document)
    if entry(document, "columns") is not None and entry(document, "sections") is None:
        raise InputError("columns: belong to a file of columns, which is not a model; give it to `fiberframe column`")
    document.pop("$schema", None)
    problems = [] if entry(document, "format") is not None else ["format: is missing; put format = 1 on the first line"]
    if entry(document, "dimension") is None and (entry(document, "nodes") or entry(document, "mesh")):
        # Without it every vector would be judged against a guess.
        problems.append("dimension: is missing; put dimension = 2 or dimension = 3 above the first table")
        sizes = [len(point) for point in entries(document, "nodes").values() if isinstance(point, list)]
        document[key_of(document, "dimension")] = 3 if 3 in sizes or not sizes else 2
    files = _Files(document, folder)
    files.inline()
    if not files.frame_failed:
        try:
            model = Model(**document)
        except InputError as error:
            problems += [problem for problem in error.problems if not problem.startswith(tuple(files.failed))]
    if problems or files.problems:
        raise InputError(*problems, *files.problems)
    return model


class _Files:
    """Replaces each reference to a file by what the file holds."""

    def __init__(self, document: Document, folder: Path) -> None:
        self.document, self.folder = document, folder
        written = folded(str(entry(document, "units")))
        self.units = next((units for units in UNIT_SYSTEMS if folded(units) == written), "N-m")
        self.problems: list[str] = []
        self.failed: list[str] = []
        """Key paths that were left as they were. The model's own complaints about them would only mislead."""
        self.frame_failed = False

    def inline(self) -> None:
        stages = entry(self.document, "stages")
        for index, stage in enumerate(stages if isinstance(stages, list) else ()):
            motions = entry(stage, "ground_motion") if isinstance(stage, dict) else None
            keys = ("stages", index, "ground_motion")
            for place, motion in enumerate(motions) if isinstance(motions, list) else [(None, motions)]:
                if isinstance(motion, dict) and entry(motion, "file") is not None:
                    self._record(keys if place is None else (*keys, place), motion)
        for name, section in entries(self.document, "sections").items():
            if isinstance(section, dict) and entry(section, "mesh") is not None:
                self._section(("sections", name, "mesh"), section)
        if entry(self.document, "mesh") is not None:
            self._frame()

    @contextmanager
    def _reading(self, keys: Keys) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            place = key_path(*keys)
            self.problems += [p if p.startswith(place) else f"{place}: {p}" for p in error.problems]
            self.failed += [place + follower for follower in ":."]

    def _reference(self, table: type[Reference], keys: Keys, written: Any) -> tuple[Reference, Path]:
        reference, _, problems = examine(table, {"file": written} if isinstance(written, str) else written, self.units)
        if problems or reference is None:
            raise input_error([(keys + inner, text) for inner, text in problems])
        return reference, self.folder / reference.file.replace("\\", "/")

    def _record(self, keys: Keys, motion: Document) -> None:
        from fiberframe.io.ground_motion import read_record

        with self._reading(keys):
            reference, path = self._reference(RecordFile, keys, motion)
            inline = read_record(path, reference)
            motion.clear()
            motion.update(inline)

    @contextmanager
    def _mesh(self, keys: Keys, holder: Document) -> Iterator[Any]:
        from fiberframe.io.meshes import read_mesh

        reference, path = self._reference(MeshFile, keys, entry(holder, "mesh"))
        scale = quantity(f"1 {reference.unit}", Dimension(length=1), self.units) if reference.unit else 1.0
        with located(path):
            yield read_mesh(path, scale)
        del holder[key_of(holder, "mesh")]

    def _section(self, keys: Keys, section: Document) -> None:
        from fiberframe.io.meshes import section_regions

        with self._reading(keys), self._mesh(keys, section) as mesh:
            regions = section_regions(mesh, entries(self.document, "materials"))
            if isinstance(drawn := section.setdefault(key_of(section, "regions"), []), list):
                drawn += regions
        if entry(section, "mesh") is not None:
            self.failed += [key_path(*keys[:-1], key) for key in ("regions", "bars")]

    def _frame(self) -> None:
        from fiberframe.io.meshes_frame import add_frame

        with self._reading(("mesh",)), self._mesh(("mesh",), self.document) as mesh:
            add_frame(self.document, mesh, 2 if entry(self.document, "dimension") in (2, "2") else 3)
        self.frame_failed = entry(self.document, "mesh") is not None
