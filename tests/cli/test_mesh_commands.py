"""`mesh info` and `mesh convert`."""
import json

import meshio
import pytest

from small_cases import DIMENSIONS, MIXED_MESH, TWITCH, box


def info(monocor, *words):
    return json.loads(monocor("mesh", "info", *words, "--json").stdout)


def test_info_gives_sizes_and_names(monocor):
    found = info(monocor, monocor.write("mixed.msh", MIXED_MESH))
    assert (found["nodes"], found["cells"], found["volume"]) == (6, 3, pytest.approx(2))
    assert found["regions"] == ["left", "right"]
    assert found["boundaries"] == ["xmin", "xmax", "ymin", "ymax"]
    assert "1 quad" in monocor("mesh", "info", "mixed.msh").stdout


@pytest.mark.parametrize("ending", ["e", "msh"])
@pytest.mark.parametrize("element", DIMENSIONS)
def test_the_mesh_of_a_case_survives_conversion(monocor, element, ending):
    monocor.write("case.yaml", json.dumps({"mesh": {"box": box(element, (2, 3, 4), (2, 1, 1))}}))
    monocor("mesh", "convert", "case.yaml", f"box.{ending}")
    found = info(monocor, f"box.{ending}")
    assert found == pytest.approx(info(monocor, "case.yaml"))
    assert found["volume"] == pytest.approx([2, 6, 24][DIMENSIONS[element] - 1])
    assert len(meshio.read(monocor.folder / f"box.{ending}").points) == found["nodes"]


def test_a_case_scales_and_refines_its_file(monocor):
    monocor.write("mixed.msh", MIXED_MESH)
    monocor.write("case.yaml", "mesh: {file: mixed.msh, unit: cm}")
    found = info(monocor, "case.yaml", "--set", "mesh.refine=1")
    assert (found["cells"], found["volume"]) == (12, pytest.approx(200))


def test_converted_and_reversed_cells_give_the_same_solution(monocor):
    def tip(file):
        run = monocor.run(TWITCH, {"mesh": {"file": file}, "output.probes.tip": [2, 1],
                                   "mechanics.boundary.1": {"at": "ymax", "pressure": 0.05},
                                   "time.end": 3})
        return {name: column[-1] for name, column in run.probes.items()}

    expected = tip(monocor.write("mixed.msh", MIXED_MESH))
    monocor("mesh", "convert", "mixed.msh", "mixed.e")
    assert tip("mixed.e") == pytest.approx(expected, abs=1e-6)
    reversed_cells = MIXED_MESH.replace("1 2 5 4", "4 5 2 1").replace("2 6 5\n", "2 5 6\n")
    assert tip(monocor.write("reversed.msh", reversed_cells)) == pytest.approx(expected, abs=1e-6)


def test_an_unknown_ending_is_refused(monocor):
    monocor.write("mixed.msh", MIXED_MESH)
    assert ".msh" in monocor("mesh", "convert", "mixed.msh", "mixed.xyz", status=2).stderr
    assert not (monocor.folder / "mixed.xyz").exists()


def test_an_unknown_format_is_not_taken_for_a_case(monocor):
    run = monocor("mesh", "info", monocor.write("heart.stl", "solid heart\n"), status=2)
    assert "no mesh in a known format" in run.stderr
