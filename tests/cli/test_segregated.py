"""The segregated method: its formulas, its limit for short steps, and what it refuses."""
import numpy as np
import pytest
from small_cases import INTEGRATOR, TWITCH


def segregated(end, step, **more):
    return {"time": {"end": end, "method": "segregated", "step": step, **more}}


CELL = """\
kind: cell
states:
  phi: {initial: 1, rate: -gate * ion * phi}
  gate: {initial: 0.2, rate: phi * (1 - gate) - 3 * gate}
  ion: {initial: 2, rate: gate - ion^2}
"""


@pytest.mark.parametrize("substeps", [1, 4])
def test_one_cell_takes_its_gates_first_and_exactly(monocor, substeps):
    monocor.write("cell.yaml", CELL)
    case = "electrics: {cell: {file: cell.yaml}, stimuli: [{start: 1, duration: 1, rate: 2}]}\n"
    probes = monocor.run(case, segregated(3, 0.25 * substeps, substeps=substeps)).probes
    dt, states = 0.25, [(1, 0.2, 2)]
    for k in range(1, 13):
        phi, gate, ion = states[-1]
        settled = phi / (phi + 3)
        new_gate = settled + (gate - settled) * np.exp(-dt * (phi + 3))
        states.append((phi + dt * (2 * (4 < k <= 8) - new_gate * ion * phi), new_gate,
                       ion + (gate - ion**2) * np.expm1(-2 * ion * dt) / (-2 * ion)))
    found = np.array([probes[name] for name in ("phi", "gate", "ion")]).T
    np.testing.assert_allclose(found, states[::substeps], rtol=1e-9)


CABLE = """\
mesh:
  box: {size: [8], cells: [8]}
electrics:
  diffusivity: 3
  cell: {model: passive, rest: 0, time_constant: 10}
initial: {phi: cos(pi * x / 4)}
output:
  probes: {p: [0]}
"""
BIDOMAIN = {"electrics.model": "bidomain",
            "electrics.diffusivity": {"intracellular": 12, "extracellular": 4}}


@pytest.mark.parametrize("settings", [{}, BIDOMAIN, {"electrics.states": "nodes"}], ids=str)
@pytest.mark.parametrize("theta", [0.5, 0.7, 1])
def test_a_mode_decays_by_the_factor_of_the_theta_method(monocor, settings, theta):
    run = monocor.run(CABLE, {**settings, **segregated(2, 0.5, theta=theta)})
    decay = 3 * 6 * (1 - np.cos(np.pi / 4)) / (2 + np.cos(np.pi / 4))  # of linear elements
    factor = (1 - 0.5 / 10 - (1 - theta) * 0.5 * decay) / (1 + theta * 0.5 * decay)
    np.testing.assert_allclose(run.probes["p.phi"], factor**np.arange(5), rtol=1e-8)
    assert run.summary["newton_iterations"] <= 4  # those of the consistent start


def test_a_linear_step_keeps_its_factors(monocor):
    counts = [monocor.run(CABLE, segregated(end, 0.5)).summary["factorisations"] for end in (1, 9)]
    assert counts[0] == counts[1]


# A linear bar of modulus 10, whose tension rises with its stretch.
BAR = """\
parameters: {slope: 5}
mesh:
  box: {size: [1], cells: [1]}
mechanics:
  material: {energy: "5 * (F[0, 0] - 1)^2", compressible: true}
  active: {tension: (t > 0) * (0.1 + slope * (stretch - 1)), measure: nominal}
  boundary:
    - {at: xmin, displacement: [0]}
output:
  probes: {p: [1]}
"""


def test_the_tension_sees_the_new_stretch_or_the_old(monocor):
    implicit = monocor.run(BAR, segregated(5, 1)).probes["p.displacement_x"]
    np.testing.assert_allclose(implicit[1:], -0.1 / 15, rtol=1e-6)
    run = monocor.run(BAR, segregated(5, 1, stretch="explicit"))
    np.testing.assert_allclose(run.probes["p.displacement_x"],
                               -0.1 / 15 * (1 - (-0.5)**np.arange(6)), rtol=1e-6, atol=1e-12)
    assert "to and fro" not in run.stderr


def test_an_explicit_stretch_that_oscillates_is_reported(monocor):
    settings = {"parameters.slope": 11}
    run = monocor.run(BAR, {**settings, **segregated(12, 1, stretch="explicit")})
    assert run.stderr.count("displacement_x at (1) swings to and fro") == 1
    assert "to and fro" not in monocor.run(BAR, {**settings, **segregated(12, 1)}).stderr


def test_an_unstable_current_is_reported_within_the_substeps(monocor):
    settings = {"electrics.cell.time_constant": 0.24, "initial.phi": 5}
    run = monocor.run(CABLE, {**settings, **segregated(6, 1, substeps=2)})
    assert "phi at (" in run.stderr and "raise time.substeps" in run.stderr


