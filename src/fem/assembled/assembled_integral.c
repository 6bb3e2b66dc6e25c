#include "fem/assembled/assembled_integral.h"

#include <string.h>

/* A thread sums so many slices at a time, and needs so many in all to pay for waking it. */
enum { SLICES_AT_ONCE = 32, MIN_SLICES_A_THREAD = 400 };

/* A variable's dof at each node. */
typedef struct {
    int *dofs;
    int count;
    bool consecutive, distinct;
} NodeDofs;

/* The terms with one row and one matrix, which multiplies the sum of their columns. */
typedef struct {
    int row;
    const BilinearForm *form;
    const SlicedMatrix *matrix;
    IntList terms;
    int size;
    double *sum;
    bool acts; /* that sum is not known to be zero */
} Product;

/* A term's column in the evaluation in hand. */
typedef struct {
    double factor;
    const double *vector; /* NULL for the number 1 */
} Column;

struct AssembledIntegral {
    const Problem *problem;
    const LinearTerms *linear;
    const FormMatrices *matrices;
    NodeDofs *nodes; /* [variable] */
    LIST(Product) products;
    Kernel *kernel;  /* of the terms' factors */
    Lanes *outputs;  /* [term], and then the kernel's scratch */
    double *slopes;  /* [term]: its factor in the Jacobian */
    Column *columns; /* [term] */
    bool roughly;    /* the evaluation in hand may use single precision */
};

static NodeDofs node_dofs(Scope *scope, const DofMap *dofmap, const FormMatrices *matrices,
                          Variable variable)
{
    FaceList nodes = matrices->nodes[variable_degree(variable)];
    if (variable.role == ROLE_FROZEN)
        dofmap = dofmap->whole;
    NodeDofs found = {NEW(scope, int, nodes.count), nodes.count, true, true};
    for (int i = 0; i < nodes.count; i++) {
        int cell = point_set_cell(dofmap->problem, matrices->point_set, nodes.items[i].cell);
        found.dofs[i] = space_dof(dofmap, variable.space, cell, nodes.items[i].side, 0);
        found.consecutive &= found.dofs[i] == found.dofs[0] + i;
        found.distinct &= found.dofs[i] < variable.space->first + variable.space->count;
    }
    return found;
}

static Product *product_for(Scope *scope, AssembledIntegral *integral, LinearTerm term)
{
    const BilinearForm *form = &integral->linear->forms.items[term.form];
    EACH (product, integral->products)
        if (product->row == term.row && product->form == form)
            return product;
    int size = integral->matrices->nodes[form->trial_degree].count;
    PUSH(scope, integral->products,
         (Product){term.row, form, form_matrix(integral->matrices, form), .size = size,
                   .sum = NEW(scope, double, size)});
    return &integral->products.items[integral->products.count - 1];
}

AssembledIntegral *assembled_new(Scope *scope, const DofMap *dofmap, const LinearTerms *linear,
                                 const FormMatrices *matrices)
{
    int terms = linear->terms.count;
    AssembledIntegral *integral = NEW(scope, AssembledIntegral, 1);
    *integral = (AssembledIntegral){dofmap->problem,
                                    linear,
                                    matrices,
                                    NEW(scope, NodeDofs, linear->variables.count),
                                    .slopes = NEW(scope, double, terms),
                                    .columns = NEW(scope, Column, terms)};
    for (int v = 0; v < linear->variables.count; v++)
        integral->nodes[v] = node_dofs(scope, dofmap, matrices, linear->variables.items[v]);
    KernelPlan plan = {.uniforms = uniform_symbols(scope, dofmap->problem)};
    for (int t = 0; t < terms; t++) {
        Product *product = product_for(scope, integral, linear->terms.items[t]);
        PUSH(scope, product->terms, t);
        PUSH(scope, plan.outputs, linear->terms.items[t].factor);
    }
    integral->kernel = kernel_new(scope, dofmap->problem->graph, &plan);
    integral->outputs = NEW(scope, Lanes, (size_t)terms + kernel_scratch_size(integral->kernel));
    return integral;
}

