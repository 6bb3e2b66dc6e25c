"""Two heartbeats, against whole direct factors at every iteration of Newton's."""
import shutil
import tempfile
from pathlib import Path
from typing import Any

from .measure import ROOT, judge, judge_ratio, show, solve_in

END, SAMPLES = 800, 20
DAL = "method: backward-euler, step: 5, least_step: 0.01, greatest_step: 10, iterations: 4"
# The case, the keys of its `time`, and a step of the usual length.
BEATS = {"Dal's biventricle": (ROOT / "verify/long/dal-biventricle.yaml", DAL, 2),
         "closed-loop ventricle": (ROOT / "verify/heart/left-ventricle.yaml",
                                   "tolerance: 1.0e-3", 1)}
LEAST_RATIO, MOST_SECONDS = 10, 60
SOLVING = "residual states linearise product eliminate assemble factorise precondition".split()


def work(summary: dict[str, Any]) -> tuple[float, int]:
    return sum(summary["seconds"][phase] for phase in SOLVING), summary["newton_iterations"]


def direct_step(saved: Path, case: Path, now: float, step: float) -> tuple[float, int]:
    """The seconds and iterations of the second step from a saved state, since the first also pays
    for analysing the matrix."""
    works = []
    for count in 1, 2:
        with tempfile.TemporaryDirectory() as folder:
            shutil.copytree(saved, folder, dirs_exist_ok=True)
            time = f"time={{end: {now + count * step}, method: backward-euler, step: {step}}}"
            works.append(work(solve_in(folder, case, time, "solver.linear=umfpack")[1]))
    return works[1][0] - works[0][0], works[1][1] - works[0][1]


def direct_pace(case: Path, keys: str, step: float, samples: int) -> float:
    """The mean seconds of an iteration, over steps that are spread through the beat."""
    with tempfile.TemporaryDirectory() as folder:
        works = []
        for sample in range(samples):
            now = step * round(END * (sample + 0.5) / samples / step)
            solve_in(folder, case, f"time={{end: {now}, {keys}}}")
            works.append(direct_step(Path(folder), case, now, step))
    return sum(seconds for seconds, _ in works) / sum(iterations for _, iterations in works)


def run(steps: int | None) -> bool:
    """The baseline is given as many iterations as the beat took, and pays for no output."""
    verdicts = []
    for name, (case, keys, step) in BEATS.items():
        pace = direct_pace(case, keys, step, steps or SAMPLES)
        with tempfile.TemporaryDirectory() as folder:
            cost, summary = solve_in(folder, case, f"time={{end: {END}, {keys}}}")
        iterations = summary["newton_iterations"]
        show(name, f"{summary['shared_unknowns']} shared unknowns, {summary['steps']} steps, "
                   f"{iterations} iterations")
        show("direct", f"{pace * iterations:.1f} s, at {pace:.3f} s an iteration")
        verdicts += [judge("monocor", f"{cost.seconds:.1f} s", f"under {MOST_SECONDS} s",
                           cost.seconds < MOST_SECONDS),
                     judge_ratio("times as fast", pace * iterations / cost.seconds, LEAST_RATIO)]
    return all(verdicts)
