"""A valid mesh that is not the body its author meant gets a warning, or is mended."""
import itertools

import meshio
import netCDF4
import numpy as np
import pytest
from pytest import approx

# The solution is u = x, if the cells are joined.
LAPLACE = """\
mesh: {file: mesh.vtu}
equations:
  u: {flux: grad(u), boundary: [{at: x < 1e-6, value: 0}, {at: x > 1.999, value: 2}]}
output: {probes: {p: [1.5, 0.5]}}
"""
SQUARE = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]], dtype=float)
CUBE = np.concatenate([SQUARE, SQUARE + [0, 0, 1]])


def write(monocor, points, cells, **data):
    meshio.write(monocor.folder / "mesh.vtu", meshio.Mesh(np.array(points, float), cells, **data))


def two_squares(monocor, gap=0):
    write(monocor, [*SQUARE, *(SQUARE + [1 + gap, 0, 0])], [("quad", [[0, 1, 2, 3], [4, 5, 6, 7]])])


def test_coincident_nodes_are_merged_on_request(monocor):
    two_squares(monocor)
    assert "coincide" in monocor.run(LAPLACE).stderr
    merged = monocor.run(LAPLACE, {"mesh.merge_nodes": True})
    assert "warning:" not in merged.stderr and merged.probes["p.u"] == approx(1.5)
    cut = monocor.run(LAPLACE, {"mesh.merge_nodes": False})
    assert "warning:" not in cut.stderr and cut.probes["p.u"] == approx(2)


def test_separate_pieces_are_counted(monocor):
    two_squares(monocor, gap=0.1)
    assert "2 pieces" in monocor.run(LAPLACE).stderr


def test_a_hanging_node_is_found(monocor):
    write(monocor, [*SQUARE, [2, 0, 0], [2, 0.5, 0], [2, 1, 0], [1, 0.5, 0]],
          [("quad", [[0, 1, 2, 3], [1, 4, 5, 7], [7, 5, 6, 2]])])
    assert "hanging node" in monocor.run(LAPLACE).stderr


def test_a_line_between_two_pieces_is_said_to_be_left_out(monocor):
    write(monocor, [*SQUARE, *(SQUARE + [1.2, 0, 0])],
          [("quad", [[0, 1, 2, 3], [4, 5, 6, 7]]), ("line", [[1, 4]])])
    assert "lie on no cell" in monocor.run(LAPLACE).stderr


def test_unused_directions_are_named(monocor):
    write(monocor, SQUARE, [("quad", [[0, 1, 2, 3]])], cell_data={"DIR": [[[0.0, 1, 0]]]})
    case = "mesh: {file: mesh.vtu}\nelectrics: {diffusivity: [2, 1], cell: {model: passive, " \
           "time_constant: 1}}\ntime: {end: 1}"
    guessed = monocor.case("check", case)
    assert "mesh.DIR" in guessed.stderr and "along x, by default" in guessed.stdout
    assert "warning:" not in monocor.case("check", case, {"fibres.fibre": "mesh.DIR"}).stderr


def write_elbow(monocor):
    """A block of unit cubes with a bent tunnel of three, which opens on two of its sides."""
    hollow = {(1, 1, 1), (1, 1, 2), (2, 1, 1)}
    corners = [CUBE + at for at in itertools.product(range(3), repeat=3) if at not in hollow]
    points, cells = np.unique(np.concatenate(corners), axis=0, return_inverse=True)
    write(monocor, points, [("hexahedron", cells.reshape(-1, 8))])


ELBOW = """\
mesh: {file: mesh.vtu}
boundaries: {endo: 0.5 < x < 2.9 and 0.5 < y < 2.5 and 0.5 < z < 2.9}
mechanics:
  material: {model: neo-hooke, mu: 10, bulk: 100, isochoric: true}
  boundary: [{at: all, displacement: [0.1*x + 0.2*z, -0.1*y, 0.3*z + 0.1*y]}]
output: {cavities: {tunnel: {at: endo}}}
"""


def test_each_opening_of_a_cavity_is_closed_by_itself(monocor):
    write_elbow(monocor)
    assert monocor.run(ELBOW).probes["tunnel.volume"] == approx(3 * 1.1 * 0.9 * 1.3)


def test_a_circuit_sees_that_volume_with_an_exact_jacobian(monocor):
    write_elbow(monocor)
    settings = {"mechanics.boundary": [{"at": "z < 1e-6", "displacement": [0, 0, 0]}],
                "circulation": {"cavities": {"lv": {"at": "endo"}},
                                "equations": ["lv.volume = 3.3"]}}
    assert monocor.run(ELBOW, settings).probes["tunnel.volume"] == approx(3.3)
    monocor.case("check", ELBOW, settings, options=["--jacobian"])


def test_the_volume_behind_curved_openings_converges(monocor):
    """Each side of the tunnel bulges by a parabola, which keeps its volume and bends its rims."""
    write_elbow(monocor)
    settings = {"mechanics.boundary.0.displacement": [0, "0.1*y*(x^2 + z^2)", 0]}
    exact = 3 + 0.1 * (7 / 3 + 7 / 3 + 19 / 3) * 2
    errors = [abs(monocor.run(ELBOW, {**settings, "mesh.refine": level})
                  .probes["tunnel.volume"][0] - exact) for level in (0, 1)]
    assert errors[0] / errors[1] == approx(4, rel=0.01)


def test_a_list_of_nodes_takes_a_stimulus_and_a_tag_may_be_real(monocor):
    monocor.write("one.pts", "3\n0 0 0\n1000 0 0\n0 1000 0\n")
    monocor.write("one.elem", "1\nTr 0 1 2 1.0\n")
    monocor.write("site.vtx", "1\nintra\n2\n")
    run = monocor.run("""
mesh: {file: one.pts}
boundaries: {site: {file: site.vtx}}
electrics:
  in: 1
  diffusivity: 0.01
  cell: {model: passive, rest: 0, time_constant: 1e30}
  stimuli: [{in: site, rate: 6}]
time: {end: 1}
output: {integrals: {charge: phi}}
""")
    assert run.probes["charge"][-1] == approx(6 / 6)  # the integral of a basis function is 1/6


@pytest.mark.parametrize("environment", [{}, {"EXODUS_NETCDF4": "1"}])
def test_the_fields_suit_other_readers(monocor, environment):
    run = monocor.run("""
mesh: {box: {size: [1, 1, 1], cells: [1, 1, 1]}}
electrics: {diffusivity: 1, cell: {model: beeler-reuter}}
mechanics:
  material: {model: neo-hooke, mu: 10, bulk: 100, isochoric: true}
  boundary: [{at: xmin, displacement: [0, 0, 0]}]
time: {end: 1}
""", env=environment)
    with netCDF4.Dataset(run.out / "fields.e") as file:
        names = list(netCDF4.chartostring(file["name_nod_var"][:].data))
        assert file.data_model.startswith("NETCDF3") and "qa_records" in file.variables
    assert {"J", "j", "J (upper case)", "stress_xz", "stress_zx"} <= set(names)
