#include "case/supports.h"

#include <math.h>

#include "base/dense.h"
#include "base/text.h"
#include "case/evaluate.h"
#include "fem/space/dofmap.h"
#include "mesh/normals.h"
#include "mesh/quadrature.h"
#include "mesh/vectors.h"

static const double PARALLEL = 1e-5; /* directions within this angle are the same */
static const double GLANCING = 0.15; /* as much as the normals of a coarse curved mesh are off */

static void add_along_axis(const Setup *setup, Supports *supports, IntList nodes, int axis,
                           bool rigid)
{
    Point direction = {{0}};
    direction.at[axis] = 1;
    EACH (node, nodes)
        PUSH(setup->scope, supports->supports, (Support){*node, direction, rigid});
}

static bool vanishes_at(const Setup *setup, Expr stiffness, Point position)
{
    ExprPair pairs[3];
    int dimension = setup->problem->mesh->dimension;
    for (int axis = 0; axis < dimension; axis++)
        pairs[axis] = (ExprPair){setup->problem->geometry.position[axis],
                                 expr_constant(setup->graph, position.at[axis])};
    expr_substitute(setup->graph, &stiffness, 1, (ExprMap){pairs, dimension, dimension});
    return stiffness == EXPR_ZERO;
}

/* The faces on which a stiffness is not zero at every integration point. */
static Surface stiff_part(const Setup *setup, Surface surface, Expr stiffness)
{
    const Mesh *mesh = setup->problem->mesh;
    stiffness = setup_fix_parameters(setup, stiffness, surface.node->place);
    if (expr_node(setup->graph, stiffness).uniform)
        return stiffness == EXPR_ZERO ? (Surface){0} : surface;
    Surface part = {0};
    EACH (face, surface.faces) {
        Shape shape = shape_of_side(mesh->cells.items[face->cell].shape, face->side);
        int nodes[MAX_SIDE_NODES], count = mesh_face_nodes(mesh, *face, mesh->degree, nodes);
        Point points[MAX_RULE_POINTS];
        double weights[MAX_RULE_POINTS], basis[MAX_NODES];
        int left = quadrature_fill(shape, 2 * problem_degree(setup->problem), points, weights);
        for (; left > 0; left--) {
            Point position = {{0}};
            shape_basis(shape, mesh->degree, points[left - 1], basis, NULL);
            for (int a = 0; a < count; a++)
                position = vector_plus(position, basis[a], mesh->nodes.items[nodes[a]]);
            if (!vanishes_at(setup, stiffness, position))
                break;
        }
        for (int a = 0; left > 0 && a < count; a++)
            PUSH(setup->scope, part.nodes, nodes[a]);
        if (left > 0)
            PUSH(setup->scope, part.faces, *face);
    }
    return part;
}

void supports_add_spring(const Setup *setup, Supports *supports, Surface surface, Expr stiffness,
                         int axis)
{
    add_along_axis(setup, supports, stiff_part(setup, surface, stiffness).nodes, axis, false);
}

static NodeNormalList normals_of(const Setup *setup, const Supports *supports, FaceList faces)
{
    return normals_at_nodes(setup->scope, setup->problem->mesh, faces, supports->field->degree);
}

void supports_add_sliding(const Setup *setup, Supports *supports, Surface surface)
{
    FaceList faces = over_surface(setup, surface, supports->field->cells).faces;
    NodeNormalList normals = normals_of(setup, supports, faces);
    supports->oblique = true;
    EACH (at, normals) {
        PUSH(setup->scope, supports->supports, (Support){at->node, at->normal, true});
        PUSH(setup->scope, setup->problem->normal_constraints,
             (NormalConstraint){supports->field, at->node, at->normal});
    }
}

/* The rows of the projection on the normal, or on the tangent plane, span the held directions. */
void supports_add_oblique(const Setup *setup, Supports *supports, Surface surface, Expr stiffness,
                          bool normal)
{
    NodeNormalList normals =
        normals_of(setup, supports, stiff_part(setup, surface, stiffness).faces);
    supports->oblique = true;
    EACH (at, normals)
        for (int i = 0; i < setup->problem->mesh->dimension; i++) {
            Point row;
            for (int j = 0; j < 3; j++) {
                double along = at->normal.at[i] * at->normal.at[j];
                row.at[j] = normal ? along : (i == j) - along;
            }
            PUSH(setup->scope, supports->supports, (Support){at->node, row, false});
        }
}

