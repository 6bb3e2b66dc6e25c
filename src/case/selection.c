#include "case/selection.h"

#include "case/evaluate.h"
#include "expr/kernel/kernel.h"
#include "mesh/measures.h"
#include "mesh/nesting.h"

/* A site is a face, or a whole cell, which is written as a Face with this for its side. */
enum { WHOLE_CELL = -1 };

/* Of two meshes the coarse one decides, so a formula selects the same part in every section. */
static const Mesh *deciding_mesh(const Problem *problem)
{
    return problem->coarse ? problem->coarse : problem->mesh;
}

/* Fills one lane of the kernel's inputs: the values at the site's centre, and then its normal. */
static void put_centre(const Problem *problem, Face site, Lanes *inputs, int lane)
{
    const Mesh *mesh = deciding_mesh(problem);
    Location centre = {site.cell, shape_node(mesh->cells.items[site.cell].shape, 0, 0)};
    Point position = site.side == WHOLE_CELL ? mesh_centre(mesh, site.cell)
                                             : mesh_face_centre(mesh, site, &centre.reference);
    int count = problem_site_values(problem, position, centre, (double *)inputs + lane, LANES);
    Point normal =
        site.side == WHOLE_CELL ? (Point){{0}} : mesh_normal(mesh, site, centre.reference);
    for (int axis = 0; axis < mesh->dimension; axis++)
        inputs[count + axis][lane] = normal.at[axis];
}

static FaceList sites_satisfying(const Setup *setup, Names *names, const Input *input,
                                 FaceList sites, const char *kind)
{
    Scope *scope = scope_child(setup->scope);
    const Problem *problem = setup->problem;
    KernelPlan plan = {.banks = {problem_site_symbols(scope, problem)}};
    for (int axis = 0; axis < problem->mesh->dimension; axis++)
        PUSH(scope, plan.banks[0], problem->geometry.normal[axis]);
    PUSH(scope, plan.outputs,
         setup_fix_parameters(setup, evaluate_scalar(setup, names, input), input->place));
    if (expr_depends(setup->graph, plan.outputs.items[0], problem->time))
        reject(scope, input->place, "a %s cannot change with time; use x, y and z alone", kind);
    Kernel *kernel = kernel_new(scope, setup->graph, &plan);
    kernel_set_uniforms(kernel, NULL);
    Lanes *centres = NEW(scope, Lanes, plan.banks[0].count), *holds = NEW(scope, Lanes, 1);
    Lanes *scratch = NEW(scope, Lanes, kernel_scratch_size(kernel));
    FaceList chosen = {0};
    for (int first = 0; first < sites.count; first += LANES) {
        int lanes = sites.count - first < LANES ? sites.count - first : LANES;
        for (int lane = 0; lane < lanes; lane++)
            put_centre(problem, sites.items[first + lane], centres, lane);
        kernel_run(kernel, 1, (const Lanes *[BANK_COUNT]){centres}, holds, scratch);
        for (int lane = 0; lane < lanes; lane++)
            if ((*holds)[lane] != 0)
                PUSH(setup->scope, chosen, sites.items[first + lane]);
    }
    scope_free(scope);
    return chosen;
}

IntList cells_satisfying(const Setup *setup, const Input *input)
{
    Scope *scratch = scope_child(setup->scope);
    FaceList all = {0};
    for (int cell = 0; cell < deciding_mesh(setup->problem)->cells.count; cell++)
        PUSH(scratch, all, (Face){cell, WHOLE_CELL});
    FaceList chosen = sites_satisfying(setup, setup->given, input, all, "region");
    scope_free(scratch);
    if (!chosen.count)
        reject(setup->scope, input->place,
               "no cell has its centre where this holds; widen it, or refine the mesh");
    IntList cells = {0};
    int descendants = problem_descendants(setup->problem);
    EACH (site, chosen)
        for (int i = 0; i < descendants; i++)
            PUSH(setup->scope, cells, site->cell * descendants + i);
    return cells;
}

FaceList faces_satisfying(const Setup *setup, const Input *input, CellSet cells)
{
    const Mesh *mesh = deciding_mesh(setup->problem);
    bool *within = NEW(setup->scope, bool, mesh->cells.count);
    for (int cell = 0; cell < mesh->cells.count; cell++)
        within[cell] = cells_have(cells, cell * problem_descendants(setup->problem));
    const Expr *normal = setup->problem->geometry.normal;
    Names *names =
        with(setup->coordinates, "N", (Value){VECTOR, {normal[0], normal[1], normal[2]}});
    FaceList chosen = sites_satisfying(setup, with_parameters(setup, names), input,
                                       cells_surface(setup->scope, mesh, within), "boundary");
    if (!chosen.count)
        reject(setup->scope, input->place,
               "no outer face has its centre where this holds; widen it, and mind that a flat face "
               "lies off a curved surface");
    return descendant_faces(setup->scope, mesh, setup->problem->levels, chosen);
}
