"""`electrics.states: nodes` and `electrics.mass: lumped`, against finite differences."""
import numpy as np
import pytest
from numpy.testing import assert_allclose

from small_cases import DIMENSIONS, TWITCH, box

NODES = {"electrics.states": "nodes"}
LUMPED = {"electrics.mass": "lumped"}

CABLE = """\
mesh: {box: {size: [4], cells: [4]}}
electrics:
  diffusivity: 0.5
  cell: {file: cubic.yaml}
initial: {phi: 1 - x / 4, gate: x^2 / 50}
time: {end: 2, method: backward-euler, step: 0.5}
solver: {tolerance: 1.0e-12}
output: {probes: {n0: [0], n1: [1], n2: [2], n3: [3], n4: [4]}}
"""
CUBIC = """\
kind: cell
parameters: {gain: 1}
states:
  phi: {initial: 0, rate: gain * phi * (1 - phi) * (phi - 0.1) - gate}
  gate: {initial: 0, rate: phi^2 - gate}
"""


def cable_by_hand(lumped, gains):
    """Each cell has the gain of its own model, and `gate` is continuous."""
    x = np.arange(5.0)
    local = np.eye(2) / 2 if lumped else np.array([[2, 1], [1, 2]]) / 6
    mass, weighted, stiffness = np.zeros((3, 5, 5))
    for cell, gain in enumerate(gains):
        mass[cell:cell + 2, cell:cell + 2] += local
        weighted[cell:cell + 2, cell:cell + 2] += gain * local
        stiffness[cell:cell + 2, cell:cell + 2] += 0.5 * np.array([[1, -1], [-1, 1]])
    phi, gate = 1 - x / 4, x**2 / 50
    for _ in range(4):
        old_phi, old_gate = phi, gate
        for _ in range(200):
            gate = (old_gate + 0.5 * phi**2) / 1.5
            current = weighted @ (phi * (1 - phi) * (phi - 0.1)) - mass @ gate
            phi = np.linalg.solve(mass + 0.5 * stiffness, mass @ old_phi + 0.5 * current)
    return phi, gate


@pytest.mark.parametrize("lumped", [False, True])
@pytest.mark.parametrize("gains, cell", [
    ([1] * 4, {"file": "cubic.yaml"}),
    ([1, 1, 2, 2], [{"in": "left", "file": "cubic.yaml"},
                    {"in": "right", "file": "cubic.yaml", "gain": 2}])],
    ids=["one model", "by region"])
def test_the_current_is_interpolated_from_the_nodes(monocor, lumped, gains, cell):
    monocor.write("cubic.yaml", CUBIC)
    probes = monocor.run(CABLE, {**NODES, **(LUMPED if lumped else {}), "electrics.cell": cell,
                                 "regions": {"left": "x < 2", "right": "x > 2"}}).probes
    found = [[probes[f"n{k}.{name}"][-1] for k in range(5)] for name in ("phi", "gate")]
    assert_allclose(found, cable_by_hand(lumped, gains), atol=1e-8)


@pytest.mark.parametrize("element", ["line", "quad", "hex"])
def test_a_lumped_mode_decays_as_under_finite_differences(monocor, element):
    settings = {**LUMPED, "mesh.box": box(element, (4, 1, 1), (4, 1, 1)),
                "electrics.cell": {"model": "passive", "rest": 0, "time_constant": 1e30},
                "initial": {"phi": "cos(pi * x / 4)"},
                "output.probes": {"p": [0] * DIMENSIONS[element]}}
    decay = 0.5 * 2 * (1 - np.cos(np.pi / 4))
    assert_allclose(monocor.run(CABLE, settings).probes["p.phi"],
                    (1 + 0.5 * decay)**-np.arange(5.0))


@pytest.mark.parametrize("settings", [NODES, LUMPED, {**NODES, **LUMPED}], ids=str)
@pytest.mark.parametrize("element, degree", [("tri", 1), ("quad", 2), ("wedge", 1)])
def test_uniform_tissue_is_one_cell(monocor, settings, element, degree):
    case = """
        electrics:
          cell: {model: beeler-reuter}
          currents: [{model: electroporation}]
          stimuli: [{duration: 1, rate: 40}]
        time: {end: 2, method: backward-euler, step: 0.1}
        solver: {tolerance: 1.0e-11}"""
    alone = monocor.run(case, settings).probes
    tissue = monocor.run(case, {**settings, "mesh.box": box(element), "electrics.diffusivity": 1,
                                "electrics.degree": degree,
                                "output.probes.p": [0.3] * DIMENSIONS[element]}).probes
    assert alone["phi"][-1] > 0
    for name in alone.keys() - {"time"}:
        assert_allclose(tissue[f"p.{name}"], alone[name], rtol=1e-6, atol=1e-10, err_msg=name)


def test_a_current_that_needs_the_stretch_stays_at_the_points(monocor):
    settings = {"electrics.stimuli": None, "electrics.currents": [{"model": "stretch-linear"}],
                "mechanics.boundary": [{"at": "all", "displacement": ["0.1 * x", 0]}],
                "time.end": 3}
    expected = monocor.run(TWITCH, settings).probes["tip.phi"]
    assert expected[-1] > -79.9
    run = monocor.run(TWITCH, {**settings, **NODES, **LUMPED})
    assert_allclose(run.probes["tip.phi"], expected)


@pytest.mark.parametrize("settings", [
    NODES, LUMPED, {**NODES, **LUMPED, "electrics.deformation": "froehlich", "electrics.degree": 2},
    {**NODES, "mechanics.degree": 2, "electrics.degree": 1, "mesh.box.element": "tri"},
    {**NODES, "electrics.currents": [{"model": "stretch-sigmoid"}, {"model": "electroporation"}]},
    {**NODES, "regions": {"a": "x < 2", "b": "x > 2"}, "mechanics.active": {"model": "land"},
     "electrics.cell": [{"in": "a", "model": "beeler-reuter"},
                        {"in": "b", "model": "aliev-panfilov"}]}],
    ids=str)
def test_the_jacobian(monocor, settings):
    assert "phi_e" in monocor.case("check", TWITCH, settings, options=["--jacobian"]).stdout


@pytest.mark.parametrize("settings, message", [
    ({**LUMPED, "electrics.degree": 2, "mesh.box.element": "tri"}, "quadratic tri without mass"),
    ({**LUMPED, "electrics.degree": 2, "mesh.box": box("tet"), "output": None}, "quadratic tet"),
    ({**LUMPED, "electrics.degree": 2, "mesh.box": box("wedge"), "output": None}, "wedge"),
    ({**NODES, "electrics.cell.c": "8 * J"}, "nodes"),
    ({**NODES, "electrics.cell.c": "8 + tension"}, "nodes"),
    ({"electrics.states": "cells"}, "points")])
def test_what_cannot_live_at_the_nodes_is_refused(monocor, settings, message):
    assert message in monocor.run(TWITCH, settings, status=2).stderr
