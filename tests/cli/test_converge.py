"""monocor converge: norms against closed forms, rates, estimates, diagnoses and files."""
import csv
import json
import re
import signal
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from pytest import approx

# Linear elements give the interpolant of x^2, whose error in a cell is x (h - x).
PARABOLA = """\
mesh: {box: {size: [1], cells: [2]}}
equations:
  u: {capacity: 0, flux: grad(u), source: -2, boundary: [{at: all, value: x^2}]}
"""
# Uniform in space, so that all of the error comes from time.
DECAY = """\
mesh: {box: {size: [1], cells: [1]}}
equations: {u: {flux: grad(u), source: -u}}
initial: {u: 1}
reference: {u: exp(-t)}
time: {end: 1, method: backward-euler, step: 0.1}
"""
HEAT = """\
mesh: {box: {size: [1], cells: [16]}}
equations: {u: {flux: 0.1*grad(u)}}
exact: {u: exp(-3*t)*cos(pi*x)}
time: {end: 1, method: backward-euler, step: 0.25}
"""
NONLINEAR = """\
mesh: {box: {size: [1], cells: [16]}}
equations: {u: {flux: (1 + u^2)*grad(u), source: -u^3}}
exact: {u: (1 + 2*t)*cos(pi*x)}
time: {end: 1, method: backward-euler, step: 0.5}
"""
SVG = "{http://www.w3.org/2000/svg}"


def study(monocor, case, option, levels, settings=None, **how):
    return monocor.case("converge", case, settings, options=[option, levels], **how)


def numbers(*arguments, **how):
    return study(*arguments, **how).table("convergence.csv")


def box(element, cells):
    dimension = {"line": 1, "tri": 2, "quad": 2, "tet": 3, "hex": 3}[element]
    return {"mesh.box": {"size": [1] * dimension, "cells": [cells] * dimension,
                         "element": element}}, dimension


def estimates(run):
    with open(run.out / "richardson.csv", newline="", encoding="utf-8") as file:
        return {row["quantity"]: row for row in csv.DictReader(file)}


@pytest.mark.parametrize("element", ["line", "tri", "quad", "tet", "hex"])
@pytest.mark.parametrize("known", ["exact", "reference"])
def test_errors_are_those_of_the_interpolant(monocor, element, known):
    mesh, dimension = box(element, 2)
    run = study(monocor, PARABOLA, "--space", 2, {**mesh, f"{known}.u": "x^2"})
    table, h = run.table("convergence.csv"), np.array([0.5, 0.25])
    assert list(table) == ["level", "h", "step", "unknowns", "u.L2", "u.L2.rate", "u.H1",
                           "u.H1.rate"]
    assert table["h"] == approx(h * np.sqrt(dimension))
    assert table["unknowns"] == approx((1 / h + 1) ** dimension)
    assert table["u.L2"] == approx(h**2 / np.sqrt(30), rel=1e-9)
    assert table["u.H1"] == approx(np.sqrt(h**4 / 30 + h**2 / 3), rel=1e-9)
    assert table["u.L2.rate"] == approx([np.nan, 2], nan_ok=True)
    assert re.search(r"^expected +2 +1$", run.stdout, re.MULTILINE)
    assert "warning" not in run.stderr and "again" not in run.stderr


@pytest.mark.parametrize("element, cells",
                         [("line", 2), ("tri", 2), ("quad", 2), ("tet", 2), ("hex", 7)])
def test_levels_differ_by_hat_functions(monocor, element, cells):
    """Their height is h^2 / 4. The hexahedra are too many to be compared at once."""
    table, h = numbers(monocor, PARABOLA, "--space", 2, box(element, cells)[0]), 1 / cells
    assert table["u.L2"] == approx([np.nan, h**2 / np.sqrt(48)], rel=1e-8, nan_ok=True)
    assert table["u.H1"][1] == approx(np.sqrt(h**4 / 48 + h**2 / 4), rel=1e-8)


def test_vectors_and_tensors_are_measured_in_the_plane_and_where_they_live(monocor):
    case = """\
mesh: {box: {size: [4, 1], cells: [4, 1]}}
regions: {left: x < 1}
mechanics:
  in: left
  material: {model: neo-hooke, mu: 1, bulk: 10, isochoric: true}
  boundary: [{at: xmin, displacement: [0, 0]}]
reference:
  displacement: [3*y, 4*y]
  stress: [[1, 2, 0], [2, 4, 0], [0, 0, 100]]
"""
    table = numbers(monocor, case, "--space", 1)
    assert table["displacement.L2"] == approx([np.sqrt(25 / 3)])
    assert table["displacement.H1"] == approx([np.sqrt(25 / 3 + 25)])
    assert table["stress.L2"] == approx([5])
    assert "stress.H1" not in table and "pressure.L2" not in table


def test_a_free_constant_is_no_error(monocor):
    case = """\
mesh: {box: {size: [1], cells: [8]}}
equations: {u: {capacity: 0, flux: grad(u), source: pi^2*cos(pi*x), zero_mean: true}}
"""
    near, far = (numbers(monocor, case, "--space", 2, {"reference.u": f"{level} + cos(pi*x)"})
                 for level in (0, 1e6))
    assert far["u.L2"] == approx(near["u.L2"], rel=1e-6)
    assert far["u.L2.rate"][1] == approx(2, abs=0.05)


