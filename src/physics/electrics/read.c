/* Reads the tissue: its model, its membrane and its conduction. */
#include "physics/electrics/electrics_case.h"

#include "base/text.h"
#include "case/reader.h"
#include "physics/electrics/sources_read.h"

/* The input itself if it chooses that word, so that a message can point at it. */
static const Input *if_chosen(const Input *choice, const char *word)
{
    return choice && text_equal(choice->text, word) ? choice : NULL;
}

static PaceCase pace_read(Scope *scope, const YamlNode *entry, const CommonCase *common)
{
    PaceCase pace = {.entry = entry};
    if (!entry)
        return pace;
    if (common->exact.section)
        reject(scope, entry->key_place,
               "'exact' already gives the initial values; remove one of the two");
    pace.beats = read_required(scope, entry, "beats");
    pace.rate = read_required(scope, entry, "rate");
    pace.period = read_required(scope, entry, "period");
    pace.duration = read_required(scope, entry, "duration");
    return pace;
}

static MembraneModelCase membrane_model_read(Scope *scope, const YamlNode *entry, const char *kind,
                                             const CommonCase *common)
{
    return (MembraneModelCase){.model = model_read(scope, common->place.file, entry, kind),
                               .in = read_key(entry, "in")};
}

static void voltage_limits_read(Scope *scope, MembraneModelCase *cell_model, const YamlNode *entry)
{
    if (!entry)
        return;
    InputList limits = read_items(scope, entry);
    if (limits.count != 2)
        reject(scope, entry->place, "'%s' needs two potentials; give [lowest, highest]",
               entry->key);
    cell_model->lowest_potential = limits.items[0];
    cell_model->highest_potential = limits.items[1];
}

static void membrane_read(Scope *scope, ElectricsCase *electrics, const CommonCase *common)
{
    electrics->cell_section = read_required(scope, electrics->section, "cell");
    InputList cell_models = read_one_or_many(scope, electrics->cell_section);
    EACH (entry, cell_models) {
        MembraneModelCase cell_model = membrane_model_read(scope, *entry, "cell", common);
        cell_model.pace = pace_read(scope, read_key(*entry, "pace"), common);
        voltage_limits_read(scope, &cell_model, read_key(*entry, "voltage_limits"));
        PUSH(scope, electrics->cell_models, cell_model);
    }
    InputList currents = read_items(scope, read_key(electrics->section, "currents"));
    EACH (entry, currents)
        PUSH(scope, electrics->currents, membrane_model_read(scope, *entry, "current", common));
}

/* One value, [along, across] or [fibre, sheet, normal]. */
static PrincipalValues principal_values_read(Scope *scope, const YamlNode *entry)
{
    InputList values = read_one_or_many(scope, entry);
    if (values.count < 1 || values.count > 3)
        reject(scope, entry->place,
               "'%s' has %d entries; give one value, [along, across] or [fibre, sheet, normal]",
               entry->key, values.count);
    return (PrincipalValues){.entry = entry,
                             .fibre = values.items[0],
                             .sheet = values.items[values.count > 1 ? 1 : 0],
                             .normal = values.items[values.count - 1]};
}

/* A key that conductivities need, and that diffusivities already include. */
static const Input *capacity_factor_read(Scope *scope, const YamlNode *section, const char *key,
                                         ConductionKind kind)
{
    if (kind == CONDUCTION_CONDUCTIVITY)
        return read_required(scope, section, key);
    const Input *factor = read_key(section, key);
    if (factor)
        reject(scope, factor->key_place,
               "'%s' is already part of a diffusivity; remove it, or give 'conductivity'", key);
    return NULL;
}

static void tensors_read(Scope *scope, ConductionCase *conduction, bool bidomain)
{
    const YamlNode *entry = conduction->entry;
    bool has_two = entry->kind == YAML_MAP;
    if (bidomain && !has_two)
        reject(scope, entry->place,
               "a bidomain has two tensors; give 'intracellular' and 'extracellular'");
    if (!bidomain && has_two)
        reject(scope, entry->place,
               "a monodomain has one tensor; give [along, across], or set 'model: bidomain'");
    if (!bidomain) {
        conduction->intracellular = principal_values_read(scope, entry);
        return;
    }
    conduction->intracellular =
        principal_values_read(scope, read_required(scope, entry, "intracellular"));
    conduction->extracellular =
        principal_values_read(scope, read_required(scope, entry, "extracellular"));
}

static ConductionCase conduction_read(Scope *scope, const YamlNode *section, bool bidomain,
                                      bool has_mechanics)
{
    static const char *const tensor_keys[] = {"diffusivity", "conductivity", NULL};
    static const char *const laws[] = {
        [DEFORMATION_DAL] = "dal",       [DEFORMATION_PROPP] = "propp",
        [DEFORMATION_CHASTE] = "chaste", [DEFORMATION_FROEHLICH] = "froehlich",
        [DEFORMATION_NONE] = "none",     NULL};
    ConductionCase conduction = {.kind = CONDUCTION_NONE,
                                 .entry = read_one_of(scope, section, tensor_keys, false)};
    if (!conduction.entry)
        return conduction;
    conduction.kind =
        read_key(section, "conductivity") ? CONDUCTION_CONDUCTIVITY : CONDUCTION_DIFFUSIVITY;
    conduction.surface_to_volume =
        capacity_factor_read(scope, section, "surface_to_volume", conduction.kind);
    conduction.capacitance = capacity_factor_read(scope, section, "capacitance", conduction.kind);
    tensors_read(scope, &conduction, bidomain);
    conduction.deformation =
        (DeformationLaw)read_choice(read_key(section, "deformation"), laws, DEFORMATION_DAL);
    conduction.stress_assisted = read_key(section, "stress_assisted");
    if (conduction.stress_assisted && !has_mechanics)
        reject(scope, conduction.stress_assisted->key_place,
               "'stress_assisted' needs a stress; add a 'mechanics' section");
    return conduction;
}

static void require_bidomain_for(Scope *scope, const ElectricsCase *electrics, const char *key)
{
    const Input *entry = read_key(electrics->section, key);
    if (entry && !electrics->bidomain)
        reject(scope, entry->key_place,
               "a monodomain has no extracellular space for '%s'; set 'model: bidomain'", key);
}

ElectricsCase *electrics_read(Scope *scope, const YamlNode *section, const CommonCase *common,
                              bool has_mechanics)
{
    if (!section)
        return NULL;
    ElectricsCase *electrics = NEW(scope, ElectricsCase, 1);
    *electrics =
        (ElectricsCase){.section = section,
                        .bidomain = if_chosen(read_key(section, "model"), "bidomain"),
                        .in = read_key(section, "in"),
                        .degree = read_key(section, "degree"),
                        .refine = read_key(section, "refine"),
                        .lumped = if_chosen(read_key(section, "mass"), "lumped"),
                        .states_at_nodes = if_chosen(read_key(section, "states"), "nodes") != NULL};
    membrane_read(scope, electrics, common);
    require_bidomain_for(scope, electrics, "bath");
    require_bidomain_for(scope, electrics, "electrodes");
    electrics->conduction =
        conduction_read(scope, section, electrics->bidomain != NULL, has_mechanics);
    sources_read(scope, electrics, common);
    return electrics;
}
