"""What a chapter of the report is made of: paragraphs, lists, tables and pictures."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any
from zlib import crc32

from markupsafe import Markup
from matplotlib.figure import Figure

from fiberframe.io.plots.style import NoSuchFigure, svg_of
from fiberframe.io.results.format import figures

MOST_ROWS = 60


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[str]
    rows: list[list[str]]
    numeric: list[bool]
    hidden: int
    kind = "table"


@dataclass(frozen=True)
class Picture:
    svg: Markup
    caption: str
    kind = "picture"


@dataclass(frozen=True)
class Text:
    """A paragraph, or with several items a list."""

    items: Sequence[str]
    kind = "text"


Block = Table | Picture | Text


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]], most: int = MOST_ROWS) -> list[Block]:
    """Nothing if there are no rows. A column with no entry is left out."""
    body = list(rows)
    most = most if len(body) <= most else min(most, 16)
    kept = [i for i in range(len(header)) if any(row[i] not in (None, "") for row in body[:most])]
    cells = [[_cell(row[i]) for i in kept] for row in body[:most]]
    numeric = [all(re.fullmatch(r"[-−–+.,\de%]*", row[i]) for row in cells) and i > 0 for i in range(len(kept))]
    return [Table(title, [header[i] for i in kept], cells, numeric, len(body) - len(cells))] if body else []


def picture(caption: str, draw: Callable[..., Figure], *arguments: Any, **options: Any) -> list[Block]:
    """Nothing if the run has nothing for the figure."""
    try:
        svg = svg_of(draw(*arguments, **options), f"{crc32(repr((caption, options)).encode()):x}")
    except NoSuchFigure:
        return []
    # matplotlib escapes the text. Its numbered groups and its style sheet would clash between figures.
    svg = re.sub(r'<g id="[^"]*"', "<g", svg[svg.index("<svg") :])
    return [Picture(Markup(re.sub(r"<style.*?</style>", "", svg, count=1, flags=re.DOTALL)), caption)]


def stated(value: Any) -> str:
    """Part of a model, in full precision and much as its file spells it."""
    if hasattr(value, "model_dump"):
        value = value.model_dump(exclude_defaults=True)
    if isinstance(value, dict):
        nested = {key: f"({stated(item)})" if isinstance(item, dict) else stated(item) for key, item in value.items()}
        return ", ".join(f"{key} = {text}" for key, text in nested.items())
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(stated, value))}]" if len(value) <= 16 else f"[{len(value)} entries]"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.7g}" if isinstance(value, float) else "" if value is None else str(value)


def _cell(value: object) -> str:
    if isinstance(value, Real) and not isinstance(value, Integral):
        return figures(float(value))
    return "–" if value is None else str(value)
