#include "physics/electrics/electrodes.h"

#include "base/text.h"
#include "case/boundary/surface.h"
#include "case/evaluate.h"
#include "case/regions.h"
#include "fem/evaluate/sampler.h"
#include "physics/electrics/electrode_form.h"
#include "physics/electrics/form.h"
#include "physics/electrics/waveform.h"

static const double TYPICAL_DENSITY = 10; /* uA/mm^2, or about 1 V/cm in tissue */

typedef struct {
    const Setup *setup;
    const Electrics *electrics;
    const ElectrodeCase *source;
    IntList nodes;
    Domain domain; /* of its integrals; a Dirichlet condition has none, and may be on nodes alone */
    Domain extent; /* the faces or cells whose nodes it has on a finer mesh too */
} Electrode;

static void locate_on_surface(Electrode *electrode)
{
    CellSet conductor = electrode->electrics->phi_e->cells;
    Surface surface = select_surface(electrode->setup, electrode->source->at, conductor);
    electrode->nodes = surface.nodes;
    electrode->extent = (Domain){OVER_FACES, .faces = surface.faces};
    if (!electrode_is_dirichlet(electrode->source))
        electrode->domain = over_surface(electrode->setup, surface, conductor);
}

static void locate_in_cells(Electrode *electrode)
{
    const Setup *setup = electrode->setup;
    const Mesh *mesh = setup->problem->mesh;
    const Input *in = electrode->source->in;
    CellSet conductor = electrode->electrics->phi_e->cells;
    CellSet cells = cells_in_both(setup->scope, mesh, conductor, select_cells(setup, in));
    if (cells_first(mesh, cells) < 0)
        reject(setup->scope, in->place,
               "this lies outside the tissue and the bath; name a part of them");
    const bool *inside = cells_nodes(setup->scope, mesh, cells, mesh->degree);
    for (int node = 0; node < mesh->nodes.count; node++)
        if (inside[node])
            PUSH(setup->scope, electrode->nodes, node);
    electrode->domain = electrode->extent = over_cells(cells);
}

/* The length, area or volume, by the quadrature rule of the equations. */
static double domain_measure(const Setup *setup, Domain domain)
{
    Scope *scope = scope_child(setup->scope);
    Expr one = EXPR_ONE;
    Sampler *sampler =
        sampler_over(scope, dofmap_new(scope, setup->problem), VIEW(ExprList, &one, 1), domain);
    double measure;
    sampler_integrate(sampler, (State){0}, &measure);
    scope_free(scope);
    return measure;
}

/* The strength under the waveform; for a capacitor, the switch. */
static Expr evaluate_drive(const Setup *setup, const ElectrodeCase *source)
{
    if (source->kind == DRIVE_CAPACITOR)
        return waveform_apply(setup, &source->waveform, EXPR_ONE, source->place);
    Expr strength = evaluate_scalar(setup, setup->given, source->drive);
    Expr drive = waveform_apply(setup, &source->waveform, strength, source->place);
    return setup_load(setup, value_scalar(drive)).at[0];
}

/* Under a manufactured solution the scalar's exact value is 0, unless the caller changes that. */
static Field *declare_scalar(const Electrode *electrode, const char *quantity, double typical)
{
    const Setup *setup = electrode->setup;
    const Field *phi_e = electrode->electrics->phi_e;
    const char *name = text_format(setup->scope, "%s.%s", electrode->source->name, quantity);
    if (problem_find_field(setup->problem, name))
        reject(setup->scope, electrode->source->place,
               "there is already an electrode '%s'; choose another name", electrode->source->name);
    return problem_field(setup->problem, (Field){.name = name,
                                                 .kind = FIELD_SCALAR,
                                                 .fine = phi_e->fine,
                                                 .block = phi_e->block,
                                                 .stage = electrode->electrics->potentials,
                                                 .typical = typical,
                                                 .reported = true,
                                                 .exact = NEW(setup->scope, Value, 1)});
}

typedef struct {
    const CapacitorCase *source;
    Field *voltage, *drawn;
} Capacitor;

/* The typical charge follows the capacitance, which may be a free parameter. */
static void check_capacitor(const Setup *setup, const void *context)
{
    const Capacitor *capacitor = context;
    double capacitance = evaluate_positive(setup, capacitor->source->capacitance, 0);
    evaluate_number(setup, capacitor->source->voltage, 0);
    evaluate_number(setup, capacitor->source->resistance, 0);
    capacitor->drawn->typical = capacitor->voltage->typical * capacitance;
}

