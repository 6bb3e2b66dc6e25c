"""openCARP, TetGen, Chaste and VTU files, written here by hand or by meshio and VTK."""
import json
import random
import struct
import subprocess

import meshio
import numpy as np
import pytest
from numpy.testing import assert_allclose
from vtkmodules import vtkCommonDataModel as cells
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkFiltersSources import vtkCellTypeSource
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

# A cube of 1 mm, a wedge beside it, and a tetrahedron on that.
CARP = {
    ".pts": "11\n0 0 0\n1000 0 0\n1000 1000 0\n0 1000 0\n0 0 1000\n1000 0 1000\n1000 1000 1000\n"
            "0 1000 1000\n2000 0 0\n2000 0 1000\n1300 300 2000\n",
    ".elem": "3\nHx 0 1 2 3 4 7 6 5 1\nPr 1 8 2 5 6 9 20\nTt 5 9 6 10 20\n",
    ".lon": "2\n1 0 0 0 1 0\n0 3 4 1 0 0\n0 0 -1 0 1 0\n",
    ".surf": "2 floor\nQd 0 1 2 3\nTr 1 8 2\n",
    ".vtx": "4\nintra\n0\n3\n4\n7\n"}
CARP_VOLUMES = [1, 1 / 2, 1 / 6]

# Two tetrahedra of the volumes 1 and 2 on the triangle in z = 0, numbered from 1.
TETGEN = {
    ".node": "# by hand\n5 3 0 1\n1 0 0 0 0\n2 2 0 0 0\n3 0 3 0 0\n4 0 0 1 0\n5 0 0 -2 9\n",
    ".ele": "2 4 1\n1 1 2 3 4 10\n2 1 3 2 5 20 # the lower one\n",
    ".face": "3 1\n1 1 2 4 7\n2 1 2 5 7\n3 2 3 4 0\n",
    ".ortho": "2\n0 1 0 0 0 1 1 0 0\n0.6 0 0.8 0 1 0 -0.8 0 0.6\n"}

MEASURING = """\
electrics: {diffusivity: 1, cell: {model: passive, time_constant: 1}}
time: {end: 1, method: backward-euler, step: 1}
"""


def write(monocor, files, name="m"):
    for ending, content in files.items():
        (monocor.folder / (name + ending)).write_bytes(
            content if isinstance(content, bytes) else content.encode())


def info(monocor, file):
    return json.loads(monocor("mesh", "info", file, "--json").stdout)


def integrals(monocor, file, wanted, settings=None):
    run = monocor.run(MEASURING, {"mesh.file": file, **(settings or {}),
                                  "output.integrals": {f"i{k}": w for k, w in enumerate(wanted)}})
    return [run.probes[f"i{k}"][0] for k in range(len(wanted))]


def size_of(key, name):
    return {"of": 1, key: name}


@pytest.mark.parametrize("name", ["m.pts", "m.elem", "m.lon", "m"])
def test_opencarp_goes_by_any_of_its_names(monocor, name):
    write(monocor, CARP)
    found = info(monocor, name)
    assert (found["nodes"], found["cells"], found["regions"]) == (11, 3, ["1", "20"])
    assert found["volume"] == pytest.approx(1e9 * sum(CARP_VOLUMES))


@pytest.mark.parametrize("elements", [
    CARP[".elem"], CARP[".elem"].replace("4 7 6 5", "4 5 6 7").replace("5 6 9", "5 9 6")],
    ids=["its own order", "VTK's order"])
def test_opencarp_gives_micrometres_tags_fibres_and_boundaries(monocor, elements):
    write(monocor, {**CARP, ".elem": elements})
    found = integrals(
        monocor, "m.pts",
        [size_of("in", "1"), "mesh.tag", "f0[0]^2", "f0[1]^2", "f0[2]^2", "s0[0]^2",
         size_of("at", "floor"), size_of("at", "left")],
        {"boundaries": {"floor": {"file": "m.surf"}, "left": {"file": "m.vtx"}}})
    assert found == pytest.approx([1, 1 + 20 * 2 / 3, 1, 0.18, 0.32 + 1 / 6, 0.5, 1.5, 1])


