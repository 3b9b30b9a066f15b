"""The chapters on what the engineer stated."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from fiberframe.io.plots import frames, sections
from fiberframe.io.plots.structure import held_dofs
from fiberframe.io.report.blocks import Block, Text, picture, stated, table
from fiberframe.io.results import Results
from fiberframe.io.results.fibers import drawing_between
from fiberframe.io.results.members import Members, placed
from fiberframe.models.frame import InclinedSupport
from fiberframe.models.materials import BaseMaterial, Material
from fiberframe.models.model import Model
from fiberframe.models.stages import Stage
from fiberframe.models.units import UNIT_SYSTEMS

MOST_PICTURES = 4
GEOMETRIES = {
    "linear": "Geometry is linear: equilibrium is taken on the shape as drawn.",
    "p-delta": "Geometry is P-delta: each element's axial force acts on its turned chord.",
    "corotational": "Geometry is corotational: equilibrium is taken on the deformed shape, with large rotations.",
}


def structure(results: Results) -> list[Block]:
    model, layout, system = results.model, results.layout, UNIT_SYSTEMS[results.units]
    members = Members(model, layout)
    counts = (
        f"A {'plane' if model.dimension == 2 else 'space'} frame. Members: {len(model.members)}; elements: "
        f"{len(layout.element_nodes)}; integration points: {len(layout.section_elements)}; nodes, inner ones included: "
        f"{len(layout.node_names)}."
    )
    caption = (
        "The structure. A block holds rotation and a triangle does not; a line under either slides."
        + " Tendons are blue, and dashed if internal." * bool(model.tendons)
    )
    nodes = sorted(model.nodes, key=lambda name: name not in model.supports) if len(model.nodes) > 30 else model.nodes
    return [
        Text([counts]),
        *picture(caption, frames.structure, results),
        *table(
            "Nodes",
            ["node", *(f"{axis} ({system.length})" for axis in "XYZ"[: model.dimension]), "held", "mass"],
            ([n, *map(stated, model.nodes[n]), _held(model, n), stated(model.masses.get(n))] for n in nodes),
            30,
        ),
        *table(
            "Members",
            ["member", "nodes", "section", f"length ({system.length})", "elements", "as stated"],
            (
                [
                    name,
                    " – ".join(member.nodes),
                    " – ".join(member.sections) if len(set(member.sections)) > 1 else member.sections[0],
                    f"{members.length(name):.6g}",
                    len(members.elements[name]),
                    _rest(member, "nodes", "section"),
                ]
                for name, member in model.members.items()
            ),
            30,
        ),
        *table(
            "Springs, rigid links and diaphragms",
            ["name", "kind", "nodes", "as stated"],
            (
                [name, kind, stated(item.nodes), _rest(item, "nodes")]
                for kind in ("spring", "link", "diaphragm")
                for name, item in getattr(model, f"{kind}s").items()
            ),
        ),
        *table(
            "Tendons",
            ["tendon", "material", f"area ({system.length}²)", f"at the jack ({system.force})", "losses", "line"],
            (
                [
                    name,
                    tendon.material,
                    stated(tendon.area),
                    stated(tendon.force),
                    _rest(tendon, "material", "area", "force", "path", "member", "profile") or "none",
                    f"in {tendon.member}: " * bool(tendon.member)
                    + "; ".join(
                        f"{p.node} {stated(p.offset)} {_rest(p, 'node', 'offset')}".strip() for p in tendon.path or ()
                    )
                    + "; ".join(map(stated, tendon.profile or ())),
                ]
                for name, tendon in model.tendons.items()
            ),
        ),
    ]


def loading(results: Results) -> list[Block]:
    model = results.model
    caption = "Load cases at a factor of 1."
    return [
        *table(
            "Stages, in order. The loads of each stay on in those that follow",
            ["stage", "loads", "action", "steps", "last load factor"],
            (
                [
                    stage.name,
                    " + ".join(f"{factor:g} × {case}" for case, factor in stage.loads.items()),
                    _action(stage),
                    len(results.stages.get(stage.name, ())),
                    results.load_factor(stage=stage.name, step=-1)
                    if stage.name in results.stages and not stage.motions
                    else None,
                ]
                for stage in model.stages
            ),
        ),
        *_in_batches(caption, frames.loads, results, "cases", list(model.loads), 4),
        *table("Loads", ["case", "kind", "as stated"], _loads(results), 30),
    ]


def materials(results: Results) -> list[Block]:
    model, system = results.model, UNIT_SYSTEMS[results.units]
    drawn = {name: drawing_between(model, (name, name), 0) for name in model.sections}
    rows = []
    for name, drawing in drawn.items():
        parts, bars = (drawing.parts, drawing.bars) if drawing else ((), ())
        counts = Counter((bar.name, bar.area, bar.prestress) for bar in bars)
        rows.append(
            [
                name,
                "; ".join(map(stated, getattr(model.sections[name], "regions", ()))),
                sum(part.polygon.area for part in parts) or None,
                "; ".join(
                    f"{m}: {n} × {a:.4g}" + f" at a prestress of {p:g}" * bool(p) for (m, a, p), n in counts.items()
                ),
                _rest(model.sections[name], "regions", "bars"),
            ]
        )
    envelopes = "Envelopes on first loading. A dot marks yield, and a cross the limit strain."
    outlines = "Sections. The cross is the member's line, from which x and y are measured."
    return [
        *table(
            f"Materials; stresses in {system.stress}",
            ["material", "type", "values"],
            ([name, m.type, stated(_material_values(m))] for name, m in model.materials.items()),
        ),
        *_in_batches(envelopes, sections.materials, results, "names", list(model.materials), 6),
        *table(f"Sections; areas in {system.length}²", ["section", "regions", "gross area", "bars", "as stated"], rows),
        *_in_batches(outlines, sections.sections, results, "names", [name for name in drawn if drawn[name]], 6),
    ]


def assumptions(results: Results) -> list[Block]:
    model, system = results.model, UNIT_SYSTEMS[results.units]
    force, length = system.force, system.length
    items = [
        f"Forces are in {force}, lengths in {length}, moments in {system.moment}, stresses in {system.stress}, "
        f"masses in {force}·s²/{length}, angles in radians and times in seconds.",
        f"{'XYZ'[model.dimension - 1]} points up. A member's z runs from its first node; its section is drawn with x "
        "across and y up. Tension is positive, a positive Mx compresses +y, a positive My compresses +x, and a shear "
        "is the slope of its moment along z.",
        GEOMETRIES[model.analysis.geometry] + " Loads keep their direction.",
        "Plane sections stay plane, and bars are fully bonded. Shear and torsion are elastic in the analysis; shear "
        "capacity is checked afterwards, from the stirrups.",
        "Material values are used as stated, with no partial factor. Concrete carries no tension unless it has ft.",
        "First yield is a bar or tendon at its yield strain in tension. Failure is a region's outline at its crushing "
        "strain, steel at its rupture strain, or a peak of the load under load control.",
        "Creep, shrinkage, relaxation, bond slip, bar buckling, fatigue and the strength of joints and anchorages are "
        "not modelled.",
    ]
    if model.tendons:
        items.append(
            "Tendons are straight between deviators. Their only losses are friction, anchor set and "
            "the frame's movement."
        )
    if any(stage.motions for stage in model.stages):
        items.append(
            "Displacements are relative to the ground. Rayleigh damping acts on the mass and the initial stiffness."
        )
    return [Text(items)]


def _rest(item: Any, *shown: str) -> str:
    return stated(item.model_dump(exclude=set(shown), exclude_defaults=True))


def _material_values(material: Material) -> dict[str, Any]:
    """With the defaults; the law's own values first."""
    values = material.model_dump(exclude={"type"}, exclude_none=True)
    return dict(sorted(values.items(), key=lambda item: item[0] in BaseMaterial.model_fields))


