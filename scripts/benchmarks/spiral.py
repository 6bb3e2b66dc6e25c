"""verify/spiral.yaml on one thread, against FEniCS tuned by hand."""
import json
import math

from .measure import ROOT, judge, judge_gap, judge_ratio, run_case, run_peer, show

CASE = ROOT / "verify/spiral.yaml"
LEAST_RATIO, MOST_MEGABYTES = 8, 300
AGREEMENT = {"phi": (0.1, "mV"), "displacement": (0.005, "mm")}


def run(steps: int | None) -> bool:
    """Neither time includes compiling. Only monocor's includes start-up and output."""
    run_case(CASE, "time.end=3")  # fills the cache of kernels
    peer_cost, printed = run_peer("race.py", *([str(steps)] if steps else []))
    peer = json.loads(printed.splitlines()[-1])
    show("FEniCS, tuned", f"{peer['seconds']:.2f} s to t = {peer['time']:g} ms, "
                          f"in {peer_cost.megabytes:.0f} MB")
    cost, probes = run_case(CASE, *([f"time.end={peer['time']}"] if steps else []))
    show("monocor", f"{cost.seconds:.2f} s to t = {probes['time']:g} ms")

    ratio = peer["seconds"] / cost.seconds
    verdicts = [judge("peak memory", f"{cost.megabytes:.0f} MB", f"under {MOST_MEGABYTES} MB",
                      cost.megabytes < MOST_MEGABYTES)]
    for field, (limit, unit) in AGREEMENT.items():
        gaps = [abs(probes[name] - value) for name, value in peer["probes"].items()
                if f".{field}" in name]
        verdicts.append(judge_gap(f"gap in {field}", math.nan if any(map(math.isnan, gaps))
                                  else max(gaps), limit, unit))
    if steps:
        show("times as fast", f"{ratio:<12.2f}the target of {LEAST_RATIO} is for the whole run")
    else:
        verdicts.append(judge_ratio("times as fast", ratio, LEAST_RATIO))
    return all(verdicts)
