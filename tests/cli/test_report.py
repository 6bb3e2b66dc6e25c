"""report.html shows what the results hold, in a bounded size, with nothing fetched."""
import json
import signal

import numpy as np
import pytest
from numpy.testing import assert_allclose

from report_page import in_browser, needs_browser, report
from small_cases import DIMENSIONS, INTEGRATOR, TWITCH, box
from test_folders import CASE as SEARCH
from test_restart import PUMP, RESUME, SHOCK, stop_at

# Nothing diffuses, so phi = x + 2 y + 3 z + t.
RAMP = """\
electrics:
  diffusivity: 1e-12
  cell: {model: passive, rest: 0, time_constant: 1e30}
  stimuli:
    - {rate: 1}
initial: {phi: x + 2 * y + 3 * z}
time: {end: 4, method: backward-euler, step: 1}
"""
MARKUP = "</script></pre><img src=x onerror=alert(1)>&amp;'\"<!--"


def measure(vertices, facets):
    a, b, c = vertices[facets].transpose(1, 0, 2)
    return np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2


@pytest.mark.parametrize("degree", [1, 2])
@pytest.mark.parametrize("element", DIMENSIONS)
def test_a_picture_has_the_field_on_the_whole_surface(monocor, element, degree):
    run = monocor.run(RAMP, {"mesh.box": box(element, (4, 3, 2), (2, 2, 2)),
                             "electrics.degree": degree})
    times, values, vertices, facets = report(run.out).picture("phi")
    assert list(times) == [0, 1, 2, 3, 4]
    assert_allclose(values, times[:, None] + vertices @ [1, 2, 3], atol=1e-3)
    size = (measure(vertices, facets) if element != "line"
            else np.abs(np.diff(vertices[facets[:, :2], 0])).sum())
    assert size == pytest.approx({1: 4, 2: 12, 3: 52}[DIMENSIONS[element]], rel=1e-4)


def test_a_field_is_drawn_only_where_it_lives(monocor):
    run = monocor.run(SHOCK, {"time.end": 2})
    page = report(run.out)
    for name, area in [("phi", 8), ("phi_e", 12), ("activation", 8)]:
        assert measure(*page.picture(name)[2:]) == pytest.approx(area, rel=1e-4)
    _, (activation,), vertices, _ = page.picture("activation")
    assert np.isnan(activation[vertices[:, 0] == 4]).all()
    assert (activation[vertices[:, 0] == 0] < 2).all()


def test_a_large_mesh_is_thinned_to_true_nodes(monocor):
    run = monocor.run(RAMP, {"mesh.box": box("quad", (4, 3), (190, 150)), "time.end": 1,
                             "output.fields_every": 0.01})
    times, values, vertices, facets = report(run.out).picture("phi")
    assert 10000 < len(vertices) <= 24000 and 20 < len(times) < 101 and times[-1] == 1
    assert_allclose(values, times[:, None] + vertices @ [1, 2, 3], atol=1e-3)
    assert measure(vertices, facets) == pytest.approx(12, rel=1e-3)
    assert (run.out / "report.html").stat().st_size < 6e6


def test_a_long_trace_is_thinned_and_keeps_a_spike(monocor):
    run = monocor.run(INTEGRATOR, {
        "output.every": 0.001, "time.tolerance": 1e-7,
        "electrics.stimuli": [{"rate": 5000, "start": 7.003, "duration": 0.001},
                              {"rate": -7000, "start": 7.004, "duration": 0.001}]})
    page = report(run.out)
    time, phi = page.curves("phi (mV)")["p"]
    assert len(run.probes["time"]) > 10000 and len(time) < 810 and (np.diff(time) >= 0).all()
    assert [time[0], time[phi.argmax()], time[-1]] == pytest.approx([0, 7.004, 10], abs=1e-3)
    assert [phi.max(), phi[-1]] == pytest.approx([5, -2], abs=1e-3)
    assert page.curves("step (ms)")[""][1].max() == pytest.approx(run.steps["step"].max(), rel=1e-2)
    assert page.curves("Newton iterations")[""][1].max() == pytest.approx(
        run.steps["newton_iterations"].max(), abs=1e-2)


