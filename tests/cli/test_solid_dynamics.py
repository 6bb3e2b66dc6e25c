"""Inertia and viscosity."""
import numpy as np
import pytest
from pytest import approx
from uniform import CUBE, FORMULATIONS, GENERAL, ONE, cube_energy, held_at, kirchhoff, stress_of

BLOCK = """
mesh:
  box: {size: [2, 1], cells: [2, 1], element: tri}
mechanics:
  density: 2
  material: {model: neo-hooke, mu: 5, isochoric: true}
time: {end: 3, tolerance: 1e-6}
output:
  every: 1
  probes: {p: [2, 1]}
"""


def with_formulation(formulation):
    bulk = {"mechanics.material.bulk": 50} if formulation == "displacement" else {}
    return {"mechanics.formulation": formulation, **bulk}


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_a_free_body_is_thrown_and_falls(monocor, formulation):
    probes = monocor.run(BLOCK, {**with_formulation(formulation), "initial.velocity": [0.3, 0.1],
                                 "mechanics.body_force": [0, -0.2]}).probes
    time = probes["time"]
    assert probes["p.displacement_x"] == approx(0.3 * time, abs=1e-4)
    assert probes["p.displacement_y"] == approx(0.1 * time - 0.05 * time**2, abs=1e-4)
    assert probes["p.velocity_y"] == approx(0.1 - 0.1 * time, abs=1e-4)


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_a_push_that_starts_and_stops_gives_its_impulse(monocor, formulation):
    """Viscosity lets the body come to rest in its own frame."""
    probes = monocor.run(BLOCK, {
        **with_formulation(formulation), "mechanics.viscosity": 10, "time.end": 30,
        "mesh.box.element": "quad",
        "mechanics.boundary": "[{at: xmin, traction: ['if(1 < t <= 3, 0.5, 0)', 0]}]"}).probes
    assert probes["p.velocity_x"][-1] == approx(0.5 * 2 / 4, rel=1e-3)


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("viscosity", [4, {"delta": 4, "beta": 3}])
def test_the_viscous_stress(monocor, viscosity, formulation):
    run = monocor.run(CUBE, {"mechanics.viscosity": viscosity, **held_at(GENERAL, "t / 2"),
                             "mechanics.formulation": formulation,
                             "time": {"end": 2, "method": "backward-euler", "step": 1}})
    speed = (GENERAL - ONE) / 2
    if viscosity == 4:
        viscous = 4 * GENERAL @ (speed.T @ GENERAL + GENERAL.T @ speed) / 2 @ GENERAL.T
    else:
        change = speed @ GENERAL.T + GENERAL @ speed.T
        viscous = np.linalg.det(GENERAL) * 4 * np.exp(3 * np.trace(change)) * change
    assert stress_of(run) == approx(kirchhoff(cube_energy, GENERAL) + viscous, abs=1e-7)


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("viscosity", [4, {"delta": 4, "beta": 3}])
def test_the_jacobian(monocor, viscosity, formulation):
    monocor.case("check", BLOCK, {**with_formulation(formulation), "mechanics.density": "1 + x",
                                  "mechanics.viscosity": viscosity}, ["--jacobian"])


def test_a_fluid_keeps_the_name_velocity(monocor):
    probes = monocor.run(BLOCK, {
        "stokes": "{viscosity: 1, boundary: [{at: xmin, velocity: [1, 0]}]}",
        "initial.solid_velocity": [0.5, 0]}).probes
    assert [probes["p.velocity_x"][-1], probes["p.solid_velocity_x"][-1]] == approx([1, 0.5], 1e-4)


@pytest.mark.parametrize("settings, message", [
    ({"mechanics.density": -1}, "'density' is negative"),
    ({"mechanics.density": "1 + t"}, "cannot change with time"),
    ({"mechanics.density": 0}, "free to slide"),
    ({"time": "null", "output": "null"}, "'density' has no effect"),
    ({"mechanics.viscosity": "x - 1"}, "'viscosity' is negative"),
    ({"mechanics.viscosity": {"beta": 1}}, "delta"),
])
def test_bad_dynamics_are_rejected(monocor, settings, message):
    assert message in monocor.run(BLOCK, settings, status=2).stderr
