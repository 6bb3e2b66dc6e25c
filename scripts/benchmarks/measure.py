"""Runs programs on one thread, and reports what they cost."""
import csv
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).resolve().parents[2]
MONOCOR = Path(os.environ.get("MONOCOR", ROOT / "build/monocor")).resolve()


@dataclass
class Cost:
    seconds: float  # of the processor, so that other work on the machine matters little
    megabytes: float  # resident at the peak


def give_up(message: str) -> NoReturn:
    print(message, file=sys.stderr)
    sys.exit(3)


def measure(*command: str | Path) -> tuple[Cost, str]:
    """The cost of a command that must succeed, and its standard output."""
    environment = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        process = subprocess.Popen(command, stdout=output, stderr=errors, env=environment)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            give_up(f"{errors.read()}{command[0]} ended with status {process.returncode}")
        return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6), output.read()


def run_case(case: Path, *settings: str) -> tuple[Cost, dict[str, float]]:
    """The cost of `monocor run`, results included, and the last row of its probes."""
    with tempfile.TemporaryDirectory() as folder:
        options = [word for setting in settings for word in ("--set", setting)]
        cost, _ = measure(MONOCOR, "run", case, "--out", folder, *options)
        with open(Path(folder) / "probes.csv", newline="", encoding="utf-8") as file:
            *_, last = csv.DictReader(file)
    return cost, {name: float(text) for name, text in last.items() if text}


def show(name: str, figure: str) -> None:
    print(f"  {name:<24}{figure}", flush=True)


def judge(name: str, figure: str, target: str, met: bool) -> bool:
    show(name, f"{figure:<12}{target:<18}{'ok' if met else 'MISSED'}")
    return met
