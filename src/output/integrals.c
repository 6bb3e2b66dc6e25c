/* Totals that are integrals: of the user's formula, a pseudo-ECG, and a cavity's volume. */
#include "base/text.h"
#include "case/evaluate.h"
#include "case/regions.h"
#include "output/observers.h"
#include "physics/circulation/cavity.h"

typedef struct {
    Observer observer;
    Scope *scope;
    Domain domain;
    ExprList integrands;
    Sampler *sampler;
} Integrals;

static void attach(Observer *observer, System *system)
{
    Integrals *integrals = (Integrals *)observer;
    integrals->sampler =
        sampler_over(integrals->scope, system->dofmap, integrals->integrands, integrals->domain);
}

static void integrate(Observer *observer, State state, double *sums)
{
    sampler_integrate(((Integrals *)observer)->sampler, state, sums);
}

Observer *integral_observer(const Setup *setup, const YamlNode *node)
{
    Scope *scope = setup->scope;
    const YamlNode *at = yaml_child(node, "at"), *in = yaml_child(node, "in");
    const YamlNode *formula = node->kind == YAML_MAP ? yaml_require(scope, node, "of") : node;
    Integrals *integrals = NEW(scope, Integrals, 1);
    *integrals = (Integrals){{.place = node->key_place, .attach = attach, .evaluate = integrate},
                             scope,
                             .domain = over_cells(NULL)};
    PUSH(scope, integrals->observer.names, node->key);
    Expr integrand = evaluate_scalar(
        setup, at ? with_parameters(setup, on_surface(setup)) : setup->coupled, formula);
    if (at) {
        CellSet cells = select_cells(setup, in);
        integrals->domain = over_surface(setup, select_surface(setup, at, cells), cells);
    } else {
        integrand = expr_select(setup->graph, select_inside(setup, in, NULL), integrand, EXPR_ZERO);
    }
    PUSH(scope, integrals->integrands, integrand);
    return &integrals->observer;
}

/* The potential that the membrane's currents would raise in an unbounded conductor:
 * -(integral of sigma_i Grad phi . Grad(1/r)) / (4 pi sigma), with r from the deformed position. */
Observer *lead_observer(const Setup *setup, const YamlNode *node)
{
    Scope *scope = setup->scope;
    const YamlNode *electrics = yaml_child(setup->root, "electrics");
    if (!electrics)
        reject(scope, node->key_place, "a lead needs a potential to see; add 'electrics'");
    const YamlNode *medium = read_one_of(
        setup->scope, node, (const char *[]){"conductivity", "diffusivity", NULL}, true);
    if (!yaml_child(electrics, medium->key))
        reject(scope, medium->key_place, "the tissue has no '%s'; give both the same one",
               medium->key);
    const YamlNode *at = yaml_require(scope, node, "at");
    Value lead = evaluate_value(setup, setup->given, at, VECTOR);
    const Field *phi = problem_find_field(setup->problem, "phi");
    const Field *displacement = problem_find_field(setup->problem, "displacement");
    Point point = {{0}};
    for (int axis = 0; axis < 3; axis++)
        if (!expr_is_constant(setup->graph, lead.at[axis], &point.at[axis]))
            reject(scope, at->place, "a lead does not move; give constant coordinates");
    LocationList cells = mesh_locate(scope, setup->problem->mesh, point);
    bool in_plane = true;
    for (int axis = setup->problem->mesh->dimension; axis < 3; axis++)
        in_plane &= point.at[axis] == 0;
    EACH (location, cells)
        if (in_plane && cells_have(phi->cells, location->cell))
            reject(scope, at->place, "this lead lies in the tissue; move it outside");

    Names *names = with(setup->physics, "lead", lead);
    names_bind(names, "u", displacement ? displacement->value : (Value){.type = VECTOR});
    names_bind(names, "medium",
               value_scalar(expr_constant(setup->graph, evaluate_positive(setup, medium, 0))));
    Integrals *integrals = NEW(scope, Integrals, 1);
    *integrals = (Integrals){{.place = node->key_place, .attach = attach, .evaluate = integrate},
                             scope,
                             .domain = over_cells(phi->cells)};
    PUSH(scope, integrals->observer.names, node->key);
    PUSH(scope, integrals->integrands,
         formula(names, "-dot(electrics.conduction * grad(phi), "
                        "grad(1 / norm([x, y, z] + u - lead))) / (4 * pi * medium)")
             .at[0]);
    return &integrals->observer;
}

typedef struct {
    Observer observer;
    Cavity cavity;
    CavityMeter *meter;
} Volume;

static void attach_meter(Observer *observer, System *system)
{
    Volume *volume = (Volume *)observer;
    volume->meter = cavity_meter(system->scope, system->dofmap, &volume->cavity);
}

static void measure_volume(Observer *observer, State state, double *value)
{
    *value = cavity_measure(((Volume *)observer)->meter, state).volume;
}

Observer *cavity_observer(const Setup *setup, const YamlNode *node)
{
    CavityCase source = cavity_read(setup->scope, node);
    Field *displacement = problem_find_field(setup->problem, "displacement");
    Volume *volume = NEW(setup->scope, Volume, 1);
    *volume =
        (Volume){{.place = node->key_place, .attach = attach_meter, .evaluate = measure_volume},
                 .cavity = cavity_new(setup, &source, displacement)};
    PUSH(setup->scope, volume->observer.names, text_format(setup->scope, "%s.volume", node->key));
    return &volume->observer;
}
