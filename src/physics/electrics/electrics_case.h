/* The `electrics` section of a case. */
#ifndef PHYSICS_ELECTRICS_ELECTRICS_CASE_H
#define PHYSICS_ELECTRICS_ELECTRICS_CASE_H

#include "case/common.h"
#include "case/model_case.h"

typedef struct {
    const Input *entry; /* NULL if the cell model is not paced */
    const Input *beats, *period, *duration, *rate;
} PaceCase;

/* A cell model, or a current that is added to the cell models. Only the former can be paced or
 * have limits. */
typedef struct {
    const ModelCase *model;
    const Input *in;
    PaceCase pace;
    const Input *lowest_potential, *highest_potential; /* that the rates of its states see */
} MembraneModelCase;
typedef LIST(MembraneModelCase) MembraneModelCases;

/* How the conduction tensors follow the deformation. */
typedef enum {
    DEFORMATION_DAL,
    DEFORMATION_PROPP,
    DEFORMATION_CHASTE,
    DEFORMATION_FROEHLICH,
    DEFORMATION_NONE
} DeformationLaw;

/* The principal values of a tensor. The same input may serve several directions. */
typedef struct {
    const Input *entry, *fibre, *sheet, *normal;
} PrincipalValues;

/* A single cell needs no tensor. */
typedef enum { CONDUCTION_NONE, CONDUCTION_DIFFUSIVITY, CONDUCTION_CONDUCTIVITY } ConductionKind;

typedef struct {
    ConductionKind kind;
    const Input *entry;
    PrincipalValues intracellular;                /* or the one tensor of a monodomain */
    PrincipalValues extracellular;                /* of a bidomain */
    const Input *surface_to_volume, *capacitance; /* with conductivities */
    const Input *stress_assisted;
    DeformationLaw deformation;
} ConductionCase;

/* With none of these the source is always on. */
typedef struct {
    const Input *start, *duration, *period, *count, *time_constant, *reverse_after;
} WaveformCase;

typedef enum { ACROSS_MEMBRANE, INTO_CELLS, INTO_EXTRACELLULAR } StimulusSpace;

typedef struct {
    Place place;
    StimulusSpace space;  /* always ACROSS_MEMBRANE in a monodomain */
    const Input *at, *in; /* at most one of them */
    const Input *strength;
    bool is_current; /* the strength is a current, and not a rate of the potential */
    WaveformCase waveform;
} StimulusCase;

typedef struct {
    const Input *entry, *in, *conductivity;
} BathCase;

typedef enum { DRIVE_CURRENT_DENSITY, DRIVE_CURRENT, DRIVE_POTENTIAL, DRIVE_CAPACITOR } DriveKind;

typedef struct {
    const Input *capacitance, *voltage, *resistance;
} CapacitorCase;

typedef struct {
    Place place;
    const char *name; /* "electrodeN" unless it is named */
    bool named;
    const Input *at, *in; /* exactly one of them */
    DriveKind kind;
    const Input *drive; /* the strength, or the capacitor's entry */
    CapacitorCase capacitor;
    WaveformCase waveform;
} ElectrodeCase;

typedef struct ElectricsCase {
    const Input *section;
    const Input *bidomain; /* the choice of that model; NULL for a monodomain */
    const Input *in, *degree, *refine;
    const Input *lumped; /* the choice of a lumped mass matrix; NULL for a consistent one */
    bool states_at_nodes;
    const Input *cell_section;
    MembraneModelCases cell_models, currents;
    ConductionCase conduction;
    LIST(StimulusCase) stimuli;
    LIST(BathCase) bath; /* of the parts that hold a cell, the last counts */
    LIST(ElectrodeCase) electrodes;
} ElectricsCase;

extern const Key electrics_keys[];

/* NULL if the section is. */
ElectricsCase *electrics_read(Scope *scope, const YamlNode *section, const CommonCase *common,
                              bool has_mechanics);

/* These have the scalar unknowns of electrode_form.h. */
static inline bool electrode_has_scalars(const ElectrodeCase *electrode)
{
    return electrode->named || electrode->kind == DRIVE_CURRENT ||
           electrode->kind == DRIVE_CAPACITOR;
}

/* Such an electrode is a plain Dirichlet condition on phi_e. */
static inline bool electrode_is_dirichlet(const ElectrodeCase *electrode)
{
    return electrode->kind == DRIVE_POTENTIAL && !electrode->named;
}

#endif
