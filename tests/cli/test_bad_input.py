"""Bad input exits 2 with its place and its cause, before anything is written."""
import re

import pytest

from small_cases import INTEGRATOR, MIXED_MESH, TWITCH

# The text to replace in TWITCH, its replacement with ^ at the place to blame, and the advice.
MISTAKES = [
    ("electrics:", "^electric:", "did you mean 'electrics'"),
    ("duration: 3", "^durtion: 3", "did you mean 'duration'"),
    ("af: 15", "^aff: 15", "did you mean 'af'"),
    ("rate: 20", "rate: 20, ^rate: 30", "'rate'"),
    ("model: bidomain", "model: ^bidomian", "did you mean 'bidomain'"),
    ("model: aliev-panfilov", "model: ^aliev-panfilow", "did you mean 'aliev-panfilov'"),
    ("model: aliev-panfilov", "file: ^absent.yaml", "absent.yaml"),
    ("cell: {model: aliev-panfilov}", "^cell: {model: passive}", "needs 'time_constant'"),
    ("end: 12", "end: ^12 mm", "mm"),
    ("a: 0.5", "a: ^0.5 mV", "kPa"),
    ("b: 7", "b: ^7 kPa", "kPa"),
    ("a: 0.5", "a: ^-0.5", "give a positive value"),
    ("[2.0, 0.2]", "[2.0, ^-0.2]", "negative"),
    ("[2.0, 0.2]", "[2.0, ^x - 3]", "negative"),
    ("x <= 2", "x <= ^* 2", "'*'"),
    ("x <= 2", "^w <= 2", "unknown name 'w'"),
    ("x <= 2", "^apex", "no region 'apex'"),
    ("rate: 20", "rate: ^sine(t)", "'sin'"),
    ("rate: 20", "^current: 20", "give 'rate'"),
    ("duration: 3", "duration: ^0", "give a positive value"),
    ("at: xmin", "at: ^base", "xmin (1), xmax (2), ymin (3), ymax (4), all"),
    ("tip: [6, 2]", "tip: ^[6.1, 2]", "outside the mesh"),
    ("tip: [6, 2]", "tip: ^[6]", "give 2"),
    ("[3, 1, 0]", "^[0, 0, 0]", "the fibre is zero"),
    ("[3, 1, 0]", '^["max(x - 2, 0)", 0, 0]', "the fibre is zero"),
    ("[3, 1, 0]", "[3, 1, 0]\n  sheet: ^[-6, -2, 0]", "parallel"),
    ("boundary:\n    - {at: xmin, displacement: [0, 0, 0]}",
     "^boundary:\n    - {at: xmin, displacement: {x: 0}}", "free to slide along y"),
    ("boundary:\n    - {at: xmin, displacement: [0, 0, 0]}",
     "^boundary:\n    - {at: xmin, displacement: {y: 0}}\n    - {at: ymin, spring: [1, 0]}",
     "free to turn about z"),
    ("cells: [3, 1]", "cells: [^2.5, 1]", "whole number"),
    ("cells: [3, 1]", "cells: ^[100000, 100000]", "keep it to"),
    ("step: 1", "step: ^0", "above 0"),
    ("step: 1", "step: ^1e-12", "give a longer time"),
    ("step: 1", "^steps: [{until: 5, step: 1}]", "reach the end"),
    ("step: 1", "^steps: []", "reach the end"),
    ("diffusivity: {intracellular: [2.0, 0.2], extracellular: [2.0, 0.8]}",
     "^diffusivity: {intracellular: 0, extracellular: 0}", "phi_e is undetermined"),
    ("diffusivity: {intracellular: [2.0, 0.2], extracellular: [2.0, 0.8]}",
     "^diffusivity: {intracellular: [2, 0], extracellular: [1, 0]}", "phi_e is undetermined"),
    ("time:", "initial: {phi: ^1 / x}\ntime:", "initial phi at (0, 0) is not a finite number"),
]


