"""Nodal and cell data of mesh files, as meshio writes them, in formulas and as fibres."""
import json

import meshio
import netCDF4
import numpy as np
import pytest

CASE = """
mesh: {file: cube.msh}
equations: {u: {source: -u}}
"""
FORMATS = {"exodus": ("cube.e", {}), "gmsh22": ("cube.msh", {"binary": False}),
           "gmsh22 binary": ("cube.msh", {"binary": True}), "gmsh": ("cube.msh", {"binary": False}),
           "gmsh binary": ("cube.msh", {"binary": True})}
CORNERS = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0],
                    [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]], float)


@pytest.fixture
def cube(monocor):
    """The unit cube in 48 tetrahedra."""
    box = "mesh: {box: {size: [1, 1, 1], cells: [2, 2, 2], element: tet}}"
    monocor("mesh", "convert", monocor.write("box.yaml", box), "box.msh")
    whole = meshio.read(monocor.folder / "box.msh")
    return meshio.Mesh(whole.points, [("tetra", whole.cells_dict["tetra"])])


def save(monocor, mesh, kind="gmsh22"):
    name, options = FORMATS[kind]
    meshio.write(monocor.folder / name, mesh, file_format=kind.split()[0], **options)
    return name


def integrals(monocor, name, formulas, settings=None):
    named = {f"i{k}": formula for k, formula in enumerate(formulas)}
    run = monocor.run(CASE, {"mesh.file": name, "output.integrals": named, **(settings or {})})
    return np.array([run.probes[key][0] for key in named])


def listed(monocor, name):
    return json.loads(monocor("mesh", "info", name, "--json").stdout)["data"]


@pytest.mark.parametrize("kind", FORMATS)
def test_nodal_data_is_exact_after_refinement_and_at_degree_two(monocor, cube, kind):
    cube.point_data = {"wall depth": cube.points @ [1, 2, 3], "flow": cube.points - 0.3}
    misfits = ["abs(mesh.wall_depth - x - 2*y - 3*z)", "norm(grad(mesh.wall_depth) - [1, 2, 3])",
               "norm(mesh.flow - [x - 0.3, y - 0.3, z - 0.3])"]
    found = integrals(monocor, save(monocor, cube, kind), misfits + ["mesh.wall_depth"],
                      {"mesh.refine": 1, "equations.u.degree": 2})
    assert found == pytest.approx([0, 0, 0, 3], abs=1e-12)


@pytest.mark.parametrize("kind", [kind for kind in FORMATS if kind != "exodus"])
def test_cell_data_survives_refinement_and_both_formats(monocor, cube, kind):
    centres = cube.points[cube.cells[0].data].mean(1)
    left = 1.0 * (centres[:, 0] < 0.5)
    cube.cell_data = {"scar": [left], "way": [np.outer(left, [1, 2, 3])],
                      "tensor": [np.outer(left, np.arange(9))]}
    cube.point_data = {"height": cube.points[:, 2]}
    case = f"mesh: {{file: {save(monocor, cube, kind)}, refine: 1}}\n" \
        "regions: {scar: mesh.scar > 0.5, top: mesh.height > 0.5}"
    monocor("mesh", "convert", monocor.write("regions.yaml", case), "fine.e")
    monocor("mesh", "convert", "fine.e", "fine.msh")
    monocor("mesh", "convert", "fine.msh", "again.e")
    assert listed(monocor, "again.e") == ["height", "scar", "way", "tensor"]
    text = monocor("mesh", "info", "again.e").stdout
    assert "mesh.way: a vector in each cell" in text and "scar (id 1): 192 cells" in text
    found = integrals(monocor, "again.e", [
        "abs(mesh.scar - (x < 0.5))", "abs(mesh.height - z)", "mesh.way[2]", "mesh.tensor[1, 2]"])
    assert found == pytest.approx([0, 0, 1.5, 2.5], abs=1e-12)
    assert len(meshio.read(monocor.folder / "fine.msh").cell_data["scar"][0]) > 0


