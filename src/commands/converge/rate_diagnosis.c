#include "commands/converge/rate_diagnosis.h"

#include <math.h>

#include "base/text.h"

/* A rate falls short if it is SHORTFALL below the expected one. Against the tolerance, where none
 * is expected, it falls short below MIN_SLOPE. */
static const double SHORTFALL = 0.1, MIN_SLOPE = 0.5;
/* Fractions by which a norm may move. The first is about what it takes to lower a rate by the
 * shortfall; by the second, at least half of a first-order error comes from elsewhere. */
static const double AFFECTED = 0.03, DOMINATED = 0.25;

/* A solve of the finest level with one source of error, the suspect, made smaller. */
typedef struct {
    Variation variation;
    const char *suspect, *change, *advice;
} Repeat;

typedef struct {
    RunSet *runs;
    Levels *levels;
    Simulation *finest, *repeated;
    NormList measured, again;
    IntList unexplained; /* the norms that fall short for no reason found so far */
    Repeat repeat;
} Diagnosis;

static void solve_again(void *argument)
{
    Diagnosis *diagnosis = argument;
    Scope *scope = diagnosis->runs->scope;
    diagnosis->repeated = run_set_prepare(diagnosis->runs, diagnosis->repeat.variation);
    run_set_solve(diagnosis->runs, diagnosis->repeated, NULL);
    diagnosis->again = diagnosis->levels->known
                           ? norms_of_error(scope, diagnosis->repeated)
                           : norms_of_difference(scope, diagnosis->repeated, diagnosis->finest);
}

/* How far the repeat moved an error, or the solution, as a fraction of the norm in the table. */
static double movement(const Diagnosis *diagnosis, int norm)
{
    double ratio = diagnosis->again.items[norm].value / diagnosis->measured.items[norm].value;
    return diagnosis->levels->known ? fabs(ratio - 1) : ratio;
}

static const char *names_of(const Diagnosis *diagnosis, IntList norms)
{
    Scope *scope = diagnosis->runs->scope;
    TextList names = {0};
    EACH (norm, norms)
        PUSH(scope, names, norm_title(scope, &diagnosis->measured.items[*norm]));
    return text_join(scope, names, ", ");
}

static void blame(Diagnosis *diagnosis, IntList norms, const char *verb)
{
    if (!norms.count)
        return;
    Scope *scope = diagnosis->runs->scope;
    int worst = norms.items[0];
    EACH (norm, norms)
        if (movement(diagnosis, *norm) > movement(diagnosis, worst))
            worst = *norm;
    const char *evidence =
        diagnosis->levels->known
            ? "with %s, the finest level's %s error goes from %.2e to %.2e"
            : "with %s, the finest level, whose %s difference is %.2e, moves by %.2e";
    evidence =
        text_format(scope, evidence, diagnosis->repeat.change,
                    norm_title(scope, &diagnosis->measured.items[worst]),
                    diagnosis->measured.items[worst].value, diagnosis->again.items[worst].value);
    PUSH(scope, diagnosis->levels->remarks,
         text_format(scope, "%s %s %s: %s; %s", diagnosis->repeat.suspect, verb,
                     names_of(diagnosis, norms), evidence, diagnosis->repeat.advice));
}

/* Returns whether the repeat could be made. */
static bool try_repeat(Diagnosis *diagnosis, Repeat repeat)
{
    Scope *scope = diagnosis->runs->scope;
    tell(scope, MC_NOTE, "a rate falls short; solving the finest level again with %s",
         repeat.change);
    diagnosis->repeat = repeat;
    diagnosis->repeated = NULL;
    mc_status status = attempt(scope, solve_again, diagnosis);
    if (diagnosis->repeated)
        scope_free(diagnosis->repeated->scope);
    if (status != MC_DONE && diagnosis->runs->interrupted)
        fail(scope, status, "%s", failure_message(scope));
    if (status != MC_DONE) {
        PUSH(scope, diagnosis->levels->remarks,
             text_format(scope, "%s is not ruled out, as the solve with %s failed: %s",
                         repeat.suspect, repeat.change, failure_message(scope)));
        return false;
    }
    IntList dominated = {0}, affected = {0}, rest = {0};
    EACH (norm, diagnosis->unexplained) {
        double moved = movement(diagnosis, *norm);
        if (moved >= DOMINATED)
            PUSH(scope, dominated, *norm);
        else if (moved >= AFFECTED)
            PUSH(scope, affected, *norm);
        else
            PUSH(scope, rest, *norm);
    }
    blame(diagnosis, dominated, "has swamped");
    blame(diagnosis, affected, "affects");
    diagnosis->unexplained = rest;
    return true;
}

