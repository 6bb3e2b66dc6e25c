#include "fem/system.h"

#include <math.h>
#include <omp.h>
#include <string.h>

#include "base/clock.h"

/* Fewer batches than this do not pay for waking the threads. */
enum { PARALLEL_BATCHES = 16 };

static FaceList elements_of(Scope *scope, const Layout *layout, Domain domain, int class)
{
    const Mesh *mesh = layout->problem->mesh;
    FaceList elements = {0};
    EACH (face, domain.faces)
        if (layout->classes[face->cell] == class)
            PUSH(scope, elements, *face);
    EACH (point, domain.points)
        if (layout->classes[point->location.cell] == class)
            PUSH(scope, elements, (Face){point->location.cell, (int)(point - domain.points.items)});
    bool listed = domain.measure == OVER_FACES || domain.measure == OVER_POINTS;
    for (int cell = 0; cell < mesh->cells.count && !listed; cell++) {
        if (layout->classes[cell] != class || !cells_have(domain.cells, cell))
            continue;
        if (domain.measure == OVER_CELLS) {
            PUSH(scope, elements, (Face){cell, 0});
            continue;
        }
        for (int side = 0; side < shape_side_count(mesh->cells.items[cell].shape); side++) {
            int across = mesh->neighbours[cell][side].cell;
            if (across > cell && cells_have(domain.cells, across))
                PUSH(scope, elements, (Face){cell, side});
        }
    }
    return elements;
}

/* Each point has a rule of its own. An element's side is the number of its point. */
static PatchList patches_at(Scope *scope, const Layout *layout, WeightedPoints points,
                            ChannelList channels, FaceList elements)
{
    PatchList patches = {0};
    EACH (element, elements) {
        WeightedPoint *point = &points.items[element->side];
        Rule rules[SHAPE_COUNT] = {0};
        rules[layout->problem->mesh->cells.items[element->cell].shape] =
            (Rule){1, &point->location.reference, &point->weight};
        FaceList cell = {&(Face){element->cell, 0}, 1, 1};
        PUSH(scope, patches,
             patches_new(scope, layout, OVER_POINTS, channels, cell, rules).items[0]);
    }
    return patches;
}

static void add_integrals(System *system, TermList terms, FaceList elements)
{
    if (!terms.count || !elements.count)
        return;
    Scope *scope = system->scope;
    const Layout *layout = system->layout;
    Measure measure = terms.items[0]->domain.measure;
    int cell = elements.items[0].cell;
    Integrand *integrand = integrand_new(scope, layout, terms, cell);
    PUSH(scope, system->integrands, integrand);
    PatchList patches =
        measure == OVER_POINTS
            ? patches_at(scope, layout, terms.items[0]->domain.points, integrand->channels,
                         elements)
            : patches_new(scope, layout, measure, integrand->channels, elements, layout->rules);
    EACH (patch, patches)
        PUSH(scope, system->integrals, integral_new(scope, integrand, *patch));
    for (int c = 0; c < integrand->channels.count; c++)
        system->differential[integrand->channels.items[c].space - layout->spaces.items] |=
            integrand->has_rate[c];
}

static bool share_a_list(const Term *a, const Term *b)
{
    return a == b || (a->domain.faces.items && a->domain.faces.items == b->domain.faces.items) ||
           (a->domain.points.items && a->domain.points.items == b->domain.points.items);
}

/* The terms over the cells of a class make one integrand, and so do those over one list of faces or
 * of points. */
static void add_class(System *system, int class)
{
    Scope *scope = system->scope;
    FaceList cells = elements_of(scope, system->layout, over_cells(NULL), class);
    TermList inside = {0};
    EACH (term, system->problem->terms)
        if (term->domain.measure == OVER_CELLS && cells.count &&
            cells_have(term->domain.cells, cells.items[0].cell))
            PUSH(scope, inside, term);
    add_integrals(system, inside, cells);
    EACH (term, system->problem->terms) {
        TermList alike = {0};
        EACH (other, system->problem->terms)
            if (term->domain.measure != OVER_CELLS && share_a_list(term, other))
                PUSH(scope, alike, other);
        if (alike.count && alike.items[0] == term)
            add_integrals(system, alike, elements_of(scope, system->layout, term->domain, class));
    }
}

static void compile_kernels(System *system, KernelChoice choice)
{
    KernelList kernels = {0};
    EACH (integrand, system->integrands)
        for (StageName name = 0; name < STAGE_WHOLE; name++)
            if ((*integrand)->stages[name]->output_width)
                PUSH(system->scope, kernels, (*integrand)->stages[name]->kernel);
    double start = clock_seconds();
    const char *obstacle = kernels_compile(system->scope, kernels);
    system->seconds[PHASE_COMPILE] = clock_seconds() - start;
    system->native = !obstacle;
    if (obstacle && choice == KERNELS_NATIVE)
        fail(system->scope, MC_FAILED, "no native kernels: %s; set solver.kernels to auto or tape",
             obstacle);
    if (obstacle)
        tell(system->scope, MC_NOTE, "using the tape, which is slower than native kernels: %s",
             obstacle);
}

