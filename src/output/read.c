/* Reads the `output` section. A new kind of column takes its rows in keys.c, a reader and a row of
 * the table here, and a constructor in observers/. */
#include "output/output_case.h"

#include "case/reader.h"
#include "output/observer.h"

/* The entry is the formula itself, or a map that has it under `of`. */
static void read_statistic(Scope *scope, const YamlNode *entry, ObserverCase *observer)
{
    bool is_map = entry->kind == YAML_MAP;
    observer->formula = (FormulaCase){.formula = is_map ? read_required(scope, entry, "of") : entry,
                                      .in = read_key(entry, "in")};
}

static void read_integral(Scope *scope, const YamlNode *entry, ObserverCase *observer)
{
    read_statistic(scope, entry, observer);
    observer->formula.at = read_key(entry, "at");
}

static void read_lead(Scope *scope, const YamlNode *entry, ObserverCase *observer)
{
    LeadCase *lead = &observer->lead;
    lead->medium =
        read_one_of(scope, entry, (const char *[]){"conductivity", "diffusivity", NULL}, true);
    lead->by_conductivity = read_key(entry, "conductivity") != NULL;
    lead->at = read_required(scope, entry, "at");
}

static void read_cavity(Scope *scope, const YamlNode *entry, ObserverCase *observer)
{
    observer->cavity = cavity_read(scope, entry);
}

static void read_wall(Scope *scope, const YamlNode *entry, ObserverCase *observer)
{
    observer->wall.inner = read_required(scope, entry, "inner");
    observer->wall.outer = read_required(scope, entry, "outer");
}

static void read_activation(Scope *scope, const YamlNode *entry, ObserverCase *observer)
{
    observer->activation = (ActivationCase){.activated = read_required(scope, entry, "activated"),
                                            .repolarised = read_key(entry, "repolarised"),
                                            .after = read_key(entry, "after")};
}

typedef struct {
    const char *key; /* under `output` */
    /* NULL if the entry itself is all that the constructor needs. */
    void (*read)(Scope *scope, const YamlNode *entry, ObserverCase *observer);
    ObserverConstructor *construct;
    bool single; /* the key holds one observer, and not a map of named ones */
} ObserverKind;

/* In the order of their columns. */
static const ObserverKind kinds[] = {
    {"integrals", read_integral, integral_observer, .single = false},
    {"maxima", read_statistic, maximum_observer, .single = false},
    {"minima", read_statistic, minimum_observer, .single = false},
    {"means", read_statistic, mean_observer, .single = false},
    {"ecg", read_lead, lead_observer, .single = false},
    {"cavities", read_cavity, cavity_observer, .single = false},
    {"reactions", NULL, reaction_observer, .single = false},
    {"walls", read_wall, wall_strain_observer, .single = false},
    {"activation", read_activation, activation_observer, .single = true},
};

OutputCase output_read(Scope *scope, const YamlNode *root)
{
    const YamlNode *section = read_key(root, "output");
    OutputCase output = {.every = read_key(section, "every"),
                         .fields_every = read_key(section, "fields_every"),
                         .checkpoint_every = read_key(section, "checkpoint_every"),
                         .probes = read_items(scope, read_key(section, "probes"))};
    for (const ObserverKind *kind = kinds; kind < kinds + COUNT(kinds); kind++) {
        const YamlNode *given = read_key(section, kind->key);
        if (!given)
            continue;
        InputList entries = kind->single ? VIEW(InputList, &given, 1) : read_items(scope, given);
        EACH (entry, entries) {
            ObserverCase observer = {.entry = *entry, .construct = kind->construct};
            if (kind->read)
                kind->read(scope, *entry, &observer);
            PUSH(scope, output.observers, observer);
        }
    }
    return output;
}
