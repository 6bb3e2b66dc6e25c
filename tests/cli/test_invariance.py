"""What must not change a result: a later end, the mesh's place and numbering, units, and tissue at
rest. The meshes are distorted at random, with a seed."""
import meshio
import numpy as np
import pytest
from pytest import approx

# Nothing here names an axis. The mesh carries its coordinate along the strip, and its directions.
COUPLED = """\
mesh: {file: strip.vtu}
fibres: {fibre: mesh.fibre, sheet: mesh.sheet}
electrics:
  model: bidomain
  diffusivity: {intracellular: [2.0, 0.5], extracellular: [2.0, 0.8]}
  cell: {model: aliev-panfilov, voltage_limits: [-100, 0]}
  currents: [{model: electroporation, leak_at_rest: false}]
  stimuli: [{in: mesh.along < 1.5, duration: 2, rate: 40}]
mechanics:
  material: {model: neo-hooke, mu: 2 + mesh.along, bulk: 15}
  active: {tension: 0.01 * t * (phi + 80) / 10 * (1 + mesh.along)}
  boundary:
    - {at: mesh.along < 1e-6, displacement: [0, 0, 0]}
    - {at: mesh.along > 2.999, pressure: 0.02 * t, spring: {normal: 1}}
time: {end: 4, method: bdf2, step: 0.5}
solver: {tolerance: 1e-11}
output:
  integrals:
    charge: phi * mesh.along
    outside: phi_e * mesh.along
    motion: dot(displacement, displacement)
    along: dot(displacement, f0)
    stored: energy
"""
FORMULATIONS = [("displacement", 1), ("taylor-hood", 2), ("three-field", 1), ("three-field", 2)]
CELLS = {"triangle": (2, [[0, 1, 2], [0, 2, 3]]), "quad": (2, [[0, 1, 2, 3]]),
         "hexahedron": (3, [list(range(8))]),
         "tetra": (3, [[0, 1, 2, 6], [0, 2, 3, 6], [0, 3, 7, 6], [0, 7, 4, 6], [0, 4, 5, 6],
                       [0, 5, 1, 6]])}
# A rotation of the reference cell, as a permutation of its vertices.
TURNS = {"triangle": [1, 2, 0], "quad": [1, 2, 3, 0], "tetra": [1, 2, 0, 3],
         "hexahedron": [1, 5, 6, 2, 0, 4, 7, 3]}


def write_strip(folder, shape, matrix=None, shuffle=False, scale=1):
    dimension, pieces = CELLS[shape]
    random = np.random.default_rng(7)
    grid = np.arange(4 * 3 * (dimension - 1)).reshape(dimension - 1, 3, 4)
    points = np.array([(i, j / 2, k) for k in range(dimension - 1) for j in range(3)
                       for i in range(4)], dtype=float)
    points[:, 1:dimension] += random.uniform(-0.08, 0.08, (len(points), dimension - 1))
    corners = [np.concatenate([layer[[j, j, j + 1, j + 1], [i, i + 1, i + 1, i]] for layer in grid])
               for j in range(2) for i in range(3)]
    cells = np.array([box[piece] for box in corners for piece in pieces])
    if shuffle:
        order = random.permutation(len(points))
        points, cells = points[order], random.permutation(np.argsort(order)[cells])
        cells[::2] = cells[::2, TURNS[shape]]
    matrix = np.eye(3) if matrix is None else matrix
    frame = {name: [np.tile(matrix @ vector, (len(cells), 1))]
             for name, vector in [("fibre", [0.8, 0.6, 0]), ("sheet", [-0.6, 0.8, 0])]}
    meshio.write(folder / "strip.vtu", meshio.Mesh(scale * points @ matrix.T, [(shape, cells)],
                                                   {"along": points[:, 0].copy()}, frame))


def rotation(dimension):
    matrix = np.eye(3)
    matrix[:dimension, :dimension] = np.linalg.qr(
        np.random.default_rng(3).normal(size=(dimension, dimension)))[0]
    matrix[:, 0] *= np.linalg.det(matrix)
    return matrix


def solid(formulation, degree):
    return {"mechanics.formulation": formulation, "mechanics.degree": degree}


def assert_alike(run, reference, rel=1e-8):
    for name, column in reference.probes.items():
        assert np.abs(column).max() > 1e-6, name
        assert run.probes[name][:len(column)] == approx(
            column, abs=rel * np.abs(column).max()), name


