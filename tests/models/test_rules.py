"""Each fault is refused once, under its own key."""

import pytest
from sample_models import PIER, PORTAL, REMOVED, changed, problems_of

from fiberframe import Model

QUAKE = {"name": "quake", "ground_motion": {"dof": "ux", "dt": 0.01, "values": [0, 1000]}}
WEIGHED = {"materials.concrete.unit_weight": 2.5e-5, "sections.rod.unit_weight": 7.7e-5}
TRAFFIC = {"member": "beam", "at": 2000, "axles": [1e4, 1e4], "spacing": [1200]}

PLANE = [
    ({"format": 2, "nodez": {}}, "format", "upgrade"),
    ({"units": "kN-mm"}, "units", '"kN-m"'),
    ({"units": REMOVED}, "units", "missing"),
    ({"dimension": True}, "dimension", "2 or 3"),
    ({"analysis.geometry": "pdelta"}, "analysis.geometry", '"p-delta"'),
    ({"analysis.stop_at_failure": 1}, "analysis.stop_at_failure", "true or false"),
    ({"materials.concrete.fc": float("nan")}, "materials.concrete.fc", "finite"),
    ({"materials.concrete.fc": -30}, "materials.concrete.fc", "above 0"),
    ({"materials.concrete.fc": True}, "materials.concrete.fc", "give a number"),
    ({"materials.concrete.fc": 10**400}, "materials.concrete.fc", "finite"),
    ({"materials.concrete.type": "concrete-parabol"}, "materials.concrete.type", '"concrete-parabola"'),
    ({"materials.concrete.crushing_strain": 0.001}, "materials.concrete", "larger than eps0"),
    ({"materials.steel.FY": 300}, "materials.steel.fy", "twice"),
    ({"materials.": {"type": "elastic", "E": 1e4}}, 'materials.""', "empty"),
    ({"sections.rc.bars.0.at": [[0, 260]]}, "sections.rc.bars[0].at[0]", "outside"),
    ({"sections.rc.regions.0.material": "concret"}, "sections.rc.regions[0].material", "did you mean"),
    ({"nodes.B": [0, 3000, 0]}, "nodes.B", "3 coordinates"),
    ({"nodes.E": [1, 1]}, "nodes.E", "joined to nothing"),
    ({"nodes.D": [4000, 3000]}, "members.right.nodes", "one place"),
    ({"members.left.nodes": ["a", "B"]}, "members.left.nodes[0]", 'did you mean "A"'),
    ({"members.left.nodes": ["A"]}, "members.left.nodes", "at least 2"),
    ({"members.left.section": REMOVED, "members.left.setcion": "rc"}, "members.left.setcion", '"section"'),
    ({"members.left.section": "rcc"}, "members.left.section", '"rc"'),
    ({"members.left.section": ["rc"] * 3}, "members.left.section", "3 for 2 nodes"),
    ({"members.left.section": ["rc", "rod"], "sections.rod.Ix": 1e6}, "members.left.section", "cannot vary"),
    ({"members.left.section": "rod"}, "sections.rod.Ix", '"left" bends'),
    ({"members.left.up": [1, 0, 0]}, "members.left.up", "2D"),
    ({"members.left.offsets": {"start": [0, 2000], "end": [0, -1500]}}, "members.left.offsets", "no length"),
    ({"members.left.offsets": {"end": [0, 0, 1]}}, "members.left.offsets.end", "3 coordinates"),
    ({"members.left.releases": {"end": ["torsion"]}}, "members.left.releases", "2D"),
    ({"members.left.points": 2}, "members.left.points", "at least 3"),
    ({"members.left.points": 1, "members.left.element": "displacement"}, "members.left.points", "at least 2"),
    ({"members.left.points": 2, "members.left.element": "constant-curvature"}, "members.left.points", "one section"),
    ({"members.left.divisions": True}, "members.left.divisions", "whole number"),
    ({"members.left.divisions": 2.5}, "members.left.divisions", "whole number"),
    ({"members.left.divisions": 10**9}, "members.left.divisions", "at most 10000"),
    ({"members.left.hinge_length": 1600}, "members.left.hinge_length", "at most 1500"),
    ({"members.brace.divisions": 2}, "members.brace.divisions", "truss"),
    ({"members.brace.releases": {"end": ["moment"]}}, "members.brace.releases", "truss"),
    ({"members.brace.hinge_length": 100}, "members.brace.hinge_length", "truss"),
    ({"members.left.divisions": 9000, "sections.rc.regions.0.fibers": [99, 99]}, "members", "200,000,000"),
    ({"supports.Z": "fixed"}, "supports.Z", "not among the nodes"),
    ({"supports.A": "fix"}, "supports.A", '"fixed"'),
    ({"supports.A": ["ux", "uz"]}, "supports.A", "uz does not exist"),
    ({"supports.A": {"held": ["uy"], "axes": [[1, 0, 0], [0, 1, 0]]}}, "supports.A.axes", "give angle"),
    ({"springs.s": {"nodes": ["D"]}}, "springs.s", "no dof"),
    ({"springs.s": {"nodes": ["D"], "stiffness": {"rz": 1e9}, "rigid": ["rz"]}}, "springs.s", "rz twice"),
    ({"springs.s": {"nodes": ["D"], "stiffness": {"rx": 1e9}}}, "springs.s", "rx does not exist"),
    ({"springs.s": {"nodes": ["D"], "materials": {"rz": "stel"}}}, "springs.s.materials.rz", '"steel"'),
    ({"links.l": {"nodes": ["B", "B"]}}, "links.l.nodes", "twice"),
    ({"diaphragms.f": {"nodes": ["B", "C"]}}, "diaphragms.f", "3D"),
    ({"masses.Q": 1}, "masses.Q", "not among"),
    ({"loads.live.nodal.0.fz": -1}, "loads.live.nodal[0].fz", "2D"),
    ({"loads.dead.distributed.0.qz": [0, -1]}, "loads.dead.distributed[0].qz", "2D"),
    ({"loads.dead.distributed.0.member": "bean"}, "loads.dead.distributed[0].member", '"beam"'),
    ({"loads.dead.distributed.0.end": 4001}, "loads.dead.distributed[0].end", "at most 4000"),
    ({"loads.dead.distributed.0.start": 4000}, "loads.dead.distributed[0].start", "less than 4000"),
    (
        {"members.left.offsets": {"end": [0, -250]}, "loads.dead.point": [{"member": "left", "at": 2800, "fx": 1}]},
        "loads.dead.point[0].at",
        "at most 2750",
    ),
    ({"loads.dead.temperature": [{"member": "brace", "gradient": 1}]}, "loads.dead.temperature[0].member", "truss"),
    ({"loads.dead.imposed": [{"node": "A"}]}, "loads.dead.imposed[0]", "moves nothing"),
    (
        {"supports.D": {"held": ["uy"], "angle": 30}, "loads.dead.imposed": [{"node": "D", "uy": -5}]},
        "loads.dead.imposed[0]",
        "inclined",
    ),
    ({"loads.dead.self_weight": True, "sections.rod.unit_weight": 0}, "materials.concrete.unit_weight", "self_weight"),
    ({"analysis.mass_from_weight": True, "materials.concrete.unit_weight": 0}, "sections.rod.unit_weight", "mass_from"),
    ({"analysis.mass_from_loads": {"ded": 1}}, "analysis.mass_from_loads.ded", '"dead"'),
    ({"loads.live.traffic": TRAFFIC | {"spacing": []}}, "loads.live.traffic.spacing", "give 1"),
    ({"loads.live.traffic": TRAFFIC | {"route": ["beam", "right"]}}, "loads.live.traffic.route", "end to end"),
    ({"loads.live.traffic": TRAFFIC | {"axles": [-1, 1]}}, "loads.live.traffic.axles[0]", "above 0"),
    ({"loads.live.traffic": {"member": "beam", "at": 0}}, "loads.live.traffic", "no load"),
    ({"tendons.outer.path": [{"node": "B"}]}, "tendons.outer.path", "two points"),
    ({"tendons.outer.path.1.node": "B"}, "tendons.outer.path[1]", "coincides"),
    ({"tendons.outer.path.0.offset": [0, -1e5]}, "tendons.outer.path[0].offset", "check its unit"),
    ({"tendons.outer.path.0.friction": 0.1}, "tendons.outer.path[0].friction", "anchor"),
    ({"tendons.outer.friction": "clamp"}, "tendons.outer.friction", '"clamped"'),
    ({"tendons.outer.friction": -0.1}, "tendons.outer.friction", "at least 0"),
    ({"tendons.outer.force": 180000}, "tendons.outer.force", "172980"),
    ({"tendons.outer.member": "beam"}, "tendons.outer", "either path"),
    ({"tendons.inner.profile": REMOVED}, "tendons.inner", "no course"),
    ({"tendons.inner.profile.1.at": 0}, "tendons.inner.profile[1].at", "ascending"),
    ({"tendons.inner.profile.1.at": 4100}, "tendons.inner.profile[1].at", "beyond the end"),
    ({"tendons.inner.profile.1.mid": -300}, "tendons.inner.profile[1].mid", "-250 to 250"),
    ({"tendons.inner.profile.0.mid": -100}, "tendons.inner.profile[0].mid", "first point"),
    ({"tendons.inner.profile.0.x": 50}, "tendons.inner.profile[0].x", "2D"),
    ({"stages.0.stress": ["inner"]}, "tendons.outer", "never stressed"),
    ({"stages.0.stress": ["inner", "outer", "inner"]}, "stages[0].stress", "twice"),
    ({"stages.0.grout": ["inner"]}, "stages[0].grout", "not anchored"),
    ({"stages.1.grout": ["outer"]}, "stages[1].grout", "external"),
    ({"stages.1.grout": ["inner", "inner"]}, "stages[1].grout", "once"),
    ({"stages.1.name": "dead"}, "stages", 'two are named "dead"'),
    ({"stages.1.loads": {"lve": 1}}, "stages[1].loads.lve", '"live"'),
    ({"stages.1.loads": REMOVED}, "stages[1].control", "no load"),
    ({"loads.live.nodal.0.fx": 0}, "stages[1].control", "no load"),
    ({"stages.0.stress": ["inner"], "stages.1.stress": ["outer"]}, "stages[1].control", "stress"),
    ({"stages.1.control.node": "D"}, "stages[1].control", "held by its support"),
    ({"supports.B": {"held": ["uy"], "angle": 90}}, "stages[1].control", "held by its support"),
    ({"loads.dead.imposed": [{"node": "B", "ux": 1}]}, "stages[1].control", 'imposed displacement in "dead"'),
    ({"stages.1.control.dof": "uz"}, "stages[1].control.dof", "2D"),
    ({"stages.1.control.target": []}, "stages[1].control.target", "at least 1"),
    ({"stages.1.control.target": [5, 5]}, "stages[1].control.target", "repeats"),
    ({"stages.1.control.target": [5, -5], "sections.rc.integration": "exact"}, "sections.rc.integration", '"push"'),
    ({"stages.1.control.target": [5, -5], "stages.1.steps": 6_000_000}, "stages", "10,000,000"),
    ({"stages.1.damping": {"mass": 1}}, "stages[1].damping", "transient"),
    ({"stages.1": QUAKE}, "stages[1].ground_motion", "no mass"),
    ({"stages.1": QUAKE, "masses.B": 1, "sections.rc.integration": "exact"}, "sections.rc.integration", '"quake"'),
    ({"stages.1": QUAKE | {"loads": {"live": 1}}, "masses.B": 1}, "stages[1].loads", "ground_motion"),
]
SPACE = [
    ({"sections.shaft.GJ": REMOVED}, "sections.shaft.GJ", "twists"),
    ({"sections.shaft.Iy": REMOVED}, "sections.shaft.Iy", "bends"),
    ({"nodes.top": [0, 0, 1e-320]}, "members.pier.nodes", "one place"),
    ({"members.pier.up": [0, 0, -2]}, "members.pier.up", "along the member"),
    ({"members.pier.up": [0, 0, 0]}, "members.pier.up", "zero"),
    ({"members.pier.hinge_length": 500}, "members.pier.hinge_length", "elastic"),
    ({"supports.base": {"held": "fixed", "axes": [[1, 0, 0], [2, 0, 0]]}}, "supports.base.axes", "parallel"),
    ({"supports.base": {"held": "fixed", "angle": 5, "axes": [[1, 0, 0], [0, 1, 0]]}}, "supports.base", "both"),
    ({"diaphragms.floor": {"nodes": ["base", "top"]}}, "diaphragms.floor.nodes", "one level"),
    ({"stages.0.damping": {"ratio": 0.05}}, "stages[0].damping", "two periods"),
    ({"stages.0.damping": {"ratio": 0.05, "periods": [1, 0.1], "mass": 1}}, "stages[0].damping", "either"),
    ({"stages.0.ground_motion": [QUAKE["ground_motion"]] * 2}, "stages[0].ground_motion", "two records"),
    ({"stages.0.ground_motion.dt": 0}, "stages[0].ground_motion.dt", "above 0"),
    ({"stages.0.duration": 1e9}, "stages", "steps are more than"),
]