def test_many_cycles_get_a_view_of_the_last_and_an_integral_no_unit(monocor):
    page = report(monocor.run(INTEGRATOR, {
        "electrics.stimuli.0.rate": "cos(t)", "time.end": "24 * pi - 1",
        "output.integrals.phi": "phi"}).out)
    whole, last = page.root.iterfind("body/main/section/div/figure[figcaption='phi (mV)']/svg")
    start, end = json.loads(last.get("data-scales"))[0][2:4]
    assert 17 * np.pi < start < 20 * np.pi and end > 24 * np.pi - 1  # sin rises at 20 pi and 22 pi
    assert json.loads(whole.get("data-scales"))[0][2] < 0 and "phi" in page.texts(".//figcaption")


def test_a_loop_encloses_the_stroke_work(monocor):
    run = monocor.run(PUMP, {"time.end": 800, "output.every": 0.5})
    page = report(run.out)
    volume, pressure = page.curves("lv: pressure (kPa), from 0 ms")[""]
    assert np.trapz(pressure, volume) == pytest.approx(run.probes["lv.stroke_work"][-1], rel=2e-3)
    assert len(page.of_class("image")) == 2 and "lv.ejection_fraction" in page.rows()[0]


def test_the_listed_case_gives_the_same_results(monocor):
    run = monocor.run(TWITCH.replace("cells: [3, 1]", "cells: &cells [3, 1]"), {
        "time.end": "0.003 s", "output.probes.other": "[-0, 1]", "electrics.currents": [],
        "electrics.stimuli.1": {"in": "max(x, y) > 1 and x + y < 100 and 2 * x - y > -100",
                                "rate": "if(t > 1, -3, 0)"}})
    page = report(run.out)
    again = monocor.run(page.texts(".//pre[@class='case']")[0], kernels=None)
    assert again.summary["digests"] == run.summary["digests"]
    assert all(version in " ".join(page.texts(".//td"))
               for version in run.summary["versions"].values())


def marked_up_run(monocor):
    name = monocor.write(MARKUP.replace("/", "") + ".yaml", INTEGRATOR.replace(
        "{p: [0.5]}", f"{{{json.dumps(MARKUP)}: [0.5]}}") + f"""\
expect:
  - name: &text {json.dumps(MARKUP)}
    checks: [{{value: time, at_least: 0, source: *text}}]
""")
    return name, monocor.run(monocor.folder / name)


def test_text_stays_text_and_nothing_is_fetched(monocor):
    name, run = marked_up_run(monocor)
    monocor("verify", name, "--out", "checked")
    page, checked = report(run.out), report(monocor.folder / "checked")
    assert name in page.texts(".//h1")[0] and list(page.curves("phi (mV)")) == [MARKUP]
    assert checked.rows()[1][-1] == checked.of_class("entry")[0].text == MARKUP
    for each in (page, checked):
        assert len(each.texts(".//script")) == 1 and not each.texts(".//img")
        assert all(element.get(key, "#").startswith(("#", "data:"))
                   for element in each.root.iter() for key in ("src", "href"))


@pytest.mark.parametrize("rate, saved", [("sqrt(4.2 - t)", True), ("sqrt(-1 - phi)", False)])
def test_a_failed_run_says_why(monocor, rate, saved):
    run = monocor.run(INTEGRATOR, {"electrics.stimuli.0.rate": rate}, status=3)
    page = report(run.out)
    assert page.of_class("status")[0].text == "failed"
    assert page.of_class("alert")[0].text == run.summary["message"]
    assert ("Traces" in page.texts(".//h2")) == saved


def test_an_interrupted_run_has_one_and_the_resumed_run_a_whole_one(monocor):
    settings = {"time.method": "bdf2", "time.step": 1, "time.end": 1e7, "output.fields_every": 1e4}
    monocor.write("case.yaml", INTEGRATOR + "solver: {kernels: tape}")
    stopped = stop_at(monocor, settings, 20, signal.SIGTERM)
    assert report(stopped.out).of_class("status")[0].text == "interrupted"
    end = stopped.summary["time"] + 10
    page = report(monocor.run(INTEGRATOR, {**settings, "time.end": end}, out="out",
                              options=RESUME).out)
    assert page.of_class("status")[0].text == "done"
    assert page.curves("phi (mV)")["p"][1][[0, -1]] == pytest.approx([0, end], abs=1e-3 * end)


def test_warnings_are_kept(monocor):
    run = monocor.run(PUMP, {"time.end": 900, "circulation.periodic": 1e-9})
    assert "no beat changed" in report(run.out).of_class("alert")[0].text


