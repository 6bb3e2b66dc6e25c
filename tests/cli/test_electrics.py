"""Conduction and membranes against closed forms and an independent integrator."""
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from small_cases import DIMENSIONS, INTEGRATOR, TWITCH, box

# The mode cos(x) of a passive cable decays at the rate 1/time_constant + D.
MODE = """\
mesh:
  box: {size: [pi], cells: [12]}
electrics:
  degree: 2
  diffusivity: [0.7, 0.2, 0.1]
  cell: {model: passive, rest: 0, time_constant: 4}
initial:
  phi: 10 * cos(x)
time: {end: 1, method: backward-euler, step: 0.5}
output:
  probes: {p: [0, 0, 0]}
"""
BIDOMAIN = {"electrics.model": "bidomain",
            "electrics.diffusivity": {"intracellular": 0.6, "extracellular": 1.2}}


def diffusivity_seen(run):
    """From the last backward-Euler step, which divides the mode by 1 + step * rate."""
    phi = run.probes["p.phi"]
    return (phi[-2] / phi[-1] - 1) / 0.5 - 1 / 4


@pytest.mark.parametrize("element", DIMENSIONS)
def test_a_mode_decays_at_the_rate_of_the_cable_equation(monocor, element):
    run = monocor.run(MODE, {"mesh.box": box(element, ("pi", 0.2, 0.2), (12, 1, 1))})
    assert diffusivity_seen(run) == pytest.approx(0.7, rel=2e-4)


@pytest.mark.parametrize("fibre, sheet, expected", [
    ([0, 1, 0], [1, 0, 0], 0.2), ([0, 1, 0], [0, 0, 1], 0.1), ([3, 4, 0], [-4, 3, 0], 0.38)])
def test_the_diffusivity_turns_with_the_fibres(monocor, fibre, sheet, expected):
    run = monocor.run(MODE, {"fibres": {"fibre": fibre, "sheet": sheet}})
    assert diffusivity_seen(run) == pytest.approx(expected, rel=2e-4)


def test_a_bidomain_mode_sees_both_spaces_in_series(monocor):
    run = monocor.run(MODE, BIDOMAIN)
    assert diffusivity_seen(run) == pytest.approx(0.6 * 1.2 / 1.8, rel=2e-4)
    assert_allclose(run.probes["p.phi_e"], -run.probes["p.phi"] / 3, rtol=1e-9)


@pytest.mark.parametrize("law, expected", [
    ("dal", 0.1 / 1.5**2 + 0.6 * 1.5**(-2 / 3)), ("propp", 1.5 * (0.1 / 1.5**2 + 0.6)),
    ("none", 0.7)])
def test_conduction_follows_a_stretch(monocor, law, expected):
    run = monocor.run(MODE, {"electrics.deformation": law, "mechanics": {
        "material": {"model": "neo-hooke", "mu": 1, "bulk": 1},
        "boundary": [{"at": "all", "displacement": ["x / 2"]}]}})
    assert diffusivity_seen(run) == pytest.approx(expected, rel=2e-4)


def test_the_steady_cable_converges_at_second_order(monocor):
    """A source of 1 on (0, 1), in a sealed cable of length 4 whose space constant is 1."""
    errors = []
    for cells in (16, 32):
        run = monocor.run(INTEGRATOR, {
            "time": None, "mesh.box": {"size": [4], "cells": [cells]}, "output.probes.p": [2],
            "electrics.cell.time_constant": 1, "electrics.stimuli.0.in": "x < 1"})
        errors.append(run.probes["p.phi"][-1] - np.sinh(1) * np.cosh(2) / np.sinh(4))
    assert np.log2(errors[0] / errors[1]) == pytest.approx(2, abs=0.05)


