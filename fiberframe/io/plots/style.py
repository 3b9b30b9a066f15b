"""The look that all figures share, and saving them."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from fiberframe.io.files import refuse_unless_picture, replacing
from fiberframe.models.errors import InputError

WIDTH = 7.0  # inches: the text of an A4 page
INK, GREY, PALE = "#1d2733", "#78828e", "#d5dae0"
# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9"
COLOURS = (BLUE, RED, GREEN, ORANGE, PURPLE, SKY, INK)
_CJK_FONTS = ("Noto Sans CJK JP", "Noto Sans JP", "Yu Gothic", "Meiryo", "Hiragino Sans", "IPAexGothic", "IPAGothic")


class NoSuchFigure(InputError):
    """The model or its results hold nothing for this figure."""


@cache
def _settings() -> dict[Any, Any]:
    installed = set(font_manager.get_font_names())
    return {
        "font.family": ["DejaVu Sans", *[name for name in _CJK_FONTS if name in installed][:1], "sans-serif"],
        "font.size": 8,
        "text.parse_math": False,  # A $ in a name is a dollar sign.
        "text.usetex": False,
        "text.color": INK,
        "axes.formatter.use_mathtext": False,
        "axes.formatter.useoffset": False,
        "axes.formatter.limits": (-5, 7),
        "axes.titlesize": 8.5,
        "axes.titlelocation": "left",
        "axes.edgecolor": GREY,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.prop_cycle": cycler(linestyle=["-", "--", ":"]) * cycler(color=COLOURS),
        "axes.grid": True,
        "axes.axisbelow": True,
        "grid.color": "#e8ebee",
        "lines.linewidth": 1.3,
        "legend.frameon": False,
        "svg.fonttype": "none",  # Text stays text, so that the reader's browser finds a font for any script.
        "savefig.dpi": 200,
    }


@contextmanager
def styled() -> Iterator[None]:
    with matplotlib.rc_context(_settings()):
        yield


def panels(count: int, columns: int, height: float, **options: Any) -> tuple[Figure, list[Axes]]:
    """A page-wide figure of `count` axes. `height` is that of a row, in inches."""
    columns = min(columns, count)
    rows = -(-count // columns)
    figure = Figure((WIDTH, rows * height), layout="constrained")
    grid = figure.subplots(rows, columns, squeeze=False, **options).ravel().tolist()
    for spare in grid[count:]:
        spare.remove()
    return figure, grid[:count]


def svg_of(figure: Figure, salt: str) -> str:
    """`salt` keeps the ids of two figures apart in one page."""
    text = io.StringIO()
    with styled(), matplotlib.rc_context({"svg.hashsalt": salt}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(text, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    # A hundredth of a point is fine enough for a line.
    return re.sub(r'(?<=<path d=")[^"]*', lambda path: re.sub(r"(\.\d\d)\d+", r"\1", path[0]), text.getvalue())


def save(figure: Figure, path: Path) -> list[str]:
    """Write a picture, and return any warnings."""
    refuse_unless_picture(path)
    with replacing(path) as draft, styled(), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        figure.savefig(draft, format=path.suffix[1:].lower())
    missing = path.suffix.lower() != ".svg" and any("missing from" in str(warning.message) for warning in caught)
    return ["no font here has every character of the names; write an .svg, or install Noto Sans CJK"] * missing
