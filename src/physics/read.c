#include "physics/physics.h"

#include "case/reader.h"
#include "physics/circulation/circulation_case.h"
#include "physics/electrics/electrics_case.h"
#include "physics/equations/equations.h"
#include "physics/fibres/fibres_case.h"
#include "physics/mechanics/mechanics_case.h"
#include "physics/stokes/stokes.h"

void physics_add_keys(Scope *scope, KeyList *keys)
{
    keys_append(scope, keys, mesh_keys);
    keys_append(scope, keys, fibres_keys);
    keys_append(scope, keys, electrics_keys);
    keys_append(scope, keys, mechanics_keys);
    keys_append(scope, keys, circulation_keys);
    keys_append(scope, keys, common_keys);
    keys_append(scope, keys, equations_keys);
    keys_append(scope, keys, stokes_keys);
}

const MeshCase *physics_read_mesh(Scope *scope, const YamlNode *root)
{
    bool has_tissue = read_key(root, "electrics") || read_key(root, "mechanics");
    return mesh_case_read(scope, root,
                          fibres_read_directions(read_key(root, "fibres"), has_tissue));
}

/* The other sections also make sense at a single point. */
static bool needs_mesh(const YamlNode *root)
{
    static const char *const sections[] = {"mesh", "regions", "fibres", "mechanics", "stokes"};
    for (int i = 0; i < COUNT(sections); i++)
        if (read_key(root, sections[i]))
            return true;
    return false;
}

PhysicsCase physics_read(Scope *scope, const YamlNode *root)
{
    PhysicsCase physics = {.common = common_read(scope, root)};

    if (needs_mesh(root))
        physics.mesh = physics_read_mesh(scope, root);
    physics.fibres = fibres_read(scope, read_key(root, "fibres"));

    physics.electrics = electrics_read(scope, read_key(root, "electrics"), &physics.common,
                                       read_key(root, "mechanics") != NULL);

    physics.mechanics = mechanics_read(scope, read_key(root, "mechanics"), &physics.common);

    physics.circulation = circulation_read(scope, read_key(root, "circulation"), &physics.common,
                                           physics.mechanics != NULL);

    physics.equations = equations_read(scope, read_key(root, "equations"));
    physics.stokes = stokes_read(scope, read_key(root, "stokes"));

    return physics;
}
