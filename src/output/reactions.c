/* The force of the solid's supports. */
#include "base/text.h"
#include "case/regions.h"
#include "fem/space/halo.h"
#include "output/observers.h"

typedef struct {
    Total total;
    const Field *displacement;
    IntList nodes;
    System *system;
    double *forces;
} Reaction;

const Field *total_displacement(const Setup *setup, const Node *node)
{
    if (!node_child(setup->root, "mechanics"))
        reject(setup->scope, node->key_place, "'%s' needs a solid; add a 'mechanics' section",
               node->key);
    return problem_find_field(setup->problem, "displacement");
}

static void attach_reaction(Total *total, System *system)
{
    Reaction *reaction = (Reaction *)total;
    reaction->system = system;
    reaction->forces = NEW(system->scope, double, system->layout->size);
}

/* What the balance of a held node lacks is the force of its support. This is as accurate as the
 * energy, which an integral of the stress over the surface is not. */
static void sum_forces(Total *total, State state, double *values)
{
    const Reaction *reaction = (Reaction *)total;
    system_forces(reaction->system, state.instant, state.y, state.rate, reaction->forces);
    halo_drop_copies(reaction->system->layout, reaction->forces);
    for (int axis = 0; axis < total->names.count; axis++) {
        values[axis] = 0;
        EACH (node, reaction->nodes) {
            int first =
                layout_node_unknown(reaction->system->layout, reaction->displacement, *node);
            values[axis] += first < 0 ? 0 : reaction->forces[first + axis];
        }
    }
    layout_add(reaction->system->layout, values, (size_t)total->names.count);
}

Total *reaction_total(const Setup *setup, const Node *node)
{
    Reaction *reaction = NEW(setup->scope, Reaction, 1);
    reaction->displacement = total_displacement(setup, node);
    reaction->nodes = read_surface(setup, node, reaction->displacement->cells).nodes;
    reaction->total.place = node->key_place;
    reaction->total.attach = attach_reaction;
    reaction->total.evaluate = sum_forces;
    for (int axis = 0; axis < reaction->displacement->components; axis++)
        PUSH(setup->scope, reaction->total.names,
             text_format(setup->scope, "%s.force%s", node->key, component_suffix(VECTOR, axis)));
    return &reaction->total;
}
