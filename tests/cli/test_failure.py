"""A run that cannot go on exits 3, says where and when, and leaves readable results."""
import re
import signal
import subprocess
import time

import pytest
from netCDF4 import Dataset

from conftest import Result
from small_cases import INTEGRATOR

METHODS = [{}, {"time.method": "backward-euler", "time.step": 0.5}]


def assert_readable(run, status):
    """Returns the time reached, at which all four files must end."""
    summary = run.summary
    assert summary["status"] == status and summary["message"] in run.stderr
    with Dataset(run.out / "fields.e") as file:
        ends = [run.probes["time"][-1], run.steps["time"][-1], file["time_whole"][-1].item()]
    assert ends == pytest.approx([summary["time"]] * 3, rel=1e-10)
    return summary["time"]


@pytest.mark.parametrize("method", METHODS)
def test_an_undefined_value_is_traced_to_its_field_place_and_time(monocor, method):
    run = monocor.run(INTEGRATOR, {
        **method, "mesh.box": {"size": [10], "cells": [10]},
        "output.every": 0.9, "output.fields_every": 3,
        "electrics.stimuli.0": {"in": "x > 9", "rate": "sqrt(4.2 - t)"}}, status=3)
    assert re.search(r"t = 4.* phi at \((9|10)[.\d]*\) is not a finite number", run.stderr)
    assert 4 <= assert_readable(run, "failed") <= 4.2


@pytest.mark.parametrize("method", METHODS)
def test_an_undefined_state_is_blamed_and_not_the_potential(monocor, method):
    monocor.write("mine.yaml", """\
kind: cell
states: {phi: {rate: gate}, gate: {rate: sqrt(2.2 - t)}}
""")
    run = monocor.run(INTEGRATOR, {**method, "electrics.cell": {"file": "mine.yaml"}}, status=3)
    assert "gate at (" in run.stderr
    assert 2 <= assert_readable(run, "failed") <= 2.2


def test_a_cell_that_leaves_its_limit_says_why(monocor):
    monocor.write("mine.yaml", """\
kind: cell
states: {phi: {rate: 0}}
limit: {holds: phi < 4.2, complaint: the membrane breaks, advice: stimulate less}
""")
    run = monocor.run(INTEGRATOR, {**METHODS[1], "electrics.cell": {"file": "mine.yaml"}}, status=3)
    assert re.search("the membrane breaks at .*; stimulate less", run.stderr)
    assert assert_readable(run, "failed") == 4


def test_a_solution_that_blows_up_stops_there(monocor):
    run = monocor.run(INTEGRATOR, {"electrics.stimuli.0.rate": "1 + phi^2"}, status=3)
    assert "phi at (" in run.stderr
    assert assert_readable(run, "failed") == pytest.approx(1.5708, abs=0.02)


@pytest.mark.parametrize("method", METHODS)
def test_a_crushed_body_is_reported(monocor, method):
    run = monocor.run(INTEGRATOR, {**method, "mechanics": {
        "material": {"model": "neo-hooke", "mu": 1, "bulk": 1},
        "boundary": [{"at": "all", "displacement": ["-x * t / 4.2"]}]}}, status=3)
    assert "inside out" in run.stderr
    assert 4 <= assert_readable(run, "failed") <= 4.2


def test_a_folder_that_cannot_be_made_is_named(monocor):
    monocor.write("case.yaml", INTEGRATOR)
    run = monocor("run", "case.yaml", "--set", "solver.kernels=tape", "--out", "case.yaml/out",
                  status=3)
    assert "Not a directory" in run.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupted_run_leaves_its_results(monocor, number):
    endless = INTEGRATOR.replace("{end: 10}", "{end: 1e8, method: backward-euler, step: 1}")
    monocor.write("case.yaml", endless + "solver: {kernels: tape}")
    out = monocor.folder / "results/case"
    with subprocess.Popen([monocor.program, "run", "case.yaml"], cwd=monocor.folder, text=True,
                          env=monocor.environment, stderr=subprocess.PIPE) as process:
        steps = out / "steps.csv"
        while process.poll() is None and not (steps.exists() and steps.stat().st_size > 1000):
            time.sleep(0.01)
        process.send_signal(number)
        stderr = process.communicate(timeout=60)[1]
    run = Result(out, process.returncode, stderr=stderr)
    assert run.summary["status"] == "interrupted" and run.probes["p.phi"][3] == pytest.approx(3)
    if number != signal.SIGKILL:
        assert run.status == 3 and assert_readable(run, "interrupted") >= 3


def test_an_unknown_outside_the_error_test_is_not_blamed(monocor):
    run = monocor.run("""\
mesh: {box: {size: [1], cells: [2]}}
electrics:
  model: bidomain
  conductivity: {intracellular: 0.2, extracellular: 0.2}
  surface_to_volume: 140
  capacitance: 0.01
  cell: {model: passive, time_constant: 1}
  stimuli: [{rate: x * (1 + (phi + 80)^2)}]
  electrodes: [{name: plate, at: xmin, potential: 0}, {at: xmax, potential: 0}]
time: {end: 100, tolerance: 1.0e-3}
""", status=3)
    assert "largest error is in phi" in run.stderr
