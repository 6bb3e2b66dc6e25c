"""The `monocor` fixture: writes a case into a fresh folder, runs it and reads what it left.

    run = monocor.run(CASE, {"time.step": 0.5})     # must exit 0, unless status= says otherwise
    run.probes["tip.phi"], run.steps["time"], run.summary["status"], run.stderr, run.out
    monocor.case("check", CASE, options=["--jacobian"])
    monocor("mesh", "info", monocor.write("a.msh", TEXT), status=2)
"""
import csv
import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("MONOCOR", ROOT / "build/monocor")).resolve()


def launcher(ranks):
    """Ranks that wait give way, as there may be more of them than cores."""
    return [] if ranks == 1 else [
        "mpirun", "--quiet", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none",
        "--mca", "mpi_yield_when_idle", "1", "--mca", "pml", "ob1", "--mca", "btl", "self,vader",
        "--mca", "btl_vader_single_copy_mechanism", "none", "-n", str(ranks)]


class Result:
    """What a command printed, and the files in its output folder."""

    def __init__(self, out, status=None, stdout="", stderr=""):
        self.out, self.status, self.stdout, self.stderr = out, status, stdout, stderr

    def table(self, name):
        """The columns of a CSV file by name; an empty cell becomes NaN."""
        with open(self.out / name, newline="", encoding="utf-8") as file:
            header, *rows = csv.reader(file)
        assert all(len(row) == len(header) for row in rows)
        return {title: np.array([float(row[k] or "nan") for row in rows])
                for k, title in enumerate(header)}

    @property
    def probes(self):
        return self.table("probes.csv")

    @property
    def steps(self):
        return self.table("steps.csv")

    @property
    def summary(self):
        return json.loads((self.out / "summary.json").read_text(encoding="utf-8"))


class Monocor:
    """The program, on one thread, working in `folder`."""

    program = PROGRAM
    root = ROOT

    def __init__(self, folder):
        self.folder = folder
        self.runs = 0
        self.environment = {"MONOCOR_CACHE": str(PROGRAM.parent / "cache"), **os.environ,
                            "OMP_NUM_THREADS": "1"}

    def __call__(self, *words, status=0, env=None, out=None, ranks=1):
        """Runs a command line and checks its exit status, unless that is None."""
        process = subprocess.run([*launcher(ranks), PROGRAM, *map(str, words)],
                                 cwd=self.folder, text=True,
                                 env={**self.environment, **(env or {})}, capture_output=True,
                                 errors="replace", timeout=600, check=False)
        assert status in (None, process.returncode), process.stdout + process.stderr
        return Result(out, process.returncode, process.stdout, process.stderr)

    def write(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")
        return name

    def case(self, command, case, settings=None, options=(), kernels="tape", out=None, **how):
        """Runs a command on a case, given as text or as a Path.

        `settings` maps paths to Python values, or to YAML in strings. The tape is the default,
        as it spares tiny cases the compiler; kernels=None leaves the choice to the case.
        The results go into a fresh folder unless `out` names one.
        """
        words = [command, case if isinstance(case, Path) else self.write("case.yaml", case)]
        chosen = {"solver.kernels": kernels} if kernels else {}
        for path, value in {**chosen, **(settings or {})}.items():
            words += ["--set", f"{path}={value if isinstance(value, str) else json.dumps(value)}"]
        if command in ("run", "converge", "threshold"):
            self.runs += 1
            out = self.folder / (out or f"out{self.runs}")
            words += ["--out", out]
        return self(*words, *options, out=out, **how)

    def run(self, case, settings=None, **how):
        return self.case("run", case, settings, **how)


@pytest.fixture
def monocor(tmp_path):
    return Monocor(tmp_path)
