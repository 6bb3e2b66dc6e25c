"""Cavities of the solid in a circuit."""
import numpy as np
import pytest
from pytest import approx

MMHG = 0.133322387415

# The face xmax closes a pyramid of 3 * 1 * 6 / 3. The block stretches uniformly, with free sides.
PISTON = """
mesh:
  box: {size: [2, 1, 3], cells: [1, 1, 1]}
mechanics:
  material: {model: neo-hooke, mu: 10}
  boundary:
    - {at: xmin, displacement: {x: 0}}
    - {at: ymin, displacement: {y: 0}}
    - {at: zmin, displacement: {z: 0}}
circulation:
  cavities:
    lv: {at: xmax, about: [8, 0, 0]}
  equations: [rate(lv.volume) = 0.1]
time: {end: 10, tolerance: 1e-7}
output:
  every: 2.5
  probes: {end: [2, 0, 0]}
"""

VENTRICLE = """
mesh:
  ellipsoid: {cells: [1, 2, 4], degree: 1}
fibres:
  rule: {}
mechanics:
  formulation: three-field
  degree: 1
  material: {model: neo-hooke, mu: 10}
  active: {tension: t / 2, measure: second-piola}
  boundary:
    - {at: base, spring: 5}
circulation:
  cavities:
    lv: {at: endo, preload: 1}
  equations: ["rate(lv.volume) = 50 * (max(0.5 - lv.pressure, 0) - max(lv.pressure - 1.5, 0))"]
time: {end: 20, tolerance: 1e-5}
output:
  cavities: {wall: {at: endo}}
"""


def assert_piston_in_balance(probes):
    stretch = 1 + probes["end.displacement_x"] / 2
    assert probes["lv.volume"] == approx((8 - 2 * stretch) / stretch, abs=1e-5)
    assert probes["lv.pressure"] == approx(10 * (1 / stretch - stretch**2), abs=1e-4)


@pytest.mark.parametrize("settings", [
    {}, {"mechanics.formulation": "three-field", "mechanics.degree": 1},
    {"time": {"end": 10, "method": "backward-euler", "step": 2.5}}, {"solver.linear": "klu"}])
def test_a_given_volume_decides_the_pressure(monocor, settings):
    probes = monocor.run(PISTON, settings).probes
    assert probes["lv.volume"] == approx(6 + 0.1 * probes["time"])
    assert_piston_in_balance(probes)


@pytest.mark.parametrize("settings, name, value", [
    ({"circulation.cavities.lv.preload": "30 mmHg"}, "lv.pressure", 30 * MMHG),
    ({"initial": {"lv.volume": 9}}, "lv.volume", 9),
    ({"time": None, "output.every": None, "circulation.equations": ["lv.volume = 9"]},
     "lv.volume", 9)])
def test_the_start_is_in_balance(monocor, settings, name, value):
    probes = monocor.run(PISTON, settings).probes
    assert probes[name][0] == approx(value)
    assert_piston_in_balance(probes)


def test_a_prestressed_wall_starts_in_its_own_shape(monocor):
    probes = monocor.run(VENTRICLE, {"mechanics.prestress": True, "mechanics.active": None}).probes
    unloaded = monocor.run(VENTRICLE, {"circulation.cavities.lv.preload": None,
                                       "time.end": 0.1}).probes
    assert probes["lv.pressure"] == approx(1, abs=1e-6)
    assert probes["lv.volume"] == approx(unloaded["lv.volume"][0])


@pytest.mark.parametrize("settings", [
    {}, {"mechanics.formulation": "taylor-hood", "mechanics.degree": 2},
    {"mechanics.viscosity": 20}, {"mechanics.density": 1},
    {"time": {"end": 20, "method": "bdf2", "step": 1}},
    {"mechanics.density": 1, "time": {"end": 20, "method": "generalised-alpha", "step": 1}}],
    ids=str)
