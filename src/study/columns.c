#include "study/columns.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "physics/places.h"
#include "physics/reading.h"
#include "study/quantities.h"

struct Columns {
    Scope *scope;
    TextList names;
    Quantities quantities;
    LIST(LocationList) probes;
    ExprList integrands;
    Sampler *at_probes, *over_cells;
    int *counts; /* [column]: the cells that gave it a value */
    double *row;
};

static LocationList locate_probe(const Setup *setup, const Node *node)
{
    const Mesh *mesh = setup->problem->mesh;
    Value value = read_any(setup, setup->given, node);
    if (mesh->dimension > 1 || value.rank != SCALAR)
        value = read_value(setup, setup->given, node, VECTOR);
    Point point = {{0}}, low, high;
    mesh_bounds(mesh, &low, &high);
    for (int axis = 0; axis < 3; axis++) {
        ExprNode coordinate = expr_node(setup->graph, value.at[axis]);
        if (coordinate.op != OP_CONSTANT)
            reject(setup->scope, node->place, "probe '%s' moves; give constant coordinates",
                   node->key);
        point.at[axis] = coordinate.value;
        if (axis >= mesh->dimension && point.at[axis] != 0 && point.at[axis] != low.at[axis])
            reject(setup->scope, node->place,
                   "probe '%s' lies off the mesh, which has no %c axis; leave that coordinate out",
                   node->key, "xyz"[axis]);
    }
    LocationList cells = mesh_locate(setup->scope, mesh, point);
    if (!cells.count)
        reject(setup->scope, node->place,
               "probe '%s' lies outside the mesh; give a point in the cells, which lie within %s "
               "to %s",
               node->key, point_text(setup->scope, low, mesh->dimension),
               point_text(setup->scope, high, mesh->dimension));
    return cells;
}

static void add_name(const Setup *setup, Columns *columns, const char *name, Place place)
{
    EACH (other, columns->names)
        if (text_equal(*other, name))
            reject(setup->scope, place, "there is already a column '%s'; choose another name",
                   name);
    PUSH(setup->scope, columns->names, name);
}

Columns *columns_read(const Setup *setup)
{
    Scope *scope = setup->scope;
    const Node *probes = node_find(setup->root, "output.probes");
    const Node *integrals = node_find(setup->root, "output.integrals");
    Columns *columns = NEW(scope, Columns, 1);
    *columns = (Columns){.scope = scope, .quantities = quantities_of(scope, setup->problem)};
    PUSH(scope, columns->names, "time");
    for (int i = 0; i < node_count(probes); i++) {
        const Node *node = probes->children.items[i];
        PUSH(scope, columns->probes, locate_probe(setup, node));
        EACH (name, columns->quantities.names)
            add_name(setup, columns, text_format(scope, "%s.%s", node->key, *name),
                     node->key_place);
    }
    for (int i = 0; i < node_count(integrals); i++) {
        const Node *node = integrals->children.items[i];
        Expr formula = read_scalar(setup, setup->coupled,
                                   node->kind == NODE_MAP ? node_require(scope, node, "of") : node);
        Expr inside = read_inside(setup, node_child(node, "in"), NULL);
        PUSH(scope, columns->integrands, expr_select(setup->graph, inside, formula, EXPR_ZERO));
        add_name(setup, columns, node->key, node->key_place);
    }
    columns->counts = NEW(scope, int, columns->names.count);
    return columns;
}

void columns_attach(Columns *columns, const Layout *layout)
{
    Scope *scope = columns->scope;
    const Mesh *mesh = layout->problem->mesh;
    columns->at_probes = sampler_new(scope, layout, columns->quantities.formulas, false);
    for (int probe = 0; probe < columns->probes.count; probe++)
        EACH (location, columns->probes.items[probe]) {
            Rule rules[SHAPE_COUNT] = {0};
            rules[mesh->cells.items[location->cell].shape] =
                (Rule){1, &location->reference, NEW(scope, double, 1)};
            sampler_add(columns->at_probes, probe, (IntList){&location->cell, 1, 1}, rules);
        }
    columns->over_cells = sampler_new(scope, layout, columns->integrands, false);
    if (columns->integrands.count)
        sampler_add(columns->over_cells, 0, cells_listed(scope, mesh, NULL), layout->rules);
}

TextList columns_names(const Columns *columns)
{
    return columns->names;
}

static void add_to_probe(void *context, const Sample *sample)
{
    Columns *columns = context;
    int count = columns->quantities.names.count, first = 1 + sample->tag * count;
    for (int i = 0; i < count; i++)
        if (cells_have(columns->quantities.cells.items[i], sample->cell)) {
            columns->row[first + i] += sample->values[i];
            columns->counts[first + i]++;
        }
}

static void add_to_integrals(void *context, const Sample *sample)
{
    Columns *columns = context;
    double *integrals = columns->row + columns->names.count - columns->integrands.count;
    for (int i = 0; i < columns->integrands.count; i++)
        integrals[i] += sample->weight * sample->values[i];
}

void columns_evaluate(Columns *columns, double time, State state, double *row)
{
    int count = columns->names.count, probed = count - columns->integrands.count;
    columns->row = memset(row, 0, sizeof(double) * (size_t)count);
    memset(columns->counts, 0, sizeof(int) * (size_t)count);
    row[0] = time;
    sampler_visit(columns->at_probes, state, add_to_probe, columns);
    sampler_visit(columns->over_cells, state, add_to_integrals, columns);
    for (int column = 1; column < count; column++) {
        bool exists = column >= probed || columns->counts[column];
        if (exists && !isfinite(row[column]))
            fail(columns->scope, MC_FAILED,
                 "%s is not a finite number at t = %.10g ms; check the formulas that it uses",
                 columns->names.items[column], time);
        if (column < probed)
            row[column] = exists ? row[column] / columns->counts[column] : NAN;
    }
}
