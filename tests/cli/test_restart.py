"""Checkpoints: a resumed run is the unbroken one, and a new case can start from a saved state."""
import hashlib
import random
import shutil
import signal
import subprocess
import time

import numpy as np
import pytest
from netCDF4 import Dataset
from numpy.testing import assert_allclose

from conftest import ROOT, Result
from small_cases import INTEGRATOR, TWITCH

SAMPLES = ROOT / "tests/data/formats/1"
RESUME = ["--resume"]

# A beating strip in a bath, shocked through an electrode that is one unknown, from t = 3 to 7.
SHOCK = """\
mesh:
  box: {size: [6, 2], cells: [6, 2]}
regions: {tissue: x < 4, blood: x > 4}
electrics:
  model: bidomain
  in: tissue
  conductivity: {intracellular: [0.2, 0.02], extracellular: [0.6, 0.2]}
  surface_to_volume: 14
  capacitance: 0.01
  bath: {in: blood, conductivity: 2}
  cell: {model: aliev-panfilov}
  stimuli:
    - {in: x <= 1, duration: 1, rate: 60}
  electrodes:
    - {at: xmin, potential: 0}
    - {at: xmax, potential: 40, start: 3, duration: 4, time_constant: 5}
mechanics:
  material: {model: neo-hooke, mu: 10, isochoric: true, bulk: 100}
  active: {model: nash-panfilov, k: 0.05}
  boundary:
    - {at: xmin, displacement: [0, 0, 0]}
solver: {kernels: tape}
time: {end: 10}
output:
  every: 0.3
  fields_every: 0.7
  checkpoint_every: 0.6
  probes: {tip: [4, 2], middle: [2, 1]}
  activation: {activated: -40}
"""

METHODS = {name: {"time.method": name, "time.step": 0.125}
           for name in ("backward-euler", "bdf2", "generalised-alpha")}
METHODS["adaptive"] = {"time.tolerance": 1e-6}
METHODS["segregated"] = {"time.method": "segregated", "time.step": 0.125, "time.substeps": 2}
METHODS["two-meshes"] = {**METHODS["bdf2"], "mesh.box.cells": [3, 1], "electrics.refine": 1,
                         "electrics.states": "nodes"}

# A ventricle with an elastance, whose valves or phases switch.
PUMP = """\
circulation: {model: windkessel-3}
solver: {kernels: tape}
time: {end: 2400}
output: {every: 7, checkpoint_every: 30}
"""


def variables(path):
    with Dataset(path) as file:
        file.set_auto_mask(False)
        return {name: file[name][:] for name in file.variables
                if name.startswith(("vals_nod_var", "time_whole"))}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def assert_alike(run, unbroken, tolerance):
    """Each column and field agrees to the tolerance, as a share of its own greatest size or 1."""
    pairs = [(run.probes, unbroken.probes)]
    pairs += [(run.table(path.name), unbroken.table(path.name))
              for path in unbroken.out.glob("beats.csv")]
    pairs += [(variables(run.out / path.name), variables(path))
              for path in unbroken.out.glob("*.e")]
    for ours, theirs in pairs:
        assert list(ours) == list(theirs)
        for name, values in theirs.items():
            size = max(np.abs(np.nan_to_num(values)).max(), 1)
            assert_allclose(ours[name], values, rtol=0, atol=tolerance * size, err_msg=name)
    times = run.steps["time"]
    assert (np.diff(times) > 0).all() and times[-1] == unbroken.summary["time"]
    assert (run.summary["status"], run.summary["steps"]) == ("done", len(times))
    assert sorted(contents(run.out)) == sorted(contents(unbroken.out))


def time_reached(out):
    try:
        return float((out / "steps.csv").read_text().splitlines()[-1].split(",")[0])
    except (OSError, IndexError, ValueError):
        return -1


