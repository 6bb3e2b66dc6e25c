#include "physics/circulation/circulation_case.h"

#include "base/text.h"
#include "case/reader.h"
#include "expr/formula/formula.h"

CavityCase cavity_read(Scope *scope, const YamlNode *entry)
{
    return (CavityCase){entry, .at = read_required(scope, entry, "at"),
                        .about = read_key(entry, "about")};
}

static void reject_model_keys(Scope *scope, const YamlNode *section)
{
    const Input *stray = read_key(section, "set");
    if (!stray)
        stray = first_unlisted(scope, section);
    if (stray)
        reject(scope, stray->key_place, "'%s' means nothing without a 'model'; %s", stray->key,
               text_advice(scope, stray->key, listed_keys(scope, section)));
}

/* NULL if the section has its own circuit. */
static const ModelCase *circuit_model_read(Scope *scope, const CommonCase *common,
                                           const YamlNode *section)
{
    static const char *const from_model[] = {"chambers", "unknowns", "define", "equations",
                                             "events"};
    static const char *const of_other_models[] = {"states", "limit", "energy"};
    if (!read_key(section, "model") && !read_key(section, "file")) {
        reject_model_keys(scope, section);
        return NULL;
    }
    for (int i = 0; i < COUNT(from_model); i++) {
        const Input *entry = read_key(section, from_model[i]);
        if (entry)
            reject(scope, entry->key_place,
                   "the model brings its own %s; to change them, copy it with 'monocor models "
                   "NAME' and name the copy under 'file'",
                   entry->key);
    }
    const ModelCase *model = model_read(scope, common->place.file, section, "circulation");
    for (int i = 0; i < COUNT(of_other_models); i++) {
        const Input *entry = read_key(model->file, of_other_models[i]);
        if (entry)
            reject(scope, entry->key_place,
                   "a circulation has no '%s'; use 'unknowns' and 'equations'", entry->key);
    }
    return model;
}

static void beats_read(Scope *scope, const CommonCase *common, const YamlNode *circuit,
                       CirculationCase *circulation)
{
    const Input *period = read_key(circulation->section, "period");
    const Input *periodic = read_key(circulation->section, "periodic");
    if (!period)
        period = read_key(circuit, "period");
    if (periodic && !(period && common->end))
        reject(scope, periodic->key_place, "there are no beats to compare; add %s",
               period ? "'time'" : "a 'period'");
    circulation->period = period;
    circulation->periodic = periodic;
}

static void require_chamber_name(Scope *scope, const Input *entry)
{
    if (!name_is_free(entry->key))
        reject(scope, entry->key_place,
               "'%s' cannot name a chamber; use a word of letters, digits and _", entry->key);
}

/* A model that has no chambers takes any cavity. */
static void require_model_chamber(Scope *scope, const Input *cavity, InputList chambers)
{
    if (!chambers.count || input_named(chambers, cavity->key))
        return;
    TextList names = {0};
    EACH (chamber, chambers)
        PUSH(scope, names, (*chamber)->key);
    reject(scope, cavity->key_place, "the model has no chamber '%s'; %s", cavity->key,
           text_advice(scope, cavity->key, names));
}

/* A cavity takes the place of the chamber that has its name. */
static void chambers_read(Scope *scope, const YamlNode *circuit, bool has_solid,
                          CirculationCase *circulation)
{
    InputList cavities = read_items(scope, read_key(circulation->section, "cavities"));
    InputList chambers = read_items(scope, read_key(circuit, "chambers"));
    EACH (entry, cavities) {
        if (!has_solid)
            reject(scope, (*entry)->key_place,
                   "the cavity '%s' needs a solid for its wall; add 'mechanics'", (*entry)->key);
        if (circulation->model)
            require_model_chamber(scope, *entry, chambers);
        require_chamber_name(scope, *entry);
        PUSH(scope, circulation->chambers,
             (CircuitChamberCase){.entry = *entry,
                                  .is_cavity = true,
                                  .cavity = cavity_read(scope, *entry),
                                  .preload = read_key(*entry, "preload")});
    }
    EACH (entry, chambers) {
        if (input_named(cavities, (*entry)->key))
            continue;
        require_chamber_name(scope, *entry);
        CircuitChamberCase chamber = {.entry = *entry,
                                      .initial = read_required(scope, *entry, "initial")};
        chamber.pressure = read_required(scope, *entry, "pressure");
        PUSH(scope, circulation->chambers, chamber);
    }
}

static UnknownCase unknown_read(const YamlNode *entry)
{
    if (entry->kind != YAML_MAP)
        return (UnknownCase){.entry = entry, .initial = entry};
    return (UnknownCase){.entry = entry,
                         .initial = read_key(entry, "initial"),
                         .typical = read_key(entry, "typical")};
}

static void events_read(Scope *scope, const CommonCase *common, const YamlNode *list,
                        CirculationCase *circulation)
{
    InputList events = read_items(scope, list);
    if (events.count && !common->end)
        reject(scope, list->key_place, "events need time to happen in; add 'time'");
    if (events.count && common->exact.section)
        reject(scope, list->key_place,
               "an 'exact' solution leaves events nothing to change; remove one of the two");
    EACH (entry, events) {
        EventCase event = {.when = read_required(scope, *entry, "when")};
        event.assignments = read_items(scope, read_required(scope, *entry, "set"));
        PUSH(scope, circulation->events, event);
    }
}

const CirculationCase *circulation_read(Scope *scope, const YamlNode *section,
                                        const CommonCase *common, bool has_solid)
{
    if (!section)
        return NULL;
    const ModelCase *model = circuit_model_read(scope, common, section);
    const YamlNode *circuit = model ? model->file : section;
    CirculationCase *circulation = NEW(scope, CirculationCase, 1);
    *circulation = (CirculationCase){.section = section, .model = model};
    if (model)
        circulation->parameters = read_items(scope, read_key(circuit, "parameters"));
    beats_read(scope, common, circuit, circulation);
    chambers_read(scope, circuit, has_solid, circulation);
    InputList unknowns = read_items(scope, read_key(circuit, "unknowns"));
    EACH (entry, unknowns)
        PUSH(scope, circulation->unknowns, unknown_read(*entry));
    if (!circulation->chambers.count && !circulation->unknowns.count)
        reject(scope, section->key_place,
               "the circulation has no unknowns; give a 'model', 'cavities' or 'unknowns'");

    const YamlNode *equations = read_key(circuit, "equations");
    circulation->definitions = read_items(scope, read_key(circuit, "define"));
    circulation->equations = read_items(scope, equations);
    circulation->equations_place = equations ? equations->key_place : section->key_place;
    events_read(scope, common, read_key(circuit, "events"), circulation);
    return circulation;
}

const Input *circulation_preload(const CirculationCase *circulation)
{
    if (!circulation)
        return NULL;
    EACH (chamber, circulation->chambers)
        if (chamber->preload)
            return chamber->preload;
    return NULL;
}
