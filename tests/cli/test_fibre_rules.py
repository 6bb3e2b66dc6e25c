"""Fibres by rule, against closed forms."""
import meshio
import numpy as np
import pytest

# Half of a spherical shell, whose harmonic depth is linear in 1/r. Seen from outside with the base
# up, `around` points to the right, so a positive angle rises to the right.
SHELL = """
parameters:
  outward: unit([x, y, z])
  axis: "[0, 0, 1]"
  around: unit(cross(axis, outward))
  upward: cross(outward, around)
  depth: (1/10 - 1/norm([x, y, z])) / (1/10 - 1/15)
  helix: (70 - 110 * depth) * pi / 180
  tilt: (-20 + 50 * depth) * pi / 180
  fibre: cos(helix) * around + sin(helix) * upward
  sheet: cos(tilt) * outward + sin(tilt) * (cos(helix) * upward - sin(helix) * around)
  weight: norm(cross(axis, outward))^4 / 1000
mesh:
  ellipsoid: {endo: [10, 10, 10], epi: [15, 15, 15], base: 0, cells: [1, 3, 8]}
fibres:
  rule: {helix: [70 deg, -40 deg], tilt: [-20 deg, 30 deg]}
equations:
  u: {source: -u, degree: 1}
output:
  integrals:
    fibre_error: weight * norm(cross(f0, fibre))^2
    sheet_error: weight * norm(cross(s0, sheet))^2
    depth_error: weight * (rule.depth - depth)^2
    slope_error: weight * norm(grad(rule.depth - depth))^2
"""
BIVENTRICLE = """
mesh: {biventricle: {spacing: 8, degree: 1}}
fibres: {rule: {helix: [70 deg, -50 deg]}}
equations: {u: {source: rule.depth - u}}
"""


def errors(monocor, settings):
    probes = monocor.run(SHELL, settings).probes
    return np.sqrt([probes[f"{name}_error"][0] for name in ("fibre", "sheet", "depth", "slope")])


@pytest.mark.parametrize("element, level", [("hex", 1), ("tet", 0)])
def test_rossis_rule_converges_to_the_closed_form(monocor, element, level):
    coarse, fine = (errors(monocor, {"mesh.refine": refine, "mesh.ellipsoid.element": element})
                    for refine in (level, level + 1))
    assert (fine < 0.02).all()
    assert (np.log2(coarse / fine) > [1.7, 1.7, 2.7, 1.7]).all()


def test_bayers_rule_is_within_two_degrees_of_it(monocor):
    """Not closer, for near the apex its long axis comes from a point, and leaves the wall."""
    weight = 2 * np.pi / 3 * (15**3 - 10**3) * 8 / 15 / 1000
    found = errors(monocor, {"mesh.refine": 1, "fibres.rule.model": "bayer"})
    assert (found[:2] / np.sqrt(weight) < np.radians(2)).all()


@pytest.mark.parametrize("model", ["rossi", "bayer"])
@pytest.mark.parametrize("apex", ["null", [-15, 0, 0]])
def test_the_rules_follow_the_axis_of_the_ventricle(monocor, model, apex):
    upright = errors(monocor, {"fibres.rule.model": model})
    lying = errors(monocor, {"fibres.rule": {"model": model, "helix": ["70 deg", "-40 deg"],
                                             "tilt": ["-20 deg", "30 deg"], "apex": [0, 0, 0]},
                             "fibres.rule.apex": apex, "mesh.ellipsoid.axis": "x",
                             "parameters.axis": '"[1, 0, 0]"'})
    assert lying == pytest.approx(upright, rel=1e-6)


def test_the_helix_of_a_biventricle_turns_through_each_wall(monocor):
    """In the plane y = 0, just below the base. Each wall is seen from its own outside, and the
    septum from the right ventricle."""
    fields = meshio.read(monocor.run(BIVENTRICLE, {"mesh.biventricle.degree": 2}).out / "fields.e")
    x, y, z = fields.points.T
    fibre = np.stack([fields.point_data[f"fibre_{axis}"] for axis in "xyz"], 1)
    assert np.linalg.norm(fibre, axis=1) == pytest.approx(1)
    helix = np.degrees(np.arctan(fibre[:, 2] / (np.sign(x) * fibre[:, 1] + 1e-300)))
    line = (abs(y) < 1e-9) & (z == 0)
    walls = [(-25, -36, 25, -50), (25, 36, 25, -70), (58, 63, 29**2 / 58, -50)]
    for inner, outer, radius, last in walls:
        depth = (x - inner) / (outer - inner)
        wall = line & (abs(depth - 0.5) < 0.501)
        # Through a cylinder of the wall's curvature the harmonic depth is linear in log r.
        harmonic = np.log1p(abs(x[wall] - inner) / radius) / np.log1p(abs(outer - inner) / radius)
        assert wall.sum() >= 3
        assert helix[wall] == pytest.approx(70 + (last - 70) * harmonic, abs=4)


def test_the_fibre_is_a_field_only_where_it_varies_and_never_a_column(monocor):
    settings = {"mesh.biventricle.spacing": 20, "output.probes.p": [-30, 0, -1]}
    run = monocor.run(BIVENTRICLE, settings)
    assert list(run.probes) == ["time", "p.u"]
    run = monocor.run(BIVENTRICLE, {**settings, "fibres.fibre": [0, 1, 0]})
    assert list(meshio.read(run.out / "fields.e").point_data) == ["u"]


def test_a_place_may_be_chosen_by_depth(monocor):
    """The half of the depth is at r = 12, between the second and the third of five layers."""
    run = monocor.run(SHELL, {"mesh.ellipsoid.cells": [5, 3, 8],
                              "output.integrals.inner": {"of": 1, "in": "rule.depth < 0.5"}})
    assert run.probes["inner"][0] == pytest.approx(2 * np.pi / 3 * (12**3 - 10**3), rel=2e-3)


@pytest.mark.parametrize("case, settings, complaint", [
    (SHELL, {"fibres.rule.helix": [60, -60]}, "'60 deg'"),
    (SHELL, {"fibres.rule.helix": 1}, "no pair"),
    (SHELL, {"fibres.rule.endo": "inner"}, "no boundary 'inner'"),
    (SHELL, {"fibres.rule.endo": "base"}, "'endo' and 'epi' meet"),
    (SHELL, {"fibres.rule.base": "all"}, "faces no one way"),
    (SHELL, {"fibres.rule.rv": "epi"}, "no boundary 'lv'"),
    (SHELL, {"fibres.rule.apex": [0, 0, -150]}, "far from the epicardium"),
    (SHELL, {"fibres.rule.apex": [15, 0, 0]}, "lies on the base"),
    (SHELL, {"fibres.rule.apex": 3}, "no point"),
    (SHELL, {"fibres.rule.in": "abs(x) > 8"}, "2 separate pieces"),
    (SHELL, {"mesh": {"box": {"size": [1, 1], "cells": [1, 1]}}}, "three dimensions"),
    (SHELL, {"mesh": {"box": {"size": [1, 1, 1], "cells": [1, 1, 1]}}}, "add 'endo:'"),
    (BIVENTRICLE, {"fibres.rule.model": "rossi"}, "use bayer"),
    (BIVENTRICLE, {"fibres.rule.rv": "lv"}, "'lv' and 'rv' meet")],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "")
def test_a_bad_rule_is_rejected(monocor, case, settings, complaint):
    assert complaint in monocor.case("check", case, settings, status=2).stderr
