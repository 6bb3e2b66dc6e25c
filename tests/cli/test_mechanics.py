"""Supports, loads and active stress against homogeneous deformations in closed form."""
import pytest

from small_cases import DIMENSIONS, MIXED_MESH, box

MU, BULK = 3, 20
SOLID = f"""\
mechanics:
  material: {{model: neo-hooke, mu: {MU}, bulk: {BULK}, isochoric: true}}
"""
FORMS = [("displacement", 1), ("displacement", 2), ("taylor-hood", 2), ("three-field", 1),
         ("three-field", 2)]


def nominal_stress(a, b=1, c=1):
    """dW/da for the stretches a, b and c."""
    volume = a * b * c
    return (MU * volume**(-2 / 3) * (a - (a * a + b * b + c * c) / (3 * a))
            + BULK * (volume - 1) * b * c)


def solve(monocor, element, loads, confined=False, **more):
    """The far corner of a 2 x 1 x 1 block on rollers, which also line its sides if `confined`."""
    dimension = DIMENSIONS.get(element, 2)
    axes = "xyz"[:dimension]
    rollers = [{"at": f"{axis}min", "displacement": {axis: 0}} for axis in axes]
    rollers += [{"at": f"{axis}max", "displacement": {axis: 0}} for axis in axes[1:] if confined]
    mesh = ({"file": monocor.write("mixed.msh", MIXED_MESH)} if element == "mixed"
            else {"box": box(element, (2, 1, 1), (2, 1, 1))})
    settings = {"mesh": mesh, "mechanics.boundary": rollers + loads,
                "output.probes.p": [2, 1, 1][:dimension],
                **{f"mechanics.{key}": value for key, value in more.items()}}
    return {name[2:]: column[-1] for name, column in monocor.run(SOLID, settings).probes.items()}


@pytest.mark.parametrize("element", [*DIMENSIONS, "mixed"])
def test_a_traction_and_a_spring_share_a_confined_stretch(monocor, element):
    pull = nominal_stress(1.25) + 4 * 0.5
    corner = solve(monocor, element, [{"at": "xmax", "traction": [pull, 0, 0], "spring": 4}], True)
    assert corner["displacement_x"] == pytest.approx(0.5, rel=1e-9)
    assert corner["stress_xx"] == pytest.approx(1.25 * nominal_stress(1.25), rel=1e-9)
    assert corner["stress_zz"] == pytest.approx(nominal_stress(1, 1.25), rel=1e-9)
    assert corner["pressure"] == pytest.approx(-BULK * 0.25, rel=1e-9)


@pytest.mark.parametrize("formulation, degree", FORMS)
@pytest.mark.parametrize("element", [*DIMENSIONS, "mixed"])
def test_a_pressure_follows_the_shrinking_surface(monocor, element, formulation, degree):
    dimension = DIMENSIONS.get(element, 2)
    pressure = -nominal_stress(*[0.95] * dimension) / 0.95**(dimension - 1)
    corner = solve(monocor, element, [{"at": "all", "pressure": pressure}],
                   formulation=formulation, degree=degree)
    assert corner["displacement_x"] == pytest.approx(-0.1, rel=1e-9)
    assert corner["stress_xx"] == pytest.approx(-pressure * 0.95**dimension, rel=1e-9)


@pytest.mark.parametrize("formulation", ["taylor-hood", "three-field"])
@pytest.mark.parametrize("element, power", [("tri", 3), ("quad", 3), ("tet", 2), ("hex", 2)])
def test_an_incompressible_bar_narrows_as_it_stretches(monocor, element, power, formulation):
    corner = solve(monocor, element, [{"at": "xmax", "traction": [MU * (1.5 - 1.5**-power), 0, 0]}],
                   material={"model": "neo-hooke", "mu": MU}, formulation=formulation)
    assert corner["displacement_x"] == pytest.approx(1, rel=1e-9)
    assert corner["displacement_y"] == pytest.approx(1.5**((1 - power) / 2) - 1, rel=1e-9)


@pytest.mark.parametrize("measure, nominal_per_tension", [
    ("second-piola", 0.8), ("nominal", 1), ("cauchy", 1), ("isochoric", 0.8**(1 / 3))])
def test_each_measure_of_tension_shortens_a_confined_bar(monocor, measure, nominal_per_tension):
    tension = -nominal_stress(0.8) / nominal_per_tension
    corner = solve(monocor, "quad", [], True, active={"tension": tension, "measure": measure})
    assert corner["displacement_x"] == pytest.approx(-0.4, rel=1e-9)


def test_a_spring_acts_axis_by_axis(monocor):
    """Nothing strains: the springs carry the traction where it acts."""
    run = monocor.run(SOLID, {
        "mesh.box": box("hex"), "output.probes.p": [1, 1, 1],
        "mechanics.boundary": [{"at": "zmin", "spring": [1, 2, 4], "traction": [0.1, 0.1, 0.1]}]})
    assert [run.probes[f"p.displacement_{axis}"][-1] for axis in "xyz"] == pytest.approx(
        [0.1, 0.05, 0.025], rel=1e-9)


def test_the_default_stabilisation_bears_a_tension_far_above_the_shear_modulus(monocor):
    probes = monocor.run(monocor.root / "verify/twitch.yaml", {
        "mechanics.formulation": "three-field", "mechanics.material.bulk": None,
        "time.end": 30, "output.integrals.volume": "J"}, kernels=None).probes
    assert probes["far.displacement_x"][-1] < -1
    assert abs(probes["volume"] - 800).max() < 1e-3
