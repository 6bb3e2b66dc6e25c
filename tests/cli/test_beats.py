"""What is reported of each beat, the end at a periodic state, and the plots."""
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from pytest import approx

SVG = "{http://www.w3.org/2000/svg}"

# The loop is an ellipse, with V = 100 + 30 cos mL and p = 8 + 4 sin kPa.
ELLIPSE = """
parameters: {turn: 2 * pi / 800}
circulation:
  period: 800
  chambers:
    lv: {initial: 130 mL, pressure: 8 + 4 * sin(turn * t)}
  define: {aorta.pressure: lv.pressure / 2}
  equations: [rate(lv.volume) = -30000 * turn * sin(turn * t)]
time: {end: 1700, tolerance: 1e-8}
output: {every: 800}
"""

PUMP = """
circulation: {model: windkessel-3, p_a: 40 mmHg, periodic: 1e-2}
time: {end: 40 s}
output: {every: 700}
"""


@pytest.mark.parametrize("time, within", [({"tolerance": 1e-8}, 1e-5),
                                          ({"method": "bdf2", "step": 1.7}, 1e-3)])
def test_the_measures_of_an_elliptic_loop(monocor, time, within):
    run = monocor.run(ELLIPSE, {"time": {"end": 1700, **time}})
    beats = run.table("beats.csv")
    assert list(beats["beat"]) == [1, 2]
    assert np.isnan(beats["beat.change"][0]) and beats["beat.change"][1] < within
    for name, value in {"end_diastolic_volume": 130e3, "end_systolic_volume": 70e3,
                        "stroke_volume": 60e3, "ejection_fraction": 6 / 13, "peak_pressure": 12,
                        "stroke_work": np.pi * 4 * 30e3}.items():
        assert beats[f"lv.{name}"] == approx(value, rel=within)
        assert run.probes[f"lv.{name}"] == approx([np.nan, value, value, value], rel=within,
                                                  nan_ok=True)


def curves_of(picture):
    """Each curve in the units of the axes, which are read from the labelled grid lines."""
    axes, items = {"middle": [], "end": []}, list(picture)
    for line, label in zip(items, items[1:]):
        if line.get("stroke") == "#e4e4e4":
            upright = label.get("text-anchor") == "end"
            axes[label.get("text-anchor")].append(
                (float(re.findall(r"[\d.]+", line.get("d"))[upright]), float(label.text)))
    scales = [np.poly1d(np.polyfit(*np.transpose(ticks), 1)) for ticks in axes.values()]
    paths = [np.array(re.findall(r"[\d.]+", path.get("d")), float)
             for path in picture.iterfind(f"{SVG}path[@class='curve']")]
    return [(scales[0](path[::2]), scales[1](path[1::2])) for path in paths]


def test_the_plots_show_the_last_two_periods_in_clinical_units(monocor):
    out = monocor.run(ELLIPSE).out
    loops = ElementTree.parse(out / "pv-loops.svg").getroot()
    assert {"volume (mL)", "pressure (mmHg)", "lv"} <= set(loops.itertext())
    assert len(curves_of(loops)) == 2
    for volume, pressure in curves_of(loops):
        assert np.hypot((volume - 100) / 30, (pressure * 0.133322 - 8) / 4) == approx(1, abs=1e-3)
        assert np.ptp(volume) == approx(60, abs=0.01)
    above, below = ElementTree.parse(out / "wiggers.svg").getroot().iterfind(f"{SVG}g/{SVG}svg")
    (time, ventricle), (_, aorta) = curves_of(above)
    assert time[[0, -1]] == approx([100, 1700], abs=0.1)
    assert ventricle * 0.133322 == approx(8 + 4 * np.sin(np.pi * time / 400), abs=0.01)
    assert aorta == approx(ventricle / 2, abs=0.01)
    assert curves_of(below)[0][1] == approx(100 + 30 * np.cos(np.pi * time / 400), abs=0.05)


@pytest.mark.parametrize("time", [{}, {"method": "bdf2", "step": 4}])
def test_a_run_ends_with_the_first_periodic_beat(monocor, time):
    run = monocor.run(PUMP, {"time": {"end": "40 s", **time}})
    changes = run.table("beats.csv")["beat.change"][1:]
    assert changes[-1] < 1e-2 <= min(changes[:-1])
    assert run.probes["time"][-1] == run.summary["time"] == 800 * (len(changes) + 1)
    assert run.summary["status"] == "done" and "warning" not in run.stderr


def test_a_run_that_never_gets_periodic_says_so(monocor):
    assert "no beat changed by less than 0.01" in monocor.run(PUMP, {"time.end": 1600}).stderr


def test_a_resumed_run_goes_on_with_its_beat_and_to_a_tighter_period(monocor):
    steps = {"time.method": "bdf2", "time.step": 4}
    tight = {**steps, "circulation.periodic": 3e-3}
    whole = monocor.run(PUMP, tight)
    monocor.run(PUMP, {**steps, "time.end": 1000}, out="parts")
    for settings in (steps, steps, tight):
        parts = monocor.run(PUMP, settings, out="parts", options=["--resume"])
    for name, column in whole.table("beats.csv").items():
        assert parts.table("beats.csv")[name] == approx(column, rel=1e-6, nan_ok=True)
    assert all(np.diff(parts.probes["time"]) > 0)
    loops = [curves_of(ElementTree.parse(run.out / "pv-loops.svg").getroot())
             for run in (whole, parts)]
    assert np.array(loops[0]) == approx(np.array(loops[1]), abs=0.01)


def test_a_chamber_that_passes_empty_gets_a_warning(monocor):
    run = monocor.run(ELLIPSE, {"circulation.chambers.lv.initial": "50 mL"})
    assert run.stderr.count("lv.volume is negative") == 1


def test_the_circuit_of_the_manual_beats(monocor):
    page = (monocor.root / "docs/guides/circulation.md").read_text(encoding="utf-8")
    beats = monocor.run(re.findall(r"```yaml\n(.*?)```", page, re.DOTALL)[1]).table("beats.csv")
    assert beats["lv.end_diastolic_volume"][-1] == approx(80e3, rel=0.1)
    assert beats["lv.stroke_volume"][-1] > 20e3
