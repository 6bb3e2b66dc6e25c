#include "fem/evaluate/sampler.h"

#include <math.h>
#include <string.h>

#include "base/simd.h"
#include "fem/element/element_operator.h"
#include "fem/evaluate/relay.h"

/* A sweep makes element groups for this many cells at a time, which bounds its memory. */
enum { CELLS_AT_ONCE = 1024 };

/* The formulas as they are in one class of cells. */
typedef struct {
    VariableList variables;
    GeometryLayout geometry;
    QFunction *qfunction;
} Recipe;

typedef struct {
    int tag;
    const QFunction *qfunction;
    const ElementGroup *group;
    const ElementOperator *element_op;
    Workspace work;
} SampledGroup;
typedef LIST(SampledGroup) SampledGroupList;

struct Sampler {
    Scope *scope;
    const DofMap *dofmap;
    ExprList formulas;
    bool exact;
    Recipe *recipes; /* [class], made when first needed */
    SampledGroupList groups;
    double *values;
    PointSet point_set;
    bool unshared;
};

/* Puts a relay in front of the visitor, or returns NULL if none is needed. */
static Relay *relay_for(const Sampler *sampler, Visitor **visitor, void **context)
{
    if (sampler->unshared || !sampler->dofmap->partition)
        return NULL;
    int width = (sampler->exact ? 2 : 1) * sampler->formulas.count;
    *context = relay_open(sampler->scope, width, *visitor, *context);
    *visitor = relay_sample;
    return *context;
}

Sampler *sampler_new(Scope *scope, const DofMap *dofmap, ExprList formulas, bool exact)
{
    Sampler *sampler = NEW(scope, Sampler, 1);
    *sampler = (Sampler){.scope = scope,
                         .dofmap = dofmap,
                         .formulas = formulas,
                         .exact = exact,
                         .recipes = NEW(scope, Recipe, dofmap->class_count),
                         .values = NEW(scope, double, 2 * formulas.count)};
    return sampler;
}

Sampler *sampler_on_mesh_of(Sampler *sampler, const Field *field)
{
    sampler->point_set.coarse = field_is_coarse(sampler->dofmap->problem, field);
    return sampler;
}

Sampler *sampler_unshared(Sampler *sampler)
{
    sampler->unshared = true;
    return sampler;
}

static const Recipe *recipe_for(Sampler *sampler, int cell)
{
    const Problem *problem = sampler->dofmap->problem;
    Recipe *recipe = &sampler->recipes[sampler->dofmap->classes[cell]];
    if (recipe->qfunction)
        return recipe;
    ExprList formulas = {0};
    for (int copy = 0; copy < (sampler->exact ? 2 : 1); copy++)
        EACH (formula, sampler->formulas)
            PUSH(sampler->scope, formulas, *formula);
    problem_restrict(problem, cell, formulas.items, formulas.count);
    if (sampler->exact)
        problem_make_exact(problem, cell, formulas.items + formulas.count / 2, formulas.count / 2);
    problem_slacken(problem, formulas.items, formulas.count);
    recipe->variables =
        variables_of(sampler->scope, sampler->dofmap, sampler->point_set, formulas, (TermList){0});
    recipe->geometry = geometry_layout(sampler->scope, problem, recipe->variables, formulas, false);
    recipe->qfunction = qfunction_of_values(sampler->scope,
                                            &(QFunctionInputs){.problem = problem,
                                                               .geometry = recipe->geometry,
                                                               .variables = recipe->variables},
                                            formulas);
    return recipe;
}

/* The elements are cells or faces, as the sampler's point set says. */
static void add_elements(Scope *scope, Sampler *sampler, SampledGroupList *list, int tag,
                         FaceList elements, const QuadratureRule *rules)
{
    const DofMap *dofmap = sampler->dofmap;
    FaceList *by_class = NEW(scope, FaceList, dofmap->class_count);
    EACH (element, elements) {
        int cell = point_set_cell(dofmap->problem, sampler->point_set, element->cell);
        PUSH(scope, by_class[dofmap->classes[cell]], *element);
    }
    for (int cell_class = 0; cell_class < dofmap->class_count; cell_class++) {
        if (!by_class[cell_class].count)
            continue;
        int cell =
            point_set_cell(dofmap->problem, sampler->point_set, by_class[cell_class].items[0].cell);
        const Recipe *recipe = recipe_for(sampler, cell);
        ElementGroupList groups =
            element_groups_new(scope, dofmap, sampler->point_set, recipe->variables,
                               recipe->geometry, by_class[cell_class], rules);
        EACH (group, groups) {
            const ElementOperator *element_op = element_op_new(scope, *group, recipe->qfunction);
            Workspace work =
                workspace_new(scope, (*group)->size, element_op_scratch_size(element_op));
            PUSH(scope, *list,
                 (SampledGroup){.tag = tag,
                                .qfunction = recipe->qfunction,
                                .group = *group,
                                .element_op = element_op,
                                .work = work});
        }
    }
}

void sampler_add(Sampler *sampler, int tag, IntList cells, const QuadratureRule *rules)
{
    FaceList elements = {0};
    EACH (cell, cells)
        PUSH(sampler->scope, elements, (Face){*cell, 0});
    add_elements(sampler->scope, sampler, &sampler->groups, tag, elements, rules);
}

