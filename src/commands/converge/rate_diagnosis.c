#include "commands/converge/rate_diagnosis.h"

#include <math.h>

#include "base/text.h"

/* A rate falls short by more than this; against the tolerance, a slope does below the other. */
static const double SHORTFALL = 0.1, MIN_SLOPE = 0.5;
/* Fractions by which a norm may move. The first is about what it takes to lower a rate by the
 * shortfall; by the second, at least half of a first-order error comes from elsewhere. */
static const double AFFECTED = 0.03, SWAMPED = 0.25;

typedef struct {
    Variation variation;
    const char *suspect, *change, *advice;
} Trial;

typedef struct {
    RunSet *runs;
    LevelSeries *series;
    Simulation *finest, *repeated;
    NormList measured, again;
    IntList unexplained; /* the norms that fall short for no reason found so far */
    Trial trial;
} Inquiry;

static void repeat(void *argument)
{
    Inquiry *inquiry = argument;
    Scope *scope = inquiry->runs->scope;
    inquiry->repeated = run_set_prepare(inquiry->runs, inquiry->trial.variation);
    run_set_solve(inquiry->runs, inquiry->repeated, NULL);
    inquiry->again = inquiry->series->known
                         ? norms_of_error(scope, inquiry->repeated)
                         : norms_of_difference(scope, inquiry->repeated, inquiry->finest);
}

/* How far the repeat moved an error, or the solution, as a fraction of the norm in the table. */
static double movement(const Inquiry *inquiry, int norm)
{
    double ratio = inquiry->again.items[norm].value / inquiry->measured.items[norm].value;
    return inquiry->series->known ? fabs(ratio - 1) : ratio;
}

static const char *names_of(const Inquiry *inquiry, IntList norms)
{
    Scope *scope = inquiry->runs->scope;
    TextList names = {0};
    EACH (norm, norms)
        PUSH(scope, names, norm_title(scope, &inquiry->measured.items[*norm]));
    return text_join(scope, names, ", ");
}

static void blame(Inquiry *inquiry, IntList norms, const char *verb)
{
    if (!norms.count)
        return;
    Scope *scope = inquiry->runs->scope;
    int worst = norms.items[0];
    EACH (norm, norms)
        worst = movement(inquiry, *norm) > movement(inquiry, worst) ? *norm : worst;
    const char *evidence =
        inquiry->series->known
            ? "with %s, the finest level's %s error goes from %.2e to %.2e"
            : "with %s, the finest level, whose %s difference is %.2e, moves by %.2e";
    evidence = text_format(scope, evidence, inquiry->trial.change,
                           norm_title(scope, &inquiry->measured.items[worst]),
                           inquiry->measured.items[worst].value, inquiry->again.items[worst].value);
    PUSH(scope, inquiry->series->remarks,
         text_format(scope, "%s %s %s: %s; %s", inquiry->trial.suspect, verb,
                     names_of(inquiry, norms), evidence, inquiry->trial.advice));
}

/* Returns whether the repeat could be made. */
static bool hold_trial(Inquiry *inquiry, Trial trial)
{
    Scope *scope = inquiry->runs->scope;
    tell(scope, MC_NOTE, "a rate falls short; solving the finest level again with %s",
         trial.change);
    inquiry->trial = trial;
    inquiry->repeated = NULL;
    mc_status status = attempt(scope, repeat, inquiry);
    if (inquiry->repeated)
        scope_free(inquiry->repeated->scope);
    if (status != MC_DONE && inquiry->runs->interrupted)
        fail(scope, status, "%s", failure_message(scope));
    if (status != MC_DONE) {
        PUSH(scope, inquiry->series->remarks,
             text_format(scope, "%s is not ruled out, as the solve with %s failed: %s",
                         trial.suspect, trial.change, failure_message(scope)));
        return false;
    }
    IntList swamped = {0}, affected = {0}, rest = {0};
    EACH (norm, inquiry->unexplained) {
        double moved = movement(inquiry, *norm);
        IntList *list = moved >= SWAMPED ? &swamped : moved >= AFFECTED ? &affected : &rest;
        PUSH(scope, *list, *norm);
    }
    blame(inquiry, swamped, "has swamped");
    blame(inquiry, affected, "affects");
    inquiry->unexplained = rest;
    return true;
}

/* Differences between levels are free of the other discretisation's error, which they share. */
static int list_trials(const LevelSeries *series, Trial trials[static 2])
{
    int finest = series->levels.count - 1, count = 0;
    Variation same = series_variation(series, finest), tighter = same, finer = same;
    bool adaptive = series->method == METHOD_ADAPTIVE;
    double tolerance = series->levels.items[finest].tolerance;
    tighter.tolerance_factor = adaptive ? 0.01 : fmin(0.01, 10 * TIGHTEST_TOLERANCE / tolerance);
    if (series->refined != REFINED_TOLERANCE && tolerance > TIGHTEST_TOLERANCE)
        trials[count++] = (Trial){
            tighter, adaptive ? "the tolerance in time" : "the solver's tolerance",
            "a tighter tolerance", adaptive ? "lower time.tolerance" : "lower solver.tolerance"};
    if (series->known && series->refined != REFINED_MESH && !isnan(series->levels.items[0].h)) {
        finer.refinements++;
        trials[count++] = (Trial){finer, "the error in space", "a mesh twice as fine",
                                  "refine the mesh, or choose a solution that the elements hold"};
    } else if (series->known && series->refined == REFINED_MESH && !adaptive &&
               series->method != METHOD_STEADY) {
        finer.step_halvings++;
        trials[count++] = (Trial){finer, "the error in time", "half the step",
                                  "shorten the step, or choose a solution that is linear in time"};
    }
    return count;
}

void explain_shortfalls(RunSet *runs, LevelSeries *series, Simulation *finest)
{
    Scope *scope = runs->scope;
    int last = series->levels.count - 1;
    Inquiry inquiry = {runs, series, finest, .measured = series->levels.items[last].norms};
    for (int norm = 0; norm < inquiry.measured.count; norm++) {
        double expected = series_expected_rate(series, norm);
        if (series_rate(series, last, norm) < (isnan(expected) ? MIN_SLOPE : expected - SHORTFALL))
            PUSH(scope, inquiry.unexplained, norm);
    }
    Trial trials[2];
    TextList cleared = {0};
    int count = list_trials(series, trials);
    for (int i = 0; i < count && inquiry.unexplained.count; i++)
        if (hold_trial(&inquiry, trials[i]))
            PUSH(scope, cleared, trials[i].change);
    if (!inquiry.unexplained.count)
        return;
    const char *evidence = text_format(scope, ", and moves by under %g%% with %s", 100 * AFFECTED,
                                       text_join(scope, cleared, " or "));
    PUSH(
        scope, series->remarks,
        text_format(scope,
                    "%s: the norm falls more slowly than expected%s; the levels may be too coarse, "
                    "or the solution not smooth%s",
                    names_of(&inquiry, inquiry.unexplained), cleared.count ? evidence : "",
                    series->known && yaml_child(runs->source->document, "reference")
                        ? ", or the reference not that of these equations"
                        : ""));
}
