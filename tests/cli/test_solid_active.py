"""Active stress and strain: closed forms, and the models against other integrations of them."""
import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp
from uniform import (CUBE, FIBRE, FORMULATIONS, FRAME, GENERAL, NORMAL, SHEET, cube_energy, held_at,
                     kirchhoff, stress_of)

ACTIVE, STRAIN = "mechanics.active", "mechanics.active_strain"


@pytest.mark.parametrize("measure", ["second-piola", "nominal", "cauchy", "isochoric"])
def test_each_measure_with_its_sheet_and_normal_parts(monocor, measure):
    run = monocor.run(CUBE, {ACTIVE: {"tension": 7, "measure": measure, "sheet": 0.3,
                                      "normal": 0.1, "sheet_normal": 0.6}, **held_at(GENERAL)})
    volume = np.linalg.det(GENERAL)
    f, s, n = (GENERAL @ direction for direction in (FIBRE, SHEET, NORMAL))
    lf, ls, ln = map(np.linalg.norm, (f, s, n))
    parts = [np.outer(f, f), 0.3 * np.outer(s, s), 0.1 * np.outer(n, n),
             0.3 * (np.outer(s, n) + np.outer(n, s))]
    weights = {"second-piola": [1] * 4, "nominal": [1 / lf, 1 / ls, 1 / ln, 1 / (ls * ln)],
               "cauchy": volume / np.array([lf**2, ls**2, ln**2, ls * ln]),
               "isochoric": [volume**(-2 / 3)] * 4}[measure]
    active = 7 * np.tensordot(weights, parts, 1)
    assert stress_of(run) == approx(kirchhoff(cube_energy, GENERAL) + active, abs=1e-7)


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("normal, rest", [("null", [0.9, 0.9**-0.5, 0.9**-0.5]),
                                          (4, [0.9, 1 / (0.9 * 0.6), 0.6])])
def test_an_active_strain_changes_the_shape_at_rest(monocor, normal, rest, formulation):
    run = monocor.run(CUBE, {STRAIN: {"shortening": 0.1, "normal": 1}, f"{STRAIN}.normal": normal,
                             "mechanics.formulation": formulation, **held_at(GENERAL)})
    inverse = np.linalg.inv(FRAME.T @ np.diag(rest) @ FRAME)
    assert stress_of(run) == approx(kirchhoff(lambda f: cube_energy(f @ inverse), GENERAL),
                                    abs=1e-7)


FIBRE_ALONE = """
parameters: {length: 1}
mesh:
  box: {size: [1], cells: [1]}
mechanics:
  material: {model: linear, mu: 1}
  boundary: [{at: all, displacement: [(length - 1) * x]}]
time: {end: 1000, tolerance: 1e-6}
output:
  every: 1
  probes: {p: [0.5]}
"""
TRANSIENT = "(0.1 + 0.5 * mod(t, 1000) / 60 * exp(1 - mod(t, 1000) / 60)) / 1000"


def tension(monocor, active, length=1, end=1000):
    settings = {ACTIVE: active, "parameters.length": length, "time.end": end}
    return monocor.run(FIBRE_ALONE, settings).probes["p.tension"]


@pytest.mark.parametrize("tuning, length, peak, when, last", [
    ({}, 0.9, 7.24, 109, 0.001), ({}, 1, 39.69, 115, 0.007), ({}, 1.1, 107.53, 128, 0.045),
    ({"k_u": 0.04, "n_Tm": 2.4}, 1, 37.47, 152, 0.098)])
def test_the_third_isometric_beat_of_land(monocor, tuning, length, peak, when, last):
    """The values come from a separate integration of the equations."""
    beat = tension(monocor, {"model": "land", "calcium": TRANSIENT, **tuning}, length, 3000)[2000:]
    assert beat.max() == approx(peak, abs=0.01)
    assert beat.argmax() == approx(when, abs=1)
    assert beat[-1] == approx(last, abs=0.001)


