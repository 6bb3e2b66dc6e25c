"""When stimuli act, where steps end, and when results are written."""
import numpy as np
import pytest
from netCDF4 import Dataset
from numpy.testing import assert_allclose

from small_cases import INTEGRATOR, TWITCH

EULER = {"time.method": "backward-euler"}


def pulse(start, duration):
    return {"electrics.stimuli.0.start": start, "electrics.stimuli.0.duration": duration}


def field_times(run):
    with Dataset(run.out / "fields.e") as file:
        return np.array(file["time_whole"][:])


@pytest.mark.parametrize("step, start, duration, steps_on", [
    (1, 2, 3, [3, 4, 5]), (1, 0, 1, [1]), (1, 2.5, 1, [3]), (1, 1.5, 2, [2, 3]),
    (0.1, 0.3, 0.3, [4, 5, 6]), (0.1, 0.1, 0.7, range(2, 9)), ("1/3", 1, "2/3", [4, 5])])
def test_a_fixed_step_takes_the_stimulus_at_its_end(monocor, step, start, duration, steps_on):
    probes = monocor.run(INTEGRATOR, {**EULER, "time.step": step, **pulse(start, duration)}).probes
    rates = np.diff(probes["p.phi"]) / np.diff(probes["time"])
    assert_allclose(rates, [n + 1 in steps_on for n in range(len(rates))], atol=1e-8)


def test_spans_have_their_own_steps_and_end_exactly(monocor):
    spans = [{"until": 5, "step": 2}, {"until": 6, "step": 0.5}, {"until": 20, "step": 3}]
    run = monocor.run(INTEGRATOR, {**EULER, "time.steps": spans})
    assert list(run.steps["time"]) == [2, 4, 5, 5.5, 6, 9, 10]
    assert list(run.steps["step"]) == [2, 2, 1, 0.5, 0.5, 3, 1]
    assert_allclose(run.probes["p.phi"], run.probes["time"], atol=1e-8)


@pytest.mark.parametrize("stimulus", [
    {"start": 2.2, "duration": 0.5, "rate": 1}, {"rate": "if(2.2 < t < 2.7, 1, 0)"},
    {"rate": "if(2.2 < mod(t, 4) < 2.7, 1, 0)"}, {"in": "x < 0.5 and 2.2 < t < 2.7", "rate": 1},
    {"start": 2.2, "duration": 0.5, "rate": "10 - phi"},
    {"start": 2.2, "duration": 0.5, "rate": "1 + x", "in": "x < 0.5"}])
def test_a_pulse_that_no_fixed_step_sees_is_bad_input(monocor, stimulus):
    run = monocor.run(INTEGRATOR, {**EULER, "time.step": 1, "electrics.stimuli": [stimulus]},
                      status=2)
    assert "pulse from 2.2 to 2.7 ms" in run.stderr


@pytest.mark.parametrize("stimulus", [
    {"rate": "exp(-((t - 5.5) / 0.01)^2)"}, {"start": "7.2 + x / 10", "duration": 0.01, "rate": 1}])
def test_so_is_a_smooth_or_a_travelling_pulse(monocor, stimulus):
    run = monocor.run(INTEGRATOR, {**EULER, "time.step": 1, "electrics.stimuli": [stimulus]},
                      status=2)
    assert "would be missed" in run.stderr


@pytest.mark.parametrize("stimulus, charge", [
    ({"start": 700, "duration": 0.01, "rate": 100}, 1),
    ({"start": 0, "duration": 0.01, "rate": 100}, 1),
    ({"start": 999.99, "duration": 5, "rate": 100}, 1),
    ({"rate": "if(t > 700 and t < 700.01, 100, 0)"}, 1),
    ({"rate": "if(abs(t - 700) < 0.005, 100, 0)"}, 1),
    ({"rate": "if(mod(t - 50, 300) < 0.01, 100, 0)"}, 4),
    ({"rate": "100 * exp(-((t - 700) / 0.01)^2)"}, np.sqrt(np.pi)),
    ({"rate": "100 * exp(-((mod(t, 400) - 123) / 0.01)^2)"}, 3 * np.sqrt(np.pi)),
    ({"rate": "100 * exp(-((t - 300) / 0.01)^2) + 100 * exp(-((t - 700) / 0.01)^2)"},
     2 * np.sqrt(np.pi)),
    ({"rate": "t / 1e6 + 100 * exp(-((t - 700) / 0.01)^2)"}, 0.5 + np.sqrt(np.pi)),
    ({"rate": "100 * max(0, 1 - abs(t - 700) / 0.01)"}, 1),
    ({"rate": "50 * (tanh((t - 700) / 0.001) - tanh((t - 700.01) / 0.001))"}, 1),
    ({"start": "700 + x", "duration": 0.1, "rate": 10}, 1),
    ({"rate": 100, "in": "700 < t < 700.01"}, 1)])
