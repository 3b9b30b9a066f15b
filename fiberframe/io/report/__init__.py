"""One self-contained page on a run."""

from hashlib import sha256
from importlib.resources import files
from pathlib import Path

import jinja2

from fiberframe.checks.verdict import check
from fiberframe.io.compiling import compile_notice
from fiberframe.io.files import replacing
from fiberframe.io.plots.style import styled
from fiberframe.io.report import findings, given
from fiberframe.io.results import Results, as_results
from fiberframe.io.results_format import figures
from fiberframe.io.results_paths import output_for
from fiberframe.io.results_summary import ending, outcomes
from fiberframe.version import __version__


def report(
    results: Results | str | Path,
    path: str | Path | None = None,
    *,
    required: float | None = None,
    alpha: float | None = None,
    gamma_s: float | None = None,
) -> Path:
    """Write an HTML report, by default beside the results file, and return its path.

    `required`, `alpha` and `gamma_s` take the place of those in the model's `check` table.
    """
    results = as_results(results)
    path = output_for(results.path, path, ".html")
    with replacing(path) as draft, compile_notice(), styled():
        verdict = check(results, required=required, alpha=alpha, gamma_s=gamma_s)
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
            title=results.model.title or (results.path.stem if results.path else "Frame analysis"),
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
    return path
