/* Reads the section `stokes`, and makes the checks that need neither a mesh nor a value. */
#include "case/reader.h"
#include "physics/stokes/stokes.h"

static StokesBoundaryCase boundary_read(Scope *scope, const YamlNode *entry)
{
    StokesBoundaryCase boundary = {.at = read_required(scope, entry, "at"),
                                   .velocity = dirichlet_read(scope, read_key(entry, "velocity")),
                                   .traction = read_key(entry, "traction")};
    if (!boundary.velocity.entry && !boundary.traction)
        reject(scope, entry->place,
               "this boundary has no condition; give a velocity or a traction");
    return boundary;
}

const StokesCase *stokes_read(Scope *scope, const YamlNode *section)
{
    if (!section)
        return NULL;
    StokesCase *stokes = NEW(scope, StokesCase, 1);
    *stokes = (StokesCase){.section = section,
                           .in = read_key(section, "in"),
                           .viscosity = read_required(scope, section, "viscosity"),
                           .body_force = read_key(section, "body_force")};
    InputList entries = read_items(scope, read_key(section, "boundary"));
    EACH (entry, entries)
        PUSH(scope, stokes->boundaries, boundary_read(scope, *entry));
    return stokes;
}