def test_with_no_electrics_it_is_the_monolithic_method(monocor):
    moving = {"mechanics.density": 20}
    for formula in ("backward-euler", "bdf2", "generalised-alpha"):
        whole = monocor.run(BAR, {**moving, "time": {"end": 5, "method": formula, "step": 1}})
        parts = monocor.run(BAR, {**moving, **segregated(5, 1, mechanics=formula)})
        np.testing.assert_allclose(parts.probes["p.displacement_x"],
                                   whole.probes["p.displacement_x"], atol=1e-10)


LAND = {"mechanics.active": {"model": "land", "calcium": "2e-5 * (phi + 80)", "T_ref": 30},
        "mechanics.viscosity": 300}
SHOCK = {
    "mechanics": None, "electrics.diffusivity": None, "electrics.in": "x < 4",
    "electrics.conductivity": {"intracellular": [2, 0.2], "extracellular": [2, 0.8]},
    "electrics.surface_to_volume": 100, "electrics.capacitance": 0.01,
    "electrics.bath": {"conductivity": 1},
    "electrics.electrodes": [
        {"name": "plate", "at": "xmax", "start": 1, "duration": 2,
         "capacitor": {"capacitance": 2, "voltage": 60}},
        {"at": "xmin", "potential": 0}]}
# The strip's end is a piston. It sucks through a valve from a reservoir, which is topped up once.
PUMP = {"circulation": {
    "cavities": {"pump": {"at": "xmax", "about": [10, 1]}}, "unknowns": {"reservoir": -0.05},
    "equations": ["rate(pump.volume) = max(reservoir - pump.pressure, 0) / 20",
                  "rate(reservoir) = -rate(pump.volume)"],
    "events": [{"when": "t >= 4", "set": {"reservoir": "reservoir + 0.1"}}]}}
STRAIN = {
    "mechanics.active": None, "mechanics.density": 50, "electrics.deformation": "froehlich",
    "mechanics.active_strain": {"model": "rossi", "calcium": "0.3 + (phi + 80) / 100", "mu": 200}}
DIFFUSING = {"mechanics.active.diffusivity": 1}
VARIANTS = {
    "bidomain": ({}, {}),
    "crank-nicolson": ({}, {"theta": 0.5}),
    "shock": (SHOCK, {}),
    "shock, crank-nicolson": (SHOCK, {"theta": 0.5}),
    "nodes, lumped": ({"electrics.states": "nodes", "electrics.mass": "lumped",
                       "electrics.currents": [{"model": "stretch-linear"}]}, {}),
    "two meshes": ({**LAND, "electrics.refine": 1, "electrics.states": "nodes"}, {}),
    "two meshes, explicit": ({**LAND, "electrics.refine": 1}, {"stretch": "explicit"}),
    "explicit": (LAND, {"stretch": "explicit"}),
    "strain, inertia": (STRAIN, {"stretch": "explicit", "mechanics": "generalised-alpha"}),
    "diffusing tension": ({**DIFFUSING, "electrics.stress_assisted": 0.01,
                           "mechanics.formulation": "three-field"}, {}),
    "circulation": (PUMP, {}),
    "circulation, diffusing tension": ({**PUMP, **DIFFUSING}, {}),
    "equations": ({"equations.heat": {"source": "phi + 80", "flux": "grad(heat)"},
                   "electrics.diffusivity.intracellular": "1 + heat / 300 + (phi + 80) / 100"}, {}),
}
COMMON = {"mechanics.material": {"model": "neo-hooke", "mu": 20, "isochoric": True, "bulk": 100},
          "output": {"every": 1, "fields_every": 6, "probes": {"p": [3, 0.5]}}}


@pytest.mark.parametrize("name", VARIANTS)
def test_it_converges_to_the_monolithic_solution_at_first_order(monocor, name):
    settings, keys = VARIANTS[name]
    settings = {**COMMON, **settings}
    limit = monocor.run(TWITCH, {**settings, "time": {"end": 6, "tolerance": 1e-6}}).probes
    runs = [monocor.run(TWITCH, {**settings, **segregated(6, step, substeps=2, **keys)}).probes
            for step in (0.05, 0.025)]
    assert list(runs[0]) == list(limit)
    moving = [column for column in list(limit)[1:] if np.ptp(limit[column]) > 1e-9]
    assert len(moving) >= 4
    for column in moving:
        coarse, fine = (np.linalg.norm(run[column] - limit[column]) for run in runs)
        assert fine < 0.55 * coarse, column


def resume(monocor, settings, first, second):
    monocor.run(TWITCH, {**COMMON, **settings, **first}, out="out")
    return monocor.run(TWITCH, {**COMMON, **settings, **second}, out="out", options=["--resume"])


