"""A trial of `threshold` equals a run at the same value, wherever the parameter stands.

Each number of some cases is multiplied by a parameter in turn. The last trial of a scan follows
one at another value, so it shows whatever the first has left behind in the build or in the history.
"""
import copy
import json

import numpy as np
import pytest
import yaml
from numpy.testing import assert_allclose

CASES = {name: yaml.safe_load(text) for name, text in {
    "twitch": """
mesh: {box: {size: [4.0, 2.0], cells: [2, 1]}}
fibres: {fibre: [3.0, 1.0, 0]}
electrics:
  diffusivity: [2.0, 0.2]
  stress_assisted: 0.001
  cell: {model: aliev-panfilov, pace: {beats: 1, period: 20.0, duration: 1.0, rate: 2.0}}
  currents: [{model: outward}]
  stimuli: [{in: x <= 2, start: 1.0, duration: 2.0, rate: 30.0, period: 3.0, count: 2}]
mechanics:
  formulation: three-field
  degree: 1
  material: {model: neo-hooke, mu: 5.0, isochoric: true, bulk: 100.0}
  active: {model: nash-panfilov, k: 0.05, sheet: 0.2}
  density: 0.001
  viscosity: 0.5
  body_force: [0.01, 0]
  preload: true
  boundary: [{at: xmin, displacement: [0.01, 0]}, {at: xmax, pressure: 0.1, spring: 0.3}]
time: {end: 6.0, method: backward-euler, step: 0.5}
output:
  probes: {tip: [3.0, 1.0]}
  activation: {activated: -60.0}
  maxima: {highest: phi}
""", "shock": """
mesh: {box: {size: [4.0], cells: [4]}}
electrics:
  model: bidomain
  in: x < 3
  surface_to_volume: 2.0
  capacitance: 0.5
  conductivity: {intracellular: 0.2, extracellular: 0.4}
  bath: {conductivity: 2.0}
  cell: {model: beeler-reuter, g_Na: 4.0}
  states: nodes
  stimuli: [{at: xmin, current_density: 3.0, start: 1.0, duration: 1.0, time_constant: 2.0}]
  electrodes:
    - {name: c, at: xmax, start: 2.0, duration: 2.0, reverse_after: 1.0,
       capacitor: {capacitance: 2.0, voltage: 50.0, resistance: 0.1}}
    - {at: xmin, potential: 1.0}
time: {end: 5.0, method: backward-euler, step: 0.25}
output: {probes: {p: [1.0]}}
""", "cavity": """
mesh: {box: {size: [4.0, 2.0], cells: [2, 1]}}
mechanics:
  material: {model: neo-hooke, mu: 20.0}
  active: {tension: 2.0}
  boundary: [{at: [xmin, xmax], displacement: [0, 0]}]
circulation:
  period: 2.0
  cavities: {lv: {at: ymax, about: [2.0, 5.0], preload: 0.5}}
  chambers: {pool: {initial: 3.0, pressure: pool.volume / 2}}
  unknowns: {laps: 1.0}
  define: {resistance: 2.0, flow: 'max(pool.pressure - lv.pressure, 0) / resistance'}
  equations: [rate(lv.volume) = flow, rate(pool.volume) = -flow, rate(laps) = 1]
  events: [{when: laps > 2.2, set: {laps: 0.25}}]
time: {end: 4.0, method: backward-euler, step: 0.5}
""", "general": """
mesh: {box: {size: [2.0, 1.0], cells: [2, 2]}}
stokes:
  viscosity: 2.0
  body_force: [0.1, 0]
  boundary: [{at: [ymin, ymax], velocity: [0, 0]}, {at: xmin, traction: [0.5, 0]}]
equations:
  u:
    capacity: 2.0
    flux: grad(u) - velocity * u
    source: 0.3
    typical: 2.0
    boundary: [{at: xmin, value: 1.0}, {at: xmax, flux: 0.2}]
initial: {u: 0.5}
time: {end: 2.0, method: backward-euler, step: 0.5}
output: {probes: {p: [1.0, 0.5]}, integrals: {total: 2.0}}
"""}.items()}


def numbers(node, path=()):
    """The paths of the numbers that are not 0."""
    if isinstance(node, (dict, list)):
        keys = node if isinstance(node, dict) else range(len(node))
        return [found for key in keys for found in numbers(node[key], (*path, key))]
    return [path] if type(node) in (int, float) and node else []


def with_factor(case, path):
    """The case with that number times q, and a value of q other than 1 that suits it."""
    case = parent = copy.deepcopy(case)
    for key in path[:-1]:
        parent = parent[key]
    number = parent[path[-1]]
    parent[path[-1]] = f"q * {number}"
    case["parameters"] = {"q": 1}
    return json.dumps(case), 2 if isinstance(number, int) else 1.25


def last_row(table, columns):
    return np.array([table[column][-1] for column in columns])


@pytest.mark.parametrize("name, path", [
    pytest.param(name, path, id=".".join(map(str, (name, *path))))
    for name, case in CASES.items() for path in numbers(case)])
def test_a_trial_equals_a_run(monocor, name, path):
    case, other = with_factor(CASES[name], path)
    whole = monocor.run(case).probes
    scan = {"success": "time > 0", "scan": {"q": [other, 1]}}
    trials = monocor.case("threshold", case, {"threshold": scan}).table("trials.csv")
    assert_allclose(last_row(trials, whole), last_row(whole, whole), rtol=1e-5, atol=1e-7)


@pytest.mark.parametrize("path", [
    ("mechanics", "density"), ("mechanics", "viscosity"), ("mechanics", "boundary", 1, "spring"),
    ("electrics", "stress_assisted"), ("electrics", "stimuli", 0, "rate")])
def test_a_first_value_of_zero_drops_no_term(monocor, path):
    case, _ = with_factor(CASES["twitch"], path)
    whole = monocor.run(case).probes
    scan = {"success": "time > 0", "scan": {"q": [0, 1]}}
    trials = monocor.case("threshold", case, {"threshold": scan}).table("trials.csv")
    columns = [name for name in whole if "velocity" not in name]  # no density, no velocity
    assert_allclose(last_row(trials, columns), last_row(whole, columns), rtol=1e-5, atol=1e-7)
