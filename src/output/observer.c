#include "output/observer.h"

#include "base/text.h"
#include "physics/mechanics/mechanics.h"

const Field *observer_displacement(const Physics *physics, const Input *entry)
{
    if (!physics->mechanics)
        reject(physics->setup.scope, entry->key_place,
               "'%s' needs a solid; add a 'mechanics' section", entry->key);
    return physics->mechanics->displacement;
}

bool observer_is_dimensional(const Physics *physics)
{
    return physics->electrics || physics->mechanics;
}

Column observer_column(Scope *scope, const char *name, const char *quantity, const char *unit)
{
    return (Column){.name = text_format(scope, "%s.%s", name, quantity), .unit = unit};
}

void observer_nodal_rules(Scope *scope, const Mesh *mesh, QuadratureRule rules[SHAPE_COUNT])
{
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++)
        rules[shape] = nodes_as_rule(scope, shape, mesh->degree);
}
