"""What the result files hold, and that other programs read them."""
import json

import meshio
import numpy as np
import pytest
from netCDF4 import Dataset, chartostring
from numpy.testing import assert_allclose
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOExodus import vtkExodusIIReader

from conftest import ROOT, Result
from small_cases import DIMENSIONS, INTEGRATOR, MIXED_MESH, TWITCH, box

SAMPLES = ROOT / "tests/data/formats/1"

# The deformation is homogeneous, and phi keeps its initial slope.
RAMP = """\
electrics:
  diffusivity: 0
  cell: {model: passive, time_constant: 1e30}
mechanics:
  material: {model: neo-hooke, mu: 1, bulk: 10}
  boundary:
    - {at: all, displacement: [x * t / 10, 0, 0]}
initial:
  phi: x + 2 * y + 3 * z
time: {end: 2, method: backward-euler, step: 1}
"""


def last_blocks_in_vtk(path):
    reader = vtkExodusIIReader()
    reader.SetFileName(str(path))
    reader.UpdateInformation()
    reader.SetAllArrayStatus(reader.NODAL, 1)
    reader.ApplyDisplacementsOff()
    reader.SetTimeStep(reader.GetNumberOfTimeSteps() - 1)
    reader.Update()
    blocks = reader.GetOutput().GetBlock(0)
    return [blocks.GetBlock(k) for k in range(blocks.GetNumberOfBlocks())]


@pytest.mark.parametrize("degree", [1, 2])
@pytest.mark.parametrize("element", [*DIMENSIONS, "mixed"])
def test_vtk_and_meshio_read_the_fields(monocor, element, degree):
    mesh = ({"file": monocor.write("mixed.msh", MIXED_MESH)} if element == "mixed"
            else {"box": box(element, (2, 1, 1), (2, 1, 1))})
    path = monocor.run(RAMP, {"mesh": mesh, "electrics.degree": degree}).out / "fields.e"
    first = meshio.read(path)
    assert_allclose(first.point_data["phi"], first.points @ [1, 2, 3][:first.points.shape[1]],
                    atol=1e-9)
    blocks = last_blocks_in_vtk(path)
    assert sum(block.GetNumberOfCells() for block in blocks) == sum(map(len, first.cells))
    for block in blocks:
        points, data = vtk_to_numpy(block.GetPoints().GetData()), block.GetPointData()
        assert (points[:, DIMENSIONS.get(element, 2):] == 0).all()
        moved = data.GetArray("displacement_") or data.GetArray("displacement_x")
        assert_allclose(vtk_to_numpy(data.GetArray("phi")), points @ [1, 2, 3], atol=1e-6)
        assert_allclose(vtk_to_numpy(moved).reshape(len(points), -1)[:, 0], points[:, 0] / 5,
                        atol=1e-6)


def test_a_field_is_empty_outside_its_region_and_whole_on_its_face(monocor):
    run = monocor.run(RAMP, {
        "mesh.box": box("quad", (2, 1), (2, 1)), "regions.tissue": "x < 1",
        "electrics.in": "tissue",
        "output.probes": {"inside": [0.3, 0.4], "face": [1, 0.5], "outside": [1.5, 0.5]}})
    last = {name: column[-1] for name, column in run.probes.items()}
    assert [last["inside.phi"], last["face.phi"]] == pytest.approx([1.1, 2])
    assert np.isnan(last["outside.phi"]) and "nan" not in (run.out / "probes.csv").read_text()
    assert last["outside.displacement_x"] == pytest.approx(0.3)


def test_a_probe_on_a_face_averages_what_differs_across_it(monocor):
    probes = monocor.run(RAMP, {
        "mesh.box": box("line", (2,), (2,)), "mechanics.active.tension": "if(x < 1.001, 1, 0) / 4",
        "output.probes": {"left": [0.999], "face": [1], "right": [1.002]}}).probes
    left, face, right = (probes[f"{name}.pressure"][-1] for name in ("left", "face", "right"))
    assert abs(left - right) > 0.1 and face == pytest.approx((left + right) / 2)


def test_pointwise_states_are_fitted_within_the_cell(monocor):
    probes = monocor.run(TWITCH, {"initial.recovery": "x + y", "time.end": 1}).probes
    assert probes["tip.recovery"][0] == pytest.approx(8)


def test_the_first_row_is_the_consistent_state(monocor):
    probes = monocor.run(TWITCH, {
        "initial.phi": "-80 + x", "electrics.diffusivity": {"intracellular": 1, "extracellular": 3},
        "mechanics.boundary.0.displacement": [0.5, 0], "time.end": 1}).probes
    assert [probes[f"tip.{name}"][0] for name in ("phi", "phi_e", "displacement_x")] == (
        pytest.approx([-74, -0.75, 0.5]))


def test_numbers_have_ten_digits_and_names_stay_text(monocor):
    run = monocor.run(INTEGRATOR, {"initial.phi": "pi", "output.probes": {'a, "b"': [0]}})
    assert run.probes['a, "b".phi'][0] == pytest.approx(np.pi, rel=1e-10)


def test_the_summary_adds_up(monocor):
    run = monocor.run(TWITCH)
    summary, steps = run.summary, run.steps
    assert (summary["status"], summary["time"], summary["steps"]) == ("done", 12, 12)
    assert summary["unknowns"] == 8 * 4 + 3 * 4 * 2 + 1  # nodes, points, and the mean of phi_e
    assert summary["newton_iterations"] >= steps["newton_iterations"].sum() > 12
    seconds = summary["seconds"]
    assert 2 * seconds["total"] == pytest.approx(sum(seconds.values()), abs=1e-3)


def keys_of(value, prefix=""):
    return {key for name, child in value.items() for key in (
        keys_of(child, f"{prefix}{name}.") if isinstance(child, dict) else [prefix + name])}


def test_todays_results_keep_all_of_format_1(monocor):
    run = monocor.run(SAMPLES / "case.yaml")
    sample = Result(SAMPLES)
    for name in ("probes.csv", "steps.csv"):
        columns = list(sample.table(name))
        assert [column for column in run.table(name) if column in columns] == columns
    assert keys_of(run.summary) >= keys_of(sample.summary)
    assert run.summary["format"] == 1
    with Dataset(run.out / "fields.e") as new, Dataset(SAMPLES / "fields.e") as old:
        assert set(new.variables) >= set(old.variables)
        for names in ("name_nod_var", "info_records"):
            assert set(chartostring(new[names][:])) >= set(chartostring(old[names][:]))
    assert json.loads(monocor("mesh", "info", SAMPLES / "fields.e", "--json").stdout)["cells"] == 3


@pytest.mark.parametrize("sample, command, options", [
    ("study", "converge", ["--space", "2"]), ("search", "threshold", []), ("pump", "run", []),
    ("two-meshes", "run", [])])
def test_the_other_files_keep_all_of_format_1(monocor, sample, command, options):
    out = monocor.case(command, SAMPLES / sample / "case.yaml", options=options).out
    assert keys_of(Result(out).summary) >= keys_of(Result(SAMPLES / sample).summary)
    for path in (SAMPLES / sample).glob("*.csv"):
        old, new = (each.read_text().split()[0].split(",") for each in (path, out / path.name))
        assert [column for column in new if column in old] == old
    for path in (SAMPLES / sample).glob("*.e"):
        with Dataset(out / path.name) as new, Dataset(path) as old:
            for names in ("name_nod_var", "info_records"):
                assert set(chartostring(new[names][:])) >= set(chartostring(old[names][:]))
