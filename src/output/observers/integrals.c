/* Columns that are integrals: of the user's formula, and the leads of a pseudo-ECG. */
#include "case/boundary/surface.h"
#include "case/evaluate.h"
#include "case/regions.h"
#include "output/observer.h"
#include "physics/electrics/electrics.h"
#include "physics/mechanics/mechanics.h"

typedef struct {
    Observer observer;
    Domain domain;
    Expr integrand;
    Sampler *sampler;
} IntegralObserver;

static void attach(Observer *observer, System *system)
{
    IntegralObserver *integral = (IntegralObserver *)observer;
    integral->sampler = sampler_over(system->scope, system->dofmap,
                                     VIEW(ExprList, &integral->integrand, 1), integral->domain);
}

static void evaluate(Observer *observer, State state, double *value)
{
    sampler_integrate(((IntegralObserver *)observer)->sampler, state, value);
}

static Observer *observer_of_integral(Scope *scope, const Input *entry, Expr integrand,
                                      Domain domain)
{
    IntegralObserver *integral = NEW(scope, IntegralObserver, 1);
    integral->observer =
        (Observer){.place = entry->key_place, .attach = attach, .evaluate = evaluate};
    integral->domain = domain;
    integral->integrand = integrand;
    PUSH(scope, integral->observer.columns, column_named(entry->key));
    return &integral->observer;
}

Observer *integral_observer(const Physics *physics, const Probes *probes,
                            const ObserverCase *source)
{
    (void)probes;
    const Setup *setup = &physics->setup;
    const FormulaCase *given = &source->formula;
    if (given->at) {
        Expr integrand =
            evaluate_scalar(setup, with_parameters(setup, on_surface(setup)), given->formula);
        CellSet cells = select_cells(setup, given->in);
        Domain surface = over_surface(setup, select_surface(setup, given->at, cells), cells);
        return observer_of_integral(setup->scope, source->entry, integrand, surface);
    }
    Expr integrand = evaluate_scalar(setup, setup->coupled, given->formula);
    integrand =
        expr_select(setup->graph, select_inside(setup, given->in, NULL), integrand, EXPR_ZERO);
    return observer_of_integral(setup->scope, source->entry, integrand, over_cells(NULL));
}

static void require_like_medium(const Physics *physics, const ObserverCase *source)
{
    Scope *scope = physics->setup.scope;
    const LeadCase *lead = &source->lead;
    if (!physics->electrics)
        reject(scope, source->entry->key_place, "a lead needs a potential to see; add 'electrics'");
    ConductionKind wanted =
        lead->by_conductivity ? CONDUCTION_CONDUCTIVITY : CONDUCTION_DIFFUSIVITY;
    if (physics->electrics->source->conduction.kind != wanted)
        reject(scope, lead->medium->key_place, "the tissue has no '%s'; give both the same one",
               lead->medium->key);
}

/* The integrand is singular at the lead, which must therefore lie outside the tissue. */
static Value lead_position(const Setup *setup, const Input *at, CellSet tissue)
{
    const Mesh *mesh = setup->problem->mesh;
    Value position = evaluate_value(setup, setup->given, at, VECTOR);
    Point point = {{0}};
    for (int axis = 0; axis < 3; axis++) {
        position.at[axis] = setup_fix_parameters(setup, position.at[axis], at->place);
        if (!expr_is_constant(setup->graph, position.at[axis], &point.at[axis]))
            reject(setup->scope, at->place, "a lead does not move; give constant coordinates");
    }
    for (int axis = mesh->dimension; axis < 3; axis++)
        if (point.at[axis] != 0)
            return position;
    LocationList locations = mesh_locate(setup->scope, mesh, point);
    EACH (location, locations)
        if (cells_have(tissue, location->cell))
            reject(setup->scope, at->place, "this lead lies in the tissue; move it outside");
    return position;
}

/* The potential that the membrane's currents would raise in an unbounded conductor:
 * -(integral of sigma_i Grad phi . Grad(1/r)) / (4 pi sigma), with r from the deformed position. */
Observer *lead_observer(const Physics *physics, const Probes *probes, const ObserverCase *source)
{
    (void)probes;
    const Setup *setup = &physics->setup;
    require_like_medium(physics, source);
    CellSet tissue = physics->electrics->phi->cells;
    Names *names = with(setup->physics, "lead", lead_position(setup, source->lead.at, tissue));
    names_bind(names, "u",
               physics->mechanics ? physics->mechanics->displacement->value
                                  : (Value){.type = VECTOR});
    double medium = evaluate_positive(setup, source->lead.medium, 0);
    names_bind(names, "medium", value_scalar(expr_constant(setup->graph, medium)));
    names_bind(names, "conduction", physics->electrics->conduction);
    Value integrand = formula(names, "-dot(conduction * grad(phi), "
                                     "grad(1 / norm([x, y, z] + u - lead))) / (4 * pi * medium)");
    return observer_of_integral(setup->scope, source->entry, integrand.at[0], over_cells(tissue));
}
