#include "commands/describe.h"

#include <string.h>

#include "base/text.h"
#include "case/model.h"
#include "fem/evaluate/breakpoints.h"
#include "io/output.h"
#include "mesh/data.h"
#include "models/builtin.h"
#include "results/message_log.h"

enum { EDGES_SHOWN = 12 };

static const char *shapes_text(Scope *scope, const Mesh *mesh)
{
    int counts[SHAPE_COUNT] = {0};
    TextList parts = {0};
    EACH (cell, mesh->cells)
        counts[cell->shape]++;
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++)
        if (counts[shape])
            PUSH(scope, parts, text_format(scope, "%d %s", counts[shape], shape_name(shape)));
    return text_join(scope, parts, ", ");
}

static const char *data_type_text(int components)
{
    if (components == 1)
        return "number";
    return components == 3 ? "vector" : "tensor";
}

void describe_mesh(Scope *scope, MeshFile file)
{
    static const char *const measures[] = {"", "length", "area", "volume"};
    const Mesh *mesh = file.mesh;
    Point low, high;
    mesh_bounds(mesh, &low, &high);
    tell(scope, MC_TEXT, "%-12s%d", "nodes", file.node_count);
    tell(scope, MC_TEXT, "%-12s%s, of degree %d", "cells", shapes_text(scope, mesh), mesh->degree);
    tell(scope, MC_TEXT, "%-12s%.10g", measures[mesh->dimension], mesh_volume(mesh));
    tell(scope, MC_TEXT, "%-12s%s to %s", "bounds", point_text(scope, low, mesh->dimension),
         point_text(scope, high, mesh->dimension));
    if (file.unit)
        tell(scope, MC_TEXT, "%-12s%s", "unit", file.unit);
    EACH (region, mesh->regions)
        tell(scope, MC_TEXT, "%-12s%s (id %ld): %d cells", "region", region->name, region->id,
             region->cells.count);
    EACH (boundary, mesh->boundaries)
        tell(scope, MC_TEXT, "%-12s%s (id %ld): %d faces, %d nodes", "boundary", boundary->name,
             boundary->id, boundary->faces.count, boundary->nodes.count);
    EACH (data, mesh->data) {
        int gaps = data_gap_count(mesh, data);
        tell(scope, MC_TEXT, "%-12smesh.%s: a %s %s%s", "data", data->name,
             data_type_text(data->components),
             data->sites == DATA_AT_NODES ? "at each node" : "in each cell",
             gaps ? text_format(scope, ", missing in %d cells", gaps) : "");
    }
}

void describe_mesh_as_json(Scope *scope, MeshFile file)
{
    const Mesh *mesh = file.mesh;
    TextList regions = {0}, boundaries = {0}, data_names = {0};
    EACH (region, mesh->regions)
        PUSH(scope, regions, json_quote(scope, region->name));
    EACH (boundary, mesh->boundaries)
        PUSH(scope, boundaries, json_quote(scope, boundary->name));
    EACH (data, mesh->data)
        PUSH(scope, data_names, json_quote(scope, data->name));
    tell(scope, MC_TEXT,
         "{\"dimension\": %d, \"degree\": %d, \"nodes\": %d, \"cells\": %d, \"volume\": %.15g, "
         "\"regions\": [%s], \"boundaries\": [%s], \"data\": [%s]}",
         mesh->dimension, mesh->degree, file.node_count, mesh->cells.count, mesh_volume(mesh),
         text_join(scope, regions, ", "), text_join(scope, boundaries, ", "),
         text_join(scope, data_names, ", "));
}

static void describe_fields(Scope *scope, const System *system)
{
    const DofMap *dofmap = system->dofmap;
    for (int s = 0; s < dofmap->spaces.count; s++) {
        const Space *space = &dofmap->spaces.items[s];
        const Field *field = space->field;
        const char *const kinds[] = {
            [FIELD_CONTINUOUS] = text_format(scope, "continuous, of degree %d", field->degree),
            [FIELD_DISCONTINUOUS] =
                text_format(scope, "discontinuous, of degree %d", field->degree),
            [FIELD_SCALAR] = "a scalar",
            [FIELD_PROJECTED] = text_format(scope, "of degree %d in each cell", field->degree),
            [FIELD_POINTWISE] = "at the integration points",
            [FIELD_NODAL] = "at the nodes"};
        tell(scope, MC_TEXT, "%-12s%s: %ld, %s%s, %s", "field", field->name, space->total,
             kinds[field->kind],
             field_is_coarse(dofmap->problem, field) && field->kind != FIELD_SCALAR
                 ? " of the coarse mesh"
                 : "",
             system->differential[s] ? "differential" : "algebraic");
    }
    tell(scope, MC_TEXT, "%-12s%ld, of which %ld are shared", "unknowns", dofmap->total_size,
         dofmap->total_global);
}

