"""`electrics.refine`: the tissue on a finer mesh than the solid, in one system."""
import meshio
import numpy as np
import pytest
from netCDF4 import Dataset, chartostring
from numpy.testing import assert_allclose

from small_cases import DIMENSIONS, TWITCH, box

FINE = {"electrics.refine": 1}
NODES = {"electrics.states": "nodes", "electrics.mass": "lumped"}
CALCIUM = {"electrics.cell": {"model": "beeler-reuter"}, "electrics.stimuli.0.rate": 30,
           "mechanics.active": {"model": "land"}}

# Tissue with a scar in a bath, between a ground and an electrode. Nothing acts back on it.
BATH = """\
mesh:
  box: {size: [4, 2], cells: [4, 2]}
regions: {tissue: x > 1 and x < 3, scar: x > 2 and x < 3 and y > 1,
          healthy: x > 1 and x < 3 and (x < 2 or y < 1), corner: x > 3 and y > 1}
fibres: {fibre: [2, 1 + x, 0]}
electrics:
  model: bidomain
  in: tissue
  deformation: none
  conductivity: {intracellular: [0.2, 0.02], extracellular: [0.6, 0.2]}
  surface_to_volume: 14
  capacitance: 0.01
  bath: {conductivity: 2}
  cell:
    - {in: healthy, model: aliev-panfilov}
    - {in: scar, model: passive, time_constant: 5}
  stimuli: [{in: x < 1.5, duration: 1, rate: 60}]
  electrodes:
    - {at: xmin, potential: 3 * y}
    - {at: xmax, current: 10, start: 1, duration: 1}
mechanics:
  material: {model: neo-hooke, mu: 10, isochoric: true, bulk: 100}
  active: {model: nash-panfilov, k: 0.05}
  boundary: [{at: x == 1, displacement: [0, 0, 0]}]
time: {end: 2, method: backward-euler, step: 0.5}
solver: {tolerance: 1.0e-11}
output:
  probes: {a: [1.3, 0.4], b: [2.6, 1.7], c: [3.4, 0.3], corner: [2, 1]}
  integrals: {total: {of: phi, in: scar}, outside: {of: phi_e, at: ymax}}
  maxima: {highest: phi}
  means: {recovered: recovery}
  activation: {activated: -75}
"""


def assert_columns_agree(run, reference, tolerance=1e-7):
    found = run.probes
    for name, column in reference.probes.items():
        assert_allclose(found[name], column, atol=tolerance * np.nanmax([1, *abs(column)]), rtol=0,
                        err_msg=name)


def electrics_alone_on_a_fine_mesh(monocor, case, settings, levels=1):
    return monocor.run(case, {**settings, "mechanics": None, "mesh.refine": levels})


@pytest.mark.parametrize("settings", [
    {}, NODES, {"mesh.box.element": "tri", "electrics.degree": 2}, {"mechanics.degree": 2},
    {"electrics.electrodes.1": {"in": "corner", "name": "e", "potential": 40}},
    {"electrics.electrodes.1": {"in": "corner", "capacitor": {"capacitance": 1, "voltage": 40}}},
    {"electrics.electrodes": [{"at": "xmin", "current_density": 5},
                              {"at": "xmax", "current_density": -5}]},
    {"electrics.stimuli.1": {"at": "x == 3", "current_density": "2 * y"}},
    {"electrics.currents": [{"model": "electroporation", "in": "scar"}]}], ids=str)
def test_bath_electrodes_and_regions_are_those_of_the_fine_mesh(monocor, settings):
    assert_columns_agree(monocor.run(BATH, {**settings, **FINE}),
                         electrics_alone_on_a_fine_mesh(monocor, BATH, settings))


@pytest.mark.parametrize("element", DIMENSIONS)
def test_every_shape_nests(monocor, element):
    dimension = DIMENSIONS[element]
    levels = 2 if dimension < 3 else 1
    settings = {"mesh.box": box(element, (4, 2, 2)), "electrics.deformation": "none", "time.end": 2,
                "fibres": None, "solver.tolerance": 1e-11,
                "initial.phi": "-80 + x * (1 + y) + z^2",
                "output.probes.tip": [2.7, 1.2, 0.3][:dimension]}
    assert_columns_agree(monocor.run(TWITCH, {**settings, "electrics.refine": levels}),
                         electrics_alone_on_a_fine_mesh(monocor, TWITCH, settings, levels))


@pytest.mark.parametrize("settings", [
    {}, NODES, {"mechanics.formulation": "three-field", "mesh.box.element": "tri"},
    {"mechanics.density": 50, "time": {"end": 4, "tolerance": 1e-9}, "output.every": 1},
    {**CALCIUM, "time": {"end": 10, "method": "bdf2", "step": 0.1}},
    {**CALCIUM, **NODES, "time": {"end": 10, "method": "bdf2", "step": 0.1}},
    {"mechanics.prestress": True, "mechanics.boundary.1": {"at": "ymax", "pressure": 0.05}},
    {"mechanics.preload": True, "mechanics.density": 50,
     "mechanics.boundary.1": {"at": "ymax", "pressure": 0.05}},
    {"mechanics.active.diffusivity": 1}], ids=str)
