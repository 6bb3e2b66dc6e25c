"""`verify` on a case whose results are known exactly: u = 2 t, and v = u^2/4 = t^2."""
import re

import pytest

CASE = """
parameters: {slope: 2}
mesh: {box: {size: [1], cells: [1]}}
equations:
  u: {source: slope}
  v: {capacity: 0, source: u^2/4 - v}
time: {end: 4, method: backward-euler, step: 1}
output: {probes: {p: [0.5]}}
solver: {kernels: tape}
"""
PASSING = "{value: p.u, reference: 8, within: 1e-6}"
REPORTED = "the report is results/verify/report.html\n"


def expecting(*checks):
    return CASE + "expect:\n  - source: algebra\n    checks:\n" + "".join(
        f"      - {check}\n" for check in checks)


def verify(monocor, text, status=0, options=()):
    return monocor("verify", monocor.write("case.yaml", text), *options, status=status)


def verdicts(result):
    return re.findall(r"^  (pass|FAIL)  ", result.stdout, re.M)


def test_a_verdict_has_value_reference_and_source(monocor):
    result = verify(monocor, expecting("{value: p.u, reference: 8.5, within: 1, source: a guess}"))
    assert result.stdout.splitlines() == [
        "case.yaml", "  pass  p.u = 8; expected 8.5 within 1, off by 0.5 [a guess]",
        "1 passed, 0 failed"]
    assert {path.name for path in monocor.folder.rglob("*.*")} == {"case.yaml", "report.html"}


@pytest.mark.parametrize("value, expected", [
    ("value: p.v", 16), ("value: p.v - slope*p.u + time", 4), ("value: p.v, at: 0", 0),
    ("value: p.v, at: 3", 9), ("value: p.v, at: 0.0025 s", 6.5),
    ("value: p.v - 2*p.u, take: min", -4), ("value: p.v, take: max, until: 1.5", 2.5),
    ("value: p.u, take: integral", 16), ("value: p.u, take: mean, from: 0.5, until: 3", 3.5),
    ("value: time, when: p.u > 5", 2.5), ("value: p.u, when: p.v >= 9", 6),
    ("value: 'p.u < 1 or 3 < p.u < 5 or p.u > 7', take: count", 2),
    ("value: time, when: abs(p.u - 4) > 3", 3.5),
    ("value: time, when: 'p.u > 7 or 1 < p.u < 3', from: 2", 3.5)])
def test_each_way_to_take_a_value(monocor, value, expected):
    result = verify(monocor, expecting(*(
        f"{{{value}, reference: {expected + miss}, within: 1e-5}}" for miss in (0, 1e-4))), 1)
    assert verdicts(result) == ["pass", "FAIL"]
    assert result.stdout.endswith("1 passed, 1 failed\n")


def test_bounds_percentages_and_lists(monocor):
    result = verify(monocor, expecting(
        "{value: -p.u, reference: [-8.1, -8.2], within: 2%}",
        "{value: p.u, at_least: [7, 9, 7], at_most: [9, 9, 7.5]}",
        "{value: [p.u, p.v], at: [1, 3], reference: time^2, within: 1e-5}"), 1)
    assert verdicts(result) == ["pass", "FAIL", "pass", "FAIL", "FAIL", "FAIL", "pass"]


@pytest.mark.parametrize("value", [
    "value: p.u, at: 5", "value: p.u, at: -1", "value: p.u > 1e9, at: 5",
    "value: time, when: p.u > 100", "value: sqrt(-p.u)", "value: sqrt(1 - p.u), take: max",
    "value: p.u, take: max, until: 5", "value: p.u, take: max, from: 3, until: 2"])
def test_a_value_that_does_not_exist_fails(monocor, value):
    assert "has no value" in verify(monocor, expecting(f"{{{value}, at_most: 1e9}}"), 1).stdout


def test_entries_change_the_case_and_share_values(monocor):
    result = verify(monocor, CASE + """expect:
  - set: {time.end: 1, equations.v: null}
    checks: [{value: p.u, keep: early}]
  - source: algebra
    checks: [{value: [p.u, p.v], reference: [4*early, 4*early^2], within: 1e-5}]
""", options=["--set", "parameters.slope=3"])
    assert " time.end: 1, equations.v: null\n  kept  p.u = 3, as early" in result.stdout
    assert verdicts(result) == ["pass", "pass"]


def test_a_study_is_checked_by_level(monocor):
    result = verify(monocor, CASE + """reference: {u: t^2}
expect:
  - set: {equations.u.source: 2*t}
    converge: {time: 3}
    source: backward Euler is off by the step times the time
    checks:
      - {value: u.L2, at: [0, 1, 2], reference: [4, 2, 1], within: 1e-6}
      - {value: u.L2.rate, at: [0, 2], at_least: 0.99}
""", 1)
    assert verdicts(result) == ["pass", "pass", "pass", "FAIL", "pass"]


