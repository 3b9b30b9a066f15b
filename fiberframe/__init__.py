"""Nonlinear analysis of reinforced and prestressed concrete frames.

The names in `__all__` are the public API. Every other module is internal.
"""

from importlib import import_module
from typing import Any

from fiberframe.version import __version__ as __version__

# Each is imported on first use, so that a command loads only what it needs.
_HOMES = {
    "ConvergenceError": "models.errors",
    "InputError": "models.errors",
    "Model": "models.model",
    "Results": "io.results",
    "beam": "io.theory",
    "check": "checks.verdict",
    "column": "io.columns",
    "export": "io.export",
    "influence_line": "io.running",
    "load": "io.model_file",
    "modes": "io.running",
    "open_results": "io.results",
    "pier": "io.theory",
    "plot": "io.plots",
    "report": "io.report",
    "run": "io.running",
    "section": "io.sections",
    "sweep": "io.sweep",
    "verify": "checks.verification",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'fiberframe' has no attribute {name!r}")
    return getattr(import_module(f"fiberframe.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
