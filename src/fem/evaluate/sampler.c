#include "fem/evaluate/sampler.h"

#include <string.h>

#include "fem/element/element_operator.h"
#include "fem/evaluate/relay.h"

enum { CELLS_AT_ONCE = 1024 };

typedef struct {
    ChannelList channels;
    Stage *stage;
} Recipe;

typedef struct {
    int tag;
    const Stage *stage;
    const Patch *patch;
    const Pass *pass;
    Workspace work;
} Sites;
typedef LIST(Sites) SitesList;

struct Sampler {
    Scope *scope;
    const Layout *layout;
    ExprList formulas;
    bool exact;
    Recipe *recipes; /* [class], made when first needed */
    SitesList sites;
    double *values;
    Ground ground;
    bool unshared;
};

/* NULL if the visitor can be called as it is. */
static Relay *relay_for(const Sampler *sampler, Visitor **visitor, void **context)
{
    if (sampler->unshared || !sampler->layout->partition)
        return NULL;
    *context = relay_open(sampler->scope, (1 + sampler->exact) * sampler->formulas.count, *visitor,
                          *context);
    *visitor = relay_sample;
    return *context;
}

Sampler *sampler_new(Scope *scope, const Layout *layout, ExprList formulas, bool exact)
{
    Sampler *sampler = NEW(scope, Sampler, 1);
    *sampler = (Sampler){scope,
                         layout,
                         formulas,
                         exact,
                         NEW(scope, Recipe, layout->class_count),
                         .values = NEW(scope, double, 2 * formulas.count)};
    return sampler;
}

Sampler *sampler_on_mesh_of(Sampler *sampler, const Field *field)
{
    sampler->ground.coarse = field_is_coarse(sampler->layout->problem, field);
    return sampler;
}

Sampler *sampler_unshared(Sampler *sampler)
{
    sampler->unshared = true;
    return sampler;
}

static const Recipe *recipe_for(Sampler *sampler, int cell)
{
    const Problem *problem = sampler->layout->problem;
    Recipe *recipe = &sampler->recipes[sampler->layout->classes[cell]];
    if (recipe->stage)
        return recipe;
    ExprList formulas = {0};
    for (int copy = 0; copy <= sampler->exact; copy++)
        EACH (formula, sampler->formulas)
            PUSH(sampler->scope, formulas, *formula);
    problem_restrict(problem, cell, formulas.items, formulas.count);
    if (sampler->exact)
        problem_make_exact(problem, cell, formulas.items + formulas.count / 2, formulas.count / 2);
    problem_slacken(problem, formulas.items, formulas.count);
    recipe->channels =
        channels_of(sampler->scope, sampler->layout, sampler->ground, formulas, (TermList){0});
    recipe->stage = stage_of_values(sampler->scope,
                                    &(StageInputs){.problem = problem,
                                                   .measure = sampler->ground.measure,
                                                   .channels = recipe->channels},
                                    formulas);
    return recipe;
}

/* The elements are cells or faces, as the sampler's ground says. */
static void add_sites(Scope *scope, Sampler *sampler, SitesList *list, int tag, FaceList elements,
                      const Rule *rules)
{
    const Layout *layout = sampler->layout;
    FaceList *by_class = NEW(scope, FaceList, layout->class_count);
    EACH (element, elements)
        PUSH(
            scope,
            by_class[layout->classes[ground_cell(layout->problem, sampler->ground, element->cell)]],
            *element);
    for (int class = 0; class < layout->class_count; class ++) {
        if (!by_class[class].count)
            continue;
        int cell = ground_cell(layout->problem, sampler->ground, by_class[class].items[0].cell);
        const Recipe *recipe = recipe_for(sampler, cell);
        PatchList patches =
            patches_new(scope, layout, sampler->ground, recipe->channels, by_class[class], rules);
        EACH (patch, patches) {
            const Pass *pass = pass_new(scope, *patch, recipe->stage);
            PUSH(scope, *list,
                 (Sites){tag, recipe->stage, *patch, pass,
                         workspace_new(scope, (*patch)->size, pass_scratch_size(pass))});
        }
    }
}

