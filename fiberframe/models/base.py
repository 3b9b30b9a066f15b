"""The base of every table in a model, and the names of degrees of freedom."""

from collections.abc import Mapping
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

Dof = Literal["ux", "uy", "uz", "rx", "ry", "rz"]
DOFS: dict[int, tuple[Dof, ...]] = {2: ("ux", "uy", "rz"), 3: ("ux", "uy", "uz", "rx", "ry", "rz")}
FORCES = {2: ("fx", "fy", "mz"), 3: ("fx", "fy", "fz", "mx", "my", "mz")}


class Table(BaseModel):
    """Immutable data that refuses unknown keys and non-finite numbers."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @classmethod
    def read_as(cls, written: Mapping[str, Any]) -> Mapping[str, Any]:
        """The annotations of keys whose dimension depends on what else is `written`."""
        return {}