@pytest.mark.parametrize("name", VARIANTS)
def test_a_resumed_run_is_the_unbroken_one(monocor, name):
    settings, keys = VARIANTS[name]
    first, second = (segregated(end, 0.25, substeps=2, **keys) for end in (2, 6))
    resumed = resume(monocor, settings, first, second).probes
    for column, values in monocor.run(TWITCH, {**COMMON, **settings, **second}).probes.items():
        np.testing.assert_allclose(resumed[column], values, rtol=1e-5, atol=1e-6, err_msg=column)


@pytest.mark.parametrize("methods", [("segregated", "bdf2"), ("bdf2", "segregated")], ids=str)
def test_a_run_may_go_on_by_another_method(monocor, methods):
    first, second = ({"time": {"end": end, "method": method, "step": 0.02, "stretch": "explicit"}}
                     for end, method in zip((2, 4), methods))
    held = {"mechanics.active": {"tension": "0.05 * (phi + 80) * stretch", "measure": "nominal"}}
    resumed = resume(monocor, held, first, second).probes
    limit = monocor.run(TWITCH, {**COMMON, **held, "time": {"end": 4}}).probes
    for column in ("p.phi", "p.tension", "p.displacement_x"):
        assert np.abs(resumed[column] - limit[column]).max() < 0.03 * np.ptp(limit[column]), column


def test_a_pulse_need_only_be_seen_by_the_steps_that_it_acts_on(monocor):
    pulse = {"electrics.stimuli.0": {"start": 1, "duration": 1, "rate": 3}}
    run = monocor.run(INTEGRATOR, {**pulse, **segregated(10, 5, substeps=5)})
    assert run.probes["p.phi"][-1] == pytest.approx(3)
    monocor.run(INTEGRATOR, {**pulse, **segregated(10, 5, substeps=2)}, status=2)
    load = {"mechanics.body_force": "[1 < t < 3, 0]"}
    run = monocor.run(TWITCH, {**load, **segregated(10, 5, substeps=5)}, status=2)
    assert "mechanics.body_force" in run.stderr


@pytest.mark.parametrize("keys, complaint", [
    ({"theta": 0.4}, "theta is 0.4"), ({"theta": 1.1}, "theta is 1.1"),
    ({"substeps": 0}, "substeps"), ({"substeps": 1.5}, "substeps"),
    ({"stretch": "lagged"}, "explicit"), ({"mechanics": "adaptive"}, "backward-euler"),
    ({"iterations": 4}, "cannot guide the segregated method")])
def test_bad_keys_are_refused(monocor, keys, complaint):
    assert complaint in monocor.run(INTEGRATOR, segregated(10, 1, **keys), status=2).stderr


def test_its_keys_are_idle_under_another_method(monocor):
    run = monocor.run(INTEGRATOR, {"time.substeps": 2})
    assert "'substeps' has no effect with the adaptive method" in run.stderr


def test_a_state_that_overflows_is_named_and_the_rows_before_it_stay(monocor):
    monocor.write("cell.yaml", CELL.replace("gate - ion^2", "sqrt(2.5 - t)"))
    run = monocor.run("electrics: {cell: {file: cell.yaml}}\n", segregated(5, 1), status=3)
    assert "from t = 2 to 3 ms" in run.stderr and "ion is not a finite number" in run.stderr
    assert run.probes["time"][-1] == 2 and np.isfinite(run.probes["phi"]).all()


@pytest.mark.parametrize("end", [3, 5])
def test_a_limit_of_a_model_stops_the_run(monocor, end):
    limit = "limit: {holds: ion < 4.5, complaint: too much ion, advice: use less}\n"
    monocor.write("cell.yaml", CELL.replace("gate - ion^2", "1") + limit)
    run = monocor.run("electrics: {cell: {file: cell.yaml}}\n", segregated(end, 1), status=3)
    assert "too much ion" in run.stderr


def test_a_failure_of_the_solid_is_named(monocor):
    settings = {"mechanics.body_force": "[log(3 - t) - log(3), 0]"}
    run = monocor.run(TWITCH, {**settings, **segregated(6, 2)}, status=3)
    assert "from t = 2 to 4 ms" in run.stderr and "displacement_x at (" in run.stderr


def test_a_step_that_fails_half_way_is_taken_back_and_cut(monocor):
    """A substep of 2 ms makes the potential negative."""
    monocor.write("cell.yaml", "kind: cell\nstates:\n  phi: {initial: 1, rate: -phi / 1.5}\n"
                               "  sum: {rate: sqrt(phi)}\n")
    case = "electrics: {cell: {file: cell.yaml}}\n"
    cut = monocor.run(case, segregated(8, 4, substeps=2, least_step=1)).probes
    np.testing.assert_allclose(cut["phi"], 3.0**-np.arange(0, 9, 2))
    np.testing.assert_allclose(cut["sum"][-1], np.sum(3**-(np.arange(8) / 2)))
