"""Built-in cell models and added currents: alone, by region, and driving a tension.

Unless a closed form is given, the expected values come from integrating the published equations,
with sharp switches, by another program.
"""
import numpy as np
import pytest

CELL = """
electrics:
  cell: {model: passive, time_constant: 10}
time: {end: 20, tolerance: 1e-7}
output: {every: 0.05}
"""
CABLE = """
mesh: {box: {size: 3, cells: 3}}
regions: {left: x < 1, middle: 1 < x < 2, right: x > 2}
electrics:
  diffusivity: 0
  cell:
    - {in: left, model: passive, rest: -70, time_constant: 10}
    - {in: middle, model: mitchell-schaeffer}
    - {in: right, model: beeler-reuter}
time: {end: 1, tolerance: 1e-8}
output: {probes: {a: 0.5, b: 1.5, c: 2.5}}
"""
SHOCK_CURRENTS = [{"model": "electroporation"}, {"model": "outward"}]


def beat(monocor, cell, rate, end, more=(), **settings):
    return monocor.run(CELL, {
        "electrics.cell": cell, "time.end": end,
        "electrics.stimuli": [{"start": 0, "duration": 1, "rate": rate}, *more],
        **{f"electrics.{key}": value for key, value in settings.items()}}).probes


def duration(probes):
    """APD90: the time spent more than a tenth of the way from the start to the peak."""
    time, phi = probes["time"], probes["phi"]
    excess = phi - (0.9 * phi[0] + 0.1 * phi.max())
    up, down = np.flatnonzero(excess > 0)[[0, -1]]
    return (np.interp(0, excess[[down + 1, down]], time[[down + 1, down]])
            - np.interp(0, excess[[up - 1, up]], time[[up - 1, up]]))


def at(probes, time, name="phi"):
    return np.interp(time, probes["time"], probes[name])


def test_a_case_with_no_mesh_is_one_cell(monocor):
    run = monocor.run(CELL, {"initial.phi": 0})
    assert list(run.probes) == ["time", "phi"]
    assert run.probes["phi"] == pytest.approx(80 * np.expm1(-run.probes["time"] / 10), abs=1e-3)
    assert not (run.out / "fields.e").exists()


@pytest.mark.parametrize("name, peak, plateau, apd", [
    ("epi", 1.457, 1.1814, 272.9), ("endo", 1.504, 1.1763, 277.4), ("mid", 1.544, 1.2685, 458.4),
    ("tnnp", 1.482, 1.1323, 293.5), ("pb", 1.357, 1.2740, 399.5)])
def test_bueno_orovio(monocor, name, peak, plateau, apd):
    probes = beat(monocor, {"model": "bueno-orovio", "set": name}, 0.4 * 85.7, 500)
    assert (probes["phi"].max() + 84) / 85.7 == pytest.approx(peak, abs=1e-3)
    assert (at(probes, 100) + 84) / 85.7 == pytest.approx(plateau, abs=2e-4)
    assert duration(probes) == pytest.approx(apd, abs=0.1)


def test_mitchell_schaeffer(monocor):
    probes = beat(monocor, {"model": "mitchell-schaeffer"}, 40, 350)
    assert probes["phi"].max() == pytest.approx(14.6, abs=0.1)
    assert duration(probes) == pytest.approx(287.6, abs=0.1)


def test_fitzhugh_nagumo_front_has_the_exact_speed(monocor):
    front = "-80 + 100 / (1 + exp((x - 15 - t * sqrt(0.5) * 0.84) / sqrt(2)))"
    probes = monocor.run(f"""
        mesh: {{box: {{size: 40, cells: 80}}}}
        electrics: {{degree: 2, diffusivity: 1, cell: {{model: fitzhugh-nagumo, epsilon: 0}}}}
        initial: {{phi: "{front}"}}
        time: {{end: 10, tolerance: 1e-7}}
        output: {{probes: {{p: 15 + 10 * sqrt(0.5) * 0.84}}}}""").probes
    assert probes["p.phi"][-1] == pytest.approx(-30, abs=0.01)


@pytest.mark.parametrize("speed, apd", [(1, 270.9), (8, 94.1)])
def test_drouhard_roberge(monocor, speed, apd):
    probes = beat(monocor, {"model": "drouhard-roberge", "speed": speed}, 50, 350)
    assert duration(probes) == pytest.approx(apd, abs=0.1)
    if speed == 1:
        assert probes["phi"].max() == pytest.approx(38.9, abs=0.1)
        assert probes["calcium"].max() == pytest.approx(6.27e-3, abs=1e-5)


@pytest.mark.parametrize("rate, extreme, later", [(500, 172.7, -7.7), (-500, -197.0, -76.7)])
def test_shock_with_pores_and_outward_current(monocor, rate, extreme, later):
    probes = beat(monocor, {"model": "drouhard-roberge"}, 50, 100,
                  [{"start": 50, "duration": 5, "rate": rate}], currents=SHOCK_CURRENTS)
    assert probes["phi"][np.argmax(probes["phi"] * rate)] == pytest.approx(extreme, abs=0.1)
    assert probes["phi"][-1] == pytest.approx(later, abs=0.1)


