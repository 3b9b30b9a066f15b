"""One self-contained page on a run."""

from collections.abc import Mapping
from hashlib import sha256
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2

from fiberframe.checks.findings import Verdict
from fiberframe.checks.verdict import judged
from fiberframe.io.compiling import compile_notice
from fiberframe.io.files import output_for, replacing
from fiberframe.io.plots.style import styled
from fiberframe.io.report import findings, given
from fiberframe.io.results import Results
from fiberframe.io.results.format import figures
from fiberframe.io.results.summary import ending, outcomes
from fiberframe.io.running import Source
from fiberframe.version import __version__


def report(
    source: Source,
    path: str | Path | None = None,
    *,
    required: float | None = None,
    alpha: float | None = None,
    gamma_s: float | None = None,
    stage: str | None = None,
    shear: str | Mapping[str, Any] | None = None,
) -> Path:
    """Write an HTML report on results, or on a model's run, and return its path: by default beside the source.

    The other arguments are those of `check`.
    """
    path = output_for(source, path, ".html")
    with judged(source, required=required, alpha=alpha, gamma_s=gamma_s, stage=stage, shear=shear) as found:
        write_report(path, *found)
    return path


def write_report(path: Path, results: Results, verdict: Verdict) -> None:
    with replacing(path) as draft, compile_notice(), styled():
        chapters = {
            "Check": findings.check(verdict),
            "Model": given.structure(results),
            "Loads and stages": given.loading(results),
            "Materials and sections": given.materials(results),
            **(findings.chapters(results, verdict) if results.steps else {}),
            "Assumptions and units": given.assumptions(results),
        }
        pages = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
        pages.filters["figures"] = lambda value: "–" if value is None else figures(value)
        page = pages.from_string(files(__name__).joinpath("page.html").read_text("utf-8")).render(
            title=results.model.title or (results.path or path).stem,
            results=results,
            verdict=verdict,
            ending=ending(results),
            outcomes=outcomes(results),
            warnings=list(dict.fromkeys([*results.warnings, *verdict.warnings])),
            chapters={title: blocks for title, blocks in chapters.items() if blocks},
            version=__version__,
            digest=sha256(results.model.to_json().encode()).hexdigest()[:16],
        )
        draft.write_text(page, "utf-8", "backslashreplace")
