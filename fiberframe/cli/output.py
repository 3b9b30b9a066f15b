"""What commands print. Standard output carries JSON alone; all else goes to standard error, and never as markup."""

import dataclasses
import json
import math
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rich.console import Console


def console() -> "Console":
    """A rich console on standard error, for progress bars."""
    from rich.console import Console

    return Console(stderr=True, markup=False, emoji=False, highlight=False)


def printable(text: str) -> str:
    """Text without the control characters that could steer a terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", lambda match: f"\\x{ord(match[0]):02x}", text)


def say(text: str = "") -> None:
    print(printable(text), file=sys.stderr)


def warn(*warnings: str) -> None:
    for warning in warnings:
        say(f"warning: {warning}")


def _plain(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        return {field.name: _plain(getattr(value, field.name)) for field in dataclasses.fields(value)}
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def print_json(value: Any) -> None:
    """One object on standard output. Dataclasses and arrays are spelled out, and NaN becomes null."""
    print(json.dumps(_plain(value), indent=2, default=str))


def shown(value: object) -> str:
    """A value for reading: four significant digits, and a dash for none."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "-"
    if isinstance(value, float):
        return f"{value:.0f}" if 1e4 <= abs(value) < 1e7 else f"{value + 0.0:.4g}"
    return printable(str(value))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], title: str = "") -> None:
    """A table on standard error. It is never cut to fit the terminal, because a cut number misleads."""
    from rich import box
    from rich.table import Table

    body = list(rows)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for i, heading in enumerate(header):
        table.add_column(
            printable(heading), justify="right" if any(isinstance(row[i], Real) for row in body) else "left"
        )
    for row in body:
        table.add_row(*map(shown, row))
    if title:
        say(title)
    screen = console()
    screen.width = 10_000
    screen.print(table)
