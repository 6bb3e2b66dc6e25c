/* The free constant in the pressure of an enclosed incompressible body. */
#include "case/boundary/boundary.h"
#include "mesh/normals.h"

static const double PARALLEL = 1e-5; /* directions within this angle are the same */

/* The orthogonal projection onto the directions in which a node is held rigidly. */
typedef struct {
    double at[3][3];
} Projection;

/* The part of a direction that is not held. */
static Point free_part(const Projection *held, Point direction)
{
    Point part = direction;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            part.at[i] -= held->at[i][j] * direction.at[j];
    return part;
}

static double length_of(Point vector)
{
    return point_distance(vector, (Point){{0}});
}

/* One step of Gram-Schmidt. */
static void add_held_direction(Projection *held, Point direction)
{
    Point part = free_part(held, direction);
    double length = length_of(part);
    if (!(length > PARALLEL))
        return;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            held->at[i][j] += part.at[i] * part.at[j] / (length * length);
}

static bool lies_within(const Mesh *mesh, CellSet piece, CellSet whole)
{
    for (int cell = 0; cell < mesh->cells.count; cell++)
        if (cells_have(piece, cell) && !cells_have(whole, cell))
            return false;
    return true;
}

/* Whether every node of the piece's surface is held along its normal. */
static bool is_enclosed(const Setup *setup, const Projection *held, CellSet piece, int degree)
{
    const Mesh *mesh = setup->problem->mesh;
    FaceList surface = cells_surface(setup->scope, mesh, piece);
    NodeNormalList normals = normals_at_nodes(setup->scope, mesh, surface, degree);
    EACH (at, normals)
        if (length_of(free_part(&held[at->node], at->normal)) > PARALLEL)
            return false;
    return true;
}

/* The constraint's multiplier is the uniform change of volume that the boundary values force, or
 * its rate in a fluid. Values along a curved boundary, and a solid's quadrature, leave a little of
 * it, and so does the solver's tolerance in a solid that has not yet moved. */
static void constrain_mean(const Setup *setup, const Supports *supports, Field *pressure,
                           CellSet piece, bool is_solid, Place place)
{
    Names *names = with(on_surface(setup), "u", supports->field->value);
    Balance balance = {
        .in_cells =
            formula(names, is_solid ? "1e-6 + 0.1 * norm(grad(u))" : "1e-3 * norm(grad(u))").at[0],
        .on_surface = formula(names, "abs(dot(u, N)) + 0.01 * norm(u)").at[0],
        .max = 0.2,
        .complaint = "the boundary values change the volume of an incompressible body",
        .advice = "leave part of the boundary free, or keep the volume",
        .place = place};
    Expr imbalance = problem_constrain_mean(setup->problem, pressure, piece, balance);
    if (!is_solid || setup->common->exact.section)
        return;
    names_bind(names, "strain", value_scalar(imbalance));
    setup_requirement(setup, (Requirement){.kind = REQUIREMENT_FATAL,
                                           .cells = piece,
                                           .holds = formula(names, "abs(strain) < 0.01").at[0],
                                           .complaint = balance.complaint,
                                           .advice = balance.advice,
                                           .place = place});
}

void supports_constrain_mean_pressure(const Setup *setup, const Supports *supports, Field *pressure,
                                      CellSet incompressible, bool is_solid, Place place)
{
    const Mesh *mesh = setup->problem->mesh;
    Projection *held = NEW(setup->scope, Projection, mesh->nodes.count);
    EACH (support, supports->supports)
        if (support->rigid)
            add_held_direction(&held[support->node], support->direction);

    bool continuous = pressure->kind == FIELD_CONTINUOUS;
    CellSetList pieces = cells_pieces(setup->scope, mesh, pressure->cells,
                                      continuous ? JOINED_BY_NODES : JOINED_BY_FACES);
    EACH (piece, pieces)
        if (lies_within(mesh, *piece, incompressible) &&
            is_enclosed(setup, held, *piece, supports->field->degree))
            constrain_mean(setup, supports, pressure, *piece, is_solid, place);
}
