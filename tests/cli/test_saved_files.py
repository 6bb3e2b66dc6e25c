"""Cases, models and tables as people save and type them give the clean file's result."""
import re

import pytest
from pytest import approx

CASE = """# a strip of 2 mm², 1 µm thick
parameters: {k: 2, K: -1.5e-1}
mesh:
  box: {size: [2000 um, 1], cells: [2, 1], element: tri}
regions: {Öst: x >= 1}
electrics:
  model: monodomain
  diffusivity: 0.001 cm^2/ms
  cell: {model: aliev-panfilov}
  stimuli:
    - &pulse {in: Öst, duration: 1, rate: 10*k^2 + K}
    - {<<: *pulse, in: x <= 1, rate: -3}
mechanics:
  material: {model: linear, mu: 5}
  boundary:
    - {at: xmin, displacement: {x: 0, y: 0}}
    - {at: all, pressure: 0.1}
time: {end: 2, method: backward-euler, step: 1}
output: {probes: {Tip: [2, 1]}}
"""
OWN_NAMES = ("k", "K", "Öst", "mu", "Tip")


def replaced(*pairs):
    text = CASE
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new)
    return text.encode()


def results(monocor, content, settings=None):
    (monocor.folder / "saved.yaml").write_bytes(content)
    run = monocor.run(monocor.folder / "saved.yaml", settings)
    return (run.out / "probes.csv").read_text()