def stop_at(monocor, settings, target, number, delay=0.0):
    """Runs case.yaml into `out`, with --resume, and signals it once it has passed a time."""
    out = monocor.folder / "out"
    words = [word for path, value in settings.items() for word in ("--set", f"{path}={value}")]
    with subprocess.Popen([monocor.program, "run", "case.yaml", "--out", out, *RESUME, *words],
                          cwd=monocor.folder, env=monocor.environment, text=True,
                          stderr=subprocess.PIPE) as process:
        while process.poll() is None and time_reached(out) < target:
            time.sleep(0.0005)
        time.sleep(delay)
        process.send_signal(number)
        stderr = process.communicate(timeout=600)[1]
    return Result(out, process.returncode, stderr=stderr)


def killed_and_unbroken(monocor, case, settings, seed):
    """One kill comes at the start, and one in each twentieth of the time but the last."""
    unbroken = monocor.run(case, settings)
    chance = random.Random(seed)
    spacing = unbroken.summary["time"] / 20
    for target in [-1, *(spacing * (part + chance.random()) for part in range(19))]:
        run = stop_at(monocor, settings, target, signal.SIGKILL, chance.uniform(0, 0.002))
        assert run.status in (0, -signal.SIGKILL), run.stderr
    run = monocor.run(case, settings, out="out", options=RESUME)
    assert run.summary["resumptions"] > 0
    return run, unbroken


@pytest.mark.parametrize("method", METHODS)
def test_a_run_killed_twenty_times_is_the_unbroken_one(monocor, method):
    run, unbroken = killed_and_unbroken(monocor, SHOCK, METHODS[method], method)
    assert_alike(run, unbroken, 1e-4 if method == "adaptive" else 1e-6)  # the speed is a derivative
    for name in ("tip.phi", "middle.phi", "tip.tension"):
        assert_allclose(run.probes[name], unbroken.probes[name], rtol=0, err_msg=name,
                        atol=3e-6 * np.abs(unbroken.probes[name]).max())


@pytest.mark.parametrize("settings, tolerance", [
    ({"time.method": "bdf2", "time.step": 2, "circulation.model": "four-phase"}, 1e-6),
    ({"time.tolerance": 1e-7}, 1e-5),
], ids=["phases", "valves"])
def test_a_circulation_killed_twenty_times_has_the_same_beats(monocor, settings, tolerance):
    assert_alike(*killed_and_unbroken(monocor, PUMP, settings, tolerance), tolerance)


def test_a_periodic_run_stays_ended_until_more_is_asked(monocor):
    settings = {"time.method": "bdf2", "time.step": 4, "time.end": 40000}
    loose, tight = ({**settings, "circulation.periodic": change} for change in (0.1, 0.01))
    ended = monocor.run(PUMP, loose, out="out").probes["time"]
    assert list(monocor.run(PUMP, loose, out="out", options=RESUME).probes["time"]) == list(ended)
    run, unbroken = monocor.run(PUMP, tight, out="out", options=RESUME), monocor.run(PUMP, tight)
    assert ended[-1] < run.summary["time"] == unbroken.summary["time"] < 40000
    for name, column in unbroken.table("beats.csv").items():
        assert_allclose(run.table("beats.csv")[name], column, rtol=1e-6, err_msg=name)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_saves_the_step_in_hand(monocor, number):
    settings = {"time.method": "bdf2", "time.step": 1, "time.end": 1e7, "output.every": 7.3,
                "output.fields_every": 501.7, "electrics.stimuli.0.rate": "2 + cos(phi / 50)"}
    monocor.write("case.yaml", INTEGRATOR + "solver: {kernels: tape}")
    stopped = stop_at(monocor, settings, 20, number)
    reached = stopped.summary["time"]
    assert stopped.status == 3 and f"go on from t = {reached} ms" in stopped.stderr
    settings["time.end"] = reached + 30
    run = monocor.run(INTEGRATOR, settings, out="out", options=RESUME)
    assert f"resuming at t = {reached} ms" in run.stderr
    assert_alike(run, monocor.run(INTEGRATOR, settings), 1e-7)


DYNAMIC = {"mechanics.density": 1, "mechanics.material.bulk": "null",
           "mechanics.formulation": "taylor-hood", "mesh.box.element": "tri"}
