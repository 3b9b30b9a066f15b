"""Geometry: node movements in, basic deformations out; basic forces in, node forces and stiffness out.

The basic deformations are elongation; the slopes against the chord at both ends, toward the section's y; the same
toward x; and twist. A plane frame has the first three.
"""

from fiberframe.fem.mesh import Mesh
from fiberframe.fem.slots import Slots
from fiberframe.fem.transforms.linear import Linear, PDelta
from fiberframe.fem.transforms.plane import PlaneCorotational
from fiberframe.fem.transforms.space import SpaceCorotational


def transform_for(geometry: str, mesh: Mesh, slots: Slots) -> Linear:
    corotational = PlaneCorotational if mesh.dimension == 2 else SpaceCorotational
    return {"linear": Linear, "p-delta": PDelta, "corotational": corotational}[geometry](mesh, slots)