@pytest.mark.parametrize("speed, steady", [(0, 112.80), (-1e-4, 109.20), (-5e-4, 95.03)])
def test_land_weakens_as_it_shortens(monocor, speed, steady):
    """Without the betas, the length plays no part but through its rate."""
    active = {"model": "land", "calcium": "1 uM", "beta0": 0, "beta1": 0}
    assert tension(monocor, active, f"1.2 + {speed} * t")[-1] == approx(steady, abs=0.01)


def test_niederer_hunter_smith(monocor):
    active = {"model": "niederer-hunter-smith", "calcium": "1 uM"}
    assert tension(monocor, active, end=3000)[-1] == approx(39.32, abs=0.01)
    run = monocor.run(FIBRE_ALONE, {ACTIVE: active, "initial.actin_sites": 1, "time.end": 1})
    assert run.probes["p.tension"][0] == approx(58.0391, abs=2e-4)  # Chaste's


def test_niederer_hunter_smith_follows_hills_curve(monocor):
    active = {"model": "niederer-hunter-smith", "calcium": "1 uM", "beta0": 0, "beta1": 0,
              "gamma": 1e12}
    q = -1e-3 * (-29 / 0.03 + 138 / 0.13 + 129 / 0.625)
    ratio = tension(monocor, active, "1 - 1e-3 * t", 600) / tension(monocor, active, 1, 600)[-1]
    assert ratio[-1] == approx((1 + 0.35 * q) / (1 - q), rel=1e-4)


@pytest.mark.parametrize("sarcomere, chaste", [(1.6, 1.2639), (1.9, 60.666), (2.2, 146.931)])
def test_kerckhoffs(monocor, sarcomere, chaste):
    twitch = tension(monocor, {"model": "kerckhoffs", "activation": 100}, sarcomere / 1.9, 600)
    assert twitch[273] == approx(chaste, rel=1e-4)
    assert twitch[:101] == approx(0) and twitch[-1] == approx(0)


def test_bestel(monocor):
    """The peak is that of a separate integration."""
    twitch = tension(monocor, {"model": "bestel"})
    assert twitch.max() == approx(118.099, abs=0.005) and twitch.argmax() == 479


def test_propp_strain(monocor):
    probes = monocor.run(FIBRE_ALONE, {STRAIN: {"model": "propp-strain", "calcium": 0.6},
                                       "time.end": 20}).probes
    wanted = 0.1 * 0.6 / 1.6 * (1 - np.exp(-0.15 * probes["time"]))
    assert probes["p.shortening"] == approx(wanted, abs=1e-6)


@pytest.mark.parametrize("length, force", [(0.8, 0), (0.9, 0.4810), (1, 0.8858), (1.1, 1.0001),
                                           (1.2, 0.7261), (1.3, 0.1532), (1.4, 0)])
def test_rossi_settles_where_its_force_is_balanced(monocor, length, force):
    run = monocor.run(FIBRE_ALONE, {STRAIN: {"model": "rossi", "calcium": 0.6},
                                    "parameters.length": length, "time.end": 5000,
                                    "output.every": 5000})
    gamma = -run.probes["p.shortening"][-1]
    series = sum((-1)**j * (j + 1) * (j + 2) * gamma**j for j in range(1, 6))
    assert length**2 * series / (4 * 0.39**2) == approx(force, abs=1e-4)


def test_land_shortens_a_free_fibre_as_an_ode_solver_finds(monocor):
    """The fibre has the stiffness 100, so its tension is 100 (1 - stretch). Differentiating that
    balance gives the stretch rate, and with it ordinary equations."""
    def change(_, y):
        troponin, blocked, weak, strong, zw, zs, stretch = y
        unbound, opening = 1 - blocked - weak - strong, max(troponin, 1e-12)**2.5
        dw = 0.182 * unbound - (0.182 + 0.615 * abs(zw)) * weak
        ds = 0.012 * weak - (0.018 + 0.0085 * max(0, zs, -zs - 1)) * strong
        fade_w, fade_s = 2.23 * 0.182 * zw, 2.23 * 0.018 * zs
        speed = -480 * (ds * (1 + zs) + dw * zw - strong * fade_s - weak * fade_w) / (
            100 + 480 * 10 * (strong + weak))
        return [0.1 * ((1 / (0.805 - 2.4 * (stretch - 1)))**2 * (1 - troponin) - troponin),
                0.35**5 / 0.375 / max(opening, 0.01) * unbound - opening * blocked, dw, ds,
                10 * speed - fade_w, 10 * speed - fade_s, speed]
    probes = monocor.run(FIBRE_ALONE, {
        ACTIVE: {"model": "land", "calcium": "1 uM", "beta0": 0}, "mechanics.material.mu": 50,
        "mechanics.boundary.0.at": "xmin", "time": {"end": 200, "tolerance": 1e-8}}).probes
    wanted = solve_ivp(change, [0, 200], [0, 1, 0, 0, 0, 0, 1], "LSODA", probes["time"],
                       rtol=1e-9, atol=1e-12).y[-1]
    assert wanted.min() < 0.85 and probes["p.fibre_stretch"] == approx(wanted, abs=1e-6)


