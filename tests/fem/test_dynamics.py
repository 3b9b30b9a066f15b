"""Periods and time histories against closed forms."""

import math

import numpy as np
import pytest
from frames import EI, IY, A, E, case, frame, run

import fiberframe
from fiberframe.fem.modes import modes

HEIGHT, MASS = 4000.0, 20.0
OMEGA = math.sqrt(3 * EI / HEIGHT**3 / MASS)
PERIOD = 2 * math.pi / OMEGA


def oscillator(**stage):
    data = frame({"base": [0, 0], "top": [0, HEIGHT]}, {"base": "fixed"}, {"post": {"nodes": ["base", "top"]}})
    step = {"dof": "ux", "dt": 3 * PERIOD, "values": [1000, 1000]}
    return data | {"masses": {"top": MASS}, "stages": [{"name": "shake", "ground_motion": step, "steps": 900} | stage]}


def step_response(time, ratio):
    damped = OMEGA * math.sqrt(1 - ratio**2)
    swing = np.cos(damped * time) + ratio * OMEGA / damped * np.sin(damped * time)
    return -1000 / OMEGA**2 * (1 - np.exp(-ratio * OMEGA * time) * swing)


@pytest.mark.parametrize("integrator", [{}, {"alpha": -0.1}, {"beta": 0.3}])
@pytest.mark.parametrize(
    "damping", [{"mass": 0.1 * OMEGA}, {"stiffness": 0.1 / OMEGA}, {"ratio": 0.05, "periods": [PERIOD, PERIOD / 4]}]
)
def test_damped_oscillator_under_a_step(damping, integrator):
    results = run(oscillator(damping=damping, integrator=integrator))
    expected = step_response(results.time(), 0.05)
    np.testing.assert_allclose(results.displacement("top", "ux"), expected, atol=1e-3 * np.abs(expected).max())


def test_second_transient_stage_carries_the_velocity_on():
    data = oscillator(duration=0.3 * PERIOD, steps=90)
    data["stages"].append(data["stages"][0] | {"name": "more"})
    results = run(data)
    expected = step_response(0.3 * PERIOD + results.time(stage="more"), 0)
    np.testing.assert_allclose(
        results.displacement("top", "ux", stage="more"), expected, atol=1e-3 * np.abs(expected).max()
    )


def test_coarse_steps_pass_over_no_sample():
    data = case("dynamic-portal")
    data["stages"][-1]["steps"] = 195
    fine = run(data).displacement("B", "ux", step=-1)
    data["stages"][-1]["steps"] = 3
    assert run(data).displacement("B", "ux", step=-1) == pytest.approx(fine, abs=0.3)


@pytest.mark.parametrize("integrator", [{}, {"alpha": -0.05}])
def test_energy_balance_closes_on_a_yielding_frame(integrator):
    data = case("dynamic-portal")
    data["stages"][-1] |= {"damping": {"ratio": 0.03, "periods": [0.5, 0.1]}, "integrator": integrator}
    results = run(data)
    given, *taken = results.series("energy", stage="quake").T
    assert results.first_yield.stage == "quake"
    assert np.abs(given - sum(taken)).max() < 0.01 * given.max()


def test_strain_energy_is_the_work_on_the_sections():
    data = case("dynamic-portal")
    data["analysis"]["geometry"], data["stages"] = "linear", data["stages"][1:]
    data["stages"][0]["damping"] = {"mass": 0.5, "stiffness": 0.001}
    results = run(data)
    strain, force = (
        np.pad(results.series(name), ((1, 0), (0, 0), (0, 0))) for name in ("section_strain", "section_force")
    )
    work = np.einsum(
        "tsc,tsc,s->", (force[1:] + force[:-1]) / 2, np.diff(strain, axis=0), results.layout.section_lengths
    )
    assert results.series("energy", step=-1)[3] == pytest.approx(work, rel=5e-3)


