"""All tendons of a structure through their lives: idle, on the jack, anchored, and perhaps grouted."""

from collections.abc import Sequence

import numpy as np

from fiberframe.fem.assembly.tangent import LowRank
from fiberframe.fem.materials import law_of
from fiberframe.fem.materials.law import Points
from fiberframe.fem.mesh import Mesh
from fiberframe.fem.motion import Motion
from fiberframe.fem.sections.states import SectionStates
from fiberframe.fem.slots import Slots
from fiberframe.fem.tendons.bond import Bond
from fiberframe.fem.tendons.friction import slide
from fiberframe.fem.tendons.paths import Segments, path_of

# Slack or level steel keeps this share of its stiffness, so that the slips stay determined.
LEAST_STIFFNESS = 1e-7


class Tendons:
    """Arrays are by segment. Strain is measured on a segment's drawn length, and history stays with the segment."""

    def __init__(self, mesh: Mesh, geometry: str) -> None:
        self._mesh, self.given = mesh, mesh.model.tendons
        paths = [path_of(mesh, name) for name in self.given]
        self.segments = Segments(paths, mesh, geometry)
        counts = [len(nodes) - 1 for nodes, _ in paths]
        ends = np.cumsum(counts).tolist()
        self.spans = {name: slice(end - count, end) for name, end, count in zip(self.given, ends, counts, strict=True)}
        tendons = list(self.given.values())
        self.areas = np.repeat([tendon.area for tendon in tendons], counts)
        materials = np.repeat([tendon.material for tendon in tendons], counts)
        self._steels = [
            (places := np.flatnonzero(materials == name), Points(law_of(mesh.model.materials[name]), len(places)))
            for name in dict.fromkeys(materials.tolist())
        ]
        self._per_strain = self.areas / self.segments.drawn_lengths
        self._elastic = np.repeat([law_of(mesh.model.materials[t.material]).modulus for t in tendons], counts)
        self._elastic = self._elastic * self._per_strain
        stated = [
            tendon.friction if tendon.path is None or tendon.path[i].friction is None else tendon.path[i].friction
            for tendon, count in zip(tendons, counts, strict=True)
            for i in range(count)
        ]
        self._clamped = np.array([friction == "clamped" for friction in stated])
        self._friction = np.array([0.0 if friction == "clamped" else friction for friction in stated])
        self._wobble = np.repeat([tendon.wobble for tendon in tendons], counts) * self.segments.drawn_lengths / 2
        self._anchors = np.isin(np.arange(len(stated)), [span.start for span in self.spans.values()])
        lengths = self.segments.drawn_lengths
        self.middles = np.concatenate([np.cumsum(lengths[span]) - lengths[span] / 2 for span in self.spans.values()])
        """Distance along the tendon."""
        size = len(stated)
        self.anchored, self._gripped = np.zeros(size, bool), np.zeros(size, bool)
        self.forces, self.strain, self._senses = np.zeros(size), np.zeros(size), np.zeros(size)
        self._jacked, self._frozen, self._draw_in = np.zeros(size), np.zeros(size), np.zeros(size)
        self._stretch, self._shares, self._slips = np.zeros(size), np.ones(size), np.zeros(size)
        self._moduli = self._elastic.copy()
        self._on_jack: Sequence[str] = ()
        self.bonds: dict[str, Bond] = {}
        self.state = [self._senses]
        self.commit()

    def jack(self, names: Sequence[str]) -> None:
        """Make these tendons pure forces that rise with the load factor."""
        self._on_jack = names
        self._update_friction()

    def anchor(self) -> bool:
        """Make members of the tendons on the jack. Returns whether they draw in, as the load factor next rises."""
        fresh = self._jacked > 0
        low, high = np.zeros(len(fresh)), np.where(fresh, 1.0, 0.0)
        for _ in range(60):
            middle = (low + high) / 2
            short = self._steel_forces(middle)[0] < self.forces
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        self.strain[fresh], self.anchored[fresh] = high[fresh], True
        self._steel_forces(self.strain)
        for name in self._on_jack:
            tendon, span = self.given[name], self.spans[name]
            self._draw_in[span.start] += tendon.anchor_set * (tendon.jack != "end")
            self._draw_in[span.stop - 1] += tendon.anchor_set * (tendon.jack != "start")
        self._on_jack = ()
        self.commit()
        return bool(self._draw_in.any())

    def grip(self) -> None:
        """End the drawing in, and close the clamps."""
        self._draw_in[:], self._gripped = 0.0, self.anchored & self._clamped
        self._stretch = self.segments.elongation
        self._past_stretch = self._stretch.copy()
        self._update_friction()

    def stick(self) -> None:
        """Start the next response from deviators that hold, as they do in a small vibration."""
        self._senses[self._ratios > 1] = 0.0

    def grout(self, name: str, slots: Slots, sections: SectionStates) -> None:
        span, law = self.spans[name], law_of(self._mesh.model.materials[self.given[name].material])
        self.bonds[name] = Bond(name, self._mesh, slots, law, self.strain[span], sections.planes)
        sections.groups.append(self.bonds[name])
        self._frozen[span], self.anchored[span] = self.forces[span], False
        self._update_friction()

    def respond(self, motion: Motion, load_factor: float, floor: float, residual: np.ndarray, rate: np.ndarray) -> None:
        segments = self.segments
        segments.follow(motion)
        self._stretch = segments.elongation - load_factor * self._draw_in
        self.forces, rising = self._frozen + load_factor * self._jacked, self._jacked
        self._floor = floor
        if self.anchored.any():
            self.forces = np.where(self.anchored, self._slide(), self.forces)
        segments.subtract(self.forces[:, None, None] * segments.pull, residual)
        if self._draw_in.any():
            runs, coupling = self._runs()
            rising = -coupling * np.bincount(runs, self._draw_in)[runs]
        if rising.any():
            segments.subtract(rising[:, None, None] * segments.pull, rate)

    def stiffness(self) -> tuple[np.ndarray, list[LowRank]]:
        """Each segment's own matrix, and the coupling along each run that slides."""
        segments, (runs, coupling) = self.segments, self._runs()
        long = np.bincount(runs)[runs] > 1
        own = np.where(long, 0.0, coupling) + self._floor * self._elastic * self.anchored
        matrices = segments.stiffness(self.forces, own)
        if not long.any():
            return matrices, []
        right = segments.gradient[long][..., segments.dofs].reshape(-1, len(segments.dofs))
        products = np.unique(runs[long], return_inverse=True)[1].repeat(2)
        return matrices, [
            LowRank(products, segments.nodes[long].ravel(), coupling[long].repeat(2)[:, None] * right, right)
        ]

    def commit(self) -> None:
        for _, steel in self._steels:
            steel.commit()
        self._past_stretch, self._past_strain, self._past_forces = self._stretch.copy(), self.strain.copy(), self.forces
        self._update_friction()

    def slack(self) -> np.ndarray:
        return self.anchored & (self.forces == 0)

    def strain_of(self, name: str) -> np.ndarray:
        """[segment]. A tendon on the jack is a force, and has the strain at which its steel carries that."""
        span = self.spans[name]
        if name not in self._on_jack:
            return self.strain[span]
        law = law_of(self._mesh.model.materials[self.given[name].material])
        return np.where(
            self.forces[span] < self.forces[span].max(),
            0.0,
            law.strain_at(self.forces[span].max() / self.given[name].area),
        )

    def recorded_forces(self) -> dict[str, np.ndarray]:
        return {
            name: self.forces[span] + (self.bonds[name].rise() if name in self.bonds else 0.0)
            for name, span in self.spans.items()
        }

    def _update_friction(self) -> None:
        """The angles are those of the last balanced state, so that within a step the tangent is exact."""
        losses = self._friction * self.segments.turns() + self._wobble + np.roll(self._wobble, 1)
        self._ratios = np.where(self._anchors | self._gripped | ~self.anchored, np.inf, np.exp(np.minimum(losses, 500)))
        self._senses[self._ratios == 1] = 1.0
        self._senses[np.isinf(self._ratios)] = 0.0
        self._jacked = np.zeros(len(losses))
        for name in self._on_jack:
            tendon, span = self.given[name], self.spans[name]
            forward = np.cumsum(np.r_[self._wobble[span][0], losses[span][1:]])
            backward = forward[-1] + self._wobble[span][-1] - forward
            lost = {"start": forward, "end": backward, "both": np.minimum(forward, backward)}[tendon.jack]
            self._jacked[span] = tendon.force * np.exp(-np.minimum(lost, 500))

    def _runs(self) -> tuple[np.ndarray, np.ndarray]:
        """Each segment's run, and its gain of force for a unit stretch anywhere in that run."""
        runs = np.cumsum(self._senses == 0) - 1
        return runs, self.anchored * self._shares / np.bincount(runs, self._shares / self._moduli)[runs]

    def _steel_forces(self, strain: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Force, and stiffness against stretch."""
        stress, modulus = np.empty(len(strain)), np.empty(len(strain))
        for places, steel in self._steels:
            stress[places], modulus[places] = steel.respond(strain[places])
        stiffness = np.maximum(modulus * self._per_strain * (stress >= 0), LEAST_STIFFNESS * self._elastic)
        return self.areas * np.maximum(stress, 0.0), stiffness

    def _slide(self) -> np.ndarray:
        """Newton's method on the slips since the last balanced state, from an elastic guess."""
        stretch, lengths = (self._stretch - self._past_stretch) * self.anchored, self.segments.drawn_lengths
        forces, moduli, taken = self._past_forces, self._elastic, np.zeros(len(stretch))
        for _ in range(40):
            unslipped = forces + moduli * (stretch - taken)
            settled = slide(self._ratios, self._senses, unslipped, moduli, self._slips, self._shares)
            slipped = stretch + np.diff(self._slips, append=0.0)
            expected = np.maximum(forces + moduli * (slipped - taken), 0.0)
            self.strain, taken = self._past_strain + slipped / lengths, slipped
            forces, self._moduli = self._steel_forces(self.strain)
            moduli = self._moduli
            misfit = np.abs(forces - expected)[self.anchored].max()
            if settled and misfit <= 1e-13 * (self._elastic * lengths).max():
                return forces
        return forces * np.nan
