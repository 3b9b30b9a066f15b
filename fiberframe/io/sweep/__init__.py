"""One model over many values of its keys."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from copy import deepcopy
from pathlib import Path
from typing import Any

from fiberframe.fem.threads import thread_count
from fiberframe.io.documents import Document
from fiberframe.io.files import holds_results, refuse_to_overwrite
from fiberframe.io.model_file import as_model, model_of
from fiberframe.io.sweep.journal import Journal, fingerprint
from fiberframe.io.sweep.pools import Pool, cluster_pool, local_pool
from fiberframe.io.sweep.variants import LABEL, Variant, assign, variants_of
from fiberframe.io.sweep.worker import CHECK_COLUMNS, COLUMNS, Row, crashed, refused
from fiberframe.io.tables import write_table
from fiberframe.io.text import read_document
from fiberframe.models.errors import InputError, located
from fiberframe.models.model import Model

MOST_WORKERS = 1024


def sweep(
    model: Model | str | Path,
    vary: Mapping[str, Iterable[Any]] | str | Path,
    path: str | Path | None = None,
    *,
    check: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> list[Row]:
    """Run a model for every combination of the values in `vary`, or for each row of a CSV table of values.

    Returns a row for each run, and writes them to the CSV file `path`; only with one can a sweep resume. A run that
    fails is a row with its reason. `progress` is called with the number of runs that are done, and of all.
    """
    if workers is not None and (scheduler is not None or not 1 <= workers <= MOST_WORKERS):
        raise InputError(f"workers: give from 1 to {MOST_WORKERS}, or leave it out with a scheduler, which has its own")
    variants = variants_of(vary)
    whole = isinstance(model, Model) or holds_results(model)
    document = json.loads(as_model(model).to_json()) if whole else read_document(str(model))
    folder = Path() if isinstance(model, Model) else Path(model).parent
    if path is not None:
        refuse_to_overwrite(path, [model, vary])
    with located(model):
        for key in dict.fromkeys(key for variant in variants for key in variant if key != LABEL):
            assign(deepcopy(document), key, None)
    journal = Journal(None if path is None else Path(path))
    figures: dict[int, Row] = {}
    try:
        with cluster_pool(scheduler, check) if scheduler else local_pool(workers or thread_count(), check) as pool:
            models = (_model_text(document, folder, variant) for variant in variants)
            for index, row in _runs(models, check, pool, journal):
                figures[index] = row
                if progress:
                    progress(len(figures), len(variants))
    finally:
        if not journal.rows:
            journal.remove()
    if all(row["status"] == "invalid" for row in figures.values()):
        journal.remove()
        with located(model):
            raise InputError(*figures[0]["reason"].split(" | "))
    rows = _table(variants, figures, check)
    if path is not None:
        write_table(path, list(rows[0]), ([_cell(value) for value in row.values()] for row in rows))
        # A crash may be the machine's fault: the next try then runs only those.
        if not any(row["status"] == "crashed" for row in rows):
            journal.remove()
    return rows


def _model_text(document: Document, folder: Path, variant: Variant) -> str | InputError:
    changed = deepcopy(document)
    try:
        for key, value in variant.items():
            if key != LABEL:
                assign(changed, key, value)
        return model_of(changed, folder).to_json()
    except InputError as error:
        return error


def _row_of(future: Future[Row]) -> Row:
    if future.cancelled():
        return crashed("the scheduler dropped it")
    error = future.exception()
    return future.result() if error is None else crashed(f"{type(error).__name__}: {error}")


def _runs(models: Iterable[str | InputError], checked: bool, pool: Pool, journal: Journal) -> Iterator[tuple[int, Row]]:
    """Each run's place and figures, as they finish. Only a few models are in memory at a time."""
    running: dict[Future[Row], tuple[int, str]] = {}

    def finished() -> Iterator[tuple[int, Row]]:
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            index, mark = running.pop(future)
            row = _row_of(future)
            if row["status"] not in ("crashed", "invalid"):
                journal.add(mark, row)
            yield index, row

    for index, text in enumerate(models):
        if isinstance(text, InputError):
            yield index, refused(text)
        elif (mark := fingerprint(text, checked)) in journal.rows:
            yield index, journal.rows[mark]
        else:
            running[pool.submit(text)] = index, mark
            while len(running) >= pool.room():
                yield from finished()
    while running:
        yield from finished()


def _table(variants: list[Variant], figures: dict[int, Row], checked: bool) -> list[Row]:
    keys = dict.fromkeys(key for variant in variants for key in variant)
    columns = (*COLUMNS[:2], *(CHECK_COLUMNS if checked else ()), *COLUMNS[2:])
    rows = []
    for index, variant in enumerate(variants):
        found = {column: value for column, value in figures[index].items() if value != ""} | variant
        rows.append({"run": index + 1} | {column: found.get(column) for column in (*keys, *columns)})
    return rows


def _cell(value: Any) -> Any:
    return json.dumps(value, ensure_ascii=False, default=str) if isinstance(value, list | dict | bool) else value
