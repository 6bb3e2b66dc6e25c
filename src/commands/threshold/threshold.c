#include "commands/threshold/threshold.h"

#include <math.h>

#include "base/text.h"
#include "case/evaluate.h"
#include "commands/threshold/trials.h"
#include "io/output.h"
#include "io/plot/plot.h"
#include "report/report.h"

enum { MAX_SCANNED = 2, MAX_VALUES = 10000, MAX_BISECTIONS = 60 };
static const double USUAL_PRECISION = 0.01, FINEST_PRECISION = 1e-12;

typedef struct {
    RunSet *runs;
    Folder *folder;
    Trials trials;
    int scanned;                /* these come first among the varied parameters */
    RealList axes[MAX_SCANNED]; /* their values */
    const YamlNode *between;    /* NULL if nothing is bisected */
    double failing, succeeding, precision;
    RealList results; /* a threshold, or 1 or 0, for each point so far; the first axis is slowest */
} Search;

static void vary(const Setup *setup, TextList *varied, const char *name, Place place)
{
    const YamlNode *parameters = yaml_child(setup->root, "parameters");
    const YamlNode *parameter = yaml_child(parameters, name);
    TextList known = {0};
    for (int i = 0; i < yaml_count(parameters); i++)
        PUSH(setup->scope, known, parameters->children.items[i]->key);
    if (!parameter)
        reject(setup->scope, place, "there is no parameter '%s'; %s", name,
               known.count ? text_advice(setup->scope, name, known) : "add it under 'parameters'");
    if (parameter->kind != YAML_TEXT)
        reject(setup->scope, place, "'%s' is a table; vary a number that multiplies it", name);
    EACH (other, *varied)
        if (text_equal(*other, name))
            reject(setup->scope, place, "'%s' is scanned already; scan it or bisect it", name);
    PUSH(setup->scope, *varied, name);
}

static RealList read_axis(const Setup *setup, const YamlNode *node)
{
    Scope *scope = setup->scope;
    RealList values = {0};
    if (node->kind == YAML_LIST) {
        EACH (item, node->children)
            PUSH(scope, values, evaluate_number(setup, *item, 0));
        if (!values.count)
            reject(scope, node->place, "there is nothing to scan; give some values");
        return values;
    }
    double from = evaluate_number(setup, yaml_require(scope, node, "from"), 0);
    double to = evaluate_number(setup, yaml_require(scope, node, "to"), 0);
    int count = evaluate_integer(setup, yaml_require(scope, node, "count"), 2, MAX_VALUES, 0);
    for (int i = 0; i < count; i++)
        PUSH(scope, values, from + (to - from) * i / (count - 1));
    return values;
}

static void read_bracket(const Setup *setup, const YamlNode *section, Search *search)
{
    const YamlNode *between = search->between = yaml_require(setup->scope, section, "between");
    const YamlNode *precision = yaml_child(section, "precision");
    if (between->children.count == 2) {
        search->failing = evaluate_number(setup, between->children.items[0], 0);
        search->succeeding = evaluate_number(setup, between->children.items[1], 0);
    }
    if (search->failing == search->succeeding)
        reject(setup->scope, between->place,
               "this is no bracket; give a value that fails and then one that succeeds");
    search->precision = evaluate_positive(setup, precision, USUAL_PRECISION);
    if (precision && (search->precision < FINEST_PRECISION || search->precision >= 1))
        reject(setup->scope, precision->place,
               "'precision' is %g; give a fraction from %g to below 1", search->precision,
               FINEST_PRECISION);
}

