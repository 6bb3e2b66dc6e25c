"""Circuits alone: their equations, valves and events, the built-in ones, and bad input."""
import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

MMHG, ML = 0.133322387415, 1000

DECAY = """
parameters: {R: 2, C: 5}
circulation:
  unknowns: {p: 3, q: 0}
  define: {power: p * q}
  equations:
    - q = p / R
    - C * rate(p) = -q
time: {end: 10, tolerance: 1e-8}
"""

# p' = -1 until the valve opens at t = 2, and then p' = -p.
VALVE = """
circulation:
  unknowns: {p: 3}
  equations: ["rate(p) = max(1 - p, 0) - 1"]
time: {end: 4, tolerance: 1e-8}
"""


def test_a_capacitor_decays_through_a_resistance(monocor):
    probes = monocor.run(DECAY).probes
    pressure = 3 * np.exp(-probes["time"] / 10)
    assert list(probes) == ["time", "p", "q", "power"]
    assert probes["p"] == approx(pressure, abs=1e-6)
    assert probes["q"] == approx(pressure / 2, abs=1e-6)
    assert probes["power"] == approx(pressure**2 / 2, abs=1e-5)


@pytest.mark.parametrize("method, order", [("backward-euler", 1), ("bdf2", 2)])
def test_fixed_steps_pass_a_valve_at_their_order(monocor, method, order):
    errors = [abs(monocor.run(VALVE, {"time": {"end": 4, "method": method, "step": step}})
                  .probes["p"][-1] - np.exp(-2)) for step in (0.02, 0.01)]
    assert np.log2(errors[0] / errors[1]) == approx(order, abs=0.15)


def test_a_steady_circuit(monocor):
    probes = monocor.run("""
circulation:
  unknowns: {p: 1, q: 1}
  equations: [rate(p) = 8 - q, q = p^3]
""").probes
    assert [probes["p"][0], probes["q"][0]] == approx([2, 8])


@pytest.mark.parametrize("flow", ["max(1 - p, 0)", "-min(p - 1, 0)", "if(p < 1, 1 - p, 0)",
                                  "(1 - p + abs(1 - p)) / 2", "(p <= 1) * (1 - p)"])
def test_a_step_ends_where_a_sharp_valve_opens(monocor, flow):
    run = monocor.run(VALVE, {"circulation.equations": [f"rate(p) = {flow} - 1"]})
    assert min(abs(run.steps["time"] - 2)) < 1e-8
    assert run.probes["p"][-1] == approx(np.exp(-2), abs=1e-6)


def test_a_valve_whose_law_has_no_value_when_it_is_shut(monocor):
    probes = monocor.run(VALVE, {"circulation.equations": ["rate(p) = if(p > 2, -sqrt(p - 2), 0)"],
                                 "output.every": 1}).probes
    assert probes["p"] == approx([3, 2.25, 2, 2, 2], abs=1e-5)


def test_an_event_sets_an_unknown_each_time_that_its_test_turns_true(monocor):
    probes = monocor.run("""
circulation:
  unknowns: {level: 0, count: 0}
  equations: [rate(level) = 2 - level, rate(count) = 0]
  events:
    - {when: level > 1, set: {level: 0, count: count + 1}}
time: {end: 3, tolerance: 1e-9}
""").probes
    assert probes["count"][-1] == 4
    assert probes["level"][-1] == approx(2 - 2 * np.exp(4 * np.log(2) - 3), abs=1e-6)


def test_a_switch_that_chatters_stops_the_run(monocor):
    run = monocor.run(VALVE, {"circulation.equations": ["rate(p) = if(p > 1, -1, 1)"]}, status=3)
    assert "switches back and forth without end at t = 2" in run.stderr


