"""Legitimate cases finish at the default settings."""
import numpy as np
import pytest
import random_cases
from pytest import approx

CAPACITOR = """\
mesh: {box: {size: [2.4], cells: [24]}}
electrics:
  model: bidomain
  in: 0.4 < x < 2
  conductivity: {intracellular: 0.17, extracellular: 0.62}
  surface_to_volume: 1400 1/cm
  capacitance: 1 uF/cm^2
  bath: {conductivity: 1}
  cell: {model: passive, time_constant: 2}
  electrodes:
    - {at: xmin, capacitor: {capacitance: 4, voltage: 4.8 V}, start: 2, duration: 10}
    - {at: xmax, potential: 0}
time: {end: 15, method: backward-euler, step: 0.05}
"""
HARD_CASES = {
    "a pulse ends in a viscous wall": """\
mesh: {box: {size: [2.4, 0.2], cells: [12, 1], element: tri}}
electrics:
  model: bidomain
  in: 0.4 < x < 2
  conductivity: {intracellular: [0.17, 0.019], extracellular: [0.62, 0.24]}
  surface_to_volume: 1400 1/cm
  capacitance: 1 uF/cm^2
  bath: {conductivity: 1}
  cell: {model: aliev-panfilov}
  stimuli: [{duration: 2, rate: 25}]
  currents: [{model: electroporation}]
  electrodes:
    - {at: xmin, capacitor: {capacitance: 0.8, voltage: 24 V}, start: 20, duration: 10}
    - {at: xmax, potential: 0}
mechanics:
  formulation: three-field
  degree: 1
  material: {model: guccione, C: 0.876, bf: 18.48, bt: 3.58, bfs: 1.627}
  viscosity: 100 Pa*s
  active: {model: land, calcium: "1e-4 + 9e-4 * min(max((phi + 80) / 100, 0), 1)^2"}
  boundary: [{at: x < 0.41, displacement: [0, 0]}]
time: {end: 31}
""",
    "a soft matrix under a strong tension": """\
mesh: {box: {size: [1.8, 0.6, 0.6], cells: [4, 2, 2]}}
electrics:
  diffusivity: [0.095, 0.013]
  cell: {model: aliev-panfilov}
  stimuli: [{in: x < 1.2, start: 1, duration: 2, rate: 50}]
mechanics:
  material: {model: holzapfel-ogden, a: 0.059, b: 8.023, af: 18.472, bf: 16.026, as: 2.481,
             bs: 11.12, afs: 0.216, bfs: 11.436, tension_only: true}
  active: {model: land, calcium: "1e-4 + 9e-4 * min(max((phi + 80) / 100, 0), 1)^2"}
  boundary: [{at: xmin, slide: true}, {at: ymin, slide: true}, {at: zmin, slide: true}]
time: {end: 5}
""",
    "taylor-hood on curved cells": """\
mesh:
  ellipsoid: {endo: [21, 21, 56], epi: [32, 32, 65], base: 15, cells: [1, 3, 8]}
fibres:
  rule: {model: bayer, helix: [60 deg, -60 deg], tilt: [0, 0]}
electrics:
  diffusivity: [8, 2]
  cell: {model: aliev-panfilov}
  stimuli: [{in: mesh.transmural < 0.5, duration: 3, rate: 30}]
mechanics:
  material: {model: guccione, C: 1, bf: 8, bt: 2, bfs: 4}
  active: {model: land, calcium: 1e-4 + 9e-4 * ((phi + 80) / 100)^2}
  boundary:
    - {at: base, displacement: {z: 0}, spring: 0.2}
    - {at: epi, spring: {normal: 0.1}}
circulation:
  cavities: {lv: {at: endo, preload: 8 mmHg}}
  model: windkessel-3
time: {end: 120, tolerance: 1e-3}
"""}


@pytest.mark.parametrize("name", HARD_CASES)
def test_a_hard_case_finishes(monocor, name):
    assert monocor.run(HARD_CASES[name], kernels=None).summary["status"] == "done"


@pytest.mark.parametrize("method", ["backward-euler", "bdf2", "generalised-alpha", "segregated"])
def test_a_capacitor_discharges_under_every_method(monocor, method):
    voltage = monocor.run(CAPACITOR, {"time.method": method}).probes["electrode0.voltage"][-1]
    adaptive = monocor.run(CAPACITOR, {"time": {"end": 15, "tolerance": 1e-7}})
    assert voltage == approx(adaptive.probes["electrode0.voltage"][-1], rel=0.01)


