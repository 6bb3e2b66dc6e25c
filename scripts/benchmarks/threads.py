"""The spiral on 42 x 42 x 4 cells, on two threads against one. It needs two idle cores."""
import math
import tempfile

from .measure import judge_gap, judge_ratio, read_probes, show, solve_in
from .spiral import CASE

FINE = "mesh.box.cells=[42, 42, 4]"
STEPS, STEP = 100, 3  # ms
LEAST_RATIO = 1.5
SIZES = {"phi": 100, "displacement": 1}  # mV and mm, to which the tolerance is relative
MOST_GAP = 1e-6  # Newton's 1e-8 in each of a hundred steps


def run(steps: int | None) -> bool:
    """Times are on the clock, for the whole run without compiling."""
    end = f"time.end={STEP * (steps or STEPS)}"
    waits, probes = [], []
    for threads, setting in (1, f"time.end={STEP}"), (1, end), (2, end):
        with tempfile.TemporaryDirectory() as folder:
            cost, summary = solve_in(folder, CASE, FINE, setting, threads=threads)
            if setting == end:
                waits.append(cost.waited)
                probes.append(read_probes(folder))
                show(f"threads: {summary['threads']}",
                     f"{cost.waited:.2f} s for {summary['steps']} steps")
    gaps = [abs(one - two) / size for field, size in SIZES.items() for name in probes[0]
            if f".{field}" in name for one, two in zip(probes[0][name], probes[1][name])]
    return all([judge_gap("relative gap", max(gaps) if math.isfinite(sum(gaps)) else math.nan,
                          MOST_GAP, ""),
                judge_ratio("times as fast", waits[-2] / waits[-1], LEAST_RATIO)])
