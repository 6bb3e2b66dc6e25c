"""The adaptive method stops for a short pulse in any key that takes t.

The keys come from the reference, which is generated from the table of keys. A new key fails the
first test until it has a sample here.
"""
import re

import numpy as np
import pytest
from conftest import ROOT

PULSE = "(1 + 0.25*(500 < t <= 500.5))"
COMMON = "mesh: {box: {size: [2, 1], cells: [2, 1]}}\ntime: {end: 1000}\n"
MEMBRANE = """\
  surface_to_volume: 140
  capacitance: 0.01
  cell: {model: passive, time_constant: 300}
  currents: [{model: stretch-linear, stretch: 1.001}]
  stimuli: [{in: x < 1, rate: 0.01, duration: 2000}]
"""
MONODOMAIN = COMMON + "electrics:\n  conductivity: [0.2, 0.1]\n" + MEMBRANE
BIDOMAIN = COMMON + "electrics:\n" + MEMBRANE + """\
  model: bidomain
  in: x < 1
  conductivity: {intracellular: 0.2, extracellular: 0.2}
  bath: {conductivity: 1}
  electrodes: [{at: xmax, potential: 1, duration: 2000}, {at: xmin, potential: 0}]
"""
SOLID = """\
mechanics:
  material: {model: neo-hooke, mu: 10, bulk: 30, isochoric: true}
  active: {tension: 0.1}
  boundary: [{at: xmin, displacement: [0, 0]}, {at: xmax, traction: [0.1, 0]}]
"""
EQUATION = COMMON + """\
equations:
  u: {flux: grad(u), source: 0.001, boundary: [{at: xmin, value: 0}, {at: xmax, flux: 0.1}]}
"""
FLUID = COMMON + """\
stokes:
  viscosity: 1
  boundary: [{at: xmin, velocity: [0, 0]}, {at: ymax, traction: [0.1, 0]}]
"""
CIRCUIT = """\
time: {end: 1000}
circulation:
  chambers: {lv: {initial: 10, pressure: 0.1 * lv.volume}}
  unknowns: {a: 1}
  define: {leak: 1e-3 * lv.pressure}
  equations: [rate(lv.volume) = -leak, rate(a) = 0.001]
  events: [{when: a > 5, set: {a: 0}}]
"""
WALL = COMMON + SOLID
CAVITY = WALL + "circulation: {cavities: {lv: {at: xmax, about: [5, 0.5]}}, model: windkessel-2}\n"


def within(case, path, template, *keys):
    """Samples that set one path to a template with KEY: VALUE in it, where @ is the pulse."""
    stem = re.sub(r"\.\d+", ".#", path)
    for pair in keys:
        key, value = pair.split(": ", 1)
        yield f"{stem}.{key}", (case, {path: template.replace("KEY", f"{key}: {value}")})


def alone(key, case, value, path=None, **others):
    return key, (case, {**others, path or key.replace("#", "0"): value})


def components(case, path, key, stem=None):
    for axis in "xyz":
        yield f"{stem or path.replace('1', '#')}.{key}.{axis}", (case, {
            "mesh.box": "{size: [2, 1, 1], cells: [1, 1, 1]}", **DEEP.get(case, {}),
            path: f"{{at: xmax, {key}: {{{axis}: 0.01*@}}}}"})


DEEP = {WALL: {"mechanics.boundary.0.displacement": "[0, 0, 0]"},
        FLUID: {"stokes.boundary.0.velocity": "[0, 0, 0]"},
        EQUATION: {"equations.u": "{kind: vector, flux: grad(u), boundary: [{at: xmin, value: "
                                  "[0, 0, 0]}, {at: xmax, value: [0, 0, 0]}]}"}}
NO_CONDUCTIVITY = {f"electrics.{key}": "null"
                   for key in ("conductivity", "surface_to_volume", "capacitance")}
