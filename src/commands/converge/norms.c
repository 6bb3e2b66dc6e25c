#include "commands/converge/norms.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "expr/derive.h"

enum { POINTS_AT_ONCE = 1 << 17 };

/* Rounding, as a solve amplifies it: of the solution's norm, and of the field's typical size. */
static const double RELATIVE_NOISE = 1e-11, ABSOLUTE_NOISE = 1e-14;

/* The spread of an error about its mean, updated as by West (1979) so that nothing cancels. */
typedef struct {
    CellSet cells;
    double volume, mean, squares;
} Piece;

/* One output. Its formulas are its components, and then their gradients if it has an H1 norm. */
typedef struct {
    const Output *output;
    CellSet cells;
    int first, components, gradients;
    LIST(Piece) pieces; /* of the mesh, in each of which it is free up to a constant */
    double volume, size, squares, gradient_squares;
} MeasuredOutput;

typedef struct {
    Scope *scope;
    Simulation *simulation;
    const Problem *problem;
    LIST(MeasuredOutput) outputs;
    ExprList formulas;
    QuadratureRule rules[SHAPE_COUNT];
    int max_points;
    double *stored;   /* [cell - first_stored][point][formula], of another solve */
    int first_stored; /* the first cell that is stored */
    int children;     /* the cells of this mesh in one of the other solve */
} Comparison;

bool norm_is_rounding(const Norm *norm)
{
    return norm->value <= norm->noise;
}

const char *norm_title(Scope *scope, const Norm *norm)
{
    return text_format(scope, "%s %s", norm->field, norm->kind);
}

static bool is_measured(const Problem *problem, const Output *output, bool against_known)
{
    return output->order && (!against_known || problem->manufactured || output->reference);
}

bool solution_is_known(const Problem *problem)
{
    EACH (output, problem->outputs)
        if (is_measured(problem, output, true))
            return true;
    return false;
}

double max_diameter(const Mesh *mesh)
{
    double max = 0;
    for (int cell = 0; cell < mesh->cells.count; cell++)
        max = fmax(max, mesh_cell_diameter(mesh, cell));
    return max;
}

/* Adds the components in the mesh's own dimensions, or their gradients. Returns how many. */
static int add_formulas(Comparison *comparison, Value value, bool gradients)
{
    const Problem *problem = comparison->problem;
    int dimension = problem->mesh->dimension, before = comparison->formulas.count;
    for (int i = 0; i < value_size(value.type); i++) {
        if (value.type != SCALAR && (i % 3 >= dimension || i / 3 >= dimension))
            continue;
        for (int axis = 0; axis < (gradients ? dimension : 1); axis++) {
            Expr formula = value.at[i];
            if (gradients && !expr_total(problem->graph, value.at[i], (Axis)axis, &formula))
                formula = problem->not_a_number;
            PUSH(comparison->scope, comparison->formulas, formula);
        }
    }
    return comparison->formulas.count - before;
}

static void add_output(Comparison *comparison, const Output *output)
{
    MeasuredOutput measured = {output, output->cells, .first = comparison->formulas.count};
    measured.components = add_formulas(comparison, output->value, false);
    if (output->field && output->field->kind == FIELD_CONTINUOUS)
        measured.gradients = add_formulas(comparison, output->value, true);
    EACH (mean, comparison->problem->mean_constraints)
        if (mean->field == output->field)
            PUSH(comparison->scope, measured.pieces, (Piece){.cells = mean->cells});
    PUSH(comparison->scope, comparison->outputs, measured);
}

/* The rule integrates the square of a polynomial two degrees above the elements'. */
static Comparison comparison_new(Scope *scope, Simulation *simulation, bool against_known)
{
    const Problem *problem = simulation->physics->setup.problem;
    Comparison comparison = {.scope = scope, .simulation = simulation, .problem = problem};
    EACH (output, problem->outputs)
        if (is_measured(problem, output, against_known))
            add_output(&comparison, output);
    EACH (cell, problem->mesh->cells) {
        QuadratureRule *rule = &comparison.rules[cell->shape];
        if (!rule->count)
            *rule = quadrature(scope, cell->shape, 2 * (problem_degree(problem) + 2));
        if (rule->count > comparison.max_points)
            comparison.max_points = rule->count;
    }
    return comparison;
}

