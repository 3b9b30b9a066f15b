"""The rows that the beam and pier commands show of a curve."""

from typing import TYPE_CHECKING

from fiberframe.cli import output

if TYPE_CHECKING:
    from fiberframe.theory.beam import Beam
    from fiberframe.theory.pier import Pier


def landmarks(curve: "Beam | Pier", **peaks: int) -> list[tuple[str, int, str]]:
    """The title, step and place of each event and each named peak, in the order in which they come."""
    marks = {"cracking": curve.cracking, "first yield": curve.first_yield, "failure": curve.failure}
    rows = [(title.replace("_", " "), step, "") for title, step in peaks.items()]
    for title, mark in marks.items():
        if mark:
            what = f"{mark.cause} of {mark.material}" if mark.material else "a section's peak"
            rows.append((title, mark.step, f"{what} at {output.shown(mark.position)}"))
    if curve.failure is None:
        rows.append(("last step", len(curve.load) - 1, "no failure"))
    return sorted(rows, key=lambda row: row[1])
