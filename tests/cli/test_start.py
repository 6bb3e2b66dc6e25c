"""Preload and prestress."""
import numpy as np
import pytest
from pytest import approx

BAR = """
mesh:
  box: {size: [4, 1], cells: [4, 2], element: quad}
mechanics:
  density: 1
  material: {model: linear, mu: 5, bulk: 1e-9}
  boundary:
    - {at: xmin, displacement: {x: 0}}
    - {at: ymin, displacement: {y: 0}}
    - {at: xmax, traction: [0.1, 0]}
time: {end: 4, method: generalised-alpha, step: 0.1}
output:
  probes: {tip: [4, 1]}
"""

CUP = """
mesh:
  ellipsoid: {cells: [1, 3, 8]}
mechanics:
  prestress: true
  density: 1
  material: {model: neo-hooke, mu: 20, isochoric: true, bulk: 300}
  boundary:
    - {at: base, displacement: [0, 0, 0]}
    - {at: endo, pressure: 1}
time: {end: 3, method: backward-euler, step: 1}
output:
  probes: {apex: [0, 0, -17]}
  integrals:
    motion: dot(displacement, displacement)
    axial: stress[2, 2]
    wall: {at: [endo], of: "N[2] * (z - 5)"}
"""


def test_a_preloaded_bar_starts_stretched_and_stays_so(monocor):
    sudden = monocor.run(BAR).probes["tip.displacement_x"]
    preloaded = monocor.run(BAR, {"mechanics.preload": True}).probes["tip.displacement_x"]
    assert preloaded == approx(4 * 0.1 / 10, rel=1e-7)
    assert sudden[0] == 0 and sudden.max() > 1.5 * preloaded[0]


@pytest.mark.parametrize("element", ["quad", "tri"])
@pytest.mark.parametrize("formulation", ["displacement", "taylor-hood", "three-field"])
def test_a_prestressed_bar_reports_its_load_and_recoils_without_it(monocor, formulation, element):
    probes = monocor.run(BAR, {
        "mesh.box.element": element, "mechanics.formulation": formulation,
        "mechanics.prestress": True, "mechanics.density": None,
        "mechanics.boundary.2.traction": '["if(t < 0.15, 0.1, 0)", 0]', "time.end": 0.2}).probes
    assert probes["tip.displacement_x"][:2] == approx(0, abs=1e-10)
    assert probes["tip.stress_xx"][:2] == approx(0.1)
    # 2 mu e + S0 (1 + e) = 0
    assert probes["tip.displacement_x"][2] == approx(-4 * 0.1 / 10.1)


@pytest.mark.parametrize("changes", [
    {},
    {"mechanics.material.bulk": None},
    {"mechanics.material.bulk": None, "mechanics.formulation": "three-field",
     "mesh.ellipsoid.element": "tet", "mesh.ellipsoid.degree": 1},
    {"mechanics.boundary.0": {"at": "base", "spring": 3}},
    {"mechanics.active": {"tension": 2}, "time": {"end": 3}},
], ids=["bulk", "taylor-hood", "three-field", "on springs", "tense, under IDA"])
def test_a_prestressed_ventricle_stays_still(monocor, changes):
    probes = monocor.run(CUP, changes).probes
    assert np.sqrt(probes["motion"]) == approx(0, abs=1e-6)
    # Virtual work of the motion z - 5, which leaves the base alone.
    assert probes["axial"] == approx(-probes["wall"], rel=1e-6)
    assert probes["axial"][0] > 2000


@pytest.mark.parametrize("changes, words", [
    ({"mechanics.preload": True, "mechanics.prestress": True}, "keep one"),
    ({"mechanics.preload": True, "initial.displacement": [0, 0]}, "keep one"),
    ({"mechanics.preload": True, "mechanics.boundary.0.displacement": {"y": 0}}, "slide along x"),
])
def test_a_start_that_cannot_be_is_refused(monocor, changes, words):
    assert words in monocor.run(BAR, changes, status=2).stderr
