"""Multigrid on a thick block, from 100,000 to 1,000,000 shared unknowns, and on several ranks."""
import json
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .measure import MONOCOR, as_options, judge, judge_ratio, measure, show

CASE = Path(__file__).with_name("block.yaml")
STEPS = 3  # of 1 ms
TAYLOR_HOOD = ["mechanics.formulation=taylor-hood", "mechanics.degree=2", "electrics.degree=1",
               "mechanics.material.bulk=null"]
LINEAR_CELLS, TAYLOR_HOOD_CELLS = (26, 57), (11, 25)  # along an edge, of the two blocks
MOST_GROWTH, MOST_ITERATION_GROWTH = 15, 1.5
LEAST_RATIO, MOST_SHARE = 1.5, 0.4


@dataclass
class Size:
    seconds: float  # on the clock, for each step, with a share of the start and the output
    megabytes: float  # of the largest rank
    iterations: float  # of FGMRES, for each of Newton's
    summary: dict[str, Any]


def solve(cells: int, settings: list[str], steps: int, ranks: int = 1) -> Size:
    launcher = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", f"{ranks}"]
    options = as_options(*settings, f"mesh.box.cells={[cells] * 3}", f"time.end={steps}")
    with tempfile.TemporaryDirectory() as folder:
        cost, _ = measure(*(launcher if ranks > 1 else []), MONOCOR, "run", CASE, "--out", folder,
                          *options)
        summary = json.loads((Path(folder) / "summary.json").read_text(encoding="utf-8"))
    return Size(cost.waited / steps, cost.megabytes,
                summary["linear_iterations"] / summary["newton_iterations"], summary)


def report(size: Size) -> Size:
    summary = size.summary
    show(f"{summary['shared_unknowns']:,} on {summary['ranks']}",
         f"{size.seconds:.2f} s a step, {size.megabytes:.0f} MB, {size.iterations:.1f} iterations "
         f"for each of Newton's {summary['newton_iterations']}" +
         (f"; a halo of {summary['halo']:,}, and {summary['roll_calls']:,} roll calls"
          if summary["ranks"] > 1 else ""))
    return size


def growths(small: Size, large: Size) -> list[tuple[str, float, float]]:
    return [("growth of time", large.seconds / small.seconds, MOST_GROWTH),
            ("growth of memory", large.megabytes / small.megabytes, MOST_GROWTH),
            ("growth of iterations", large.iterations / small.iterations, MOST_ITERATION_GROWTH)]


def solve_both(cells: tuple[int, int], settings: list[str], steps: int) -> tuple[Size, Size]:
    solve(4, settings, 1)  # fills the cache of kernels
    return report(solve(cells[0], settings, steps)), report(solve(cells[1], settings, steps))


def run(steps: int | None) -> bool:
    """It needs two idle cores, and 12 GB."""
    small, large = solve_both(LINEAR_CELLS, [], steps or STEPS)
    verdicts = [judge(title, f"{growth:.2f}", f"at most {most}", growth <= most)
                for title, growth, most in growths(small, large)]
    two, four = (report(solve(LINEAR_CELLS[1], [], steps or STEPS, ranks)) for ranks in (2, 4))
    share = four.megabytes / large.megabytes
    verdicts += [judge_ratio("two ranks, times as fast", large.seconds / two.seconds, LEAST_RATIO),
                 judge("memory of one in four", f"{share:.1%}", f"under {MOST_SHARE:.0%}",
                       share < MOST_SHARE)]
    return all(verdicts)


def run_saddle(steps: int | None) -> bool:
    """The same with Taylor-Hood elements, for one step. It needs 8 GB, and has no target."""
    for title, growth, _ in growths(*solve_both(TAYLOR_HOOD_CELLS, TAYLOR_HOOD, steps or 1)):
        show(title, f"{growth:.2f}")
    return True