def test_exodus_element_variables_are_read_at_the_last_time(monocor, cube):
    """Two blocks, of which only the second has the variables."""
    cells = cube.cells[0].data
    name = save(monocor, meshio.Mesh(cube.points, [("tetra", cells[:12]), ("tetra", cells[12:])]),
                "exodus")
    with netCDF4.Dataset(monocor.folder / name, "a") as file:
        file.createDimension("num_elem_var", 3)
        names = file.createVariable("name_elem_var", "S1", ("num_elem_var", "len_string"))
        for k, title in enumerate(["wayX", "wayY", "c"]):
            names[k, :len(title)] = np.array(list(title), "S1")
            values = file.createVariable(f"vals_elem_var{k + 1}eb2", "f8",
                                         ("time_step", "num_el_in_blk2"))
            values[0], values[1] = np.zeros(36), np.full(36, k + 1)
    assert "mesh.c: a number in each cell, missing in 12" in monocor("mesh", "info", name).stdout
    run = monocor.run(CASE, {"mesh.file": name, "output.integrals.sum": {
        "of": "dot(mesh.way, [1, 10, 1000]) + 100 * mesh.c", "in": "mesh.c > 0"}})
    assert run.probes["sum"][0] == pytest.approx(0.75 * 321)
    assert "'c' has no value in 12 of the 48 cells" in run.stderr


def turning(points):
    return np.stack([np.cos(points[:, 2]), np.sin(points[:, 2]), 0 * points[:, 2]], 1)


@pytest.mark.parametrize("sites", ["nodes", "cells"])
@pytest.mark.parametrize("settings", [{}, {"mesh.refine": 1, "equations.u.degree": 2}])
def test_the_signs_of_fibres_do_not_matter(monocor, cube, sites, settings):
    points = cube.points if sites == "nodes" else cube.points[cube.cells[0].data].mean(1)
    results = []
    for signs in np.ones(len(points)), np.random.default_rng(1).choice([-1, 1], len(points)):
        vectors = 2 * signs[:, None] * turning(points)
        cube.point_data, cube.cell_data = \
            ({"f": vectors}, {}) if sites == "nodes" else ({}, {"f": [vectors]})
        run = monocor.run(CASE, {
            **settings, "mesh.file": save(monocor, cube), "parameters.way": "mesh.f",
            "fibres.fibre": "way", "output.integrals.xy": "f0[0] * f0[1]"})
        fields = meshio.read(run.out / "fields.e").point_data
        results.append([run.probes["xy"][0], *(fields["fibre_x"] * fields["fibre_y"])])
    assert results[1] == pytest.approx(results[0], abs=1e-12)
    exact = np.sin(1)**2 / 2 if sites == "nodes" else np.mean(np.sin(2 * points[:, 2])) / 2
    assert results[0][0] == pytest.approx(exact, rel=0.01)


