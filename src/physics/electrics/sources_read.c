#include "physics/electrics/sources_read.h"

#include "base/text.h"
#include "case/reader.h"
#include "expr/formula/formula.h"

static const char *const region_keys[] = {"at", "in", NULL};

/* A current or a conductivity is divided by the tissue's capacity, which must then be known. */
static void require_conductivities(Scope *scope, const ElectricsCase *electrics, const Input *input)
{
    if (electrics->conduction.kind != CONDUCTION_CONDUCTIVITY)
        reject(scope, input->key_place,
               "'%s' needs the tissue's conductivities; give 'conductivity', 'surface_to_volume' "
               "and 'capacitance' in place of 'diffusivity'",
               input->key);
}

static void require_together(Scope *scope, const YamlNode *entry, const char *key,
                             const char *other)
{
    const Input *input = read_key(entry, key);
    if (input && !read_key(entry, other))
        reject(scope, input->key_place, "'%s' means nothing by itself; give '%s' too", key, other);
}

static WaveformCase waveform_read(Scope *scope, const YamlNode *entry)
{
    require_together(scope, entry, "period", "duration");
    require_together(scope, entry, "count", "period");
    return (WaveformCase){.start = read_key(entry, "start"),
                          .duration = read_key(entry, "duration"),
                          .period = read_key(entry, "period"),
                          .count = read_key(entry, "count"),
                          .time_constant = read_key(entry, "time_constant"),
                          .reverse_after = read_key(entry, "reverse_after")};
}

static StimulusSpace space_read(Scope *scope, const ElectricsCase *electrics, const Input *choice)
{
    static const char *const spaces[] = {[ACROSS_MEMBRANE] = "membrane",
                                         [INTO_CELLS] = "intracellular",
                                         [INTO_EXTRACELLULAR] = "extracellular",
                                         NULL};
    StimulusSpace space = (StimulusSpace)read_choice(choice, spaces, ACROSS_MEMBRANE);
    if (space == INTO_EXTRACELLULAR && !electrics->bidomain)
        reject(scope, choice->place,
               "a monodomain has no extracellular space; set 'model: bidomain'");
    return electrics->bidomain ? space : ACROSS_MEMBRANE;
}

static const Input *strength_read(Scope *scope, const ElectricsCase *electrics,
                                  const YamlNode *entry)
{
    static const char *const keys[] = {"rate", "current", "current_density", NULL};
    const Input *strength = read_one_of(scope, entry, keys, true);
    const Input *at = read_key(entry, "at"), *density = read_key(entry, "current_density");
    if (at && !density)
        reject(scope, strength->key_place,
               "'%s' is for a volume; on a surface give 'current_density'", strength->key);
    if (density && !at)
        reject(scope, strength->key_place,
               "'%s' is for a surface; name one with 'at', or give 'current'", strength->key);
    if (read_key(entry, "current") && electrics->conduction.kind != CONDUCTION_CONDUCTIVITY)
        reject(scope, strength->key_place,
               "a current needs conductivities and a capacitance; give 'rate' in mV/ms");
    if (density)
        require_conductivities(scope, electrics, density);
    return strength;
}

static StimulusCase stimulus_read(Scope *scope, const ElectricsCase *electrics,
                                  const YamlNode *entry)
{
    StimulusCase stimulus = {.place = entry->place,
                             .at = read_key(entry, "at"),
                             .in = read_key(entry, "in"),
                             .is_current = !read_key(entry, "rate")};
    stimulus.space = space_read(scope, electrics, read_key(entry, "space"));
    stimulus.strength = strength_read(scope, electrics, entry);
    stimulus.waveform = waveform_read(scope, entry);
    read_one_of(scope, entry, region_keys, false);
    return stimulus;
}

static BathCase bath_read(Scope *scope, const ElectricsCase *electrics, const YamlNode *entry)
{
    const Input *conductivity = read_required(scope, entry, "conductivity");
    require_conductivities(scope, electrics, conductivity);
    return (BathCase){.entry = entry, .in = read_key(entry, "in"), .conductivity = conductivity};
}

static CapacitorCase capacitor_read(Scope *scope, const ElectrodeCase *electrode,
                                    const CommonCase *common)
{
    const Input *entry = electrode->drive, *decay = electrode->waveform.time_constant;
    if (!common->end)
        reject(scope, entry->key_place, "a capacitor needs time to discharge; add 'time'");
    if (decay)
        reject(scope, decay->key_place, "a capacitor finds its own decay; remove 'time_constant'");
    CapacitorCase capacitor = {.resistance = read_key(entry, "resistance")};
    capacitor.capacitance = read_required(scope, entry, "capacitance");
    capacitor.voltage = read_required(scope, entry, "voltage");
    return capacitor;
}

static void drive_read(Scope *scope, const YamlNode *entry, ElectrodeCase *electrode)
{
    static const char *const keys[] = {[DRIVE_CURRENT_DENSITY] = "current_density",
                                       [DRIVE_CURRENT] = "current",
                                       [DRIVE_POTENTIAL] = "potential",
                                       [DRIVE_CAPACITOR] = "capacitor",
                                       NULL};
    electrode->drive = read_one_of(scope, entry, keys, true);
    for (int kind = 0; keys[kind]; kind++)
        if (read_key(entry, keys[kind]))
            electrode->kind = (DriveKind)kind;
    if (electrode->kind == DRIVE_CURRENT_DENSITY && electrode->in) {
        Input *per_volume = scope_copy(scope, electrode->drive, 1, sizeof *per_volume);
        per_volume->unit = "uA/mm^3";
        electrode->drive = per_volume;
    }
}

static ElectrodeCase electrode_read(Scope *scope, const ElectricsCase *electrics,
                                    const YamlNode *entry, const CommonCase *common)
{
    const Input *name = read_key(entry, "name");
    ElectrodeCase electrode = {
        .place = entry->place,
        .name = name ? name->text : text_format(scope, "electrode%d", electrics->electrodes.count),
        .named = name != NULL,
        .at = read_key(entry, "at"),
        .in = read_key(entry, "in")};
    drive_read(scope, entry, &electrode);
    if (name && !name_is_free(name->text))
        reject(scope, name->place,
               "'%s' cannot name an electrode; use a word of letters, digits and _", name->text);
    read_one_of(scope, entry, region_keys, true);
    if (!electrode_is_dirichlet(&electrode))
        require_conductivities(scope, electrics, name ? name : electrode.drive);
    electrode.waveform = waveform_read(scope, entry);
    if (electrode.kind == DRIVE_CAPACITOR)
        electrode.capacitor = capacitor_read(scope, &electrode, common);
    return electrode;
}

void sources_read(Scope *scope, ElectricsCase *electrics, const CommonCase *common)
{
    const YamlNode *section = electrics->section;
    InputList stimuli = read_items(scope, read_key(section, "stimuli"));
    EACH (entry, stimuli)
        PUSH(scope, electrics->stimuli, stimulus_read(scope, electrics, *entry));
    InputList parts = read_one_or_many(scope, read_key(section, "bath"));
    EACH (entry, parts)
        PUSH(scope, electrics->bath, bath_read(scope, electrics, *entry));
    InputList electrodes = read_items(scope, read_key(section, "electrodes"));
    EACH (entry, electrodes)
        PUSH(scope, electrics->electrodes, electrode_read(scope, electrics, *entry, common));
}
