"""Baths, electrodes and waveforms against Ohm's law and other closed forms."""
import numpy as np
import pytest
from numpy.testing import assert_allclose

# With no intracellular conduction this is a resistor: bath, tissue and bath in series.
RESISTOR = """\
mesh:
  box: {size: [3, 2], cells: [6, 2], element: quad}
electrics:
  model: bidomain
  in: 1 < x < 2
  conductivity: {intracellular: 0, extracellular: 0.5}
  surface_to_volume: 100
  capacitance: 0.01
  bath: [{conductivity: 1}, {in: x > 2, conductivity: 0.25}]
  cell: {model: passive, rest: 0, time_constant: 2}
  electrodes:
    - {at: xmin, current_density: 3}
    - {at: xmax, potential: 0}
time: {end: 2, method: backward-euler, step: 1}
output:
  probes: {left: [0, 1], middle: [1.5, 1], right: [3, 1]}
"""
RESISTANCE = (1 / 1 + 1 / 0.5 + 1 / 0.25) / 2
FIRST = "electrics.electrodes.0"
SECOND = "electrics.electrodes.1"

# A patch whose potential is the integral of its stimulus.
PATCH = """\
mesh:
  box: {size: [2], cells: [2]}
electrics:
  conductivity: 0.2
  surface_to_volume: 100
  capacitance: 0.02
  cell: {model: passive, rest: 0, time_constant: 1.0e+30}
time: {end: 50, tolerance: 1.0e-9}
output:
  every: 1
  probes: {p: [0]}
  integrals: {total: phi}
"""


def test_a_bath_in_parts_obeys_ohms_law(monocor):
    probes = monocor.run(RESISTOR).probes
    assert_allclose(probes["left.phi_e"], 6 * RESISTANCE, rtol=1e-9)
    assert_allclose(probes["middle.phi_e"], 3 * (1 + 4), rtol=1e-9)
    assert np.isnan(probes["left.phi"]).all()


@pytest.mark.parametrize("linear", ["klu", "fgmres"])
@pytest.mark.parametrize("drive", [{"current_density": 3}, {"current": 6}, {"potential": 21}])
def test_a_named_electrode_reports_what_it_delivers(monocor, drive, linear):
    probes = monocor.run(RESISTOR, {FIRST: {"name": "a", "at": "xmin", **drive},
                                    f"{SECOND}.name": "b", "solver.linear": linear}).probes
    for column, value in {"a.potential": 21, "a.current": 6, "b.current": -6, "a.charge": 12,
                          "b.charge": -12, "a.energy": 2 * 6 * 21, "left.phi_e": 21}.items():
        assert probes[column][-1] == pytest.approx(value, rel=1e-7), column


def test_an_electrode_with_a_total_current_is_at_one_potential(monocor):
    probes = monocor.run(RESISTOR, {
        FIRST: {"at": "xmin", "current": 6}, "electrics.bath": {"conductivity": "1 + 5*y"},
        "electrics.degree": 2, "output.probes": {"a": [0, 0], "b": [0, 1.7]},
        f"{SECOND}.name": "ground"}).probes
    assert_allclose(probes["a.phi_e"], probes["electrode0.potential"], rtol=1e-10)
    assert_allclose(probes["b.phi_e"], probes["electrode0.potential"], rtol=1e-10)
    assert_allclose(probes["ground.current"], -6, rtol=1e-7)


@pytest.mark.parametrize("drive, expected", [
    ({"current": 6}, 3 * 6), ({"potential": 5}, 5), ({"current_density": 3}, 3 * 6.5)])
def test_electrodes_in_cells(monocor, drive, expected):
    probes = monocor.run(RESISTOR, {FIRST: {"in": "x < 1", **drive}}).probes
    assert probes["left.phi_e"][-1] == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("first", [{"current_density": 3}, {"current": 6}])
def test_balanced_currents_need_no_ground(monocor, first):
    probes = monocor.run(RESISTOR, {
        FIRST: {"at": "xmin", **first}, SECOND: {"at": "xmax", "current": -6},
        "output.integrals": {"level": "phi_e"}}).probes
    assert_allclose(probes["left.phi_e"] - probes["right.phi_e"], 21, rtol=1e-8)
    assert_allclose(probes["level"], 0, atol=1e-7)


def test_an_electrode_joins_the_pieces_that_it_touches(monocor):
    probes = monocor.run(RESISTOR, {
        "electrics.bath": None, "electrics.in": "x < 1 or x > 2",
        "electrics.electrodes": [{"at": "xmin", "current_density": 3},
                                 {"at": "xmax", "current_density": -3},
                                 {"in": "0.5 < x < 2.5", "current": 0}]}).probes
    assert_allclose(probes["left.phi_e"] - probes["right.phi_e"], 3 * 1 / 0.5, rtol=1e-8)


