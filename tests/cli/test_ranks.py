"""PETSc and MPI. The reference is a serial run with direct factors, which other tests check."""
import os
import shutil
import signal
import subprocess
import time

import numpy as np
import pytest
from netCDF4 import Dataset
from numpy.testing import assert_allclose

from conftest import PROGRAM, launcher

pytestmark = pytest.mark.skipif(
    not shutil.which("mpirun") or
    (PROGRAM.parent / "petsc-no").exists(), reason="built without PETSc and MPI")

# Tissue with a scar, in so much bath that some rank has no solid.
BATH = """\
mesh:
  box: {size: [12, 2], cells: [24, 3]}
regions: {tissue: x > 1 and x < 5, scar: x > 2 and x < 5 and y > 0.7,
          healthy: x > 1 and x < 5 and (x < 2 or y < 0.7)}
fibres: {fibre: [2, 1 + x, 0]}
electrics:
  model: bidomain
  in: tissue
  conductivity: {intracellular: [0.2, 0.02], extracellular: [0.6, 0.2]}
  surface_to_volume: 14
  capacitance: 0.01
  bath: {conductivity: 2}
  cell:
    - {in: healthy, model: aliev-panfilov}
    - {in: scar, model: passive, rest: -70, time_constant: 5}
  stimuli: [{in: x < 2, duration: 1, rate: 60}]
  electrodes:
    - {at: xmin, potential: 3 * y}
    - {name: far, in: x > 5.5 and y > 1.4, current: 10, start: 1, duration: 1}
mechanics:
  material: {model: neo-hooke, mu: 10, isochoric: true, bulk: 100}
  active: {model: nash-panfilov, k: 0.05}
  boundary: [{at: x == 1, displacement: [0, 0, 0]}]
time: {end: 2, method: backward-euler, step: 0.5}
solver: {tolerance: 1.0e-12}
output:
  probes: {a: [1.3, 0.4], b: [4.6, 1.7], c: [9.4, 0.3], corner: [3, 2]}
  integrals: {total: {of: phi, in: scar}, outside: {of: phi_e, at: ymax}}
  maxima: {highest: phi}
  minima: {lowest: phi_e}
  means: {recovered: recovery}
  activation: {activated: -65}
  reactions: {grip: x == 1}
"""

# A cup on a sliding base, which fills through a valve. Its potentials have no ground.
CUP = """\
mesh:
  ellipsoid: {cells: [1, 2, 5], degree: 1, element: tet}
fibres:
  rule: {model: bayer, helix: [60 deg, -60 deg]}
electrics:
  model: bidomain
  diffusivity: {intracellular: [4, 1], extracellular: [4, 2]}
  cell: {model: aliev-panfilov}
  stimuli: [{in: z < -10, duration: 1, rate: 60}]
mechanics:
  formulation: three-field
  degree: 1
  material: {model: neo-hooke, mu: 10}
  active: {model: nash-panfilov, k: 0.05}
  boundary:
    - {at: base, slide: true, spring: 0.2}
circulation:
  cavities:
    lv: {at: endo, preload: 0.1}
  equations:
    - rate(lv.volume) = if(t / 4 > lv.pressure, t / 4 - lv.pressure, 0) / 0.1
time: {end: 1.5, method: bdf2, step: 0.5}
solver: {tolerance: 1.0e-12}
output:
  every: 0.5
  probes: {wall: [8, 0, 0]}
  walls: {wall: {inner: endo, outer: epi}}
  reactions: {base: base}
"""

PLATE = """\
mesh:
  box: {size: [2, 1], cells: [4, 2]}
parameters: {heat: 1}
equations:
  u:
    flux: (1 + u^2) * grad(u)
    source: heat * (1 + x)
    boundary: [{at: xmin, value: 0}]
output:
  probes: {end: [2, 1]}
"""

NODES = {"electrics.states": "nodes", "electrics.mass": "lumped", "electrics.refine": 1}


@pytest.fixture(autouse=True)
def leaks_of_mpi_are_not_ours(monocor):
    monocor.environment["ASAN_OPTIONS"] = os.environ.get("ASAN_OPTIONS", "") + ":detect_leaks=0"


def assert_tables_agree(found, expected, tolerance=1e-8):
    assert list(found) == list(expected)
    for name, column in expected.items():
        assert_allclose(found[name], column, atol=tolerance * np.nanmax([1, *abs(column)]), rtol=0,
                        err_msg=name)