def test_conductivities_and_currents_are_divided_by_the_capacitance_per_volume(monocor):
    membrane = {"electrics.diffusivity": None, "electrics.conductivity": "9.8 mS/cm",
                "electrics.surface_to_volume": "1400 /cm", "electrics.capacitance": "1 uF/cm^2"}
    assert diffusivity_seen(monocor.run(MODE, membrane)) == pytest.approx(0.7, rel=2e-4)
    run = monocor.run(INTEGRATOR, {**membrane, "electrics.stimuli": [{"current": 2.8}]})
    assert run.probes["p.phi"][-1] == pytest.approx(20, rel=1e-6)


def test_a_proportional_bidomain_is_a_monodomain(monocor):
    both = monocor.run(TWITCH, {"electrics.diffusivity.extracellular": [6, 0.6]}).probes
    one = monocor.run(TWITCH, {"electrics.model": "monodomain",
                               "electrics.diffusivity": [1.5, 0.15]}).probes
    assert np.ptp(one["tip.phi"]) > 50
    for column in one:
        assert_allclose(both[column], one[column], atol=1e-5, err_msg=column)


def test_each_piece_of_tissue_is_insulated_and_has_its_own_zero(monocor):
    run = monocor.run(MODE, {
        **BIDOMAIN, "mesh.box": {"size": ["3 * pi"], "cells": [36]},
        "electrics.in": "x < pi or x > 2 * pi", "initial.phi": "if(x < 4, 10 * cos(x), 30)",
        "output.probes.q": [8]})
    assert diffusivity_seen(run) == pytest.approx(0.4, rel=2e-4)
    assert_allclose(run.probes["p.phi_e"], -run.probes["p.phi"] / 3, rtol=1e-9)
    assert_allclose(run.probes["q.phi"], 30 / 1.125**np.arange(3), rtol=1e-9)
    assert_allclose(run.probes["q.phi_e"], 0, atol=1e-9)


def test_an_action_potential_and_its_tension_match_an_independent_integration(monocor):
    def rates(_, state):
        v, r, tension = state
        speed = 0.1 + 0.9 * np.exp(-np.exp(80 - 100 * v))
        return [(8 * v * (v - 0.01) * (1 - v) - r * v) / 12.9,
                (0.002 + 0.2 * r / (0.3 + v)) * (-r - 8 * v * (v - 1.15)) / 12.9,
                speed * (0.05 * 100 * v - tension)]

    probes = monocor.run(TWITCH, {
        "mesh.box": box("line"), "electrics.stimuli": None, "initial.phi": -50,
        "mechanics.boundary.0.at": "all", "time": {"end": 400, "tolerance": 1e-9},
        "output": {"every": 10, "probes": {"p": [0.3]}}}).probes
    v, r, tension = solve_ivp(rates, (0, 400), [0.3, 0, 0], "DOP853", probes["time"],
                              rtol=1e-11, atol=1e-13).y
    assert_allclose(probes["p.phi"], 100 * v - 80, atol=1e-3)
    assert_allclose(probes["p.recovery"], r, atol=1e-5)
    assert_allclose(probes["p.tension"], tension, atol=1e-4)


def test_a_printed_model_runs_as_a_file(monocor):
    monocor.write("mine.yaml", monocor("models", "aliev-panfilov").stdout)
    own = monocor.run(TWITCH, {"electrics.cell": {"file": "mine.yaml"}})
    assert_allclose(own.probes["tip.phi"], monocor.run(TWITCH).probes["tip.phi"], rtol=1e-12)


@pytest.mark.parametrize("name", ["I4f", "C", "F", "f0", "x", "I", "stretch"])
def test_a_state_may_share_a_name_with_the_kinematics(monocor, name):
    def tip(state):
        monocor.write("mine.yaml", f"""\
kind: tension
define: {{tension: {state}}}
states: {{{state}: {{rate: (phi + 80) / 20 - {state}}}}}
""")
        run = monocor.run(TWITCH, {"mechanics.active": {"file": "mine.yaml"}, "time.end": 4})
        return [run.probes[f"tip.{field}"] for field in ("phi", "displacement_x", state)]

    assert_allclose(tip(name), tip("plain"), atol=1e-9)
