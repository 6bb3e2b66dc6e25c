/* Pressure-volume loops and a Wiggers diagram of the last two periods. They have samples of their
 * own, so that they are smooth however few rows the case asks for. */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "base/times.h"
#include "base/units.h"
#include "fem/evaluate/scalar_sampler.h"
#include "io/output.h"
#include "io/plot/plot.h"
#include "output/observer.h"
#include "physics/circulation/circulation.h"

enum { IN_A_PERIOD = 400, KEPT = 2 * IN_A_PERIOD + 1 };

typedef struct {
    Observer observer;
    const Circulation *circulation;
    ExprList formulas; /* each chamber's volume and pressure, then the pressure of each vessel */
    TextList vessels;
    ScalarSampler *sampler;
    double next;     /* the number of the next sample, counted from time 0; -1 at first */
    double *samples; /* [number modulo KEPT][formula] */
} BeatPlots;

static void attach(Observer *observer, System *system)
{
    BeatPlots *beats = (BeatPlots *)observer;
    beats->sampler = scalar_sampler_new(system->scope, system->dofmap, beats->formulas);
}

static void reset(Observer *observer)
{
    BeatPlots *beats = (BeatPlots *)observer;
    beats->next = -1;
    for (int i = 0; i < KEPT * beats->formulas.count; i++)
        beats->samples[i] = NAN;
}

static bool is_volume(const BeatPlots *beats, int formula)
{
    return formula < 2 * beats->circulation->chambers.count && formula % 2 == 0;
}

static double *sample_of(const BeatPlots *beats, long number)
{
    return beats->samples + number % KEPT * beats->formulas.count;
}

static double interval_of(const BeatPlots *beats)
{
    return beats->circulation->period / IN_A_PERIOD;
}

static void follow(Observer *observer, Stepper *stepper, double time)
{
    BeatPlots *beats = (BeatPlots *)observer;
    double interval = interval_of(beats);
    long last = (long)(time / interval);
    if (!time_before(time, (double)(last + 1) * interval))
        last++;
    long first = beats->next < 0 ? last : (long)beats->next;
    for (long number = first; number <= last; number++) {
        State state = stepper->state_at(stepper, fmin((double)number * interval, time));
        scalar_sampler_evaluate(beats->sampler, state, sample_of(beats, number));
    }
    beats->next = (double)last + 1;
}

static void serialise(Observer *observer, Archive *archive)
{
    BeatPlots *beats = (BeatPlots *)observer;
    archive_numbers(archive, "traces.next", &beats->next, 1);
    archive_numbers(archive, "traces.samples", beats->samples, KEPT * beats->formulas.count);
}

/* A range of samples, each counted back from the last. */
typedef struct {
    int oldest, latest;
} Window;

enum { TIME = -1 }; /* in place of the number of a formula */

static RealList trace_of(Scope *scope, const BeatPlots *beats, int formula, Window window)
{
    double unit =
        unit_size(scope, is_volume(beats, formula) ? "mL" : "mmHg", NULL, beats->observer.place);
    long last = (long)beats->next - 1;
    RealList values = {0};
    long first = last > window.oldest ? last - window.oldest : 0;
    for (long number = first; number <= last - window.latest; number++)
        PUSH(scope, values,
             formula == TIME ? (double)number * interval_of(beats)
                             : sample_of(beats, number)[formula] / unit);
    return values;
}

static Curve curve_of(Scope *scope, const BeatPlots *beats, int x, int y, Window window)
{
    int chambers = beats->circulation->chambers.count, vessel = y - 2 * chambers;
    return (Curve){vessel < 0 ? beats->circulation->chambers.items[y / 2].name
                              : beats->vessels.items[vessel],
                   trace_of(scope, beats, x, window), trace_of(scope, beats, y, window),
                   .family = vessel < 0 ? y / 2 : chambers + vessel, .dashed = vessel >= 0};
}

static const char *loops_svg(Scope *scope, const BeatPlots *beats)
{
    Plot plot = {
        "Pressure-volume loops", {.label = "volume (mL)"}, .y = {.label = "pressure (mmHg)"}};
    for (int volume = 0; volume < 2 * beats->circulation->chambers.count; volume += 2) {
        PUSH(scope, plot.curves,
             curve_of(scope, beats, volume, volume + 1, (Window){IN_A_PERIOD, 0}));
        Curve before = curve_of(scope, beats, volume, volume + 1, (Window){KEPT - 1, IN_A_PERIOD});
        before.label = text_format(scope, "%s, a beat earlier", before.label);
        before.dashed = true;
        if (before.x.count > 1)
            PUSH(scope, plot.curves, before);
    }
    return plot_svg(scope, &plot);
}

static const char *wiggers_svg(Scope *scope, const BeatPlots *beats)
{
    Plot plots[] = {{"Pressures", {.label = "time (ms)"}, .y = {.label = "pressure (mmHg)"}},
                    {"Volumes", {.label = "time (ms)"}, .y = {.label = "volume (mL)"}}};
    for (int y = 0; y < beats->formulas.count; y++) {
        Plot *plot = &plots[is_volume(beats, y) ? 1 : 0];
        PUSH(scope, plot->curves, curve_of(scope, beats, TIME, y, (Window){KEPT - 1, 0}));
    }
    return plot_stack_svg(scope, "Wiggers diagram", plots, COUNT(plots));
}

static void save(Observer *observer, Scope *scope, const char *folder)
{
    const BeatPlots *beats = (BeatPlots *)observer;
    output_write(scope, text_format(scope, "%s/pv-loops.svg", folder), loops_svg(scope, beats));
    output_write(scope, text_format(scope, "%s/wiggers.svg", folder), wiggers_svg(scope, beats));
}

/* Whatever a circuit calls NAME.pressure is taken for the pressure of a vessel. */
static void add_if_vessel(Scope *scope, BeatPlots *beats, const char *name, Value value)
{
    const char *dot = strrchr(name, '.');
    if (!dot || !text_equal(dot, ".pressure"))
        return;
    PUSH(scope, beats->vessels, text_format(scope, "%.*s", (int)(dot - name), name));
    PUSH(scope, beats->formulas, value.at[0]);
}

Observer *beat_plots_observer(const Physics *physics)
{
    Scope *scope = physics->setup.scope;
    const Circulation *circulation = physics->circulation;
    BeatPlots *beats = NEW(scope, BeatPlots, 1);
    beats->observer = (Observer){.place = circulation->place,
                                 .attach = attach,
                                 .reset = reset,
                                 .follow = follow,
                                 .serialise = serialise,
                                 .save = save};
    beats->circulation = circulation;
    for (int i = 0; i < circulation->unknowns.count; i++) {
        const Field *field = circulation->unknowns.items[i].field;
        if (i < 2 * circulation->chambers.count)
            PUSH(scope, beats->formulas, field->value.at[0]);
        else
            add_if_vessel(scope, beats, field->name, field->value);
    }
    EACH (definition, circulation->definitions)
        add_if_vessel(scope, beats, definition->name, definition->value);
    beats->samples = NEW(scope, double, KEPT * beats->formulas.count);
    return &beats->observer;
}
