"""One problem gives one answer, however it is solved; and its Jacobian is exact."""
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from small_cases import DIMENSIONS, MIXED_MESH, TWITCH, box

THICK = {"mesh.box": box("hex", (6, 2, 2), (6, 3, 2)), "output.probes.tip": [6, 2, 2],
         "time.end": 6}


def assert_same_probes(first, second):
    first, second = first.probes, second.probes
    assert list(first) == list(second) and np.ptp(first["tip.displacement_x"]) > 1e-3
    for column in first:
        assert_allclose(first[column], second[column], atol=1e-5, err_msg=column)


@pytest.mark.parametrize("formulation, degree", [
    ("displacement", 1), ("displacement", 2), ("taylor-hood", 2), ("three-field", 1),
    ("three-field", 2)])
@pytest.mark.parametrize("element", [*DIMENSIONS, "mixed"])
def test_the_jacobian_agrees_with_differences(monocor, element, formulation, degree):
    mesh = ({"file": monocor.write("mixed.msh", MIXED_MESH)} if element == "mixed"
            else {"box": box(element, (4, 2, 2), (2, 1, 1))})
    report = monocor.case("check", TWITCH, {
        "mesh": mesh, "output": None, "electrics.degree": degree, "mechanics.degree": degree,
        "mechanics.formulation": formulation, "electrics.stress_assisted": 1e-4,
        "mechanics.boundary.1": {"at": "xmax", "pressure": 1, "spring": 2}},
        options=["--jacobian"]).stdout
    for block in ("phi +displacement", "phi_e +phi", "displacement +tension|stress +tension",
                  "tension +phi", "recovery +phi", r"all +\(solved for\)"):
        assert re.search(f"^({block}) .* ok$", report, re.MULTILINE), report


@pytest.mark.parametrize("linear", ["klu", "fgmres"])
def test_newton_converges_quadratically(monocor, linear):
    steps = monocor.run(TWITCH, {"solver.linear": linear, "solver.tolerance": 1e-13}).steps
    norms = np.array([steps[f"residual_{k}"] for k in range(8)])
    before, after = norms[:-1], norms[1:]
    telling = (before < 1e-3) & (after > 1e-12)  # near the solution, and above rounding
    assert telling.sum() >= 5
    assert np.median(np.log(after[telling]) / np.log(before[telling])) > 1.7
    assert (steps["residual"] <= 1e-13).all()


def test_native_kernels_agree_with_the_tape(monocor):
    native, tape = monocor.run(TWITCH, kernels=None), monocor.run(TWITCH)
    assert (native.summary["kernels"], tape.summary["kernels"]) == ("native", "tape")
    assert_same_probes(native, tape)


@pytest.mark.parametrize("linear", ["fgmres", "umfpack"])
def test_the_linear_solvers_agree(monocor, linear):
    other = monocor.run(TWITCH, {**THICK, "solver.linear": linear})
    assert other.summary["linear"] == linear
    assert_same_probes(other, monocor.run(TWITCH, {**THICK, "solver.linear": "klu"}))


def test_two_threads_agree_with_one(monocor):
    fine = {"mesh.box.cells": [48, 12], "time.end": 3}
    two = monocor.run(TWITCH, fine, env={"OMP_NUM_THREADS": "2", "OMP_WAIT_POLICY": "passive"})
    assert two.summary["threads"] == 2
    assert_same_probes(two, monocor.run(TWITCH, fine))


def test_fixed_steps_approach_the_adaptive_solution_at_first_order(monocor):
    def tip(time):
        probes = monocor.run(TWITCH, {"time": {"end": 4, **time}}).probes
        return np.array([probes[f"tip.{name}"][-1] for name in ("phi", "phi_e", "displacement_x")])

    limit = tip({"tolerance": 1e-8})
    coarse, fine = (tip({"method": "backward-euler", "step": h}) - limit for h in (0.05, 0.025))
    assert_allclose(np.log2(coarse / fine), 1, atol=0.1)


def test_without_a_compiler_the_tape_takes_over_and_says_so(monocor):
    bare = {"MONOCOR_CC": "/nonexistent", "MONOCOR_CACHE": str(monocor.folder / "cache")}
    run = monocor.run(TWITCH, kernels=None, env=bare)
    assert run.summary["kernels"] == "tape"
    assert "tape" in run.stderr and "/nonexistent" in run.stderr
    assert "/nonexistent" in monocor.run(TWITCH, kernels="native", env=bare, status=3).stderr


def test_the_manuals_case_runs_with_the_manuals_model(monocor):
    def block(page, start):
        return (monocor.root / "docs" / page).read_text().split(start)[1].split("```")[0]

    case = block("reference/case-files.md", "```yaml")
    model = block("guides/cell-models.md", "# mine.yaml")
    run = monocor.run(case, {"electrics.cell": {"file": monocor.write("mine.yaml", model)},
                             "time.end": 1, "output.probes.near": [0, 0, 0]})
    assert run.probes["near.phi"][-1] == pytest.approx(-60, abs=2)  # 20 mV/ms for 1 ms


def test_check_describes_the_case_and_writes_nothing(monocor):
    text = monocor.case("check", TWITCH, {"parameters.angle": "180 deg"}).stdout
    for part in ("angle = 3.141592654", "3 quad", "phi_e: 8, continuous", "57, of which 32"):
        assert part in text
    assert re.search(r"^edges +3 ms$", text, re.MULTILINE)
    assert [path.name for path in monocor.folder.iterdir()] == ["case.yaml"]
