"""Land's problem 2 on Taylor-Hood tetrahedra, against FEniCS with MUMPS on the same mesh."""
import json
import tempfile
from pathlib import Path

from .measure import (MONOCOR, ROOT, as_options, judge_gap, judge_ratio, measure, run_case,
                      run_peer, show)

CASE = ROOT / "verify/mechanics/land-2.yaml"
MESH = "mesh.ellipsoid={cells: [3, 12, 18], element: tet, degree: 1}"
LEAST_RATIO = 5
MOST_GAP = 0.005  # mm; the two have different rules of 14 points


def run(_: int | None) -> bool:
    """Neither time includes compiling. Only monocor's includes start-up and output."""
    with tempfile.TemporaryDirectory() as folder:
        mesh = Path(folder) / "ventricle.msh"
        measure(MONOCOR, "mesh", "convert", CASE, mesh, *as_options(MESH))
        peer = json.loads(run_peer("inflation.py", mesh)[1].splitlines()[-1])
    show("FEniCS", f"{peer['seconds']:.2f} s for {peer['unknowns']} unknowns")
    run_case(CASE, MESH)  # fills the cache of kernels
    cost, probes = run_case(CASE, MESH)
    show("monocor", f"{cost.seconds:.2f} s")
    return all([*(judge_gap(name, abs(probes[name] - value), MOST_GAP, "mm")
                  for name, value in peer["probes"].items()),
                judge_ratio("times as fast", peer["seconds"] / cost.seconds, LEAST_RATIO)])