def test_the_case_chooses_among_fibres(monocor):
    write(monocor, {**CARP, "-other.lon": "1\n0 1 0\n0 1 0\n0 1 0\n"})
    for fibres in ({"file": "m-other.lon"}, {"fibre": [0, 1, 0]}):
        found = integrals(monocor, "m.pts", ["f0[1]^2"], {"fibres": fibres})
        assert found == pytest.approx([5 / 3])


def test_a_zero_fibre_is_for_the_bath_alone(monocor):
    write(monocor, {**CARP, ".lon": "1\n1 0 0\n0 0 0\n0 0 0\n"})
    monocor.run(MEASURING, {"mesh.file": "m.pts", "electrics.in": "'1'"})
    run = monocor.run(MEASURING, {"mesh.file": "m.pts", "electrics.diffusivity": [2, 1]}, status=2)
    assert "the fibre is zero" in run.stderr


def test_tetgen_gives_attributes_markers_and_fibres(monocor):
    write(monocor, TETGEN)
    found = info(monocor, "m.node")
    assert (found["regions"], found["boundaries"]) == (["10", "20"], ["7", "9"])
    assert integrals(monocor, "m.ele", [size_of("in", "20"), size_of("at", 7), "f0[0]^2", "s0[2]^2"]
                     ) == pytest.approx([2, 3, 0.72, 1])


def test_chastes_binary_files(monocor):
    write(monocor, {
        ".node": b"4\t3\t0\t0\tBIN\n" + struct.pack("12d", 0, 0, 0, 2, 0, 0, 0, 3, 0, 0, 0, 1),
        ".ele": b"1\t4\t1\tBIN\n" + struct.pack("=4id", 0, 1, 2, 3, 5) + b"#\n# signed\n",
        ".axi": b"1\tBIN\n" + struct.pack("3d", 0, 0.6, 0.8)})
    assert integrals(monocor, "m", [size_of("in", "5"), "f0[2]^2"]) == pytest.approx([1, 0.64])


def test_triangles_plane_files(monocor):
    write(monocor, {".node": "4 2\n0 0 0\n1 2 0\n2 2 1\n3 0 1\n",
                    ".ele": "2 3 0\n0 0 1 2\n1 0 2 3\n",
                    ".edge": "1 1\n0 0 1 5\n", ".axi": "2\n1 0\n0 1\n"})
    assert integrals(monocor, "m", ["1", size_of("at", 5), "y * f0[1]^2"]
                     ) == pytest.approx([2, 2, 2 / 3])


@pytest.mark.parametrize("edges", ["01 12 02 03 13 23", "23 03 01 12 13 02"],
                         ids=["Chaste", "TetGen"])
def test_quadratic_tetrahedra_in_either_order(monocor, edges):
    """The edge 01 bulges by 0.1 along -y, which adds 0.1 of the volume."""
    corners = np.vstack([np.zeros(3), np.eye(3)])
    nodes = [*corners, *((corners[int(a)] + corners[int(b)]) / 2 - [0, 0.1 * (a + b == "01"), 0]
                         for a, b in edges.split())]
    write(monocor, {
        ".node": "10 3\n" + "".join(f"{k} {x} {y} {z}\n" for k, (x, y, z) in enumerate(nodes)),
        ".ele": "1 10\n0 0 1 2 3 4 5 6 7 8 9\n",
        ".sur": f"1 3 1\n0 0 {4 + edges.split().index('02')} {4 + edges.split().index('03')} 6\n"})
    assert integrals(monocor, "m", ["1", size_of("at", 6)]) == pytest.approx([1.1 / 6, 0.5])