const LinearTerms *assembled_terms(const AssembledIntegral *integral)
{
    return integral->linear;
}

double assembled_entries(const AssembledIntegral *integral)
{
    double entries = 0;
    EACH (product, integral->products)
        entries += product->form->trial_degree ? LANES * product->matrix->pattern.strips : 0;
    return entries;
}

static void evaluate_factors(AssembledIntegral *integral, Instant instant)
{
    kernel_set_instant(integral->kernel, integral->problem, instant);
    kernel_run(integral->kernel, 1, (const Lanes *[BANK_COUNT]){0}, integral->outputs,
               integral->outputs + integral->linear->terms.count);
}

/* ---- Products ---- */

/* The entries of a product's sum from `first` to end - 1. */
FOR_EACH_PROCESSOR
static void sum_columns(const AssembledIntegral *integral, const Product *product, int first,
                        int end)
{
    double *sum = product->sum;
    memset(sum + first, 0, sizeof *sum * (size_t)(end - first));
    EACH (term, product->terms) {
        Column column = integral->columns[*term];
        if (column.factor == 0 || first == end)
            continue;
        if (!column.vector) {
            sum[0] += column.factor;
            continue;
        }
        const NodeDofs *nodes = &integral->nodes[integral->linear->terms.items[*term].column];
        if (nodes->consecutive) {
            const double *x = column.vector + nodes->dofs[0];
#pragma omp simd
            for (int i = first; i < end; i++)
                sum[i] += column.factor * x[i];
        } else {
            for (int i = first; i < end; i++)
                sum[i] += column.factor * column.vector[nodes->dofs[i]];
        }
    }
}

FOR_EACH_PROCESSOR
static void add_slices(const AssembledIntegral *integral, int row, int first, double *result)
{
    const NodeDofs *nodes = &integral->nodes[row];
    int count = nodes->count - first * LANES;
    count = count < SLICES_AT_ONCE * LANES ? count : SLICES_AT_ONCE * LANES;
    Lanes sums[SLICES_AT_ONCE] = {{0}};
    EACH (product, integral->products)
        if (product->row == row && product->acts)
            sliced_multiply(product->matrix, integral->roughly, first,
                            first + (count + LANES - 1) / LANES, product->sum, sums);
    const int *dofs = nodes->dofs + first * LANES;
    const double *values = (const double *)sums;
    if (nodes->consecutive) {
        result += dofs[0];
#pragma omp simd
        for (int i = 0; i < count; i++)
            result[i] += values[i];
    } else {
        for (int i = 0; i < count; i++)
            result[dofs[i]] += values[i];
    }
}

static int threads_for(const AssembledIntegral *integral, int threads)
{
    int most = 0;
    EACH (product, integral->products)
        if (product->matrix->pattern.slices > most)
            most = product->matrix->pattern.slices;
    most = 1 + most / MIN_SLICES_A_THREAD;
    return most < threads ? most : threads;
}

/* Adds every matrix times the sum of its columns. */
static void apply(AssembledIntegral *integral, double *result, int threads)
{
    EACH (product, integral->products) {
        product->acts = false;
        EACH (term, product->terms)
            product->acts |= integral->columns[*term].factor != 0;
    }
    threads = threads_for(integral, threads);
#pragma omp parallel if (threads > 1) num_threads(threads)
    {
#pragma omp for schedule(static)
        for (long part = 0; part < threads; part++)
            EACH (product, integral->products)
                if (product->acts)
                    sum_columns(integral, product, (int)(product->size * part / threads),
                                (int)(product->size * (part + 1) / threads));
        for (int row = 0; row < integral->linear->variables.count; row++) {
            if (integral->linear->variables.items[row].role != ROLE_GLOBAL)
                continue;
            /* Nodes that share a dof must not be added by two threads. */
            const NodeDofs *nodes = &integral->nodes[row];
            long blocks = (nodes->count + SLICES_AT_ONCE * LANES - 1) / (SLICES_AT_ONCE * LANES);
            int parts = nodes->distinct ? threads : 1;
#pragma omp for schedule(static)
            for (long part = 0; part < parts; part++)
                for (long block = blocks * part / parts; block < blocks * (part + 1) / parts;
                     block++)
                    add_slices(integral, row, (int)block * SLICES_AT_ONCE, result);
        }
    }
}