VARIANTS = {
    "at-an-edge": {"time.method": "bdf2", "electrics.stimuli.0.duration": 6},
    "inertia": {**DYNAMIC, "time.method": "generalised-alpha"},
    "three-field": {"mechanics.formulation": "three-field", "mesh.box.element": "tri"},
    "spans": {"time.method": "bdf2", "time.step": "null",
              "time.steps": [{"until": 6, "step": 0.5}, {"until": 12, "step": 1}]},
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_finished_run_goes_on_to_a_later_end(monocor, variant):
    settings = {**VARIANTS[variant], "output.fields_every": 2}
    monocor.run(TWITCH, {**settings, "time.end": 6}, out="out")
    run = monocor.run(TWITCH, settings, out="out", options=RESUME)
    assert run.summary["resumptions"] == 1
    assert_alike(run, monocor.run(TWITCH, settings), 1e-6)


def test_the_schedule_may_change_and_times_still_rise(monocor):
    settings = {"parameters.beats": 1, "time.end": "2.5 * beats", "output.every": 1}
    monocor.run(INTEGRATOR, settings, out="out")
    for change in ({"parameters.beats": 2, "time.method": "generalised-alpha", "time.step": 0.4},
                   {"parameters.beats": 2},
                   {"parameters.beats": 3, "output.every": "null", "solver.linear": "umfpack",
                    "mesh.box.size": "[0.1 cm]"}):
        run = monocor.run(INTEGRATOR, {**settings, **change}, out="out", options=RESUME)
    for times in (run.probes["time"], variables(run.out / "fields.e")["time_whole"]):
        assert (np.diff(times) > 0).all() and times[-1] == 7.5
    assert_allclose(run.probes["p.phi"], run.probes["time"], atol=1e-6)


def test_a_failed_run_goes_on_with_shorter_steps(monocor):
    settings = {"electrics.stimuli.0.rate": "1 + phi^2", "time.method": "backward-euler",
                "time.end": 1.2}
    failed = monocor.run(INTEGRATOR, {**settings, "time.step": 0.2}, out="out", status=3)
    reached, phi = failed.summary["time"], failed.probes["p.phi"][-1]
    run = monocor.run(INTEGRATOR, {**settings, "time.step": 1e-4, "time.end": reached + 0.05},
                      out="out", options=RESUME)
    assert reached > 0
    assert run.probes["p.phi"][-1] == pytest.approx(np.tan(np.arctan(phi) + 0.05), rel=1e-3)


@pytest.mark.parametrize("first, second", [("bdf2", "adaptive"), ("adaptive", "bdf2")])
def test_a_circulation_with_valves_goes_on_by_another_method(monocor, first, second):
    def run(method, end, **how):
        time = {"end": end, "method": method,
                **({"tolerance": 1e-7} if method == "adaptive" else {"step": 0.1})}
        return monocor.run("circulation: {model: regazzoni}", {"time": time}, **how)

    run(first, 150, out="beat")
    resumed, whole = run(second, 500, out="beat", options=["--resume"]), run("adaptive", 500)
    assert resumed.summary["resumptions"] == 1
    assert resumed.probes["lv.volume"][-1] == pytest.approx(whole.probes["lv.volume"][-1], rel=1e-4)


def test_cases_with_no_mesh_or_no_time_resume(monocor):
    cell = "electrics: {cell: {model: passive, rest: 0, time_constant: 4}}\ninitial: {phi: 90}\n"
    monocor.run(cell, {"time.end": 2}, out="cell")
    run = monocor.run(cell, {"time.end": 4}, out="cell", options=RESUME)
    assert run.probes["phi"][-1] == pytest.approx(90 / np.e, rel=1e-3)
    steady = monocor.run(ROOT / "verify/poisson.yaml", out="steady")
    before = contents(steady.out)
    monocor.run(ROOT / "verify/poisson.yaml", out="steady", options=RESUME)
    assert all(before[name] == (steady.out / name).read_bytes()
               for name in ("probes.csv", "steps.csv", "fields.e"))


def assert_refused(monocor, case, settings, words):
    before = contents(monocor.folder / "out")
    run = monocor.run(case, settings, out="out", options=RESUME, status=2)
    assert words in run.stderr and contents(run.out) == before


@pytest.mark.parametrize("change, words", [
    ({"mesh.box.cells": [2]}, "'mesh.box.cells.0' was 1, and is now 2"),
    ({"electrics.cell.rest": 1}, "'electrics.cell.rest' was 0, and is now 1"),
    ({"electrics.stimuli.0.start": 15}, "'electrics.stimuli.0.start' was absent"),
    ({"output.probes.p": "null"}, "output.probes"),
    ({"parameters.k": 3}, "'parameters.k' was 2"),
    ({"time": "null"}, "'time' was given"),
    ({"time.end": 9}, "has reached t = 10 ms"),
])
def test_a_changed_case_is_refused(monocor, change, words):
    settings = {"parameters.k": 2, "time.end": "5 * k", "electrics.diffusivity": "k"}
    monocor.run(INTEGRATOR, settings, out="out")
    assert_refused(monocor, INTEGRATOR, {**settings, **change}, words)


def test_changed_files_of_the_case_are_refused_and_moved_ones_are_not(monocor):
    monocor.write("case.yaml", INTEGRATOR)
    monocor("mesh", "convert", "case.yaml", "line.e")
    monocor("mesh", "convert", "case.yaml", "longer.e", "--set", "mesh.box.size=[1.001]")
    model = "kind: cell\nstates: {phi: {rate: 1}}\n"
    settings = {"mesh": {"file": "line.e"},
                "electrics.cell": {"file": monocor.write("mine.yaml", model)}}
    monocor.run(INTEGRATOR, settings, out="out")
    assert_refused(monocor, INTEGRATOR, {**settings, "mesh.file": "longer.e"}, "mesh has changed")
    monocor.write("mine.yaml", model.replace("1", "2"))
    assert_refused(monocor, INTEGRATOR, settings, "'electrics.cell.file' was")
    (monocor.folder / "line.e").rename(monocor.folder / "moved.e")
    monocor.run(INTEGRATOR, {"mesh": {"file": "moved.e"}, "time.end": 11, "electrics.cell": {
        "file": monocor.write("same.yaml", model)}}, out="out", options=RESUME)


def test_damage_is_found_before_anything_is_changed(monocor):
    out = monocor.run(INTEGRATOR, out="out").out
    chance = random.Random(1)
    for name, words in [("checkpoint.nc", "checkpoint"), ("probes.csv", "cannot go on"),
                        ("steps.csv", "cannot go on"), ("fields.e", "fields.e")]:
        whole = (out / name).read_bytes()
        damaged = [whole[:-1], whole[:len(whole) // 2], b""]
        for at in chance.sample(range(len(whole)), 0 if name == "fields.e" else 4):
            damaged.append(whole[:at] + bytes([whole[at] ^ 4]) + whole[at + 1:])
        for content in damaged:
            (out / name).write_bytes(content)
            assert_refused(monocor, INTEGRATOR, {"time.end": 20}, words)
        (out / name).write_bytes(whole)


def test_a_later_format_is_refused(monocor):
    path = monocor.run(INTEGRATOR, out="out").out / "checkpoint.nc"
    path.write_bytes(path.read_bytes()[:-64])
    with Dataset(path, "a") as file:
        file["format"][0] = 2
    body = path.read_bytes()
    path.write_bytes(body + hashlib.sha256(body).hexdigest().encode())
    assert_refused(monocor, INTEGRATOR, {"time.end": 20}, "has format 2")


def test_fields_are_stored_by_name_at_the_meshs_own_nodes(monocor):
    run = monocor.run(TWITCH, {"initial.phi": "x + 10 * y", "electrics.diffusivity": {
        "intracellular": 1e-12, "extracellular": 1}, "time.end": 1e-9, "time.step": 1e-9})
    with Dataset(run.out / "checkpoint.nc") as saved, Dataset(run.out / "fields.e") as fields:
        nodes = saved["mesh.nodes"][:].reshape(-1, 3)
        assert_allclose(nodes[:, 0], fields["coordx"][:])
        assert_allclose(saved["state.phi"][:], nodes @ [1, 10, 0], atol=1e-6)


@pytest.mark.parametrize("sample, end", [("resumable", 6), ("two-meshes", 6), ("pump", 1600)])
def test_a_run_of_format_1_is_resumed(monocor, sample, end):
    """They stopped in the shock, or in the second beat."""
    case = shutil.copytree(SAMPLES / sample, monocor.folder / "out") / "case.yaml"
    reached = Result(SAMPLES / sample).summary["time"]
    run = monocor.run(case, {"time.end": end}, out="out", options=RESUME)
    unbroken = monocor.run(case, {"time.end": end})
    assert f"resuming at t = {reached} ms" in run.stderr
    for name, column in run.probes.items():
        assert_allclose(column, unbroken.probes[name], rtol=1e-6, atol=1e-6, err_msg=name)
    if sample != "pump":
        assert list(variables(run.out / "fields.e")["time_whole"]) == [0, 2, 4, 6]


def test_the_fingerprint_keeps_its_stored_format(monocor):
    """It leaves out the schedule, and `beats`, which serves only that."""
    case = INTEGRATOR + "parameters: {beats: 2, k: 1 s}\n"
    run = monocor.run(case, {"time.end": "beats * k / 1000",
                             "electrics.stimuli.0.rate": "1 + 0 * k"})
    lines = """\
electrics.cell.model\tpassive
electrics.cell.rest\t0
electrics.cell.time_constant\t1e+30
electrics.diffusivity\t1
electrics.stimuli.0.rate\t1+0*k
mesh.box.cells.0\t1
mesh.box.size.0\t1
output.probes.p.0\t0.5
parameters.k\t1000
time\tgiven"""
    assert run.summary["digests"]["model"] == hashlib.sha256(f"run\n{lines}".encode()).hexdigest()


def test_a_new_case_starts_from_a_saved_state(monocor):
    unbroken = monocor.run(TWITCH)
    monocor.run(TWITCH, {"time.end": 5}, out="first")
    for source in ("first", "first/checkpoint.nc"):
        run = monocor.run(TWITCH, {"start_from": source, "electrics.stimuli": [], "time.end": 7})
        assert "saved at t = 5 ms" in run.stderr and run.probes["time"][0] == 0
        for name, column in list(run.probes.items())[1:]:
            assert_allclose(column, unbroken.probes[name][5:], atol=1e-5, err_msg=name)
    shutil.rmtree(monocor.folder / "first")
    monocor.run(TWITCH, {"start_from": source, "electrics.stimuli": [], "time.end": 8},
                out=run.out, options=RESUME)


def test_a_saved_state_gives_way_to_initial_and_may_lack_fields(monocor):
    first = monocor.run(TWITCH, {"time.end": 5, "mechanics": "null"}, out="first")
    run = monocor.run(TWITCH, {"start_from": "first", "initial.phi": -70, "time.end": 1})
    assert "lacks tension" in run.stderr
    assert [run.probes[f"tip.{name}"][0] for name in ("phi", "recovery", "tension")] == (
        pytest.approx([-70, first.probes["tip.recovery"][-1], 0], abs=1e-7))


@pytest.mark.parametrize("change, words", [
    ({"mesh.box.size": [6, 3]}, "another mesh"),
    ({"regions.left": "x < 2", "electrics.in": "left"}, "phi was saved in other cells"),
    ({"start_from": "nowhere"}, "cannot read the checkpoint"),
    ({"start_from": "first/fields.e"}, "is no checkpoint"),
])
def test_a_saved_state_that_does_not_fit_is_bad_input(monocor, change, words):
    monocor.run(TWITCH, {"time.end": 1}, out="first")
    run = monocor.run(TWITCH, {"start_from": "first", **change}, status=2)
    assert words in run.stderr and not run.out.exists()