def test_a_study_has_its_rates_and_its_finest_fields(monocor):
    study = monocor.case("converge", monocor.root / "verify/poisson.yaml", options=["--space", "2"])
    page, table = report(study.out), study.table("convergence.csv")
    assert_allclose(page.curves("Errors as the mesh is refined")["u L2"],
                    [table["h"], table["u.L2"]], rtol=1e-3)
    assert f"{table['u.L2.rate'][1]:.2f}" in page.rows()[2]
    _, (u,), vertices, _ = page.picture("u")
    x, y, _ = vertices.T
    assert len(u) == table["unknowns"][1]
    assert_allclose(u, np.exp(x) * np.sin(2 * y + 1), atol=0.02)


def test_a_search_has_the_trials_on_either_side(monocor):
    search = monocor.case("threshold", SEARCH)
    page = report(search.out)
    assert page.texts(".//dd")[0] == "1" and len(search.table("trials.csv")["k"]) == 5
    ends = {label: phi[-1] for label, (_, phi) in page.curves("p.phi (mV)").items()}
    assert ends == pytest.approx({"k = 1 succeeds": 10, "k = 0.75 fails": 7.5}, abs=1e-3)
    scan = report(monocor.case("threshold", SEARCH, {"threshold": {
        "scan": {"k": [0.5, 1]}, "success": "p.phi > 9"}}).out)
    assert scan.rows()[:3] == [["k", "success"], ["0.5", "0"], ["1", "1"]]
    assert scan.of_class("image")


def test_a_verification_has_each_verdict_and_spares_other_results(monocor):
    checks = "expect: [{source: algebra, checks: [{value: p.phi, at_least: [9, 11]}]}]\n"
    monocor.write("a.yaml", INTEGRATOR + checks + "solver: {kernels: tape}")
    monocor.write("b.yaml", "mesh: [")
    monocor("verify", "a.yaml", status=1)
    assert "in place of" in monocor("verify", "a.yaml", "b.yaml", status=2).stderr
    page = report(monocor.folder / "results/verify")
    assert [row[:4] for row in page.rows()[1:]] == [["pass", "p.phi", "10", "at least 9"],
                                                    ["FAIL", "p.phi", "10", "at least 11"]]
    assert page.curves("phi (mV)") and page.of_class("alert")[0].text.startswith("b.yaml:")
    out = monocor.run(INTEGRATOR).out
    for _ in ("with its summary", "without"):
        assert "other results" in monocor("verify", "a.yaml", "--out", out, status=2).stderr
        (out / "summary.json").unlink(missing_ok=True)


@needs_browser
@pytest.mark.parametrize("element, middle", [("line", 2), ("tri", 5), ("hex", None)])
def test_a_browser_draws_the_field_at_the_chosen_time(monocor, element, middle):
    run = monocor.run(RAMP, {"mesh.box": box(element, (4, 3, 2), (2, 2, 2)),
                             "output.probes.p": [0] * DIMENSIONS[element]})
    first, last, time, tip = in_browser(run.out, """
        const {viewer} = document.querySelector(".viewer"), {canvas, controls} = viewer;
        const middle = viewer.dimension === 1 ? [canvas.clientWidth / 2 + 26, 0]
            : [canvas.clientWidth / 2 - 55, canvas.clientHeight / 2 - 10];
        const values = [0, 4].map(frame => {
          controls.frame.value = frame;
          controls.frame.dispatchEvent(new Event("input"));
          return viewer.valueAt(...middle);
        });
        const farRight = new PointerEvent("pointermove", {clientX: 1e4});
        document.querySelector("svg").dispatchEvent(farRight);
        return [...values, controls.time.value, document.querySelector(".tip").textContent];""")
    # In 3-D the eye's line through the centre leaves by the top, z = 2.
    slope = np.tan(1.0) * (np.sin(0.55) - 2 * np.cos(0.55))
    assert [first, last - 4] == pytest.approx([middle or 5 + 6 + slope] * 2, abs=0.02)
    assert (time, tip) == ("t = 4 ms", "p: 4 at 4 ms")


@needs_browser
def test_a_browser_takes_text_as_text(monocor):
    assert in_browser(marked_up_run(monocor)[1].out, """return [
        document.images.length, document.querySelector(".curve").dataset.label]""") == [0, MARKUP]