@pytest.mark.parametrize("old, new, advice", MISTAKES)
def test_a_mistake_is_placed_and_explained(monocor, old, new, advice):
    assert old in TWITCH
    before, after = TWITCH.replace(old, new, 1).split("^")
    lines = before.split("\n")
    run = monocor.run(before + after, status=2)
    assert f"case.yaml:{len(lines)}:{len(lines[-1]) + 1}: " in run.stderr
    assert advice in run.stderr and "; " in run.stderr
    assert not run.out.exists()


@pytest.mark.parametrize("old, new, cause", [
    ("6 2 1 0", "6 2 0 0", "flat"),
    ("1 2 5 4", "1 2 4 5", "tangled"),
    ("9 2 2 6 6 2 6 5\n$EndElements\n", "9 2 2 6", "truncated"),
    ("9 2 2 6 6 2 6 5", "9 7 2 6 6 1 2 3 4 5", "pyramid")])
def test_a_bad_mesh_is_named(monocor, old, new, cause):
    monocor.write("bad.msh", MIXED_MESH.replace(old, new))
    run = monocor.run(TWITCH, {"mesh": {"file": "bad.msh"}}, status=2)
    assert re.search(f"bad.msh.*{cause}", run.stderr)


def test_a_loose_piece_is_found(monocor):
    run = monocor.run(TWITCH, {"mechanics.in": "x < 2 or x > 4"}, status=2)
    assert "the piece at (5, 1) is free" in run.stderr


def test_a_truncated_case_never_crashes(monocor):
    for length in range(0, TWITCH.index("diffusivity") + 40, 7):
        assert "case.yaml" in monocor.case("check", TWITCH[:length], status=2).stderr


def test_a_mistake_in_a_setting_names_the_setting(monocor):
    assert "--set time.end: " in monocor.run(TWITCH, {"time.end": "soon"}, status=2).stderr


@pytest.mark.parametrize("model, advice", [
    ("kind: cell\nstates: {v: {rate: 1}}", "no state 'phi'"),
    ("kind: cell\nstates: {phi: {initial: 1}}", "'rate'"),
    ("kind: cell\nstates: {phi: {rate: a}}\ndefine: {a: b, b: a}", "depends on itself"),
    ("kind: cell\nstates: {phi: {rate: 1}}\ndefine: {phi: 1}", "one meaning"),
    ("kind: cell\nstates: {phi: {rate: 1}}\nparameters: {file: 1}", "'file'"),
    ("kind: cell\nstates: {phi: {rate: 1, initial: w}, w: {rate: 0, initial: 5}}", "'w'")])
def test_a_mistake_in_a_model_file_is_placed_there(monocor, model, advice):
    monocor.write("mine.yaml", model)
    run = monocor.run(INTEGRATOR, {"electrics.cell": {"file": "mine.yaml"}}, status=2)
    assert re.search(r"mine.yaml:\d+:\d+: ", run.stderr) and advice in run.stderr


@pytest.mark.parametrize("settings, warning", [
    ({"electrics.stimuli.0.in": "x > 5"}, "no integration point"),
    ({"time.step": 1}, "'step' has no effect")])
def test_what_has_no_effect_gets_a_warning(monocor, settings, warning):
    assert warning in monocor.run(INTEGRATOR, settings).stderr


def test_a_setting_that_misses_its_parameter_is_explained(monocor):
    case = "parameters: {gain: 1}\nequations: {u: {source: 2*gain}}\ntime: {end: 1}"
    assert "warning" not in monocor.case("check", case, {"parameters.gain": 2}).stderr
    assert "nothing in the case uses 'gai'; did you mean 'gain'?" in monocor.case(
        "check", case, {"parameters.gai": 2}).stderr
    assert "write --set parameters.gain=" in monocor.case(
        "check", case, {"gain": 2}, status=2).stderr
    assert "did you mean 'case.yaml'?" in monocor("check", "case", status=2).stderr


@pytest.mark.parametrize("case, example", [
    ("mesh: heart.msh", "{file: ...}"), ("time: 10", "{end: ...}"),
    ("mechanics: {material: ogden}", "{model: ...}"), ("parameters: 1", "{name: ...}")])
def test_a_value_in_place_of_a_map_gets_a_likely_key(monocor, case, example):
    assert example in monocor.case("check", case, kernels=None, status=2).stderr
