"""An incompressible body that is in motion at a start or a restart."""
import numpy as np
import pytest
from pytest import approx

FLOW = """
mesh:
  box: {size: [2, 2], cells: [4, 4], element: tri}
mechanics:
  degree: 2
  density: 1
  material: {model: neo-hooke, mu: 10, isochoric: true}
  body_force: [1e-9 * (t > 0.5), 0]
  boundary:
    - {at: all, displacement: [(x - 1) * expm1(t / 2), (y - 1) * expm1(-t / 2)]}
initial: {velocity: [(x - 1) / 2, (1 - y) / 2]}
time: {end: 1, tolerance: 1e-8}
output:
  every: 0.25
  probes: {centre: [1, 1], side: [2, 1]}
"""


@pytest.mark.parametrize("viscosity", [0, 3])
@pytest.mark.parametrize("formulation", ["taylor-hood", "three-field"])
def test_the_pressure_of_a_pure_strain_balances_its_acceleration(monocor, formulation, viscosity):
    probes = monocor.run(FLOW, {"mechanics.formulation": formulation,
                                "mechanics.viscosity": viscosity}).probes
    drop = probes["centre.pressure"] - probes["side.pressure"]
    assert drop == approx(np.exp(probes["time"]) / 8, rel=1e-3)