def test_a_series_inertance_has_its_impedance(monocor):
    """The flow is given, so the pressure holds its derivative: the index is 2."""
    probes = monocor.run("""
parameters: {Z: 0.3, L: 0.7, R: 2, C: 0.25}
circulation:
  unknowns: {q: 0, p: 0, stored: 0}
  equations:
    - q = sin(t)
    - p = stored + Z * q + L * rate(q)
    - C * rate(stored) = q - stored / R
time: {end: 12, tolerance: 1e-8}
output: {every: 1}
""").probes
    impedance = 0.3 + 0.7j + 2 / (1 + 0.5j)
    assert probes["p"][8:] == approx((impedance * np.exp(1j * probes["time"][8:])).imag, abs=1e-4)


def elastance(t):
    t %= 0.8
    active = (1 - np.cos(np.pi * t / 0.272) if t < 0.272 else
              1 + np.cos(np.pi * (t - 0.272) / 0.136) if t < 0.408 else 0)
    return 0.08 + 2.75 * active / 2


@pytest.mark.parametrize("elements, R, C, Z, L", [
    (2, 1.1, 1.3, 0, np.inf), (3, 1.05, 1.3, 0.05, np.inf), (4, 0.79, 1.22, 0.056, 0.0051)])
def test_windkessels_against_scipy(monocor, elements, R, C, Z, L):
    def rates(t, y):
        volume, arteries, bypass = y
        pressure = elastance(t) * (volume - 5)
        out = max(pressure - arteries + Z * bypass, 0) / (0.01 + Z)
        return [max(8 - pressure, 0) / 0.01 - out, (out - arteries / R) / C, Z * (out - bypass) / L]

    probes = monocor.run(f"circulation: {{model: windkessel-{elements}}}",
                         {"time": {"end": 800, "tolerance": 1e-7}, "output.every": 40}).probes
    wanted = solve_ivp(rates, (0, 0.8), [120, 80, 0], t_eval=probes["time"] / 1000, rtol=1e-8,
                       atol=1e-8, max_step=0.01).y
    assert probes["lv.volume"] / ML == approx(wanted[0], abs=0.002)
    assert probes["arteries.pressure"] / MMHG == approx(wanted[1], abs=0.002)


@pytest.mark.parametrize("model", ["windkessel-2", "windkessel-3", "windkessel-4", "gerach",
                                   "regazzoni"])
def test_smooth_valves_tend_to_sharp_ones_and_have_exact_derivatives(monocor, model):
    case = f"circulation: {{model: {model}}}\ntime: {{end: 800, tolerance: 1e-6}}"
    sharp, wide, narrow = (
        monocor.run(case, {"circulation.valve_width": f"{width} mmHg"}).probes["lv.stroke_work"][-1]
        for width in (0, 0.3, 0.03))
    assert abs(narrow - sharp) < abs(wide - sharp) / 5
    monocor.case("check", case, {"circulation.valve_width": "0.3 mmHg"}, options=["--jacobian"])


def test_the_refitted_loop_returns_to_its_published_state(monocor):
    """The state is that of ComputationalPhysiology/circulation, which allows itself 1%."""
    probes = monocor.run("circulation: {model: regazzoni, set: refit}",
                         {"circulation.valve_width": "0.00318 mmHg", "time.end": "8 s",
                          "time.tolerance": 1e-5, "output.every": "8 s"}).probes
    for name in ("la.volume", "lv.volume", "ra.volume", "rv.volume", "aorta.pressure",
                 "veins.pressure", "pulmonary_artery.pressure", "pulmonary_veins.pressure"):
        assert probes[name][1] == approx(probes[name][0], rel=1e-3)
    assert probes["blood_volume"] == approx(1617.876 * ML, rel=1e-6)


@pytest.mark.parametrize("time, slack", [({"tolerance": 1e-7}, 1e-3),
                                         ({"method": "bdf2", "step": 0.5}, 1)])
