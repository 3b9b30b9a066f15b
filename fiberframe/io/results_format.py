"""Where things lie in a results file, and their units. The writer and the reader share this."""

from urllib.parse import unquote

from fiberframe.fem.records import END_FORCES, ENERGIES
from fiberframe.models.base import DOFS, FORCES
from fiberframe.models.model import Model
from fiberframe.models.units import UNIT_SYSTEMS

FORMAT_VERSION = 1
PROGRAM = "fiberframe"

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
    force, length, moment = system.force, system.length, f"{system.force}·{system.length}"
    return {
        "displacement": {dof: length if dof[0] == "u" else "rad" for dof in DOFS[dimension]},
        "reaction": {name: force if name[0] == "f" else moment for name in FORCES[dimension]},
        "end_forces": {name: force if name[0] in "nv" else moment for name in END_FORCES[dimension]},
        "section_strain": {"strain": "1"} | {f"curvature_{axis}": f"1/{length}" for axis in "xy"[: dimension - 1]},
        "section_force": {"n": force} | {f"m{axis}": moment for axis in "xy"[: dimension - 1]},
        "section_centroid": dict.fromkeys("yx"[: dimension - 1], length),
        "energy": dict.fromkeys(ENERGIES, moment),
    }


def control_unit(model: Model, stage: str) -> str:
    control = next(s.control for s in model.stages if s.name == stage)
    return "rad" if control and control.dof[0] == "r" else UNIT_SYSTEMS[model.units].length


def group_of(name: str) -> str:
    """A name as an HDF5 group, in which / divides a path and . means here. Those are percent-encoded."""
    if unquote(name) != name:
        name = name.replace("%", "%25")
    return {".": "%2E", "..": "%2E%2E"}.get(name, name.replace("/", "%2F"))
