"""Input beyond each limit of docs/reference/case-files.md is refused, and just within it read."""
import pytest

CASE = """
mesh: {box: {size: [1, 1, 1], cells: [1, 1, 1]}}
equations: {u: {source: a, typical: 1e8}}
time: {end: 1, method: backward-euler, step: 1}
"""
ALIASES = "".join(f"k{i + 1}: &k{i + 1} [*k{i}, *k{i}]\n" for i in range(40))
DERIVATIVES = "div(grad(" * 30 + "exp(sin(x*y*z))/(2 + x*x)" + "))" * 30
EXCESS = {
    "the limit is 4 MiB": "#" * (4 << 20),
    "the limit is 64 levels": "k: " + "[" * 65 + "]" * 65,
    "the limit is 100000, with aliases expanded": "k0: &k0 1\n" + ALIASES,
    "over 100000 characters": "parameters: {a: " + "x+" * 50000 + "1}",
    "more than 200 deep": "parameters: {a: " + "(" * 200 + "1" + ")" * 200 + "}",
    "over 250000 operations": f"parameters: {{a: {DERIVATIVES}}}",
    "the limit is 32 MiB": "parameters: {a: {table: /dev/zero}}",
}


@pytest.mark.parametrize("message", EXCESS)
def test_too_much_text_is_refused(monocor, message):
    assert message in monocor.case("check", CASE + EXCESS[message], status=2).stderr


@pytest.mark.parametrize("path, value, message", [
    ("mesh.box.cells", [1000, 1000, 1000], "keep it to 33554432"),
    ("mesh.refine", 9, "keep it to 33554432"),
    ("time.step", 1e-10, "goes 1e+10 times into the run"),
    ("output.every", 1e-10, "goes 1e+10 times into the run"),
])
def test_too_large_a_problem_is_refused(monocor, path, value, message):
    assert message in monocor.case("check", CASE, {"parameters.a": 1, path: value}, status=2).stderr


@pytest.mark.parametrize("table, message", [
    (lambda: "0,1\n" * 100001, "over 100000 rows"),
    (lambda: "0,1" + "," * 20000, "over 20000 columns"),
    (lambda: "title\n" * 201 + "0,1", "200 lines have passed"),
])
def test_too_large_a_table_is_refused(monocor, table, message):
    monocor.write("a.csv", table())
    assert message in monocor.case("check", CASE, {"parameters.a.table": "a.csv"}, status=2).stderr


def test_the_longest_formula_is_solved(monocor):
    terms = "+".join(f"{k}*t" for k in range(10000, 22500))
    assert 99990 < len(terms) <= 100000
    run = monocor.run(CASE + f"parameters: {{a: {terms}}}\noutput: {{means: {{mean: u}}}}")
    assert run.probes["mean"][-1] == pytest.approx(sum(range(10000, 22500)))
