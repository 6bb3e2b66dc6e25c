"""The ellipsoid and the biventricle, against their closed forms."""
import json
from itertools import combinations

import meshio
import numpy as np
import pytest

LAND_VOLUME = np.pi * sum(sign * short**2 * (5 - 5**3 / (3 * long**2) + 2 * long / 3)
                          for sign, short, long in [(1, 10, 20), (-1, 7, 17)])
LV_ENDO, LV_EPI, RV_ENDO, RV_EPI = [25, 25, 60], [36, 36, 70], [58, 29, 56], [63, 34, 61]


def info(monocor, mesh):
    case = monocor.write("case.yaml", json.dumps({"mesh": mesh}))
    return json.loads(monocor("mesh", "info", case, "--json").stdout)


def made(monocor, mesh):
    monocor("mesh", "convert", monocor.write("case.yaml", json.dumps({"mesh": mesh})), "made.msh")
    return meshio.read(monocor.folder / "made.msh")


def faces(mesh, name):
    tag, dimension = mesh.field_data[name]
    return np.vstack([block.data[tags == tag]
                      for block, tags in zip(mesh.cells, mesh.cell_data["gmsh:physical"])
                      if block.dim == dimension])


def level(points, radii):
    return np.linalg.norm(points / np.asarray(radii), axis=-1)


def dihedral_angles(mesh):
    corners = mesh.points[mesh.cells_dict["tetra"]]
    normals = np.linalg.inv(np.concatenate([corners, np.ones_like(corners[..., :1])], 2))[:, :3]
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    return np.degrees([np.arccos(-(normals[..., i] * normals[..., j]).sum(1))
                       for i, j in combinations(range(4), 2)])


@pytest.mark.parametrize("element", ["hex", "tet"])
@pytest.mark.parametrize("degree, order", [(1, 2), (2, 4)])
def test_refinement_converges_to_the_volume_of_the_ellipsoid(monocor, element, degree, order):
    shape = {"cells": [1, 5, 8], "element": element, "degree": degree}
    errors = [info(monocor, {"ellipsoid": shape, "refine": refine})["volume"] - LAND_VOLUME
              for refine in (1, 2)]
    assert np.log2(errors[0] / errors[1]) == pytest.approx(order, abs=0.15)


@pytest.mark.parametrize("element", ["hex", "tet"])
def test_every_refined_node_lies_where_its_transmural_coordinate_says(monocor, element):
    endo, epi, base = np.array([90, 25, 24]), np.array([97, 35, 33]), [90 * 5 / 17, 97 * 5 / 20]
    mesh = made(monocor, {"refine": 1, "ellipsoid": {
        "axis": "x", "endo": endo.tolist(), "epi": epi.tolist(), "base": base,
        "cells": [2, 5, 12], "element": element}})
    depth = mesh.point_data["transmural"]
    assert level(mesh.points, endo + np.outer(depth, epi - endo)) == pytest.approx(1, abs=1e-13)
    assert depth[faces(mesh, "endo")] == pytest.approx(0, abs=1e-14)
    assert depth[faces(mesh, "epi")] == pytest.approx(1, abs=1e-14)
    rim = faces(mesh, "base")
    assert mesh.points[rim, 0] == pytest.approx(np.interp(depth[rim], [0, 1], base), abs=1e-12)
    assert mesh.points[:, 0].min() == pytest.approx(-97)


def test_children_keep_their_parents_numbers(monocor):
    shape = {"cells": [2, 8, 16], "degree": 1}
    coarse, fine = (made(monocor, {"ellipsoid": shape, "refine": refine}) for refine in (0, 1))
    parents = coarse.points[coarse.cells_dict["hexahedron"]].mean(1)
    families = fine.points[fine.cells_dict["hexahedron"]].reshape(-1, 64, 3).mean(1)
    nearest = np.linalg.norm(families[:, None] - parents, axis=2).argmin(1)
    assert (nearest == np.arange(len(parents))).all()


@pytest.mark.parametrize("element, cells", [
    ("hex", [1, 2, 4]), ("hex", [1, 30, 4]), ("hex", [3, 12, 64]), ("hex", [1, 4, 12]),
    ("tet", [1, 2, 6]), ("tet", [1, 30, 7]), ("tet", [3, 4, 50])])