Sampler *sampler_over(Scope *scope, const DofMap *dofmap, ExprList formulas, Domain domain)
{
    Sampler *sampler = sampler_new(scope, dofmap, formulas, false);
    sampler->point_set.measure = domain.measure;
    if (domain.measure == OVER_CELLS)
        sampler_add(sampler, 0, cells_listed(scope, dofmap->problem->mesh, domain.cells),
                    dofmap->rules);
    else
        add_elements(scope, sampler, &sampler->groups, 0, domain.faces, dofmap->rules);
    return sampler;
}

static void visit_batch(const Sampler *sampler, const SampledGroup *sampled, int batch,
                        Visitor *visitor, void *context)
{
    const ElementGroup *group = sampled->group;
    const Problem *problem = sampler->dofmap->problem;
    int width = sampled->qfunction->output_width;
    for (int lane = 0; lane < group_lanes(group, batch); lane++)
        for (int point = 0; point < group->rules[0].count; point++) {
            const Lanes *geometry = group_geometry(group, batch) + point * group->geometry_width;
            int cell = group->elements.items[batch * LANES + lane].cell;
            Sample sample = {.tag = sampled->tag,
                             .cell = point_set_cell(problem, sampler->point_set, cell),
                             .point = point,
                             .weight = geometry[GEOMETRY_WEIGHT][lane],
                             .reference = group->rules[0].points[point],
                             .values = sampler->values};
            for (int i = 0; i < width; i++)
                sampler->values[i] = sampled->work.scratch[point * width + i][lane];
            visitor(context, &sample);
        }
}

/* Leaves the values in the scratch, as [point][formula]. */
static void evaluate_batch(const Sampler *sampler, const SampledGroup *sampled, int batch,
                           State state)
{
    const ElementGroup *group = sampled->group;
    if (batch == 0)
        kernel_set_instant(sampled->qfunction->kernel, sampler->dofmap->problem, state.instant);
    EACH (argument, sampled->qfunction->inputs)
        group_gather(group, batch, group->starts[argument->variable],
                     group->starts[argument->variable + 1], argument->order ? state.rate : state.y,
                     sampled->work.vectors[argument->order]);
    element_op_evaluate(sampled->element_op, batch, &sampled->work, NULL, sampled->work.scratch);
}

static void visit_all(const Sampler *sampler, SampledGroupList list, State state, Visitor *visitor,
                      void *context)
{
    EACH (sampled, list)
        for (int batch = 0; batch < sampled->group->batches; batch++) {
            evaluate_batch(sampler, sampled, batch, state);
            visit_batch(sampler, sampled, batch, visitor, context);
        }
}

void sampler_visit(Sampler *sampler, State state, Visitor *visitor, void *context)
{
    Relay *relay = relay_for(sampler, &visitor, &context);
    visit_all(sampler, sampler->groups, state, visitor, context);
    relay_close(relay);
}

FOR_EACH_VECTOR_WIDTH
static double integral_over_batch(const SampledGroup *sampled, int batch, int formula)
{
    const ElementGroup *group = sampled->group;
    const Lanes *weights = group_geometry(group, batch) + GEOMETRY_WEIGHT;
    Lanes sums = {0};
    for (int point = 0; point < group->rules[0].count; point++)
        sums += weights[point * group->geometry_width] *
                sampled->work.scratch[point * sampled->qfunction->output_width + formula];
    double sum = 0;
    for (int lane = 0; lane < group_lanes(group, batch); lane++)
        sum += sums[lane];
    return sum;
}

void sampler_integrate(Sampler *sampler, State state, double *integrals)
{
    int count = sampler->formulas.count;
    memset(integrals, 0, sizeof(double) * (size_t)count);
    EACH (sampled, sampler->groups)
        for (int batch = 0; batch < sampled->group->batches; batch++) {
            evaluate_batch(sampler, sampled, batch, state);
            for (int i = 0; i < count; i++)
                integrals[i] += integral_over_batch(sampled, batch, i);
        }
    dofmap_add(sampler->dofmap, integrals, (size_t)count);
}

double sampler_greatest(Sampler *sampler, State state, double sign, int lenient)
{
    double greatest = -INFINITY;
    EACH (sampled, sampler->groups)
        for (int batch = 0; batch < sampled->group->batches; batch++) {
            evaluate_batch(sampler, sampled, batch, state);
            for (int point = 0; point < sampled->group->rules[0].count; point++)
                for (int lane = 0; lane < LANES; lane++) {
                    double value =
                        sign *
                        sampled->work.scratch[point * sampled->qfunction->output_width][lane];
                    if (value <= greatest || (sampled->tag == lenient && !isfinite(value)))
                        continue;
                    if (isnan(value))
                        return value;
                    greatest = value;
                }
        }
    return greatest;
}

void sampler_sweep(Sampler *sampler, CellSet cells, const QuadratureRule *rules, State state,
                   Visitor *visitor, void *context)
{
    const Problem *problem = sampler->dofmap->problem;
    int count = problem->mesh->cells.count, stride = point_set_cell(problem, sampler->point_set, 1);
    /* On two meshes each descendant may need a group of its own, which should fill a few batches.
     */
    int at_once = CELLS_AT_ONCE + 4 * LANES * (problem_descendants(problem) - 1);
    Relay *relay = relay_for(sampler, &visitor, &context);
    for (int cell = 0; cell < count;) {
        Scope *scope = scope_child(sampler->scope);
        FaceList some = {0};
        SampledGroupList list = {0};
        for (; cell < count && some.count < at_once; cell += stride)
            if (cells_have(cells, cell))
                PUSH(scope, some, (Face){cell / stride, 0});
        add_elements(scope, sampler, &list, 0, some, rules);
        visit_all(sampler, list, state, visitor, context);
        scope_free(scope);
    }
    relay_close(relay);
}