void sampler_add(Sampler *sampler, int tag, IntList cells, const Rule *rules)
{
    FaceList elements = {0};
    EACH (cell, cells)
        PUSH(sampler->scope, elements, (Face){*cell, 0});
    add_sites(sampler->scope, sampler, &sampler->sites, tag, elements, rules);
}

Sampler *sampler_over(Scope *scope, const Layout *layout, ExprList formulas, Domain domain)
{
    Sampler *sampler = sampler_new(scope, layout, formulas, false);
    sampler->ground.measure = domain.measure;
    if (domain.measure == OVER_CELLS)
        sampler_add(sampler, 0, cells_listed(scope, layout->problem->mesh, domain.cells),
                    layout->rules);
    else
        add_sites(scope, sampler, &sampler->sites, 0, domain.faces, layout->rules);
    return sampler;
}

static void visit_batch(const Sampler *sampler, const Sites *sites, int batch, Visitor *visitor,
                        void *context)
{
    const Patch *patch = sites->patch;
    const Problem *problem = sampler->layout->problem;
    int width = sites->stage->output_width;
    for (int lane = 0; lane < patch_lanes(patch, batch); lane++)
        for (int point = 0; point < patch->rules[0].count; point++) {
            const Lanes *geometry = patch_geometry(patch, batch) + point * patch->geometry_width;
            int cell = patch->elements.items[batch * LANES + lane].cell;
            Sample sample = {sites->tag, ground_cell(problem, sampler->ground, cell), point,
                             geometry[GEOMETRY_WEIGHT][lane], .values = sampler->values};
            for (int axis = 0; axis < problem->mesh->dimension; axis++)
                sample.position.at[axis] = geometry[GEOMETRY_POSITION + axis][lane];
            for (int i = 0; i < width; i++)
                sampler->values[i] = sites->work.scratch[point * width + i][lane];
            visitor(context, &sample);
        }
}

static void visit_all(const Sampler *sampler, SitesList list, State state, Visitor *visitor,
                      void *context)
{
    EACH (sites, list) {
        const Patch *patch = sites->patch;
        kernel_set_instant(sites->stage->kernel, state.instant);
        for (int batch = 0; batch < patch->batches; batch++) {
            patch_gather(patch, batch, 0, patch->size, state.y, sites->work.vectors[0]);
            patch_gather(patch, batch, 0, patch->size, state.rate, sites->work.vectors[1]);
            pass_evaluate(sites->pass, batch, &sites->work, NULL, sites->work.scratch);
            visit_batch(sampler, sites, batch, visitor, context);
        }
    }
}

void sampler_visit(Sampler *sampler, State state, Visitor *visitor, void *context)
{
    Relay *relay = relay_for(sampler, &visitor, &context);
    visit_all(sampler, sampler->sites, state, visitor, context);
    relay_close(relay);
}

static void add_sample(void *context, const Sample *sample)
{
    const RealList *integrals = context;
    for (int i = 0; i < integrals->count; i++)
        integrals->items[i] += sample->weight * sample->values[i];
}

void sampler_integrate(Sampler *sampler, State state, double *integrals)
{
    int count = sampler->formulas.count;
    memset(integrals, 0, sizeof(double) * (size_t)count);
    visit_all(sampler, sampler->sites, state, add_sample, &(RealList){integrals, count, count});
    layout_add(sampler->layout, integrals, (size_t)count);
}

void sampler_sweep(Sampler *sampler, CellSet cells, const Rule *rules, State state,
                   Visitor *visitor, void *context)
{
    const Problem *problem = sampler->layout->problem;
    int count = problem->mesh->cells.count, stride = ground_cell(problem, sampler->ground, 1);
    int at_once = CELLS_AT_ONCE + 4 * LANES * (problem_descendants(problem) - 1);
    Relay *relay = relay_for(sampler, &visitor, &context);
    for (int cell = 0; cell < count;) {
        Scope *scope = scope_child(sampler->scope);
        FaceList some = {0};
        SitesList list = {0};
        for (; cell < count && some.count < at_once; cell += stride)
            if (cells_have(cells, cell))
                PUSH(scope, some, (Face){cell / stride, 0});
        add_sites(scope, sampler, &list, 0, some, rules);
        visit_all(sampler, list, state, visitor, context);
        scope_free(scope);
    }
    relay_close(relay);
}