def test_calcium_recovers_from_an_error_that_takes_it_below_zero(monocor):
    """A long shock leaves next to none, so that a step within the tolerance can do this."""
    lost, kept = (monocor.run(CELL, {"electrics.cell": {"model": "drouhard-roberge"},
                                     "initial.Ca_i": start, "time.end": 200, "output.every": 200})
                  for start in (-1e-7, 1e-7))
    assert lost.probes["Ca_i"][-1] == pytest.approx(kept.probes["Ca_i"][-1], rel=1e-4)


@pytest.mark.parametrize("model, rate, values", [
    ("beeler-reuter", 50, [25.91, 17.59, -12.29, -83.0]),
    ("ten-tusscher-panfilov", 52, [18.98, 24.69, 10.03, -84.63])])
def test_against_the_cardiac_web_lab(monocor, model, rate, values):
    start = 10 if model == "beeler-reuter" else 100
    text = monocor("models", model).stdout
    if model == "beeler-reuter":  # that site's file has rounded reciprocals in the exponents
        for ours, theirs in {"0.072": 13.89, "0.017": 59, "0.15": 6.67, "0.083": 12.1,
                             "0.057": 17.5, "0.06": 16.67}.items():
            text = text.replace(f"{ours} * (phi", f"1 / {theirs} * (phi")
    monocor.write("cell.yaml", text)
    probes = monocor.run(CELL, {
        "electrics.cell": {"file": "cell.yaml"}, "time.end": start + 400, "output.every": 1,
        "electrics.stimuli": [{"start": start, "duration": 1, "rate": rate}]}).probes
    assert at(probes, start + np.array([5, 50, 200, 400])) == pytest.approx(values, abs=0.01)


@pytest.mark.parametrize("name, values", [("mid", [18.982, 25.030, 17.728, 3.256, -81.757]),
                                          ("endo", [31.156, 24.953, 10.132, -70.906, -84.620])])
def test_ten_tusschers_other_sets(monocor, name, values):
    """Myokit ran the epicardial CellML file, with the changes that the authors' program makes."""
    probes = monocor.run(CELL, {
        "electrics.cell": {"model": "ten-tusscher-panfilov", "set": name}, "time.end": 500,
        "electrics.stimuli": [{"start": 100, "duration": 1, "rate": 52}], "output.every": 1}).probes
    assert at(probes, [105, 150, 300, 400, 500]) == pytest.approx(values, abs=0.01)


@pytest.mark.parametrize("current, conductance, reversal", [
    ("stretch-linear", 0.2456, -10), ("stretch-sigmoid", 0.27 / (1 + 100 * np.exp(-0.3)), 0)])
def test_stretch_moves_the_rest(monocor, current, conductance, reversal):
    probes = beat(monocor, {"model": "passive", "time_constant": 1}, 0, 20,
                  currents=[{"model": current, "stretch": 1.1}])
    assert probes["phi"][-1] == pytest.approx((conductance * reversal - 80) / (conductance + 1))


def test_each_region_has_its_own_model(monocor):
    probes = monocor.run(CABLE, {"electrics.currents": [
        {"model": "electroporation", "in": "left"}]}).probes
    assert [probes[name][0] for name in ("b.h", "c.h", "c.calcium")] == pytest.approx(
        [1, 0.988, 1e-4])
    assert all(np.isnan(probes[name][0]) for name in ("a.h", "b.m", "b.calcium", "b.pores"))
    assert probes["a.pores"][0] == pytest.approx(1500 * np.exp(2.46 * 6.25e-5 * 70**2))


def test_regions_of_two_time_constants(monocor):
    """Far from their border, each relaxes as it would alone."""
    probes = monocor.run(CABLE, {
        "mesh.box.cells": 60, "initial.phi": 20, "electrics.cell": [
            {"in": "left", "model": "passive", "time_constant": 1},
            {"in": ["middle", "right"], "model": "passive", "time_constant": 2}]}).probes
    assert [probes["a.phi"][-1], probes["c.phi"][-1]] == pytest.approx(
        100 * np.exp([-1, -0.5]) - 80, abs=1e-3)


def test_pacing_starts_a_region(monocor):
    """Each beat of a passive cell adds the same rise, which decays: a geometric series."""
    run = monocor.run(CABLE, {
        "parameters.tau": 20, "electrics.cell.0.time_constant": "tau / 2",
        "electrics.cell.0.pace": {"beats": 3, "period": 5, "duration": 1, "rate": 2},
        "electrics.currents": [{"model": "stretch-sigmoid", "in": "right"}],
        "output.probes.a": 0})
    rise = -20 * np.expm1(-0.1) * np.exp(-0.4)
    assert run.probes["a.phi"][0] == pytest.approx(
        -70 + rise * (1 + np.exp(-0.5) + np.exp(-1)), abs=1e-3)
    assert run.probes["c.phi"][0] != pytest.approx(-70, abs=5)
    assert "the last beat of pacing changed phi most, by 0.0047 of" in run.stderr


