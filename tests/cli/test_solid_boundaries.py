"""Supports, springs and tables of loads, on states that are uniform and have closed forms."""
import numpy as np
import pytest
from pytest import approx

BAR = """
mesh:
  box: {size: [2, 1], cells: [2, 2], element: tri}
mechanics:
  material: {model: linear, mu: 5}
  boundary:
    - {at: xmin, displacement: {x: 0}}
    - {at: ymin, displacement: {y: 0}}
output:
  probes: {tip: [2, 1]}
"""
STIFFNESS = 5  # of the bar: 2 mu / length
END = "mechanics.boundary.2"


def turned_square(angle):
    """A unit square of two triangles, turned about the origin, in Gmsh's format."""
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    corners = [turn @ corner for corner in ([0, 0], [1, 0], [1, 1], [0, 1])]
    names = "\n".join(f'1 {k + 1} "{name}"'
                      for k, name in enumerate(["bottom", "right", "top", "left"]))
    nodes = "\n".join(f"{k + 1} {x!r} {y!r} 0" for k, (x, y) in enumerate(corners))
    edges = "\n".join(f"{k} 1 2 {k} {k} {k} {k % 4 + 1}" for k in range(1, 5))
    return turn, (f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n4\n{names}\n"
                  f"$EndPhysicalNames\n$Nodes\n4\n{nodes}\n$EndNodes\n$Elements\n6\n{edges}\n"
                  "5 2 2 9 9 1 2 3\n6 2 2 9 9 1 3 4\n$EndElements\n")


def turned_case(monocor, boundary, material="{model: linear, mu: 5}"):
    turn, mesh = turned_square(0.5)
    return turn, f"""
mesh: {{file: {monocor.write("square.msh", mesh)}, refine: 1}}
mechanics:
  material: {material}
  boundary: {boundary}
output:
  probes: {{tip: {(turn @ [1, 1]).tolist()}}}
"""


def tip(run):
    return np.array([run.probes[f"tip.displacement_{axis}"][-1] for axis in "xy"])


@pytest.mark.parametrize("spring", ["3", "[3, 0]", "{normal: 3}"])
def test_a_spring_shares_the_load(monocor, spring):
    run = monocor.run(BAR, {END: f"{{at: xmax, traction: [1, 0], spring: {spring}}}"})
    assert tip(run) == approx([1 / (STIFFNESS + 3), 0], abs=1e-9)


def test_oblique_springs_hold_the_normal_and_the_tangent_apart(monocor):
    """Springs on all four sides, of length 1, resist a uniform force on a stiff body."""
    turn, case = turned_case(monocor, "[{at: [left, right], spring: {normal: 3, tangential: 1}}]",
                             "{model: linear, mu: 1e6}")
    run = monocor.run(case, {"mechanics.body_force": (turn @ [0.6, 0.1]).tolist()})
    assert turn.T @ tip(run) == approx([0.6 / 6, 0.1 / 2], abs=1e-6)


def test_normal_springs_do_not_stop_a_slide_along_them(monocor):
    _, case = turned_case(monocor, "[{at: [left, right], spring: {normal: 3}}]")
    assert "free to slide" in monocor.run(case, status=2).stderr


@pytest.mark.parametrize("spring", ["x > 1", "[1, x > 1]", "{normal: 1, tangential: x > 1}"])
def test_a_spring_holds_only_where_it_is_stiff(monocor, spring):
    run = monocor.run(BAR, {"mechanics.boundary": f"[{{at: xmin, spring: {spring}}}]"}, status=2)
    assert "free to slide" in run.stderr
    monocor.run(BAR, {"mechanics.boundary": f"[{{at: xmax, spring: {spring}}}]"})


def test_a_dashpot_lets_the_bar_creep(monocor):
    run = monocor.run(BAR, {END: "{at: xmax, traction: [1, 0], dashpot: {normal: 10}}",
                            "time": {"end": 4, "tolerance": 1e-7}, "output.every": 1})
    creep = (1 - np.exp(-STIFFNESS / 10 * run.probes["time"])) / STIFFNESS
    assert run.probes["tip.displacement_x"] == approx(creep, abs=1e-6)


def test_a_dashpot_holds_nothing_in_a_steady_state(monocor):
    run = monocor.run(BAR, {"mechanics.boundary": "[{at: all, dashpot: 1}]"}, status=2)
    assert "'dashpot' has no effect" in run.stderr and "free to slide" in run.stderr


def test_the_robin_form_scales_with_the_deformed_area(monocor):
    """With the bar widened by half, cof(F) has 1.5 on the x axis."""
    run = monocor.run(BAR, {END: "{at: xmax, traction: [1, 0], robin: 3}",
                            "mechanics.boundary.3": "{at: ymax, displacement: {y: 0.5}}",
                            "mesh.box.cells": [2, 1]})
    assert tip(run) == approx([1 / (STIFFNESS + 1.5 * 3), 0.5], abs=1e-9)


def test_the_jacobian_of_every_kind_of_boundary(monocor):
    entry = "{at: [xmax, ymax], robin: 3, spring: {normal: 2, tangential: x}, dashpot: {normal: 4}}"
    monocor.case("check", BAR, {END: entry, "time.end": 1}, ["--jacobian"])


@pytest.mark.parametrize("degree", [1, 2])
def test_a_turned_body_slides_as_an_upright_one_does(monocor, degree):
    turn, case = turned_case(monocor, "[{at: [left, bottom], slide: true}, "
                             "{at: right, pressure: 2}]", "{model: neo-hooke, mu: 5}")
    run = monocor.run(case, {"mechanics.formulation": "three-field", "mechanics.degree": degree})
    stretch = np.sqrt((np.sqrt(0.4**2 + 4) - 0.4) / 2)  # mu (l^2 - 1/l^2) = -2
    assert turn.T @ tip(run) == approx([stretch - 1, 1 / stretch - 1], abs=1e-8)