static void make_room(System *system)
{
    Scope *scope = system->scope;
    int unknowns = 0, batches = 0;
    size_t scratch = 0;
    EACH (integral, system->integrals) {
        batches += (*integral)->patch->batches;
        if ((*integral)->patch->size > unknowns)
            unknowns = (*integral)->patch->size;
        for (StageName name = 0; name < STAGE_COUNT; name++)
            if (pass_scratch_size((*integral)->passes[name]) > scratch)
                scratch = pass_scratch_size((*integral)->passes[name]);
    }
    system->threads =
        (int)fmin(omp_get_max_threads(), 1 + floor((double)batches / PARALLEL_BATCHES));
    system->workspaces = NEW(scope, Workspace, system->threads);
    system->sums = NEW(scope, double *, system->threads);
    for (int thread = 0; thread < system->threads; thread++) {
        system->workspaces[thread] = workspace_new(scope, unknowns, scratch);
        system->sums[thread] = NEW(scope, double, thread ? system->layout->reduced : 0);
    }
}

System *system_new(Scope *scope, const Layout *layout, KernelChoice kernels)
{
    double start = clock_seconds();
    System *system = NEW(scope, System, 1);
    *system = (System){.scope = scope, .problem = layout->problem, .layout = layout};
    system->differential = NEW(scope, bool, layout->spaces.count);
    for (int class = 0; class < layout->class_count; class ++)
        add_class(system, class);
    system->constraints = constraints_new(scope, layout);
    system->seconds[PHASE_SETUP] = clock_seconds() - start;
    if (kernels != KERNELS_TAPE)
        compile_kernels(system, kernels);
    make_room(system);
    return system;
}

/* Clears the result from `from` to `to` - 1, and adds every element's part. Each thread sums its
 * own share of the shared unknowns, so the result depends on the number of threads alone. */
static void sweep(System *system, Phase phase, Operation *operation, Operands operands, int from,
                  int to)
{
    double start = clock_seconds(), *result = operands.local;
    int summed = from < to && from == 0 ? system->layout->reduced : 0;
    if (from < to)
        memset(result + from, 0, sizeof(double) * (size_t)(to - from));
#pragma omp parallel if (system->threads > 1) num_threads(system->threads) firstprivate(operands)
    {
        int thread = omp_get_thread_num(), threads = omp_get_num_threads();
        operands.shared = thread ? system->sums[thread] : result;
        EACH (integral, system->integrals) {
#pragma omp for schedule(static) nowait
            for (int batch = 0; batch < (*integral)->patch->batches; batch++)
                operation(*integral, batch, &system->workspaces[thread], operands);
        }
#pragma omp barrier
        for (int other = 1; other < threads; other++) {
#pragma omp for schedule(static) nowait
            for (int i = 0; i < summed; i++) {
                result[i] += system->sums[other][i];
                system->sums[other][i] = 0;
            }
        }
    }
    system->seconds[phase] += clock_seconds() - start;
}

static void set_instant(System *system, StageName first, StageName end, Instant instant)
{
    EACH (integrand, system->integrands)
        for (StageName name = first; name < end; name++)
            kernel_set_instant((*integrand)->stages[name]->kernel, instant);
}

void system_forces(System *system, Instant instant, const double *y, const double *rate,
                   double *forces)
{
    set_instant(system, STAGE_RESIDUAL, STAGE_RELAX, instant);
    sweep(system, PHASE_RESIDUAL, integral_residual, (Operands){y, rate, .local = forces}, 0,
          system->layout->size);
}

bool system_residual(System *system, Instant instant, const double *y, const double *rate,
                     double *residual)
{
    int size = system->layout->size;
    system_forces(system, instant, y, rate, residual);
    constraints_residual(system->constraints, instant, y, residual);
    double zero = 0;
#pragma omp simd reduction(+ : zero)
    for (int i = 0; i < size; i++)
        zero += 0 * residual[i];
    return zero == 0;
}

void system_relax(System *system, Instant instant, double *y, const double *rate)
{
    set_instant(system, STAGE_RELAX, STAGE_LINEARISE, instant);
    sweep(system, PHASE_STATES, integral_relax,
          (Operands){y, rate, .local = y, .shift = instant.shift}, 0, 0);
}

void system_linearise(System *system, Instant instant, const double *y, const double *rate)
{
    set_instant(system, STAGE_LINEARISE, STAGE_COUNT, instant);
    sweep(system, PHASE_LINEARISE, integral_linearise, (Operands){.first = y, .second = rate}, 0,
          0);
}

void system_product(System *system, const double *x, double *product)
{
    sweep(system, PHASE_PRODUCT, integral_product, (Operands){x, .local = product}, 0,
          system->layout->reduced);
    constraints_product(system->constraints, x, product);
}

void system_condense(System *system, const double *b, double *reduced)
{
    int size = system->layout->reduced;
    sweep(system, PHASE_ELIMINATE, integral_condense, (Operands){.second = b, .local = reduced}, 0,
          size);
    constraints_clear(system->constraints, reduced);
    for (int i = 0; i < size; i++)
        reduced[i] = b[i] - reduced[i];
}

void system_recover(System *system, const double *b, double *x)
{
    sweep(system, PHASE_ELIMINATE, integral_recover, (Operands){x, b, .local = x},
          system->layout->reduced, system->layout->size);
}

void system_local_sizes(System *system, double *sizes)
{
    sweep(system, PHASE_ELIMINATE, integral_local_sizes, (Operands){.local = sizes},
          system->layout->reduced, system->layout->size);
}

void system_apply(System *system, const double *x, double *product)
{
    sweep(system, PHASE_PRODUCT, integral_whole, (Operands){x, .local = product}, 0,
          system->layout->size);
    constraints_product(system->constraints, x, product);
}