def test_under_a_uniform_potential_the_solid_is_that_of_one_mesh(monocor, settings):
    settings = {"electrics.stimuli.0.in": None, "time.end": 6, "solver.tolerance": 1e-11,
                "output.reactions.wall": "xmin", "output.means.pull": "tension", **settings}
    single = monocor.run(TWITCH, settings)
    assert abs(single.probes["tip.displacement_x"][-1]) > 1e-5
    assert_columns_agree(monocor.run(TWITCH, {**settings, **FINE}), single, 1e-6)


VENTRICLE = """\
mesh: {ellipsoid: {cells: [2, 3, 4], degree: 1}}
fibres: {rule: {}}
electrics:
  diffusivity: [1, 0.2]
  cell: {model: aliev-panfilov}
  stimuli: [{duration: 2, rate: 40}]
mechanics:
  material: {model: neo-hooke, mu: 10, isochoric: true, bulk: 100}
  active: {model: nash-panfilov, k: 0.05}
  boundary: [{at: base, displacement: [0, 0, 0]}]
time: {end: 3, method: backward-euler, step: 1}
solver: {tolerance: 1.0e-11}
output:
  integrals: {inner: {of: 1, at: mesh.transmural < 0.01}, cap: {of: 1, at: z < -8}}
  means: {depth: {of: mesh.transmural, in: mesh.transmural < 0.6}}
  reactions: {half: z > 4.99 and x > 1}
"""


@pytest.mark.parametrize("settings", [
    {"output.cavities.lv.at": "endo"},
    {"circulation": {"cavities": {"lv": {"at": "endo"}},
                     "equations": ["rate(lv.volume) = -lv.pressure"]}}],
    ids=["measured", "loaded"])
def test_data_cavities_and_places_by_formula_are_those_of_one_mesh(monocor, settings):
    assert_columns_agree(monocor.run(VENTRICLE, {**settings, **FINE}),
                         monocor.run(VENTRICLE, settings))


def test_the_tissue_conducts_in_the_coarse_solids_shape(monocor):
    """A mode decays at the rate D (k / stretch)^2, as linear elements of 1/4 mm have it."""
    case = """
        mesh: {box: {size: [4, 1], cells: [2, 1]}}
        electrics: {refine: 3, diffusivity: 1, cell: {model: passive, rest: 0, time_constant: 1e30}}
        mechanics:
          material: {model: neo-hooke, mu: 1, bulk: 10}
          boundary: [{at: all, displacement: [x, 0]}]
        initial: {phi: cos(pi * x / 4)}
        time: {end: 1, method: backward-euler, step: 1}
        output: {probes: {p: [0, 0]}}"""
    decay = 6 * 16 * (1 - np.cos(np.pi / 16)) / (2 + np.cos(np.pi / 16)) / 2**2
    assert monocor.run(case).probes["p.phi"][-1] == pytest.approx(1 / (1 + decay), rel=1e-8)


@pytest.mark.parametrize("curved", [False, True], ids=["mixed", "curved"])
def test_a_uniform_deformation_reaches_the_fine_cells_of_any_shape(monocor, curved):
    case = """
        electrics: {diffusivity: [2, 0.5], cell: {model: passive, time_constant: 9}}
        mechanics:
          material: {model: neo-hooke, mu: 1, bulk: 10}
          boundary: [{at: all, displacement: [0.2 * x + 0.1 * z, 0.1 * x, -0.1 * z]}]
        initial: {phi: 50 * sin(x + y - z)}
        time: {end: 1, method: backward-euler, step: 1}
        output: {integrals: {square: phi^2}, maxima: {most: J}, minima: {least: J}}"""
    mesh = monocor.root / "meshes/mixed.msh"
    if curved:
        mesh = monocor.folder / "curved.e"
        monocor.write("made.yaml", "mesh: {ellipsoid: {cells: [1, 3, 4], element: tet}}")
        monocor("mesh", "convert", "made.yaml", mesh)
    run = monocor.run(case, {"mesh.file": str(mesh), **FINE})
    assert_allclose([run.probes["most"], run.probes["least"]], 1.2 * 0.9, rtol=1e-6)
    assert_columns_agree(run, monocor.run(case, {"mesh.file": str(mesh), "mesh.refine": 1}), 1e-6)


