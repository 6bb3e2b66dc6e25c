/* The force of the solid's supports. */
#include "base/text.h"
#include "case/boundary/surface.h"
#include "case/regions.h"
#include "fem/space/halo.h"
#include "output/observer.h"

typedef struct {
    Observer observer;
    const Field *displacement;
    IntList nodes;
    System *system;
    double *forces;
} Reaction;

static void attach_reaction(Observer *observer, System *system)
{
    Reaction *reaction = (Reaction *)observer;
    reaction->system = system;
    reaction->forces = NEW(system->scope, double, system->dofmap->size);
}

/* The force of a support is the residual of the balance of momentum at its nodes. This converges as
 * fast as the energy, which an integral of the stress over the surface does not. */
static void sum_forces(Observer *observer, State state, double *values)
{
    const Reaction *reaction = (Reaction *)observer;
    system_forces(reaction->system, state.instant, state.y, state.rate, reaction->forces);
    halo_zero_ghosts(reaction->system->dofmap, reaction->forces);
    for (int axis = 0; axis < observer->columns.count; axis++) {
        values[axis] = 0;
        EACH (node, reaction->nodes) {
            int first = dofmap_node_dof(reaction->system->dofmap, reaction->displacement, *node);
            if (first >= 0)
                values[axis] += reaction->forces[first + axis];
        }
    }
    dofmap_add(reaction->system->dofmap, values, (size_t)observer->columns.count);
}

Observer *reaction_observer(const Physics *physics, const Probes *probes,
                            const ObserverCase *source)
{
    (void)probes;
    const Setup *setup = &physics->setup;
    const Input *boundary = source->entry;
    Reaction *reaction = NEW(setup->scope, Reaction, 1);
    reaction->observer =
        (Observer){.place = boundary->key_place, .attach = attach_reaction, .evaluate = sum_forces};
    reaction->displacement = observer_displacement(physics, boundary);
    reaction->nodes = select_surface(setup, boundary, reaction->displacement->cells).nodes;
    for (int axis = 0; axis < reaction->displacement->components; axis++) {
        const char *force = text_format(setup->scope, "force%s", component_suffix(VECTOR, axis));
        PUSH(setup->scope, reaction->observer.columns,
             observer_column(setup->scope, boundary->key, force, NULL));
    }
    return &reaction->observer;
}
