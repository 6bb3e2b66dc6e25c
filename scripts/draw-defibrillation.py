#!/usr/bin/python3
"""Draws the README's picture from runs of verify/shock/spiral-in-bath.yaml, one run a row.

    scripts/draw-defibrillation.py docs/defibrillation.png "3 V/cm" weak "25 V/cm" strong
"""
import argparse
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from netCDF4 import Dataset, chartostring
from numpy.typing import NDArray

MOMENTS = {500: "before", 505: "first phase", 510: "second phase", 530: "", 600: "", 800: ""}
COLOURS = ScalarMappable(Normalize(-120, 40), "magma")
BATH = "#dbe9f4"


class Run:
    """The fields of a results folder, on its tissue."""

    def __init__(self, folder: Path) -> None:
        with Dataset(folder / "fields.e") as file:
            file.set_auto_mask(False)
            names = chartostring(file["name_nod_var"][:])
            self.fields = {name: file[f"vals_nod_var{k + 1}"][:] for k, name in enumerate(names)}
            self.times = file["time_whole"][:]
            self.x, self.y = file["coordx"][:], file["coordy"][:]
            quads = np.vstack([file[key][:] for key in file.variables if "connect" in key]) - 1
        quads = quads[np.all(self.at(0, "phi")[quads] != 0, axis=1)]  # the file has 0 in the bath
        self.triangles = np.vstack([quads[:, :3], quads[:, [0, 2, 3]]])

    def at(self, time: float, name: str) -> NDArray[np.float64]:
        (record,) = np.flatnonzero(np.isclose(self.times, time))
        return np.asarray(self.fields[name][record])

    def draw(self, axes: Axes, time: float) -> None:
        axes.tripcolor(self.x + self.at(time, "displacement_x"),
                       self.y + self.at(time, "displacement_y"), self.triangles,
                       self.at(time, "phi"), shading="gouraud",
                       cmap=COLOURS.cmap, norm=COLOURS.norm)
        axes.set(xlim=(0, self.x.max()), ylim=(0, self.y.max()), xticks=[], yticks=[], aspect=1,
                 facecolor=BATH)
        for side, spine in axes.spines.items():
            spine.set_linewidth(2 if side in ("top", "bottom") else 0)  # the plates


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("picture", type=Path)
    parser.add_argument("rows", nargs="+", metavar="LABEL FOLDER")
    given = parser.parse_args()
    labels, folders = given.rows[::2], given.rows[1::2]
    if len(labels) != len(folders):
        parser.error("give a label and a folder for each row")
    figure = Figure(figsize=(10, 0.35 + 0.85 * len(labels)), constrained_layout=True)
    panels = figure.subplots(len(labels), len(MOMENTS), squeeze=False)
    for row, label, folder in zip(panels, labels, folders):
        run = Run(Path(folder))
        row[0].set_ylabel(label, fontsize=9)
        for axes, time in zip(row, MOMENTS):
            run.draw(axes, time)
    for axes, (time, note) in zip(panels[0], MOMENTS.items()):
        axes.set_title(f"{time} ms, {note}".rstrip(", "), fontsize=9)
    scale = figure.colorbar(COLOURS, ax=panels, extend="both", pad=0.01, ticks=range(-120, 41, 40))
    scale.set_label("φ, mV", fontsize=9)
    scale.ax.tick_params(labelsize=8)
    figure.savefig(given.picture, dpi=100, metadata={"Software": None})


if __name__ == "__main__":
    main()