def test_the_four_phases(monocor, time, slack):
    probes = monocor.run("circulation: {model: four-phase}",
                         {"time": {"end": 1600, **time}}).probes
    phase, pressure = probes["phase"].round(), probes["lv.pressure"] / MMHG
    volume, last = probes["lv.volume"] / ML, np.flatnonzero(np.diff(phase))
    assert [*phase[last], phase[-1]] == [1, 2, 3, 4] * 2
    assert volume[phase == 1] == approx(120, abs=slack)
    assert pressure[last[[0, 2, 3]]] == approx([95, 5, 0.08 * 115], abs=2 * slack)
    assert np.ptp(volume[last[1] + 1:last[2] + 1]) < 1e-6
    ejection = slice(last[0], last[1] + 1)
    stored = 1.3 * (pressure[last[1]] - 95)
    drained = np.trapz(pressure[ejection], probes["time"][ejection] / 1000) / 1.1
    assert volume[last[0]] - volume[last[1]] == approx(stored + drained, rel=1e-3)


def test_a_copy_of_a_model_serves_as_the_model(monocor):
    monocor.write("mine.yaml", monocor("models", "windkessel-3").stdout)
    runs = [monocor.run(f"circulation: {{{choice}, R: 2 mmHg*s/mL}}\ntime: {{end: 300}}")
            for choice in ("model: windkessel-3", "file: mine.yaml")]
    assert np.array_equal(runs[0].probes["lv.volume"], runs[1].probes["lv.volume"])


@pytest.mark.parametrize("settings, message", [
    ({"equations": ["rate(p) = -p - q"]},
     "has 1 equation and needs 2, one for each unknown; add what would decide p, q"),
    ({"equations": ["rate(p) = -q", "q = p", "q = 2"]}, "has 3 equations and needs 2"),
    ({"equations": ["rate(p) = -p", "p = 1"]}, "no equation uses 'q'"),
    ({"equations": ["rate(p) = -p", "p = (q > 0)"]}, "no equation uses 'q', except perhaps in a"),
    ({"unknowns.r": 0, "equations": ["rate(p) = -p", "p = 1", "q = r"]},
     "singular: this is one of 2 equations for p alone; replace one by what would decide q, r"),
    ({"equations": ["rate(p) = -q", "R = 2"]}, "this equation has no unknown to decide"),
    ({"equations": ["rate(p) = -q", "q = pp"]}, "'pp'"),
    ({"equations": ["rate(p) = -q", "q - p"]}, "="),
    ({"equations": ["rate(p) = -q", "1 / q = p"]}, "not finite at the start"),
    ({"unknowns.p": "q"}, "the initial p uses an unknown"),
    ({"unknowns.R": 1}, "'R' cannot name an unknown"),
    ({"chambers.lv": {"initial": 1, "pressure": "lv.volume"}}, "has 2 equations and needs 3"),
    ({"events": [{"when": "p < 1", "set": {"q": 1}}]}, "'q' has no rate"),
    ({"events": [{"when": "p < 1", "set": {"r": 1}}]}, "no unknown 'r'"),
    ({"periodic": 0.01}, "no beats to compare; add a 'period'"),
    ({"period": 1e-6}, "over 100000 beats"),
    ({"model": "gerach"}, "the model brings its own unknowns"),
    ({"equation": "1"}, "did you mean 'equations'"),
    ({"cavities.lv.at": "endo"}, "the cavity 'lv' needs a solid"),
])
def test_a_bad_circuit_is_named(monocor, settings, message):
    run = monocor.run(DECAY, {f"circulation.{key}": value for key, value in settings.items()},
                      status=2)
    assert message in run.stderr


@pytest.mark.parametrize("section, message", [
    ("{model: regazoni}", "did you mean 'regazzoni'"),
    ("{model: gerach, set: heart}", "whole-heart"),
    ("{model: windkessel-2, R: 1 mmHg}", "case.yaml:1:39"),
    ("{model: windkessel-2, R: -1}", "case.yaml:1:39"),
    ("{model: windkessel-2, Z: 1}", "'Z'"),
    ("{period: 1}", "no unknowns"),
])
def test_a_bad_choice_of_model_is_named(monocor, section, message):
    assert message in monocor.run(f"circulation: {section}\ntime: {{end: 1}}", status=2).stderr


def test_a_circuit_that_is_singular_only_by_its_numbers_fails(monocor):
    run = monocor.run(DECAY, {"circulation.equations": ["p + q = 1", "2 * p + 2 * q = t"]},
                      status=3)
    assert "singular" in run.stderr
