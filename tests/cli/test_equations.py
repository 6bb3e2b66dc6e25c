"""Users' own equations, Stokes flow, known solutions and conduction, against closed forms."""
import re

import numpy as np
import pytest

ROD = """
mesh: {box: {size: [2], cells: [16]}}
equations:
  u:
    degree: 2
    flux: grad(u)
    source: 2
    boundary: [{at: xmin, value: 1}]
output: {probes: {start: [0], middle: [1], end: [2]}}
"""
CHANNEL = """
mesh: {box: {size: [4, 1], cells: [4, 2], element: tri}}
stokes:
  viscosity: 3
  boundary:
    - {at: [ymin, ymax], velocity: [0, 0]}
    - {at: xmin, velocity: {y: 0}, traction: [24, 0]}
    - {at: xmax, velocity: {y: 0}}
output: {probes: {p: [1, 0.5]}}
"""
SHEET = """
mesh: {box: {size: [1, 1], cells: [2, 2], element: tri}}
electrics:
  diffusivity: [0.2 + phi/1000, 0.1]
  stress_assisted: 0.001
  cell: {model: aliev-panfilov}
mechanics:
  material: {model: neo-hooke, mu: 10}
  active: {model: nash-panfilov, k: 0.1, diffusivity: 0.1}
  boundary: [{at: xmin, displacement: [0, 0]}]
time: {end: 1, method: backward-euler, step: 1}
"""
EXACT = {"phi": "-60 + x", "recovery": 0, "tension": 1, "pressure": 10, "displacement": [0, 0]}
INSULATED = {"equations.u.boundary": "null"}
APART = {"equations.u.in": "abs(x - 1) > 0.5", "output.probes.middle": "null"}


def along(run):
    return [run.probes[name][-1] for name in run.probes if name.endswith(".u")]


@pytest.mark.parametrize("settings, expected", [
    ({}, [1, 4, 5]),
    ({"equations.u.boundary.1": "{at: xmax, flux: '3*N[0]'}"}, [1, 7, 11]),
    ({"equations.u.boundary": "[{at: all, flux: 4*(1 - u)}]"}, [1.5, 2.5, 1.5]),
    ({**INSULATED, "equations.u.source": "8 - u^3", "initial.u": 1}, [2, 2, 2]),
    ({**INSULATED, "equations.u.source": "1 - log(u)", "initial.u": 1}, [np.e] * 3),
    ({**INSULATED, "equations.u.source": "4/u - 1", "initial.u": 1}, [4, 4, 4]),
    ({"equations.u.flux": "2*u*grad(u)", "initial.u": 1}, [1, 2, 5**0.5]),
    ({"equations.u.boundary": "[{at: all, flux: -2}]", "equations.u.zero_mean": True},
     [-2 / 3, 1 / 3, -2 / 3]),
    ({**APART, "equations.u.boundary": "[{at: [xmin, xmax], flux: -1}]",
      "equations.u.zero_mean": True}, [-1 / 6, -1 / 6]),
    ({**INSULATED, "equations.u.capacity": 4, "initial.u": 1, "time": {"end": 3}}, [2.5] * 3),
    ({"equations.u.capacity": 0, "equations.u.source": "t", "time": {"end": 2}}, [1, 4, 5])])
def test_closed_forms(monocor, settings, expected):
    run = monocor.run(ROD, settings)
    assert along(run) == pytest.approx(expected, abs=1e-5)
    assert "warning" not in run.stderr


def test_an_imbalance_is_reported(monocor):
    run = monocor.run(ROD, {**INSULATED, "equations.u.zero_mean": True})
    assert "do not balance" in run.stderr


def test_poiseuille_flow(monocor):
    probes = monocor.run(CHANNEL).probes
    assert [probes[f"p.{name}"][-1] for name in ("velocity_x", "velocity_y", "fluid_pressure")
            ] == pytest.approx([0.25, 0, 18], abs=1e-8)


def test_enclosed_fluid_has_a_hydrostatic_pressure_of_zero_mean(monocor):
    run = monocor.run(CHANNEL, {"stokes.boundary": "[{at: all, velocity: [0, 0]}]",
                                "stokes.body_force": [2, 0]})
    assert run.probes["p.fluid_pressure"][-1] == pytest.approx(-2)


@pytest.mark.parametrize("case, settings", [
    (ROD, {"equations.u.flux": "(1 + u^2)*grad(u)", "equations.u.capacity": "2 + sin(u)",
           "equations.u.boundary.1": "{at: xmax, flux: -u^3}", "time.end": 1}),
    (CHANNEL, {"stokes.viscosity": "1 + c^2",
               "equations.c": "{flux: grad(c) - velocity*c, source: 1 - c}"}),
    (SHEET, {"electrics.deformation": "propp", "mechanics.formulation": "three-field",
             "equations.c": "{flux: inv(C)*grad(c), source: phi*tension/1000 - c}"})])
def test_jacobians(monocor, case, settings):
    monocor.case("check", case, settings, options=["--jacobian"])


def test_a_diffusivity_that_stress_makes_indefinite_is_reported(monocor):
    squeezed = {"mechanics.boundary.1": "{at: xmax, traction: [-2, 0]}"}
    assert "positive definite" not in monocor.run(SHEET, squeezed).stderr
    run = monocor.run(SHEET, {**squeezed, "electrics.stress_assisted": 0.1})
    assert run.stderr.count("no longer positive definite") == 1


@pytest.mark.parametrize("case, settings, words", [
    (ROD, INSULATED, "free up to a constant"),
    (ROD, {**INSULATED, "equations.u.flux": "(1 + u^2)*grad(u)"}, "free up to a constant"),
    (ROD, {**INSULATED, "equations.v": "{source: u - v}"}, "free up to a constant"),
    (ROD, {"equations.u.source": "1/u"}, "not finite at the start"),
    (ROD, APART, "free up to a constant"),
    (ROD, {"equations.u.zero_mean": True}, "already"),
    (ROD, {**INSULATED, "equations.u.zero_mean": True, "time.end": 1}, "already"),
    (ROD, {"equations.u.flux": "u"}, "give a vector"),
    (ROD, {"equations.u.capacity": "typo"}, "unknown name"),
    (ROD, {"equations.u.capacity": -1, "time.end": 1}, "negative"),
    (ROD, {"equations.x": "{source: 1}"}, "cannot name an unknown"),
    (ROD, {"equations.v": "{degree: 1}"}, "has no equation"),
    (ROD, {"equations.u.boundary.0.flux": 1}, "cannot stand together"),
    (ROD, {"equations.u.boundary.0.value": "exact"}, "no exact u"),
    (ROD, {"initial.w": 1}, "no field 'w'"),
    (ROD, {"exact.u": "x", "reference.u": "x"}, "cannot stand together"),
    (CHANNEL, {"stokes.viscosity": 0}, "not above 0"),
    (CHANNEL, {"stokes.boundary": "null"}, "free to slide"),
    (CHANNEL, {"exact.velocity": [0, 0]}, "misses fluid_pressure"),
    (SHEET, {"exact": {**EXACT, "displacement": ["-2*x", 0]}}, "inside out"),
    (SHEET, {"exact": {**EXACT, "displacement": [0, 0, "x"]}}, "no z axis"),
    (SHEET, {"exact": {**EXACT, "stress": 0}}, "leave it out")], ids=lambda _: "")
def test_bad_input(monocor, case, settings, words):
    message = monocor.case("check", case, settings, status=2).stderr
    assert re.match(r"(case.yaml:\d+:\d+|--set \S+): .*; ", message) and words in message