static void describe_time(Scope *scope, const Problem *problem, const Timing *timing)
{
    if (timing->method == METHOD_STEADY) {
        tell(scope, MC_TEXT, "%-12ssteady", "time");
        return;
    }
    TextList details = {0}, edges = {0};
    if (timing->method == METHOD_ADAPTIVE)
        PUSH(scope, details, text_format(scope, "tolerance %g", timing->tolerance));
    EACH (span, timing->spans)
        if (!timing->target_iterations)
            PUSH(scope, details,
                 text_format(scope, "steps of %g ms until %g", span->step, span->until));
    if (timing->target_iterations)
        PUSH(scope, details,
             text_format(scope, "steps of %g to %g ms that take %d iterations", timing->min_step,
                         timing->max_step, timing->target_iterations));
    if (timing->method == METHOD_SEGREGATED)
        PUSH(scope, details,
             text_format(scope, "%d electrical in each with theta %g, %s stretch, mechanics by %s",
                         timing->substeps, timing->theta, timing->lagged ? "explicit" : "implicit",
                         method_names[timing->formula]));
    tell(scope, MC_TEXT, "%-12s0 to %g ms, %s, %s", "time", timing->end,
         method_names[timing->method], text_join(scope, details, ", "));
    BreakpointList breakpoints = breakpoints_find(scope, problem, timing->end);
    EACH (breakpoint, breakpoints)
        if (breakpoint->jump && breakpoint->time < timing->end && edges.count <= EDGES_SHOWN)
            PUSH(scope, edges,
                 edges.count < EDGES_SHOWN ? text_format(scope, "%.10g", breakpoint->time) : "...");
    if (edges.count)
        tell(scope, MC_TEXT, "%-12s%s ms", "edges", text_join(scope, edges, ", "));
}

static void describe_parameters(Scope *scope, const Setup *setup)
{
    EACH (parameter, setup->common->parameters) {
        const Input *entry = parameter->entry;
        Value value = formula(parameter_names(setup), entry->key);
        double number;
        bool is_number =
            value.type == SCALAR && expr_is_constant(setup->graph, value.at[0], &number);
        tell(scope, MC_TEXT, "%-12s%s = %s", "parameter", entry->key,
             is_number ? text_format(scope, "%.10g", number) : entry->text);
    }
}

static void describe_in(Scope *scope, const Simulation *simulation)
{
    const Problem *problem = simulation->physics->setup.problem;
    describe_parameters(scope, &simulation->physics->setup);
    Mesh mesh = *problem->mesh;
    if (mesh.dimension)
        describe_mesh(scope, (MeshFile){.mesh = &mesh, .node_count = mesh.nodes.count});
    EACH (assumption, *simulation->physics->setup.assumptions)
        tell(scope, MC_TEXT, "%-12s%s", assumption->topic, assumption->text);
    describe_fields(scope, simulation->system);
    if (problem->manufactured)
        tell(scope, MC_TEXT, "%-12ssources and boundary data are derived from it", "exact");
    describe_time(scope, problem, &simulation->settings.timing);
    tell(scope, MC_TEXT, "%-12s%s", "columns",
         text_join(scope, probe_table_columns(simulation->probes), ", "));
}

void describe_simulation(const Simulation *simulation)
{
    describe_in(simulation->scope, simulation);
}

typedef struct {
    Scope *scope;
    const Simulation *simulation;
} Description;

static void describe_to_log(void *argument)
{
    const Description *description = argument;
    describe_in(description->scope, description->simulation);
}

TextList describe_simulation_as_lines(Scope *scope, const Simulation *simulation)
{
    MessageLog *messages = NEW(scope, MessageLog, 1);
    messages->channel = MC_TEXT;
    Description description = {listening_scope(scope, message_log_listener(messages)), simulation};
    attempt(description.scope, describe_to_log, &description);
    return message_log_lines(scope, messages);
}

void describe_models(Scope *scope, const char *name)
{
    TextList names = {0};
    for (const BuiltinModel *model = builtin_models(scope); model->name; model++) {
        PUSH(scope, names, model->name);
        if (!name)
            tell(scope, MC_TEXT, "%-12s%-24s%s", model->kind, model->name,
                 model_about(scope, model->name, model->text));
        if (name && text_alike(name, model->name)) {
            tell(scope, MC_TEXT, "%.*s", (int)strlen(model->text) - 1, model->text);
            return;
        }
    }
    if (name)
        fail(scope, MC_BAD_INPUT, "there is no model '%s'; %s", name,
             text_advice(scope, name, names));
}