@pytest.mark.parametrize("reverse", [None, 3])
def test_a_capacitor_discharges_through_the_body(monocor, reverse):
    probes = monocor.run(RESISTOR, {
        FIRST: {"name": "c", "at": "xmin", "start": 1, "duration": 5,
                "capacitor": {"capacitance": 2, "voltage": "1 V", "resistance": "500 Ohm"}},
        f"{FIRST}.reverse_after": reverse,
        "time": {"end": 8, "tolerance": 1e-8}, "output.every": 0.5}).probes
    time, total = probes["time"], RESISTANCE + 0.5
    voltage = 1000 * np.exp(-np.clip(time - 1, 0, 5) / (2 * total))
    switch = ((1 < time) & (time <= 6)) * np.where(time > 1 + (reverse or 9), -1, 1)
    assert_allclose(probes["c.voltage"], voltage, rtol=1e-6)
    assert_allclose(probes["c.current"], switch * voltage / total, rtol=1e-6, atol=1e-6)
    assert_allclose(probes["c.energy"], (1000**2 - voltage**2) * RESISTANCE / total,
                    rtol=1e-5, atol=1e-3)


@pytest.mark.parametrize("waveform, integral", [
    ({"duration": 4, "time_constant": 3}, 3 * (1 - np.exp(-4 / 3))),
    ({"duration": 4, "reverse_after": 3}, 2),
    ({"duration": 4, "reverse_after": 3, "time_constant": 3},
     3 * (1 - 2 * np.exp(-1) + np.exp(-4 / 3))),
    ({"duration": 0.5, "period": 10}, 2.5),
    ({"duration": 2, "period": 10, "count": 3, "time_constant": 1}, 3 * (1 - np.exp(-2)))])
def test_waveforms_deliver_their_integral(monocor, waveform, integral):
    run = monocor.run(PATCH, {"electrics.stimuli": [{"rate": 1, "start": 2, **waveform}]})
    assert run.probes["p.phi"][-1] == pytest.approx(integral, abs=1e-5)


def test_fixed_steps_meet_every_edge_of_a_train(monocor):
    run = monocor.run(PATCH, {
        "electrics.stimuli": [{"rate": 1, "start": 0.1, "duration": 0.3, "period": 0.7}],
        "time": {"end": 14, "method": "backward-euler", "step": 0.1}})
    assert run.probes["p.phi"][-1] == pytest.approx(20 * 0.3, rel=1e-9)


def test_a_surface_stimulus_charges_a_monodomain(monocor):
    run = monocor.run(PATCH, {
        "electrics.stimuli": [{"at": "xmin", "current_density": 3, "duration": 4}]})
    assert run.probes["total"][-1] == pytest.approx(3 * 4 / 2, rel=1e-6)


def test_a_membrane_stimulus_is_one_into_the_cells_and_one_out_of_the_space_between(monocor):
    def run(*stimuli):
        return monocor.run(RESISTOR, {
            "electrics.conductivity.intracellular": 0.3, "electrics.electrodes": None,
            "electrics.stimuli": [{"in": "1 < x < 1.5", **entry} for entry in stimuli]}).probes
    whole = run({"current": 7})
    parts = run({"space": "intracellular", "current": 7}, {"space": "extracellular", "rate": -7})
    assert whole["middle.phi"][-1] > 1
    for column in ("middle.phi", "left.phi_e"):
        assert_allclose(parts[column], whole[column], atol=1e-8)


@pytest.mark.parametrize("space, charge", [("intracellular", 6 * (2 / 3 + 4 / 9)),
                                           ("extracellular", 0)])
def test_only_an_intracellular_current_must_cross_the_membrane(monocor, space, charge):
    probes = monocor.run(RESISTOR, {
        "electrics.conductivity.intracellular": 0.3, "electrics.in": "x < 2",
        "electrics.electrodes": [{"name": "ground", "at": "xmax", "potential": 0}],
        "electrics.bath": {"conductivity": 1}, "output.integrals": {"total": "phi"},
        "electrics.stimuli": [{"space": space, "at": "xmin", "current_density": 3}]}).probes
    assert probes["total"][-1] == pytest.approx(charge, abs=1e-7)
    assert probes["ground.current"][-1] == pytest.approx(-6, rel=1e-7)


SOLID = {"mechanics": {"material": {"model": "neo-hooke", "mu": 1, "bulk": 10},
                       "boundary": [{"at": "all", "displacement": ["x", 0]}]}}


def test_the_bath_is_no_part_of_the_solid_unless_it_is_named(monocor):
    still = monocor.run(RESISTOR, SOLID).probes
    assert np.isnan(still["left.displacement_x"]).all()
    assert still["left.phi_e"][-1] - still["middle.phi_e"][-1] == pytest.approx(
        3 + 1.5 / (0.5 / 4), rel=1e-7)
    moved = monocor.run(RESISTOR, {**SOLID, "mechanics.in": "x > -1",
                                   "electrics.deformation": "propp"}).probes
    assert moved["left.phi_e"][-1] == pytest.approx(2 * 21, rel=1e-7)


