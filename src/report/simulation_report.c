#include "report/simulation_report.h"

#include <math.h>
#include <string.h>

#include "base/comm.h"
#include "base/units.h"
#include "commands/describe.h"
#include "io/mapping.h"
#include "io/mesh/netcdf_input.h"
#include "io/plot/markup.h"
#include "report/pictures/pictures.h"
#include "report/report.h"

/* Whether the name is the whole, or one of its components. */
static bool belongs_to(const char *name, const char *whole)
{
    size_t length = strlen(whole);
    if (strncmp(name, whole, length) != 0)
        return false;
    const char *rest = name + length;
    return !*rest || (*rest == '_' && rest[1] && !rest[1 + strspn(rest + 1, "xyz")]);
}

static const char *after_the_dot(const char *name)
{
    const char *dot = strrchr(name, '.');
    return dot ? dot + 1 : name;
}

static bool is_leading(const char *name)
{
    static const char *const leading[] = {"phi",          "phi_e",    "tension",
                                          "displacement", "pressure", "volume"};
    for (int i = 0; i < COUNT(leading); i++)
        if (belongs_to(after_the_dot(name), leading[i]))
            return true;
    return false;
}

/* Results are in the base units, whichever a model declares. */
static const char *unit_of(Scope *scope, const Problem *problem, const char *name)
{
    static const char *const usual[][2] = {
        {"volume", "µL"},     {"pressure", "kPa"},      {"stress", "kPa"},  {"tension", "kPa"},
        {"activation", "ms"}, {"repolarisation", "ms"}, {"duration", "ms"}, {"speed", "mm/ms"}};
    bool physical = problem_find_field(problem, "phi") ||
                    problem_find_field(problem, "displacement") ||
                    problem_find_field(problem, name);
    const char *unit = NULL;
    EACH (field, problem->fields)
        if (text_equal(name, (*field)->name) || belongs_to(after_the_dot(name), (*field)->name))
            unit = (*field)->unit;
    for (int i = 0; physical && i < COUNT(usual); i++)
        if (belongs_to(after_the_dot(name), usual[i][0]) && (!unit || strchr(unit, 'L')))
            return usual[i][1];
    return unit && !unit_needs_converting(scope, unit) ? text_format(scope, "%s", unit) : "";
}

static Numbers rows_of(const Simulation *simulation)
{
    return (Numbers){probe_table_columns(simulation->probes), simulation->rows};
}

/* Such as an integral, whose name says nothing of its unit. */
static bool is_named_by_the_case(const YamlNode *root, const char *name)
{
    const YamlNode *output = yaml_child(root, "output");
    for (int i = 0; i < yaml_count(output); i++)
        if (yaml_child(output->children.items[i], name))
            return true;
    return false;
}

static bool is_of_a_probe(Scope *scope, const YamlNode *root, const char *name)
{
    int length = (int)(after_the_dot(name) - name) - 1;
    return length > 0 &&
           yaml_child(yaml_find(root, "output.probes"), text_format(scope, "%.*s", length, name));
}

static TraceList traces_of(Scope *scope, const Setup *setup, Numbers rows, Curve model)
{
    TraceList traces = {0};
    for (int column = 1; column < rows.names.count; column++) {
        const char *name = text_format(scope, "%s", rows.names.items[column]);
        const char *unit =
            is_named_by_the_case(setup->root, name) ? "" : unit_of(scope, setup->problem, name);
        Curve thinned = thinned_column(scope, &rows, column);
        model.x = thinned.x;
        model.y = thinned.y;
        PUSH(scope, traces,
             (Trace){name, unit, is_leading(name), is_of_a_probe(scope, setup->root, name), model});
    }
    return traces;
}

TraceList report_traces(Scope *scope, const Simulation *simulation, Curve model)
{
    return traces_of(scope, &simulation->physics->setup, rows_of(simulation), model);
}

/* By the first column that is a potential, a volume or the like. */
static const char *last_cycles_section(Scope *scope, const Simulation *simulation)
{
    Html html = {.scope = scope};
    Numbers rows = rows_of(simulation);
    for (int column = 1; column < rows.names.count; column++)
        if (is_leading(rows.names.items[column])) {
            traces_emit(&html, traces_of(scope, &simulation->physics->setup,
                                         last_cycles(&rows, column), (Curve){0}));
            break;
        }
    return html_text(&html);
}

static Pictures pictures_of(Scope *scope, const Problem *problem, const Snapshots *snapshots)
{
    Pictures pictures = {snapshots->mesh, .file = snapshots->file};
    const Quantities *quantities = &snapshots->quantities;
    for (int i = 0; i < quantities->columns.count; i++) {
        const char *name = quantities->columns.items[i].name;
        const double *latest = snapshots->values + (size_t)i * (size_t)problem->mesh->nodes.count;
        PUSH(scope, pictures.subjects,
             (Subject){name, unit_of(scope, problem, name), quantities->cells.items[i],
                       is_leading(name), snapshots->file ? NULL : latest, i});
    }
    return pictures;
}