def test_a_paced_start_continues_the_train(monocor):
    pulse = {"duration": 1, "rate": 50, "period": 400}
    common = {"electrics.currents": SHOCK_CURRENTS, "output.every": 400}
    whole = monocor.run(CELL, {**common, "electrics.cell": {"model": "drouhard-roberge"},
                               "electrics.stimuli": [{"start": 0, **pulse}], "time.end": 800})
    paced = monocor.run(CELL, {**common, "initial.f": 0.5, "electrics.cell": {
        "model": "drouhard-roberge", "pace": {"beats": 2, **pulse}}})
    for name in ("phi", "Ca_i", "x1", "pores"):
        assert paced.probes[name][0] == pytest.approx(whole.probes[name][-1], rel=1e-5)
    assert paced.probes["f"][0] == 0.5


def test_calcium_drives_a_tension_unasked(monocor):
    case = """
        mesh: {box: {size: [1, 1], cells: [1, 1]}}
        electrics:
          diffusivity: 0.1
          cell: {model: beeler-reuter}
          currents: [{model: stretch-sigmoid}]
        mechanics:
          material: {model: neo-hooke, mu: 10, bulk: 100}
          active: {model: land}
          boundary: [{at: all, displacement: [0, 0]}]
        initial: {Ca_i: 0.002}
        time: {end: 0.01, method: backward-euler, step: 0.01}
        output: {probes: {p: [0.5, 0.5]}}"""
    probes = monocor.run(case).probes
    binding = 0.1 * (probes["p.calcium"][-1] / 0.805e-3)**2
    assert probes["p.calcium"][-1] == pytest.approx(0.002, rel=1e-2)
    assert probes["p.troponin"][-1] == pytest.approx(binding / (100 + binding + 0.1), rel=1e-6)


@pytest.mark.parametrize("model", ["fitzhugh-nagumo", "mitchell-schaeffer", "bueno-orovio",
                                   "beeler-reuter", "drouhard-roberge", "ten-tusscher-panfilov"])
def test_jacobian(monocor, model):
    monocor.case("check", CELL, {"electrics.cell": {"model": model}, "electrics.currents": [
        *SHOCK_CURRENTS, {"model": "stretch-linear", "stretch": 1.1}]}, options=["--jacobian"])


@pytest.mark.parametrize("case, settings, message", [
    (CABLE, {"electrics.cell.1.in": "x < 2"}, "has two cell models"),
    (CABLE, {"electrics.cell.1": "null"}, "has no cell model"),
    (CELL, {"electrics.cell": {"model": "bueno-orovio", "set": "end"}}, "did you mean 'endo'"),
    (CELL, {"electrics.cell.voltage": "V"}, "names a variable of a CellML file"),
    (CELL, {"electrics.currents": [{"model": "passive"}]}, "there is no current model"),
    (CABLE, {"electrics.cell.0.rest": "-70 + x",
             "electrics.cell.0.pace": {"beats": 1, "period": 9, "duration": 1, "rate": 1}},
     "a constant"),
    (CELL, {"electrics.cell.pace": {"beats": 1, "period": 9, "rate": 1}}, "'duration'"),
    (CELL, {"electrics.model": "bidomain"}, "add a 'mesh'"),
    (CELL, {"output.probes.p": 0}, "'mesh'")])
def test_bad_input(monocor, case, settings, message):
    assert message in monocor.run(case, settings, status=2).stderr


ONE_CELL = "electrics: {cell: {model: ten-tusscher-panfilov}}\ntime: {end: 300}\n"


def test_pores_can_be_told_not_to_leak_at_rest(monocor):
    def with_pores(**keys):
        return monocor.run(ONE_CELL, {"electrics.currents": [{"model": "electroporation", **keys}]})

    rest, leaking, tight = monocor.run(ONE_CELL), with_pores(), with_pores(leak_at_rest=False)
    assert "leak_at_rest" in leaking.stderr and "warning:" not in tight.stderr
    assert leaking.probes["phi"][-1] > rest.probes["phi"][-1] + 5
    assert abs(tight.probes["phi"][-1] - rest.probes["phi"][-1]) < 0.01


def test_a_gate_outside_its_range_gets_a_warning(monocor):
    assert "gate h" in monocor.run(ONE_CELL, {"initial.h": 1.5, "time.end": 1}).stderr
    assert "warning:" not in monocor.run(ONE_CELL, {"initial.Na_i": 9, "time.end": 1}).stderr


def test_one_cell_has_activation_columns(monocor):
    """phi rises and then falls at 10 mV/ms, from -80 mV."""
    probes = monocor.run("""
electrics:
  cell: {model: passive, time_constant: 1e30}
  stimuli: [{duration: 20, reverse_after: 10, rate: 10}]
time: {end: 20}
output: {activation: {activated: -20, repolarised: -70}}
""").probes
    times = [probes[name][-1] for name in ("activation", "repolarisation", "duration")]
    assert times == pytest.approx([6, 19, 13], rel=1e-6)