def test_the_adaptive_method_misses_no_pulse(monocor, stimulus, charge):
    run = monocor.run(INTEGRATOR, {"time": {"end": 1000, "tolerance": 1e-8},
                                   "electrics.stimuli": [stimulus]})
    assert run.probes["p.phi"][-1] == pytest.approx(charge, rel=1e-3)


def test_the_adaptive_error_follows_the_tolerance(monocor):
    for tolerance in (1e-4, 1e-7):
        probes = monocor.run(INTEGRATOR, {
            "time.tolerance": tolerance, "output.every": 0.5, "electrics.cell.time_constant": 2,
            "electrics.stimuli.0.rate": 50}).probes
        error = np.abs(probes["p.phi"] - 100 * (1 - np.exp(-probes["time"] / 2))).max()
        assert error < 10 * tolerance * 100


def test_the_adaptive_order_can_be_bounded(monocor):
    decay = {"electrics.cell.time_constant": 2, "time.tolerance": 1e-7}
    assert monocor.run(INTEGRATOR, decay).steps["order"].max() == 5
    assert monocor.run(INTEGRATOR, {**decay, "time.greatest_order": 2}).steps["order"].max() == 2
    monocor.run(INTEGRATOR, {"time.greatest_order": 6}, status=2)


@pytest.mark.parametrize("method", [{}, {**EULER, "time.step": 1}])
def test_a_row_at_an_edge_holds_the_values_just_before_it(monocor, method):
    run = monocor.run(INTEGRATOR, {**method, "output.every": 1, "mechanics": {
        "material": {"energy": "(J - 1)^2 / 2", "bulk": 1},
        "boundary": [{"at": "xmin", "displacement": [0]},
                     {"at": "xmax", "displacement": ["if(2 < t <= 4, 0.2, 0)"]}]}})
    assert_allclose(run.probes["p.displacement_x"], [0, 0, 0, 0.1, 0.1] + [0] * 6, atol=1e-9)


@pytest.mark.parametrize("method", [{}, {**EULER, "time.step": 0.7}])
def test_rows_and_fields_come_at_their_intervals_and_at_the_end(monocor, method):
    run = monocor.run(INTEGRATOR, {**method, "output.every": 0.3, "output.fields_every": 4})
    assert_allclose(run.probes["time"], [*np.arange(34) * 0.3, 10], atol=1e-12)
    assert_allclose(run.probes["p.phi"], run.probes["time"], atol=1e-6)
    assert list(field_times(run)) == [0, 4, 8, 10]


def test_by_default_each_step_has_a_row_and_a_hundred_have_fields(monocor):
    run = monocor.run(INTEGRATOR, {**EULER, "time.step": 0.025})
    assert list(run.probes["time"]) == [0, *run.steps["time"]]
    assert_allclose(field_times(run), np.arange(101) / 10, atol=1e-12)


def test_a_step_that_fails_is_cut_only_if_the_case_allows_it(monocor):
    """For phi' = 1 + phi^2 / 2 a step of 1 from 0 has no solution."""
    tangent = {**EULER, "time.end": 1, "time.step": 1, "electrics.stimuli.0.rate": "1 + phi^2 / 2"}
    assert "least_step" in monocor.run(INTEGRATOR, tangent, status=3).stderr
    run = monocor.run(INTEGRATOR, {**tangent, "time.least_step": 0.01})
    phi, steps = run.probes["p.phi"], run.steps["step"]
    assert steps.max() < 1 and steps.sum() == pytest.approx(1)
    assert_allclose(np.diff(phi) / steps, 1 + phi[1:]**2 / 2, rtol=1e-5)


def test_steps_that_follow_the_iteration_count_keep_their_bounds_and_stop_at_edges(monocor):
    steps = monocor.run(TWITCH, {
        "time": {"end": 100, "method": "backward-euler", "step": 0.2, "iterations": 4,
                 "least_step": 0.05, "greatest_step": 4},
        "electrics.stimuli.0.start": 30.1}).steps
    assert {30.1, 33.1, 100} <= set(steps["time"])
    assert steps["step"][0] == 0.2 and steps["step"].min() >= 0.05 and steps["step"].max() == 4
    assert steps["step"][(steps["time"] > 33.1) & (steps["time"] < 45)].min() < 4
