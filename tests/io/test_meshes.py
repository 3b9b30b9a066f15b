"""The .msh files were written by gmsh from the .geo files beside them."""

import json
from pathlib import Path

import meshio
import pytest
import shapely
from sample_models import PORTAL, REMOVED, changed

import fiberframe

MESHES = Path(__file__).parent / "meshes"
FRAME = {key: PORTAL[key] for key in ("format", "units", "dimension", "materials", "sections")} | {
    "mesh": {"file": str(MESHES / "portal-4.1.msh"), "unit": "m"},
    "members": {"columns": {"section": "rc", "divisions": 2}, "梁": {"section": "rc"}},
    "supports": {"base": "fixed"},
    "masses": {"roof span": 2},
    "loads": {"all": {"distributed": [{"member": "roof span", "qy": -1}, {"member": "columns", "qx": 1}]}},
    "stages": [{"name": "push", "loads": {"all": 1}, "control": {"node": "knee", "dof": "ux", "target": 9}}],
}
SECTION = {
    "format": 1,
    "units": "N-mm",
    "materials": {"web": {"type": "elastic", "E": 3e4}, "slab": {"type": "elastic", "E": 2e4}},
    "sections": {"tee": {"mesh": str(MESHES / "section-4.1.msh")}},
}


@pytest.fixture
def load(tmp_path):
    def load(document, changes):
        (tmp_path / "model.json").write_text(json.dumps(changed(document, changes)))
        return fiberframe.load(tmp_path / "model.json")

    return load


@pytest.mark.parametrize("form", ["2.2", "4.1", "binary"])
def test_a_frame_with_a_line_in_two_groups(load, form):
    model = load(FRAME, {"mesh.file": str(MESHES / f"portal-{form}.msh")})
    places = {name: tuple(round(x, 6) for x in point) for name, point in model.nodes.items()}
    assert {name: [places[node] for node in member.nodes] for name, member in model.members.items()} == {
        "columns-1": [(0, 0), (0, 3000)],
        "columns-2": [(4000, 0), (4000, 3000)],
        "梁-1": [(0, 3000), (2000, 3000), (4000, 3000)],
        "梁-2": [(4000, 3000), (6000, 3000)],
    }
    assert model.members["columns-2"].divisions == 2
    assert places["knee"] == (0, 3000)
    assert {places[node]: held for node, held in model.supports.items()} == {(0, 0): "fixed", (4000, 0): "fixed"}
    assert sum(model.masses.values()) == 6
    assert [load.member for load in model.loads["all"].distributed] == ["梁-1", "columns-1", "columns-2"]
    assert fiberframe.Model(**json.loads(model.to_json())) == model


def test_written_members_join_a_meshed_frame(load):
    stay = {"nodes": ["knee", "anchor"], "section": "rod", "element": "cable"}
    model = load(FRAME, {"nodes.anchor": [-3000, 0], "members.stay": stay, "links.tie": {"nodes": ["base"]}})
    assert model.members["stay"].nodes == ("knee", "anchor")
    assert set(model.links["tie"].nodes) == set(model.supports)


def test_another_format_with_sets(load, tmp_path):
    sets = {"point_sets": {"base": [0], "knee": [1]}, "cell_sets": {"columns": [[0]], "梁": [[1]]}}
    sets["cell_sets"]["beam"] = sets["cell_sets"].pop("梁")
    meshio.write(tmp_path / "a.inp", meshio.Mesh([[0, 0, 0], [0, 3, 0], [4, 3, 0]], {"line": [[0, 1], [1, 2]]}, **sets))
    changes = {"mesh.file": "a.inp", "members.梁": REMOVED, "members.beam.section": "rc"}
    model = load(FRAME, changes | {"masses": {}, "loads": {}, "stages": []})
    assert {name: member.nodes for name, member in model.members.items()} == {
        "columns": ("base", "knee"),
        "beam": ("knee", "n3"),
    }


@pytest.mark.parametrize("form", ["2.2", "4.1"])
def test_a_section_of_triangles_and_quadrilaterals(load, form):
    regions = load(SECTION, {"sections.tee.mesh": str(MESHES / f"section-{form}.msh")}).sections["tee"].regions
    areas = {region.material: sum(shapely.Polygon(cell).area for cell in region.cells) for region in regions}
    assert areas == pytest.approx({"web": 200 * 400, "slab": 600 * 100})
    assert {region.material: {len(cell) for cell in region.cells} for region in regions} == {"web": {3}, "slab": {4}}


@pytest.mark.parametrize(
    ("document", "changes", "words"),
    [
        (FRAME, {"members.梁": REMOVED}, 'add "roof span" or "梁"'),
        (FRAME, {"members.roof span.section": "rc"}, "keep it in one"),
        (FRAME, {"nodes.knee": [0, 0]}, "nodes.knee a second time"),
        (FRAME, {"stages.0.control.node": "base"}, "2 nodes where one is needed"),
        (FRAME, {"loads.all.distributed.1.end": 100}, "2 members where one is needed"),
        (FRAME, {"mesh.unit": "yard"}, "mesh.unit: cannot be"),
        (FRAME, {"mesh.file": "absent.msh"}, "no such file"),
        (FRAME, {"mesh.file": str(MESHES / "portal.geo")}, "cannot be read as a mesh"),
        (FRAME, {"mesh.file": str(MESHES / "section-2.2.msh")}, "no surfaces"),
        (SECTION, {"sections.tee.mesh": str(MESHES / "portal-2.2.msh")}, "no triangles"),
        (SECTION, {"materials.slab": REMOVED}, 'add "all" or "slab"'),
    ],
)
def test_a_fault_is_one_problem(load, document, changes, words):
    with pytest.raises(fiberframe.InputError) as refusal:
        load(document, changes)
    [problem] = refusal.value.problems
    assert words in problem


@pytest.mark.parametrize("form", ["2.2", "4.1"])
def test_a_mesh_that_is_cut_short_is_refused(load, tmp_path, form):
    whole = (MESHES / f"portal-{form}.msh").read_bytes()
    for end in range(0, len(whole) - 14, 7):
        (tmp_path / "cut.msh").write_bytes(whole[:end])
        with pytest.raises(fiberframe.InputError, match=r"cut\.msh"):
            load(FRAME, {"mesh.file": "cut.msh"})
