#include "report/simulation_report.h"

#include <math.h>

#include "base/comm.h"
#include "io/mapping.h"
#include "io/mesh/netcdf_input.h"
#include "io/plot/markup.h"
#include "output/observer.h"
#include "physics/electrics/electrics.h"
#include "report/pictures/pictures.h"
#include "report/report.h"

static Numbers rows_of(const Simulation *simulation)
{
    return (Numbers){probe_table_columns(simulation->probes), simulation->rows};
}

static TraceList traces_of(Scope *scope, ColumnList columns, Numbers rows, Curve model)
{
    TraceList traces = {0};
    for (int column = 1; column < columns.count; column++) {
        Curve thinned = thinned_column(scope, &rows, column);
        model.x = thinned.x;
        model.y = thinned.y;
        PUSH(scope, traces, (Trace){column_copy(scope, columns.items[column]), model});
    }
    return traces;
}

TraceList report_traces(Scope *scope, const Simulation *simulation, Curve model)
{
    return traces_of(scope, probe_table_descriptions(simulation->probes), rows_of(simulation),
                     model);
}

/* The cycles are those of the first column that is a potential, a volume or the like. */
static const char *last_cycles_section(Scope *scope, const Simulation *simulation)
{
    Html html = {.scope = scope};
    Numbers rows = rows_of(simulation);
    ColumnList columns = probe_table_descriptions(simulation->probes);
    for (int column = 1; column < columns.count; column++)
        if (column_is_leading(&columns.items[column])) {
            traces_emit(&html, traces_of(scope, columns, last_cycles(&rows, column), (Curve){0}));
            break;
        }
    return html_text(&html);
}

