"""A verdict's figures as tables, for the terminal and the report."""

import json
from collections.abc import Sequence

from fiberframe.checks.findings import ShearPoint, Verdict
from fiberframe.models.units import UNIT_SYSTEMS

Table = tuple[str, Sequence[str], Sequence[Sequence[str | float | None]]]
"""Title, header and rows. A figure that does not exist is None."""


def tables(verdict: Verdict) -> list[Table]:
    system = UNIT_SYSTEMS[verdict.units]
    force, length, stress = system.force, system.length, system.stress
    factors: list[Sequence[str | float | None]] = [
        ("first yield", verdict.yield_load_factor, verdict.yield_displacement),
        ("failure", verdict.failure_load_factor, verdict.failure_displacement),
        (f"γ*, with α = {verdict.alpha:g}", verdict.gamma_star, verdict.gamma_star_displacement),
        (f"usable, with γs = {verdict.gamma_s:g}", verdict.usable_load_factor, None),
        ("required", verdict.required, None),
    ]
    found: list[Table] = []
    if any(row[1] is not None for row in factors[:-1]):
        columns = ("", "load factor", f"displacement ({verdict.displacement_unit})")
        found.append((f"Load factors of stage {verdict.stage}", columns, factors))
    points = {"worst on the way": verdict.shear.worst, "first failure": verdict.shear.first_failure}
    if rows := [_shear_row(label, point) for label, point in points.items() if point]:
        header = ("", "ratio", f"shear ({force})", f"capacity ({force})", "member", f"at ({length})", "along", "stage")
        changed = "".join(f", {key} = {_spelled(value)}" for key, value in verdict.shear.settings.items())
        found.append((f"Shear by {verdict.shear.method}{changed}", (*header, "load factor"), rows))
    if verdict.tendons:
        last = "at the end" if verdict.failure_load_factor is None else "at failure"
        moments = ("tendon", "at the jack", "after anchoring", "before live load", last)
        estimates = ("rise", "ACI 318", "AASHTO", "Eurocode 2")
        title = f"Tendon stresses in the most stressed segment, and the rise beside the codes' estimates ({stress})"
        found.append((title, (*moments, *estimates), [tuple(vars(tendon).values())[:-1] for tendon in verdict.tendons]))
    if notes := [(tendon.name, tendon.note) for tendon in verdict.tendons if tendon.note]:
        found.append(("Estimates that are absent", ("tendon", "why"), notes))
    return found


def _spelled(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else json.dumps(value)


def _shear_row(label: str, point: ShearPoint) -> Sequence[str | float | None]:
    place = point.member, point.position, point.direction
    return label, point.ratio, point.force, point.capacity, *place, point.stage, point.load_factor