WAVEFORM = ["start: 1*@", "time_constant: 900*@", "reverse_after: 900*@", "period: 3000*@"]
SAMPLES = dict([
    alone("fibres.fibre", MONODOMAIN, "[1, @]"),
    alone("fibres.sheet", MONODOMAIN, "[0, 1, @]", **{"electrics.conductivity": "[3, 2, 1]"}),
    alone("electrics.diffusivity", MONODOMAIN, "0.1*@", **NO_CONDUCTIVITY),
    alone("electrics.conductivity", MONODOMAIN, "0.1*@"),
    *[alone(f"electrics.conductivity.{side}", BIDOMAIN, "0.1*@")
      for side in ("intracellular", "extracellular")],
    *[alone(f"electrics.diffusivity.{side}", MONODOMAIN, "0.1*@", **{
        **NO_CONDUCTIVITY, "electrics.model": "bidomain",
        "electrics.diffusivity": "{intracellular: 1, extracellular: 1}"})
      for side in ("intracellular", "extracellular")],
    alone("electrics.surface_to_volume", MONODOMAIN, "140*@"),
    alone("electrics.capacitance", MONODOMAIN, "0.01*@"),
    alone("electrics.stress_assisted", MONODOMAIN + SOLID, "0.01*@"),
    alone("electrics.cell.*", MONODOMAIN, "300*@", "electrics.cell.time_constant"),
    alone("electrics.cell.voltage_limits", MONODOMAIN, "[-100, 100*@]"),
    alone("electrics.currents.#.*", MONODOMAIN, "1.001*@", "electrics.currents.0.stretch"),
    *within(MONODOMAIN, "electrics.stimuli.0", "{KEY}", "rate: 0.01*@", "current: 0.01*@"),
    *within(MONODOMAIN, "electrics.stimuli.0", "{at: xmin, KEY}", "current_density: 0.01*@"),
    *within(MONODOMAIN, "electrics.stimuli.0", "{rate: 0.01, KEY}", "in: x < 0.7*@",
            "duration: 2000*@"),
    *within(MONODOMAIN, "electrics.stimuli.0", "{rate: 0.01, duration: 2000, KEY}", *WAVEFORM),
    alone("electrics.bath.conductivity", BIDOMAIN, "@"),
    *within(BIDOMAIN, "electrics.electrodes.0", "{at: xmax, KEY}", "current_density: @",
            "current: @", "potential: @"),
    *within(BIDOMAIN, "electrics.electrodes.0", "{at: xmax, current: 1, KEY}", "duration: 2000*@"),
    *within(BIDOMAIN, "electrics.electrodes.0", "{at: xmax, current: 1, duration: 2000, KEY}",
            *WAVEFORM),
    *[alone(f"electrics.electrodes.#.capacitor.{key}", BIDOMAIN, "100*@", **{
        "electrics.electrodes.0": "{at: xmax, capacitor: {capacitance: 100, voltage: 100}}"})
      for key in ("capacitance", "voltage", "resistance")],
    alone("mechanics.stabilisation", WALL, "0.1*@", **{"mechanics.formulation": "three-field"}),
    alone("mechanics.augmentation", WALL, "10*@", **{"mechanics.formulation": "taylor-hood"}),
    alone("mechanics.body_force", WALL, "[0.01*@, 0]"),
    alone("mechanics.density", WALL, "1e5*@"),
    alone("mechanics.viscosity", WALL, "1000*@"),
    *[alone(f"mechanics.viscosity.{key}", WALL, "100*@",
            **{"mechanics.viscosity": "{delta: 1000, beta: 1}"}) for key in ("delta", "beta")],
    *within(WALL, "mechanics.material", "{bulk: 30, isochoric: true, KEY}", "energy: 5*@*(I1 - 3)"),
    alone("mechanics.material.bulk", WALL, "30*@"),
    alone("mechanics.material.*", WALL, "10*@", "mechanics.material.mu"),
    *[alone(f"mechanics.active.{key}", WALL, "0.1*@")
      for key in ("tension", "sheet", "normal", "sheet_normal")],
    alone("mechanics.active.*", MONODOMAIN + SOLID, "{model: nash-panfilov, k: 0.01*@}",
          "mechanics.active"),
    *within(MONODOMAIN + SOLID, "mechanics.active", "{model: nash-panfilov, k: 0.01, KEY}",
            "diffusivity: @"),
    *within(WALL, "mechanics.active_strain", "{KEY}", "shortening: 0.01*@"),
    *within(WALL, "mechanics.active_strain", "{shortening: 0.01, KEY}", "normal: @"),
    *within(WALL, "mechanics.active_strain", "{model: rossi, calcium: 0.5, KEY}", "diffusivity: @"),
    alone("mechanics.active_strain.*", WALL, "{model: rossi, calcium: 0.5*@}",
          "mechanics.active_strain"),
    *within(WALL, "mechanics.boundary.1", "{at: xmax, KEY}", "displacement: [0.01*@, 0]",
            "pressure: 0.1*@", "traction: [0.1*@, 0]", "spring: @", "dashpot: 1000*@", "robin: @"),
    *components(WALL, "mechanics.boundary.1", "displacement"),
    *[alone(f"mechanics.boundary.#.{kind}.{part}", WALL, f"{{at: xmax, {kind}: {{{part}: 900*@}}}}",
            "mechanics.boundary.1") for kind in ("spring", "dashpot")
      for part in ("normal", "tangential")],
    alone("circulation.cavities.*.about", CAVITY, "[5*@, 0.5]", "circulation.cavities.lv.about"),
    alone("circulation.period", CAVITY, "2000*@"),
    alone("circulation.*", CAVITY, "0.01*@", "circulation.R"),
    alone("circulation.chambers.*.pressure", CIRCUIT, "0.1*@*lv.volume",
          "circulation.chambers.lv.pressure"),
    alone("circulation.equations.#", CIRCUIT, "rate(lv.volume) = -leak*@"),
    alone("circulation.events.#.when", CIRCUIT, "a > 10 - 7.5*@"),
    alone("circulation.define.*", CIRCUIT, "1e-3*@", "circulation.define.leak"),
    alone("parameters.*", EQUATION, "@", "parameters.s", **{"equations.u.source": "s"}),
    alone("exact.*", EQUATION, "x*@", "exact.u"),
    *[alone(f"equations.*.{key}", EQUATION, value, f"equations.u.{key}")
      for key, value in [("capacity", "@"), ("flux", "@*grad(u)"), ("source", "@")]],
    alone("equations.*.boundary.#.value", EQUATION, "@", "equations.u.boundary.0.value"),
    alone("equations.*.boundary.#.flux", EQUATION, "@", "equations.u.boundary.1.flux"),
    *components(EQUATION, "equations.u.boundary.1", "value", "equations.*.boundary.#"),
    alone("stokes.viscosity", FLUID, "@"),
    alone("stokes.body_force", FLUID, "[0, @]"),
    *within(FLUID, "stokes.boundary.1", "{at: xmax, KEY}", "velocity: [0, @]", "traction: [0, @]"),
    *components(FLUID, "stokes.boundary.1", "velocity"),
])
NOT_IN_THE_EQUATIONS = re.compile(
    r"^(mesh|regions|boundaries|time|solver|output|expect|threshold|reference|start_from|initial)\b"
    r"|\.(rule|pace|table|column|unit|time_unit|repeat|preload|initial|typical|periodic|unknowns"
    r"|set)\b")
