"""One run of a sweep. It needs nothing but the model's JSON, so it can be on another machine."""

import json
import os
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from fiberframe.io.results.format import FINISHED
from fiberframe.models.errors import InputError
from fiberframe.models.model import Model
from fiberframe.version import __version__

if TYPE_CHECKING:
    from fiberframe.io.results import Results

Row = dict[str, Any]
COLUMNS = (
    "status",
    "reason",
    "stage",
    "peak_load_factor",
    "peak_displacement",
    "final_displacement",
    "yield_stage",
    "yield_load_factor",
    "yield_displacement",
    "failure_load_factor",
    "failure_displacement",
    "failure_member",
    "failure_material",
    "steps",
    "units",
    "warnings",
)
CHECK_COLUMNS = ("usable_load_factor", "verdict")


def varied_keys(rows: Sequence[Row]) -> list[str]:
    """They stand between the run's number and its status."""
    columns = list(rows[0])
    return columns[1 : columns.index("status")]


def main_column(rows: Sequence[Row]) -> str:
    """The figure that a sweep is about."""
    if any(row.get("usable_load_factor") is not None for row in rows):
        return "usable_load_factor"
    shaken = any(row["peak_load_factor"] is None and row["peak_displacement"] is not None for row in rows)
    return "peak_displacement" if shaken else "peak_load_factor"


def refused(error: InputError) -> Row:
    return {"status": "invalid", "reason": " | ".join(error.problems[:10])}


def crashed(reason: str) -> Row:
    return {"status": "crashed", "reason": reason}


def _figures(results: "Results") -> Row:
    row: Row = {"status": results.status, "reason": results.message, "steps": results.steps, "units": results.units}
    row["warnings"] = " | ".join(results.warnings)
    if results.steps:
        row["stage"] = str(results.series("stage", step=-1))
    if first := results.first_yield:
        row |= {
            "yield_stage": first.stage,
            "yield_load_factor": first.load_factor,
            "yield_displacement": first.displacement,
        }
    if failure := results.failure:
        row |= {
            f"failure_{key}": getattr(failure, key) for key in ("load_factor", "displacement", "member", "material")
        }
        row["stage"] = failure.stage if results.status == "failure" else row["stage"]
    # The largest value of a run that broke off is no peak.
    if results.status in FINISHED and results.steps:
        moved = results.control(stage=row["stage"]).tolist()
        row |= {"peak_displacement": max(moved, key=abs), "final_displacement": moved[-1]}
        if not next(stage for stage in results.model.stages if stage.name == row["stage"]).motions:
            row["peak_load_factor"] = max(results.load_factor(stage=row["stage"]).tolist(), key=abs)
    return row


def run_one(text: str, checked: bool, version: str) -> Row:
    """Whatever goes wrong is a row too."""
    if version != __version__:
        return crashed(f"the worker has fiberframe {__version__}, not {version}; install one version everywhere")
    try:
        from fiberframe.checks.verdict import check
        from fiberframe.io.running import solve

        with TemporaryDirectory(prefix="fiberframe-") as folder:
            with solve(Model(**json.loads(text)), Path(folder) / "run.h5") as results:
                row = _figures(results)
                if checked and results.status in FINISHED:
                    verdict = check(results)
                    row |= {column: getattr(verdict, column) for column in CHECK_COLUMNS}
            return row
    except InputError as error:
        return refused(error)
    except Exception as error:
        return crashed(f"{type(error).__name__}: {error}")


def serve() -> None:
    """Answer each line of arguments with a line of figures, until the sweep closes the pipe."""
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "w")
    # Whatever a library prints must not be taken for an answer.
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())

    def answer(line: str) -> None:
        try:
            print(json.dumps(run_one(*json.loads(line))), file=answers, flush=True)
        except BaseException:
            # The sweep waits for a line or for the end of the pipe.
            os._exit(1)

    # This thread keeps reading, so that a worker whose sweep was killed stops at once.
    with ThreadPoolExecutor(1) as runner:
        for line in sys.stdin:
            runner.submit(answer, line)
        os._exit(0)
