"""Thresholds and scans against Lapicque's law, and the history that their trials share."""
import xml.etree.ElementTree as ET

import numpy as np
import pytest
from numpy.testing import assert_allclose

# A passive patch: an earlier pulse, and then one that must lift it to 20 mV.
PATCH = """\
parameters: {strength: 1, pulse: 1, onset: 5, doubled: 2 * strength, tau: 4}
mesh:
  box: {size: [1], cells: [1]}
electrics:
  diffusivity: 0.1
  cell: {model: passive, rest: 0, time_constant: tau}
  stimuli:
    - {rate: 3, duration: 2}
    - {rate: doubled / 2, start: onset, duration: pulse}
time: {end: onset + pulse, tolerance: 1.0e-8}
output:
  probes: {p: [0]}
  activation: {activated: 2}
threshold: {parameter: strength, between: [0, 100], precision: 1.0e-4, success: p.phi > 20}
"""


def lapicque(pulse=1, onset=5, tau=4):
    left = 3 * tau * (1 - np.exp(-2 / tau)) * np.exp(-(onset + pulse - 2) / tau)
    return (20 - left) / (tau * (1 - np.exp(-pulse / tau)))


def test_the_result_is_the_succeeding_end_of_the_last_bracket(monocor):
    run = monocor.case("threshold", PATCH)
    assert lapicque() * (1 - 1e-6) <= run.summary["threshold"] <= lapicque() * (1 + 1e-4)
    trials = run.table("trials.csv")
    assert run.summary["threshold"] == pytest.approx(min(trials["strength"][trials["success"] > 0]))
    assert "threshold strength = " in run.stdout


@pytest.mark.parametrize("time", [
    {"tolerance": 1e-9}, {"method": "backward-euler", "step": 0.25},
    {"method": "bdf2", "step": 0.25}, {"method": "generalised-alpha", "step": 0.25},
    {"method": "backward-euler", "step": 0.3}])
def test_a_trial_from_the_shared_history_equals_a_whole_run(monocor, time):
    settings = {"time": {"end": 7, **time}, "output.every": 2, "threshold.precision": 0.2}
    trials = monocor.case("threshold", PATCH, settings).table("trials.csv")
    assert trials["solved_from"][0] == 0
    assert_allclose(trials["solved_from"][1:], 4.8 if time.get("step") == 0.3 else 5)
    whole = monocor.run(PATCH, {**settings, "parameters.strength": trials["strength"][-1]}).probes
    for column in ("time", "p.phi", "p.activation"):
        assert trials[column][-1] == pytest.approx(whole[column][-1], rel=1e-6)


def test_a_capacitor_starts_each_trial_at_its_own_voltage(monocor):
    run = monocor.case("threshold", PATCH, {
        "electrics": {"model": "bidomain", "surface_to_volume": 1, "capacitance": 1,
                      "conductivity": {"intracellular": 0, "extracellular": 2},
                      "cell": {"model": "passive", "time_constant": 1},
                      "electrodes": [{"name": "c", "at": "xmin", "start": 5,
                                      "capacitor": {"capacitance": 2, "voltage": "strength"}},
                                     {"at": "xmax", "potential": 0}]},
        "threshold.success": "c.voltage > 10", "threshold.precision": 1e-3})
    assert run.summary["threshold"] == pytest.approx(10 * np.e, rel=1e-3)
    assert run.table("trials.csv")["solved_from"][-1] == 5


def test_a_parameter_that_acts_from_the_start_shares_nothing(monocor):
    run = monocor.case("threshold", PATCH, {
        "parameters.strength": lapicque(tau=3), "threshold.parameter": "tau",
        "threshold.between": [1, 10], "threshold.precision": 1e-3})
    assert run.summary["threshold"] == pytest.approx(3, rel=1e-3)
    assert not run.table("trials.csv")["solved_from"].any()


def test_a_scan_gives_the_strength_duration_curve(monocor):
    run = monocor.case("threshold", PATCH, {
        "threshold.scan": {"pulse": [0.1, 1, "4 ms"], "onset": [8, 3]},
        "threshold.precision": 0.01})
    scan = run.table("scan.csv")
    assert np.isnan(scan["threshold"][:2]).all() and "no threshold" in run.stderr
    assert_allclose(scan["threshold"][2:], lapicque(scan["pulse"], scan["onset"])[2:], rtol=0.01)
    assert "onset = 3" in "".join(ET.parse(run.out / "scan.svg").getroot().itertext())


def test_a_scan_maps_a_window_of_success(monocor):
    run = monocor.case("threshold", PATCH, {"threshold": {
        "success": "20 < p.phi < 30",
        "scan": {"onset": [3, 9], "strength": {"from": 10, "to": 40, "count": 4}}}})
    scan = run.table("scan.csv")
    assert list(scan["strength"]) == [10, 20, 30, 40] * 2
    assert list(scan["success"]) == [0, 1, 1, 0, 0, 0, 1, 0]
    assert list(run.table("trials.csv")["solved_from"]) == [0, 3, 3, 3, 3, 9, 9, 9]
    assert "succeeds" in (run.out / "scan.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize("settings, complaint", [
    ({"threshold": None}, "seeks nothing"),
    ({"threshold.parameter": "strenght"}, "did you mean 'strength'"),
    ({"threshold.between": [1]}, "no bracket"),
    ({"threshold.between": [0, 1]}, "still fails"),
    ({"threshold.between": [90, 100]}, "succeeds already"),
    ({"threshold.precision": 2}, "give a fraction"),
    ({"threshold.success": "q.phi > 1"}, "q.phi"),
    ({"threshold.success": "p.phi"}, "give a test"),
    ({"threshold.success": "x > 0"}, "varies in space"),
    ({"threshold.scan": {"strength": [1]}}, "scanned already"),
    ({"threshold.scan": {"pulse": []}}, "nothing to scan"),
    ({"threshold.scan": {"pulse": [-1]}}, "with pulse = -1")])
def test_bad_input(monocor, settings, complaint):
    assert complaint in monocor.case("threshold", PATCH, settings, status=2).stderr