static void add_error(MeasuredOutput *measured, const Sample *sample, double error)
{
    EACH (piece, measured->pieces)
        if (cells_have(piece->cells, sample->cell)) {
            double deviation = error - piece->mean;
            piece->volume += sample->weight;
            piece->mean += deviation * sample->weight / piece->volume;
            piece->squares += sample->weight * deviation * (error - piece->mean);
            return;
        }
    measured->squares += sample->weight * error * error;
}

static void compare(Comparison *comparison, const Sample *sample, const double *others)
{
    EACH (measured, comparison->outputs) {
        if (!cells_have(measured->cells, sample->cell))
            continue;
        measured->volume += sample->weight;
        for (int i = 0; i < measured->components + measured->gradients; i++) {
            double value = sample->values[measured->first + i],
                   error = value - others[measured->first + i];
            if (i < measured->components) {
                measured->size += sample->weight * value * value;
                add_error(measured, sample, error);
            } else {
                measured->gradient_squares += sample->weight * error * error;
            }
        }
    }
}

static NormList norms_from(Scope *scope, const Comparison *comparison)
{
    double h = max_diameter(comparison->problem->mesh);
    NormList norms = {0};
    EACH (measured, comparison->outputs) {
        const Output *output = measured->output;
        double squares = measured->squares, typical = output->field ? output->field->typical : 1;
        EACH (piece, measured->pieces)
            squares += fabs(piece->squares);
        double noise = RELATIVE_NOISE * sqrt(measured->size) +
                       ABSOLUTE_NOISE * typical * sqrt(measured->volume);
        const char *name = text_format(scope, "%s", output->name);
        PUSH(scope, norms, (Norm){name, "L2", output->order, sqrt(squares), noise});
        if (measured->gradients)
            PUSH(scope, norms,
                 (Norm){name, "H1", output->order - 1, sqrt(squares + measured->gradient_squares),
                        noise * hypot(1, 1 / h)});
    }
    return norms;
}

static void compare_with_known(void *context, const Sample *sample)
{
    Comparison *comparison = context;
    const MeasuredOutput *last = &comparison->outputs.items[comparison->outputs.count - 1];
    compare(comparison, sample, sample->values + last->first + last->components + last->gradients);
}

NormList norms_of_error(Scope *scope, Simulation *simulation)
{
    Scope *work = scope_child(simulation->scope);
    bool exact = simulation->physics->setup.problem->manufactured;
    Comparison comparison = comparison_new(work, simulation, true);
    EACH (measured, comparison.outputs) {
        if (!exact)
            add_formulas(&comparison, *measured->output->reference, false);
        if (!exact && measured->gradients)
            add_formulas(&comparison, *measured->output->reference, true);
    }
    sampler_sweep(sampler_new(work, simulation->system->dofmap, comparison.formulas, exact), NULL,
                  comparison.rules, simulation_state(simulation), compare_with_known, &comparison);
    NormList norms = norms_from(scope, &comparison);
    scope_free(work);

    const CommonCase *common = &simulation->source->physics.common;
    const FieldValues *known = exact ? &common->exact : &common->reference;
    EACH (norm, norms) {
        const Input *formula = input_named(known->entries, norm->field);
        if (!isfinite(norm->value))
            reject(simulation->scope, formula ? formula->place : known->section->key_place,
                   "the %s error of %s is not a finite number; give a solution that is defined, "
                   "with its gradient, in all of its cells",
                   norm->kind, norm->field);
    }
    return norms;
}

