"""Putting a structure on paper: a plane one as it is, a space one in parallel projection."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fiberframe.io.plots.style import GREY, INK, WIDTH, panels
from fiberframe.io.results.shape import Shape

DEFAULT_VIEW = (-62.0, 20.0)
# A girder's heights are stretched until its tendons take up about this share of its length.
FLATTEST = 0.09


def round_down(value: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    power = 10.0 ** np.floor(np.log10(value))
    return float(power * max(step for step in (1, 2, 5) if step * power <= value * (1 + 1e-9)))


class View:
    """Paper coordinates are in the model's units, with the same scale both ways."""

    def __init__(self, shape: Shape, angles: tuple[float, float] | None = None) -> None:
        self.shape, self.spatial = shape, shape.model.dimension == 3
        self.up = np.eye(3)[shape.model.dimension - 1]
        turn, tilt = np.radians(angles or DEFAULT_VIEW)
        right = [-np.sin(turn), np.cos(turn), 0]
        top = [-np.sin(tilt) * np.cos(turn), -np.sin(tilt) * np.sin(turn), np.cos(tilt)]
        self._paper = np.array([right, top]).T if self.spatial else np.eye(3, 2)
        points = np.concatenate([shape.nodes, *map(shape.tendon, shape.layout.tendons)])
        self.size = float(np.linalg.norm(np.ptp(points, axis=0)))
        height = np.ptp(points @ self.up)
        flat = bool(shape.layout.tendons) and 1e-4 * self.size < height < FLATTEST * self.size
        self.stretch = round_down(FLATTEST * self.size / height) if flat else 1.0
        self.low, self.high = self.place(points).min(axis=0), self.place(points).max(axis=0)
        width, height = self.high - self.low
        self.unit = max(width, 1.3 * height, 0.1 * self.size) / 50
        """The size of a symbol."""
        self.wide = bool(width > 1.8 * height)

    def place(self, points: np.ndarray) -> np.ndarray:
        return (points * (1 + (self.stretch - 1) * self.up)) @ self._paper

    def direction(self, vectors: np.ndarray) -> np.ndarray:
        return vectors @ self._paper

    def include(self, points: np.ndarray) -> None:
        """Make room for further points on paper."""
        self.low, self.high = np.minimum(self.low, points.min(axis=0)), np.maximum(self.high, points.max(axis=0))

    def sheet(self, count: int, columns: int | None = None) -> tuple[Figure, list[Axes]]:
        """Axes without frames, side by side unless the structure is wide."""
        width, height = self.high - self.low + np.array([12, 8]) * self.unit
        columns = min(count, columns or (1 if self.wide else 2 if 1.6 * width > height else 3))
        figure, grid = panels(count, columns, min(WIDTH / columns * height / width, 3.7) + 0.4)
        border = self.unit * np.array([5, 2])
        for axes in grid:
            axes.set_aspect("equal", adjustable="datalim")
            axes.set_axis_off()
            axes.update_datalim([self.low - border, self.high + border])
            axes.margins(0.03)
        return figure, grid

    def outline(self, axes: Axes, colour: str = INK, width: float = 1.6) -> None:
        """The members as drawn, and rigid arms and links more thickly."""
        lines(axes, self.place(self.shape.ends), color=colour, linewidth=width * self.fineness)
        rigid = self.place(self.shape.nodes[self.shape.rigid_pairs()])
        lines(axes, rigid, color=colour, linewidth=2.5 * width * self.fineness, solid_capstyle="butt")

    @property
    def fineness(self) -> float:
        """A factor on line widths, less for a crowded frame."""
        return float(np.clip((60 / len(self.shape.model.members)) ** 0.4, 0.25, 1))

    def compass(self, axes: Axes) -> None:
        """The global axes, in a corner."""
        origin = self.low - self.unit * np.array([5, 2])
        for name, vector in zip("XYZ", self.direction(np.eye(3)[: self.shape.model.dimension]), strict=False):
            if np.linalg.norm(vector) > 0.1:
                lines(axes, [[origin, origin + 2.2 * self.unit * vector]], color=GREY, linewidth=0.8)
                label(axes, origin + 3 * self.unit * vector, name, color=GREY)

    @property
    def note(self) -> str:
        return f"; heights drawn × {self.stretch:g}" if self.stretch > 1 else ""


def lines(axes: Axes, paths: Any, **style: Any) -> None:
    """Many lines as one, with gaps, which keeps a large frame's picture small."""
    if len(paths):
        gap = np.full((1, 2), np.nan)
        points = np.concatenate([piece for path in paths for piece in (path, gap)])
        style = {"linestyle": "-", "solid_capstyle": "round"} | style
        axes.plot(*points.T, **style)


def label(axes: Axes, point: np.ndarray, text: str, away: Any = (0, 0), **style: Any) -> None:
    """Text beside a point, on the side that `away` points to."""
    x, y = np.asarray(away) / max(float(np.linalg.norm(away)), 1e-300)
    across = "left" if x > 0.4 else "right" if x < -0.4 else "center"
    upward = "bottom" if y > 0.4 else "top" if y < -0.4 else "center"
    look: dict[str, Any] = {"ha": across, "va": upward, "fontsize": 7, "zorder": 9, "annotation_clip": False} | style
    look["bbox"] = {"facecolor": "white", "alpha": 0.6, "linewidth": 0, "pad": 0.4}
    axes.annotate(text, (point[0], point[1]), (3 * x, 3 * y), textcoords="offset points", **look)
    axes.update_datalim([point])


def arrows(axes: Axes, tails: np.ndarray, tips: np.ndarray, head: float, **style: Any) -> None:
    """[arrow, 2] each; `head` is in paper coordinates."""
    shafts = tips - tails
    lengths = np.maximum(np.linalg.norm(shafts, axis=1, keepdims=True), 1e-300)
    back = shafts / lengths * np.minimum(head, 0.6 * lengths)
    side = 0.35 * back[:, ::-1] * [1, -1]
    lines(axes, np.stack([tails, tips, tips - back + side, tips, tips - back - side], axis=1), **style)
