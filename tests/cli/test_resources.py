"""Memory limits, interrupts during the set-up, and the cache of kernels."""
import re
import resource
import shutil
import signal
import subprocess
import time

import pytest
from conftest import PROGRAM
from small_cases import INTEGRATOR

SANITIZED = b"libasan" in PROGRAM.read_bytes()
CUBE = """\
mesh: {box: {size: [1, 1, 1], cells: [12, 12, 12]}}
equations: {u: {flux: grad(u), source: 1, boundary: [{at: xmin, value: 0}]}}
solver: {kernels: tape}
"""


def run_within(monocor, megabytes, *settings):
    words = [PROGRAM, "run", monocor.write("case.yaml", CUBE), *(f"--set={s}" for s in settings)]
    return subprocess.run(
        words, cwd=monocor.folder, capture_output=True, text=True, timeout=120, check=False,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20,) * 2))


@pytest.mark.skipif(SANITIZED, reason="the sanitizer maps terabytes")
@pytest.mark.parametrize("linear", ["auto", "umfpack", "petsc"])
@pytest.mark.parametrize("megabytes", [200, 330, 500])
def test_a_tight_limit_gives_a_result_or_a_message(monocor, linear, megabytes):
    run = run_within(monocor, megabytes, f"solver.linear={linear}")
    assert run.returncode == 0 or (run.returncode in (2, 3) and
                                   re.search("memory|PETSc", run.stderr)), run.stderr


@pytest.mark.skipif(SANITIZED, reason="the sanitizer maps terabytes")
@pytest.mark.parametrize("setting", ["mesh.box.cells=[300, 300, 300]", "mesh.refine=4"])
def test_a_case_that_cannot_fit_is_refused_with_an_estimate(monocor, setting):
    run = run_within(monocor, 1000, setting)
    assert run.returncode == 2 and re.search(r"need at least [\d.]+ GB .*ulimit", run.stderr)


def test_a_signal_ends_the_set_up(monocor):
    """Pacing for so many beats would take hours."""
    case = monocor.write("case.yaml", """
electrics:
  cell: {model: ten-tusscher-panfilov, pace: {beats: 100000, period: 1000, duration: 1, rate: 52}}
time: {end: 1}
solver: {kernels: tape}
""")
    with subprocess.Popen([PROGRAM, "run", case], cwd=monocor.folder, env=monocor.environment,
                          stderr=subprocess.PIPE, text=True) as process:
        time.sleep(3 if SANITIZED else 1)
        process.send_signal(signal.SIGTERM)
        try:
            assert "interrupted" in process.communicate(timeout=60)[1] and process.returncode == 3
        finally:
            process.kill()


def test_a_kernel_under_another_key_is_not_used(monocor):
    def run(rate, cache):
        """Linear terms need no kernel."""
        nonlinear = {"electrics.stimuli.0.rate": f"{rate} + 1e-30*phi^2"}
        return monocor.run(INTEGRATOR, nonlinear, kernels="native",
                           env={"MONOCOR_CACHE": str(monocor.folder / cache)})

    run("2*t", "right")
    run("3*t^2", "wrong")
    right, wrong = (set((monocor.folder / name).iterdir()) for name in ("right", "wrong"))
    for entry in right:
        shutil.copyfile(max(wrong), entry)
    again = run("2*t", "right")
    assert "compiling" in again.stderr
    assert again.probes["p.phi"][-1] == pytest.approx(100, rel=1e-3)
