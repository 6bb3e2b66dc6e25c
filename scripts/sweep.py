#!/usr/bin/python3
"""Runs a case for each value of one setting, and plots a column of probes.csv against time.

    sweep.py cable.yaml electrics.diffusivity 0.5 1 2 --column far.phi
"""
import argparse
import csv
import os
import subprocess
import sys
from pathlib import Path

from matplotlib.figure import Figure


def solve(case: str, setting: str, folder: Path) -> list[dict[str, str]]:
    """The rows of probes.csv. If the run fails, the program has said why."""
    program = os.environ.get("MONOCOR", "monocor")
    status = subprocess.call([program, "run", case, "--set", setting, "--out", str(folder)])
    if status:
        sys.exit(status)
    with open(folder / "probes.csv", newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("case")
    parser.add_argument("path", help="as for --set, such as parameters.strength")
    parser.add_argument("values", nargs="+")
    parser.add_argument("--column", required=True, help="'monocor check CASE' lists them")
    parser.add_argument("--out", type=Path, default=Path("results/sweep"))
    given = parser.parse_args()

    figure = Figure(layout="constrained")
    axes = figure.subplots()
    for index, value in enumerate(given.values):
        rows = solve(given.case, f"{given.path}={value}", given.out / str(index))
        if given.column not in rows[0]:
            parser.error(f"there is no column '{given.column}'; use one of: {', '.join(rows[0])}")
        axes.plot([float(row["time"]) for row in rows],
                  [float(row[given.column] or "nan") for row in rows], label=value)
    axes.set(xlabel="time (ms)", ylabel=given.column)
    axes.legend(title=given.path)
    figure.savefig(given.out / "sweep.svg")
    print(given.out / "sweep.svg")


if __name__ == "__main__":
    main()