const char *report_last_state(Scope *scope, Simulation *simulation)
{
    const DofMap *dofmap = simulation->system->dofmap;
    if (!dofmap->problem->mesh->dimension)
        return "";
    Html html = {.scope = scope_child(scope)};
    Snapshots *snapshots = snapshots_new(html.scope, dofmap, NULL);
    snapshots_append(snapshots, simulation->stepper->time, simulation_state(simulation));
    Pictures pictures = pictures_of(html.scope, dofmap->problem, snapshots);
    PUSH(html.scope, pictures.times, simulation->stepper->time);
    if (comm_is_root())
        pictures_emit(&html, &pictures);
    const char *text = text_join(scope, html.lines, "\n");
    scope_free(html.scope);
    return text;
}

typedef struct {
    Scope *scope;
    const Problem *problem;
    Pictures *pictures;
} MapReading;

/* What has not happened is negative in the file. */
static void read_maps(const Netcdf *file, void *argument)
{
    const MapReading *reading = argument;
    Scope *scope = reading->scope;
    const Field *phi = problem_find_field(reading->problem, "phi");
    TextList names = netcdf_names(file, "name_nod_var", netcdf_dimension(file, "num_nod_var"));
    for (int i = 0; phi && i < names.count; i++) {
        const char *name = text_format(scope, "%s", names.items[i]);
        RealList map = netcdf_last_record(scope, file, text_format(scope, "vals_nod_var%d", i + 1));
        EACH (value, map)
            *value = *value < 0 ? NAN : *value;
        if (map.count == reading->problem->mesh->nodes.count)
            PUSH(scope, reading->pictures->subjects,
                 (Subject){name, unit_of(scope, reading->problem, name), phi->cells, true,
                           .latest = map.items});
    }
}

static const char *fields_section(Scope *scope, const Folder *folder, const Problem *problem,
                                  const Snapshots *snapshots)
{
    Html html = {.scope = scope};
    Pictures pictures = pictures_of(scope, problem, snapshots);
    pictures.times = field_file_times(snapshots->file);
    const char *path = folder_file(scope, folder, "maps.e");
    Mapping maps = mapping_of(scope, path);
    if (!maps.problem)
        netcdf_read(scope, path, maps.bytes, maps.size, read_maps,
                    &(MapReading){scope, problem, &pictures});
    pictures_emit(&html, &pictures);
    return html_text(&html);
}

static const char *loops_section(Scope *scope, const Folder *folder, const Simulation *simulation)
{
    if (!simulation->physics->setup.circulation)
        return "";
    Html html = {.scope = scope}, left = html, right = html;
    Numbers rows = rows_of(simulation);
    html_image(&left, folder_file(scope, folder, "pv-loops.svg"), "The latest beats");
    html_image(&right, folder_file(scope, folder, "wiggers.svg"), "The same against time");
    loops_emit(&left, &rows);
    if (right.lines.count)
        EMIT(&html, "<div class='pair'><div>%s</div>%s</div>", html_text(&left), html_text(&right));
    else
        html = left;
    report_table(&html, folder, "beats.csv");
    return html_text(&html);
}

static const char *steps_section(Scope *scope, const Folder *folder, bool steady)
{
    const char *columns[] = {steady ? "load" : "time", "newton_iterations", "linear_iterations",
                             "step"};
    static const char *const titles[] = {"", "Newton iterations", "linear iterations", "step (ms)"};
    enum { STEP = 3 };
    Numbers steps = table_read(scope, folder_file(scope, folder, "steps.csv"),
                               (TextList){columns, .count = COUNT(columns)});
    if (!numbers_rows(&steps))
        return "";
    Html html = {.scope = scope};
    EMIT(&html, "<div class='plots'>");
    for (int i = steady; i < STEP; i++) {
        int column = i ? i : STEP;
        Curve curve = thinned_column(scope, &steps, column);
        curve.label = "";
        curve.marked = curve.x.count < 30;
        html_plot(&html, &(Plot){titles[column],
                                 {.label = steady ? "share of the load" : "time (ms)"},
                                 {.logarithmic = column == STEP, .counts = column != STEP},
                                 {&curve, 1, 1},
                                 .compact = true});
    }
    EMIT(&html, "</div>");
    return html_text(&html);
}

static void describe(void *simulation)
{
    describe_simulation(simulation);
}

/* What `monocor check` prints. */
static const char *problem_section(Scope *scope, Simulation simulation)
{
    MessageLog *messages = NEW(scope, MessageLog, 1);
    messages->channel = MC_TEXT;
    simulation.scope = listening_scope(scope, message_log_listener(messages));
    attempt(simulation.scope, describe, &simulation);
    TextList lines = message_log_lines(scope, messages);
    EACH (line, lines)
        *line = escape_xml(scope, *line);
    return text_format(scope, "<pre class='problem'>%s</pre>", text_join(scope, lines, "\n"));
}

void report_run(Page *page, const Folder *folder, const Simulation *simulation,
                const Snapshots *snapshots)
{
    Scope *scope = page->scope;
    bool steady = simulation->settings.timing.method == METHOD_STEADY;
    if (snapshots && snapshots->file)
        page_add(page, "Fields",
                 fields_section(scope, folder, simulation->physics->setup.problem, snapshots));
    Html traces = {.scope = scope};
    traces_emit(&traces, report_traces(scope, simulation, (Curve){0}));
    page_add(page, steady ? "Values" : "Traces", html_text(&traces));
    page_add(page, "The last two cycles", last_cycles_section(scope, simulation));
    page_add(page, "Loops", loops_section(scope, folder, simulation));
    page_add(page, "Steps", steps_section(scope, folder, steady));
    page_add(page, "Problem", problem_section(scope, *simulation));
}
