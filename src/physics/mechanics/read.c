#include "physics/mechanics/mechanics_case.h"

#include "case/reader.h"

/* The model that an entry chooses, or NULL if it has a formula under the key instead. */
static const ModelCase *model_unless(Scope *scope, const CommonCase *common, const YamlNode *entry,
                                     const char *formula_key, const char *kind)
{
    read_one_of(scope, entry, (const char *[]){"model", "file", formula_key, NULL}, true);
    if (read_key(entry, formula_key))
        return NULL;
    return model_read(scope, common->place.file, entry, kind);
}

static void compressibility_read(Scope *scope, const YamlNode *entry, MaterialCase *material)
{
    static const char *const volumetric_names[] = {[VOLUMETRIC_QUADRATIC] = "quadratic",
                                                   [VOLUMETRIC_LOGARITHMIC] = "logarithmic",
                                                   [VOLUMETRIC_CIARLET] = "ciarlet",
                                                   NULL};
    read_one_of(scope, entry, (const char *[]){"bulk", "compressible", NULL}, false);
    const Input *stated = read_key(entry, "compressible");
    const Input *volumetric = read_key(entry, "volumetric");
    const Input *isochoric = read_if_true(read_key(entry, "isochoric"));
    if (!stated && material->model)
        stated = material->model->compressible;
    material->bulk = read_key(entry, "bulk");
    material->compressible = material->bulk || read_flag(stated);
    material->isochoric = isochoric != NULL;
    material->volumetric =
        (Volumetric)read_choice(volumetric, volumetric_names, VOLUMETRIC_QUADRATIC);
    if (!material->bulk && volumetric)
        reject(scope, volumetric->key_place,
               "a volumetric energy needs a modulus; give 'bulk' too");
    if (!material->bulk && material->compressible && isochoric)
        reject(scope, isochoric->key_place,
               "an isochoric energy does not resist a change of volume; give 'bulk' too");
}

static MaterialCase material_read(Scope *scope, const CommonCase *common, const YamlNode *entry)
{
    const ModelCase *model = model_unless(scope, common, entry, "energy", "material");
    const Input *unknown = first_unlisted(scope, entry);
    if (!model && unknown)
        reject(scope, unknown->key_place,
               "unknown key '%s'; an energy takes its numbers from 'parameters'", unknown->key);
    MaterialCase material = {.entry = entry,
                             .in = read_key(entry, "in"),
                             .model = model,
                             .energy = model ? model->energy : read_key(entry, "energy"),
                             .tension_only = read_if_true(read_key(entry, "tension_only"))};
    compressibility_read(scope, entry, &material);
    if (model && !model->energy)
        input_reject_missing(scope, model->file, "energy");
    return material;
}

static Formulation formulation_read(Scope *scope, const MechanicsCase *mechanics)
{
    static const char *const names[] = {[DISPLACEMENT_ONLY] = "displacement",
                                        [TAYLOR_HOOD] = "taylor-hood",
                                        [THREE_FIELD] = "three-field",
                                        NULL};
    bool compressible = true;
    EACH (material, mechanics->materials)
        compressible &= material->compressible;
    const Input *choice = read_key(mechanics->section, "formulation");
    Formulation formulation =
        (Formulation)read_choice(choice, names, compressible ? DISPLACEMENT_ONLY : TAYLOR_HOOD);
    if (formulation == DISPLACEMENT_ONLY && !compressible)
        reject(scope, choice->place,
               "an incompressible material needs a pressure; give it a 'bulk' modulus, or use "
               "taylor-hood or three-field");
    return formulation;
}

static ActiveCase *active_read(Scope *scope, const CommonCase *common, const YamlNode *section,
                               ActiveKind kind, const char *name)
{
    const ModelCase *model = model_unless(scope, common, section, name, name);
    ActiveCase *active = NEW(scope, ActiveCase, 1);
    *active = (ActiveCase){.kind = kind,
                           .name = name,
                           .section = section,
                           .in = read_key(section, "in"),
                           .prescribed = read_key(section, name),
                           .model = model,
                           .diffusivity = read_key(section, "diffusivity")};
    if (model) {
        active->definition = input_named(model->definitions, name);
        active->capacity = input_named(model->definitions, "capacity");
        return active;
    }
    const Input *needs_model = first_unlisted(scope, section);
    if (!needs_model)
        needs_model = active->diffusivity;
    if (needs_model)
        reject(scope, needs_model->key_place,
               "a prescribed %s takes no '%s'; remove it, or name a model", name, needs_model->key);
    return active;
}

