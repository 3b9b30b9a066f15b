"""All members of a structure: transforms, elements and sections, worked in turn."""

import numpy as np

from fiberframe.fem.elements import ELEMENTS
from fiberframe.fem.elements.shared import Basics, InitialStiffness, force_shapes
from fiberframe.fem.lanes import zeros
from fiberframe.fem.loading import Loading, no_loading
from fiberframe.fem.mesh import Mesh
from fiberframe.fem.motion import Motion
from fiberframe.fem.sections.states import SectionStates, Shape
from fiberframe.fem.slots import Slots
from fiberframe.fem.small import unpacked
from fiberframe.fem.transforms import transform_for
from fiberframe.models.errors import InputError, key_path


class Members:
    def __init__(self, mesh: Mesh, slots: Slots, geometry: str) -> None:
        self.mesh, self.slots, self.dimension = mesh, slots, mesh.dimension
        kinds = mesh.cross_sections.all
        order = np.argsort(mesh.section_kinds, kind="stable")
        points = np.split(slots.of_section[order], np.searchsorted(mesh.section_kinds[order], np.arange(1, len(kinds))))
        self.shapes = [Shape(kind.drawn, own, kind.exact) for kind, own in zip(kinds, points, strict=True) if len(own)]
        self.sections = SectionStates(self.shapes, len(slots.sections), self.dimension)
        self.planes = self.sections.planes[:, : len(slots.sections)]
        own = mesh.section_kinds[slots.sections]
        reach = np.array([(1.0, *kind.reach)[: self.dimension] for kind in kinds])[own].T
        self.reach = np.ascontiguousarray(reach * slots.used[slots.point_slots])
        """[component, point]: the strain of the furthest fiber, for a unit of each component."""
        self.inelastic = np.array([not kind.elastic for kind in kinds], float)[own]
        self.brittle = np.array([kind.cracks for kind in kinds])[own] & slots.used[slots.point_slots]
        self.firmed = np.zeros(0, np.int64)
        """Points that answer with their initial tangent."""
        self.transform = transform_for(geometry, mesh, slots)
        self.basics = basics = Basics(slots, self.dimension)
        self.initial = self._initial_stiffness()
        self._springs = self._side_springs()
        self._elements = []
        for formulation in dict.fromkeys(ELEMENTS[kind] for kind in dict.fromkeys(mesh.kinds)):
            mine = np.isin(slots.kinds, [kind for kind, other in ELEMENTS.items() if other is formulation])
            self._elements.append((mine, formulation(mine, slots, basics, self.initial)))
        self._cables = np.flatnonzero(slots.kinds[slots.point_slots] == "cable")
        self._slack, self._taut_strain = self._cables[:0], np.zeros(self.sections.planes.shape[1])
        self.matrices = zeros(2 * len(basics.deformation), 2 * len(basics.deformation), slots.count)
        self.state = [self.sections.planes, basics.deformation, *(a for _, e in self._elements for a in e.state)]
        self.expected: np.ndarray | None = None
        self.damper: tuple[np.ndarray, float, np.ndarray] | None = None
        """A stiffness, a factor on it, and the deformation at which it has no force."""
        self.load(no_loading(mesh), no_loading(mesh))

    def load(self, fixed: Loading, rising: Loading) -> None:
        """Carry `fixed`, and `rising` times the load factor."""
        both = fixed.plus(rising, 0.0), rising.plus(fixed, 0.0)
        self._thermal = None if both[0].thermal is None else np.array([loading.thermal for loading in both])
        self._ends = None if both[0].ends is None else np.array([loading.ends for loading in both])
        self._has_rate = rising.span is not None or rising.thermal is not None
        if self._ends is not None:
            self._spans = np.array([loading.span for loading in both])
            shapes = force_shapes(self.slots.places) * self.slots.weights
            self._terms = np.zeros((2, self.basics.bending, self.dimension, self.dimension, self.slots.count))
            for terms, span, loading in zip(self._terms, self._spans, both, strict=True):
                assert loading.integrals is not None
                sampled = self.slots.summed(shapes[:, None, None] * span)
                for mine, elements in self._elements:
                    terms += mine * elements.load_terms(loading.integrals, sampled)

    def expect(self, change: np.ndarray, load_change: float) -> None:
        """Note the basic forces that the tangent predicts for a move; the next geometric stiffness uses them.

        A straight move along an arc stretches a slender member, and its true forces then mislead the iteration
        (Magisano, Leonetti and Garcea, 2017). At balance the two are the same.
        """
        moved = np.empty(self.basics.deformation.shape)
        self.transform.along_gradient(change, moved)
        self.expected = self.basics.predicted(moved, load_change)

    def follow(self, motion: Motion, load_factor: float, share: float, load_change: float) -> None:
        """Strain the sections to suit the nodes."""
        self.transform.follow(motion)
        deformation = self.transform.deformation
        if self._thermal is not None:
            deformation = deformation - self._thermal[0] - load_factor * self._thermal[1]
        self.basics.strain(deformation, share, load_change, self.sections.planes)

    def respond(self, motion: Motion, load_factor: float, floor: float, residual: np.ndarray, rate: np.ndarray) -> None:
        """Take the members' resistance, and its rate with the load factor, from the forces on the nodes."""
        basics, sections = self.basics, self.sections
        if self._ends is not None:
            frame = self.transform.frame
            np.einsum("vcdp,cdp->vcp", self._spans, frame[..., self.slots.point_slots], out=basics.span_forces)
            np.einsum("vkcds,cds->vks", self._terms, frame, out=basics.load_terms)
            basics.span_forces[0] += load_factor * basics.span_forces[1]
            basics.load_terms[0] += load_factor * basics.load_terms[1]
        sections.respond()
        if len(self._cables):
            self._slack = self._cables[sections.forces[0, self._cables] < 0]
            sections.forces[:, self._slack] = sections.tangent[:, self._slack] = 0.0
        if len(self.firmed):
            sections.tangent[:, self.firmed] = self.initial.tangent[:, self.firmed]
        for array in (basics.force, basics.stiffness, basics.unbalance):
            array.fill(0.0)
        for _, elements in self._elements:
            elements.respond(sections, floor)
        if self._springs is not None:
            basics.add_spring(self._springs, 1.0, basics.deformation)
        if self._thermal is not None:
            basics.force[1] -= np.einsum("kms,ms->ks", basics.stiffness, self._thermal[1])
        if self.damper is not None:
            basics.add_spring(*self.damper[:2], basics.deformation - self.damper[2])
        self.transform.subtract_forces(basics.force[0], motion, residual)
        if self._has_rate:
            self.transform.subtract_along_gradient(basics.force[1], rate)

    def stiffness(self) -> np.ndarray:
        """[end dof, end dof, slot], lower triangles."""
        forces = self.basics.force[0] if self.expected is None else self.expected
        self.transform.stiffness(forces, self.basics.stiffness, self.matrices)
        return self.matrices

    def commit(self) -> None:
        strain = self.sections.planes[0]
        if len(self._slack):
            # A slack cable hangs; its steel must not remember being pushed.
            saved = strain.copy(), self.sections.forces.copy(), self.sections.tangent.copy()
            strain[self._slack] = self._taut_strain[self._slack]
            self.sections.respond()
            self._taut_strain[:] = strain
            strain[:], self.sections.forces[:], self.sections.tangent[:] = saved
        elif len(self._cables):
            self._taut_strain[:] = strain
        self.sections.commit()

    def strain_gradient(self, weights: np.ndarray) -> tuple[np.ndarray, float, float]:
        """How sum(weights × planes) changes: with the nodes [dof, node], by correction, and with the load factor."""
        basics = self.basics
        basic, nodal = zeros(*basics.deformation.shape), no_loading(self.mesh).nodal
        basic[: basics.bending] = self.slots.summed(np.einsum("cp,ckp->kp", weights, basics.strain_gradient))
        self.transform.subtract_along_gradient(-basic, nodal)
        heating = 0.0 if self._thermal is None else np.vdot(basic, self._thermal[1])
        return nodal, float(np.vdot(weights, basics.correction)), float(np.vdot(weights, basics.strain_rate) - heating)

    def strain_under(self, moves: np.ndarray) -> np.ndarray:
        """[component, point]: the change of the planes under [dof, node] movements, to first order."""
        moved = np.empty(self.basics.deformation.shape)
        self.transform.along_gradient(moves, moved)
        return np.einsum(
            "ckp,kp->cp", self.basics.strain_gradient, moved[: self.basics.bending, self.slots.point_slots]
        )

    def strain_size(self, planes: np.ndarray) -> np.ndarray:
        """[point]: a bound on any fiber's strain."""
        return np.einsum("cp,cp->p", np.abs(planes), self.reach)

    def uncracked(self) -> np.ndarray:
        """For each section that can crack, the share of its axial stiffness that is left."""
        return self.sections.tangent[0, : len(self.brittle)][self.brittle] / self.initial.tangent[0, self.brittle]

    def slack(self) -> np.ndarray:
        return np.isin(self._cables, self._slack)

    def softens(self) -> bool:
        return bool(len(self.softening()))

    def softening(self) -> np.ndarray:
        """The points whose sections have a negative stiffness."""
        points = self.slots.of_section
        scale = np.sqrt(np.einsum("pcc->pc", unpacked(self.initial.tangent[:, points], self.dimension)) + 1e-300)
        tangents = unpacked(self.sections.tangent[:, points], self.dimension) / scale[:, None] / scale[..., None]
        bends = self.slots.bends[self.slots.point_slots[points]]
        return points[np.where(bends, np.linalg.eigvalsh(tangents)[:, 0], tangents[:, 0, 0]) < -1e-7]

    def span_work(self) -> float:
        """The work of the rising member loads on the elements' own deformation."""
        return float(np.vdot(self.basics.span_forces[1] * self.slots.weights, self.planes)) if self._has_rate else 0.0

    def end_forces(self, load_factor: float) -> np.ndarray:
        """[element, end, END_FORCES]"""
        basic = self.basics.force[0]
        forces = np.empty((2, len(basic), self.slots.count))
        forces[:, 0] = basic[0]
        for k in range(1, self.basics.bending, 2):
            forces[:, k] = (basic[k] + basic[k + 1]) / self.transform.length
            forces[0, k + 1], forces[1, k + 1] = -basic[k], basic[k + 1]
        forces[:, 5:] = basic[5:]
        if self._ends is not None:
            lumps = np.einsum("eds,cds->ecs", self._ends[0] + load_factor * self._ends[1], self.transform.frame)
            lumps[:, 1:] *= -1.0 * self.slots.bends
            forces[:, [0, 1, 3][: self.dimension]] += np.array([1.0, -1.0])[:, None, None] * lumps
        return forces.take(self.slots.of_element, axis=2).transpose(2, 0, 1)

    def centroids(self) -> np.ndarray:
        """[section, dimension - 1]: where an axial force bends nothing, by the tangent moduli."""
        tangent = self.sections.tangent[:, : len(self.slots.sections)]
        axial = np.where(np.abs(tangent[0]) > 1e-9 * self.initial.tangent[0], -tangent[0], np.nan)
        return (tangent[1::2][: self.dimension - 1] / axial).take(self.slots.of_section, axis=1).T

    def _mean(self, values: np.ndarray) -> np.ndarray:
        return self.slots.summed(values * self.slots.weights) / self.slots.lengths

    def _initial_stiffness(self) -> InitialStiffness:
        slots, mesh = self.slots, self.mesh
        self.sections.respond()
        self.prestress = float(np.abs(self.sections.forces[0, slots.of_section]).max())
        tangent = self.sections.tangent.take(slots.of_section[slots.sections], axis=1)
        kinds, bends = mesh.section_kinds[slots.sections], slots.bends[slots.point_slots]
        _, sample, same = np.unique(2 * kinds + bends, return_index=True, return_inverse=True)
        matrices = unpacked(tangent[:, sample], self.dimension)
        matrices[~bends[sample]] = np.eye(self.dimension) * matrices[~bends[sample], :1, :1]
        diagonals = np.einsum("pcc->pc", matrices)
        limp = np.linalg.det(matrices) <= 1e-12 * diagonals.prod(axis=1)
        if limp.any():
            names = {mesh.section_names[section][0] for section in slots.sections[sample[limp]]}
            mend = "has no bending stiffness about one axis; give it more fibers, or bars that do not lie on one line"
            raise InputError(*(f"{key_path('sections', name)}: {mend}" for name in sorted(names)))
        flexibility = self._mean(np.linalg.inv(matrices).transpose(1, 2, 0)[..., same])
        shear = np.array([1 / kind.shear if kind.shear else 0.0 for kind in mesh.cross_sections.all])
        idle = ~slots.used | (slots.kinds == "cable")
        cushion = tangent * np.maximum(self.inelastic, idle[slots.point_slots])
        return InitialStiffness(tangent, cushion, flexibility, self._mean(shear[kinds]))

    def _side_springs(self) -> np.ndarray | None:
        """What stays elastic beside the sections: torsion, and the shear of a constant-curvature element."""
        slots, initial = self.slots, self.initial
        springs = zeros(*self.basics.stiffness.shape)
        if self.dimension == 3:
            torsion = np.array([kind.torsion or np.inf for kind in self.mesh.cross_sections.all])
            flexibility = self._mean(1 / torsion[self.mesh.section_kinds[slots.sections]]) * slots.lengths
            springs[5, 5, slots.bends] = 1 / flexibility[slots.bends]
        own = np.flatnonzero(slots.kinds == "constant-curvature")
        if len(own):
            # Without GA, the stiffness against sway is 12 EI / L³, with EI about the initial stiffness centroid.
            length, shear = slots.lengths[own], initial.shear[own]
            bending = np.linalg.inv(initial.flexibility[1:, 1:, own].T).T
            stated = np.eye(self.dimension - 1)[..., None] * length / (4 * np.where(shear > 0, shear, 1.0))
            spring = np.where(shear > 0, stated, 3 * bending / length)
            springs[1 : self.basics.bending, 1 : self.basics.bending, own] = spring.repeat(2, axis=0).repeat(2, axis=1)
        return springs if springs.any() else None
