"""Tendons against closed forms and the published table of Tamaki, Arai, Itai and Yamazaki."""

import math

import numpy as np
import pytest
from frames import EA, EI, GEOMETRIES, case, frame, last, pushed, run, span

import fiberframe
from fiberframe.fem.analysis import Analysis

FORCE, AREA, DEPTH = 6e5, 600.0, 200.0
STIFF = {"type": "elastic", "E": 3e10, "A": 1.5e5, "Ix": 3e9}


def stressed(data, tendon):
    data["tendons"] = {"T": {"material": "strand", "area": AREA, "force": FORCE} | tendon}
    data["stages"] = [{"name": "stress", "stress": ["T"], "steps": 1}, *data.get("stages", [])]
    return data


def path(**depths):
    return [{"node": node, "offset": [0, -depth]} for node, depth in depths.items()]


def parabola(length, sag):
    return {"member": "beam", "profile": [{"at": 0, "y": 0}, {"at": length, "y": 0, "mid": -sag}]}


def test_two_span_girder_has_its_camber_and_secondary_moment():
    nodes = {name: [6000 * i, 0] for i, name in enumerate("AMBNC")}
    data = frame(nodes, {"A": "pinned", "B": ["uy"], "C": ["uy"]}, {"beam": {"nodes": list(nodes)}})
    results = run(stressed(data, {"path": path(A=DEPTH, C=DEPTH)}))
    assert results.reaction("A", "uy", step=-1) * 12000 == pytest.approx(1.5 * FORCE * DEPTH)
    assert last(results, "M", "uy") == pytest.approx(FORCE * DEPTH * 12000**2 / (32 * EI))


def test_force_rises_with_the_beams_deflection():
    results = run(stressed(span({"nodal": [{"node": "M", "fy": -1e5}]}), {"path": path(A=DEPTH, B=DEPTH)}))
    rise = 1e5 * 6000**2 * DEPTH / (8 * EI) / (6000 / (2e5 * AREA) + 6000 / EA + 6000 * DEPTH**2 / EI)
    np.testing.assert_allclose(results.tendon_force("T")[:, 0], [FORCE, FORCE + rise])


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_tendon_on_the_axis_does_not_buckle_its_member(geometry):
    data = span(length=60000, geometry=geometry)
    tendon = {"member": "beam", "profile": [{"at": 0, "y": 0}, {"at": 60000, "y": 0}]}
    assert 2 * math.pi**2 * EI / 60000**2 < FORCE
    assert run(stressed(data, tendon)).status == "completed"


@pytest.mark.parametrize(("jack", "shares"), [("start", [0, 1, 2]), ("end", [2, 1, 0]), ("both", [0, 1, 0])])
def test_friction_takes_its_share_at_each_deviator(jack, shares):
    nodes = {name: [2000 * i, 0] for i, name in enumerate("APQB")}
    data = frame(nodes, {"A": "pinned", "B": ["uy"]}, {"beam": {"nodes": list(nodes)}})
    results = run(stressed(data, {"path": path(A=0, P=400, Q=400, B=0), "friction": 0.3, "jack": jack}))
    np.testing.assert_allclose(results.tendon_force("T")[-1], FORCE * np.exp(-0.3 * math.atan(0.2) * np.array(shares)))


def test_tendon_slips_each_way_at_the_capstan_ratio():
    data = stressed(
        span({"nodal": [{"node": "M", "fx": 1000}]}, supports={"A": "pinned", "B": "pinned"}),
        {"path": path(A=0, M=600, B=0), "friction": 0.2},
    )
    forces = run(pushed(data, "M", "ux", [2, -2], 40)).tendon_force("T", stage="load")
    ratios, capstan = forces[:, 0] / forces[:, 1], math.exp(0.2 * 2 * math.atan(0.2))
    np.testing.assert_allclose(ratios[:40], capstan)
    assert 1 / capstan < ratios[42] < capstan
    assert ratios[-1] == pytest.approx(1 / capstan)


def test_anchor_set_shortens_a_free_tendon_by_its_draw_in():
    results = run(stressed(span(), {"path": path(A=0, B=0), "anchor_set": 5}))
    np.testing.assert_allclose(results.tendon_force("T")[:, 0], [FORCE, FORCE - 5 / (6000 / (2e5 * AREA) + 6000 / EA)])
    np.testing.assert_array_equal(results.time(), [1, 1])