CAPACITOR = {"at": "xmin", "capacitor": {"capacitance": 2, "voltage": 100}}
EVERYTHING = {"electrics.conductivity.intracellular": 0.3,
              "electrics.stimuli": [{"space": "intracellular", "at": "ymin", "current_density": 1},
                                    {"space": "extracellular", "current": "x*t"}]}


@pytest.mark.parametrize("first", [CAPACITOR, {"at": "xmin", "current": 1},
                                   {"name": "a", "at": "xmin", "current_density": "y"}])
def test_the_jacobian_and_an_exact_solution(monocor, first):
    settings = {**EVERYTHING, FIRST: first}
    monocor.case("check", RESISTOR, {**settings, **SOLID}, options=["--jacobian"])
    exact = {"exact": {"phi": "t * sin(x + y)", "phi_e": "(1 + t) * (2 + x * cos(x - y))"},
             "time.end": 1, "mesh.box.cells": [6, 4]}
    table = monocor.case("converge", RESISTOR, {**settings, **exact},
                         options=["--space", 3]).table("convergence.csv")
    assert min(table["phi.L2.rate"][-1], table["phi_e.L2.rate"][-1]) > 1.9


@pytest.mark.parametrize("settings, complaint", [
    ({SECOND: None}, "no ground"),
    ({SECOND: {"at": "xmax", "current": -6, "duration": 1.5}}, "add up to 6 uA"),
    ({FIRST: CAPACITOR, SECOND: None}, "discharges to ground"),
    ({FIRST: {"at": "ymin", "current": 1}}, "short circuit"),
    ({FIRST: {"at": "xmin", "current": "y"}}, "at one potential"),
    ({f"{FIRST}.name": "a", f"{SECOND}.name": "a"}, "already an electrode"),
    ({f"{FIRST}.period": 1}, "give 'duration' too"),
    ({f"{FIRST}.period": 1, f"{FIRST}.duration": 1}, "would overlap"),
    ({f"{FIRST}.reverse_after": 2, f"{FIRST}.duration": 1}, "before it reverses"),
    ({"electrics.in": None}, "no cell outside the tissue"),
    ({"electrics.bath.0.conductivity": 0}, "not above 0"),
    ({"electrics.model": "monodomain"}, "no extracellular space"),
    ({"electrics.stimuli": [{"at": "ymin", "rate": 1}]}, "is for a volume")])
def test_bad_input(monocor, settings, complaint):
    assert complaint in monocor.run(RESISTOR, settings, status=2).stderr


def test_an_electrode_follows_a_table(monocor):
    monocor.write("shock.csv", "time,current\n0,0\n1,4\n3,-2\n4,0\n")
    probes = monocor.run(RESISTOR, {
        "parameters": {"recorded": {"table": "shock.csv", "column": "current"}},
        FIRST: {"name": "a", "at": "xmin", "current": "recorded"},
        "time": {"end": 4, "tolerance": 1e-8}, "output.every": 1}).probes
    assert_allclose(probes["a.potential"], RESISTANCE * np.array([0, 4, 1, -2, 0]), atol=1e-4)
    assert_allclose(probes["a.charge"], [0, 2, 4.5, 4, 3], atol=1e-5)


def test_a_steady_electrode_has_no_charge_or_energy(monocor):
    probes = monocor.run(RESISTOR, {FIRST: {"name": "a", "at": "xmin", "potential": 21},
                                    "time": None}).probes
    assert probes["a.current"][-1] == pytest.approx(6, rel=1e-8)
    assert "a.charge" not in probes


@pytest.mark.parametrize("field", [100, -100])
def test_idas_steps_grow_again_after_a_strong_shock(monocor, field):
    steps = monocor.run(monocor.root / "verify/shock/strengths.yaml",
                        {"parameters.field": field, "mesh.box.cells": [30]}).steps
    during = (steps["time"] > 50) & (steps["time"] <= 60)
    assert steps["step"][during].min() < 1e-4 and steps["step"][steps["time"] > 400].max() > 5


@pytest.mark.parametrize("start", [900, 901.37])
def test_a_short_shock_after_a_long_rest_is_not_missed(monocor, start):
    run = monocor.run(monocor.root / "verify/shock/strengths.yaml", {
        "parameters.field": 20, "mesh.box.cells": [30], "electrics.stimuli": None,
        f"{FIRST}.name": "a", f"{FIRST}.start": start, f"{FIRST}.duration": 0.5, "time.end": 920})
    assert run.steps["step"].max() > 20
    assert run.probes["a.charge"][-1] == pytest.approx(2000 * 0.5, rel=1e-6)
    assert run.probes["right.phi"][run.probes["time"] <= start][-1] < -70
    assert run.probes["right.phi"][-1] > -20
