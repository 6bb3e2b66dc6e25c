"""Times FEniCS on the spiral, tuned as an expert would: the baseline for scripts/bench.

usage: OMP_NUM_THREADS=1 /usr/bin/python3 race.py [STEPS]

Its last line is JSON: the time reached, the probes there, and the processor seconds of the time
loop alone. Start-up, compilation and output are not counted.
"""
import json
import sys
import time
from itertools import islice

from model import Spiral, schedule
from newton import Accelerated


def main() -> None:
    steps = list(islice(schedule(), int(sys.argv[1]) if sys.argv[1:] else None))
    spiral = Spiral()
    solver = Accelerated(spiral.newton)
    start = time.process_time()
    for _, dt, stimulus in steps:
        spiral.begin_step(dt, stimulus)
        solver.solve()
        spiral.end_step()
    seconds = time.process_time() - start
    print(json.dumps({"time": steps[-1][0], "seconds": seconds, "probes": spiral.probes()}))


if __name__ == "__main__":
    main()
