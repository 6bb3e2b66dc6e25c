#include "commands/threshold/threshold.h"

#include <math.h>

#include "base/text.h"
#include "commands/threshold/search.h"
#include "report/report.h"

enum { MAX_BISECTIONS = 60 };

/* In a scan that is one empty cell of the table. */
static double report_no_threshold(const Search *search, const double *values, const char *why)
{
    Scope *scope = search->runs->scope;
    const char *text = trial_text(&search->trials, values, search->scanned + 1);
    if (!search->scanned)
        reject(scope, search->between->place, "%s %s; widen this bracket, or scan it", text, why);
    tell(scope, MC_WARNING, "%s: %s %s, so this point has no threshold",
         place_text(scope, search->between->place), text, why);
    return NAN;
}

static double bisect(Search *search, double *values)
{
    double failing = search->failing, succeeding = search->succeeding;
    double *value = &values[search->scanned];
    *value = succeeding;
    if (!trial_succeeds(&search->trials, values))
        return report_no_threshold(search, values, "still fails");
    *value = failing;
    if (trial_succeeds(&search->trials, values))
        return report_no_threshold(search, values, "succeeds already");
    for (int i = 0; i < MAX_BISECTIONS; i++) {
        if (fabs(succeeding - failing) <= search->precision * fabs(succeeding))
            break;
        *value = failing / 2 + succeeding / 2;
        if (trial_succeeds(&search->trials, values))
            succeeding = *value;
        else
            failing = *value;
    }
    return succeeding;
}

static Table *open_table(const Search *search)
{
    Scope *scope = search->runs->scope;
    TextList names = {0};
    for (int i = 0; i < search->scanned; i++)
        PUSH(scope, names, search->trials.varied.items[i]);
    PUSH(scope, names, search->between ? "threshold" : "success");
    return table_create(scope, text_format(scope, "%s/scan.csv", search->folder->path), names);
}

static void tell_result(const Search *search, const double *values, double result)
{
    Scope *scope = search->runs->scope;
    const char *outcome = result != 0 ? "succeeds" : "fails";
    if (search->between && isnan(result))
        outcome = "no threshold";
    else if (search->between)
        outcome = text_format(scope, "threshold %s = %.10g",
                              search->trials.varied.items[search->scanned], result);
    tell(scope, MC_TEXT, "%s%s%s", trial_text(&search->trials, values, search->scanned),
         search->scanned ? ": " : "", outcome);
}

static void search_all(void *argument)
{
    Search *search = argument;
    ThresholdCase source = threshold_read(search->runs->scope, search->runs->source->document);
    search_plan(search, &source);
    Table *table = NULL;
    for (int point = 0; point < search_point_count(search); point++) {
        double values[MAX_SCANNED + 1] = {0};
        search_point(search, point, values);
        double result =
            search->between ? bisect(search, values) : trial_succeeds(&search->trials, values);
        PUSH(search->runs->scope, search->results, result);
        tell_result(search, values, result);
        if (!search->scanned) {
            search->runs->summary.threshold = search->results.items;
            return;
        }
        values[search->scanned] = result;
        table = table ? table : open_table(search);
        table_append(table, values);
        search_write_plot(search);
    }
}

void threshold(Scope *scope, const Case *source, Folder *folder)
{
    Scope *work = scope_child(scope);
    Search search = {run_set_new(work, source), .folder = folder};
    RunSet *runs = search.runs;
    mc_status status = attempt(runs->scope, search_all, &search);
    const char *message =
        status == MC_DONE ? NULL : text_format(scope, "%s", failure_message(runs->scope));
    Report report = {folder, &runs->summary, runs->interrupted, search_fill_report, &search};
    if (folder->claimed)
        message = report_conclude(scope, report, &status, message);
    scope_free(work);
    if (message)
        fail(scope, status, "%s", message);
    tell(scope, MC_NOTE, "done in %d trials; the results and report.html are in %s",
         search.trials.count, folder->path);
}