def test_the_regularised_rossi_damps_a_ripple(monocor):
    """Without a drive, a small cosine decays at (6 + epsilon k^2) / (mu calcium^2)."""
    probes = monocor.run(FIBRE_ALONE, {
        STRAIN: {"model": "rossi", "calcium": 0.2, "diffusivity": 2}, "mesh.box.cells": [16],
        "mechanics.degree": 2, "initial.shortening": "1e-5 * cos(pi * x)", "output.probes.p": [0],
        "time": {"end": 10, "tolerance": 1e-8}}).probes
    decay = (6 + 2 * np.pi**2) / (5000 * 0.2**2)
    assert probes["p.shortening"] == approx(1e-5 * np.exp(-decay * probes["time"]), rel=1e-3)


SHEET_OF_TISSUE = """
mesh:
  box: {size: [1, 1], cells: [1, 1], element: tri}
fibres: {fibre: [2, 1]}
mechanics:
  material: {model: neo-hooke, mu: 5}
  boundary: [{at: xmin, displacement: [0, 0]}]
equations:
  c: {source: 0.5 - c, flux: grad(c)}
initial: {c: 0.5}
time: {end: 300}
"""
MODELS = [
    {ACTIVE: {"model": "land", "calcium": "c / 500", "sheet": 0.2, "sheet_normal": 0.1}},
    {ACTIVE: {"model": "niederer-hunter-smith", "calcium": "c / 500", "normal": 0.2}},
    {ACTIVE: {"model": "kerckhoffs", "activation": "-100 * c"}},
    {STRAIN: {"model": "propp-strain", "calcium": "c", "normal": 5}},
    {STRAIN: {"model": "rossi", "calcium": "c"}},
    {STRAIN: {"model": "rossi", "calcium": "c", "diffusivity": 0.1}, ACTIVE: {"model": "bestel"}},
]


@pytest.mark.parametrize("formulation", FORMULATIONS[1:])
@pytest.mark.parametrize("model", MODELS)
def test_the_jacobian_of_each_model(monocor, model, formulation):
    monocor.case("check", SHEET_OF_TISSUE, {**model, "mechanics.formulation": formulation},
                 ["--jacobian"])


def test_a_limit_holds_between_the_times_that_the_input_check_tries(monocor):
    run = monocor.run(FIBRE_ALONE, {ACTIVE: {"model": "land", "calcium": "1 < t < 2"}}, status=3)
    assert "the calcium is above 0.1 mM" in run.stderr


@pytest.mark.parametrize("settings, message", [
    ({STRAIN: {"shortening": 1}}, "leaves no length"),
    ({STRAIN: {"shortening": "0.3 * x", "normal": 5}}, "leaves no length"),
    ({STRAIN: {"shortening": 0.1, "diffusivity": 1}}, "takes no 'diffusivity'"),
    ({STRAIN: {"model": "land"}}, "there is no shortening model 'land'"),
    ({ACTIVE: {"tension": 1, "calcium": 1}}, "takes no 'calcium'"),
    ({ACTIVE: {"model": "land"}}, "needs 'calcium'"),
    ({ACTIVE: {"model": "land", "calcium": "t / 100"}}, "give it in mM"),
])
def test_a_bad_contraction_is_rejected(monocor, settings, message):
    assert message in monocor.run(SHEET_OF_TISSUE, settings, status=2).stderr