def test_the_nodes_that_complete_a_hexahedron_get_data_and_directions(monocor):
    edges = [(0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (5, 6), (6, 7), (7, 4),
             (0, 4), (1, 5), (2, 6), (3, 7)]
    points = np.vstack([CORNERS, CORNERS[np.array(edges)].mean(1)])
    signs = np.random.default_rng(2).choice([-1, 1], (20, 1))
    name = save(monocor, meshio.Mesh(points, [("hexahedron20", [np.arange(20)])], point_data={
        "q": points[:, 0]**2 * points[:, 1], "f": signs * np.array([0.6, 0.8, 0])}))
    monocor("mesh", "convert", name, "whole.e")
    found = integrals(monocor, "whole.e", ["abs(mesh.q - x^2 * y)", "abs(mesh.f[0])"])
    assert found == pytest.approx([0, 0.6], abs=1e-12)


def test_a_material_takes_its_stiffness_and_fibres_from_the_mesh(monocor):
    """The same stretch, with the same data given once in the file and once as formulas."""
    monocor("mesh", "convert", monocor.write(
        "box.yaml", "mesh: {box: {size: [1, 1, 1], cells: [2, 1, 1]}}"), "cube.msh")
    mesh = meshio.read(monocor.folder / "cube.msh")
    x = mesh.points[:, 0]
    mesh.point_data = {"C": 1 + x, "f": np.stack([1 + 0 * x, x, 0 * x], 1) * (-1)**(2 * x)[:, None]}
    case = f"""
mesh: {{file: {save(monocor, mesh)}}}
fibres: {{fibre: mesh.f}}
mechanics:
  formulation: displacement
  material: {{model: guccione, C: mesh.C, bf: 8, bt: 2, bfs: 4, bulk: 10}}
  boundary: [{{at: xmin, displacement: [0, 0, 0]}}, {{at: xmax, traction: [0.5, 0, 0]}}]
output: {{probes: {{tip: [1, 1, 1]}}}}
"""
    given = monocor.run(case).probes
    formulas = {"fibres.fibre": [1, "x", 0], "mechanics.material.C": "1 + x"}
    written = monocor.run(case, formulas).probes
    assert given["tip.displacement_x"] > 0.01
    for column in written:
        assert given[column] == pytest.approx(written[column], abs=1e-9)
    monocor.case("check", case, options=["--jacobian"])


def test_a_run_starts_from_the_fields_of_another(monocor):
    case = """
mesh: {box: {size: [1, 1], cells: [3, 3]}}
equations: {u: {flux: grad(u)}}
initial: {u: x * y}
time: {end: 0.2, method: backward-euler, step: 0.1}
output: {probes: {p: [1, 1]}}
"""
    whole, half = monocor.run(case), monocor.run(case, {"time.end": 0.1})
    rest = monocor.run(case, {"time.end": 0.1, "mesh": {"file": str(half.out / "fields.e")},
                              "initial.u": "mesh.u"})
    assert rest.probes["p.u"] == pytest.approx(whole.probes["p.u"][1:], abs=1e-8)


@pytest.mark.parametrize("section, complaint", [
    ('1\n"a"\n0\n3\n0\n0\n1\n1', "tags are wrong"),
    ('1\n"a"\n0\n1\n0', "tags are wrong"),
    ('1\n"a"\n0\n3\n0\n1\n2\n1 1.0', "a tag"),
    ('1\n"a"\n0\n3\n0\n1\n1\n1 one', "a value")])
def test_damaged_data_is_rejected(monocor, cube, section, complaint):
    text = (monocor.folder / save(monocor, cube)).read_text()
    monocor.write("bad.msh", f"{text}$NodeData\n{section}\n$EndNodeData\n")
    message = monocor("mesh", "info", "bad.msh", status=2).stderr
    assert message.startswith("bad.msh:") and complaint in message


def test_gmsh_sections_of_one_name_are_joined_and_values_of_absent_nodes_dropped(monocor, cube):
    text = (monocor.folder / save(monocor, cube)).read_text()
    for value, tags in (1, range(1, 20)), (2, [*range(1, 10), 99]), (2, range(10, 28)):
        rows = "".join(f"{tag} {value}\n" for tag in tags)
        text += f'$NodeData\n1\n"a"\n0\n3\n0\n1\n{len(tags)}\n{rows}$EndNodeData\n'
    assert integrals(monocor, monocor.write("parts.msh", text), ["mesh.a"]) == pytest.approx([2])


def test_a_set_value_may_come_from_the_mesh(monocor, cube):
    cube.point_data = {"given": cube.points @ [1, 2, 3]}
    laplace = {"flux": "grad(u)", "boundary": [{"at": "all", "value": "mesh.given"}]}
    found = integrals(monocor, save(monocor, cube), ["abs(u - x - 2*y - 3*z)"],
                      {"equations.u": laplace, "mesh.refine": 1})
    assert found == pytest.approx([0], abs=1e-10)


def test_a_misspelt_name_is_answered_with_the_right_one(monocor, cube):
    cube.point_data = {"fibres": turning(cube.points)}
    save(monocor, cube)
    assert "mesh.fibres" in monocor.run(CASE, {"fibres.fibre": "mesh.fibre"}, status=2).stderr
