"""The passes of the assembly, against the processor's arithmetic and its memory."""
from .measure import ROOT, measure

PROGRAM = "build/scripts/benchmarks/limits"
CASES = {"The spiral, which fits in the last cache": ["verify/spiral.yaml"],
         "The spiral on 84 x 84 x 8 cells, which does not":
             ["verify/spiral.yaml", "mesh.box.cells=[84, 84, 8]"]}


def run(_: int | None) -> bool:
    """There is no target to miss."""
    measure("make", "-s", "-C", ROOT, PROGRAM)
    for title, (case, *settings) in CASES.items():
        print(f" {title}\n{measure(ROOT / PROGRAM, ROOT / case, *settings)[1]}", end="", flush=True)
    return True