static CapacitorForm declare_capacitor(const Electrode *electrode, const Field *current)
{
    const Setup *setup = electrode->setup;
    const CapacitorCase *source = &electrode->source->capacitor;
    double typical_voltage = electrode->electrics->phi_e->typical;
    CapacitorForm form = {.open_scale =
                              expr_constant(setup->graph, typical_voltage / current->typical)};
    form.resistance = evaluate_signed(setup, setup->given, source->resistance, AT_LEAST_ZERO, NULL);
    form.capacitance = evaluate_scalar(setup, setup->given, source->capacitance);
    form.initial_voltage = evaluate_scalar(setup, setup->given, source->voltage);
    form.voltage = declare_scalar(electrode, "voltage", typical_voltage);
    form.voltage->initial = value_scalar(form.initial_voltage);
    form.drawn = declare_scalar(electrode, "drawn", 1);
    form.drawn->reported = false;

    Capacitor *capacitor = NEW(setup->scope, Capacitor, 1);
    *capacitor = (Capacitor){source, form.voltage, form.drawn};
    setup_check_now_and_later(setup, (ValueCheck){check_capacitor, capacitor});
    return form;
}

static ElectrodeForm declare_scalars(const Electrode *electrode, Expr drive)
{
    const Setup *setup = electrode->setup;
    const ElectrodeCase *source = electrode->source;
    const Field *phi_e = electrode->electrics->phi_e;
    double measure = domain_measure(setup, electrode->domain);
    double typical_current = TYPICAL_DENSITY * measure;
    ElectrodeForm form = {.kind = source->kind,
                          .drive = drive,
                          .phi_e = phi_e,
                          .domain = electrode->domain,
                          .measure = expr_constant(setup->graph, measure),
                          .place = source->place};
    form.potential = declare_scalar(electrode, "potential", phi_e->typical);
    form.current = declare_scalar(electrode, "current", typical_current);
    form.current->uncontrolled = true;
    if (source->kind == DRIVE_CAPACITOR)
        form.capacitor = declare_capacitor(electrode, form.current);
    if (setup->common->end) {
        form.charge = declare_scalar(electrode, "charge", typical_current);
        form.energy = declare_scalar(electrode, "energy", typical_current * phi_e->typical);
    }
    return form;
}

/* Gives all the electrode's nodes the one dof of its potential. */
static void make_equipotential(const Electrode *electrode, const ElectrodeForm *form)
{
    const Setup *setup = electrode->setup;
    if (!expr_node(setup->graph, form->drive).uniform)
        reject(setup->scope, electrode->source->drive->place,
               "this varies over an electrode that is at one potential; use t alone%s",
               form->kind == DRIVE_POTENTIAL ? ", or remove the 'name'" : "");
    Field *phi_e = electrode->electrics->phi_e;
    form->potential->exact = &phi_e->value;
    PUSH(setup->scope, setup->problem->equal_dofs,
         (EqualDofs){phi_e, electrode->nodes, form->potential, electrode->extent});
}

/* Returns the density of the current into the body. */
static Expr add_circuit(const Electrode *electrode, Expr drive)
{
    ElectrodeForm form = declare_scalars(electrode, drive);
    if (form.kind != DRIVE_CURRENT_DENSITY)
        make_equipotential(electrode, &form);
    return electrode_form(electrode->setup, &form);
}

static void add_electrode(const Setup *setup, const Electrics *electrics,
                          const ElectrodeCase *source, Grounding *grounding)
{
    Electrode electrode = {.setup = setup, .electrics = electrics, .source = source};
    if (source->at)
        locate_on_surface(&electrode);
    else
        locate_in_cells(&electrode);
    if (source->kind != DRIVE_CURRENT_DENSITY)
        PUSH(setup->scope, grounding->contacts, (Contact){source, electrode.nodes});

    Expr drive = evaluate_drive(setup, source);
    if (electrode_is_dirichlet(source)) {
        PUSH(setup->scope, setup->problem->dirichlet,
             (Dirichlet){.field = electrics->phi_e,
                         .nodes = electrode.nodes,
                         .value = drive,
                         .extent = electrode.extent});
        return;
    }
    Expr density = electrode_has_scalars(source) ? add_circuit(&electrode, drive) : drive;
    if (source->kind == DRIVE_CURRENT_DENSITY || source->kind == DRIVE_CURRENT)
        PUSH(setup->scope, grounding->injections,
             (Injection){electrode.domain, density, source->place});
    Expr per_capacity = expr_divide(setup->graph, EXPR_ONE, electrics->capacity);
    inflow_form(setup, electrics->phi_e, electrode.domain,
                expr_multiply(setup->graph, per_capacity, density), source->place);
}

void electrodes_add_terms(const Setup *setup, const Electrics *electrics, Grounding *grounding)
{
    EACH (source, electrics->source->electrodes)
        add_electrode(setup, electrics, source, grounding);
}
