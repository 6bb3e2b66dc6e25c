"""Linear terms are assembled, and others are swept over. Both must solve the same equations."""
import numpy as np
import pytest
from small_cases import DIMENSIONS

# A factor that is 1 to every digit, but which is not linear.
NONLINEAR = "(1 + 1e-40 * u^2)"
DIFFUSION = """\
mesh: {{box: {{size: {size}, cells: {cells}, element: {element}}}}}
equations:
  u:
    degree: {degree}
    flux: {factor} * (2 + sin(t)) * (1 + x) * grad(u)
    capacity: 1
    source: grad(u)[0] + t * u - x * t - sin(x * t)
    boundary: [{{at: xmin, value: 1 + t}}]
initial: {{u: cos(x)}}
time: {{end: 0.5, method: backward-euler, step: 0.25}}
solver: {{tolerance: 1e-12}}
output:
  integrals: {{square: u^2}}
"""


@pytest.mark.parametrize("degree", [1, 2])
@pytest.mark.parametrize("element", DIMENSIONS)
def test_a_linear_equation_is_that_of_the_sweep(monocor, element, degree):
    dimension = DIMENSIONS[element]
    assembled, swept = (monocor.run(DIFFUSION.format(
        size=[1, 2, 3][:dimension], cells=[4, 3, 2][:dimension], element=element, degree=degree,
        factor=factor)).probes["square"] for factor in (1, NONLINEAR))
    assert abs(swept[-1] / swept[0] - 1) > 0.1
    assert assembled == pytest.approx(swept, rel=1e-10)


TISSUE = """\
mesh: {box: {size: [3, 3, 3], cells: [15, 15, 15]}}
electrics:
  diffusivity: [0.2, 0.05]
  states: nodes
  cell: {model: aliev-panfilov}
  stimuli: [{in: x < 1 and y < 2, duration: 2, rate: 30}]
time: {end: 2, method: backward-euler, step: 0.5}
output:
  probes: {inside: [0.4, 1, 1], edge: [1, 2, 3], beyond: [1.4, 0, 0]}
"""


def test_a_bidomain_whose_fields_are_factorised_apart_is_its_monodomain(monocor):
    """With equal anisotropy, Di De / (Di + De) is the monodomain's diffusivity. The mesh is large
    enough for the preconditioner to split the two potentials."""
    one = monocor.run(TISSUE).probes
    two = monocor.run(TISSUE, {"electrics.model": "bidomain", "electrics.diffusivity": {
        "intracellular": [0.3, 0.075], "extracellular": [0.6, 0.15]}}).probes
    assert np.ptp(one["inside.phi"]) > 30
    for name in "inside.phi", "edge.phi", "beyond.phi":
        assert two[name] == pytest.approx(one[name], abs=1e-4)


CONTRACTING = """\
mesh: {box: {size: [4, 2], cells: [2, 1]}}
electrics:
  diffusivity: 1
  refine: 1
  states: nodes
  cell: {model: aliev-panfilov}
  stimuli: [{in: x < 1, duration: 2, rate: 30}]
mechanics:
  material: {model: neo-hooke, mu: 7, bulk: 50, isochoric: true}
  active: {model: nash-panfilov, k: 0.05}
  boundary: [{at: xmin, displacement: [0, 0]}]
time: {end: 1}
"""


@pytest.mark.parametrize("deformation", ["dal", "froehlich", "none"])
def test_the_jacobian_is_exact_where_only_some_terms_are_assembled(monocor, deformation):
    checked = monocor.case("check", CONTRACTING, {"electrics.deformation": deformation},
                           options=["--jacobian"])
    assert "displacement" in checked.stdout
