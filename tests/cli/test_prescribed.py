"""Nothing that a case prescribes is passed over or absorbed."""
import numpy as np
import pytest
from pytest import approx

CLOSED_BOX = """\
parameters: {U: 0.005}
mesh: {box: {size: [1, 1], cells: [4, 4]}}
stokes:
  viscosity: 1
  boundary:
    - {at: all, velocity: [0, 0]}
    - {at: xmin, velocity: ["6 * U * y * (1 - y)", 0]}
output: {integrals: {divergence: div(velocity)}}
"""
STIMULUS = """\
electrics:
  cell: {model: passive, time_constant: 1e15}
  stimuli: [{start: 0, duration: 3, reverse_after: 2, rate: 10}]
time: {end: 20, method: backward-euler, step: 2}
"""


def test_a_pulse_in_a_capacity_has_its_effect(monocor):
    probes = monocor.run("""
mesh: {box: {size: [1], cells: [1]}}
equations:
  u: {capacity: "if(500 < t <= 501, 1, 1e9)", source: 1 - u}
time: {end: 1000}
output: {probes: {p: [0]}}
""").probes
    assert probes["p.u"][-1] == approx(1 - np.exp(-1), abs=1e-3)


def test_a_phase_in_which_no_step_ends_is_refused(monocor):
    assert "phase" in monocor.run(STIMULUS, status=2).stderr
    assert monocor.run(STIMULUS, {"time.step": 1}).probes["phi"][-1] == approx(-70)


def test_a_pulse_is_kept_however_long_the_run(monocor):
    probes = monocor.run(STIMULUS, {"time": {"end": 1e11}}).probes
    assert probes["phi"][probes["time"] == 3] == approx([-70], abs=1e-3)


def test_too_many_pulses_are_refused(monocor):
    train = {"duration": 1e-9, "period": 2e-9, "rate": 1}
    run = monocor.run(STIMULUS, {"electrics.stimuli.0": train, "time": {"end": 20}}, status=2)
    assert "period" in run.stderr or "pulses" in run.stderr


@pytest.mark.parametrize("speed", [1e-9, 5e-3, 1e3])
def test_a_flow_into_a_closed_box_stops_the_run_at_any_speed(monocor, speed):
    assert "gross flux" in monocor.run(CLOSED_BOX, {"parameters.U": speed}, status=3).stderr
    through = monocor.run(CLOSED_BOX, {"parameters.U": speed,
                                       "stokes.boundary.1.at": ["xmin", "xmax"]})
    assert "warning:" not in through.stderr


@pytest.mark.parametrize("size", [1e-9, 1e6])
def test_sources_out_of_balance_get_a_warning_at_any_size(monocor, size):
    def messages(source):
        return monocor.run(f"""
mesh: {{box: {{size: [1], cells: [8]}}}}
equations: {{u: {{flux: grad(u), source: {size} * ({source}), zero_mean: true}}}}
""").stderr

    assert "do not balance" in messages("x - 0.49") and "warning:" not in messages("x - 0.5")


@pytest.mark.parametrize("model", ["bestel", "kerckhoffs"])
def test_a_tension_that_follows_the_clock_repeats_with_the_beat(monocor, model):
    probes = monocor.run("""
mesh: {box: {size: [1], cells: [1]}}
mechanics:
  material: {model: neo-hooke, mu: 1e4, bulk: 1e4, isochoric: true}
  boundary: [{at: all, displacement: [0]}]
circulation: {period: 800, unknowns: {a: 0}, equations: [rate(a) = 0]}
time: {end: 2400, tolerance: 1e-7}
output: {every: 50, maxima: {T: tension}}
""", {"mechanics.active.model": model}).probes
    beats = probes["T"][1:].reshape(3, -1)
    assert beats[0].max() > 10 and beats[2] == approx(beats[0], abs=0.05)
