#include "report/report.h"

#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "base/comm.h"
#include "io/table/table.h"
#include "report/case_listing.h"

enum { TABLE_ROWS = 200, TABLE_COLUMNS = 40 };

void report_table(Html *html, const Folder *folder, const char *name)
{
    Scope *scope = html->scope;
    Numbers numbers = table_read(scope, folder_file(scope, folder, name), (TextList){0});
    int rows = numbers_rows(&numbers), first = (int)fmax(rows - TABLE_ROWS, 0);
    int columns = (int)fmin(numbers.names.count, TABLE_COLUMNS);
    TextTable table = {scope, .caption = name};
    if (first || columns < numbers.names.count)
        table.caption = text_format(scope, "%s: the last %d of %d rows, in %d of %d columns", name,
                                    rows - first, rows, columns, numbers.names.count);
    for (int column = 0; column < columns; column++)
        text_table_heading(&table, numbers.names.items[column]);
    for (int row = first; row < rows; row++)
        for (int column = 0; column < columns; column++)
            text_table_number(&table, "%.7g", numbers_at(&numbers, row, column));
    if (rows)
        html_table(html, &table);
}

const char *report_versions(Scope *scope)
{
    return text_format(scope, "monocor %s, SUNDIALS %s, SuiteSparse %s", MC_VERSION,
                       sundials_version, suitesparse_version(scope));
}

const char *duration_text(Scope *scope, double seconds)
{
    if (seconds < 120)
        return text_format(scope, "%.3g s", seconds);
    if (seconds < 7200)
        return text_format(scope, "%.3g min", seconds / 60);
    return text_format(scope, "%.3g h", seconds / 3600);
}

static void add_count(Page *page, const char *label, long count)
{
    if (count)
        PUSH(page->scope, page->figures, (Figure){label, text_format(page->scope, "%ld", count)});
}

static void add_figures(Page *page, const Summary *summary)
{
    Scope *scope = page->scope;
    if (summary->method != METHOD_STEADY)
        PUSH(scope, page->figures,
             (Figure){"time reached", text_format(scope, "%.7g ms", summary->time)});
    PUSH(scope, page->figures, (Figure){"method", method_names[summary->method]});
    add_count(page, "unknowns", summary->dofs);
    add_count(page, "steps", summary->steps);
    add_count(page, "Newton iterations", summary->newton_iterations);
    add_count(page, "resumptions", summary->resumptions);
    PUSH(scope, page->figures,
         (Figure){"on the clock", duration_text(scope, clock_seconds() - summary->started)});
}

static void emit_bar(Html *html, const char *name, double seconds, double total)
{
    if (seconds > 1e-3 * total)
        EMIT(html, "<span>%s</span><i style='width: %.1f%%'></i><span class='number'>%s</span>",
             name, 100 * seconds / total, duration_text(html->scope, seconds));
}

static void emit_phases(Html *html, const Summary *summary)
{
    double total = clock_seconds() - summary->started, other = total;
    EMIT(html, "<figure><figcaption>Time on the clock</figcaption><div class='bars'>");
    for (Phase phase = 0; phase < PHASE_COUNT; phase++) {
        emit_bar(html, phase_names[phase], summary->seconds[phase], total);
        other -= summary->seconds[phase];
    }
    emit_bar(html, "other", other, total);
    EMIT(html, "</div></figure>");
}

static void add_origin(TextTable *table, const char *name, const char *value)
{
    text_table_word(table, name);
    text_table_word(table, value);
}

static void emit_origins(Html *html, const Report *report)
{
    Scope *scope = html->scope;
    const Summary *summary = report->summary;
    TextTable table = {scope, .caption = ""};
    text_table_heading(&table, "made with");
    text_table_heading(&table, "");
    add_origin(&table, "versions", report_versions(scope));
    add_origin(&table, "kernels",
               text_format(scope, "%s, on %d thread%s", summary->native ? "native" : "tape",
                           summary->threads, summary->threads == 1 ? "" : "s"));
    if (summary->ranks > 1)
        add_origin(&table, "ranks", text_format(scope, "%d", summary->ranks));
    add_origin(&table, "linear solver",
               text_format(scope, "%s: %ld iterations, %ld factorisations",
                           linear_names[summary->linear], summary->linear_iterations,
                           summary->factorisations));
    const Fingerprint *fingerprint = &report->folder->fingerprint;
    FingerprintLines lines = fingerprint_lines(scope, fingerprint->all);
    EACH (line, lines)
        if (fingerprint_line_is_file(*line))
            add_origin(&table, line->path, line->value);
    html_table(html, &table);
}

typedef struct {
    Scope *scope;
    Report report;
    const char *failure;
} Ending;

static void write_report(void *argument)
{
    const Ending *ending = argument;
    const Report *report = &ending->report;
    const Folder *folder = report->folder;
    Scope *scope = ending->scope;
    Page page = {.scope = scope,
                 .title = case_file_name(folder->source),
                 .command = folder->command,
                 .status = summary_status(ending->failure, report->interrupted),
                 .message = ending->failure,
                 .warnings = message_log_lines(scope, folder->warnings)};
    report->fill(&page, report->context);
    add_figures(&page, report->summary);
    Html html = {.scope = scope};
    EMIT(&html, "<div class='pair'><div>");
    case_listing_emit(&html, folder->source->document);
    EMIT(&html, "</div><div>");
    emit_origins(&html, report);
    emit_phases(&html, report->summary);
    EMIT(&html, "</div></div>");
    page_add(&page, "Case", html_text(&html));
    page_write(&page, folder_file(scope, folder, REPORT_NAME));
}

static void write_report_once(void *argument)
{
    comm_on_root(write_report, argument);
}

/* The report comes first, so that no summary says "done" without one. */
const char *report_conclude(Scope *scope, Report report, mc_status *status, const char *failure)
{
    Ending ending = {scope_child(scope), report, failure};
    mc_status written = attempt(scope, write_report_once, &ending);
    scope_free(ending.scope);
    if (written != MC_DONE && !failure) {
        *status = written;
        failure = text_format(scope, "%s", failure_message(scope));
        report.interrupted = false;
    }
    summary_conclude(scope, report.summary, report.folder, failure, report.interrupted);
    return failure;
}