/* Differences between levels are free of the other discretisation's error, which they share. */
static int list_repeats(const Levels *levels, Repeat repeats[static 2])
{
    int finest = levels->all.count - 1, count = 0;
    Variation same = level_variation(levels, finest), tighter = same, finer = same;
    bool adaptive = levels->method == METHOD_ADAPTIVE;
    double tolerance = levels->all.items[finest].tolerance;
    tighter.tolerance_factor = adaptive ? 0.01 : fmin(0.01, 10 * TIGHTEST_TOLERANCE / tolerance);
    if (levels->refined != REFINED_TOLERANCE && tolerance > TIGHTEST_TOLERANCE)
        repeats[count++] = (Repeat){
            tighter, adaptive ? "the tolerance in time" : "the solver's tolerance",
            "a tighter tolerance", adaptive ? "lower time.tolerance" : "lower solver.tolerance"};
    if (levels->known && levels->refined != REFINED_MESH && !isnan(levels->all.items[0].h)) {
        finer.refinements++;
        repeats[count++] = (Repeat){finer, "the error in space", "a mesh twice as fine",
                                    "refine the mesh, or choose a solution that the elements hold"};
    } else if (levels->known && levels->refined == REFINED_MESH && !adaptive &&
               levels->method != METHOD_STEADY) {
        finer.step_halvings++;
        repeats[count++] =
            (Repeat){finer, "the error in time", "half the step",
                     "shorten the step, or choose a solution that is linear in time"};
    }
    return count;
}

/* A norm that rose and then fell faster than it should has done so by chance. */
static bool falls_short(const Levels *levels, int norm)
{
    int last = levels->all.count - 1;
    double expected = levels_expected_rate(levels, norm), rate = level_rate(levels, last, norm);
    if (rate < (isnan(expected) ? MIN_SLOPE : expected - SHORTFALL))
        return true;
    return last > 1 && level_rate(levels, last - 1, norm) < 0 && rate > expected + MIN_SLOPE;
}

void explain_shortfalls(RunSet *runs, Levels *levels, Simulation *finest)
{
    Scope *scope = runs->scope;
    int last = levels->all.count - 1;
    Diagnosis diagnosis = {runs, levels, finest, .measured = levels->all.items[last].norms};
    for (int norm = 0; norm < diagnosis.measured.count; norm++)
        if (falls_short(levels, norm))
            PUSH(scope, diagnosis.unexplained, norm);
    Repeat repeats[2];
    TextList cleared = {0};
    int count = list_repeats(levels, repeats);
    for (int i = 0; i < count && diagnosis.unexplained.count; i++)
        if (try_repeat(&diagnosis, repeats[i]))
            PUSH(scope, cleared, repeats[i].change);
    if (!diagnosis.unexplained.count)
        return;
    const char *evidence = text_format(scope, ", and moves by under %g%% with %s", 100 * AFFECTED,
                                       text_join(scope, cleared, " or "));
    PUSH(
        scope, levels->remarks,
        text_format(scope,
                    "%s: the norm falls more slowly than expected%s; the levels may be too coarse, "
                    "or the solution not smooth%s",
                    names_of(&diagnosis, diagnosis.unexplained), cleared.count ? evidence : "",
                    levels->known && runs->source->physics.common.reference.section
                        ? ", or the reference not that of these equations"
                        : ""));
}
