#include "commands/verify/verify_report.h"

#include <math.h>
#include <unistd.h>

#include "base/clock.h"
#include "io/output.h"
#include "io/plot/markup.h"
#include "report/case_listing.h"
#include "report/report.h"
#include "report/simulation_report.h"

enum { MAX_TRACES = 9, MAX_NORMS = 12 };
static const char COMMAND[] = "verify";

struct VerifyReport {
    Scope *scope;
    const char *path;
    Html in_hand, failing_cases, passing_cases;
    int case_count, passed, failed;
    double started;
};

VerifyReport *verify_report_new(Scope *scope, const char *folder)
{
    const char *path = text_format(scope, "%s/" REPORT_NAME, folder);
    output_make_folder(scope, folder);
    if (access(text_format(scope, "%s/" SUMMARY_NAME, folder), F_OK) == 0 ||
        (access(path, F_OK) == 0 && !page_is_of(scope, path, COMMAND)))
        reject(scope, (Place){.file = folder},
               "this holds other results than a verification's; choose another folder with --out");
    VerifyReport report = {.scope = scope,
                           .path = path,
                           .in_hand.scope = scope,
                           .failing_cases.scope = scope,
                           .passing_cases.scope = scope,
                           .started = clock_seconds()};
    return scope_copy(scope, &report, 1, sizeof report);
}

void verify_report_text(VerifyReport *report, const char *kind, const char *text)
{
    if (report)
        html_paragraph(&report->in_hand, kind, text);
}

static void emit_verdicts(Html *html, const Findings *findings, int first)
{
    Scope *scope = html->scope;
    if (first == findings->verdicts.count)
        return;
    EMIT(html, "<div class='table verdicts'><table><tr><th></th><th>quantity</th>"
               "<th class='number'>value</th><th>expected</th><th>source</th></tr>");
    for (int i = first; i < findings->verdicts.count; i++) {
        const Verdict *verdict = &findings->verdicts.items[i];
        EMIT(html,
             "<tr class='%s'><td>%s</td><td>%s</td><td class='number'>%s</td><td>%s</td>"
             "<td>%s</td></tr>",
             verdict->holds ? "done" : "failed", verdict->holds ? "pass" : "FAIL",
             escape_xml(scope, verdict->quantity),
             isnan(verdict->value) ? "none" : text_format(scope, "%.10g", verdict->value),
             escape_xml(scope, verdict->expected), escape_xml(scope, verdict->source));
    }
    EMIT(html, "</table></div>");
}

/* Only the text outlives the work on it. */
static void keep(VerifyReport *report, const Html *html)
{
    EMIT(&report->in_hand, "%s", html_text(html));
    scope_free(html->scope);
}

void verify_report_run(VerifyReport *report, const Findings *findings, int first,
                       const ExpectEntry *entry, const Simulation *simulation)
{
    if (!report)
        return;
    Html html = {.scope = scope_child(report->scope)};
    emit_verdicts(&html, findings, first);
    TraceList traces = report_traces(html.scope, simulation, (Curve){0}), checked = {0};
    EACH (trace, traces)
        if (trace->curve.x.count > 1 && checked.count < MAX_TRACES &&
            checks_use(html.scope, entry, trace->column.name))
            PUSH(html.scope, checked, *trace);
    traces_emit(&html, checked);
    keep(report, &html);
}

/* A norm is a column that has a rate. */
void verify_report_study(VerifyReport *report, const Findings *findings, int first,
                         const ExpectEntry *entry, Numbers table)
{
    if (!report)
        return;
    Html html = {.scope = scope_child(report->scope)};
    emit_verdicts(&html, findings, first);
    Plot plot = {
        "norms", {.label = "level", .counts = true}, {.logarithmic = true}, .compact = true};
    for (int i = 0; i < table.names.count && plot.curves.count < MAX_NORMS; i++) {
        const char *name = table.names.items[i];
        const char *rate = text_format(html.scope, "%s.rate", name);
        bool is_checked =
            checks_use(html.scope, entry, name) || checks_use(html.scope, entry, rate);
        if (!is_checked || numbers_column(&table, rate) < 0)
            continue;
        Curve curve = thinned_column(html.scope, &table, i);
        PUSH(html.scope, plot.curves,
             (Curve){name, curve.x, curve.y, .family = plot.curves.count, .marked = true});
    }
    EMIT(&html, "<div class='plots'>");
    if (plot.curves.count)
        html_plot(&html, &plot);
    EMIT(&html, "</div>");
    keep(report, &html);
}

void verify_report_end_case(VerifyReport *report, const char *path, const YamlNode *root,
                            const Findings *findings)
{
    if (!report)
        return;
    Html *html = findings->failed ? &report->failing_cases : &report->passing_cases;
    EMIT(html,
         "<details class='trial'%s><summary><span>%s</span><span class='status %s'>%d of %d "
         "passed</span></summary>\n%s",
         html->lines.count && !findings->failed ? "" : " open", escape_xml(html->scope, path),
         findings->failed ? "failed" : "done", findings->passed,
         findings->passed + findings->failed, html_text(&report->in_hand));
    if (root) {
        EMIT(html, "<details><summary>The case</summary>");
        case_listing_emit(html, root);
        EMIT(html, "</details>");
    }
    EMIT(html, "</details>");
    report->in_hand.lines.count = 0;
    report->case_count++;
    report->passed += findings->passed;
    report->failed += findings->failed;
}

void verify_report_write(VerifyReport *report, bool interrupted)
{
    if (!report)
        return;
    Scope *scope = report->scope;
    Figure figures[] = {{"passed", text_format(scope, "%d", report->passed)},
                        {"failed", text_format(scope, "%d", report->failed)},
                        {"on the clock", duration_text(scope, clock_seconds() - report->started)},
                        {"versions", report_versions(scope)}};
    const char *status = report->failed ? "failed" : "done";
    Page page = {.scope = scope,
                 .title = text_format(scope, "Verification of %d case%s", report->case_count,
                                      report->case_count == 1 ? "" : "s"),
                 .command = COMMAND,
                 .status = interrupted ? "interrupted" : status,
                 .message = interrupted ? "What was left has not been checked." : NULL,
                 .figures = {.items = figures, .count = COUNT(figures)}};
    page_add(&page, "Cases that fail", html_text(&report->failing_cases));
    page_add(&page, "Cases that pass", html_text(&report->passing_cases));
    bool replaces = access(report->path, F_OK) == 0;
    page_write(&page, report->path);
    tell(scope, MC_NOTE, "the report is %s%s", report->path,
         replaces ? ", in place of the earlier one" : "");
}
