"""What the solver hands out: plain data, in the model's units."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from fiberframe.models.loads import LoadCase

END_FORCES = {2: ("n", "vy", "mx"), 3: ("n", "vy", "mx", "vx", "my", "t")}
ENERGIES = ("input", "kinetic", "damping", "strain")


@dataclass(frozen=True)
class TendonLayout:
    nodes: np.ndarray
    """[point]: the node that carries each anchor and deviator."""
    offsets: np.ndarray
    """[point, dimension]: its rigid arm, as drawn."""


@dataclass(frozen=True)
class Layout:
    """The mesh. Named nodes come first, in the model's order. A member's elements and sections run along it."""

    node_names: list[str]
    coordinates: np.ndarray
    """[node, dimension]"""
    element_members: list[str]
    element_nodes: np.ndarray
    """[element, end]"""
    element_positions: np.ndarray
    """[element, end]: distance along the member."""
    element_axes: np.ndarray
    """[element, axis, 3]: the section's x and y and the member's z as drawn, in global X, Y, Z."""
    section_elements: np.ndarray
    """[section]: the element that holds each integration point."""
    section_positions: np.ndarray
    """[section]: distance along the member."""
    section_lengths: np.ndarray
    """[section]: the length of member that it stands for."""
    section_names: list[tuple[str, str]]
    """[section]: the model's sections at the two ends of its link."""
    section_blends: np.ndarray
    """[section]: 0 at the first of those, 1 at the second."""
    tendons: dict[str, TendonLayout]
    traffic: dict[str, LoadCase] = field(default_factory=dict)
    """For each load case with traffic, the point and distributed loads as which it was placed."""


@dataclass(frozen=True)
class Event:
    kind: Literal["first_yield", "failure"]
    cause: Literal["yield", "crushing", "rupture", "peak"]
    step: int
    """Index of the step that holds it, counted over all stages."""
    stage: str
    time: float
    load_factor: float
    displacement: float
    """As `Step.control`."""
    member: str | None
    """A member, tendon or spring. For a peak, the member that was deforming most."""
    position: float | None
    """Distance along it."""
    material: str | None
    section: int | None
    """Index of the integration point, if it lies in a member."""


@dataclass(frozen=True)
class Step:
    """A balanced state."""

    stage: str
    time: float
    load_factor: float
    control: float
    """The controlled dof. Under load control, the displacement that is conjugate in work to the stage's loads,
    over the sum of their magnitudes. In a transient stage, the largest displacement along the first record."""
    displacement: np.ndarray
    """[node, dof]"""
    reaction: np.ndarray
    """[node, dof]: the force of supports and ground springs on the structure, global."""
    end_forces: np.ndarray
    """[element, end, END_FORCES]: section forces in the element's current axes. Vy = dMx/dz and Vx = dMy/dz."""
    section_strain: np.ndarray
    """[section, dimension]: the strain plane, less thermal strain."""
    section_force: np.ndarray
    """[section, dimension]: N, Mx and in 3D My."""
    section_centroid: np.ndarray
    """[section, dimension - 1]: the stiffness centroid's y, and in 3D its x. NaN where EA has vanished."""
    tendon_force: dict[str, np.ndarray]
    """[segment]"""
    energy: np.ndarray
    """[ENERGIES], since the start of a transient stage; zero in a static one."""
    iterations: int
    """Since the last recorded step."""
    residual: float
    """The scaled unbalance that was left."""
    events: tuple[Event, ...] = ()


@dataclass
class Outcome:
    """How the run stands. It is final once the steps are exhausted."""

    status: Literal["running", "completed", "failure", "not-converged"] = "running"
    message: str = ""
    """Why the run ended early."""
    iterations: int = 0
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Modes:
    periods: np.ndarray
    """[mode], in seconds, longest first."""
    shapes: np.ndarray
    """[mode, node, dof], with a largest translation of 1."""
    participating_mass: np.ndarray
    """[mode, direction]: share of the mass that is free to move."""