def test_anchor_set_reaches_only_as_far_as_friction_lets_it():
    data = span(length=60000, member={"divisions": 150}, sections={"elastic": STIFF})
    tendon = {"member": "beam", "profile": [{"at": 0, "y": 0}, {"at": 60000, "y": 0}], "wobble": 4e-6, "anchor_set": 6}
    jacked, anchored = run(stressed(data, tendon)).tendon_force("T")
    x = (np.arange(300) + 0.5) * 200
    # The lost force, integrated over the reach, is the draw-in times EA; for exponentials that is a square.
    reach = -math.log(1 - math.sqrt(6 * 2e5 * AREA * 4e-6 / FORCE)) / 4e-6
    np.testing.assert_allclose(jacked, FORCE * np.exp(-4e-6 * x))
    np.testing.assert_allclose(anchored, FORCE * np.exp(-4e-6 * np.maximum(x, 2 * reach - x)), rtol=2e-4)


def test_later_tendon_shortens_the_earlier():
    data = stressed(span(), {"path": path(A=0, B=0)})
    data["tendons"]["U"] = data["tendons"]["T"]
    data["stages"].append({"name": "second", "stress": ["U"], "steps": 1})
    results = run(data)
    assert results.tendon_force("U")[:, 0].tolist() == pytest.approx([0, FORCE])
    assert results.tendon_force("T")[-1, 0] == pytest.approx(FORCE * (1 - 2e5 * AREA / (EA + 2e5 * AREA)))


def test_tendon_goes_slack_and_comes_back():
    data = stressed(span({"nodal": [{"node": "B", "fx": 1000}]}), {"path": path(A=0, M=0, B=0), "friction": 0.1})
    results = run(pushed(data, "B", "ux", [-60, -FORCE * 6000 / EA], 5))
    np.testing.assert_array_equal(results.tendon_force("T", stage="load")[4], 0)
    np.testing.assert_allclose(results.tendon_force("T")[-1], FORCE)


def test_tendon_yields_and_ruptures():
    data = stressed(span({"nodal": [{"node": "B", "fx": 1000}]}), {"path": path(A=0, B=0)})
    data["materials"]["strand"]["rupture_strain"] = 0.03
    results, anchored = run(pushed(data, "B", "ux", 300)), -FORCE * 6000 / EA
    assert results.first_yield.displacement == pytest.approx(anchored + 6000 * (0.84 * 1860 - 1000) / 2e5, rel=1e-5)
    assert results.failure.displacement == pytest.approx(anchored + 6000 * (0.03 - 0.005), rel=1e-5)
    assert (results.failure.member, results.failure.material, results.failure.cause) == ("T", "strand", "rupture")


@pytest.mark.parametrize(("friction", "like"), [(1e-7, "sliding"), (100.0, "clamped")])
def test_friction_runs_from_free_sliding_to_clamped(friction, like):
    analysis = Analysis(fiberframe.Model(**case("tendon-continuous-sliding")))
    for step in (steps := analysis.steps()):
        if step.time == 1:
            break
    # Both start from the same anchored state: the friction appears only now.
    analysis.structure.tendons._friction[:] = friction
    *_, ours = steps
    reference = run(case(f"tendon-continuous-{like}"))
    assert ours.load_factor == pytest.approx(reference.failure.load_factor, rel=1e-4)
    np.testing.assert_allclose(ours.tendon_force["T"], reference.tendon_force("T")[-1], rtol=1e-4)


def test_space_model_of_a_plane_girder_equals_the_plane_one():
    data = case("tendon-continuous-sliding")
    data["tendons"]["T"] |= {"friction": 0.25, "anchor_set": 3}
    plane = run(data)
    data["dimension"], data["sections"]["tee"]["GJ"] = 3, 1e14
    for region in data["sections"]["tee"]["regions"]:
        region["fibers"][0] = 2
    data["nodes"] = {name: [x, 0, y] for name, (x, y) in data["nodes"].items()}
    data["supports"] = {name: ["uy", "rx", "rz"] for name in data["nodes"]}
    for name, held in {"A": ["ux", "uz"], "B": ["uz"], "C": ["uz"]}.items():
        data["supports"][name] += held
    for point in data["tendons"]["T"]["path"]:
        point["offset"].insert(1, 0)
    for load in (load for loads in data["loads"].values() for load in loads["nodal"]):
        load["fz"] = load.pop("fy")
    data["stages"][-1]["control"]["dof"] = "uz"
    space = run(data)
    np.testing.assert_allclose(space.load_factor(), plane.load_factor(), rtol=1e-5)
    np.testing.assert_allclose(space.tendon_force("T"), plane.tendon_force("T"), rtol=1e-5)


