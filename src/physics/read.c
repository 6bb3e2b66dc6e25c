#include "physics/physics.h"

#include "case/keys.h"
#include "case/reader.h"

void physics_add_keys(Scope *scope, KeyList *keys)
{
    keys_append(scope, keys, geometry_keys);

    keys_append(scope, keys, electrics_keys);
    keys_append(scope, keys, shock_keys);

    keys_append(scope, keys, mechanics_keys);

    keys_append(scope, keys, circulation_keys);

    keys_append(scope, keys, common_keys);
    keys_append(scope, keys, general_keys);
}

PhysicsCase physics_read(Scope *scope, const YamlNode *root)
{
    PhysicsCase physics = {.common = common_read(scope, root)};
    physics.root = root; /* TRANSITIONAL */

    /* mesh and fibres */

    /* electrics */

    /* mechanics */

    /* circulation */

    /* equations and stokes */

    return physics;
}
