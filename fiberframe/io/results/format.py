"""Where things lie in a results file, and their units. The writer and the reader share this."""

import math
from urllib.parse import unquote

from fiberframe.fem.records import END_FORCES, ENERGIES
from fiberframe.models.base import DOFS, FORCES
from fiberframe.models.model import Model
from fiberframe.models.units import UNIT_SYSTEMS

FORMAT_VERSION = 1
PROGRAM = "fiberframe"
FINISHED = ("completed", "failure")
"""The statuses of a run that is a result."""

# A field of `Step`, and the dataset whose first axis is the step.
SERIES = {
    "stage": "steps/stage",
    "time": "steps/time",
    "load_factor": "steps/load_factor",
    "control": "steps/control",
    "iterations": "steps/iterations",
    "residual": "steps/residual",
    "energy": "steps/energy",
    "displacement": "steps/displacement",
    "reaction": "steps/reaction",
    "end_forces": "steps/end_forces",
    "section_strain": "steps/section_strain",
    "section_force": "steps/section_force",
    "section_centroid": "steps/section_centroid",
}
# A field of `Layout`, its dataset, and whether it is a length.
MESH = {
    "node_names": ("nodes/name", False),
    "coordinates": ("nodes/coordinates", True),
    "element_members": ("elements/member", False),
    "element_nodes": ("elements/nodes", False),
    "element_positions": ("elements/position", True),
    "element_axes": ("elements/axes", False),
    "section_elements": ("sections/element", False),
    "section_positions": ("sections/position", True),
    "section_lengths": ("sections/length", True),
    "section_names": ("sections/name", False),
    "section_blends": ("sections/blend", False),
}


def components(model: Model) -> dict[str, dict[str, str]]:
    """For each series whose last axis lists quantities: their names and units."""
    system, dimension = UNIT_SYSTEMS[model.units], model.dimension
    force, length, moment = system.force, system.length, system.moment
    return {
        "displacement": {dof: length if dof[0] == "u" else "rad" for dof in DOFS[dimension]},
        "reaction": {name: force if name[0] == "f" else moment for name in FORCES[dimension]},
        "end_forces": {name: force if name[0] in "nv" else moment for name in END_FORCES[dimension]},
        "section_strain": {"strain": "1"} | {f"curvature_{axis}": f"1/{length}" for axis in "xy"[: dimension - 1]},
        "section_force": {"n": force} | {f"m{axis}": moment for axis in "xy"[: dimension - 1]},
        "section_centroid": dict.fromkeys("yx"[: dimension - 1], length),
        "energy": dict.fromkeys(ENERGIES, moment),
    }


def series_units(model: Model) -> dict[str, str]:
    """The units of `time` and `control`, which may change from stage to stage."""
    shaken = any(stage.motions for stage in model.stages)
    return {
        "time": "s in a transient stage" if shaken else "1",
        "control": " or ".join(dict.fromkeys(control_unit(model, stage.name) for stage in model.stages)),
    }


def control_unit(model: Model, stage: str) -> str:
    control = next(s.control for s in model.stages if s.name == stage)
    return "rad" if control and control.dof[0] == "r" else UNIT_SYSTEMS[model.units].length


def figures(value: float) -> str:
    """Four significant figures, written out where that is short and else with an exponent that is a multiple of 3."""
    rounded = float(f"{value:.4g}") + 0.0
    if not rounded or 1e-4 <= abs(rounded) < 1e7 or not math.isfinite(rounded):
        return f"{rounded:,.7g}" if abs(rounded) >= 1e4 else f"{rounded:.7g}"
    power = 3 * math.floor(math.log10(abs(rounded)) / 3)
    return f"{rounded / 10.0**power:.4g}e{power}"


def group_of(name: str) -> str:
    """A name as an HDF5 group, in which / divides a path and . means here. Those are percent-encoded."""
    if unquote(name) != name:
        name = name.replace("%", "%25")
    return {".": "%2E", "..": "%2E%2E"}.get(name, name.replace("/", "%2F"))
