"""CellML files whose solutions are known in closed form, and broken ones."""
import random
import re

import numpy as np
import pytest

CASE = """
electrics:
  cell: {file: cell.cellml}
  stimuli: [{start: 0, duration: 5, rate: 2}]
time: {end: 5, tolerance: 1e-9}
output: {every: 1}
"""
UNITS = """
<units name="mV"><unit units="volt" prefix="milli"/></units>
<units name="ms"><unit units="second" multiplier="0.001"/></units>
<units name="uM"><unit units="mole" prefix="-6"/><unit units="litre" exponent="-1"/></units>
"""


def mathml(tree):
    """A name, a number, some MathML, or (operator, operands...)."""
    if isinstance(tree, tuple):
        return f"<apply><{tree[0]}/>{''.join(map(mathml, tree[1:]))}</apply>"
    if isinstance(tree, str):
        return tree if tree.startswith("<") else f"<ci> {tree} </ci>"
    return f"<cn>{tree}</cn>"


def rate(name):
    return ("diff", "<bvar><ci>time</ci></bvar>", name)


def component(name, variables, *equations):
    """Each variable is 'NAME UNITS [INITIAL]'."""
    lines = [f'<component name="{name}">']
    for variable in variables.split(","):
        pairs = zip(("name", "units", "initial_value"), variable.split())
        lines.append("<variable " + " ".join(f'{key}="{value}"' for key, value in pairs) + "/>")
    lines += ['<math xmlns="http://www.w3.org/1998/Math/MathML">',
              *(mathml(("eq", *sides)) for sides in equations), "</math></component>"]
    return "\n".join(lines)


def connection(version, one, other, *names):
    ends = f'component_1="{one}" component_2="{other}"'
    maps = "".join(f'<map_variables variable_1="{name}" variable_2="{name}"/>' for name in names)
    head = f"<connection {ends}>" if version == "2.0" else f"<connection><map_components {ends}/>"
    return f"{head}{maps}</connection>"


def model(*parts, version="1.1"):
    return "\n".join([f'<model name="m" xmlns="http://www.cellml.org/cellml/{version}#" '
                      'xmlns:xlink="http://www.w3.org/1999/xlink">', *parts, "</model>"])


# In volts and seconds. The stimulus is outward, and also empties a store of calcium.
MEMBRANE = component(
    "membrane", "time second, V volt -0.08, C farad 4, leak ampere, i_stim ampere, Cai uM 0.5",
    (rate("V"), ("divide", ("minus", ("plus", "leak", "i_stim")), "C")),
    ("i_stim", ("times", -1000, "time")), (rate("Cai"), ("times", 5, "i_stim")))
LEAK = component("channel", "V mV, E mV -80, g siemens 0.4, leak ampere",
                 ("leak", ("times", "g", ("minus", "V", "E"))))


def leaky(version="1.1"):
    return model(UNITS, MEMBRANE, LEAK, connection(version, "membrane", "channel", "V", "leak"),
                 version=version)


def run(monocor, text, settings=None, **how):
    monocor.write("cell.cellml", text)
    return monocor.run(CASE, settings, **how)


def check_leaky(probes, time_constant=10):
    time = probes["time"]
    assert probes["phi"] == pytest.approx(
        -80 - 2 * time_constant * np.expm1(-time / time_constant), abs=1e-5)
    assert probes["Cai"] == pytest.approx(0.5 - 0.04 * time, abs=1e-7)  # 2 mV/ms is -8 A
    assert probes["calcium"] == pytest.approx(probes["Cai"] / 1000)


@pytest.mark.parametrize("version", ["1.0", "1.1", "2.0"])
def test_units_connections_and_stimulus(monocor, version):
    check_leaky(run(monocor, leaky(version)).probes)


def test_the_files_calcium_drives_a_tension(monocor):
    """One step of Land's troponin, which binds as the square of the calcium in mM."""
    probes = run(monocor, leaky(), {
        "mesh.box": {"size": [1, 1], "cells": [1, 1]}, "electrics.diffusivity": 0.1,
        "mechanics": {"material": {"model": "neo-hooke", "mu": 10, "bulk": 100},
                      "active": {"model": "land"},
                      "boundary": [{"at": "all", "displacement": [0, 0]}]},
        "time": {"end": 1, "method": "backward-euler", "step": 1},
        "output": {"probes": {"p": [0.5, 0.5]}}}).probes
    binding = 0.1 * (0.46 / 0.805)**2
    assert probes["p.troponin"][-1] == pytest.approx(binding / (1 + binding + 0.1), rel=1e-6)


@pytest.mark.parametrize("name", ["g", "channel.g"])
def test_the_case_sets_a_constant(monocor, name):
    cell = {"file": "cell.cellml", name: 0.8}
    check_leaky(run(monocor, leaky(), {"electrics.cell": cell}).probes, 5)


