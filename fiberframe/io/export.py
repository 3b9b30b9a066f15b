"""Results as CSV tables, and as a time series for ParaView."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from fiberframe.checks.spans import supported_nodes
from fiberframe.io.files import first_bytes, output_for, write_error
from fiberframe.io.results import Results, index_of
from fiberframe.io.results.format import components, series_units
from fiberframe.io.running import Source, as_results
from fiberframe.io.tables import write_table
from fiberframe.models.errors import InputError
from fiberframe.models.units import UNIT_SYSTEMS


def export(
    source: Source,
    path: str | Path | None = None,
    *,
    format: str = "all",
    solids: bool = False,
    stage: str | None = None,
    step: int | None = None,
    every: int = 1,
) -> list[Path]:
    """Write results, or a model's run, into the folder `path`, by default beside the source. Return the files.

    `stage` and `step` choose steps as in `Results`. `every` thins them, but keeps events and each stage's last step.
    `solids` adds the members as extruded sections to the ParaView files.
    """
    folder = output_for(source, path, "-export")
    index_of("format", format, ("all", "csv", "paraview"))
    if solids and format == "csv":
        raise InputError("solids: are part of the ParaView files; choose the format paraview or all")
    if every < 1:
        raise InputError(f"every: is {every}; give 1 for every step, or more to thin them")
    results = as_results(source)
    if not results.steps:
        raise InputError(f"results: hold no step, and have the status {results.status}; run the model again")
    span = range(results.row(stage, 0), results.row(stage, -1) + 1)
    marked = {*(event.step for event in results.events), *(rows[-1] for rows in results.stages.values())}
    rows = (
        [r for r in span if (r - span[0]) % every == 0 or r in marked] if step is None else [results.row(stage, step)]
    )
    try:
        if folder.is_file():
            raise InputError(f"{folder}: is a file; name a folder for the export")
        folder.mkdir(exist_ok=True)
        # An earlier export gives way only once all of this one is written.
        with TemporaryDirectory(prefix=".", dir=folder) as name:
            draft = Path(name)
            if format != "paraview":
                for title, header, body in _tables(results, rows):
                    try:
                        write_table(draft / f"{title}.csv", header, body)
                    except InputError as error:
                        raise InputError(str(error).replace(name, str(folder))) from None
            if format != "csv":
                from fiberframe.io.export_paraview import write_series

                write_series(results, rows, draft, solids)
            files = sorted(draft.iterdir())
            _refuse_other_tables(folder, files)
            return [file.replace(folder / file.name) for file in files]
    except OSError as error:
        raise write_error(folder, error) from None


def _refuse_other_tables(folder: Path, files: list[Path]) -> None:
    """A nodes.csv that no export wrote may be the engineer's own."""
    taken = [file.name for file in files if file.suffix == ".csv" and (folder / file.name).exists()]
    if taken and b"step,stage," not in first_bytes(folder / "steps.csv", 20):
        raise InputError(f"{folder / taken[0]}: is not from an export, and would be overwritten; choose another folder")


def _heads(units: dict[str, str], prefix: str = "") -> list[str]:
    return [prefix + name + f" ({unit})" * (unit != "1") for name, unit in units.items()]


def _tables(results: Results, rows: list[int]) -> Iterator[tuple[str, list[str], Iterable[Sequence[object]]]]:
    model, layout, system = results.model, results.layout, UNIT_SYSTEMS[results.units]
    units, position = components(model), f"position ({system.length})"
    scalars = {
        name: series_units(model).get(name, "1")
        for name in ("time", "load_factor", "control", "iterations", "residual")
    }
    stages, shaken = results.series("stage"), any(stage.motions for stage in model.stages)

    def over_steps(
        places: Sequence[Sequence[object]], *series: str, keep: object = slice(None)
    ) -> Iterator[list[object]]:
        for row in rows:
            values = np.hstack([results.series(name, step=row).reshape(-1, len(units[name]))[keep] for name in series])
            yield from ([row, stages[row], *place, *own] for place, own in zip(places, values.tolist(), strict=True))

    columns = [results.series(name) for name in scalars] + list(results.series("energy").T) * shaken
    header = ["step", "stage", *_heads(scalars), *_heads(units["energy"], "energy_") * shaken]
    yield "steps", header, ([row, stages[row], *(column[row].item() for column in columns)] for row in rows)

    fields = ["kind", "cause", "step", "stage", "time", "load_factor", "displacement", "member", "position", "material"]
    header = _heads(
        {
            key: (scalars | {"displacement": scalars["control"], "position": system.length}).get(key, "1")
            for key in fields
        }
    )
    yield "events", header, ([getattr(event, key) for key in fields] for event in results.events)

    nodes = [[name] for name in layout.node_names]
    header = ["node", *_heads(dict.fromkeys("xyz"[: model.dimension], system.length))]
    yield "nodes", header, ([*node, *place] for node, place in zip(nodes, layout.coordinates.tolist(), strict=True))
    yield "displacements", ["step", "stage", "node", *_heads(units["displacement"])], over_steps(nodes, "displacement")

    grounded = {layout.node_names[node] for node in supported_nodes(model, layout)}
    grounded |= {load.node for case in model.loads.values() for load in case.imposed}
    grounded |= {stage.control.node for stage in model.stages if stage.control and not stage.loads}
    held = [i for i, name in enumerate(model.nodes) if name in grounded]
    header = ["step", "stage", "node", *_heads(units["reaction"])]
    yield "reactions", header, over_steps([nodes[i] for i in held], "reaction", keep=held)

    elements = enumerate(zip(layout.element_members, layout.element_positions.tolist(), strict=True))
    ends = [(member, element, at) for element, (member, both) in elements for at in both]
    header = ["step", "stage", "member", "element", position, *_heads(units["end_forces"])]
    yield "member_forces", header, over_steps(ends, "end_forces")

    points = zip(layout.section_elements.tolist(), layout.section_positions.tolist(), strict=True)
    places = [(layout.element_members[element], element, at) for element, at in points]
    header = ["step", "stage", "member", "element", position, *_heads(units["section_strain"] | units["section_force"])]
    header += _heads(units["section_centroid"], "centroid_")
    yield "sections", header, over_steps(places, "section_strain", "section_force", "section_centroid")

    if model.tendons:
        header = ["step", "stage", "tendon", "segment", f"force ({system.force})"]
        yield (
            "tendons",
            [*header, f"stress ({system.stress})"],
            (
                [row, stages[row], name, segment, force, force / tendon.area]
                for row in rows
                for name, tendon in model.tendons.items()
                for segment, force in enumerate(results.tendon_force(name, step=row).tolist())
            ),
        )