def test_rounding_has_no_rate(monocor):
    run = study(monocor, PARABOLA, "--space", 3,
                {"equations.u.degree": 2, "reference.u": "x^2", "output.probes.p": 0.3})
    table = run.table("convergence.csv")
    assert np.isnan(table["u.L2.rate"]).all() and np.isnan(table["u.H1.rate"]).all()
    assert run.stdout.count("rounding") == 7 and "warning" not in run.stderr
    assert estimates(run)["p.u"]["trend"] == "unchanged to rounding"


def test_backward_euler_has_its_closed_form_error(monocor):
    table, steps = numbers(monocor, DECAY, "--time", 3), np.array([0.1, 0.05, 0.025])
    assert table["step"] == approx(steps)
    assert table["u.L2"] == approx((1 + steps) ** (-1 / steps) - np.exp(-1), rel=1e-8)
    differences = numbers(monocor, DECAY, "--time", 3, {"reference": None})
    assert differences["u.L2"][1:] == approx(-np.diff(table["u.L2"]), rel=1e-8)


@pytest.mark.parametrize("method", ["bdf2", "generalised-alpha"])
def test_methods_of_order_two(monocor, method):
    run = study(monocor, DECAY, "--time", 4, {"time.method": method, "time.step": 0.02})
    assert run.table("convergence.csv")["u.L2.rate"][-1] == approx(2, abs=0.1)
    assert re.search(r"^expected +2 +2$", run.stdout, re.MULTILINE)


def test_the_adaptive_error_falls_with_the_tolerance(monocor):
    run = study(monocor, DECAY, "--time", 5, {"time": {"end": 1, "tolerance": 1e-4}})
    table = run.table("convergence.csv")
    assert table["tolerance"] == approx([1e-4, 1e-5, 1e-6, 1e-7, 1e-8])
    assert (table["u.L2"] < 10 * table["tolerance"]).all() and np.isnan(table["step"]).all()
    assert table["u.L2.rate"][1:] == approx(-np.diff(np.log10(table["u.L2"])))
    assert "tolerance" in run.stdout and "expected" not in run.stdout


def test_estimates_of_probes_and_integrals(monocor):
    """The integral is 1/3 + h^2 / 6. At x = 0.3 the error depends on the place in the cell."""
    run = study(monocor, PARABOLA, "--space", 4,
                {"output": {"integrals": {"area": "u", "h": "1"}, "probes": {"p": 0.3}}})
    table, rows = run.table("convergence.csv"), estimates(run)
    assert table["h"] == approx([1 / 2, 1 / 4, 1 / 8, 1 / 16])
    assert table["area"] == approx(1 / 3 + table["h"] ** 2 / 6)
    area, error = rows["area"], 1 / 16**2 / 6
    assert [float(area[key]) for key in ("order", "estimate", "gci")] == approx(
        [2, 1 / 3, 1.25 * error / (1 / 3 + error)], rel=1e-8)
    assert (area["trend"], rows["p.u"]["trend"]) == ("asymptotic", "not asymptotic")
    assert "not asymptotic" in run.stdout


@pytest.mark.parametrize("case, option, settings, cure, blame", [
    (HEAT, "--space", {}, {"exact.u": "(1 + t)*cos(pi*x)"}, "the error in time has swamped u L2"),
    (HEAT, "--time", {"mesh.box.cells": [2], "time.step": 0.02}, {"exact.u": "exp(-3*t)*x"},
     "the error in space has swamped u L2"),
    (HEAT, "--space", {"time": {"end": 1, "tolerance": 0.01}}, {"time.tolerance": 1e-9},
     "the tolerance in time has swamped u L2"),
    (NONLINEAR, "--space", {"solver.tolerance": 0.1}, {"solver.tolerance": 1e-12},
     "the solver's tolerance has swamped u L2"),
    (HEAT, "--space", {"time": {"end": 1, "tolerance": 0.01}, "exact": None,
                       "initial.u": "if(x < 0.5, 1 - 4*x, -1)"}, {"time.tolerance": 1e-9},
     "the tolerance in time has swamped u L2"),
], ids=["step", "mesh", "adaptive", "newton", "no-solution"])
def test_swamping_is_blamed_on_its_cause(monocor, case, option, settings, cure, blame):
    run = study(monocor, case, option, 4, settings)
    assert f"warning: {blame}" in run.stderr and run.stderr.count("has swamped") == 1
    assert blame in (run.out / "convergence.md").read_text()
    assert "warning" not in study(monocor, case, option, 4, {**settings, **cure}).stderr


def test_a_rough_solution_is_not_blamed_on_the_solver(monocor):
    run = study(monocor, HEAT, "--space", 3, {"exact.u": "(1 + t)*x^1.1"})
    assert "not smooth" in run.stderr and "a tighter tolerance or half the step" in run.stderr
    assert "swamped" not in run.stderr