def test_marked_and_named_variables(monocor):
    odd = leaky().replace("i_stim", "drive")
    assert "marks no stimulus" in run(monocor, odd, status=2).stderr
    check_leaky(run(monocor, odd, {"electrics.cell.stimulus": "membrane.drive"}).probes)
    check_leaky(run(monocor, odd.replace('name="drive"', 'name="drive" id="a"').replace(
        "</model>", '<r:RDF xmlns:r="urn:r"><r:Description r:about="#a"><r:is '
        'r:resource="urn:oxford#membrane_stimulus_current"/></r:Description></r:RDF></model>'
    )).probes)
    odd = re.sub(r"\bV\b", "u", leaky())
    assert "'voltage: membrane.V'" in run(monocor, odd, status=2).stderr
    check_leaky(run(monocor, odd, {"electrics.cell.voltage": "u"}).probes)


def test_an_import_brings_what_it_encapsulates(monocor):
    (monocor.folder / "parts").mkdir()
    monocor.write("parts/units.cellml", model(UNITS))
    monocor.write("parts/leak.cellml", model(
        '<import xlink:href="units.cellml"><units name="mV" units_ref="mV"/></import>',
        component("outer", "V mV, leak ampere"), LEAK, component("unused", "V mV 3"),
        '<group><relationship_ref relationship="encapsulation"/><component_ref component="outer">'
        '<component_ref component="channel"/></component_ref></group>',
        connection("1.1", "outer", "channel", "V", "leak"),
        connection("1.1", "outer", "unused", "V")))
    check_leaky(run(monocor, model(
        UNITS, MEMBRANE, '<import xlink:href="parts/leak.cellml">'
        '<component name="pore" component_ref="outer"/></import>',
        connection("1.1", "membrane", "pore", "V", "leak"))).probes)


def clamped(voltage, *laws):
    """Each law is the rate of a state that starts at 0. Only a stimulus moves the potential."""
    return model(UNITS, component(
        "c", f"time ms, V mV {voltage}" + "".join(f", q{k} dimensionless 0"
                                                  for k in range(len(laws))),
        (rate("V"), 0), *((rate(f"q{k}"), law) for k, law in enumerate(laws))))


def test_operators(monocor):
    laws = {("root", "<degree><cn>3</cn></degree>", 27): 3, ("log", 100): 2, ("rem", -7, 4): -3,
            ("log", "<logbase><cn>2</cn></logbase>", 8): 3, ("power", -2, 2): 4, ("xor", 1, 2): 0,
            ("minus", '<cn type="e-notation">2<sep/>-1</cn>'): -0.2, ("lt", 1, 2, 2): 0,
            ("plus", rate("q0"), 1): 4, ("ceiling", "<pi/>"): 4,
            "<piecewise><piece><cn>1</cn><false/></piece><piece><cn>2</cn><true/></piece>"
            "</piecewise>": 2}
    probes = run(monocor, clamped(0, *laws)).probes
    assert [probes[f"q{k}"][1] for k in range(len(laws))] == pytest.approx(list(laws.values()))


SHIFTED = ("plus", "V", 47)
VANISHING = ("minus", 1, ("exp", ("divide", SHIFTED, -10)))
SINGULAR = [("divide", ("times", 0.3, SHIFTED), VANISHING),
            ("divide", VANISHING, ("times", ("plus", ("times", 2, "V"), 94), ("cosh", SHIFTED))),
            ("times", ("divide", 2, VANISHING), ("minus", -47, "V"))]


@pytest.mark.parametrize("offset", [0, 1e-12, 0.5, -3])
def test_removable_singularities(monocor, offset):
    probes = run(monocor, clamped(-47 + offset, *SINGULAR), {"electrics.stimuli": []}).probes
    ratio = -offset / np.expm1(-offset / 10) if offset else 10
    assert [probes[f"q{k}"][1] for k in range(3)] == pytest.approx(
        [0.3 * ratio, 0.5 / ratio / np.cosh(offset), -2 * ratio], rel=1e-8)
    monocor.case("check", CASE, options=["--jacobian"])


def test_a_true_pole_stays(monocor):
    run(monocor, clamped(-47, ("divide", ("plus", "V", 46), VANISHING)),
        {"electrics.stimuli": []}, status=3)


@pytest.mark.parametrize("old, new, message", [
    ("<model", '<!DOCTYPE model [<!ENTITY e SYSTEM "case.yaml">]><model', "DOCTYPE"),
    ("cellml/1.1", "cellml/3.0", "not a <model> of CellML"),
    ('name="V" units="mV"', 'name="V" units="ms"', "cannot be converted"),
    ('units="volt" prefix', 'units="mV" prefix', "refer to themselves"),
    ('units="farad"', 'units="farads"', "no units 'farads'"),
    ('name="C"', 'name="C+1"', "cannot be a name"),
    ("<ci> g </ci>", "<ci>h</ci>", "no variable 'h'"),
    ("<ci> g </ci>", "<ci>leak</ci>", "depends on itself"),
    ("<ci> g </ci>", "<cn>1e999</cn>", "not a finite number"),
    ("<divide/>", "<factorial/>", "<factorial> of 2 operands"),
    (' initial_value="-0.08"', "", "no initial value"),
    ('name="V" units="mV"', 'name="V" units="mV" initial_value="1"', "already has an initial"),
    ("<plus/>", "<times/><ci>i_stim</ci>", "not linear in the stimulus"),
    ("</model>", '<import xlink:href="file:cell.cellml"><component name="a" component_ref="b"/>'
     "</import></model>", "not a local file"),
    ("</model>", '<import xlink:href="cell.cellml"><component name="a" component_ref="a"/>'
     "</import></model>", "refer to themselves")])
