"""Columns of the whole body: integrals, cavities, reactions and wall strain."""
import numpy as np
import pytest
from pytest import approx

BLOCK = """
mesh:
  box: {size: [2, 1, 3], cells: [2, 2, 2], element: tet}
mechanics:
  material: {model: neo-hooke, mu: 10}
  boundary:
    - {at: xmin, displacement: {x: 0}}
    - {at: ymin, displacement: {y: 0}}
    - {at: zmin, displacement: {z: 0}}
    - {at: xmax, displacement: {x: 0.5}}
output:
  integrals:
    stored: energy
    area: {at: xmax, of: norm(cof(F) * N)}
    half: {in: x < 1, of: J}
  reactions: {grip: xmax, anchor: xmin}
  walls: {length: {inner: xmin, outer: xmax}}
"""

SWOLLEN = """
mesh:
  ellipsoid: {cells: [1, 6, 16]}
mechanics:
  material: {model: neo-hooke, mu: 1, isochoric: true, bulk: 10}
  boundary:
    - {at: all, displacement: [0.2 * x + 3, 0.2 * y, 0.2 * z - 7]}
output:
  cavities:
    open: {at: endo}
    coned: {at: endo, about: [3, 0, 9]}
"""


@pytest.mark.parametrize("element", ["tet", "hex"])
def test_observers_of_a_uniform_stretch(monocor, element):
    row = {name: values[-1] for name, values in
           monocor.run(BLOCK, {"mesh.box.element": element}).probes.items()}
    stretch = 1.25
    force = 3 * 10 * (stretch - stretch**-2)
    assert row["stored"] == approx(6 * 5 * (stretch**2 + 2 / stretch - 3))
    assert row["area"] == approx(3 / stretch)
    assert row["half"] == approx(3)
    assert (row["grip.force_x"], row["anchor.force_x"]) == approx((force, -force))
    assert row["length.strain"] == approx(1 / stretch - 1)


def test_a_cavity_is_closed_at_its_deformed_rim_or_by_a_cone(monocor):
    probes = monocor.run(SWOLLEN).probes
    volume = 1.2**3 * np.pi * 49 * (22 - (5**3 + 17**3) / (3 * 17**2))
    opening = 1.2**2 * np.pi * 49 * (1 - 25 / 17**2)
    assert probes["open.volume"] == approx(volume, rel=5e-4)
    assert probes["coned.volume"] == approx(volume + opening * 10 / 3, rel=5e-4)


def test_observers_converge(monocor):
    table = monocor.case("converge", SWOLLEN, {"mesh.ellipsoid.cells": [1, 2, 8]},
                         options=["--space", "2"]).table("convergence.csv")
    errors = abs(table["open.volume"] - 1.2**3 * 2492.127)
    assert errors[1] < errors[0] / 8


@pytest.mark.parametrize("changes, words", [
    ({"output.walls.length.outer": "ymax"}, "no thickness"),
    ({"output.reactions.grip": "xmux"}, "xmax"),
    ({"output.integrals.time": 1}, "already a column"),
])
def test_bad_totals_are_refused(monocor, changes, words):
    assert words in monocor.run(BLOCK, changes, status=2).stderr


@pytest.mark.parametrize("element", ["tet", "hex"])
def test_wall_strain_pairs_points_along_the_normal(monocor, element):
    """Two concentric spheres, of which the outer one moves out by 1."""
    radial = [f"(norm([x, y, z]) - 7) / 3 * {axis} / norm([x, y, z])" for axis in "xyz"]
    probes = monocor.run(SWOLLEN, {
        "mesh.ellipsoid": {"endo": [7, 7, 7], "epi": [10, 10, 10], "base": 0,
                           "cells": [1, 4, 12], "element": element},
        "mechanics.boundary.0.displacement": radial,
        "output.walls.wall": {"inner": "endo", "outer": "epi"}}).probes
    assert probes["wall.strain"] == approx(3 / 4 - 1, rel=1e-3)