def test_the_plot_has_the_slopes_of_its_triangles(monocor):
    run = study(monocor, PARABOLA, "--space", 3, {"reference.u": "x^2"})
    picture = ElementTree.parse(run.out / "convergence.svg")

    def paths(kind):
        return [[float(number) for number in re.findall(r"[\d.]+", path.get("d"))]
                for path in picture.iter(SVG + "path") if path.get("class") == kind]

    curves = [(d[-1] - d[1]) / (d[-2] - d[0]) for d in paths("curve")]
    triangles = [(top - base) / (right - left) for left, base, right, top in paths("slope")]
    assert len(curves) == 2 and curves == approx(triangles, rel=0.01)
    assert {"u L2", "u H1", "1", "2"} <= {text.text for text in picture.iter(SVG + "text")}


def test_names_stay_text(monocor):
    name = '=a_b|<i>&%$\\x{#^~,"'
    run = study(monocor, PARABOLA + f"output: {{integrals: {{'{name}': u}}}}", "--space", 3)
    assert list(estimates(run)) == ["'" + name]
    assert r'=a\_b\|\<i\>\&%\$\\x{\#^\~,"' in (run.out / "convergence.md").read_text()
    latex = (run.out / "convergence.tex").read_text()
    assert r"=a\_b\textbar{}\textless{}i\textgreater{}\&\%\$\textbackslash{}x\{\#" in latex
    for alignments, body in re.findall(r"\\begin\{tabular\}\{(\w+)\}(.*?)\\end", latex, re.DOTALL):
        assert {row.count(" & ") + 1 for row in body.split("\\\\\n")[:-1]} == {len(alignments)}
    assert latex.count("\\begin{tabular}") == 2


def test_a_warning_comes_once_and_the_work_adds_up(monocor):
    run = study(monocor, DECAY, "--time", 3, {"time.tolerance": 1e-3})
    assert run.stderr.count("has no effect") == 1
    summary = run.summary
    assert (summary["status"], summary["unknowns"], summary["steps"]) == ("done", 2, 70)
    assert summary["seconds"]["total"] > 0 and "monocor" in summary["versions"]


def test_a_failure_keeps_the_levels_before_it(monocor):
    """Only the third level has a step that ends where the source is undefined."""
    run = study(monocor, DECAY, "--time", 4,
                {"equations.u.source": "-u + 1e-9*log(abs(u - 1.025^-21) - 0.001)"}, status=3)
    assert run.summary["status"] == "failed" and run.summary["message"] in run.stderr
    assert list(run.table("convergence.csv")["level"]) == [0, 1]
    assert "expected" in run.stdout and (run.out / "convergence.svg").exists()


def test_an_interruption_keeps_the_levels_before_it(monocor):
    words = [monocor.program, "converge", monocor.write("a.yaml", DECAY), "--time", "25",
             "--set", "solver.kernels=tape"]
    with subprocess.Popen(words, cwd=monocor.folder, env=monocor.environment, text=True,
                          stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        next(line for line in process.stderr if line.startswith("level 2"))
        process.send_signal(signal.SIGINT)
        process.stderr.read()
    out = monocor.folder / "results/a"
    summary = json.loads((out / "summary.json").read_text())
    assert (process.returncode, summary["status"]) == (3, "interrupted")
    assert "interrupted" in summary["message"]
    assert len((out / "convergence.csv").read_text().splitlines()) >= 3


@pytest.mark.parametrize("case, options, settings, message", [
    (PARABOLA, [], {}, "needs either --space N or --time N"),
    (PARABOLA, ["--space", 2, "--time", 2], {}, "needs either"),
    *((PARABOLA, ["--space", count], {}, "give a small whole number")
      for count in ("0", "-1", "2.5", "four", "99999999999")),
    (PARABOLA, ["--space", 1], {}, "ask for at least 2"),
    (PARABOLA, ["--time", 3], {}, "case.yaml:1:1: the case is steady"),
    (PARABOLA, ["--space", 26], {}, "case.yaml:1:1: 26 levels would need more than 33554432 cells; "
                                    "ask for at most 25"),
    (DECAY, ["--time", 999999999], {}, "more than 1e+09 steps; ask for at most 27"),
    (DECAY, ["--time", 10], {"time": {"end": 1}}, "a tolerance below 1e-13; ask for at most 9"),
    (DECAY, ["--time", 3], {"time.step": 4}, "give at most 1 ms"),
    (DECAY, ["--time", 3], {"time.iterations": 4, "time.least_step": 0.01,
                            "time.greatest_step": 1}, "leave out 'iterations'"),
])
def test_bad_input_is_refused_before_anything_is_written(monocor, case, options, settings, message):
    run = monocor.case("converge", case, settings, options=options, status=2)
    assert message in run.stderr and not run.out.exists()


def test_a_reference_that_is_undefined_somewhere_is_bad_input(monocor):
    run = study(monocor, PARABOLA + "reference: {u: sqrt(x - 0.5)}", "--space", 2, status=2)
    assert "case.yaml:4:16: the L2 error of u is not a finite number" in run.stderr