def test_a_failed_solve_fails_its_checks_and_those_that_need_it(monocor):
    result = verify(monocor, CASE + f"""expect:
  - set: {{equations.v.source: v^2 + 1}}
    source: none
    checks: [{{value: p.u, keep: lost}}, {{value: [p.u, p.v], at_least: 0}}]
  - source: algebra
    checks: [{{value: p.u, at_least: lost}}, {PASSING}]
""", 3)
    assert result.stdout.endswith("1 passed, 3 failed\n")


@pytest.mark.parametrize("check, words", [
    ("{value: p.w, at_least: 0}", "unknown name 'p.w'"),
    ("{value: p.u}", "checks nothing"),
    ("{at_least: 0}", "'value' is missing"),
    ("{value: p.u, reference: 8}", "'within' is missing"),
    ("{value: p.u, at_least: 8, within: 1}", "'reference' is missing"),
    ("{value: p.u, reference: 8, within: -1}", "negative"),
    ("{value: p.u, at: [1, 2], at_least: [1, 2, 3]}", "as many of each"),
    ("{value: [], at_least: 0}", "empty list"),
    ("{value: [[p.u]], at_least: 0}", "a vector"),
    ("{value: p.u, at: 1, take: max, at_least: 0}", "cannot stand together"),
    ("{value: p.u, from: 1, at_least: 0}", "give 'take' or 'when'"),
    ("{value: p.u, take: max, at_least: p.v}", "unknown name 'p.v'"),
    ("{value: p.u, at: 1 mm, at_least: 0}", "mm"),
    ("{value: p.u, keep: slope, at_least: 0}", "column or a parameter"),
    ("{value: [p.u, p.v], keep: both}", "one by one"),
    ("{value: p.u, at_leest: 0}", "did you mean 'at_least'")])
def test_bad_checks(monocor, check, words):
    result = verify(monocor, expecting(check), 2)
    assert re.match(r"case.yaml:13:\d+: ", result.stderr) and words in result.stderr


@pytest.mark.parametrize("rest, words", [
    ("", "expects nothing"), ("expect: []", "expects nothing"),
    ("expect: [{checks: [{value: p.u, keep: a}]}]", "expects nothing"),
    ("expect: [{source: a, checks: []}]", "no checks"),
    (f"expect: [{{checks: [{PASSING}]}}]", "'source' is missing"),
    (f"expect: [{{source: a, set: {{time.stop: 1}}, checks: [{PASSING}]}}]", "unknown key 'stop'"),
    (f"expect: [{{source: a, set: {{time..end: 1}}, checks: [{PASSING}]}}]", "not a path"),
    (f"expect: [{{source: a, set: {{expect: null}}, checks: [{PASSING}]}}]", "cannot change"),
    (f"expect: [{{source: a, converge: {{time: 1}}, checks: [{PASSING}]}}]", "from 2"),
    (f"expect: [{{source: a, converge: {{}}, checks: [{PASSING}]}}]", "space, time")])
def test_bad_entries(monocor, rest, words):
    result = verify(monocor, CASE + rest, 2)
    assert re.match(r"case.yaml:\d+:\d+: ", result.stderr) and words in result.stderr
    assert result.stdout.endswith("0 passed, 1 failed\n")


def test_a_folder_is_searched_in_order_and_past_failures(monocor):
    (monocor.folder / "cases/deeper").mkdir(parents=True)
    (monocor.folder / "cases/loop").symlink_to(".")
    monocor.write("cases/model.yaml", "kind: cell\nstates: {phi: {rate: 0}}\n")
    monocor.write("cases/notes.txt", "mesh: no case")
    assert "holds no case" in monocor("verify", "cases", status=2).stderr
    monocor.write("cases/deeper/b.yml", expecting(PASSING))
    monocor.write("cases/a.yaml", expecting("{value: p.u, at_most: 0}"))
    result = monocor("verify", "cases/", status=1)
    assert verdicts(result) == ["FAIL", "pass"]
    assert result.stderr == REPORTED + "not verified: cases/a.yaml\n"
    monocor.write("cases/broken.yaml", "mesh: [")
    monocor.write("cases/forgotten.yaml", CASE)
    assert monocor("verify", "cases", status=2).stdout.endswith("1 passed, 3 failed\n")
    assert "absent.yaml" in monocor("verify", "absent.yaml", status=2).stderr


@pytest.mark.parametrize("setting", ["tension=-k", "tension=1.05*k", "measure=nominal"])
def test_chaste_notices_a_wrong_active_stress(monocor, setting):
    case = monocor.root / "verify/chaste-incompressible.yaml"
    options = ["--set", "expect.2=null", "--set", "expect.1=null",
               "--set", f"mechanics.active.{setting}"]
    result = monocor.case("verify", case, options=options, status=1)
    assert result.stdout.endswith("0 passed, 3 failed\n")