def test_parabolic_tendon_lifts_the_beam_as_a_uniform_load():
    results = run(stressed(span(length=12000), parabola(12000, DEPTH)))
    assert last(results, "M", "uy") == pytest.approx(5 * FORCE * DEPTH * 12000**2 / (48 * EI), rel=5e-3)


def test_grouted_tendon_strains_with_the_section():
    data = stressed(span({"nodal": [{"node": "M", "fy": -1e5}]}, length=12000), parabola(12000, DEPTH))
    unbonded = run(data).tendon_force("T")[-1]
    data["stages"][-1]["grout"] = ["T"]
    grouted = run(data).tendon_force("T")[-1]
    rise = 1e5 * 3000 * DEPTH / EI / (1 / (2e5 * AREA) + 1 / EA + DEPTH**2 / EI)
    assert grouted.max() - FORCE == pytest.approx(rise, rel=1e-6)
    assert grouted[0] < unbonded[0] == pytest.approx(unbonded.max())


def test_anchor_between_the_nodes_of_a_stated_mesh_is_refused():
    data = span(member={"element": "force", "divisions": 2, "points": 3})
    tendon = {"member": "beam", "profile": [{"at": 700, "y": 0}, {"at": 6000, "y": 0}]}
    with pytest.raises(fiberframe.InputError, match=r"tendons\.T\.profile.*no node"):
        run(stressed(data, tendon))


def table_2(concrete):
    section = {
        "regions": [{"material": "concrete", "rectangle": [0.3, 0.5], "fibers": [1, 5]}],
        "bars": [{"material": "steel", "area": 2.1e-4, "at": [[0, 0.2], [0, -0.2]]}],
        "deduct_bars": False,
        "GA": 0.15 * 3.1e6 / 2.3,
    }
    route = [{"node": "0"}, {"node": "2", "offset": [0, -0.1]}, {"node": "8", "offset": [0, -0.1]}, {"node": "10"}]
    nodes = {str(x): [x, 0] for x in range(0, 11, 2)}
    loads = [{"node": node, "fy": -load} for node, load in {"2": 0.75, "4": 2.75, "6": 2.75, "8": 0.75}.items()]
    members = {"beam": {"nodes": list(nodes), "section": "five", "element": "constant-curvature", "divisions": 1}}
    data = frame(nodes, {"0": "pinned", "10": ["uy"]}, members, {"nodal": loads}, units="tf-m")
    data |= {
        "materials": {"concrete": concrete, "steel": {"type": "elastic", "E": 2.1e7}},
        "sections": {"five": section},
    }
    data["tendons"] = {"T": {"material": "steel", "area": 3e-4, "force": 22.6, "path": route}}
    data["stages"][0]["stress"] = ["T"]
    return data


def test_first_iteration_of_the_published_table():
    results = run(table_2({"type": "elastic", "E": 3.1e6}))
    moves = 1000 * results.displacement(step=-1)
    np.testing.assert_allclose(moves[:3, 2], [-3.10, -2.61, -1.06], rtol=5e-3)
    np.testing.assert_allclose([*moves[1:3, 1], moves[5, 0]], [-5.74, -9.44, -0.475], rtol=5e-3)

    planes = results.series("section_strain", step=-1)
    np.testing.assert_allclose(1e6 * (planes[:3, 0] - 0.2 * planes[:3, 1]), [-97, -203, -260], rtol=0.01)
    cracked = Analysis(fiberframe.Model(**table_2({"type": "concrete-bilinear", "E": 3.1e6, "fc": 4000}))).structure
    sections, points = cracked.members.sections, cracked.slots.of_section
    sections.planes[:, points] = planes.T
    sections.respond()
    np.testing.assert_allclose(
        sections.forces[:, points[:3]], [[-22.68, -35.25, -43.15], [2.34, 5.23, 6.67]], rtol=0.01
    )
