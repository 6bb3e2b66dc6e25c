"""Nobody's files are lost without leave, and a full disk is a clear failure."""
import fcntl
import json
import os
import resource
import subprocess

import pytest
from numpy.testing import assert_allclose

from conftest import Result
from small_cases import INTEGRATOR
from test_restart import RESUME, contents, variables

CASE = INTEGRATOR.replace("rate: 1", "rate: k") + """\
parameters: {k: 1}
threshold: {parameter: k, between: [0, 2], precision: 0.3, success: p.phi > 9}
"""
COMMANDS = {"run": [], "converge": ["--space", "2"], "threshold": []}


def solve(monocor, command, settings=None, options=(), **how):
    return monocor.case(command, CASE, settings, [*COMMANDS[command], *options], out="out", **how)


@pytest.mark.parametrize("command", COMMANDS)
def test_other_results_are_replaced_only_with_leave(monocor, command):
    out = solve(monocor, command).out
    assert "replacing the results of the same case" in solve(monocor, command).stderr
    (out / "mine.png").write_text("a figure")
    before = contents(out)
    other = "run" if command != "run" else "threshold"
    for run in (solve(monocor, command, {"time.end": 11}, status=2),
                solve(monocor, other, status=2)):
        assert "--overwrite" in run.stderr and contents(out) == before
    solve(monocor, other, options=["--overwrite"])
    fresh = monocor.case(other, CASE)
    assert set(contents(out)) == {*contents(fresh.out), "mine.png"}


@pytest.mark.parametrize("command", COMMANDS)
def test_a_folder_of_others_is_left_alone(monocor, command):
    out = monocor.folder / "out"
    out.mkdir()
    (out / "job.log").write_text("started")
    (out / "thesis.tex").write_text("years of work")
    assert "thesis.tex" in solve(monocor, command, status=2).stderr
    (out / "summary.json").write_text("{}")
    before = contents(out)
    assert "would be lost" in solve(monocor, command, options=["--overwrite"], status=2).stderr
    assert contents(out) == before
    (out / "summary.json").unlink()
    solve(monocor, command, options=["--overwrite"])
    assert (out / "thesis.tex").read_text() == "years of work"


def test_a_summary_is_known_by_its_members_and_not_by_its_layout(monocor):
    path = solve(monocor, "run").out / "summary.json"
    summary = json.loads(path.read_text())
    summary["case"] = "a name that YAML forbids: \x7f \x85 \x9f \ufffe \u2028--- "
    path.write_text(json.dumps(summary, indent=4, sort_keys=True, ensure_ascii=False),
                    encoding="utf-8")
    assert "replacing the results of the same case" in solve(monocor, "run").stderr
    ours = path.read_text()
    for foreign in (f'{{"quoted": {ours}}}', ours[:-5]):
        path.write_text(foreign)
        assert "would be lost" in solve(monocor, "run", status=2).stderr


def test_a_log_does_not_make_a_folder_foreign_and_a_lock_keeps_others_out(monocor):
    out = monocor.folder / "out"
    out.mkdir()
    (out / "slurm-1.out").write_text("started")
    descriptor = os.open(out, os.O_RDONLY)
    fcntl.flock(descriptor, fcntl.LOCK_EX)
    assert "another run is writing here" in solve(monocor, "run", status=2).stderr
    os.close(descriptor)
    solve(monocor, "run")


def test_an_unfinished_run_is_not_started_again_by_mistake(monocor):
    settings = {"electrics.stimuli.0.rate": "sqrt(4.2 - t)"}
    solve(monocor, "run", settings, status=3)
    assert "add --resume" in solve(monocor, "run", settings, status=2).stderr


def test_finished_results_with_no_checkpoint_are_not_resumed_from_the_start(monocor):
    (solve(monocor, "run").out / "checkpoint.nc").unlink()
    assert "no checkpoint" in solve(monocor, "run", options=RESUME, status=2).stderr


@pytest.mark.parametrize("source", [{"start_from": "out"}, {"mesh": {"file": "out/fields.e"}}])
def test_results_never_replace_the_cases_own_input(monocor, source):
    before = contents(solve(monocor, "run").out)
    run = solve(monocor, "run", source, ["--overwrite"], status=2)
    assert "the case reads" in run.stderr and contents(run.out) == before


def test_converting_a_mesh_says_what_it_replaced(monocor):
    words = ["mesh", "convert", monocor.write("case.yaml", CASE), "line.msh"]
    assert "replaced" not in monocor(*words).stderr and "replaced" in monocor(*words).stderr


@pytest.mark.parametrize("limit, victim, settings", [
    (3000, "fields.e", []),
    (30000, "fields.e", ["output.fields_every=0.1"]),
    (20000, "steps.csv", ["time.step=0.02"]),
    (20000, "probes.csv", ["output.every=0.004"]),
    (12000, "checkpoint.nc", ["mesh.box.cells=[150]"]),
])
def test_a_full_disk_is_a_clear_failure_that_can_be_resumed(monocor, limit, victim, settings):
    monocor.write("case.yaml", CASE)
    settings = ["solver.kernels=tape", "time={end: 10, method: bdf2, step: 0.5}",
                "mesh.box.cells=[50]", "output.fields_every=10", "output.checkpoint_every=1",
                *settings]
    words = ["run", "case.yaml", "--out", "out", *(f"--set={each}" for each in settings)]
    process = subprocess.run(
        [monocor.program, *words], cwd=monocor.folder, env=monocor.environment, text=True,
        capture_output=True, check=False,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
    run = Result(monocor.folder / "out")
    assert process.returncode == 3 and run.summary["status"] == "failed", process.stderr
    assert all(word in run.summary["message"] for word in (victim, "File too large", "room"))
    assert not list(run.out.glob("*.part"))
    monocor(*words, *RESUME)
    assert_allclose(run.probes["p.phi"], run.probes["time"], atol=1e-7)
    assert run.probes["time"][-1] == variables(run.out / "fields.e")["time_whole"][-1] == 10