def test_a_moving_support_does_not_hold_the_order_down(monocor):
    assert monocor.run("""
mesh: {box: {size: [1], cells: [4]}}
mechanics:
  density: 1
  material: {model: linear, mu: 1, lambda: 1}
  boundary: [{at: xmin, displacement: [0.05*t^2]}]
time: {end: 1}
output: {probes: {tip: [1]}, fields_every: 1}
""").summary["steps"] < 500


def test_the_advice_for_a_wall_that_is_not_convex_helps(monocor):
    case = """
mesh:
  ellipsoid: {endo: [21, 21, 56], epi: [32, 32, 65], base: 15, cells: [1, 3, 8]}
fibres: {rule: {}}
mechanics:
  material: {model: arostica}
  active: {tension: 60}
  boundary:
    - {at: base, displacement: {z: 0}, spring: 0.2}
    - {at: endo, pressure: 10}
output: {cavities: {lv: {at: endo}}}
"""
    run = monocor.run(case, status=None, kernels=None)
    assert "viscosity" in run.stderr
    followed = monocor.run(case, {"time": {"end": 3000, "tolerance": 1e-3},
                                  "mechanics.viscosity": 1,
                                  "mechanics.active.tension": "60 * min(t / 500, 1)",
                                  "mechanics.boundary.1.pressure": "10 * min(t / 500, 1)"},
                           kernels=None)
    assert followed.probes["lv.volume"][-1] == approx(followed.probes["lv.volume"][-2], rel=1e-3)


# These once failed, at a kink, a fold and a constraint of high index.
@pytest.mark.parametrize("seed, settings", [
    (26, {"time.end": 3}), (193, {"time.end": 2}), (189, {"time.end": 35})])
def test_a_random_case_that_needs_a_last_resort_finishes(monocor, seed, settings):
    case = random_cases.make(seed)[1]
    if "steps" in case["time"]:
        settings = {**settings, "time.steps": None, "time.step": case["time"]["steps"][0]["step"]}
    assert monocor.run(random_cases.dump(case), settings).summary["status"] == "done"


def test_a_valve_that_has_just_opened_is_not_closed_by_the_restart(monocor):
    """Behind it, an incompressible wall with inertia has a pressure of index 3."""
    run = monocor.run(random_cases.dump(random_cases.make(191)[1]),
                      {"solver.linear": "fgmres", "time.end": 300}, kernels=None)
    filled = np.trapz(run.probes["mitral.flow"][-6:], run.probes["time"][-6:])
    volumes = run.probes["lv.volume"]
    assert filled > 100 and volumes[-1] - volumes[-6] == approx(filled, rel=0.1)


def quick_cases(count):
    cases = (random_cases.make(seed) for seed in range(1000, 1000 + 2 * count))
    return [case for features, case in cases if features["family"] != "ventricle"][:count]


@pytest.mark.parametrize("case", quick_cases(12))
@pytest.mark.parametrize("linear", ["auto", "fgmres"])
def test_a_random_case_finishes(monocor, case, linear):
    run = monocor.run(random_cases.dump(case), {"solver.linear": linear})
    assert run.summary["status"] == "done"


CHATTERING = """\
mesh:
  ellipsoid: {endo: [21, 21, 56], epi: [32, 32, 65], base: 15, cells: [2, 4, 8], degree: 1}
fibres:
  rule: {model: bayer, helix: [60 deg, -60 deg], tilt: [0, 0]}
electrics:
  diffusivity: [30, 15]
  cell: {model: bueno-orovio}
  stimuli: [{in: mesh.transmural < 0.5, start: 1, duration: 2, rate: 70}]
mechanics:
  formulation: displacement
  degree: 1
  material: {model: arostica, bulk: 650, volumetric: quadratic}
  viscosity: 100 Pa*s
  density: 1.06
  boundary: [{at: base, displacement: {z: 0}, spring: 0.2}]
  active: {model: nash-panfilov, k: 0.479}
  prestress: true
circulation:
  cavities: {lv: {at: endo, preload: 8 mmHg}}
  model: windkessel-2
time: {end: 2.5}
solver: {linear: fgmres}
"""


def test_inexact_solves_do_not_keep_the_steps_short_after_a_switch(monocor):
    """Direct solves take 431 steps, which is a regression value."""
    assert monocor.run(CHATTERING).summary["steps"] < 3 * 431