static void set_component(const Setup *setup, Supports *supports, Surface surface, int axis,
                          Expr value, Place place)
{
    Field *field = supports->field;
    if (axis >= field->components && value != EXPR_ZERO)
        reject(setup->scope, place, "the mesh has no %c axis; leave that component out",
               "xyz"[axis]);
    if (axis >= field->components)
        return;
    add_along_axis(setup, supports, surface.nodes, axis, true);
    PUSH(setup->scope, setup->problem->dirichlet,
         (Dirichlet){field, axis, surface.nodes,
                     .value = setup_load(setup, value_scalar(value), place).at[0]});
}

/* The word `exact` is the exact solution, or the reference one. */
static Value dirichlet_value(const Setup *setup, const Field *field, const Input *node,
                             ValueType type, int axis)
{
    if (node->kind != YAML_TEXT || !text_alike(node->text, "exact"))
        return evaluate_value(setup, setup->given, node, type);
    const Input *known = input_named(setup->common->exact.entries, field->name);
    known = known ? known : input_named(setup->common->reference.entries, field->name);
    if (!known)
        reject(setup->scope, node->place,
               "there is no exact %s; give one under 'exact', or a value here", field->name);
    Value value = evaluate_value(setup, setup->given, known, field->type);
    return type == field->type ? value : value_scalar(value.at[axis]);
}

void supports_add_dirichlet(const Setup *setup, Supports *supports, Surface surface,
                            DirichletCase dirichlet)
{
    const Field *field = supports->field;
    const Input *value = dirichlet.entry;
    if (!dirichlet.by_components) {
        Value whole = dirichlet_value(setup, field, value, field->type, 0);
        for (int axis = 0; axis < value_size(field->type); axis++)
            set_component(setup, supports, surface, axis, whole.at[axis], value->place);
        return;
    }
    if (field->type != VECTOR || !dirichlet.components.count)
        reject(setup->scope, value->place, "this sets nothing of %s; give %s", field->name,
               field->type == VECTOR ? "a vector, or some of x, y and z" : "a number or a formula");
    EACH (component, dirichlet.components) {
        int axis = (*component)->key[0] - 'x';
        set_component(setup, supports, surface, axis,
                      dirichlet_value(setup, field, *component, SCALAR, axis).at[0],
                      (*component)->place);
    }
}

enum { MODES = 6 };

/* How far each rigid motion (along x, y, z, then about them) moves a support along its direction.
 */
static void support_in_modes(const Mesh *mesh, Support support, Point low, Point high,
                             double *moves)
{
    double size = 0, arm[3];
    for (int i = 0; i < mesh->dimension; i++)
        size = fmax(size, high.at[i] - low.at[i]);
    for (int i = 0; i < 3; i++)
        arm[i] = i < mesh->dimension
                     ? (mesh->nodes.items[support.node].at[i] - (low.at[i] + high.at[i]) / 2) / size
                     : 0;
    for (int i = 0; i < 3; i++) {
        moves[i] = support.direction.at[i];
        moves[3 + i] = arm[(i + 1) % 3] * support.direction.at[(i + 2) % 3] -
                       arm[(i + 2) % 3] * support.direction.at[(i + 1) % 3];
    }
}

/* How far a rigid motion moves any support along its direction, over how far it moves any. */
static double resistance(const Mesh *mesh, const Supports *supports, const bool *inside,
                         const double *motion)
{
    double along = 0, whole = 0, moves[MODES];
    Point low, high;
    mesh_bounds(mesh, &low, &high);
    EACH (support, supports->supports) {
        double component = 0, square = 0;
        for (int axis = 0; inside[support->node] && axis < 3; axis++) {
            Support upright = {.node = support->node};
            upright.direction.at[axis] = 1;
            support_in_modes(mesh, upright, low, high, moves);
            double shift = 0;
            for (int mode = 0; mode < MODES; mode++)
                shift += motion[mode] * moves[mode];
            component += shift * support->direction.at[axis];
            square += shift * shift;
        }
        along = fmax(along, fabs(component));
        whole = fmax(whole, sqrt(square));
    }
    return along / whole;
}

typedef struct {
    const char *motion; /* the rigid one that is held least */
    double resistance;
} Drift;

