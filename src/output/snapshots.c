#include "output/snapshots.h"

#include <math.h>

#include "base/comm.h"
#include "base/text.h"
#include "output/observer.h"

/* A larger mesh sets up its sample points anew for each snapshot, to save memory. */
enum { MAX_CELLS_KEPT = 10000 };

static void add_fibre(Scope *scope, const Problem *problem, const Value *fibre,
                      Quantities *quantities)
{
    const char *name = "fibre";
    if (problem_find_field(problem, name)) /* a field of the user's own keeps its name */
        return;
    for (int i = 0; i < 3; i++) {
        PUSH(scope, quantities->columns,
             (Column){.name = text_format(scope, "%s%s", name, component_suffix(VECTOR, i))});
        PUSH(scope, quantities->formulas, fibre->at[i]);
        PUSH(scope, quantities->cells, NULL);
        PUSH(scope, quantities->axes, i);
    }
}

/* The space that has a dof for the formula at each node of the mesh, or NULL. */
static const Space *space_holding(const DofMap *dofmap, Expr formula, CellSet cells)
{
    const Mesh *mesh = dofmap->problem->mesh;
    EACH (space, dofmap->spaces) {
        const Field *field = space->field;
        bool is_at_nodes = (field->kind == FIELD_CONTINUOUS || field->kind == FIELD_NODAL) &&
                           space->mesh == mesh && field->degree == mesh->degree;
        if (is_at_nodes && field->type == SCALAR && field->value.at[0] == formula &&
            cells_are_equal(mesh, field->cells, cells) && !dofmap->partition)
            return space;
    }
    return NULL;
}

static void make_sampler(Snapshots *snapshots, SampledQuantities *sampled, bool keeps_points)
{
    Scope *scope = snapshots->scope;
    ExprList formulas = {0};
    EACH (number, sampled->numbers)
        PUSH(scope, formulas, snapshots->quantities.formulas.items[*number]);
    if (!formulas.count)
        return;
    sampled->sampler = sampler_new(scope, snapshots->dofmap, formulas, false);
    sampled->keeps_points = keeps_points;
    if (keeps_points)
        sampler_add(sampled->sampler, 0, cells_listed(scope, snapshots->mesh, NULL),
                    snapshots->nodes);
}

Snapshots *snapshots_new(Scope *scope, const DofMap *dofmap, const Value *fibre)
{
    const Mesh *mesh = dofmap->problem->mesh;
    Snapshots *snapshots = NEW(scope, Snapshots, 1);
    *snapshots = (Snapshots){mesh, quantities_of(scope, dofmap->problem, true), .scope = scope,
                             .dofmap = dofmap};
    Quantities *quantities = &snapshots->quantities;
    int varying = quantities->columns.count;
    if (fibre)
        add_fibre(scope, dofmap->problem, fibre, quantities);
    snapshots->size = (size_t)quantities->columns.count * (size_t)mesh->nodes.count;
    snapshots->values = NEW(scope, double, snapshots->size);
    snapshots->spaces = NEW(scope, const Space *, quantities->columns.count);
    for (int i = 0; i < quantities->columns.count; i++) {
        snapshots->spaces[i] =
            space_holding(dofmap, quantities->formulas.items[i], quantities->cells.items[i]);
        if (i >= varying)
            PUSH(scope, snapshots->fibre.numbers, i);
        else if (!snapshots->spaces[i])
            PUSH(scope, snapshots->varying.numbers, i);
    }
    observer_nodal_rules(scope, mesh, snapshots->nodes);
    make_sampler(snapshots, &snapshots->varying, mesh->cells.count <= MAX_CELLS_KEPT);
    make_sampler(snapshots, &snapshots->fibre, false);
    return snapshots;
}

static double *values_of(const Snapshots *snapshots, int quantity)
{
    return snapshots->values + (size_t)quantity * (size_t)snapshots->mesh->nodes.count;
}

/* ---- Quantities that are sampled ---- */

typedef struct {
    const Snapshots *snapshots;
    const SampledQuantities *sampled;
    double *sums; /* [node][quantity] */
    int *counts;  /* likewise */
} Means;

/* -1 if the fibre at a node points against those that other cells have given it. */
static double fibre_sign(const double *sums, const double *values)
{
    return sums[0] * values[0] + sums[1] * values[1] + sums[2] * values[2] < 0 ? -1 : 1;
}

