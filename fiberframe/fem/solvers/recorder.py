"""Turning the committed state into a step record."""

from dataclasses import replace

import numpy as np

from fiberframe.fem.records import ENERGIES, Event, Outcome, Step
from fiberframe.fem.solvers.stepper import Hits, Stepper
from fiberframe.fem.solvers.watch import Place
from fiberframe.models.errors import key_path

# An unbalance that round-off excuses, but that a user should hear of.
ROUGH = 1e-4
# The share by which chords may overstate an elastic buckling load.
BOWING = 0.01


class Recorder:
    def __init__(self, stepper: Stepper, outcome: Outcome) -> None:
        self._stepper, self._outcome = stepper, outcome
        self._steps = self._iterations = 0
        self.stage = ""

    def draft(
        self, time: float, load_factor: float, control: float, hits: Hits, energy: np.ndarray | None = None
    ) -> Step:
        """A record that may yet be dropped. `issue` numbers it."""
        structure = self._stepper.structure
        members, sections = structure.members, structure.slots.of_section
        if "failure" in hits:
            self._judge_mesh(hits["failure"])
        if hits.keys() - {"cracking"} and any(
            getattr(own, "tension_stiffening", None) for own in structure.mesh.model.materials.values()
        ):
            self.warn(
                "tension_stiffening lets concrete pull between cracks while the bars yield, which overstates strength; "
                "leave it out for the yield and failure loads"
            )
        if "failure" in hits or time == int(time):
            self._judge_chords()
        if structure.unbalance > ROUGH:
            self._judge_round_off()
        return Step(
            self.stage,
            time,
            load_factor,
            control,
            structure.motion.displacement[:, :-1].copy().T,
            structure.reactions()[:, :-1].T,
            members.end_forces(structure.load_factor),
            members.sections.planes.take(sections, axis=1).T,
            members.sections.forces.take(sections, axis=1).T,
            members.centroids(),
            structure.tendons.recorded_forces() if structure.tendons else {},
            np.zeros(len(ENERGIES)) if energy is None else energy,
            0,
            structure.unbalance,
            tuple(
                Event(
                    kind,
                    p.cause,
                    0,
                    self.stage,
                    time,
                    load_factor,
                    control,
                    p.member,
                    p.position,
                    p.material,
                    p.section,
                )
                for kind, p in hits.items()
                # The first crack is a step, because the load may peak there, but it is no event.
                if kind != "cracking"
            ),
        )

    def issue(self, draft: Step) -> Step:
        events = tuple(replace(event, step=self._steps) for event in draft.events)
        iterations, self._iterations = self._outcome.iterations - self._iterations, self._outcome.iterations
        self._steps += 1
        return replace(draft, events=events, iterations=iterations)

    def warn(self, text: str) -> None:
        if text not in self._outcome.warnings:
            self._outcome.warnings.append(text)

    def _judge_chords(self) -> None:
        """Warn of an element so long that its bowing between its nodes, which is left out, would matter."""
        structure = self._stepper.structure
        if structure.mesh.model.analysis.geometry == "linear":
            return
        members, slots = structure.members, structure.slots
        flexibility = np.einsum("ccs->cs", members.initial.flexibility)[1:].max(axis=0)
        missed = -members.basics.force[0, 0] * slots.lengths**2 * flexibility / 12 * slots.bends
        if missed.max() > BOWING:
            key = key_path("members", structure.mesh.element_members[slots.elements[missed.argmax()]])
            self.warn(f"{key}: its elements are too long to show it bowing under its axial force; use more divisions")

    def _judge_round_off(self) -> None:
        """A state without forces is all round-off, and no cause for alarm; so compare with the loads."""
        structure = self._stepper.structure
        free = ~structure.held[:, :-1] * structure.weights[:, None]
        loads = np.abs((structure.fixed.nodal + structure.load_factor * structure.rising.nodal)[:, :-1] * free).max()
        if 0 < ROUGH * loads < np.abs(structure.residual[:, :-1] * free).max():
            self.warn(
                f"round-off leaves unbalanced forces above {ROUGH:.2%} of the loads, because some member is far "
                "stiffer than the rest; replace it with a link or an offset, or use fewer divisions"
            )

    def _judge_mesh(self, place: Place) -> None:
        """Warn if the failing strain has gathered in a section whose length is not a plastic hinge's."""
        structure, mesh = self._stepper.structure, self._stepper.structure.mesh
        if place.section is None or place.member is None or place.material is None:
            return
        meshed, element = mesh.members[place.member], mesh.section_elements[place.section]
        first, last = max(element - 1, meshed.elements.start), min(element + 2, meshed.elements.stop)
        nearby = structure.slots.of_section[mesh.first_sections[first] : mesh.first_sections[last]]
        gathered = self._stepper.gauges["failure"].usages[nearby].min() < 0.98
        length, key = mesh.section_lengths[place.section], key_path("members", place.member)
        if not gathered or not mesh.model.members[place.member].bends:
            return
        if meshed.hinge_length is None:
            self.warn(
                f"{key}: the failure depends on this member's element, divisions and points, because strain gathers "
                f"in one section, which stands for a length of {length:.4g}; leave them out, or give hinge_length"
            )
        elif mesh.kinds[element] != "force" and mesh.lengths[first:last].max() > 3 * meshed.hinge_length:
            self.warn(
                f"{key}: the failure depends on the mesh, because the elements beside it are too long for this kind "
                "of element; use more divisions, or the force element"
            )
        elif length < 0.7 * meshed.hinge_length:
            self.warn(
                f"{key}: the failure depends on the mesh, because strain gathers in a section that stands for a "
                f"length of {length:.4g}, less than the hinge length; put a node at {place.position:.4g} along the "
                "member, keep its nodes three hinge lengths apart, or use fewer divisions"
            )