def test_periods_of_a_cantilever_with_its_own_weight():
    members = {"post": {"nodes": ["base", "top"], "divisions": 60}}
    data = frame(
        {"base": [0, 0, 0], "top": [0, 0, 20000]}, {"base": "fixed"}, members, analysis={"mass_from_weight": True}
    )
    found, per_length = modes(fiberframe.Model(**data), 4), 25e-6 * A / 9806.65
    expected = [
        2 * math.pi * 20000**2 / root**2 * math.sqrt(per_length / ei)
        for root in (1.875104, 4.694091)
        for ei in (E * IY, EI)
    ]
    np.testing.assert_allclose(found.periods, expected, rtol=1e-3)
    assert found.participating_mass[0] == pytest.approx([0.613 / (1 - 1 / 120), 0, 0], abs=1e-3)


def test_mass_from_a_load_case_and_masses_on_a_rigid_link():
    data = oscillator()
    data["nodes"]["twin"], data["links"] = [0, HEIGHT], {"same": {"nodes": ["top", "twin"]}}
    data["loads"] = {"deck": {"nodal": [{"node": "twin", "fy": -3 * MASS * 9806.65}]}}
    data["analysis"]["mass_from_loads"] = {"deck": 1}
    found = modes(fiberframe.Model(**data), 6)
    assert len(found.periods) == 2
    assert found.periods[0] == pytest.approx(2 * PERIOD, rel=1e-5)


def test_axial_load_lengthens_the_period():
    data, load = oscillator(), 5e6
    data["analysis"]["geometry"], data["members"]["post"]["divisions"] = "p-delta", 40
    data |= {
        "loads": {"dead": {"nodal": [{"node": "top", "fy": -load}]}},
        "stages": [{"name": "dead", "loads": {"dead": 1}}],
    }
    k = math.sqrt(load / EI)
    stiffness = load * k / (math.tan(k * HEIGHT) - k * HEIGHT)
    assert modes(fiberframe.Model(**data), 1, "dead").periods[0] == pytest.approx(
        2 * math.pi * math.sqrt(MASS / stiffness), rel=1e-4
    )


def test_default_steps_follow_a_period_that_the_record_is_too_coarse_for():
    data = oscillator(damping={"mass": 0.1 * OMEGA})
    data["stages"][0]["ground_motion"] |= {"dt": PERIOD / 4, "values": [1000] * 13}
    data["stages"][0].pop("steps")
    results = run(data)
    np.testing.assert_allclose(
        results.displacement("top", "ux"), step_response(results.time(), 0.05), atol=30 / OMEGA**2
    )
    data["stages"][0]["steps"] = 12
    assert "too long" in run(data).warnings[0]


def test_static_stage_after_shaking_starts_from_rest():
    data = oscillator(duration=0.4 * PERIOD, steps=40) | {"loads": {"side": {"nodal": [{"node": "top", "fx": 1000}]}}}
    data["stages"].append({"name": "after", "loads": {"side": 1}, "steps": 2})
    np.testing.assert_allclose(
        run(data).displacement("top", "ux", stage="after"), np.array([500, 1000]) / (MASS * OMEGA**2)
    )


def test_friction_holds_a_tendon_in_a_small_vibration():
    def period(friction):
        nodes = {"A": [0, 0], "M": [3000, 0], "B": [6000, 0]}
        data = frame(nodes, {"A": "pinned", "B": "pinned"}, {"beam": {"nodes": list(nodes)}}, masses={"M": MASS})
        path = [{"node": "A"}, {"node": "M", "offset": [0, -1]}, {"node": "B"}]
        data["tendons"] = {"T": {"material": "strand", "area": 5000, "force": 1e6, "friction": friction, "path": path}}
        data["stages"] = [{"name": "stress", "stress": ["T"]}]
        return modes(fiberframe.Model(**data), 2, "stress").periods[1]

    for friction, steel in ((0.0, 0.0), (0.2, 1e9)):
        assert period(friction) == pytest.approx(2 * math.pi * math.sqrt(MASS * 1500 / (E * A + steel)), rel=1e-4)
