/* Pressure-volume loops and a Wiggers diagram of the last two periods. They have samples of their
 * own, so that they are smooth however few rows the case asks for. */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "base/units.h"
#include "io/output.h"
#include "output/observers.h"
#include "physics/circulation/circulation.h"
#include "report/plot.h"

enum { IN_A_PERIOD = 400, KEPT = 2 * IN_A_PERIOD + 1 };
static const double SLACK = 1e-6; /* of the time between samples */

typedef struct {
    Observer observer;
    const Circulation *circulation;
    ExprList formulas; /* each chamber's volume and pressure, then the pressure of each vessel */
    TextList vessels;
    Sampler *sampler;
    double next;     /* the number of the next sample, counted from time 0; -1 at first */
    double *samples; /* [number modulo KEPT][formula] */
} Traces;

static void attach(Observer *observer, System *system)
{
    Traces *traces = (Traces *)observer;
    traces->sampler = scalars_sampler(system->scope, system->dofmap, traces->formulas);
}

static double *sample_of(const Traces *traces, long number)
{
    return traces->samples + number % KEPT * traces->formulas.count;
}

static double interval_of(const Traces *traces)
{
    return traces->circulation->period / IN_A_PERIOD;
}

static void follow(Observer *observer, Stepper *stepper, double time)
{
    Traces *traces = (Traces *)observer;
    double interval = interval_of(traces);
    long last = (long)(time / interval + SLACK);
    for (long number = traces->next < 0 ? last : (long)traces->next; number <= last; number++)
        scalars_sample(traces->sampler,
                       stepper->state_at(stepper, fmin((double)number * interval, time)),
                       (RealList){sample_of(traces, number), .count = traces->formulas.count});
    traces->next = (double)last + 1;
}

static void serialise(Observer *observer, Archive *archive)
{
    Traces *traces = (Traces *)observer;
    archive_numbers(archive, "traces.next", &traces->next, 1);
    archive_numbers(archive, "traces.samples", traces->samples, KEPT * traces->formulas.count);
}

/* Samples, by how many came after them. */
typedef struct {
    int oldest, latest;
} Window;

enum { TIME = -1 };

static RealList trace_of(Scope *scope, const Traces *traces, int formula, Window window)
{
    bool is_volume = formula < 2 * traces->circulation->chambers.count && formula % 2 == 0;
    double unit = unit_size(scope, is_volume ? "mL" : "mmHg", NULL, traces->observer.place);
    long last = (long)traces->next - 1;
    RealList values = {0};
    for (long number = last > window.oldest ? last - window.oldest : 0;
         number <= last - window.latest; number++)
        PUSH(scope, values,
             formula == TIME ? (double)number * interval_of(traces)
                             : sample_of(traces, number)[formula] / unit);
    return values;
}

static Curve curve_of(Scope *scope, const Traces *traces, int x, int y, Window window)
{
    int chambers = traces->circulation->chambers.count, vessel = y - 2 * chambers;
    return (Curve){vessel < 0 ? traces->circulation->chambers.items[y / 2].name
                              : traces->vessels.items[vessel],
                   trace_of(scope, traces, x, window), trace_of(scope, traces, y, window),
                   .family = vessel < 0 ? y / 2 : chambers + vessel, .dashed = vessel >= 0};
}

static const char *loops_svg(Scope *scope, const Traces *traces)
{
    Plot plot = {
        "Pressure-volume loops", {.label = "volume (mL)"}, .y = {.label = "pressure (mmHg)"}};
    for (int volume = 0; volume < 2 * traces->circulation->chambers.count; volume += 2) {
        PUSH(scope, plot.curves,
             curve_of(scope, traces, volume, volume + 1, (Window){IN_A_PERIOD, 0}));
        Curve before = curve_of(scope, traces, volume, volume + 1, (Window){KEPT - 1, IN_A_PERIOD});
        before.label = text_format(scope, "%s, a beat earlier", before.label);
        before.dashed = true;
        if (before.x.count > 1)
            PUSH(scope, plot.curves, before);
    }
    return plot_svg(scope, &plot);
}

static const char *wiggers_svg(Scope *scope, const Traces *traces)
{
    Plot plots[] = {{"Pressures", {.label = "time (ms)"}, .y = {.label = "pressure (mmHg)"}},
                    {"Volumes", {.label = "time (ms)"}, .y = {.label = "volume (mL)"}}};
    for (int y = 0; y < traces->formulas.count; y++) {
        Plot *plot = &plots[y < 2 * traces->circulation->chambers.count && y % 2 == 0];
        PUSH(scope, plot->curves, curve_of(scope, traces, TIME, y, (Window){KEPT - 1, 0}));
    }
    return plot_stack_svg(scope, "Wiggers diagram", plots, COUNT(plots));
}

static void save(Observer *observer, Scope *scope, const char *folder)
{
    const Traces *traces = (Traces *)observer;
    output_write(scope, text_format(scope, "%s/pv-loops.svg", folder), loops_svg(scope, traces));
    output_write(scope, text_format(scope, "%s/wiggers.svg", folder), wiggers_svg(scope, traces));
}

static void add_if_vessel(Scope *scope, Traces *traces, const char *name, Value value)
{
    const char *dot = strrchr(name, '.');
    if (!dot || !text_equal(dot, ".pressure"))
        return;
    PUSH(scope, traces->vessels, text_format(scope, "%.*s", (int)(dot - name), name));
    PUSH(scope, traces->formulas, value.at[0]);
}

Observer *beat_plots_observer(const Setup *setup)
{
    Scope *scope = setup->scope;
    const Circulation *circulation = setup->circulation;
    Traces *traces = NEW(scope, Traces, 1);
    *traces = (Traces){{.place = circulation->section->key_place,
                        .attach = attach,
                        .serialise = serialise,
                        .follow = follow,
                        .save = save},
                       circulation,
                       .next = -1};
    for (int i = 0; i < circulation->unknowns.count; i++) {
        const Field *field = circulation->unknowns.items[i].field;
        if (i < 2 * circulation->chambers.count)
            PUSH(scope, traces->formulas, field->value.at[0]);
        else
            add_if_vessel(scope, traces, field->name, field->value);
    }
    EACH (definition, circulation->definitions)
        add_if_vessel(scope, traces, definition->name, definition->value);
    traces->samples = NEW(scope, double, KEPT * traces->formulas.count);
    for (int i = 0; i < KEPT * traces->formulas.count; i++)
        traces->samples[i] = NAN;
    return &traces->observer;
}