@pytest.mark.parametrize(
    ("document", "changes", "key", "words"),
    [
        pytest.param(base, *row, id=f"{row[1]} {row[2]}")
        for base, rows in ((PORTAL, PLANE), (PIER, SPACE))
        for row in rows
    ],
)
def test_a_fault_is_one_problem_under_its_key(document, changes, key, words):
    [problem] = problems_of(changed(document, changes))
    assert problem.startswith(f"{key}: ")
    assert words in problem


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"supports.B": {"held": ["uy"], "angle": 30}},
        {"stages.1.control.target": [5, 10], "sections.rc.integration": "exact"},
        {"stages.1.grout": ["inner"], "loads.live.traffic": TRAFFIC | {"route": ["left", "beam"]}},
        {"loads.dead.self_weight": 1.1, "loads.live.nodal.0.fz": 0} | WEIGHED,
        {"loads.dead.point": [{"member": "brace", "at": 5000, "fy": -1}]},
    ],
)
def test_what_is_near_a_fault_passes(changes):
    assert Model(**changed(PORTAL, changes)).warnings == ()


def test_faults_in_fields_and_between_tables_come_in_one_message():
    changes = {
        "materials.steel.fy": -1,
        "nodes.D": "here",
        "members.beam.sectoin": "rc",
        "members.left.nodes": ["A", "b"],
        "stages.0.steps": 0,
        "stages.1.control.node": "A",
    }
    keys = {problem.partition(": ")[0] for problem in problems_of(changed(PORTAL, changes))}
    assert keys == {
        "materials.steel.fy",
        "nodes.D",
        "members.beam.sectoin",
        "members.left.nodes[1]",
        "stages[0].steps",
        "stages[1].control",
    }


def test_sixty_million_fibers_are_within_the_limits():
    changes = {"members.left.divisions": 2000, "members.left.points": 3, "sections.rc.regions.0.fibers": [100, 100]}
    assert Model(**changed(PORTAL, changes)).members["left"].divisions == 2000


@pytest.mark.parametrize("integrator", [{"beta": 1 / 6}, {"gamma": 0.6}, {"alpha": -0.1, "beta": 0.25}])
def test_an_integrator_that_is_stable_only_for_short_steps_is_refused(integrator):
    [problem] = problems_of(changed(PIER, {"stages.0.integrator": integrator}))
    assert problem.startswith("stages[0].integrator: beta") and "gamma / 2" in problem
