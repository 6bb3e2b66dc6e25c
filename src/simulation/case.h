/* A case, read once. All that a simulation needs to know of it is here. */
#ifndef SIMULATION_CASE_H
#define SIMULATION_CASE_H

#include "output/output_case.h"
#include "physics/physics.h"
#include "simulation/settings.h"

typedef struct {
    PhysicsCase physics;
    SettingsCase settings;
    OutputCase output;
    const Input *start_from;
    /* Only for the fingerprint and the listing in a report; NULL for a case made in memory. */
    const YamlNode *document;
} Case;

/* Adds the rows of those sections to a table of keys. */
void case_add_keys(Scope *scope, KeyList *keys);

/* The document must have been checked against that table. The models that it names are read too. */
Case *case_read(Scope *scope, const YamlNode *document);

static inline const char *case_file_name(const Case *source)
{
    return source->physics.common.place.file;
}

#endif
