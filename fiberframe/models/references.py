"""Tables of a model file that name another file. Loading replaces them by what that file holds."""

from typing import Literal

from pydantic import Field

from fiberframe.models.base import Table
from fiberframe.models.stages import Acceleration
from fiberframe.models.units import Number, Time


class RecordFile(Table):
    """Ground acceleration in a file: PEER AT2, K-NET ASCII, or one or two columns of text."""

    dof: Literal["ux", "uy", "uz"]
    file: str
    """From the model file's folder."""
    unit: Acceleration | None = None
    """Needed for columns of text. AT2 and K-NET files state their own."""
    dt: Time | None = Field(None, gt=0)
    """Needed for one column of text."""
    scale: Number = 1.0


class MeshFile(Table):
    """A mesh with named groups, in a format that meshio reads."""

    file: str
    """From the model file's folder."""
    unit: Literal["mm", "cm", "m", "in", "ft"] | None = None
    """Of its coordinates. The default is the model's unit of length."""
