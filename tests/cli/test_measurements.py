"""Extremes, means, the pseudo-ECG, activation maps and the laws of deformed conduction."""
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.io import netcdf_file

# With no conduction, phi = 10 sin(t) - 2 x.
WAVE = """\
mesh:
  box: {size: [4], cells: [8]}
electrics:
  in: x < 3
  diffusivity: 0
  cell: {model: passive, rest: 0, time_constant: 1.0e+30}
  stimuli: [{rate: 10 * cos(t)}]
initial: {phi: -2 * x}
time: {end: 10, tolerance: 1.0e-9}
output:
  every: 0.25
  probes: {p: [1], late: [2.5], outside: [3.5]}
"""


def test_extremes_and_means_are_over_the_tissue(monocor):
    probes = monocor.run(WAVE, {"output.maxima": {"top": "phi"}, "output.means": {"mean": "phi"},
                                "output.minima": {"low": {"of": "phi", "in": "x < 2"}}}).probes
    for column, offset in {"top": 0, "mean": -3, "low": -4}.items():
        assert_allclose(probes[column], 10 * np.sin(probes["time"]) + offset, atol=1e-5)


@pytest.mark.parametrize("after, beat", [(0, 0), (2, 2 * np.pi)])
def test_activation_is_found_between_steps(monocor, after, beat):
    run = monocor.run(WAVE, {"output.activation": {"activated": 5.5, "repolarised": 1,
                                                   "after": after}})
    up, down = beat + np.arcsin(0.75), beat + np.pi - np.arcsin(0.3)
    probes = run.probes
    assert_allclose([probes[f"p.{name}"][-1] for name in ("activation", "repolarisation",
                                                          "duration")],
                    [up, down, down - up], atol=1e-6)
    assert probes["p.speed"][-1] == pytest.approx(1 / (np.arcsin(0.85) - np.arcsin(0.65)), rel=1e-5)
    assert np.isnan(probes["p.activation"][probes["time"] < up]).all()
    assert np.isnan([probes["late.activation"], probes["outside.activation"]]).all()
    with netcdf_file(run.out / "maps.e", mmap=False) as file:
        times, x = file.variables["vals_nod_var1"][0], file.variables["coordx"][:]
    assert_allclose(times[x <= 2], beat + np.arcsin(0.55 + 0.2 * x[x <= 2]), atol=1e-6)
    assert (times[x > 2] == -1).all()


def test_fixed_steps_give_activation_on_their_own_line(monocor):
    run = monocor.run(WAVE, {"electrics.stimuli.0.rate": 3, "output.activation": {"activated": 5},
                             "time": {"end": 10, "method": "backward-euler", "step": 2}})
    assert run.probes["p.activation"][-1] == pytest.approx(7 / 3, rel=1e-9)
    assert run.probes["p.speed"][-1] == pytest.approx(1.5, rel=1e-9)


@pytest.mark.parametrize("medium", [{"diffusivity": 0.7}, {"conductivity": 0.7}])
def test_a_lead_sees_the_dipoles_of_a_cable(monocor, medium):
    settings = {"electrics.diffusivity": None, f"electrics.{next(iter(medium))}": 0.2,
                "initial.phi": "x^2", "electrics.degree": 2, "time.end": 1e-3,
                "output.ecg": {"lead": {"at": [4, 2], **medium}}}
    if "conductivity" in medium:
        settings.update({"electrics.surface_to_volume": 3, "electrics.capacitance": 2})
    expected = quad(lambda x: -0.2 * 2 * x * (4 - x) / np.hypot(4 - x, 2)**3, 0, 3)[0]
    assert monocor.run(WAVE, settings).probes["lead"][0] == pytest.approx(
        expected / (4 * np.pi * 0.7), rel=1e-6)


@pytest.mark.parametrize("settings, complaint", [
    ({"output.ecg": {"a": {"at": [1], "diffusivity": 1}}}, "lies in the tissue"),
    ({"output.ecg": {"a": {"at": [9], "conductivity": 1}}}, "give both the same"),
    ({"output.activation": {"activated": 0, "repolarised": 1}}, "lies above"),
    ({"output.maxima": {"a": {"of": "phi", "in": "x > 3"}}}, "no cell here")])
def test_bad_input(monocor, settings, complaint):
    assert complaint in monocor.run(WAVE, settings, status=2).stderr


# The mode cos(x) along a strip that is stretched by 1.5, so that J is 1.5 too.
STRIP = """\
mesh:
  box: {size: [pi, 0.2], cells: [12, 1], element: quad}
electrics:
  degree: 2
  diffusivity: [0.7, 0.2]
  cell: {model: passive, rest: 0, time_constant: 1.0e+30}
mechanics:
  material: {model: neo-hooke, mu: 1, bulk: 10}
  boundary: [{at: all, displacement: [0.5 * x, 0]}]
initial: {phi: 10 * cos(x)}
time: {end: 0.5, method: backward-euler, step: 0.5}
output:
  probes: {p: [0, 0]}
"""


@pytest.mark.parametrize("law", ["chaste", "froehlich"])
def test_stretch_slows_diffusion_by_its_square(monocor, law):
    phi = monocor.run(STRIP, {"electrics.deformation": law}).probes["p.phi"]
    assert (phi[0] / phi[1] - 1) / 0.5 == pytest.approx(0.7 / 1.5**2, rel=2e-4)
    monocor.case("check", STRIP, {"electrics.deformation": law}, options=["--jacobian"])


def test_the_conservative_form_keeps_the_integral_of_j_phi(monocor):
    run = monocor.run(STRIP, {"electrics.deformation": "froehlich", "initial.phi": 10,
                              "mechanics.boundary.0.displacement": ["t * x", 0],
                              "time": {"end": 0.5, "tolerance": 1e-8}})
    assert run.probes["p.phi"][-1] == pytest.approx(10 / 1.5, rel=1e-6)