def test_a_chaste_cell_contracts_along_its_own_fibre(monocor):
    write(monocor, {".node": "4 3\n0 0 0 0\n1 1 0 0\n2 0 1 0\n3 0 0 1\n",
                    ".ele": "1 4\n0 0 1 2 3\n", ".axi": "1\n2 2 1\n"})
    case = """
        mesh: {file: m.node}
        mechanics:
          material: {model: neo-hooke, mu: 1}
          formulation: taylor-hood
          degree: 2
          active: {tension: 1, measure: cauchy}
          boundary: [{at: all, spring: [0.001, 0.001, 0.001]}]
        output: {means: {stretch: "norm(F * [2, 2, 1] / 3)"}}"""
    stretch = monocor.run(case).probes["stretch"][-1]
    assert stretch**2 - 1 / stretch == pytest.approx(-1, abs=2e-3)  # the springs resist a little


def vtk_block(kind):
    """The box [0, 2] x [0, 1] x [0, 1], or its face or edge, with data."""
    source = vtkCellTypeSource()
    source.SetCellType(getattr(cells, f"VTK_{kind}"))
    source.SetCellOrder(2)
    source.SetBlocksDimensions(2, 1, 1)
    source.SetOutputPrecision(1)
    source.Update()
    grid = source.GetOutput()
    along = [grid.GetPoint(k)[0] for k in range(grid.GetNumberOfPoints())]
    labels = np.full(grid.GetNumberOfCells(), -3, "i2")
    for data, name, values in ((grid.GetPointData(), "along", np.float32(along)),
                               (grid.GetCellData(), "Region", labels)):
        array = numpy_to_vtk(values, deep=True)
        array.SetName(name)
        data.AddArray(array)
    return grid


def write_vtu(monocor, grid, *choices):
    writer = vtkXMLUnstructuredGridWriter()
    writer.SetInputData(grid)
    writer.SetFileName(str(monocor.folder / "m.vtu"))
    writer.SetBlockSize(64)
    for choice in choices:
        getattr(writer, choice)()
    assert writer.Write()
    return "m.vtu"


def assert_block_is_read(monocor, kind, *choices):
    file = write_vtu(monocor, vtk_block(kind), *choices)
    found = integrals(monocor, file, [size_of("in", "-3"), "x * mesh.along"])
    assert found == pytest.approx([2, 8 / 3])


@pytest.mark.parametrize("kind", [
    "LINE", "TRIANGLE", "QUAD", "TETRA", "WEDGE", "HEXAHEDRON", "QUADRATIC_EDGE",
    "QUADRATIC_TRIANGLE", "QUADRATIC_QUAD", "QUADRATIC_TETRA", "QUADRATIC_WEDGE",
    "QUADRATIC_HEXAHEDRON", "LAGRANGE_CURVE", "LAGRANGE_TRIANGLE", "LAGRANGE_QUADRILATERAL",
    "LAGRANGE_TETRAHEDRON", "LAGRANGE_WEDGE", "LAGRANGE_HEXAHEDRON"])
def test_every_cell_of_vtk(monocor, kind):
    assert_block_is_read(monocor, kind)


@pytest.mark.parametrize("compressor", ["None", "ZLib"])
@pytest.mark.parametrize("choices", [
    "SetDataModeToAscii", "SetDataModeToBinary", "SetDataModeToBinary SetHeaderTypeToUInt64",
    "EncodeAppendedDataOn SetIdTypeToInt32", "EncodeAppendedDataOff SetHeaderTypeToUInt64",
    "EncodeAppendedDataOff SetByteOrderToBigEndian"])
def test_every_encoding_of_vtk(monocor, choices, compressor):
    assert_block_is_read(monocor, "TETRA", f"SetCompressorTypeTo{compressor}", *choices.split())


@pytest.mark.parametrize("kind, choices, complaint", [
    ("PYRAMID", [], "a pyramid"), ("TETRA", ["SetCompressorTypeToLZ4"], "vtkZLibDataCompressor")])
def test_what_vtk_has_and_we_lack_is_named(monocor, kind, choices, complaint):
    assert complaint in monocor("mesh", "info", write_vtu(monocor, vtk_block(kind), *choices),
                                status=2).stderr


