"""Niederer's slab on one thread, against fenicsx-beat tuned by hand."""
import json
import os
import tempfile
from pathlib import Path

from .measure import ROOT, give_up, judge, judge_ratio, measure, show, solve_in

CASE = Path(__file__).with_name("slab.yaml")
NODES, END = 101 * 36 * 16, 44  # and ms
SPLIT_STEP, ACCURATE_STEP = 0.05, 0.01  # ms; the peer needs the second to be as accurate as IDA
SEGREGATED = ["time.method=segregated", f"time.step={SPLIT_STEP}"]
# The settings, the peer's step, and the most kB a node.
METHODS: dict[str, tuple[list[str], float, float]] = {
    "segregated": (SEGREGATED, SPLIT_STEP, 2.5), "IDA": ([], ACCURATE_STEP, 4.5)}
LEAST_RATIO, LEAST_RATIO_OF_THREADS = 3, 1.6


def peer_seconds_a_step(steps: int) -> float:
    """Every step of the peer costs the same."""
    if "BEAT_ENV" not in os.environ:
        give_up("Set BEAT_ENV to an environment with fenicsx-beat; the manual's page on "
                "performance says how to make one")
    programs = Path(os.environ["BEAT_ENV"], "bin").resolve()
    _, printed = measure("env", f"PATH={programs}:{os.environ['PATH']}", programs / "python", "-B",
                         ROOT / "scripts/peer/slab.py", str(SPLIT_STEP), str(steps))
    return float(json.loads(printed.splitlines()[-1])["seconds"]) / steps


def warm_up(*settings: str) -> None:
    """Fills the cache of kernels."""
    with tempfile.TemporaryDirectory() as folder:
        solve_in(folder, CASE, *settings, f"time.end={SPLIT_STEP}")


def run_one(element: str, method: str, end: float, peer: float) -> bool:
    settings, peer_step, most_kilobytes = METHODS[method]
    settings = [*settings, f"mesh.box.element={element}"]
    warm_up(*settings)
    with tempfile.TemporaryDirectory() as folder:
        cost, summary = solve_in(folder, CASE, *settings, f"time.end={end}")
    show(f"{method}, {element}", f"{cost.seconds:.1f} s for {summary['steps']} steps")
    costs = {phase: 1e9 * seconds / NODES / summary["steps"]
             for phase, seconds in summary["seconds"].items()}
    show("ns a node and step", ", ".join(f"{phase} {ns:.0f}" for phase, ns in costs.items()
                                         if ns >= 0.5))
    kilobytes = 1e3 * cost.megabytes / NODES
    return all([judge("kB a node", f"{kilobytes:.2f}", f"under {most_kilobytes}",
                      kilobytes < most_kilobytes),
                judge_ratio("times as fast", peer * end / peer_step / cost.seconds, LEAST_RATIO)])


def run(steps: int | None) -> bool:
    """Neither time includes compiling. Only monocor's includes start-up and output."""
    steps = steps or round(END / SPLIT_STEP)
    peer = peer_seconds_a_step(steps)
    show("fenicsx-beat, tuned", f"{peer * steps:.1f} s for {steps} steps: "
                                f"{1e9 * peer / NODES:.0f} ns a node and step")
    return all([run_one(element, method, steps * SPLIT_STEP, peer)
                for method in METHODS for element in ("hex", "tet")])


def run_threads(steps: int | None) -> bool:
    """The slab on two threads against one. It needs two idle cores."""
    verdicts = []
    for method, (settings, _, _) in METHODS.items():
        warm_up(*settings)
        waits = []
        for threads in 1, 2:
            with tempfile.TemporaryDirectory() as folder:
                cost, _ = solve_in(folder, CASE, *settings,
                                   f"time.end={steps * SPLIT_STEP if steps else END}",
                                   threads=threads)
            waits.append(cost.waited)
        show(method, f"{waits[0]:.1f} s on one thread, {waits[1]:.1f} s on two")
        verdicts.append(judge_ratio("times as fast", waits[0] / waits[1], LEAST_RATIO_OF_THREADS))
    return all(verdicts)