/* The rules of a cell's children, one after another, in the cell's own reference coordinates. */
static QuadratureRule rule_of_children(Scope *scope, Shape shape, QuadratureRule rule, int children)
{
    if (children == 1)
        return rule;
    int count = children * rule.count;
    QuadratureRule whole = {count, NEW(scope, Point, count), NEW(scope, double, count)};
    for (int i = 0; i < count; i++)
        whole.points[i] = mesh_point_in_parent(shape, i / rule.count, rule.points[i % rule.count]);
    return whole;
}

static double *stored_at(const Comparison *comparison, int cell, int point)
{
    size_t site = (size_t)(cell - comparison->first_stored) * (size_t)comparison->max_points;
    return comparison->stored + (site + (size_t)point) * (size_t)comparison->formulas.count;
}

static void store(void *context, const Sample *sample)
{
    const Comparison *comparison = context;
    const Mesh *mesh = comparison->problem->mesh;
    int first_child = sample->cell * comparison->children;
    int points = comparison->rules[mesh->cells.items[first_child].shape].count;
    memcpy(stored_at(comparison, first_child + sample->point / points, sample->point % points),
           sample->values, sizeof(double) * (size_t)comparison->formulas.count);
}

static void compare_with_stored(void *context, const Sample *sample)
{
    compare(context, sample, stored_at(context, sample->cell, sample->point));
}

/* A region given by a formula may differ between two meshes. */
static void keep_common_cells(Comparison *fine, const Comparison *coarse)
{
    int count = fine->problem->mesh->cells.count;
    for (int i = 0; i < fine->outputs.count && i < coarse->outputs.count; i++) {
        bool *common = NEW(fine->scope, bool, count);
        for (int cell = 0; cell < count; cell++)
            common[cell] = cells_have(fine->outputs.items[i].cells, cell) &&
                           cells_have(coarse->outputs.items[i].cells, cell / fine->children);
        fine->outputs.items[i].cells = common;
    }
}

/* Visits the cells from `first` up to `end`. The flags are false before and after. */
static void sweep_range(Sampler *sampler, const Comparison *owner, bool *flags, int first, int end,
                        Visitor *visitor, Comparison *context)
{
    memset(flags + first, true, (size_t)(end - first));
    sampler_sweep(sampler, flags, owner->rules, simulation_state(owner->simulation), visitor,
                  context);
    memset(flags + first, false, (size_t)(end - first));
}

static void compare_solves(Comparison *fine, Simulation *other)
{
    Scope *scope = fine->scope;
    Comparison coarse = comparison_new(scope, other, false);
    int parents = other->physics->setup.problem->mesh->cells.count;
    int children = fine->children = fine->problem->mesh->cells.count / parents;
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++)
        coarse.rules[shape] = rule_of_children(scope, shape, fine->rules[shape], children);
    keep_common_cells(fine, &coarse);

    Sampler *of_coarse = sampler_new(scope, other->system->dofmap, coarse.formulas, false);
    Sampler *of_fine = sampler_new(scope, fine->simulation->system->dofmap, fine->formulas, false);
    bool *flags = scope_allocate(scope, (size_t)parents, (size_t)children);
    fine->stored = scope_allocate(scope, POINTS_AT_ONCE, sizeof(double) * fine->formulas.count);
    int at_once = POINTS_AT_ONCE / (children * fine->max_points);
    for (int first = 0; first < parents; first += at_once) {
        int end = first + at_once < parents ? first + at_once : parents;
        fine->first_stored = first * children;
        sweep_range(of_coarse, &coarse, flags, first, end, store, fine);
        sweep_range(of_fine, fine, flags, first * children, end * children, compare_with_stored,
                    fine);
    }
}

NormList norms_of_difference(Scope *scope, Simulation *simulation, Simulation *other)
{
    Scope *work = scope_child(simulation->scope);
    Comparison comparison = comparison_new(work, simulation, false);
    if (other && comparison.outputs.count)
        compare_solves(&comparison, other);
    NormList norms = norms_from(scope, &comparison);
    if (!other)
        EACH (norm, norms)
            norm->value = NAN;
    scope_free(work);
    return norms;
}
