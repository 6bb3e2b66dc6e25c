#include "fem/form/refinement.h"

#include "mesh/nesting.h"

/* A cell set or a list of faces, and what it has become. Each is refined once, because terms share
 * an integrand only if their faces are the same list in memory. */
typedef struct {
    const void *given;
    Domain finer;
} Refined;

typedef struct {
    Problem *problem;
    LIST(Refined) refined;
} Refiner;

static const Domain *find_refined(const Refiner *refiner, const void *given)
{
    EACH (refined, refiner->refined)
        if (refined->given == given)
            return &refined->finer;
    return NULL;
}

static void refine_cells(Refiner *refiner, CellSet *cells)
{
    const Problem *problem = refiner->problem;
    if (!*cells)
        return;
    if (!find_refined(refiner, *cells)) {
        int count = problem->mesh->cells.count, descendants = problem_descendants(problem);
        bool *finer = NEW(problem->scope, bool, count);
        for (int cell = 0; cell < count; cell++)
            finer[cell] = (*cells)[cell / descendants];
        PUSH(problem->scope, refiner->refined, (Refined){*cells, over_cells(finer)});
    }
    *cells = find_refined(refiner, *cells)->cells;
}

static void refine_faces(Refiner *refiner, FaceList *faces)
{
    const Problem *problem = refiner->problem;
    if (!faces->count)
        return;
    if (!find_refined(refiner, faces->items)) {
        FaceList finer = descendant_faces(problem->scope, problem->coarse, problem->levels, *faces);
        PUSH(problem->scope, refiner->refined, (Refined){faces->items, {.faces = finer}});
    }
    *faces = find_refined(refiner, faces->items)->faces;
}

/* The given nodes, and all the nodes of the fine mesh in the extent. */
static IntList with_finer_nodes(Refiner *refiner, IntList nodes, Domain extent)
{
    Scope *scope = refiner->problem->scope;
    const Mesh *mesh = refiner->problem->mesh;
    refine_cells(refiner, &extent.cells);
    refine_faces(refiner, &extent.faces);
    bool *taken = NEW(scope, bool, mesh->nodes.count);
    EACH (node, nodes)
        taken[*node] = true;
    EACH (face, extent.faces) {
        int own[MAX_SIDE_NODES], count = mesh_face_nodes(mesh, *face, mesh->degree, own);
        for (int i = 0; i < count; i++)
            taken[own[i]] = true;
    }
    const bool *inside =
        extent.measure == OVER_CELLS ? cells_nodes(scope, mesh, extent.cells, mesh->degree) : taken;
    IntList all = {0};
    for (int node = 0; node < mesh->nodes.count; node++)
        if (taken[node] || inside[node])
            PUSH(scope, all, node);
    return all;
}

void problem_refine(Problem *problem, const Mesh *fine, int levels)
{
    Refiner refiner = {.problem = problem};
    problem->coarse = problem->mesh;
    problem->mesh = fine;
    problem->levels = levels;
    EACH (field, problem->fields)
        refine_cells(&refiner, &(*field)->cells);
    EACH (term, problem->terms) {
        refine_cells(&refiner, &term->domain.cells);
        if (term->field->fine)
            refine_faces(&refiner, &term->domain.faces);
    }
    EACH (dirichlet, problem->dirichlet)
        if (dirichlet->field->fine)
            dirichlet->nodes = with_finer_nodes(&refiner, dirichlet->nodes, dirichlet->extent);
    EACH (equal, problem->equal_dofs)
        if (equal->field->fine)
            equal->nodes = with_finer_nodes(&refiner, equal->nodes, equal->extent);
    EACH (requirement, problem->requirements)
        refine_cells(&refiner, &requirement->cells);
    EACH (indicator, problem->indicators)
        refine_cells(&refiner, &indicator->cells);
    EACH (mean, problem->mean_constraints)
        refine_cells(&refiner, &mean->cells);
    EACH (coupling, problem->couplings)
        refine_cells(&refiner, &coupling->field.cells);
    EACH (output, problem->outputs)
        refine_cells(&refiner, &output->cells);
}