def test_the_solid_and_its_tension_stay_coarse(monocor):
    def unknowns(levels):
        summary = monocor.run(TWITCH, {"electrics.refine": levels, "electrics.model": "monodomain",
                                       "electrics.diffusivity": 1, "time.end": 1}).summary
        return summary["shared_unknowns"], summary["unknowns"] - summary["shared_unknowns"]
    assert unknowns(0) == (8 + 2 * 8, 12 + 12)
    assert unknowns(2) == (13 * 5 + 2 * 8, 16 * 12 + 12)


def test_only_the_tissue_has_fine_unknowns(monocor):
    settings = {"electrics.model": "monodomain", "electrics.diffusivity": 1, "time.end": 3,
                "electrics.in": "left", "regions.left": "x < 2", "electrics.refine": 2}
    run = monocor.run(TWITCH, settings)
    assert run.summary["shared_unknowns"] == 5 * 5 + 2 * 8
    assert np.isnan(run.probes["tip.phi"]).all() and run.probes["tip.displacement_x"][-1] < -1e-4


@pytest.mark.parametrize("degrees", [(1, 1), (1, 2), (2, 1)], ids=str)
def test_the_results_show_the_fields_of_both_meshes(monocor, degrees):
    run = monocor.run(TWITCH, {**FINE, "electrics.degree": degrees[0], "time.end": 4,
                               "mechanics.degree": degrees[1], "output.probes.tip": [3, 1]})
    points = meshio.read(run.out / "fields.e").points
    assert len(points) == (6 * degrees[0] + 1) * (2 * degrees[0] + 1)
    node, = np.flatnonzero(np.hypot(points[:, 0] - 3, points[:, 1] - 1) < 1e-9)
    with Dataset(run.out / "fields.e") as file:
        names = list(chartostring(file["name_nod_var"][:]))
        for name in ("phi", "phi_e", "recovery", "displacement_x", "tension", "stress_xx"):
            value = file[f"vals_nod_var{names.index(name) + 1}"][-1, node]
            assert value != 0 and value == pytest.approx(run.probes[f"tip.{name}"][-1], rel=1e-9)


@pytest.mark.parametrize("settings", [
    {}, NODES, CALCIUM, {**CALCIUM, **NODES},
    {"electrics.currents": [{"model": "stretch-linear"}], "electrics.states": "nodes"},
    {"electrics.deformation": "froehlich", "electrics.degree": 2, **NODES},
    {"electrics.stress_assisted": 0.01, "mechanics.formulation": "three-field"},
    {"electrics.stress_assisted": 0.01, "mechanics.formulation": "three-field",
     "mesh.box.element": "tri", "mechanics.degree": 2},
    {"electrics.stress_assisted": 0.01, "mechanics.formulation": "taylor-hood"},
    {"mechanics.active.diffusivity": 1, "mesh.box": box("wedge"), "output": None},
    {"mechanics.active": None,
     "mechanics.active_strain": {"model": "propp-strain", "calcium": "recovery"}}], ids=str)
def test_the_jacobian_across_the_meshes(monocor, settings):
    run = monocor.case("check", TWITCH, {"mesh.box.cells": [2, 1], **FINE, **settings},
                       options=["--jacobian"])
    assert "displacement" in run.stdout


def test_newton_keeps_its_pace_with_the_couplings_out_of_the_factors(monocor):
    single = monocor.run(TWITCH, {"mesh.refine": 1}).summary["newton_iterations"]
    for linear in ("auto", "klu"):
        double = monocor.run(TWITCH, {**FINE, "solver.linear": linear})
        assert double.summary["newton_iterations"] <= 1.2 * single


def test_native_kernels_on_two_threads_agree(monocor):
    settings = {**FINE, **NODES, "time.end": 3}
    run = monocor.run(TWITCH, settings, kernels="native", env={"OMP_NUM_THREADS": "2"})
    assert_columns_agree(run, monocor.run(TWITCH, settings), 1e-6)


@pytest.mark.parametrize("settings", [FINE, NODES, {**FINE, **NODES}], ids=str)
def test_a_run_resumes(monocor, settings):
    monocor.run(BATH, {**settings, "time.end": 1}, out="out")
    assert_columns_agree(monocor.run(BATH, settings, out="out", options=["--resume"]),
                         monocor.run(BATH, settings))
    monocor.run(BATH, {"time.end": 3}, out="out", options=["--resume"], status=2)


@pytest.mark.parametrize("settings, message", [
    ({"electrics.refine": -1}, "0 to 6"), ({"electrics.refine": 1.5}, "0 to 6"),
    ({"electrics.refine": 6, "mesh.box.cells": [100, 100]}, "the fine mesh would have"),
    ({**FINE, "mesh": None, "mechanics": None, "output": None, "fibres": None},
     "nothing to refine")])
def test_a_bad_refinement(monocor, settings, message):
    assert message in monocor.run(TWITCH, settings, status=2).stderr