def test_closed_valves_hold_an_incompressible_wall_from_the_first_step(monocor, settings):
    probes = monocor.run(VENTRICLE, settings).probes
    pressure, volume = probes["lv.pressure"], probes["lv.volume"]
    opens = np.argmax(pressure > 1.5)
    assert opens > 2 and pressure[0] == approx(1, abs=1e-3)
    assert volume[:opens] == approx(volume[0], rel=1e-9)
    assert volume[-1] < 0.97 * volume[0]
    assert probes["wall.volume"] == approx(volume, rel=1e-4)


def test_the_jacobian_covers_the_border(monocor):
    def blocks(case):
        lines = monocor.case("check", case, options=["--jacobian"]).stdout.splitlines()
        return {tuple(line.split()[:2]) for line in lines if line.endswith(" ok")}

    assert {("displacement", "lv.pressure"), ("lv.pressure", "displacement"),
            ("lv.pressure", "lv.volume"), ("lv.pressure", "lv.centre"),
            ("lv.centre", "displacement"), ("lv.volume", "lv.volume")} <= blocks(VENTRICLE)
    assert {("flow", "lv.pressure"), ("artery", "flow"), ("displacement", "lv.pressure"),
            ("phi", "displacement")} <= blocks(monocor.root / "verify/heart/manufactured.yaml")


def test_the_scalars_stay_out_of_the_sparse_matrix(monocor):
    short = {"time.end": 0.1}
    with_circuit = monocor.run(VENTRICLE, short).summary
    without = monocor.run(VENTRICLE, {**short, "circulation": None}).summary
    assert with_circuit["shared_unknowns"] == without["shared_unknowns"]
    assert with_circuit["unknowns"] > without["unknowns"]


HOLES = {"la": (1, 3), "lv": (1, 1), "ra": (3, 3), "rv": (3, 1)}


def plate_with_holes():
    """A Gmsh file of 5 by 5 squares of 250 mm, less those of HOLES."""
    def corners(i, j):
        return [1 + a + 6 * b for a, b in ((i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1))]

    elements = [(3, 9, corners(i, j)) for i in range(5) for j in range(5)
                if (i, j) not in HOLES.values()]
    for tag, hole in enumerate(HOLES.values(), 1):
        elements += [(1, tag, (corners(*hole) * 2)[k:k + 2]) for k in range(4)]
    return "\n".join([
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n4",
        *(f'1 {tag} "{name}"' for tag, name in enumerate(HOLES, 1)),
        "$EndPhysicalNames\n$Nodes\n36",
        *(f"{n + 1} {250 * (n % 6)} {250 * (n // 6)} 0" for n in range(36)),
        f"$EndNodes\n$Elements\n{len(elements)}",
        *(f"{n} {kind} 2 {tag} {tag} " + " ".join(map(str, nodes))
          for n, (kind, tag, nodes) in enumerate(elements, 1)), "$EndElements\n"])


FOUR_CHAMBERS = """
parameters:
  atria: if(t > 640, sin(pi * (t - 640) / 160)^2, 0)
  ventricles: if(t < 400, sin(pi * t / 400)^2, 0)
  across: if(x < 625, x - 375, x - 875)
  up: if(y < 625, y - 375, y - 875)
mesh: {file: plate.msh}
fibres: {fibre: [-up, across]}
mechanics:
  formulation: three-field
  degree: 1
  material: {model: neo-hooke, mu: 3}
  active: {tension: "if(y > 625, atria, if(x < 625, 30, 10) * ventricles)", measure: second-piola}
  boundary:
    - {at: all, spring: 1e-4}
circulation:
  cavities:
    la: {at: la, preload: 9 mmHg}
    lv: {at: lv, preload: 8 mmHg}
    ra: {at: ra, preload: 7 mmHg}
    rv: {at: rv, preload: 6 mmHg}
  model: regazzoni
time: {end: 800, tolerance: 1e-4}
"""


