/* Each natural condition is a traction T per reference area, so that P N = T. */
#include "physics/mechanics/boundary.h"

#include "case/evaluate.h"
#include "physics/mechanics/dynamics.h"
#include "physics/mechanics/form.h"

/* The surface of one entry, with what its conditions need. */
typedef struct {
    const Setup *setup;
    Mechanics *mechanics;
    Supports *supports;
    Surface surface;
    Names *names;   /* the physics, and the outward reference normal N */
    Names *coupled; /* those, and the case's parameters */
} Entry;

static void add_traction(const Entry *entry, const Input *input, Value traction)
{
    Domain domain = over_surface(entry->setup, entry->surface, entry->mechanics->cells);
    solid_add_traction(entry->setup, entry->mechanics, (Traction){domain, traction, input->place});
}

/* A value that rises with the load. */
static Value load_of(const Entry *entry, const Input *input, ValueType type)
{
    const Setup *setup = entry->setup;
    return setup_load(setup, evaluate_value(setup, entry->coupled, input, type));
}

static Expr stiffness_value(const Entry *entry, const Input *input)
{
    const Setup *setup = entry->setup;
    return evaluate_signed(setup, setup->given, input, AT_LEAST_ZERO, entry->mechanics->cells);
}

static Value stiffness_by_axis(const Entry *entry, StiffnessCase source, Supports *supports)
{
    const Setup *setup = entry->setup;
    if (source.by_axis) /* rejects a list that is no vector of this mesh */
        evaluate_value(setup, entry->coupled, source.entry, VECTOR);
    Value diagonal = {.type = TENSOR};
    for (int axis = 0; axis < setup->problem->mesh->dimension; axis++) {
        const Input *input = source.by_axis ? source.axes.items[axis] : source.entry;
        Expr stiffness = stiffness_value(entry, input);
        supports_add_spring(setup, supports, entry->surface, stiffness, axis);
        diagonal.at[3 * axis + axis] = stiffness;
    }
    return diagonal;
}

static Value stiffness_by_normal(const Entry *entry, StiffnessCase source, Supports *supports)
{
    Expr normal = stiffness_value(entry, source.normal);
    Expr tangential = stiffness_value(entry, source.tangential);
    supports_add_oblique(entry->setup, supports, entry->surface, normal, true);
    supports_add_oblique(entry->setup, supports, entry->surface, tangential, false);
    Names *names = with(entry->names, "normal", value_scalar(normal));
    names_bind(names, "tangential", value_scalar(tangential));
    return formula(names, "tangential * I + (normal - tangential) * outer(N, N)");
}

/* The boundary's names and the tensor k. The directions in which it acts join the supports. */
static Names *with_stiffness(const Entry *entry, StiffnessCase source, Supports *supports)
{
    Value k = source.by_normal ? stiffness_by_normal(entry, source, supports)
                               : stiffness_by_axis(entry, source, supports);
    return with(entry->names, "k", k);
}

/* It follows the deformed surface. */
static void add_pressure(const Entry *entry, const Input *pressure)
{
    Names *names = with(entry->names, "p", load_of(entry, pressure, SCALAR));
    add_traction(entry, pressure, formula(names, "-p * cof(F) * N"));
}

static void add_spring(const Entry *entry, StiffnessCase spring)
{
    Names *names = with_stiffness(entry, spring, entry->supports);
    add_traction(entry, spring.entry, formula(names, "-k * displacement"));
}

/* In a steady problem it is no support. */
static void add_dashpot(const Entry *entry, StiffnessCase dashpot)
{
    Supports ignored = {.field = entry->supports->field};
    bool supports = dynamics_acts(entry->setup, dashpot.entry);
    Names *names = with_stiffness(entry, dashpot, supports ? entry->supports : &ignored);
    add_traction(entry, dashpot.entry, formula(names, "-k * rate(displacement)"));
}

/* Propp et al. 2020, equation 2.10c. */
static void add_robin(const Entry *entry, StiffnessCase robin)
{
    Names *names = with_stiffness(entry, robin, entry->supports);
    add_traction(entry, robin.entry, formula(names, "-cof(F) * (k * displacement)"));
}

static void add_conditions(const Entry *entry, const SolidBoundaryCase *source)
{
    const Setup *setup = entry->setup;
    if (source->displacement.entry)
        supports_add_dirichlet(setup, entry->supports, entry->surface, source->displacement);
    if (source->slide)
        supports_add_sliding(setup, entry->supports, entry->surface);
    if (source->pressure)
        add_pressure(entry, source->pressure);
    if (source->traction)
        add_traction(entry, source->traction, load_of(entry, source->traction, VECTOR));
    if (source->spring.entry)
        add_spring(entry, source->spring);
    if (source->dashpot.entry)
        add_dashpot(entry, source->dashpot);
    if (source->robin.entry)
        add_robin(entry, source->robin);
}

Supports solid_add_boundary(const Setup *setup, Mechanics *mechanics)
{
    Supports supports = {.field = mechanics->displacement};
    Entry entry = {setup, mechanics, &supports, .names = on_surface(setup)};
    entry.coupled = with_parameters(setup, entry.names);
    EACH (source, mechanics->source->boundaries) {
        entry.surface = select_surface(setup, source->at, mechanics->cells);
        add_conditions(&entry, source);
    }
    return supports;
}