@pytest.mark.parametrize("ending", ["vtu", "e"])
@pytest.mark.parametrize("degree", [1, 2])
def test_a_mixed_mesh_as_meshio_writes_it(monocor, ending, degree):
    mixed = meshio.read(monocor.root / "meshes/mixed.msh")
    blocks = [block for block in mixed.cells if degree == 1 or block.type == "tetra"]
    points = mixed.points
    if degree == 2:
        ends = blocks[0].data[:, [[0, 1], [1, 2], [0, 2], [0, 3], [1, 3], [2, 3]]]
        edges, numbers = np.unique(np.sort(ends.reshape(-1, 2)), axis=0, return_inverse=True)
        blocks = [("tetra10", np.hstack([blocks[0].data, len(points) + numbers.reshape(-1, 6)]))]
        points = np.vstack([points, points[edges].mean(axis=1)])
    meshio.write(monocor.folder / f"m.{ending}", meshio.Mesh(points, blocks, {"place": points}))
    corners = mixed.points[mixed.cells_dict["tetra"]]
    volume = 0.5 if degree == 1 else abs(np.linalg.det(corners[:, 1:] - corners[:, :1])).sum() / 6
    assert_allclose(integrals(monocor, f"m.{ending}", ["1", "norm(mesh.place - [x, y, z])"]),
                    [volume, 0], atol=1e-12)


SAVED = {"windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
         "utf-16": lambda text: text.encode("utf-16"),
         "returns": lambda text: text.replace("\n", "\r").encode(),
         "spaced": lambda text: ("\n" + text.replace(" ", " \t").replace("\n", " \n\n")).encode()}


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize("files, name", [(CARP, "m.pts"), (TETGEN, "m.node")],
                         ids=["carp", "tetgen"])
def test_text_as_people_save_it(monocor, files, name, way):
    write(monocor, files)
    clean = info(monocor, name)
    write(monocor, {ending.upper(): SAVED[way](text) for ending, text in files.items()}, "N")
    assert info(monocor, name.upper().replace("M", "N", 1)) == clean


@pytest.mark.parametrize("ending, old, new, message", [
    (".pts", "11\n", "12\n", "m.pts:13:1: the file is truncated where a node"),
    (".pts", "11\n", "10\n", "m.pts:12:1: there are more than the 10 rows"),
    (".pts", "1300 300", "1300,5 300", "m.pts:12:1: found '1300,5'"),
    (".pts", "1300 300", "1300 nan", "m.pts:12:6: found nan"),
    (".pts", "1300 300 ", "1300 ", "m.pts:12:10: the line ends too soon"),
    (".pts", "300 2000", "300 1000", "m.elem:4"),
    (".elem", "6 10", "6 11", "m.elem:4:10: there is no node 11"),
    (".elem", "Tt", "Py", "m.elem:4:1: the element type 'Py' (a pyramid)"),
    (".elem", "10 20", "10 20 5", "m.elem:4:16: found '5'"),
    (".lon", "0 0 -1 0 1 0\n", "", "there are 2 fibres for the 3 cells"),
    (".lon", "2\n", "1\n", "m.lon:2:7: found '0'"),
    (".lon", "2\n", "3\n", "m.lon:1:1: this is no header of fibres"),
    (".surf", "Tr 1 8 2", "Tr 1 8 3", "m.surf:3"),
    (".surf", "Tr 1 8 2", "Ln 1 8", "m.surf:3:1: this is no face of a 3-D mesh"),
    (".vtx", "\n7", "\n70", "m.vtx:6:1: there is no node 70"),
    (".node", "3 0 3 0", "7 0 3 0", "m.node:5:1: node 7 stands where 3 should"),
    (".node", "5 3 0 1", "5 4 0 1", "m.node:2:3: the dimension is 4"),
    (".ele", "2 4 1", "2 5 1", "m.ele:1:3: no known element has 5 nodes"),
    (".ele", "3 4 10", "3 0 10", "m.ele:2:9: there is no node 0"),
    (".face", "1 2 5 7", "1 4 5 7", "m.face:3"),
    (".ortho", "2\n", "3\n", "m.ortho:4:1: the file is truncated"),
    (".ortho", " -0.8 0 0.6", "", "m.ortho:3:16: the line ends too soon")])
