/* The plot of a scan, and the report of a search. */
#include "commands/threshold/search.h"

#include <math.h>

#include "base/text.h"
#include "io/output.h"
#include "io/plot/plot.h"
#include "report/report.h"

static void add_point(Scope *scope, Curve *curve, double x, double y)
{
    PUSH(scope, curve->x, x);
    PUSH(scope, curve->y, y);
}

/* A curve for each value of the second parameter. */
static void plot_curves(Scope *scope, const Search *search, Plot *plot)
{
    int curves = search->scanned == 2 ? search->axes[1].count : 1;
    for (int c = 0; c < curves; c++) {
        Curve curve = {plot->y.label, .family = c, .marked = true};
        if (search->scanned == 2)
            curve.label = text_format(scope, "%s = %.6g", search->trials.varied.items[1],
                                      search->axes[1].items[c]);
        for (int point = c; point < search->results.count; point += curves)
            add_point(scope, &curve, search->axes[0].items[point / curves],
                      search->results.items[point]);
        PUSH(scope, plot->curves, curve);
    }
}

/* A marker for each trial, with gaps so that no line joins them. */
static void plot_map(Scope *scope, const Search *search, Plot *plot)
{
    Curve outcomes[] = {{"fails", .family = 1, .dashed = true, .marked = true},
                        {"succeeds", .marked = true}};
    for (int point = 0; point < search->results.count; point++) {
        double values[MAX_SCANNED] = {0};
        search_point(search, point, values);
        Curve *curve = &outcomes[search->results.items[point] != 0];
        add_point(scope, curve, values[0], values[1]);
        add_point(scope, curve, NAN, NAN);
    }
    plot->y.label = search->trials.varied.items[1];
    PUSH(scope, plot->curves, outcomes[1]);
    PUSH(scope, plot->curves, outcomes[0]);
}

void search_write_plot(const Search *search)
{
    Scope *scope = scope_child(search->runs->scope);
    const char *const *names = search->trials.varied.items;
    Plot plot = {.x.label = names[0], .y.label = "success"};
    if (search->between)
        plot.y.label = text_format(scope, "threshold of %s", names[search->scanned]);
    plot.title = plot.y.label;
    if (search->scanned == 2 && !search->between)
        plot_map(scope, search, &plot);
    else
        plot_curves(scope, search, &plot);
    output_write(scope, text_format(scope, "%s/scan.svg", search->folder->path),
                 plot_svg(scope, &plot));
    scope_free(scope);
}

void search_fill_report(Page *page, void *context)
{
    const Search *search = context;
    Scope *scope = page->scope;
    const Trials *trials = &search->trials;
    const double *found = search->runs->summary.threshold;
    if (found)
        PUSH(scope, page->figures,
             (Figure){text_format(scope, "threshold of %s", trials->varied.items[0]),
                      text_format(scope, "%.7g", *found)});
    PUSH(scope, page->figures, (Figure){"trials", text_format(scope, "%d", trials->count)});
    Html scan = {.scope = scope}, traces = {.scope = scope}, table = {.scope = scope};
    html_image(&scan, folder_file(scope, search->folder, "scan.svg"), "scan.svg");
    report_table(&scan, search->folder, "scan.csv");
    if (scan.lines.count)
        page_add(page, "Scan", text_format(scope, "<div class='pair'>%s</div>", html_text(&scan)));
    TraceList both = {0};
    for (int succeeded = 1; succeeded >= 0; succeeded--)
        EACH (trace, trials->latest[succeeded].traces)
            PUSH(scope, both, *trace);
    traces_emit(&traces, both);
    page_add(page, "The latest success and failure", html_text(&traces));
    report_table(&table, search->folder, "trials.csv");
    page_add(page, "Trials", html_text(&table));
}
