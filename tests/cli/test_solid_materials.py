"""Every law against its energy, which is written here again from its definition."""
import numpy as np
import pytest
from pytest import approx
from uniform import (CUBE, FIBRE, FORMULATIONS, FRAME, GENERAL, ONE, cube_energy, held_at,
                     isochoric, kirchhoff, stress_of)

MATERIAL = "mechanics.material"


def strain(gradient):
    """Green's, in the fibre frame."""
    return FRAME @ (gradient.T @ gradient - ONE) @ FRAME.T / 2


def stretches(gradient):
    return np.linalg.svd(gradient, compute_uv=False)


def mooney_rivlin(gradient):
    a, b, c = stretches(gradient)**2
    return 2 * (a + b + c - 3) + 0.7 * (a * b + b * c + c * a - 3)


def ogden(gradient):
    return sum(mu / alpha * (np.sum(stretches(gradient)**alpha) - 3)
               for mu, alpha in [(6.3, 1.3), (0.012, 5), (-0.1, -2)])


def guccione(gradient):
    return np.expm1(np.sum([[8, 4, 4], [4, 2, 2], [4, 2, 2]] * strain(gradient)**2))


def pole_zero(gradient):
    e = np.where(ONE, strain(gradient), abs(strain(gradient)))
    pole = np.where(ONE, [0.475, 0.619, 0.943], 0.8)
    return np.sum((1 + ONE) * e**2 / (pole - e)**np.where(ONE, [1.5, 1.5, 0.442], 1.2))


def myocardium(gradient, first_invariant, switch):
    e = 2 * strain(gradient)

    def term(a, b, argument):
        return a / (2 * b) * np.expm1(b * argument)
    return (term(0.059, 8.023, first_invariant - 3) + term(0.216, 11.436, e[0, 1]**2)
            + switch(e[0, 0]) * term(18.472, 16.026, e[0, 0]**2)
            + switch(e[1, 1]) * term(2.481, 11.12, e[1, 1]**2))


HOLZAPFEL = ("model: holzapfel-ogden, a: 0.059, b: 8.023, af: 18.472, bf: 16.026, as: 2.481, "
             "bs: 11.12, afs: 0.216, bfs: 11.436")
OGDEN = "model: ogden, mu1: 6.3, alpha1: 1.3, mu2: 0.012, alpha2: 5, mu3: -0.1, alpha3: -2"
LAWS = {
    "model: neo-hooke, mu: 3": lambda f: 1.5 * (np.sum(f**2) - 3),
    "model: mooney-rivlin, c1: 2, c2: 0.7": mooney_rivlin,
    OGDEN: ogden,
    "model: guccione, C: 2, bf: 8, bt: 2, bfs: 4": guccione,
    "model: pole-zero": pole_zero,
    HOLZAPFEL: lambda f: myocardium(f, np.sum(f**2), lambda e: 1),
    HOLZAPFEL + ", tension_only: true": lambda f: myocardium(f, np.sum(f**2), lambda e: e > 0),
    "model: arostica": lambda f: myocardium(f, np.sum(isochoric(f)**2),
                                            lambda e: 1 / (1 + np.exp(-100 * e))),
}
VOLUMETRIC = {"quadratic": lambda j: (j - 1)**2 / 2, "logarithmic": lambda j: np.log(j)**2 / 2,
              "ciarlet": lambda j: (j**2 - 1 - 2 * np.log(j)) / 4}
SHEET_SHORTENED = GENERAL @ FRAME.T @ np.diag([1, 0.92, 1]) @ FRAME


@pytest.mark.parametrize("split", [False, True])
@pytest.mark.parametrize("law", LAWS, ids=lambda law: law[7:17] + law[-4:])
def test_the_stress_of_each_law(monocor, law, split):
    def energy(f):
        return LAWS[law](isochoric(f) if split else f) + 10 * (np.linalg.det(f) - 1)**2
    settings = {MATERIAL: f"{{{law}, bulk: 20, isochoric: {split}}}", **held_at(SHEET_SHORTENED)}
    assert stress_of(monocor.run(CUBE, settings)) == approx(kirchhoff(energy, SHEET_SHORTENED),
                                                            abs=1e-7)