static Pictures pictures_of(Scope *scope, const Snapshots *snapshots)
{
    Pictures pictures = {snapshots->mesh, .file = snapshots->file};
    const Quantities *quantities = &snapshots->quantities;
    for (int i = 0; i < quantities->columns.count; i++) {
        const Column *column = &quantities->columns.items[i];
        const double *latest = snapshots->values + (size_t)i * (size_t)snapshots->mesh->nodes.count;
        PUSH(scope, pictures.fields,
             (PicturedField){
                 .name = column->name,
                 .unit = column->unit,
                 .cells = quantities->cells.items[i],
                 .leading = column_is_leading(column),
                 .displaces = column->kind == COLUMN_DISPLACEMENT ? quantities->axes.items[i] : -1,
                 .latest = snapshots->file ? NULL : latest,
                 .variable = i});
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
    Pictures pictures = pictures_of(html.scope, snapshots);
    PUSH(html.scope, pictures.times, simulation->stepper->time);
    if (comm_is_root())
        pictures_emit(&html, &pictures);
    const char *text = text_join(scope, html.lines, "\n");
    scope_free(html.scope);
    return text;
}

typedef struct {
    Scope *scope;
    CellSet tissue;
    Pictures *pictures;
} MapReading;

/* A crossing that has not happened is negative in the file. */
static void read_maps(const Netcdf *file, void *argument)
{
    const MapReading *reading = argument;
    Scope *scope = reading->scope;
    TextList names = netcdf_names(file, "name_nod_var", netcdf_dimension(file, "num_nod_var"));
    for (int i = 0; i < names.count; i++) {
        const char *name = text_format(scope, "%s", names.items[i]);
        RealList map = netcdf_last_record(scope, file, text_format(scope, "vals_nod_var%d", i + 1));
        EACH (value, map)
            if (*value < 0)
                *value = NAN;
        if (map.count == reading->pictures->mesh->nodes.count)
            PUSH(scope, reading->pictures->fields,
                 (PicturedField){.name = name,
                                 .unit = activation_map_unit(name),
                                 .cells = reading->tissue,
                                 .leading = true,
                                 .displaces = -1,
                                 .latest = map.items});
    }
}

static const char *fields_section(Scope *scope, const Folder *folder, const Physics *physics,
                                  const Snapshots *snapshots)
{
    Html html = {.scope = scope};
    Pictures pictures = pictures_of(scope, snapshots);
    pictures.times = field_file_times(snapshots->file);
    const char *path = folder_file(scope, folder, "maps.e");
    Mapping maps = mapping_of(scope, path);
    if (physics->electrics && !maps.problem)
        netcdf_read(scope, path, maps.bytes, maps.size, read_maps,
                    &(MapReading){scope, physics->electrics->phi->cells, &pictures});
    pictures_emit(&html, &pictures);
    return html_text(&html);
}

static const char *loops_section(Scope *scope, const Folder *folder, const Simulation *simulation)
{
    if (!simulation->physics->circulation)
        return "";
    Html html = {.scope = scope}, left = html, right = html;
    Numbers rows = rows_of(simulation);
    html_image(&left, folder_file(scope, folder, "pv-loops.svg"), "The latest beats");
    html_image(&right, folder_file(scope, folder, "wiggers.svg"), "The same against time");
    loops_emit(&left, &rows, probe_table_descriptions(simulation->probes));
    if (right.lines.count)
        EMIT(&html, "<div class='pair'><div>%s</div>%s</div>", html_text(&left), html_text(&right));
    else
        html = left;
    report_table(&html, folder, "beats.csv");
    return html_text(&html);
}

static void emit_step_plot(Html *html, const Numbers *steps, int column, const char *title,
                           const char *x_label, PlotAxis y)
{
    Curve curve = thinned_column(html->scope, steps, column);
    curve.label = "";
    curve.marked = curve.x.count < 30;
    html_plot(html, &(Plot){.title = title,
                            .x.label = x_label,
                            .y = y,
                            .curves = {.items = &curve, .count = 1},
                            .compact = true});
}

static const char *steps_section(Scope *scope, const Folder *folder, bool steady)
{
    enum { PROGRESS, NEWTON, LINEAR, STEP };
    const char *columns[] = {[PROGRESS] = steady ? "load" : "time",
                             [NEWTON] = "newton_iterations",
                             [LINEAR] = "linear_iterations",
                             [STEP] = "step"};
    Numbers steps = table_read(scope, folder_file(scope, folder, "steps.csv"),
                               VIEW(TextList, columns, COUNT(columns)));
    if (!numbers_rows(&steps))
        return "";
    const char *x_label = steady ? "share of the load" : "time (ms)";
    Html html = {.scope = scope};
    EMIT(&html, "<div class='plots'>");
    if (!steady)
        emit_step_plot(&html, &steps, STEP, "step (ms)", x_label, (PlotAxis){.logarithmic = true});
    emit_step_plot(&html, &steps, NEWTON, "Newton iterations", x_label, (PlotAxis){.counts = true});
    emit_step_plot(&html, &steps, LINEAR, "linear iterations", x_label, (PlotAxis){.counts = true});
    EMIT(&html, "</div>");
    return html_text(&html);
}

static const char *problem_section(Scope *scope, TextList description)
{
    TextList lines = {0};
    EACH (line, description)
        PUSH(scope, lines, escape_xml(scope, *line));
    return text_format(scope, "<pre class='problem'>%s</pre>", text_join(scope, lines, "\n"));
}

void report_run(Page *page, const Folder *folder, const Simulation *simulation,
                const Snapshots *snapshots, TextList description)
{
    Scope *scope = page->scope;
    bool steady = simulation->settings.timing.method == METHOD_STEADY;
    if (snapshots && snapshots->file)
        page_add(page, "Fields", fields_section(scope, folder, simulation->physics, snapshots));
    Html traces = {.scope = scope};
    traces_emit(&traces, report_traces(scope, simulation, (Curve){0}));
    page_add(page, steady ? "Values" : "Traces", html_text(&traces));
    page_add(page, "The last two cycles", last_cycles_section(scope, simulation));
    page_add(page, "Loops", loops_section(scope, folder, simulation));
    page_add(page, "Steps", steps_section(scope, folder, steady));
    page_add(page, "Problem", problem_section(scope, description));
}