def _held(model: Model, node: str) -> str:
    if (support := model.supports.get(node)) is None:
        return ""
    turned = f"; {_rest(support, 'held')}" if isinstance(support, InclinedSupport) else ""
    return " ".join(held_dofs(support, model.dimension)) + turned


def _action(stage: Stage) -> str:
    words = [
        f"{verb} {', '.join(names)}" for verb, names in (("grout", stage.grout), ("stress", stage.stress)) if names
    ]
    if stage.control:
        words.append(f"{stage.control.dof} of {stage.control.node} to {stated(stage.control.target)}")
    words += [f"ground motion of {len(motion.values)} samples: {_rest(motion, 'values')}" for motion in stage.motions]
    words += [
        f"{key}: {stated(value)}" for key in ("damping", "integrator", "duration") if (value := getattr(stage, key))
    ]
    return "; ".join(words)


def _loads(results: Results) -> Iterator[list[str]]:
    for name in results.model.loads:
        for case, prefix in zip(placed(results.model, results.layout, name), ("", "traffic as placed: "), strict=False):
            for kind, loads in case.model_dump(exclude_defaults=True).items():
                for load in loads if isinstance(loads, list | tuple) else [loads]:
                    yield [name, prefix + kind.replace("_", "-"), stated(load)]


def _in_batches(caption: str, draw: Any, results: Results, key: str, names: list[str], size: int) -> list[Block]:
    """Pictures that each fit on a page."""
    batches = [names[first : first + size] for first in range(0, len(names), size)][:MOST_PICTURES]
    hidden = len(names) - size * MOST_PICTURES
    pictures = [block for batch in batches for block in picture(caption, draw, results, **{key: batch})]
    return pictures + ([Text([f"{hidden} more are not drawn."])] if hidden > 0 else [])