def test_bad_files(monocor, old, new, message):
    stderr = run(monocor, leaky().replace(old, new), status=2).stderr
    assert message in stderr and re.search(r"cell\.cellml:\d+:\d+: ", stderr)


def test_truncated_and_mutated_files(monocor):
    chance, text = random.Random(5), leaky()
    for _ in range(10):
        assert "cell.cellml:" in run(monocor, text[:chance.randrange(1, len(text))],
                                     status=2).stderr
    statuses = set()
    for _ in range(70):
        pattern = chance.choice(['"[^"]*"', "<[^<>]*/>", "<c[in]>[^<]*</c[in]>", r' \w+="[^"]*"'])
        victim, donor = chance.sample(list(re.finditer(pattern, text)), 2)
        monocor.write("cell.cellml", text[:victim.start()] + chance.choice(["", donor[0], donor[0]])
                      + text[victim.end():])
        statuses.add(monocor.case("check", CASE, status=None).status)
    assert statuses == {0, 2}


def with_rate(tree, variables="", *equations, version="1.1"):
    return model(UNITS, component("c", "time ms, V mV -80" + variables, (rate("V"), tree),
                                  *equations), version=version)


def unstimulated(monocor, text, **settings):
    return run(monocor, text, {"electrics.stimuli": None, "time.end": 1, **settings})


def test_an_inward_current_called_i_st_is_no_stimulus(monocor):
    text = with_rate(("minus", "i_st"), ", i_st dimensionless", ("i_st", ("plus", "V", 20)))
    assert unstimulated(monocor, text).probes["phi"][-1] == pytest.approx(-20 - 60 / np.e)
    assert "voltage c.V, stimulus none" in monocor.case("check", CASE).stdout


def test_an_initial_value_by_name_holds_at_the_start_only(monocor):
    text = with_rate(("plus", 1, ("minus", "V0", "V")), ", V0 mV V", version="2.0")
    assert unstimulated(monocor, text).probes["phi"][-1] == pytest.approx(-79 - 1 / np.e)


@pytest.mark.parametrize("tree, value", [
    (("root", "<degree><cn>3</cn></degree>", -8), -2), (("quotient", -7, 2), -3),
    (("xor", ("lt", 1, 2), ("lt", 1, 2), ("lt", 1, 2)), 1), (("factorial", 4), 24),
    (("arcsinh", 2), np.arcsinh(2)), ('<cn base="2">101</cn>', 5), (("power", -2, -1.0), -0.5),
    (("divide", 1, "<infinity/>"), 0), (("divide", 1, ("plus", 1, ("divide", 3, "dose"))), 0)])
def test_rarer_mathml(monocor, tree, value):
    text = with_rate(("plus", tree, "dose"), ", dose dimensionless 0")
    assert unstimulated(monocor, text).probes["phi"][-1] == pytest.approx(-80 + value)


@pytest.mark.parametrize("tree, value", [
    (("ln", ("minus", 1, ("divide", 1, ("plus", 1, ("exp", ("divide", "V", 2)))))), -40),
    (("divide", ("exp", ("times", -10, "V")), ("plus", 1, ("exp", ("times", -10, "V")))), 1)],
    ids=["cancels", "overflows"])
def test_forms_that_floating_point_loses_are_rewritten(monocor, tree, value):
    text = with_rate(0, ", w dimensionless 0", (rate("w"), tree))
    assert unstimulated(monocor, text).probes["w"][-1] == pytest.approx(value)


def test_the_rates_of_states_see_a_limited_potential(monocor):
    """phi rises from -80 to 120 mV in 1 ms, and w integrates it between -50 and 100 mV."""
    text = with_rate(200, ", w dimensionless 0", (rate("w"), "V"))
    limits = {"electrics.cell.voltage_limits": [-50, 100]}
    probes = unstimulated(monocor, text, **limits).probes
    assert probes["phi"][-1] == pytest.approx(120)
    assert probes["w"][-1] == pytest.approx(-50 * 0.15 + 25 * 0.75 + 100 * 0.1, rel=1e-6)
    monocor.case("check", CASE, limits, options=["--jacobian"])


def test_a_model_in_another_language_is_told_to_become_cellml(monocor):
    monocor.write("cell.mmt", "[[model]]\nmembrane.V = -80\n\n[membrane]\ndot(V) = 1\n")
    assert "CellML" in monocor.run(CASE, {"electrics.cell.file": "cell.mmt"}, status=2).stderr
