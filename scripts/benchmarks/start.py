"""Start-up with a warm cache, against FEniCS's; and with a cold one, for $CELLML in tissue."""
import os
import tempfile
from pathlib import Path
from statistics import median
from unittest.mock import patch

from .measure import judge_ratio, run_case, run_peer, show
from .spiral import CASE

REPEATS, LEAST_RATIO = 7, 10
SMALL = ["mesh.box.cells=[4, 4, 1]", "time.end=3"]
TISSUE = ["mechanics=null", "initial=null", "time={end: 0.1}"]


def run(_: int | None) -> bool:
    """monocor also takes a step and writes all its results, where FEniCS only gets ready."""
    peer = median(run_peer("start.py")[0].seconds for _ in range(REPEATS))
    own = median(run_case(CASE, *SMALL)[0].seconds for _ in range(REPEATS))
    show("FEniCS", f"{peer:.3f} s")
    show("monocor", f"{own:.3f} s")
    cell = os.environ.get("CELLML")
    with tempfile.TemporaryDirectory() as cache, patch.dict(os.environ, MONOCOR_CACHE=cache):
        if cell:
            setting = f"electrics.cell={{file: '{Path(cell).resolve()}'}}"
            show("cold", f"{run_case(CASE, *SMALL, *TISSUE, setting)[0].seconds:.2f} s")
        else:
            show("cold", "not measured; set CELLML to a model's file")
    return judge_ratio("times as fast", peer / own, LEAST_RATIO)
