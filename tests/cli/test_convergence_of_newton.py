"""A state is accepted for its error and not for its residual, and doubtful ones get a warning."""
import re

import numpy as np
import pytest
import random_cases
from pytest import approx

CANTILEVER = """\
mesh: {box: {size: [30, 1], cells: [60, 4]}}
mechanics:
  degree: 2
  material: {model: neo-hooke, mu: 10, bulk: 1000, isochoric: true}
  boundary:
    - {at: xmin, displacement: [0, 0]}
    - {at: xmax, traction: [0, 1e-4*t]}
time: {end: 1, method: backward-euler, step: 0.25}
output: {probes: {tip: [30, 0.5]}}
"""
COLUMN = """\
parameters: {load: 0.4, side: 1e-3}
mesh: {box: {size: [20, 1], cells: [20, 2]}}
mechanics:
  material: {model: neo-hooke, mu: 100}
  boundary:
    - {at: xmin, displacement: [0, 0]}
    - {at: xmax, traction: [-load, side*load]}
output: {probes: {tip: [20, 0.5]}}
"""
CABLE = """\
parameters: {h: 1}
mesh: {box: {size: [20], cells: [20/h]}}
electrics:
  model: bidomain
  states: nodes
  conductivity: {intracellular: 0.019, extracellular: 0.24}
  surface_to_volume: 1400 1/cm
  capacitance: 1 uF/cm^2
  cell: {model: ten-tusscher-panfilov}
  stimuli: [{in: x < 4, duration: 2, rate: 50}]
time: {end: 60, tolerance: 1e-4}
output: {probes: {a: [8], b: [16]}, activation: {activated: -20}}
"""


@pytest.mark.parametrize("time", [{}, {"time.step": 1}, {"time": {"end": 1}}])
def test_a_slender_beam_bends_as_beam_theory_says(monocor, time):
    """P L^3 / (3 E' I) in plane strain is 0.27 mm."""
    assert monocor.run(CANTILEVER, time).probes["tip.displacement_y"][-1] == approx(0.27, rel=0.01)


def test_a_column_warns_only_beyond_eulers_load(monocor):
    """That is pi^2 E' t^2 / (48 L^2) = 0.206 kPa."""
    assert "unstable" not in monocor.run(COLUMN, {"parameters": {"load": 0.19, "side": 0}}).stderr
    assert "unstable" in monocor.run(COLUMN, {"parameters": {"load": 0.22, "side": 0}}).stderr


def test_a_column_with_an_imperfection_follows_the_elastica(monocor):
    assert monocor.run(COLUMN).probes["tip.displacement_y"] == approx(16.0, abs=0.2)


def test_locking_gets_a_warning_whose_advice_cures_it(monocor):
    locked = {"mechanics.degree": 1, "mechanics.material.bulk": 1e5, "time.step": 1}
    run = monocor.run(CANTILEVER, locked)
    assert "elements lock" in run.stderr and run.probes["tip.displacement_y"][-1] < 0.1
    run = monocor.run(CANTILEVER, {**locked, "mechanics.formulation": "three-field"})
    assert "warning:" not in run.stderr and run.probes["tip.displacement_y"][-1] > 0.2


def test_an_unresolved_front_is_given_a_size_of_cell_that_carries_it(monocor):
    run = monocor.run(CABLE)
    assert np.isnan(run.probes["a.activation"][-1])
    size = float(re.search(r"about ([\d.]+) mm would resolve it", run.stderr)[1])
    run = monocor.run(CABLE, {"mesh.box": {"size": [8], "cells": [round(8 / size)]},
                              "output.probes": {"a": [8]}, "time.end": 30}, kernels=None)
    assert "warning:" not in run.stderr and run.probes["a.activation"][-1] < 30


def test_a_falling_concentration_does_not_pass_the_pole_of_its_buffer(monocor):
    """Here the subspace's calcium falls so steeply at 30 ms that it extrapolates below 0."""
    run = monocor.run(random_cases.dump(random_cases.make(80)[1]), {"output.minima.least": "Ca_ss"})
    assert run.probes["least"].min() > 0


def test_a_fast_decay_starts_at_its_initial_value(monocor):
    probes = monocor.run("""
circulation: {unknowns: {u: 1}, equations: [rate(u) = -1e6 * u]}
time: {end: 1e-6, tolerance: 1e-9}
""").probes
    assert probes["u"][0] == 1 and probes["u"][-1] == approx(np.exp(-1), rel=1e-6)