@pytest.mark.parametrize("law", [OGDEN, "model: pole-zero", "model: arostica"], ids=str.split)
def test_the_jacobian_of_each_law(monocor, law):
    monocor.case("check", CUBE, {MATERIAL: f"{{{law}, bulk: 20, volumetric: logarithmic}}",
                                 "mechanics.boundary": "[{at: xmin, spring: 1}]"}, ["--jacobian"])


def test_the_linear_law_is_linear(monocor):
    material = "{model: linear, mu: 3, lambda: 4}"
    run = monocor.run(CUBE, {MATERIAL: material, "mechanics.boundary": """
        [{at: xmin, displacement: {x: 0}}, {at: ymin, displacement: {y: 0}},
         {at: zmin, displacement: {z: 0}}, {at: xmax, traction: [2, 0, 0]}]"""})
    young, poisson = 3 * (3 * 4 + 2 * 3) / (4 + 3), 4 / (2 * (4 + 3))
    assert run.probes["p.displacement_x"][-1] == approx(0.3 * 2 / young)
    assert run.probes["p.displacement_y"][-1] == approx(-0.6 * 2 * poisson / young)


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("kind", VOLUMETRIC)
def test_each_volumetric_energy(monocor, kind, formulation):
    def energy(f):
        return 1.5 * (np.sum(isochoric(f)**2) - 3) + 20 * VOLUMETRIC[kind](np.linalg.det(f))
    run = monocor.run(CUBE, {f"{MATERIAL}.volumetric": kind, "mechanics.formulation": formulation,
                             **held_at(GENERAL)})
    assert stress_of(run) == approx(kirchhoff(energy, GENERAL), abs=1e-7)


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_the_derived_fields(monocor, formulation):
    """The strain energy is seen through an equation that sets a field to it."""
    run = monocor.run(CUBE, {"mechanics.formulation": formulation, **held_at(GENERAL),
                             "equations.w": "{capacity: 0, source: energy - w}"})
    fibre, volume = GENERAL @ FIBRE, np.linalg.det(GENERAL)
    stress = fibre @ kirchhoff(cube_energy, GENERAL) @ fibre / (volume * fibre @ fibre)
    assert [run.probes[f"p.{name}"][-1] for name in ("J", "fibre_stretch", "fibre_stress", "w")] \
        == approx([volume, np.linalg.norm(fibre), stress, cube_energy(GENERAL)], abs=1e-7)


@pytest.mark.parametrize("diagonal", [[1, 1, 1], [1.2, 1.2, 1.2], [1.0001, 1, 1], [1.003, 1, 0.999],
                                      [3, 0.6, 0.6], [0.4, 1.6, 1.6], [0.4, 1.6, 1.605]], ids=str)
def test_ogden_at_equal_stretches(monocor, diagonal):
    gradient = FRAME.T @ np.diag(diagonal) @ FRAME
    run = monocor.run(CUBE, {MATERIAL: f"{{{OGDEN}, compressible: true}}", **held_at(gradient)})
    principal = sum(mu * np.array(diagonal, float)**alpha
                    for mu, alpha in [(6.3, 1.3), (0.012, 5), (-0.1, -2)])
    assert stress_of(run) == approx(FRAME.T @ np.diag(principal) @ FRAME, abs=1e-9)


def test_ogden_in_plane_strain_from_rest(monocor):
    run = monocor.run("""
mesh:
  box: {size: [1, 1], cells: [1, 1], element: tri}
mechanics:
  material: {model: ogden, mu1: 2, alpha1: 7}
  boundary:
    - {at: xmin, displacement: {x: 0}}
    - {at: ymin, displacement: {y: 0}}
    - {at: xmax, traction: [2 * (1.3^7 - 1.3^-7) / 1.3, 0]}
output:
  probes: {p: [1, 1]}
""")
    assert run.probes["p.displacement_x"][-1] == approx(0.3, abs=1e-8)


