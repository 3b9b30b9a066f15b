import json
import math

import frames
import numpy as np
import pytest
from frames import CASES
from pytest import approx

import fiberframe
from fiberframe.checks import tendon_codes
from fiberframe.checks.load_factor import reduced_point
from fiberframe.checks.shear import formulas
from fiberframe.fem.analysis import Analysis
from fiberframe.io.running import record

STIRRUPS = {"area": 100, "spacing": 100, "fy": 345}
LIGHT = {"area": 10, "spacing": 300, "fy": 300}


def beam(stirrups=STIRRUPS, steel=1500, dead=10e3, target=-400, **changes):
    """A simple span of 6 m, 300 × 600, with d = 550 and a load at midspan. The live load is 10 kN."""
    section = {
        "regions": [{"material": "c", "rectangle": [300, 600]}],
        "bars": [{"material": "s", "area": steel, "at": [[0, -250]]}],
    }
    return {
        "units": "N-mm",
        "analysis": {"geometry": "linear"},
        "materials": {
            "c": {"type": "concrete-parabola", "fc": 27, "eps0": 0.002},
            "s": {"type": "steel-bilinear", "E": 2e5, "fy": 400, "hardening": 0.01},
        },
        "sections": {"a": section | ({"stirrups": stirrups} if stirrups else {})},
        "nodes": {"A": [0, 0], "M": [3000, 0], "B": [6000, 0]},
        "supports": {"A": "pinned", "B": ["uy"]},
        "members": {"beam": {"nodes": ["A", "M", "B"], "section": "a"}},
        "loads": {"dead": {"nodal": [{"node": "M", "fy": -dead}]}, "live": {"nodal": [{"node": "M", "fy": -1e4}]}},
        "stages": [
            {"name": "dead", "loads": {"dead": 1}, "steps": 2},
            {
                "name": "live",
                "loads": {"live": 1},
                "control": {"node": "M", "dof": "uy", "target": target},
                "steps": 200,
            },
        ],
    } | changes


def check(document, **settings):
    return fiberframe.check(fiberframe.Model(**document), **settings)


def case(name, **stirrups):
    document = frames.case(name)
    for section in document["sections"].values():
        section |= {"stirrups": stirrups} if stirrups else {}
    return document


def test_the_reduced_point_on_known_paths():
    assert reduced_point(np.array([0, -1.0, -4, -10]), 1, 3, 1.5) == approx(2.5)
    assert reduced_point(np.array([0, 1.0, 4, 10]), 1, 3, 1.0) == 3
    assert reduced_point(np.array([0, 5.0, 6, 2]), 1, 3, 1.5) == approx(2.75)


@pytest.mark.parametrize("name", sorted(path.stem for path in CASES.glob("tendon-*.toml")))
def test_the_usable_factor_agrees_with_opensees(name):
    verdict = check(case(name))
    expected = json.loads((CASES / f"{name}.expected.json").read_text())["usable_load_factor"]
    assert verdict.usable_load_factor == approx(expected, rel=0.01)
    assert (verdict.verdict, verdict.shear.unchecked) == ("incomplete", ("girder",))
    assert "no stirrup data" in verdict.reasons[-1]


def test_a_ductile_beam_passes_and_the_settings_count():
    results = fiberframe.run(fiberframe.Model(**beam(check={"required": 10, "gamma_s": 1.2})))
    verdict = fiberframe.check(results)
    reach = verdict.yield_displacement + (verdict.failure_displacement - verdict.yield_displacement) / 1.5
    expected = np.interp(-reach, -results.control(stage="live"), results.load_factor(stage="live"))
    assert (verdict.verdict, verdict.mode, verdict.required) == ("pass", "ductile", 10)
    assert (verdict.gamma_star_displacement, verdict.usable_load_factor) == approx((reach, expected / 1.2))
    assert verdict.shear.worst.force == approx((expected + 1) * 5e3)
    assert verdict.shear.worst.capacity == approx(formulas.jsce(27, 300, 550, 1500) + 690 * 550 / 1.15, rel=1e-4)
    assert fiberframe.check(results, alpha=1).gamma_star == approx(verdict.failure_load_factor)
    assert fiberframe.check(results, required=1.001 * verdict.usable_load_factor).verdict == "fail"


def test_too_low_a_factor_fails_even_without_stirrup_data():
    assert check(beam(None), required=100).verdict == "fail"


def test_shear_caps_the_result_where_statics_says():
    verdict = check(beam(LIGHT, steel=3000))
    strength = formulas.jsce(27, 300, 550, 3000) + 20 * 550 / 1.15
    assert (verdict.mode, verdict.shear.first_failure.member) == ("shear", "beam")
    assert verdict.usable_load_factor == approx(strength / 5e3 - 1, rel=1e-4)
    assert verdict.gamma_star > verdict.usable_load_factor and verdict.shear.worst.ratio > 1


def test_shear_failure_under_dead_load_leaves_nothing():
    verdict = check(beam(LIGHT | {"area": 0}, steel=3000, dead=3.2e5))
    assert (verdict.verdict, verdict.usable_load_factor, verdict.shear.first_failure.stage) == ("fail", 0, "dead")


