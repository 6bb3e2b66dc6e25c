"""The second-order fixed-step methods, and pulses that are hard to see."""
import numpy as np
import pytest
from pytest import approx

PATCH = """
mesh:
  box: {size: [1], cells: [2]}
electrics:
  diffusivity: 0
  cell: {model: passive, rest: 0, time_constant: 2}
  stimuli:
    - {start: 1, duration: 1, rate: 10}
time: {end: 3}
output:
  probes: {p: [0.5]}
  integrals: {charge: phi}
"""

SPRING = """
mesh:
  box: {size: [1], cells: [1]}
mechanics:
  density: 1
  material: {model: linear, mu: 0.5, bulk: 1e-12}
  boundary:
    - {at: xmin, displacement: [0]}
initial: {displacement: [1e-3 * x]}
time: {end: 20, method: generalised-alpha, step: 0.2}
output:
  integrals: {total: "energy + dot(velocity, velocity) / 2"}
"""

TRAVELLING = {"electrics.cell.time_constant": 1e12, "time.end": 1000,
              "electrics.stimuli.0": {"start": "700 + x", "duration": 0.01, "rate": 100}}


@pytest.mark.parametrize("method", ["bdf2", "generalised-alpha"])
def test_second_order_survives_the_edges_of_a_stimulus(monocor, method):
    exact = 20 * (1 - np.exp(-0.5)) * np.exp(-0.5)
    errors = [abs(monocor.run(PATCH, {"time.method": method, "time.step": step})
                  .probes["p.phi"][-1] - exact) for step in (0.02, 0.01)]
    assert np.log2(errors[0] / errors[1]) == approx(2, abs=0.1)


def test_a_spectral_radius_of_one_keeps_the_energy(monocor):
    kept = monocor.run(SPRING, {"time.spectral_radius": 1}).probes["total"]
    damped = monocor.run(SPRING, {"time.spectral_radius": 0}).probes["total"]
    assert kept[1:] == approx(kept[1], rel=1e-6)
    assert damped[-1] < 0.7 * damped[1]


def test_ida_sees_a_travelling_pulse_at_every_point(monocor):
    assert monocor.run(PATCH, TRAVELLING).probes["charge"][-1] == approx(1, rel=0.02)


@pytest.mark.parametrize("changes", [
    TRAVELLING, {"electrics.stimuli.0": {"rate": "100 * exp(-((t - 1.5) / 0.01)^2)"}}])
def test_fixed_steps_refuse_a_pulse_between_them(monocor, changes):
    settings = {**changes, "time.method": "backward-euler", "time.step": 1}
    assert "would be missed" in monocor.run(PATCH, settings, status=2).stderr


def test_fixed_steps_accept_a_wave_that_they_resolve(monocor):
    probes = monocor.run(PATCH, {"electrics.stimuli.0": {"rate": "sin(pi * t / 1.1)"},
                                 "time.method": "bdf2", "time.step": 0.1}).probes
    assert probes["time"][-1] == 3


def test_the_end_of_a_formulas_domain_is_no_pulse(monocor):
    run = monocor.run(PATCH, {"electrics.stimuli.0": {"rate": "log(2.2 - t)"},
                              "time.method": "backward-euler", "time.step": 1}, status=3)
    assert "not a finite number" in run.stderr


def test_ida_starts_a_bidomain_at_a_very_tight_tolerance(monocor):
    probes = monocor.run(PATCH, {
        "electrics.model": "bidomain",
        "electrics.diffusivity": {"intracellular": 1, "extracellular": 2},
        "electrics.stimuli.0": {"rate": "20 * x"}, "time.tolerance": 1e-12}).probes
    assert probes["charge"][-1] == approx(20 * (1 - np.exp(-1.5)), rel=1e-9)


def test_a_solution_that_blows_up_ends_the_run(monocor):
    run = monocor.run(PATCH, {"electrics.stimuli.0": {"rate": "1 + 9.5 * phi"},
                              "time": {"end": 1000, "method": "backward-euler", "step": 0.1}},
                      status=3)
    assert "phi" in run.stderr