@pytest.mark.parametrize("model", ["regazzoni", "gerach"])
def test_four_closed_cavities_drive_a_loop(monocor, model):
    monocor.write("plate.msh", plate_with_holes())
    corners = {f"output.probes.{name}{k}": [250 * (i + a), 250 * (j + b)]
               for name, (i, j) in HOLES.items()
               for k, (a, b) in enumerate([(0, 0), (1, 0), (1, 1), (0, 1)])}
    probes = monocor.run(FOUR_CHAMBERS, {"circulation.model": model, **corners}).probes
    for name in HOLES:
        x, y = (np.array([corners[f"output.probes.{name}{k}"][axis]
                          + probes[f"{name}{k}.displacement_{'xy'[axis]}"] for k in range(4)])
                for axis in (0, 1))
        shoelace = (x * np.roll(y, -1, 0) - y * np.roll(x, -1, 0)).sum(0) / 2
        assert probes[f"{name}.volume"] == approx(shoelace, rel=1e-4)
    for valve in ("mitral", "aortic", "tricuspid", "pulmonary"):
        assert np.trapz(probes[f"{valve}.flow"], probes["time"]) > 10e3
    assert probes["lv.stroke_work"][-1] > probes["rv.stroke_work"][-1] > 0
    assert probes["blood_volume"] == approx(probes["blood_volume"][0], rel=1e-9)


@pytest.mark.parametrize("case, settings, message", [
    (PISTON, {"cavities.lv.about": None}, "the wall of 'lv' encloses no volume"),
    (PISTON, {"cavities.lv.about": [2, 5, 5]}, "the wall of 'lv' encloses no volume"),
    (VENTRICLE, {"cavities.lv.at": "epi"}, "the wall of 'lv' faces away"),
    (VENTRICLE, {"cavities.lv.at": "inner"}, "there is no boundary 'inner'"),
    (VENTRICLE, {"equations": ["lv.pressure = x"]}, "this varies in space"),
    (VENTRICLE, {"equations": None}, "no equation uses lv.volume or lv.pressure"),
    (VENTRICLE, {"cavities.rv.at": "endo"}, "the wall of 'rv' is in part that of 'lv'"),
    (VENTRICLE, {"equations": ["lv.pressure = J"]}, "'J'"),
    (VENTRICLE, {"equations": None, "model": "windkessel-2", "cavities.left.at": "epi"},
     "the model has no chamber 'left'"),
], ids=range(9))
def test_a_bad_cavity_is_named(monocor, case, settings, message):
    run = monocor.run(case, {f"circulation.{key}": value for key, value in settings.items()},
                      status=2)
    assert message in run.stderr


TWITCH = {"mechanics.active.tension": "40 * sin(pi * t / 100)^2", "mechanics.viscosity": 2,
          "circulation": {"cavities": {"lv": {"at": "endo", "preload": 1}}, "period": 120},
          "time": {"end": 120, "tolerance": 1e-4}, "output": None}


@pytest.mark.parametrize("circuit", [
    {"model": "windkessel-3", "p_a": 2, "p_fill": 1, "R_mv": 0.01, "R_av": 0.01},
    {"model": "four-phase", "p_open": 2, "p_low": 0.5, "C": 100}], ids=lambda c: c["model"])
def test_a_little_inertia_changes_a_beat_little(monocor, circuit):
    """With it the pressure behind closed valves has index 3, and is easily upset by a restart."""
    settings = {**TWITCH, **{f"circulation.{key}": value for key, value in circuit.items()}}
    light, heavy = (monocor.run(VENTRICLE, {**settings, "mechanics.density": density}).probes
                    for density in (0, 0.1))
    assert light["lv.ejection_fraction"][-1] > 0.02
    for name in ("lv.stroke_volume", "lv.peak_pressure"):
        assert heavy[name][-1] == approx(light[name][-1], rel=0.01)


def test_the_rest_of_the_case_knows_the_unknowns(monocor):
    """The far end is pushed by a circuit that has no cavity."""
    case = PISTON.replace("circulation:", "    - {at: xmax, pressure: p}\ncirculation:")
    circuit = {"unknowns": {"p": 0}, "equations": ["rate(p) = 0.5"]}
    probes = monocor.run(case, {"circulation": circuit}).probes
    stretch = 1 + probes["end.displacement_x"] / 2
    assert 10 * (1 / stretch - stretch**2) == approx(probes["time"] / 2, abs=1e-4)