def test_failure_before_yield_is_brittle():
    verdict = check(beam(steel=9000))
    assert (verdict.mode, verdict.yield_load_factor) == ("brittle", None)
    assert verdict.gamma_star == verdict.failure_load_factor
    assert "brittle" in " ".join(verdict.reasons)


def test_failure_before_the_live_load():
    verdict = check(beam(dead=1e6))
    assert (verdict.verdict, verdict.usable_load_factor, verdict.failure_load_factor) == ("fail", 0, None)


def test_yield_under_dead_load_still_sets_the_yield_displacement():
    usual = check(beam())
    dead = 1e4 * (1 + (usual.yield_load_factor + usual.gamma_star) / 2)
    verdict = check(beam(dead=dead))
    assert verdict.gamma_star_displacement == approx(usual.gamma_star_displacement, rel=0.01)
    assert dead + 1e4 * verdict.gamma_star == approx(1e4 * (1 + usual.gamma_star), rel=1e-3)
    assert "yields before the live load" in " ".join(verdict.warnings)


def test_load_control_and_going_on_past_failure_give_the_same_factor():
    usual, loaded = check(beam()), beam()
    loaded["stages"][1] = {"name": "live", "loads": {"live": 25}, "steps": 200}
    verdict = check(loaded)
    assert 25 * verdict.gamma_star == approx(usual.gamma_star, rel=5e-3)
    assert "25 × live" in verdict.reasons[-1]
    onward = check(beam(analysis={"geometry": "linear", "stop_at_failure": False}))
    assert (onward.verdict, onward.gamma_star) == ("pass", approx(usual.gamma_star))


def test_a_peak_without_a_material_limit_is_brittle():
    document = beam(steel=9000)
    document["materials"]["c"] = {"type": "concrete-kent-park", "fc": 27, "eps0": 0.002, "fres": 1, "epsres": 0.003}
    document["materials"]["c"]["crushing_strain"] = 0.5
    document["stages"][1] = {"name": "live", "loads": {"live": 200}}
    verdict = check(document, required=0.1)
    assert verdict.mode == "brittle" and "the load peaks" in " ".join(verdict.reasons)


@pytest.mark.parametrize(
    ("target", "words"), [(-5, "never reached failure"), ([-5, -3, -400], "cyclic"), (0.0, "against the loads")]
)
def test_a_run_without_an_answer_says_why(target, words):
    verdict = check(beam(target=target))
    assert (verdict.verdict, verdict.usable_load_factor) == ("incomplete", None)
    assert words in verdict.reasons[-1]


def test_a_transient_stage_gives_no_factor():
    document = beam(masses={"M": 1.0})
    document["stages"].append({"name": "quake", "ground_motion": {"dof": "uy", "dt": 0.01, "values": [0, 100, 0]}})
    document["stages"][1] = {"name": "live", "loads": {"live": 1}}
    verdict = check(document)
    assert verdict.verdict == "incomplete" and "transient" in verdict.reasons[-1]
    assert "never reached failure" in check(document, stage="live").reasons[-1]


class Stalling:
    """The real solver, made to give up after some steps."""

    def __init__(self, model, count):
        self.solver, self.count = Analysis(model), count
        self.layout, self.outcome = self.solver.layout, self.solver.outcome

    def steps(self):
        yield from (step for _, step in zip(range(self.count), self.solver.steps(), strict=False))
        self.outcome.status, self.outcome.message = "not-converged", "no balance"


@pytest.fixture
def checked(command):
    def call(*words):
        status, out, said = command("check", *words, "--json")
        return status, json.loads(out) if out else said

    return call


@pytest.mark.parametrize("count", [1, 2, 10])
def test_a_run_that_did_not_converge_is_no_pass(checked, tmp_path, count):
    model = fiberframe.Model(**beam())
    record(model, Stalling(model, count), tmp_path / "a.h5").close()
    code, found = checked(tmp_path / "a.h5", "--required", 0.1)
    assert (code, found["verdict"], found["usable_load_factor"]) == (3, "incomplete", None)
    assert "did not converge (no balance)" in found["reasons"][0]


def test_the_command_on_a_model_and_on_its_results(checked, tmp_path):
    (tmp_path / "a.json").write_text(fiberframe.Model(**beam()).to_json())
    code, found = checked(tmp_path / "a.json", "-o", tmp_path / "a.h5")
    assert (code, found["verdict"], found["required"]) == (0, "pass", 2.5)
    assert checked(tmp_path / "a.h5") == (0, found)
    assert checked(tmp_path / "a.h5", "--required", 99)[0] == 1
    for flags in (("--required", -1), ("--alpha", 0.5), ("--stage", "liv"), ("--shear", "aci"), ("--required", "nan")):
        code, message = checked(tmp_path / "a.h5", *flags)
        assert code == 2 and flags[0][2:] in message