static Role role_of_column(const AssembledIntegral *integral, const LinearTerm *term)
{
    return term->column == THE_NUMBER_ONE ? ROLE_FROZEN
                                          : integral->linear->variables.items[term->column].role;
}

void assembled_residual(AssembledIntegral *integral, Instant instant, const double *const own[2],
                        const double *const frozen[2], double *residual, int threads)
{
    evaluate_factors(integral, instant);
    for (int t = 0; t < integral->linear->terms.count; t++) {
        const LinearTerm *term = &integral->linear->terms.items[t];
        integral->columns[t] = (Column){.factor = integral->outputs[t][0]};
        if (term->column != THE_NUMBER_ONE)
            integral->columns[t].vector =
                (role_of_column(integral, term) == ROLE_FROZEN ? frozen : own)[term->order];
    }
    integral->roughly = false;
    apply(integral, residual, threads);
}

void assembled_linearise(AssembledIntegral *integral, Instant instant)
{
    evaluate_factors(integral, instant);
    for (int t = 0; t < integral->linear->terms.count; t++)
        integral->slopes[t] =
            integral->outputs[t][0] * (integral->linear->terms.items[t].order ? instant.shift : 1);
}

void assembled_product(AssembledIntegral *integral, const double *global, const double *local,
                       double *product, bool roughly, int threads)
{
    for (int t = 0; t < integral->linear->terms.count; t++) {
        Role role = role_of_column(integral, &integral->linear->terms.items[t]);
        const double *vector = role == ROLE_FROZEN ? NULL : role == ROLE_GLOBAL ? global : local;
        integral->columns[t] = (Column){vector ? integral->slopes[t] : 0, vector};
    }
    integral->roughly = roughly;
    apply(integral, product, threads);
}

/* ---- The blocks of the condensed Jacobian ---- */

/* Puts the weights of a global variable's columns into the product's sum. False if it has none. */
static bool weigh_columns(const AssembledIntegral *integral, const Product *product, int column,
                          const double *slopes)
{
    const Variable *variables = integral->linear->variables.items;
    bool found = false;
    memset(product->sum, 0, sizeof(double) * (size_t)product->size);
    EACH (t, product->terms) {
        int own = integral->linear->terms.items[*t].column;
        if (own != column &&
            (own == THE_NUMBER_ONE || !variable_is_hosted_by(variables[own], variables[column])))
            continue;
        found = true;
        for (int i = 0; slopes && i < product->size; i++)
            product->sum[i] +=
                integral->slopes[*t] * (own == column ? 1 : slopes[integral->nodes[own].dofs[i]]);
    }
    return found;
}

void assembled_visit_parts(AssembledIntegral *integral, const double *slopes, PartVisitor *visitor,
                           void *context)
{
    VariableList variables = integral->linear->variables;
    EACH (product, integral->products)
        for (int column = 0; column < variables_bounds(variables).global_end; column++) {
            const BilinearForm *form = product->form;
            if (weigh_columns(integral, product, column, slopes))
                visitor(context,
                        &(JacobianPart){
                            &integral->matrices->patterns[form->test_degree][form->trial_degree],
                            product->matrix, integral->nodes[product->row].dofs,
                            integral->nodes[column].dofs, slopes ? product->sum : NULL});
        }
}