NO_NUMBER = re.compile(
    r"\.(in|at|file|model|name|degree|refine|count|states|mass|deformation|space|formulation|kind"
    r"|prestress|volumetric|compressible|isochoric|tension_only|measure|slide|zero_mean"
    r"|cell\.(voltage|stimulus|calcium))$")


def test_every_key_has_a_sample():
    keys = set(re.findall(r"^\| `(.*?)` \|", (ROOT / "docs/reference/keys.md").read_text(), re.M))
    leaves = {key for key in keys if not any(other.startswith(key + ".") for other in keys)}
    # One model or a list of them has the same keys, and the same reader.
    leaves = {re.sub(r"(cell|bath|material)\.#", r"\1", key) for key in leaves}
    wanted = {key for key in leaves
              if not NOT_IN_THE_EQUATIONS.search(key) and not NO_NUMBER.search(key)}
    assert len(wanted) > 50 and wanted <= set(SAMPLES) <= keys


@pytest.mark.parametrize("key", SAMPLES)
def test_a_pulse_is_stopped_for_or_refused(monocor, key):
    case, settings = SAMPLES[key]

    def with_factor(factor):
        return {path: value.replace("@", factor) for path, value in settings.items()}

    run = monocor.run(case, with_factor(PULSE), status=None)
    if run.status == 2:
        assert re.search("cannot change with time|give (a )?constant", run.stderr)
        monocor.case("check", case, with_factor("1"))
        return
    assert run.status == 0, run.stderr
    assert all(np.isclose(run.steps["time"], edge, rtol=0, atol=1e-9).any()
               for edge in (500, 500.5))
