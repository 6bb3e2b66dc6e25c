"""Error against run time of the methods in time, on a wave, a shock and a contraction."""
import math
from dataclasses import dataclass
from importlib.util import find_spec

from .measure import ROOT, Columns, give_up, show, try_case

PICTURE = ROOT / "docs/guides/methods.svg"
REFERENCE = "tolerance: 1.0e-8"


@dataclass
class Method:
    name: str
    colour: str
    time: str  # the keys of `time`, with {} for each of the values
    values: list[float]


@dataclass
class Trial:
    case: str
    title: str
    end: float
    field: str
    unit: str
    goals: list[float]  # errors for which the quickest runs are named
    methods: list[Method]


@dataclass
class Point:
    seconds: float
    error: float  # NaN if the run failed
    warned: bool  # that it oscillates


def monolithic(tolerances: list[float], steps: list[float]) -> list[Method]:
    fixed = "step: {}, least_step: 0.001"
    return [Method("adaptive (IDA)", "#0072b2", "tolerance: {}", tolerances),
            Method("backward-euler", "#009e73", f"method: backward-euler, {fixed}", steps),
            Method("bdf2", "#999999", f"method: bdf2, {fixed}", steps)]


def segregated(name: str, colour: str, keys: str, steps: list[float]) -> Method:
    return Method(name, colour, "method: segregated, step: {}" + keys, steps)


TOLERANCES = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6]
TRIALS = [
    Trial("wave", "A plain wave", 16, "phi", "mV", [5, 1, 0.1], [
        *monolithic(TOLERANCES, [0.2, 0.1, 0.05, 0.02]),
        segregated("segregated", "#d55e00", "", [0.2, 0.1, 0.05, 0.02, 0.01, 0.003])]),
    Trial("shock", "A shock of 30 V/cm", 40, "phi", "mV", [5, 0.5], [
        *monolithic(TOLERANCES, [0.25, 0.1, 0.05, 0.02]),
        segregated("segregated", "#d55e00", "", [0.05, 0.02, 0.01, 0.005, 0.002])]),
    Trial("stretch-rate", "Tension that depends on the stretch rate", 100, "displacement_x", "mm",
          [0.03, 0.003], [
              *monolithic(TOLERANCES[:4], [0.5, 0.25, 0.1]),
              segregated("segregated, 10 substeps", "#d55e00", ", substeps: 10",
                         [4, 2, 1, 0.5, 0.2]),
              segregated("segregated, explicit stretch", "#cc79a7", ", stretch: explicit",
                         [0.2, 0.1, 0.025])]),
]


def solve(trial: Trial, keys: str, end: float) -> tuple[float, Columns | None, str]:
    cost, columns, messages = try_case(ROOT / f"verify/methods/{trial.case}.yaml",
                                       f"time={{end: {end}, {keys}}}",
                                       f"output.fields_every={trial.end}")
    return cost.seconds, columns, messages


def distance(field: str, columns: Columns, reference: Columns) -> float:
    """The root mean square over the probes and the rows."""
    gaps = [value - exact for name in reference if name.endswith(f".{field}")
            for value, exact in zip(columns[name], reference[name], strict=True)]
    return math.sqrt(sum(gap**2 for gap in gaps) / len(gaps))


def trace(trial: Trial, method: Method, reference: Columns) -> list[Point]:
    solve(trial, method.time.format(method.values[-1]), 0.01)  # fills the cache of kernels
    points = []
    for value in method.values:
        seconds, columns, messages = solve(trial, method.time.format(value), trial.end)
        error = distance(trial.field, columns, reference) if columns else math.nan
        points.append(Point(seconds, error, "to and fro" in messages))
        show(f"{method.name:<30}{value:<8g}",
             f"{seconds:6.2f} s   " + (f"{error:.2e} {trial.unit}" if columns else "fails")
             + (", oscillates" if points[-1].warned else ""))
    return points


def show_quickest(trial: Trial, traces: list[list[Point]]) -> None:
    for goal in trial.goals:
        print(f" The quickest run within {goal} {trial.unit}")
        for method, points in zip(trial.methods, traces):
            times = [point.seconds for point in points if point.error <= goal and not point.warned]
            show(f"{method.name:<38}", f"{min(times):6.2f} s" if times else "  none")


def draw(curves: list[list[list[Point]]]) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure
    from matplotlib.ticker import LogLocator

    figure = Figure(figsize=(13, 5), layout="constrained")
    for axes, trial, traces in zip(figure.subplots(1, len(TRIALS)), TRIALS, curves):
        for method, points in zip(trial.methods, traces):
            sound = [point for point in points if not point.warned]
            axes.loglog([point.seconds for point in sound], [point.error for point in sound],
                        "o-", color=method.colour, label=method.name, markersize=4)
            for point in points:
                if math.isnan(point.error):
                    axes.plot(point.seconds, 0.97, "x", color=method.colour,
                              transform=axes.get_xaxis_transform())
                elif point.warned:
                    axes.plot(point.seconds, point.error, "o", color=method.colour, mfc="none")
        axes.set(title=trial.title, xlabel="processor seconds",
                 ylabel=f"error of {trial.field} ({trial.unit})")
        axes.grid(color="#eeeeee")
        axes.legend(fontsize="small", loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=2)
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter("")
    figure.supxlabel("A ring is a run that warned of oscillation, and a cross one that failed.",
                     fontsize="small")
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "methods"}):
        figure.savefig(PICTURE, metadata={"Date": None})


def run(steps: int | None) -> bool:
    """A time is that of the whole run, without compiling. There is no target to miss.
    The picture is the manual's."""
    if steps:
        give_up("An error belongs to a whole run; leave out --steps")
    if not find_spec("matplotlib"):
        give_up("The picture needs Matplotlib. On Debian: scripts/packages install bench")
    curves = []
    for trial in TRIALS:
        print(f" {trial.title}, against IDA at {REFERENCE}", flush=True)
        _, reference, messages = solve(trial, REFERENCE, trial.end)
        if not reference:
            give_up(messages)
        curves.append([trace(trial, method, reference) for method in trial.methods])
        show_quickest(trial, curves[-1])
    draw(curves)
    show("picture", str(PICTURE))
    return True
