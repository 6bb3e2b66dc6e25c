/* The force of the solid's supports. */
#include "base/text.h"
#include "case/regions.h"
#include "fem/space/halo.h"
#include "output/observers.h"

typedef struct {
    Observer observer;
    const Field *displacement;
    IntList nodes;
    System *system;
    double *forces;
} Reaction;

const Field *observer_displacement(const Setup *setup, const YamlNode *node)
{
    if (!yaml_child(setup->root, "mechanics"))
        reject(setup->scope, node->key_place, "'%s' needs a solid; add a 'mechanics' section",
               node->key);
    return problem_find_field(setup->problem, "displacement");
}

static void attach_reaction(Observer *observer, System *system)
{
    Reaction *reaction = (Reaction *)observer;
    reaction->system = system;
    reaction->forces = NEW(system->scope, double, system->dofmap->size);
}

/* What the balance of a held node lacks is the force of its support. This is as accurate as the
 * energy, which an integral of the stress over the surface is not. */
static void sum_forces(Observer *observer, State state, double *values)
{
    const Reaction *reaction = (Reaction *)observer;
    system_forces(reaction->system, state.instant, state.y, state.rate, reaction->forces);
    halo_zero_ghosts(reaction->system->dofmap, reaction->forces);
    for (int axis = 0; axis < observer->names.count; axis++) {
        values[axis] = 0;
        EACH (node, reaction->nodes) {
            int first = dofmap_node_dof(reaction->system->dofmap, reaction->displacement, *node);
            values[axis] += first < 0 ? 0 : reaction->forces[first + axis];
        }
    }
    dofmap_add(reaction->system->dofmap, values, (size_t)observer->names.count);
}

Observer *reaction_observer(const Setup *setup, const YamlNode *node)
{
    Reaction *reaction = NEW(setup->scope, Reaction, 1);
    reaction->displacement = observer_displacement(setup, node);
    reaction->nodes = select_surface(setup, node, reaction->displacement->cells).nodes;
    reaction->observer.place = node->key_place;
    reaction->observer.attach = attach_reaction;
    reaction->observer.evaluate = sum_forces;
    for (int axis = 0; axis < reaction->displacement->components; axis++)
        PUSH(setup->scope, reaction->observer.names,
             text_format(setup->scope, "%s.force%s", node->key, component_suffix(VECTOR, axis)));
    return &reaction->observer;
}
