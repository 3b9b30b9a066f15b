"""Natural modes of the tangent stiffness."""

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigsh

from fiberframe.fem.analysis import Analysis
from fiberframe.fem.masses import masses_of
from fiberframe.fem.records import Modes
from fiberframe.models.errors import ConvergenceError, InputError, quoted, suggestion
from fiberframe.models.model import Model

DENSE = 60


def modes(model: Model, count: int, stage: str | None = None) -> Modes:
    """The `count` longest periods, or as many as the masses allow, before any load or at the end of `stage`."""
    analysis = Analysis(model)
    structure, masses = analysis.structure, masses_of(analysis.structure)
    if stage is not None:
        _run_through(analysis, stage)
    if structure.tendons:
        structure.tendons.stick()
    structure.stiffen_ties(structure.diagonal)
    structure.evaluate()
    structure.factor()
    if not structure.tangent.stable:
        raise ConvergenceError(f"stage {quoted(stage)}: the structure ends unstable, so it has no periods there")
    moving = np.flatnonzero(masses * ~structure.held)
    roots = np.sqrt(masses.take(moving))

    def moves(vector: np.ndarray) -> np.ndarray:
        forces = np.zeros(masses.shape)
        forces.put(moving, roots * vector.ravel())
        return structure.solve(forces)

    # M^½ K⁻¹ M^½ has no rows for dofs without mass, and its largest eigenvalues are the longest periods.
    flexibility = LinearOperator((len(moving),) * 2, lambda vector: roots * moves(vector).take(moving), dtype=float)
    if len(moving) <= max(DENSE, 2 * count):
        values, vectors = np.linalg.eigh(flexibility @ np.eye(len(moving)))
    else:
        values, vectors = eigsh(flexibility, count, which="LA", v0=np.random.default_rng(0).normal(size=len(moving)))
    values, vectors = values[::-1][:count], vectors.T[::-1][:count]
    shapes = np.array([moves(vector) for vector in vectors])
    real = values > 1e-13 * values[0]
    if structure.connectors:
        # Masses on one rigid body would otherwise also vibrate against the stiff springs that stand for its ties.
        real &= np.array([structure.connectors.rigid_energy(shape) for shape in shapes]) < 0.5 * values
    shapes, vectors = shapes[real, :, :-1].transpose(0, 2, 1), vectors[real]
    translations = shapes[..., : model.dimension].reshape(len(shapes), -1)
    largest = translations[np.arange(len(shapes)), np.abs(translations).argmax(axis=1)]
    directions = roots * (moving // masses.shape[1] == np.arange(model.dimension)[:, None])
    shares = (vectors @ directions.T) ** 2 / np.maximum((directions**2).sum(axis=1), 1e-300)
    return Modes(2 * np.pi * np.sqrt(values[real]), shapes / largest[:, None, None], shares)


def _run_through(analysis: Analysis, stage: str) -> None:
    names = [own.name for own in analysis.model.stages]
    if stage not in names:
        raise InputError(f"stage: there is no stage {quoted(stage)}; {suggestion(stage, names)}")
    for _ in analysis.steps(names.index(stage) + 1):
        pass
    if analysis.outcome.status == "not-converged":
        raise ConvergenceError(analysis.outcome.message)
    if analysis.outcome.status != "completed":
        raise ConvergenceError(
            f"stage {quoted(stage)}: the structure fails before this stage ends; "
            "set analysis.stop_at_failure = false, or name an earlier stage"
        )