/* A formula can be undefined at a corner of a cell that is sound at its quadrature points. */
static void add_to_node(void *context, const Sample *sample)
{
    const Means *means = context;
    const Snapshots *snapshots = means->snapshots;
    IntList numbers = means->sampled->numbers;
    if (!means->sums)
        return;
    size_t first = (size_t)mesh_cell_nodes(snapshots->mesh, sample->cell)[sample->point] *
                   (size_t)numbers.count;
    double *sums = means->sums + first;
    double sign = means->sampled == &snapshots->fibre ? fibre_sign(sums, sample->values) : 1;
    for (int i = 0; i < numbers.count; i++)
        if (cells_have(snapshots->quantities.cells.items[numbers.items[i]], sample->cell) &&
            isfinite(sample->values[i])) {
            sums[i] += sign * sample->values[i];
            means->counts[first + (size_t)i]++;
        }
}

static void take_means(const Snapshots *snapshots, const SampledQuantities *sampled, State state)
{
    if (!sampled->sampler)
        return;
    Scope *scope = scope_child(snapshots->scope);
    Means means = {snapshots, .sampled = sampled};
    size_t nodes = comm_is_root() ? (size_t)snapshots->mesh->nodes.count : 0;
    size_t count = (size_t)sampled->numbers.count;
    if (nodes) {
        means.sums = NEW(scope, double, nodes *count);
        means.counts = NEW(scope, int, nodes *count);
    }
    if (sampled->keeps_points)
        sampler_visit(sampled->sampler, state, add_to_node, &means);
    else
        sampler_sweep(sampled->sampler, NULL, snapshots->nodes, state, add_to_node, &means);
    for (size_t node = 0, at = 0; node < nodes; node++)
        for (size_t i = 0; i < count; i++, at++)
            values_of(snapshots, sampled->numbers.items[i])[node] =
                means.counts[at] ? means.sums[at] / means.counts[at] : 0;
    scope_free(scope);
}

/* ---- Quantities that are dofs ---- */

static void copy_continuous(const Space *space, const double *y, double *values)
{
    for (int node = 0; node < space->mesh->nodes.count; node++)
        values[node] = space->numbers[node] >= 0 ? y[space->first + space->numbers[node]] : 0;
}

/* The cells of its class around each site, as [class][site]. */
static int **count_cells_at_sites(Scope *scope, const DofMap *dofmap, const Field *host)
{
    const Mesh *mesh = dofmap->problem->mesh;
    int **counts = NEW(scope, int *, dofmap->class_count);
    for (int cell_class = 0; cell_class < dofmap->class_count; cell_class++)
        counts[cell_class] = NEW(scope, int, dofmap->class_sites[cell_class].count);
    for (int cell = 0; cell < mesh->cells.count; cell++)
        if (cells_have(host->cells, cell))
            for (int a = shape_node_count(mesh->cells.items[cell].shape, host->degree); a--;)
                counts[dofmap->classes[cell]][dofmap->sites[mesh->cells.items[cell].first + a]]++;
    return counts;
}

/* A running mean, which is exact at a node with one site. */
static void copy_nodal(Scope *scope, const DofMap *dofmap, const Space *space, int *const *counts,
                       const double *y, double *values)
{
    const Mesh *mesh = space->mesh;
    scope = scope_child(scope);
    int *totals = NEW(scope, int, mesh->nodes.count);
    for (int cell_class = 0; cell_class < dofmap->class_count; cell_class++) {
        FaceList sites = dofmap->class_sites[cell_class];
        if (!sites.count || !cells_have(space->field->cells, sites.items[0].cell))
            continue;
        const double *own = y + space->first + space->numbers[cell_class];
        for (int site = 0; site < sites.count; site++) {
            int node = mesh_cell_nodes(mesh, sites.items[site].cell)[sites.items[site].side];
            double mean = totals[node] ? values[node] : own[site];
            totals[node] += counts[cell_class][site];
            values[node] = mean + (own[site] - mean) * counts[cell_class][site] / totals[node];
        }
    }
    scope_free(scope);
}

void snapshots_append(Snapshots *snapshots, double time, State state)
{
    Scope *scope = scope_child(snapshots->scope);
    int **counts = NULL;
    for (int i = 0; i < snapshots->quantities.columns.count; i++) {
        const Space *space = snapshots->spaces[i];
        if (space && space->field->host) {
            counts = counts ? counts
                            : count_cells_at_sites(scope, snapshots->dofmap, space->field->host);
            copy_nodal(scope, snapshots->dofmap, space, counts, state.y, values_of(snapshots, i));
        } else if (space) {
            copy_continuous(space, state.y, values_of(snapshots, i));
        }
    }
    scope_free(scope);
    take_means(snapshots, &snapshots->varying, state);
    take_means(snapshots, &snapshots->fibre, state);
    snapshots->fibre.sampler = NULL; /* it never changes */
    if (snapshots->file)
        field_file_append(snapshots->file, time, snapshots->values);
}