@pytest.mark.parametrize("shape", CELLS)
@pytest.mark.parametrize("formulation, degree", FORMULATIONS)
def test_the_place_and_numbering_of_the_mesh_do_not_matter(monocor, shape, formulation, degree):
    settings = solid(formulation, degree)
    write_strip(monocor.folder, shape)
    reference = monocor.run(COUPLED, settings)
    for change in [{"matrix": np.diag([-1.0, 1, 1])}, {"matrix": rotation(CELLS[shape][0])},
                   {"shuffle": True}]:
        write_strip(monocor.folder, shape, **change)
        assert_alike(monocor.run(COUPLED, settings), reference)


@pytest.mark.parametrize("time", [{}, {"time": {"end": 4}, "output.every": 0.5},
                                  {"time.method": "segregated"}], ids=["bdf2", "ida", "split"])
@pytest.mark.parametrize("formulation, degree", FORMULATIONS)
def test_a_later_end_does_not_matter(monocor, formulation, degree, time):
    """IDA's last step is cut short by the end, so the last row agrees only to its tolerance."""
    settings = {**solid(formulation, degree), **time}
    write_strip(monocor.folder, "triangle")
    short, long = (monocor.run(COUPLED, {**settings, "time.end": end}).probes for end in (4, 12))
    rows = short["time"] <= (3 if "time" in time else 4)
    for name, column in short.items():
        assert long[name][:len(rows)][rows] == approx(column[rows], rel=1e-10, abs=1e-13), name


@pytest.mark.parametrize("formulation, degree", FORMULATIONS)
def test_units_do_not_matter(monocor, formulation, degree):
    settings = {**solid(formulation, degree), "mechanics.material.mu": 2}
    write_strip(monocor.folder, "quad")
    reference = monocor.run(COUPLED, settings)
    write_strip(monocor.folder, "quad", scale=1e-3)
    assert_alike(monocor.run(COUPLED, {
        **settings, "mesh.unit": "m", "mechanics.material.mu": "2000 Pa",
        "mechanics.material.bulk": "0.015 MPa", "mechanics.boundary.1.spring.normal": "1 MPa/m",
        "electrics.diffusivity.intracellular": ["20 cm^2/s", "5 cm^2/s"],
        "electrics.cell.voltage_limits": ["-0.1 V", "0 V"], "electrics.stimuli.0.rate": "40 V/s",
        "electrics.stimuli.0.duration": "2000 us", "time.end": "0.004 s", "time.step": "500 us"}),
        reference)


@pytest.mark.parametrize("states", ["points", "nodes"])
def test_tissue_at_rest_does_not_dilute_the_error_of_a_front(monocor, states):
    def arrival(length, tolerance):
        return monocor.run(f"""
mesh: {{box: {{size: [{length}], cells: [{5 * length}]}}}}
electrics:
  states: {states}
  diffusivity: 0.1
  cell: {{model: beeler-reuter}}
  stimuli: [{{in: x < 1, duration: 2, rate: 40}}]
time: {{end: 22, tolerance: {tolerance}}}
output: {{probes: {{b: [10]}}, activation: {{activated: -20}}, fields_every: 30}}
""").probes["b.activation"][-1]

    converged = arrival(20, 1e-7)
    assert [arrival(length, 1e-3) for length in (20, 600)] == approx([converged] * 2, rel=1e-3)


@pytest.mark.parametrize("shape", ["triangle", "hexahedron"])
@pytest.mark.parametrize("formulation, degree", FORMULATIONS[1:])
@pytest.mark.parametrize("material", [
    "{model: neo-hooke, mu: 1 + 10 * exp(mesh.along)}",
    "{model: holzapfel-ogden, a: 1 + mesh.along^2, b: 7, af: 15, bf: 20}",
    "[{in: mesh.along < 1, model: mooney-rivlin, c1: 1, c2: 3}, "
    "{in: mesh.along > 1, model: neo-hooke, mu: 50}]"], ids=["graded", "fibres", "two"])
def test_no_load_gives_no_motion(monocor, shape, formulation, degree, material):
    write_strip(monocor.folder, shape)
    run = monocor.run("""
mesh: {file: strip.vtu}
fibres: {fibre: mesh.fibre}
mechanics:
  boundary: [{at: mesh.along < 1e-6, displacement: [0, 0, 0]}]
output: {maxima: {motion: norm(displacement)}}
""", {**solid(formulation, degree), "mechanics.material": material})
    assert run.probes["motion"] < 1e-10