def test_a_step_past_a_pole_is_shortened(monocor):
    """With an even exponent the law has a second, false solution beyond the pole."""
    bar = """
mesh:
  box: {size: [1], cells: [2]}
mechanics:
  material: {model: pole-zero, bff: 2, compressible: true}
  boundary: [{at: xmin, displacement: [0]}, {at: xmax, traction: [5000]}]
output:
  probes: {p: [1]}
"""
    stretch = 1 + monocor.run(bar).probes["p.displacement_x"][-1]
    e = (stretch**2 - 1) / 2
    assert stretch * 4 * 0.475 * e / (0.475 - e)**3 == approx(5000, rel=1e-6)
    run = monocor.run(bar, {"mechanics.boundary.1": "{at: xmax, displacement: [0.5]}"}, status=3)
    assert "passes its pole" in run.stderr


LAYERS = """
mesh:
  box: {size: [2, 1], cells: [4, 1], element: quad}
regions: {left: x < 1, right: x > 1}
mechanics:
  material:
    - {in: left, model: linear, mu: 2 / (1.5 - x)}
    - {in: right, model: linear, mu: 5}
  degree: 2
  boundary:
    - {at: xmin, displacement: [0, 0]}
    - {at: xmax, traction: [1, 0]}
output:
  probes: {middle: [1, 1], tip: [2, 1]}
"""


def test_regions_in_series(monocor):
    """The left modulus is valid only in its own region."""
    probes = monocor.run(LAYERS).probes
    assert [probes[f"{name}.displacement_x"][-1] for name in ("middle", "tip")] \
        == approx([0.25, 0.35])


@pytest.mark.parametrize("formulation", FORMULATIONS[1:])
def test_a_confined_body_with_a_compressible_region_has_a_definite_pressure(monocor, formulation):
    probes = monocor.run(LAYERS, {
        MATERIAL: """[{in: left, model: neo-hooke, mu: 3, isochoric: true},
                      {in: right, energy: I8fs^2 + (I4f - 0.81)^2, bulk: 20}]""",
        "mechanics.formulation": formulation,
        "mechanics.boundary": """[{at: all, displacement: {y: 0}}, {at: xmin, displacement: {x: 0}},
                                  {at: xmax, displacement: {x: -0.1}}]"""}).probes
    assert [probes[name][-1] for name in ("middle.displacement_x", "tip.J", "middle.pressure")] \
        == approx([0, 0.9, 2], abs=1e-8)


def test_the_three_field_pressure_jumps_between_materials(monocor):
    """Two layers are stretched side by side, and each is free across: p = mu / stretch^2."""
    probes = monocor.run(LAYERS, {
        MATERIAL: "[{in: left, model: neo-hooke, mu: 1}, {in: right, model: neo-hooke, mu: 50}]",
        "mechanics.formulation": "three-field", "mechanics.degree": 1, "mesh.box.element": "tri",
        "output.probes.middle": [0.9, 0.5],
        "mechanics.boundary": """[{at: [ymin, ymax], displacement: {y: y / 4}},
                                  {at: xmin, displacement: {x: 0}}]"""}).probes
    assert [probes["middle.pressure"][-1], probes["tip.pressure"][-1]] == approx([0.64, 32])


@pytest.mark.parametrize("settings, message", [
    ({f"{MATERIAL}.0.in": "x < 0.5"}, "the cell at (0.75, 0.5) has no material"),
    ({f"{MATERIAL}.0.in": "x < 1.5"}, "case.yaml:8:7: the cell at (1.25, 0.5) has two materials"),
    ({MATERIAL: []}, "has no material"),
    ({f"{MATERIAL}.1.volumetric": "ciarlet"}, "give 'bulk' too"),
    ({f"{MATERIAL}.1.isochoric": True}, "give 'bulk' too"),
    ({f"{MATERIAL}.1.lambda": -4}, "give a lambda above"),
    ({f"{MATERIAL}.1.nu": 0.3}, "has no parameter 'nu'"),
    ({MATERIAL: "{model: ogden, mu1: 1, alpha1: 2, mu2: 1}"}, "a term has no exponent"),
    ({f"{MATERIAL}.1": "{in: right, model: neo-hooke, mu: 1}",
      "mechanics.formulation": "displacement"}, "needs a pressure"),
])
def test_a_bad_material_is_rejected(monocor, settings, message):
    assert message in monocor.run(LAYERS, settings, status=2).stderr
