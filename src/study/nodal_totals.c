/* Totals over the solid's nodes: the force of its supports, and the strain across its wall. */
#include <math.h>

#include "base/text.h"
#include "physics/places.h"
#include "study/totals.h"

Point deformed_node(const Layout *layout, const Field *displacement, const double *y, int node)
{
    Point position = layout->problem->mesh->nodes.items[node];
    int first = displacement ? layout_node_unknown(layout, displacement, node) : -1;
    for (int axis = 0; first >= 0 && axis < displacement->components; axis++)
        position.at[axis] += y[first + axis];
    return position;
}

typedef struct {
    Total total;
    const Field *displacement;
    IntList nodes, partners; /* the latter of a wall strain */
    System *system;
    double *forces;
} NodalTotal;

static NodalTotal *nodal_total(const Setup *setup, const Node *node, const Node *at)
{
    NodalTotal *nodal = NEW(setup->scope, NodalTotal, 1);
    nodal->total.place = node->key_place;
    nodal->displacement = problem_find_field(setup->problem, "displacement");
    if (!nodal->displacement || nodal->displacement->rank != VECTOR)
        reject(setup->scope, node->key_place, "'%s' needs a solid; add a 'mechanics' section",
               node->key);
    nodal->nodes = read_surface(setup, at, nodal->displacement->cells).nodes;
    return nodal;
}

static void attach_reaction(Total *total, System *system)
{
    NodalTotal *nodal = (NodalTotal *)total;
    nodal->system = system;
    nodal->forces = NEW(system->scope, double, system->layout->size);
}

/* What the balance of a held node lacks is the force of its support. This is as accurate as the
 * energy, which an integral of the stress over the surface is not. */
static void sum_forces(Total *total, State state, double *values)
{
    const NodalTotal *nodal = (NodalTotal *)total;
    system_forces(nodal->system, state.instant, state.y, state.rate, nodal->forces);
    for (int axis = 0; axis < total->names.count; axis++) {
        values[axis] = 0;
        EACH (node, nodal->nodes) {
            int first = layout_node_unknown(nodal->system->layout, nodal->displacement, *node);
            values[axis] += first < 0 ? 0 : nodal->forces[first + axis];
        }
    }
}

Total *reaction_total(const Setup *setup, const Node *node)
{
    NodalTotal *nodal = nodal_total(setup, node, node);
    nodal->total.attach = attach_reaction;
    nodal->total.evaluate = sum_forces;
    for (int axis = 0; axis < nodal->displacement->components; axis++)
        PUSH(setup->scope, nodal->total.names,
             text_format(setup->scope, "%s.force%s", node->key, component_suffix(VECTOR, axis)));
    return &nodal->total;
}

static IntList with_unknowns(Scope *scope, const Layout *layout, const Field *field, IntList nodes)
{
    IntList kept = {0};
    EACH (node, nodes)
        if (layout_node_unknown(layout, field, *node) >= 0)
            PUSH(scope, kept, *node);
    return kept;
}

/* Replaces the outer wall's nodes by the nearest of them to each inner node. */
static void pair_nodes(Total *total, System *system)
{
    NodalTotal *nodal = (NodalTotal *)total;
    const Point *positions = system->problem->mesh->nodes.items;
    IntList outer =
        with_unknowns(system->scope, system->layout, nodal->displacement, nodal->partners);
    nodal->system = system;
    nodal->nodes = with_unknowns(system->scope, system->layout, nodal->displacement, nodal->nodes);
    nodal->partners = (IntList){0};
    EACH (node, nodal->nodes) {
        const double *a = positions[*node].at;
        double least = INFINITY;
        int nearest = *node;
        EACH (other, outer) {
            const double *b = positions[*other].at;
            double square = (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]) +
                            (a[2] - b[2]) * (a[2] - b[2]);
            nearest = square < least ? *other : nearest;
            least = fmin(least, square);
        }
        if (nearest == *node)
            reject(system->scope, total->place,
                   "the wall has no thickness at %s; give two surfaces that do not meet",
                   point_text(system->scope, positions[*node], system->problem->mesh->dimension));
        PUSH(system->scope, nodal->partners, nearest);
    }
}

/* Frohlich 2022, definition 7.4: the mean of the thickness before over the thickness now, less 1.
 */
static void mean_strain(Total *total, State state, double *strain)
{
    const NodalTotal *nodal = (NodalTotal *)total;
    const Layout *layout = nodal->system->layout;
    const Point *positions = layout->problem->mesh->nodes.items;
    *strain = 0;
    for (int i = 0; i < nodal->nodes.count; i++) {
        int inner = nodal->nodes.items[i], outer = nodal->partners.items[i];
        double now = point_distance(deformed_node(layout, nodal->displacement, state.y, inner),
                                    deformed_node(layout, nodal->displacement, state.y, outer));
        *strain +=
            (point_distance(positions[inner], positions[outer]) / now - 1) / nodal->nodes.count;
    }
}

Total *wall_strain_total(const Setup *setup, const Node *node)
{
    NodalTotal *nodal = nodal_total(setup, node, node_require(setup->scope, node, "inner"));
    nodal->partners =
        read_surface(setup, node_require(setup->scope, node, "outer"), nodal->displacement->cells)
            .nodes;
    nodal->total.attach = pair_nodes;
    nodal->total.evaluate = mean_strain;
    PUSH(setup->scope, nodal->total.names, text_format(setup->scope, "%s.strain", node->key));
    return &nodal->total;
}