def nodal_values(path):
    with Dataset(path) as file:
        return {name: np.array(values[:]).ravel() for name, values in file.variables.items()
                if name.startswith("vals_nod_var")}


def assert_results_agree(run, serial, tolerance=1e-8):
    assert sorted(os.listdir(run.out)) == sorted(os.listdir(serial.out))
    assert_tables_agree(run.probes, serial.probes, tolerance)
    for path in serial.out.glob("*.e"):
        assert_tables_agree(nodal_values(run.out / path.name), nodal_values(path), 100 * tolerance)
    for count in ("unknowns", "shared_unknowns"):
        assert run.summary[count] == serial.summary[count]


@pytest.mark.parametrize("case, settings, tolerance", [
    (BATH, {"solver.linear": "fgmres"}, 1e-8),
    (BATH, {**NODES, "time.method": "segregated", "time.substeps": 2}, 1e-8),
    (CUP, {}, 1e-8),
    (CUP, {"time": {"end": 1, "tolerance": 1e-4}, "electrics": None, "mechanics.active": None},
     1e-3)], ids=["bath", "segregated", "cup", "valve"])
def test_three_ranks_give_the_results_of_one(monocor, case, settings, tolerance):
    run = monocor.run(case, settings, ranks=3)
    assert run.summary["ranks"] == 3 and run.summary["halo"] > 0
    assert run.stderr.count("on 3 ranks") == run.stderr.count("done in") == 1
    assert_results_agree(run, monocor.run(case, settings), tolerance)


def test_the_error_norm_counts_each_dof_once(monocor):
    """So the adaptive steps do not depend on the ranks, which share potentials and nodal states."""
    case = """
mesh: {box: {size: [4, 2], cells: [16, 8]}}
electrics:
  diffusivity: 0.1
  states: nodes
  cell: {model: aliev-panfilov}
initial: {phi: -80 + 80 * exp(-(x - 1.3)^2 - y^2)}
time: {end: 5}
solver: {linear: umfpack}
"""
    serial = monocor.run(case).steps["time"]
    run = monocor.run(case, ranks=3)
    assert run.summary["halo"] > 0
    assert_allclose(run.steps["time"], serial, rtol=1e-6)


def test_a_run_resumes_on_other_numbers_of_ranks(monocor):
    settings = {**NODES, "time.method": "bdf2", "output.fields_every": 0.5}
    monocor.run(BATH, {**settings, "time.end": 0.5}, out="run", ranks=2)
    monocor.run(BATH, {**settings, "time.end": 1.5}, out="run", ranks=3, options=["--resume"])
    resumed = monocor.run(BATH, settings, out="run", options=["--resume"])
    assert resumed.summary["resumptions"] == 2
    assert_results_agree(resumed, monocor.run(BATH, settings))


def test_studies_give_the_results_of_one_rank(monocor):
    tables = [monocor.case("converge", PLATE, options=["--space", 3], ranks=ranks)
              .table("convergence.csv") for ranks in (3, 1)]
    assert_tables_agree(*tables)
    search = {"threshold": {"parameter": "heat", "between": [0, 4], "precision": 0.1,
                            "success": "end.u > 2"}}
    found = [monocor.case("threshold", PLATE, search, ranks=ranks) for ranks in (2, 1)]
    assert found[0].stdout == found[1].stdout
    assert_tables_agree(*(run.table("trials.csv") for run in found))


def test_failures_on_one_rank_are_told_once_and_the_rest_goes_on(monocor):
    """Only the rank with the far corner sees the first two go wrong."""
    changes = ["initial: {u: 1 / (x + y - 3)}",
               "equations.u.source: 'if(x > 1.8 and y > 0.8, log(u - 1), 1)'", "parameters.heat: 2"]
    check = "source: heat raises u, checks: [{value: end.u, at_least: 1}]"
    case = PLATE + "expect:\n" + "".join(f"  - {{set: {{{it}}}, {check}}}\n" for it in changes)
    result = monocor.case("verify", case, ranks=3, status=2)
    assert result.stderr.count("the initial u at (2, 1) is not a finite number") == 1
    assert result.stderr.count("is not a finite number; check its formulas") == 1
    assert result.stdout.count("1 passed, 2 failed") == 1