def test_the_ellipsoid_is_whole_at_odd_resolutions(monocor, element, cells):
    found = info(monocor, {"ellipsoid": {"cells": cells, "element": element}, "refine": 1})
    assert found["volume"] == pytest.approx(LAND_VOLUME, rel=0.005)
    assert (found["boundaries"], found["data"]) == (["endo", "epi", "base"], ["transmural"])


def test_the_biventricle_has_the_volume_of_its_ellipsoids(monocor):
    """The shape is a star about the origin, so its volume is an integral over directions."""
    middles = (np.arange(600) + 0.5) / 600
    z, azimuth = np.meshgrid(middles, np.pi * middles)
    across = np.sqrt(1 - z**2)
    rays = np.stack([across * np.cos(azimuth), across * np.sin(azimuth), z], 2)
    lv, left, rv, right = (level(rays, radii)**-3 for radii in (LV_ENDO, LV_EPI, RV_ENDO, RV_EPI))
    rv, right = rv * (rays[..., 0] > 0), right * (rays[..., 0] > 0)
    exact = 2 * np.pi / 3 * np.mean(np.maximum(left, right) - np.maximum(rv - left, 0) - lv)
    found = info(monocor, {"biventricle": {"spacing": 6}})
    assert found["volume"] == pytest.approx(exact, rel=3e-5)


def test_the_biventricles_boundaries_cover_it_and_lie_on_their_ellipsoids(monocor):
    mesh = made(monocor, {"biventricle": {"spacing": 12, "degree": 1}, "refine": 1})
    sides = np.sort(mesh.cells_dict["tetra"][:, list(combinations(range(4), 3))].reshape(-1, 3))
    sides, uses = np.unique(sides, axis=0, return_counts=True)
    named = np.sort(np.vstack([faces(mesh, name) for name in ("lv", "rv", "epi", "base")]))
    assert sorted(map(tuple, named)) == sorted(map(tuple, sides[uses == 1]))
    lv, rv, epi, base = (mesh.points[faces(mesh, name)] for name in ("lv", "rv", "epi", "base"))
    assert level(lv, LV_ENDO) == pytest.approx(1)
    assert np.maximum(level(rv, RV_ENDO), 1 / level(rv, LV_EPI)) == pytest.approx(1)
    right = np.where(epi[..., 0] > 0, level(epi, RV_EPI), np.inf)
    assert np.minimum(right, level(epi, LV_EPI)) == pytest.approx(1)
    assert (base[..., 2] == 0).all()


def test_the_usual_biventricle_has_about_as_many_cells_as_dals_and_no_slivers(monocor):
    mesh = made(monocor, {"biventricle": {"degree": 1}})
    assert len(mesh.cells_dict["tetra"]) == pytest.approx(13348, rel=0.05)
    angles = dihedral_angles(mesh)
    assert 15 < angles.min() and angles.max() < 155


@pytest.mark.parametrize("text, complaint", [
    ("ellipsoid: {}", "cells"),
    ("ellipsoid: {cells: 4}", "no list of 3"),
    ("ellipsoid: {cells: [1, 4, 10]}", "multiple of 4"),
    ("ellipsoid: {cells: [1, 2, 16]}", "from 3"),
    ("ellipsoid: {cells: [1000, 1000, 1000]}", "at most"),
    ("ellipsoid: {cells: [1, 4, 8], endo: [7, 11, 17]}", "along y"),
    ("ellipsoid: {cells: [1, 4, 8], endo: [7, -7, 17]}", "above 0"),
    ("ellipsoid: {cells: [1, 4, 8], base: 17}", "misses the endocardium"),
    ("ellipsoid: {cells: [1, 4, 8], base: [1, 2, 3]}", "no list of 2"),
    ("ellipsoid: {cells: [1, 4, 8], degree: 3}", "from 1 to 2"),
    ("ellipsoid: {cells: [1, 2, 4], base: [-15, 19]}", "less extreme"),
    ("biventricle: {spacing: 1e-9}", "at most"),
    ("biventricle: {rv: {endo: [30, 29, 56]}}", "no cavity"),
    ("biventricle: {rv: {epi: [63, 34, 75]}}", "along z"),
    ("biventricle: {lv: {endo: [40, 25, 60]}}", "along x")])
def test_bad_dimensions_are_rejected_at_their_place(monocor, text, complaint):
    case = monocor.write("bad.yaml", f"mesh:\n  {text}")
    message = monocor("mesh", "info", case, status=2).stderr
    assert message.startswith("bad.yaml:2:") and complaint in message
