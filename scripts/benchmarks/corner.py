"""IDA against the segregated method, to activation within 0.1% in a corner of Niederer's slab."""
import math

from .measure import ROOT, give_up, judge_ratio, run_case, show

CASE = ROOT / "verify/niederer.yaml"
PROBES = [(x, y, z) for x in (0, 10) for y in (0, 2) for z in (0, 1)] + [(5, 1, 0.4)]
CORNER = ["mesh.box={size: [10, 2, 1], cells: [50, 10, 5]}",
          "output.probes={" + ", ".join(f"p{k}: {list(at)}" for k, at in enumerate(PROBES)) + "}"]
END, GOAL = 16, 1e-3
CONVERGED = "tolerance: 1.0e-8"
METHODS = {"IDA": [f"tolerance: {tolerance:.1e}" for tolerance in (1e-3, 3e-4, 1e-4, 3e-5, 1e-5)],
           "segregated": [f"method: segregated, step: {0.016 / 2**(k / 2):.4g}" for k in range(14)]}


def activation(keys: str, end: float = END) -> tuple[float, list[float]]:
    cost, probes = run_case(CASE, *CORNER, f"time={{end: {end}, {keys}}}")
    return cost.seconds, [probes[f"p{k}.activation"] for k in range(len(PROBES))]


def least_seconds(method: str, converged: list[float]) -> float:
    """Of the first run that meets the goal. Errors that fall in proportion to the step say which
    steps need not be tried."""
    activation(METHODS[method][0], 0.016)  # fills the cache of kernels
    hopeless = 0
    for number, keys in enumerate(METHODS[method]):
        if number < hopeless:
            continue
        seconds, times = activation(keys)
        errors = [abs(time / exact - 1) for time, exact in zip(times, converged)]
        show(method, f"{seconds:6.2f} s   {max(errors):.3%}   {keys}")
        if all(error <= GOAL for error in errors):
            return seconds
        if method == "segregated" and math.isfinite(sum(errors)):
            hopeless = number + int(2 * math.log2(max(errors) / GOAL))
    give_up(f"{method} does not reach the goal")


def run(_: int | None) -> bool:
    """The error is the greatest at the eight corners and the middle."""
    converged = activation(CONVERGED)[1]
    ida, segregated = (least_seconds(method, converged) for method in METHODS)
    return judge_ratio("times as fast", segregated / ida, 1)