def test_a_folder_that_cannot_be_made_stops_every_rank(monocor):
    result = monocor.run(PLATE, out=monocor.write("file", "") + "/run", ranks=2, status=3)
    assert result.stderr.count("cannot write") == 1


def test_ranks_with_different_cases_are_refused(monocor):
    words = [PROGRAM, "run", monocor.write("case.yaml", PLATE)]
    process = subprocess.run(
        [*launcher(2), *words, ":", "-n", "1", *words, "--set", "parameters.heat=2"], text=True,
        cwd=monocor.folder, env=monocor.environment, capture_output=True, timeout=600, check=False)
    assert process.returncode == 2
    assert process.stderr.count("the ranks have different cases") == 1


def test_a_signal_to_one_rank_stops_all_at_a_checkpoint(monocor):
    case = monocor.write("case.yaml", PLATE + "time: {end: 1e6, method: bdf2, step: 1}\n")
    with subprocess.Popen([*launcher(2), PROGRAM, "run", case, "--out", "run"], text=True,
                          cwd=monocor.folder, env=monocor.environment,
                          stderr=subprocess.PIPE) as process:
        while "on 2 ranks" not in (line := process.stderr.readline()):
            assert line
        steps = monocor.folder / "run/steps.csv"
        while process.poll() is None and (not steps.exists() or steps.read_text().count("\n") < 2):
            time.sleep(0.01)
        ranks = subprocess.run(["pgrep", "-P", str(process.pid)], capture_output=True, check=True)
        os.kill(int(ranks.stdout.split()[-1]), signal.SIGTERM)
        assert process.communicate(timeout=600)[1].count("interrupted at t =") == 1
    assert process.returncode == 3 and (monocor.folder / "run/checkpoint.nc").exists()


def test_a_small_serial_run_loads_no_petsc(monocor):
    result = monocor.run(PLATE, env={"LD_DEBUG": "files"})
    assert "libcholmod" in result.stderr and "libpetsc" not in result.stderr


BLOCK = {"mesh.box.cells": [10, 10, 10], "time.end": 1, "solver.tolerance": 1e-11}
TAYLOR_HOOD = {**BLOCK, "mesh.box.cells": [4, 4, 4], "mechanics.formulation": "taylor-hood",
               "mechanics.degree": 2, "mechanics.material.bulk": None}


@pytest.mark.parametrize("settings, ranks, methods", [
    (BLOCK, 2, ["multiplicative", "BoomerAMG"]), (TAYLOR_HOOD, 1, ["Schur", "MUMPS"]),
    ({**TAYLOR_HOOD, "mechanics.formulation": "three-field"}, 1, ["Schur"])],
    ids=["bidomain", "taylor-hood", "three-field"])
def test_multigrid_gives_the_results_of_factors(monocor, settings, ranks, methods):
    case = monocor.root / "scripts/benchmarks/block.yaml"
    views = "-electrics_ksp_view ascii:e.txt -mechanics_ksp_view ascii:m.txt"
    run = monocor.run(case, settings, ranks=ranks, kernels=None, env={"PETSC_OPTIONS": views})
    seen = "".join((monocor.folder / name).read_text() for name in ("e.txt", "m.txt")).lower()
    assert all(method.lower() in seen for method in methods) and "whole_" not in seen
    assert run.summary["linear"] == "petsc"
    assert_results_agree(run, monocor.run(case, {**settings, "solver.linear": "fgmres"},
                                          kernels=None), 1e-7)


def test_options_reach_petsc_and_idle_ones_are_named(monocor):
    run = monocor.run(PLATE, {"solver.petsc.general": "-pc_type jacobi -pc_typo ilu"})
    assert run.summary["linear_iterations"] > 3 * run.summary["newton_iterations"]
    assert run.stderr.count("PETSc has no use for") == 1 and "'-pc_typo'" in run.stderr


@pytest.mark.parametrize("options, ranks, complaint", [
    ("-pc_type nonsense", 2, "PETSc fails with these options: Unable to find requested PC type"),
    ("-ksp_view ascii:case.yaml", 1, "use no files"), ("gamg", 1, "these are no options")])
def test_bad_options_are_rejected(monocor, options, ranks, complaint):
    result = monocor.run(PLATE, {"solver.petsc.general": options}, ranks=ranks, status=2)
    assert result.stderr.count(complaint) == 1
