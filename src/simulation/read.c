#include "simulation/case.h"

#include "case/reader.h"

void case_add_keys(Scope *scope, KeyList *keys)
{
    physics_add_keys(scope, keys);
    keys_append(scope, keys, settings_keys);
    keys_append(scope, keys, output_keys);
}

Case *case_read(Scope *scope, const YamlNode *document)
{
    Case *source = NEW(scope, Case, 1);
    source->physics = physics_read(scope, document);
    source->settings = settings_read(scope, document);
    source->output = output_read(scope, document);
    source->physics.has_probes = read_key(read_key(document, "output"), "probes") != NULL;
    source->start_from = read_key(document, "start_from");
    source->document = document;
    return source;
}
