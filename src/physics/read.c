#include "physics/physics.h"

#include "case/keys.h"
#include "case/reader.h"
#include "physics/electrics/electrics_case.h"
#include "physics/equations/equations.h"
#include "physics/stokes/stokes.h"

void physics_add_keys(Scope *scope, KeyList *keys)
{
    keys_append(scope, keys, geometry_keys);

    keys_append(scope, keys, electrics_keys);

    keys_append(scope, keys, mechanics_keys);

    keys_append(scope, keys, circulation_keys);

    keys_append(scope, keys, common_keys);
    keys_append(scope, keys, equations_keys);
    keys_append(scope, keys, stokes_keys);
}

PhysicsCase physics_read(Scope *scope, const YamlNode *root)
{
    PhysicsCase physics = {.common = common_read(scope, root)};
    physics.root = root; /* TRANSITIONAL */

    /* mesh and fibres */

    physics.electrics = electrics_read(scope, read_key(root, "electrics"), &physics.common,
                                       read_key(root, "mechanics") != NULL);

    /* mechanics */

    /* circulation */

    physics.equations = equations_read(scope, read_key(root, "equations"));
    physics.stokes = stokes_read(scope, read_key(root, "stokes"));

    return physics;
}