/* It is the lowest eigenvector of the sum of moves (x) moves. */
static Drift weakest_motion(Scope *scope, const Mesh *mesh, const Supports *supports, CellSet piece)
{
    const bool *inside = cells_nodes(scope, mesh, piece, supports->field->degree);
    double gram[MODES * MODES] = {0}, moves[MODES], values[MODES];
    Point low, high;
    mesh_bounds(mesh, &low, &high);
    EACH (support, supports->supports) {
        support_in_modes(mesh, *support, low, high, moves);
        for (int i = 0; inside[support->node] && i < MODES * MODES; i++)
            gram[i] += moves[i / MODES] * moves[i % MODES];
    }
    for (int mode = 0; mode < MODES; mode++) {
        bool exists = mode < 3 ? mode < mesh->dimension : mesh->dimension >= (mode == 5 ? 2 : 3);
        gram[mode * (MODES + 1)] += exists ? 0 : supports->supports.count + 1;
        if (mode < 3 && gram[mode * (MODES + 1)] == 0)
            return (Drift){text_format(scope, "slide along %c", "xyz"[mode]), 0};
    }
    dense_eigen(MODES, gram, values);
    int largest = 0;
    for (int mode = 1; mode < MODES; mode++)
        largest = fabs(gram[mode]) * (mode < 3 ? 1e-3 : 1) >
                          fabs(gram[largest]) * (largest < 3 ? 1e-3 : 1)
                      ? mode
                      : largest;
    return (Drift){
        text_format(scope, "%s %c", largest < 3 ? "slide along" : "turn about", "xyz"[largest % 3]),
        values[0] > 1e-12 * values[MODES - 1] ? resistance(mesh, supports, inside, gram) : 0};
}

void supports_require_no_drift(const Setup *setup, const Supports *supports, Place place,
                               const char *advice)
{
    const Mesh *mesh = setup->problem->mesh;
    Scope *scope = scope_child(setup->scope);
    CellSetList pieces = cells_pieces(scope, mesh, supports->field->cells, JOINED_BY_FACES);
    EACH (piece, pieces) {
        Drift drift = weakest_motion(scope, mesh, supports, *piece);
        Point centre = mesh_centre(mesh, cells_first(mesh, *piece));
        const char *body =
            pieces.count == 1
                ? "the body"
                : text_format(scope, "the piece at %s", point_text(scope, centre, mesh->dimension));
        if (drift.resistance == 0)
            reject(scope, place, "%s is free to %s; %s", body, drift.motion, advice);
        if (supports->oblique && drift.resistance < GLANCING)
            tell(scope, MC_WARNING,
                 "%s: %s is almost free to %s, so the mesh's facets may decide how far it does; %s",
                 place_text(scope, place), body, drift.motion, advice);
    }
    scope_free(scope);
}

/* The projection on the directions in which a node is held rigidly. */
typedef double Projection[3][3];

/* Takes the held part out of a direction, and returns the length of what is left. */
static double remove_held(Projection held, Point *direction)
{
    Point whole = *direction;
    for (int j = 0; j < 9; j++)
        direction->at[j / 3] -= held[j / 3][j % 3] * whole.at[j % 3];
    return point_distance(*direction, (Point){{0}});
}

static void hold(Projection held, Point direction)
{
    double length = remove_held(held, &direction);
    for (int j = 0; length > PARALLEL && j < 9; j++)
        held[j / 3][j % 3] += direction.at[j / 3] * direction.at[j % 3] / (length * length);
}

static bool keeps_its_volume(const Setup *setup, const Supports *supports, Projection *held,
                             CellSet piece, CellSet incompressible)
{
    const Mesh *mesh = setup->problem->mesh;
    for (int cell = 0; cell < mesh->cells.count; cell++)
        if (cells_have(piece, cell) && !cells_have(incompressible, cell))
            return false;
    NodeNormalList normals = normals_of(setup, supports, cells_surface(setup->scope, mesh, piece));
    EACH (at, normals)
        if (remove_held(held[at->node], &at->normal) > PARALLEL)
            return false;
    return true;
}

void supports_constrain_mean_pressure(const Setup *setup, const Supports *supports, Field *pressure,
                                      CellSet incompressible, Place place)
{
    Scope *scope = setup->scope;
    const Mesh *mesh = setup->problem->mesh;
    Projection *held = scope_allocate(scope, (size_t)mesh->nodes.count, sizeof *held);
    EACH (support, supports->supports)
        if (support->rigid)
            hold(held[support->node], support->direction);
    CellSetList pieces =
        cells_pieces(scope, mesh, pressure->cells,
                     pressure->kind == FIELD_CONTINUOUS ? JOINED_BY_NODES : JOINED_BY_FACES);
    EACH (piece, pieces) {
        if (!keeps_its_volume(setup, supports, held, *piece, incompressible))
            continue;
        Expr imbalance = problem_constrain_mean(setup->problem, pressure, *piece);
        Names *names = with(setup->coordinates, "imbalance", value_scalar(imbalance));
        if (!yaml_child(setup->root, "exact"))
            setup_requirement(
                setup, (Requirement){
                           REQUIREMENT_FATAL, *piece, formula(names, "abs(imbalance) < 0.01").at[0],
                           "the boundary values change the volume of an incompressible body",
                           "leave part of the boundary free, or keep the volume", place});
    }
}
