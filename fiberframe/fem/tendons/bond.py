"""A grouted tendon as a fiber in each section that it passes."""

import numpy as np

from fiberframe.fem.materials.law import Law, Points
from fiberframe.fem.mesh import Mesh
from fiberframe.fem.slots import Slots
from fiberframe.fem.tendons.paths import elements_along, profile_at


class Bond:
    """The force at grouting goes on acting through the tendon's path; the sections carry only the change from it."""

    def __init__(self, name: str, mesh: Mesh, slots: Slots, law: Law, strains: np.ndarray, planes: np.ndarray) -> None:
        tendon, elements = mesh.model.tendons[name], elements_along(mesh, name)
        self.sections = np.arange(mesh.first_sections[elements[0]], mesh.first_sections[elements[-1] + 1])
        self._segments = mesh.section_elements[self.sections] - elements[0]
        self._points, self._area = slots.of_section[self.sections], tendon.area
        x, y = profile_at(tendon, mesh.section_positions[self.sections]).T
        self._lever = np.array([np.ones_like(x), -y, -x])[: len(planes)]
        rows, columns = np.tril_indices(len(planes))
        self._squares = self._lever[rows] * self._lever[columns]
        self.strain = strains[self._segments]
        self._prestrain = self.strain - (self._lever * planes[:, self._points]).sum(axis=0)
        self._steel = Points(law, len(self._points))
        self._stress = self._grouted_stress = self._steel.respond(self.strain)[0]
        self._steel.commit()

    def respond(self, planes: np.ndarray, forces: np.ndarray, tangent: np.ndarray) -> None:
        self.strain = self._prestrain + (self._lever * planes[:, self._points]).sum(axis=0)
        self._stress, modulus = self._steel.respond(self.strain)
        forces[:, self._points] += self._area * (self._stress - self._grouted_stress) * self._lever
        tangent[:, self._points] += self._area * modulus * self._squares

    def commit(self) -> None:
        self._steel.commit()

    def rise(self) -> np.ndarray:
        """[segment]: the largest gain of force since grouting."""
        firsts = np.flatnonzero(np.diff(self._segments, prepend=-1))
        return self._area * np.maximum.reduceat(self._stress - self._grouted_stress, firsts)
