"""The shapes that are drawn by their dimensions. Each is centred on the middle of its bounding box."""

import math
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from fiberframe.models.base import Table
from fiberframe.models.units import Length

Point = tuple[Length, Length]
Size = Annotated[Length, Field(gt=0)]
CIRCLE_SIDES = 256


def rectangle_ring(width: float, depth: float) -> np.ndarray:
    return np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * [width / 2, depth / 2]


def circle_ring(diameter: float) -> np.ndarray:
    """A regular polygon with the circle's area."""
    wedge = 2 * math.pi / CIRCLE_SIDES
    angles = wedge * np.arange(CIRCLE_SIDES)
    return diameter / 2 * math.sqrt(wedge / math.sin(wedge)) * np.c_[np.cos(angles), np.sin(angles)]


def _mirrored(right: list[tuple[float, float]]) -> np.ndarray:
    return np.array(right + [(-x, y) for x, y in reversed(right)])


class Flanged(Table):
    width: Size
    """Overall."""
    depth: Size
    """Overall."""
    flange: Size
    """Thickness of the flange."""
    web: Size
    """Thickness of the web."""

    def _room(self) -> tuple[float, float]:
        """The width that the webs leave, and the depth that the flanges leave."""
        return self.width - self.web, self.depth - self.flange

    @model_validator(mode="after")
    def _plates_fit(self) -> Self:
        across, up = self._room()
        if across < 0:
            raise ValueError("the web is too thick for the width; web is a thickness, and width is overall")
        if up <= 0:
            raise ValueError("the flange is too thick for the depth; flange is a thickness, and depth is overall")
        return self


class Tee(Flanged):
    """The flange is at the top."""

    def rings(self) -> list[np.ndarray]:
        x, y, web = self.width / 2, self.depth / 2, self.web / 2
        return [_mirrored([(web, -y), (web, y - self.flange), (x, y - self.flange), (x, y)])]


class Ell(Flanged):
    """The web is at the left, and the flange at the bottom."""

    def rings(self) -> list[np.ndarray]:
        x, y = self.width / 2, self.depth / 2
        web, flange = self.web - x, self.flange - y
        return [np.array([(-x, -y), (x, -y), (x, flange), (web, flange), (web, y), (-x, y)])]


class TwoFlanged(Flanged):
    bottom_flange: Size | None = None
    """Thickness of the bottom flange, if it differs from the top one's."""

    def _inside(self) -> tuple[float, float]:
        """Heights of the flanges' inner faces."""
        return (self.bottom_flange or self.flange) - self.depth / 2, self.depth / 2 - self.flange


class IShape(TwoFlanged):
    bottom_width: Size | None = None
    """Width of the bottom flange, if it differs from the top one's."""

    def _room(self) -> tuple[float, float]:
        low, high = self._inside()
        return min(self.width, self.bottom_width or self.width) - self.web, high - low

    def rings(self) -> list[np.ndarray]:
        top, foot, y, web = self.width / 2, (self.bottom_width or self.width) / 2, self.depth / 2, self.web / 2
        low, high = self._inside()
        return [_mirrored([(foot, -y), (foot, low), (web, low), (web, high), (top, high), (top, y)])]


class Box(TwoFlanged):
    cells: int = Field(1, ge=1, le=100)
    """Equal voids side by side, with a web between each two."""

    def _room(self) -> tuple[float, float]:
        low, high = self._inside()
        return math.nextafter(self.width - (self.cells + 1) * self.web, -math.inf), high - low

    def rings(self) -> list[np.ndarray]:
        (across, up), (low, high) = self._room(), self._inside()
        void, pitch = rectangle_ring(across / self.cells, up), across / self.cells + self.web
        centres = [(pitch * (cell - (self.cells - 1) / 2), (low + high) / 2) for cell in range(self.cells)]
        return [rectangle_ring(self.width, self.depth), *(void + centre for centre in centres)]


class Hole(Table):
    """A round or rectangular void."""

    circle: Size | None = None
    """Diameter."""
    rectangle: tuple[Size, Size] | None = None
    """Width and depth."""
    center: Point = (0.0, 0.0)

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        if (self.circle is None) == (self.rectangle is None):
            raise ValueError("a hole has one shape; give either circle or rectangle")
        return self

    def ring(self) -> np.ndarray:
        return (rectangle_ring(*self.rectangle) if self.rectangle else circle_ring(self.circle or 0.0)) + self.center