static void read_search(Search *search)
{
    Scope *scope = search->runs->scope;
    const YamlNode *root = search->runs->root, *section = yaml_child(root, "threshold");
    if (!section)
        reject(scope, root->place,
               "this case seeks nothing; give it 'threshold: {parameter, between, success}'");
    Setup setup = {.scope = scope, .root = root, .graph = graph_new(scope)};
    setup.given = with_parameters(&setup, names_root(setup.graph));
    const YamlNode *scan = yaml_child(section, "scan");
    TextList varied = {0};
    search->scanned = yaml_count(scan);
    if (search->scanned > MAX_SCANNED)
        reject(scope, scan->place, "this scans %d parameters; give one or two", search->scanned);
    for (int i = 0; i < search->scanned; i++) {
        const YamlNode *axis = scan->children.items[i];
        vary(&setup, &varied, axis->key, axis->key_place);
        search->axes[i] = read_axis(&setup, axis);
    }
    if (!search->scanned || yaml_child(section, "parameter") || yaml_child(section, "between") ||
        yaml_child(section, "precision")) {
        const YamlNode *parameter = yaml_require(scope, section, "parameter");
        vary(&setup, &varied, parameter->text, parameter->place);
        read_bracket(&setup, section, search);
    }
    search->trials = trials_new(search->runs, varied, search->folder);
}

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
    for (int i = 0;
         i < MAX_BISECTIONS && fabs(succeeding - failing) > search->precision * fabs(succeeding);
         i++) {
        *value = failing / 2 + succeeding / 2;
        *(trial_succeeds(&search->trials, values) ? &succeeding : &failing) = *value;
    }
    return succeeding;
}

static int point_count(const Search *search)
{
    int count = 1;
    for (int i = 0; i < search->scanned; i++)
        count *= search->axes[i].count;
    return count;
}

static void fill_point(const Search *search, int point, double *values)
{
    for (int i = search->scanned - 1; i >= 0; i--) {
        values[i] = search->axes[i].items[point % search->axes[i].count];
        point /= search->axes[i].count;
    }
}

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
        fill_point(search, point, values);
        Curve *curve = &outcomes[search->results.items[point] != 0];
        add_point(scope, curve, values[0], values[1]);
        add_point(scope, curve, NAN, NAN);
    }
    plot->y.label = search->trials.varied.items[1];
    PUSH(scope, plot->curves, outcomes[1]);
    PUSH(scope, plot->curves, outcomes[0]);
}

static void write_plot(const Search *search)
{
    Scope *scope = scope_child(search->runs->scope);
    const char *const *names = search->trials.varied.items;
    Plot plot = {.x.label = names[0], .y.label = "success"};
    if (search->between)
        plot.y.label = text_format(scope, "threshold of %s", names[search->scanned]);
    plot.title = plot.y.label;
    (search->scanned == 2 && !search->between ? plot_map : plot_curves)(scope, search, &plot);
    output_write(scope, text_format(scope, "%s/scan.svg", search->folder->path),
                 plot_svg(scope, &plot));
    scope_free(scope);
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
    const char *outcome = !search->between ? (result != 0 ? "succeeds" : "fails")
                          : isnan(result)
                              ? "no threshold"
                              : text_format(scope, "threshold %s = %.10g",
                                            search->trials.varied.items[search->scanned], result);
    tell(scope, MC_TEXT, "%s%s%s", trial_text(&search->trials, values, search->scanned),
         search->scanned ? ": " : "", outcome);
}

static void search_all(void *argument)
{
    Search *search = argument;
    read_search(search);
    Table *table = NULL;
    for (int point = 0; point < point_count(search); point++) {
        double values[MAX_SCANNED + 1] = {0};
        fill_point(search, point, values);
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
        write_plot(search);
    }
}

static void fill_report(Page *page, void *context)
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

void threshold(Scope *scope, const YamlNode *root, Folder *folder)
{
    Scope *work = scope_child(scope);
    Search search = {run_set_new(work, root), .folder = folder};
    RunSet *runs = search.runs;
    mc_status status = attempt(runs->scope, search_all, &search);
    const char *message =
        status == MC_DONE ? NULL : text_format(scope, "%s", failure_message(runs->scope));
    Report report = {folder, &runs->summary, runs->interrupted, fill_report, &search};
    if (folder->claimed)
        message = report_conclude(scope, report, &status, message);
    scope_free(work);
    if (message)
        fail(scope, status, "%s", message);
    tell(scope, MC_NOTE, "done in %d trials; the results and report.html are in %s",
         search.trials.count, folder->path);
}
