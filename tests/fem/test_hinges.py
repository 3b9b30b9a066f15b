"""The default mesh, and the plastic hinge that makes answers independent of it."""

import tomllib
from pathlib import Path

import numpy as np
import pytest
from frames import ELEMENTS, case, frame, pushed, reinforced, run

import fiberframe
from fiberframe.fem.subdivision import hinged

EXAMPLES = Path(__file__).parents[2] / "examples"


def remeshed(data, fibers=None, **mesh):
    for member in data["members"].values():
        for key in ("element", "divisions", "points"):
            member.pop(key, None)
        member.update(mesh)
    for region in (region for section in data["sections"].values() for region in section.get("regions", ())):
        region.pop("fibers", None)
        region.update({"fibers": fibers} if fibers else {})
    return data


def source(name):
    return (
        case(name) if name.startswith(("frame", "tendon")) else tomllib.loads((EXAMPLES / f"{name}.toml").read_text())
    )


@pytest.mark.parametrize(
    "name",
    [
        *("frame-arching", "frame-pier", "frame-portal", "frame-space"),
        *("tendon-two-deviators", "tendon-three-deviators", "tendon-continuous-sliding", "tendon-continuous-clamped"),
        *("girder", "portal", "box-bridge", "vecchio-emara"),
    ],
)
def test_default_peak_load_is_that_of_a_fine_mesh(name):
    fibers = [1, 240] if source(name)["dimension"] == 2 else [24, 24]
    runs = run(remeshed(source(name))), run(remeshed(source(name), fibers, divisions=20))
    default, fine = (results.load_factor(stage=results.model.stages[-1].name).max() for results in runs)
    assert default == pytest.approx(fine, rel=0.02)


@pytest.mark.parametrize("element", ELEMENTS)
def test_halving_the_mesh_moves_neither_the_failure_nor_the_softening_path(element):
    # Divisions alone would state a constant-curvature mesh in full.
    paths, hinge = [], {"hinge_length": 250} if element == "constant-curvature" else {}
    for divisions in {"force": (3, 6), "displacement": (12, 24), "constant-curvature": (20, 40)}[element]:
        data = remeshed(source("portal"), element=element, divisions=divisions, **hinge) | {
            "analysis": {"stop_at_failure": False}
        }
        data["materials"]["rebar"]["hardening"] = 0.002
        results = run(pushed(data, "B", "ux", 160, 40))
        path = np.interp(np.linspace(20, 160, 8), results.control(stage="push"), results.load_factor(stage="push"))
        paths.append([results.failure.load_factor, *path])
        assert path[-1] < 0.95 * path.max()
    assert paths[0] == pytest.approx(paths[1], rel=0.03)


@pytest.mark.parametrize("hinge", [150, 400])
def test_plastic_rotation_is_the_curvature_times_the_hinge_length(hinge):
    steel = {"steel": {"type": "steel-bilinear", "E": 2e5, "fy": 400, "rupture_strain": 0.05}}
    flanges = {"two": {"bars": [{"material": "steel", "area": 2000, "at": [[0, 100], [0, -100]]}]}}
    steel["steel"]["hardening"] = 1e-4
    members = {"post": {"nodes": ["base", "top"], "section": "two", "hinge_length": hinge}}
    load = {"nodal": [{"node": "top", "fx": 1}]}
    data = frame(
        {"base": [0, 0], "top": [0, 5000]}, {"base": "fixed"}, members, load, materials=steel, sections=flanges
    )
    failure = run(pushed(data, "top", "ux", 3000)).failure
    assert failure.displacement == pytest.approx(2e-5 * 5000**2 / 3 + 48e-5 * hinge * 5000, rel=2e-3)


@pytest.mark.parametrize("divisions", [None, 1, 2, 3, 9])
@pytest.mark.parametrize("length", [100.0, 700.0, 1300.0, 2500.0, 9000.0])
def test_hinged_link_is_covered_once(length, divisions):
    pieces = hinged(length, "force", divisions, None, 250.0)
    assert len(pieces) == (divisions or len(pieces))
    for piece in pieces:
        assert sum(weight for _, weight in piece.rule) == pytest.approx(piece.end - piece.start)
        assert all(piece.start - 1e-9 <= x <= piece.end + 1e-9 for x, _ in piece.rule)
    assert pieces[0].rule[0] == (0, 250) or length < 750


def test_stated_mesh_is_kept_and_draws_a_warning():
    results = run(case("frame-portal"))
    assert len(results.layout.section_positions) == 3 * (4 + 6 + 4)
    assert any("members.right" in warning and "divisions" in warning for warning in results.warnings)
    assert not run(remeshed(case("frame-portal"))).warnings


def test_vecchio_and_emaras_frame_carries_its_tested_load():
    assert fiberframe.run(EXAMPLES / "vecchio-emara.toml").load_factor().max() == pytest.approx(333, rel=0.1)


def test_wall_buckles_the_weak_way_however_it_is_drawn():
    load = {"nodal": [{"node": "B", "fz": -1.8e7, "my": 7.2e8}, {"node": "A", "my": -7.2e8}]}
    nodes, supports = {"A": [0, 0, 0], "B": [0, 0, 4400]}, {"A": ["ux", "uy", "uz", "rz"], "B": ["ux", "uy"]}

    def wall(width, depth, up, **mesh):
        tables = reinforced(width, depth)
        corners = [[i * (width / 2 - 35), j * (depth / 2 - 35)] for i in (1, -1) for j in (1, -1)]
        tables["sections"]["plain"]["bars"] = [{"material": "rebar", "area": 1200, "at": corners}]
        members = {"wall": {"nodes": ["A", "B"], "section": "plain", "up": up} | mesh}
        return run(frame(nodes, supports, members, load, "corotational", **tables))

    assert wall(200, 3000, [0, 1, 0]).failure.load_factor == pytest.approx(
        wall(3000, 200, [1, 0, 0]).failure.load_factor, rel=0.01
    )
    assert any("bowing" in warning for warning in wall(3000, 200, [1, 0, 0], divisions=1).warnings)


@pytest.mark.parametrize(("start", "end"), [(0, 3000), (1350, 1650)])
def test_peak_moment_does_not_slip_between_the_sections(start, end):
    load = {"distributed": [{"member": "b", "qy": -1e6 / (end - start), "start": start, "end": end}]}
    members = {"b": {"nodes": ["A", "B"], "section": "plain"}}
    failure = run(
        frame({"A": [0, 0], "B": [3000, 0]}, {"A": "pinned", "B": ["uy"]}, members, load, **reinforced())
    ).failure
    block = 4e5 * (450 - 99 / 238 * 4e5 / (17 / 21 * 30 * 300))
    assert failure.load_factor * 1e6 * (750 - (end - start) / 8) == pytest.approx(block, rel=0.01)