def test_one_sliding_plane_leaves_the_body_free(monocor):
    _, case = turned_case(monocor, "[{at: bottom, slide: true}]")
    assert "free to slide" in monocor.run(case, status=2).stderr


def test_a_body_that_slides_all_round_gets_a_pressure_of_zero_mean(monocor):
    turn, case = turned_case(monocor, "[{at: all, slide: true}]", "{model: neo-hooke, mu: 5}")
    run = monocor.run(case, {"mechanics.body_force": (turn @ [2, 0]).tolist()})
    assert tip(run) == approx([0, 0], abs=1e-9)
    assert run.probes["tip.pressure"][-1] == approx(1, abs=1e-8)


BOWL = """
mesh: {ellipsoid: {cells: [1, 4, 8], element: hex, degree: 2}}
mechanics:
  material: {model: neo-hooke, mu: 10, isochoric: true}
  boundary:
    - {at: [epi, base], slide: true}
    - {at: endo, pressure: 1, spring: {tangential: 1}}
output:
  probes: {tip: [8, 0, 0]}
"""


def test_a_curved_sliding_wall_bears_a_uniform_pressure_exactly(monocor):
    run = monocor.run(BOWL)
    assert tip(run) == approx([0, 0], abs=1e-9) and run.probes["tip.pressure"][-1] == approx(1)
    assert "almost free" not in run.stderr


@pytest.mark.parametrize("element", ["hex", "tet"])
def test_a_body_that_only_facets_keep_from_turning_gets_a_warning(monocor, element):
    run = monocor.case("check", BOWL, {"mechanics.boundary.1.spring": "null",
                                       "mesh.ellipsoid.cells": [1, 6, 16],
                                       "mesh.ellipsoid.element": element})
    assert "almost free to turn about z" in run.stderr


def run_table(monocor, text, options="", time=None, **how):
    monocor.write("load.csv", text)
    return monocor.run(BAR, {"parameters.load": f"{{table: load.csv, {options}}}",
                             END: f"{{at: xmax, traction: [{STIFFNESS} * load, 0]}}",
                             "time": time or {"end": 10}, "output.every": 0.5}, **how)


def test_a_table_is_linear_between_rows_and_level_beyond_them(monocor):
    run = run_table(monocor, "\ufeff# a note\ntime, other, \"p\"\r\n0.001,7,10\n\n0.003,7,50\n"
                    "0.004,7,-20\n0.008,7,0", "column: p, unit: Pa, time_unit: s")
    wanted = np.interp(run.probes["time"], [1, 3, 4, 8], [0.01, 0.05, -0.02, 0])
    assert run.probes["tip.displacement_x"] == approx(wanted, abs=1e-7)
    assert {1, 3, 4, 8} <= set(run.steps["time"])


def test_a_table_may_jump_and_repeat(monocor):
    run = run_table(monocor, "0,0\n2,0.2\n2,0.1\n4,0.1\n", "repeat: true")
    phase = 4 - (-run.probes["time"][1:]) % 4
    assert run.probes["tip.displacement_x"][1:] == approx(np.where(phase <= 2, phase / 10, 0.1))


def test_an_expectation_may_read_a_table(monocor):
    monocor.write("load.csv", "0,0\n4,0.2\n")
    case = BAR + """
parameters: {load: {table: load.csv}}
time: {end: 2}
expect: [{source: Hooke, checks: [{value: tip.displacement_x, reference: load / 5, within: 1e-9}]}]
"""
    monocor.case("verify", case, {END: "{at: xmax, traction: [load, 0]}"})


def test_no_step_passes_over_a_spike_in_a_table(monocor):
    table = "0,0\n7.1,0\n7.11,0.1\n7.12,0\n"
    assert 7.11 in run_table(monocor, table).steps["time"]


def test_a_finely_sampled_curve_needs_no_step_for_each_row(monocor):
    table = "".join(f"{t},{0.1 * np.sin(t)}\n" for t in np.linspace(0, 10, 2001))
    run = run_table(monocor, table, time={"end": 10, "tolerance": 1e-4})
    assert run.probes["tip.displacement_x"] == approx(0.1 * np.sin(run.probes["time"]), abs=1e-4)
    assert len(run.steps["time"]) < 500
    run_table(monocor, table, time={"end": 10, "method": "backward-euler", "step": 0.5})


@pytest.mark.parametrize("text, options, message", [
    ("t,p\n0,1\n1, high\n", "", "load.csv:3:4: 'high' is not a number"),
    ("0,1\n#N/A,2\n", "", "load.csv:2:1: '#N/A' is not a number"),
    ("0,1\n#VALUE!,2\n", "", "load.csv:2:1: '#VALUE!' is not a number"),
    ("0,1\n1,nan\n", "", "load.csv:2:3: 'nan' is not a number"),
    ("0,1\n2,1\n1,1\n", "", "load.csv:3:1: the time falls from 2 to 1"),
    ("0,1\n1,2,5\n", "", "load.csv:2:1: this line has 3 columns; give 2"),
    ("0\n", "", "load.csv:1:1: this line has one column"),
    ("t,p\n", "", "has no rows"),
    ("0,\0001\n1,1\n", "", "load.csv:1:3: a null character"),
    ("t,pressure\n0,1\n", "column: presure", "did you mean 'pressure'"),
    ("0,1\n", "column: p", "has no header"),
    ("0,1\n", "repeat: true", "cannot repeat"),
    ("0,1\n", "time_unit: mm", "mm"),
])
def test_a_bad_table_is_rejected(monocor, text, options, message):
    assert message in run_table(monocor, text, options, status=2).stderr