def test_every_way_of_saving_a_case_gives_the_same_digits(monocor):
    shouted = re.sub(r"\w+(?=:)", lambda key: key[0] if key[0] in OWN_NAMES else key[0].upper(),
                     CASE)
    windows = CASE.replace("\n", "\r\n")
    clean = results(monocor, CASE.encode())
    for content in [
            *(windows.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
            windows.replace(" um", " µm").replace("^2", "²").replace("-3", "–3").encode("cp1252"),
            CASE.replace("\n", "\r").encode(),
            CASE.replace(" ", "\u00a0").replace("mesh", "\u200bmesh").encode(),
            replaced((" um", " μm"), ("^2", "²"), ("-3", "−3"), ("-1.5e-1", "−1.5E−1"),
                     ("10*", "10×"), (">=", "≥"), ("<=", "≤"), ("0.001", "1e-3")),
            shouted.encode(),
            replaced(("tri}", "TRI}"), ("monodomain", "Monodomain"), ("aliev-p", "Aliev-P"),
                     ("backward-e", "Backward-E"), ("in: Öst", "in: öST"), ("xmin", "XMin"),
                     ("all", "ALL"))]:
        assert results(monocor, content) == clean, content


def test_a_setting_finds_its_key_in_any_letter_case_but_a_name_keeps_its_own(monocor):
    clean = results(monocor, replaced(("K: -1.5e-1", "K: -4"), ("step: 1", "step: 0.5"),
                                      ("rate: -3", "rate: -9")))
    assert clean != results(monocor, CASE.encode())
    assert clean == results(monocor, replaced(("time:", "Time:"), ("step:", "STEP:")), {
        "PARAMETERS.K": "−2²", "TIME.Step": "500 µs", "Electrics.Stimuli.1": "{IN: x ≤ 1}",
        "electrics.stimuli.1.In": "x ≤ 1", "electrics.STIMULI.1.Rate": -9,
        "electrics.stimuli.1.duration": 1})


def test_verify_finds_and_changes_a_case_in_capitals(monocor):
    monocor.write("A.YAML", """
ELECTRICS: {CELL: {MODEL: PASSIVE, rest: 0, time_constant: 1}}
INITIAL: {phi: 1}
TIME: {END: 5, METHOD: BACKWARD-EULER, STEP: 1}
EXPECT: [{SET: {Time.End: 2}, SOURCE: closed form,
          CHECKS: [{VALUE: phi, REFERENCE: 1/4, WITHIN: 1e-9}]}]
""")
    assert "1 passed, 0 failed" in monocor("verify", ".", "--set", "solver.kernels=tape").stdout


def test_a_model_file_is_read_like_a_case(monocor):
    (monocor.folder / "cell.yaml").write_bytes(
        "Kind: Cell\r\nParameters: {Tau: {Default: 1000 µs, Unit: ms}, tau: 7}\r\n"
        "Sets: {Slow: {Tau: 3}}\r\nStates: {phi: {Initial: 2², Rate: −phi/Tau}}".encode("utf-16"))
    case = "electrics: {cell: {file: cell.yaml}}\ntime: {end: 1, method: backward-euler, step: 1}"
    assert monocor.run(case).probes["phi"] == approx([4, 2])
    assert monocor.run(case, {"electrics.cell.set": "SLOW"}).probes["phi"] == approx([4, 3])
    monocor.write("cell.yaml", "kind: cell\nparameters: {Pace: 1}\nstates: {phi: {rate: Pace}}")
    assert "'Pace' has its own meaning" in monocor.run(case, status=2).stderr


@pytest.mark.parametrize("old, new, message", [
    ("step: 1", "step: 1, Step: 2", "18:49: the key 'Step' is repeated, as letter case does not"),
    ("{Öst: x >= 1}", "{ÖST: x >= 1, öst: x < 1}", "'Öst' could be 'ÖST' or 'öst'"),
    ("step: 1", "step: 0,5", "write decimals with a point"),
    ("step: 1", "step: 0·5", "'0·5' has the unknown unit '·'"),
    ("step: 1", "step: “1”", "a curly quote"),
    ("10*k^2 + K", "10×k² − q", "11:51: unknown name 'q'"),
    ("10*k^2", "µ", "not plain ASCII"),
])
def test_what_is_ambiguous_in_a_case_is_named(monocor, old, new, message):
    assert message in monocor.run(replaced((old, new)).decode(), status=2).stderr


def test_a_code_page_is_announced(monocor):
    (monocor.folder / "saved.yaml").write_bytes(CASE.encode("cp1252"))
    assert "saved.yaml:1:18: this is not UTF-8" in monocor("check", "saved.yaml").stderr


def run_table(monocor, content, options="", **how):
    (monocor.folder / "load.csv").write_bytes(
        content if isinstance(content, bytes) else content.encode())
    return monocor.run(f"""
parameters: {{load: {{table: load.csv, {options}}}}}
equations: {{u: {{capacity: 0, source: load - u}}}}
time: {{end: 2.5, method: backward-euler, step: 1.25}}
""", **how)


@pytest.mark.parametrize("content, options", [
    ("0;-0,5\r\n2,5;1234,5\r\n", ""),
    ("sep=;\nZeit;Druck\n0;−5E−01\n;\n2,5;1.234,5\n;\n", "column: druck"),
    ("Pressure, run 3\n\nt\tp µ\n0\t-.5\n2.5\t1 234.5".encode("utf-16"), "column: p µ"),
    ("2024 trace;;\nt;a;p²\n0;1.1.2024;–0,5\n2,5;;1234,5".encode("cp1252"), "column: p²"),
    ('Title,,\n,,\n,"time\n(ms)","p, ""LV"""\n,0,"-0.5"\n,"2.5","1,234.5"\n', ""),
    ('"t","p"\n"0","-0,5"\n"2,5","1234,5"\n', ""),
    ("pressure against time\n  t   p\n  0   -0.5\n  2.5\t1234.5  \n", ""),
    ("Rate,1000\ntime,p,\n0,-0.5,\n2.5,1234.5\n", ""),
    ("Time [s];P (Pa)\n0;-500\n0,0025;1.234.500\n", "column: p, time_unit: s, unit: Pa"),
    (",p,Time\n0,-0.5,0\n1,1234.5,2.5\n", "column: p"),
    ("t;p\n0;-0.5\n2.500;1234.5\n", ""),
])
def test_every_way_of_saving_a_table_gives_the_same_curve(monocor, content, options):
    assert run_table(monocor, content, options).probes["u"] == approx([-0.5, 617, 1234.5])


@pytest.mark.parametrize("content, options, message", [
    ("0;1.250\n1;2\n", "", "1:3: '1.250' could be 1.25 or 1250"),
    ('0,"1,250"\n1,2\n', "", "'1,250' could be 1.25 or 1250"),
    ("0;1.5\n1;2,5\n", "", "2:3: '2,5' and '1.5' on line 1 have different decimal marks"),
    ("t,p\n0,5,1,5\n", "", "has 4 columns; give 2, as in line 1, with ; between them"),
    ("t,p\nO,1\n1,2\n", "", "2:1: 'O' is not a number"),
    ("t,p\n0 s,1 Pa\n1,2\n", "", "2:1: '0 s' is not a number"),
    ("t,p\n,1\n1,2\n", "", "2:1: this cell is empty"),
    ("t,p\n0,1\n1,\n", "", "3:3: this cell is empty"),
    ("t,p\n0,1\ntotal,1\n", "", "3:1: 'total' is not a number"),
    ("row,Time,p\n1,0,5\n", "", "1:5: the time is not in the first column"),
    (",zeit,p\n1,0,5\n", "", "2:1: this column has no name"),
    ("t (s),p\n0,1\n", "", "the table's header says 's' ("),
    ("t,p\nms,mmHg\n0,1\n", "", "add 'unit: mmHg'"),
    ("t,p,p\n0,1,2\n", "column: p", "could be 'p' or 'p'; rename"),
    ('t,p\n0,"1\n', "", "2:3: this quote is never closed"),
    (b"PK\3\4\0", "", "this file is a workbook"),
])
def test_what_is_ambiguous_in_a_table_is_named(monocor, content, options, message):
    assert message in run_table(monocor, content, options, status=2).stderr