def test_a_mistake_is_named_with_its_place(monocor, ending, old, new, message):
    files = CARP if ending in CARP else TETGEN
    assert old in files[ending]
    write(monocor, {**files, ending: files[ending].replace(old, new, 1)})
    case = {"mesh": {"file": "m"}}
    if files is CARP:
        case["boundaries"] = {"floor": {"file": "m.surf"}, "left": {"file": "m.vtx"}}
    monocor.write("case.yaml", json.dumps(case))
    assert message in monocor("mesh", "info", "case.yaml", status=2).stderr


@pytest.mark.parametrize("name, message", [
    ("m.pts", "m.elem"), ("m.node", "m.ele"), ("m.vtk", "save it as .vtu"), ("m.bpts", "meshtool")])
def test_a_missing_or_foreign_file(monocor, name, message):
    write(monocor, {".pts": CARP[".pts"], ".node": TETGEN[".node"], ".vtk": "# vtk DataFile\n",
                    ".bpts": "11 0 666\n"})
    assert message in monocor("mesh", "info", name, status=2).stderr


def test_a_truncated_vtu_file_is_never_read(monocor):
    path = monocor.folder / write_vtu(monocor, vtk_block("WEDGE"), "EncodeAppendedDataOff")
    whole = path.read_bytes().rstrip()
    for length in random.Random(1).sample(range(len(whole)), 8):
        path.write_bytes(whole[:length])
        assert "m.vtu" in monocor("mesh", "info", path, status=2).stderr


@pytest.mark.parametrize("scale, unit, advice", [
    (1e-3, None, "'unit: m'"), (1e3, None, "'unit: um'"), (1, "m", "'unit: mm'"),
    (1, "um", "'unit: mm'"), (1, None, None), (1e-3, "m", None), (1e3, "um", None)])
def test_a_size_that_no_heart_has_gets_a_warning(monocor, scale, unit, advice):
    corners = 80 * scale * np.vstack([np.zeros(3), np.eye(3)])
    meshio.write_points_cells(monocor.folder / "m.vtu", corners, [("tetra", [[0, 1, 2, 3]])])
    run = monocor.case("check", MEASURING, {"mesh.file": "m.vtu", "mesh.unit": unit})
    assert advice in run.stderr if advice else "across" not in run.stderr


def test_boundaries_by_formula(monocor):
    settings = {"mesh.refine": 1, "parameters.height": 1,
                "boundaries": {"top": "z == height", "front": "N[1] < -0.9"}}
    wanted = [size_of("at", "top"), size_of("at", "front"), size_of("at", ["top", "front"]),
              size_of("at", "x == 0 and z < 0.5")]
    file = str(monocor.root / "meshes/mixed.msh")
    assert integrals(monocor, file, wanted, settings) == pytest.approx([0.5, 1, 1.5, 0.25])


@pytest.mark.parametrize("boundaries, message", [
    ({"a": "x > 9"}, "no outer face"), ({"a": "x < t"}, "cannot change with time"),
    ({"xmin": "x < 1"}, "already has a boundary"), ({"all": "x < 1"}, "already has a boundary"),
    ({"a": {"file": "m.surf"}}, "goes with a mesh file")])
def test_a_bad_boundary(monocor, boundaries, message):
    settings = {"mesh.box": {"size": [1, 1], "cells": [1, 1]}, "boundaries": boundaries}
    assert message in monocor.case("check", MEASURING, settings, status=2).stderr


@pytest.mark.parametrize("row, status", [("m.node,5,2,3", 0), ("m.node,5,2,3.0001", 1),
                                         ("m.node,6,2,3", 1), ("n.node,5,2,3", 1), ("m.node,5", 2)])
def test_the_script_that_checks_an_index(monocor, row, status):
    write(monocor, TETGEN)
    monocor.write("index.csv", f"file,nodes,elements,volume\n{row}\n")
    run = subprocess.run([monocor.root / "scripts/check-meshes", monocor.folder],
                         env={**monocor.environment, "MONOCOR": str(monocor.program)},
                         capture_output=True, check=False)
    assert run.returncode == status
