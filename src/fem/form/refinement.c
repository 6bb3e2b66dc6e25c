#include "fem/form/refinement.h"

#include "mesh/nesting.h"

/* What was one set or list stays one, which is how terms are known to share their faces. */
typedef struct {
    const void *given;
    Domain finer;
} Known;

typedef struct {
    Problem *problem;
    LIST(Known) known;
} Refiner;

static const Domain *find_known(const Refiner *refiner, const void *given)
{
    EACH (known, refiner->known)
        if (known->given == given)
            return &known->finer;
    return NULL;
}

static void refine_cells(Refiner *refiner, CellSet *cells)
{
    const Problem *problem = refiner->problem;
    if (!*cells)
        return;
    if (!find_known(refiner, *cells)) {
        int count = problem->mesh->cells.count, descendants = problem_descendants(problem);
        bool *finer = NEW(problem->scope, bool, count);
        for (int cell = 0; cell < count; cell++)
            finer[cell] = (*cells)[cell / descendants];
        PUSH(problem->scope, refiner->known, (Known){*cells, over_cells(finer)});
    }
    *cells = find_known(refiner, *cells)->cells;
}

static void refine_faces(Refiner *refiner, FaceList *faces)
{
    const Problem *problem = refiner->problem;
    if (!faces->count)
        return;
    if (!find_known(refiner, faces->items)) {
        FaceList finer = descendant_faces(problem->scope, problem->coarse, problem->levels, *faces);
        PUSH(problem->scope, refiner->known, (Known){faces->items, {.faces = finer}});
    }
    *faces = find_known(refiner, faces->items)->faces;
}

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
    EACH (constraint, problem->dirichlet)
        if (constraint->field->fine)
            constraint->nodes = with_finer_nodes(&refiner, constraint->nodes, constraint->extent);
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