def test_aci_check_value_and_limits():
    assert tendon_codes.aci_stress(1100, 1670, 40, 0.003, 20) == approx(1303.3, abs=0.05)
    assert tendon_codes.aci_stress(1100, 1670, 40, 1e-4, 40) == 1310
    assert tendon_codes.aashto_stress(1100, 1670, 500, 100, 20000, 1) == approx(1100 + 6205 * 400 * 3 / 40000)


def test_tendon_estimates_by_hand():
    (tendon,) = check(case("tendon-two-deviators")).tendons
    length = 4000 + 2 * math.hypot(4000, 290)
    c = 50.0
    for _ in range(200):
        top_bar = 700 * np.clip(600 * (50 / c - 1), -345, 345)
        bottom_bar = 900 * (345 + 172.5 * (0.003 * (550 / c - 1) - 0.001725) / 0.098275)
        rise = 6205 * (530 - c) / length
        c += 0.3 * ((400 * (1000 + rise) + bottom_bar + top_bar) / (0.85 * 40 * 600 * (0.85 - 0.62 / 6.9)) - c)
    assert (tendon.jack_stress, tendon.effective_stress, tendon.eurocode) == approx((1000, 1000, 100))
    assert (tendon.aci, tendon.aashto) == approx((70 + 40 * 600 * 530 / 40000, rise), rel=1e-4)
    assert tendon.rise == approx(tendon.final_stress - 1000)


def test_the_tendons_inclination_and_compression_count_once():
    document = case("tendon-two-deviators", **STIRRUPS)
    document["analysis"]["geometry"] = "linear"
    verdict = check(document, alpha=1)
    worst, pull = verdict.shear.worst, 400 * verdict.tendons[0].final_stress
    slope = math.atan(290 / 4000)
    assert worst.force == approx(17000 + 1000 * worst.load_factor - pull * math.sin(slope), rel=1e-4)
    area = 72000 + 96000
    centroid = (72000 * 240 - 96000 * 60) / area
    inertia = 600 * 120**3 / 12 + 72000 * (240 - centroid) ** 2 + 200 * 480**3 / 12 + 96000 * (60 + centroid) ** 2
    thrust = pull * math.cos(slope)
    moment = (17000 + 1000 * worst.load_factor) * 4000 - thrust * (230 + centroid)
    beta_n = 1 + thrust * inertia / (300 + centroid) / area / moment
    assert worst.capacity == approx(formulas.jsce(40, 200, 550, 900, beta_n) + 690 * 550 / 1.15, rel=1e-3)


def test_coarse_steps_draw_a_warning():
    coarse = beam()
    coarse["stages"][1]["steps"] = 1
    assert "more steps" in " ".join(check(coarse).warnings)
    assert not check(beam()).warnings


def test_what_shear_cannot_be_checked_with_is_named():
    central = beam()
    central["sections"]["a"]["bars"][0]["at"] = [[0, 0]]
    verdict = check(central)
    assert verdict.verdict == "incomplete" and "no effective depth" in verdict.reasons[-1]
    with pytest.raises(fiberframe.InputError, match=r"sections\.a\.stirrups\.effective_depth"):
        check(beam(STIRRUPS | {"effective_depth": 5500}))


def prestressed(force=330e3, **place):
    document = beam()
    document["materials"]["p"] = {"type": "strand-trilinear", "E": 195000, "fpu": 1860}
    place = place or {"member": "beam", "profile": [{"at": 0, "y": 0}, {"at": 6000, "y": 0, "mid": -200}]}
    document["tendons"] = {"T": {"material": "p", "area": 300, "force": force} | place}
    document["stages"][0]["stress"] = ["T"]
    return document


def test_estimates_for_an_internal_tendon_and_where_the_codes_give_none():
    aci = 70 + 27 * 300 * 500 / 30000
    assert check(prestressed()).tendons[0].aci == approx(aci, rel=1e-3)
    (slack,) = check(prestressed(2e5)).tendons
    assert slack.aci is None and "0.5 fpu" in slack.note and slack.aashto > 0
    grouted = prestressed()
    grouted["stages"][1]["grout"] = ["T"]
    (bonded,) = check(grouted).tendons
    assert (bonded.aci, bonded.aashto, bonded.eurocode) == (None, None, None)


def test_a_tendons_depth_is_measured_from_an_offset_member():
    document = prestressed(path=[{"node": "A"}, {"node": "B"}])
    document["members"]["beam"] |= {"nodes": ["A", "B"], "offsets": {"start": [0, 150], "end": [0, 150]}}
    document["loads"] = {name: {"distributed": [{"member": "beam", "qy": -1}]} for name in ("dead", "live")}
    document["stages"][1] = {"name": "live", "loads": {"live": 400}}
    del document["nodes"]["M"]
    assert check(document).tendons[0].aci == approx(70 + 27 * 300 * 450 / 30000)


def test_a_continuous_tendon_crosses_one_support_hinge(monkeypatch):
    hinges, stress = set(), tendon_codes.aashto_stress
    monkeypatch.setattr(tendon_codes, "aashto_stress", lambda *given: hinges.add(given[-1]) or stress(*given))
    check(case("tendon-continuous-sliding"))
    assert hinges == {1}
