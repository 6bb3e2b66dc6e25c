"""Runs programs on one thread unless told otherwise, and reports what they cost."""
import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NoReturn

ROOT = Path(__file__).resolve().parents[2]
MONOCOR = Path(os.environ.get("MONOCOR", ROOT / "build/monocor")).resolve()
SOLVE_FAILED = 3

Columns = dict[str, list[float]]


@dataclass
class Cost:
    seconds: float  # of the processor, so that other work on the machine matters little
    megabytes: float  # resident at the peak
    waited: float  # seconds on the clock


def give_up(message: str) -> NoReturn:
    print(message, file=sys.stderr)
    sys.exit(3)


def attempt(*command: str | Path, threads: int = 1) -> tuple[Cost, int, str, str]:
    """The cost of a command, its exit status, and its standard output and error."""
    environment = {**os.environ, "OMP_NUM_THREADS": f"{threads}",
                   "OPENBLAS_NUM_THREADS": f"{threads}"}
    start = time.monotonic()
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        process = subprocess.Popen(command, stdout=output, stderr=errors, env=environment)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        cost = Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6,
                    time.monotonic() - start)
        return cost, process.returncode, output.read(), errors.read()


def measure(*command: str | Path, threads: int = 1) -> tuple[Cost, str]:
    """The cost of a command that must succeed, and its standard output."""
    cost, status, output, errors = attempt(*command, threads=threads)
    if status:
        give_up(f"{errors}{command[0]} ended with status {status}")
    return cost, output


def run_peer(program: str, *arguments: str | Path) -> tuple[Cost, str]:
    if not find_spec("dolfin"):
        give_up("The peer needs FEniCS. On Debian: scripts/packages install bench")
    return measure(sys.executable, "-B", ROOT / "scripts/peer" / program, *arguments)


def as_options(*settings: str) -> list[str]:
    return [word for setting in settings for word in ("--set", setting)]


def read_probes(folder: str | Path) -> Columns:
    with open(Path(folder) / "probes.csv", newline="", encoding="utf-8") as file:
        return {name: [float(text or "nan") for text in texts]
                for name, *texts in zip(*csv.reader(file))}


def solve_in(folder: str | Path, case: Path, *settings: str,
             threads: int = 1) -> tuple[Cost, dict[str, Any]]:
    """The cost and the summary of a run that goes on from whatever the folder holds."""
    cost, _ = measure(MONOCOR, "run", case, "--out", folder, "--resume", *as_options(*settings),
                      threads=threads)
    return cost, json.loads((Path(folder) / "summary.json").read_text(encoding="utf-8"))


def try_case(case: Path, *settings: str) -> tuple[Cost, Columns | None, str]:
    """The cost of `monocor run`, results included; its probes, unless the solve failed; and its
    messages."""
    with tempfile.TemporaryDirectory() as folder:
        cost, status, _, errors = attempt(MONOCOR, "run", case, "--out", folder,
                                          *as_options(*settings))
        if status == SOLVE_FAILED:
            return cost, None, errors
        if status:
            give_up(f"{errors}{MONOCOR} ended with status {status}")
        return cost, read_probes(folder), errors


def run_case(case: Path, *settings: str) -> tuple[Cost, dict[str, float]]:
    """The same for a case that must succeed, with the last row of its probes."""
    cost, columns, errors = try_case(case, *settings)
    if not columns:
        give_up(errors)
    return cost, {name: values[-1] for name, values in columns.items()}


def show(name: str, figure: str) -> None:
    print(f"  {name:<26}{figure}", flush=True)


def judge(name: str, figure: str, target: str, met: bool) -> bool:
    show(name, f"{figure:<12}{target:<18}{'ok' if met else 'MISSED'}")
    return met


def judge_ratio(name: str, ratio: float, least: float) -> bool:
    return judge(name, f"{ratio:.2f}", f"at least {least}", ratio >= least)


def judge_gap(name: str, gap: float, limit: float, unit: str) -> bool:
    return judge(name, f"{gap:.1e} {unit}", f"under {limit:g} {unit}", gap < limit)
