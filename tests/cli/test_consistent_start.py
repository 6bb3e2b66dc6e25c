"""The first row of a run whose initial values miss its constraints, at index 1, 2 and 3."""
import pytest
from pytest import approx

METHODS = [{}, {"time.method": "bdf2", "time.step": 0.5}]


@pytest.mark.parametrize("method", METHODS)
def test_index_one_solves_for_the_algebraic_unknown_alone(monocor, method):
    probes = monocor.run("""
circulation:
  unknowns: {u: 10, w: 0}
  equations: [rate(u) = -w, w^3 + w = u]
time: {end: 1}
""", method).probes
    assert probes["u"][0] == 10
    assert probes["w"][0] == approx(2, abs=1e-9)


@pytest.mark.parametrize("method", METHODS)
def test_index_two_drops_the_impulse(monocor, method):
    """The flow jumps from 0 to 1. Then p = 3 q + 0.7 q' = 4.4, without the impulse 0.7 / h."""
    probes = monocor.run("""
circulation:
  unknowns: {q: 0, p: 0}
  equations: [q = 1 + 2 * t, p = 3 * q + 0.7 * rate(q)]
time: {end: 1}
""", method).probes
    assert probes["q"][0] == approx(1, abs=1e-7)
    assert probes["p"][0] == approx(4.4, abs=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_index_three_projects_the_velocity_and_drops_the_impulse(monocor, method):
    """An incompressible body is thrown at the bottom of a tight box. The velocity is a gradient, so
    its projection is 0. The body then rests, with the hydrostatic pressure 0.2 (1 - y)."""
    probes = monocor.run("""
mesh: {box: {size: [1, 1], cells: [2, 2], element: tri}}
mechanics:
  formulation: taylor-hood
  density: 2
  material: {model: neo-hooke, mu: 5, isochoric: true}
  body_force: [0, -0.2]
  boundary:
    - {at: [xmin, xmax], displacement: {x: 0}}
    - {at: ymin, displacement: {y: 0}}
initial: {velocity: [0, -0.1]}
time: {end: 1}
output: {probes: {p: [0.4, 0.25]}}
""", method).probes
    assert probes["p.displacement_y"][0] == approx(0, abs=1e-9)
    assert probes["p.velocity_y"][0] == approx(0, abs=1e-7)
    assert probes["p.pressure"][0] == approx(0.15, abs=1e-4)