static const ActiveCase *tension_read(Scope *scope, const CommonCase *common,
                                      const YamlNode *section)
{
    static const char *const measures[] = {[TENSION_SECOND_PIOLA] = "second-piola",
                                           [TENSION_NOMINAL] = "nominal",
                                           [TENSION_CAUCHY] = "cauchy",
                                           [TENSION_ISOCHORIC] = "isochoric",
                                           NULL};
    if (!section)
        return NULL;
    ActiveCase *tension = active_read(scope, common, section, ACTIVE_STRESS, "tension");
    const Input *measure = read_key(section, "measure");
    if (!measure && tension->model)
        measure = tension->model->measure;
    tension->measure = (TensionMeasure)read_choice(measure, measures, TENSION_SECOND_PIOLA);
    tension->sheet = read_key(section, "sheet");
    tension->normal = read_key(section, "normal");
    tension->sheet_normal = read_key(section, "sheet_normal");
    return tension;
}

static const ActiveCase *shortening_read(Scope *scope, const CommonCase *common,
                                         const YamlNode *section)
{
    if (!section)
        return NULL;
    ActiveCase *shortening = active_read(scope, common, section, ACTIVE_STRAIN, "shortening");
    shortening->normal_ratio = read_key(section, "normal");
    return shortening;
}

static ViscosityCase viscosity_read(Scope *scope, const YamlNode *entry)
{
    if (!entry || entry->kind != YAML_MAP)
        return (ViscosityCase){.entry = entry};
    return (ViscosityCase){.entry = entry,
                           .delta = read_required(scope, entry, "delta"),
                           .beta = read_key(entry, "beta")};
}

static StiffnessCase stiffness_read(Scope *scope, const YamlNode *entry)
{
    if (!entry || entry->kind == YAML_TEXT)
        return (StiffnessCase){.entry = entry};
    if (entry->kind == YAML_LIST)
        return (StiffnessCase){.entry = entry, .by_axis = true, .axes = read_items(scope, entry)};
    if (!entry->children.count)
        reject(scope, entry->key_place,
               "'%s' has no value; give one, one for each axis, or {normal, tangential}",
               entry->key);
    return (StiffnessCase){.entry = entry,
                           .by_normal = true,
                           .normal = read_key(entry, "normal"),
                           .tangential = read_key(entry, "tangential")};
}

static SolidBoundaryCase boundary_read(Scope *scope, const YamlNode *entry)
{
    SolidBoundaryCase boundary = {.at = read_required(scope, entry, "at")};
    if (entry->children.count == 1)
        reject(scope, entry->place,
               "this boundary has no condition; give a displacement, slide, pressure, traction, "
               "spring, dashpot or robin");
    boundary.displacement = dirichlet_read(scope, read_key(entry, "displacement"));
    boundary.slide = read_flag(read_key(entry, "slide"));
    boundary.pressure = read_key(entry, "pressure");
    boundary.traction = read_key(entry, "traction");
    boundary.spring = stiffness_read(scope, read_key(entry, "spring"));
    boundary.dashpot = stiffness_read(scope, read_key(entry, "dashpot"));
    boundary.robin = stiffness_read(scope, read_key(entry, "robin"));
    return boundary;
}

const MechanicsCase *mechanics_read(Scope *scope, const YamlNode *section, const CommonCase *common)
{
    if (!section)
        return NULL;
    MechanicsCase *mechanics = NEW(scope, MechanicsCase, 1);
    *mechanics = (MechanicsCase){.section = section,
                                 .in = read_key(section, "in"),
                                 .degree = read_key(section, "degree"),
                                 .stabilisation = read_key(section, "stabilisation"),
                                 .augmentation = read_key(section, "augmentation"),
                                 .material = read_required(scope, section, "material"),
                                 .body_force = read_key(section, "body_force"),
                                 .density = read_key(section, "density"),
                                 .preload = read_if_true(read_key(section, "preload")),
                                 .prestress = read_if_true(read_key(section, "prestress"))};
    InputList materials = read_one_or_many(scope, mechanics->material);
    EACH (entry, materials)
        PUSH(scope, mechanics->materials, material_read(scope, common, *entry));
    mechanics->formulation = formulation_read(scope, mechanics);
    mechanics->tension = tension_read(scope, common, read_key(section, "active"));
    mechanics->shortening = shortening_read(scope, common, read_key(section, "active_strain"));
    mechanics->viscosity = viscosity_read(scope, read_key(section, "viscosity"));

    const YamlNode *boundary = read_key(section, "boundary");
    mechanics->boundary_place = boundary ? boundary->key_place : section->key_place;
    InputList boundaries = read_items(scope, boundary);
    EACH (entry, boundaries)
        PUSH(scope, mechanics->boundaries, boundary_read(scope, *entry));
    return mechanics;
}
