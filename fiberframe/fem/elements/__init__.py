"""Elements: section responses in; basic forces, their stiffness, and the rule for the next strain planes out."""

from fiberframe.fem.elements.displacement import DisplacementElements
from fiberframe.fem.elements.force import ForceElements
from fiberframe.fem.elements.shared import Elements

ELEMENTS: dict[str, type[Elements]] = {
    "force": ForceElements,
    "displacement": DisplacementElements,
    "constant-curvature": DisplacementElements,
    "truss": DisplacementElements,
    "cable": DisplacementElements,
}
