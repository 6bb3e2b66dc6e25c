#include "physics/supports.h"

#include <math.h>

#include "base/dense.h"
#include "base/text.h"
#include "fem/layout.h"
#include "physics/reading.h"

void supports_add(const Setup *setup, Supports *supports, IntList nodes, Point direction,
                  bool rigid)
{
    EACH (node, nodes)
        PUSH(setup->scope, supports->supports, (Support){*node, direction, rigid});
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
    Point direction = {{0}};
    direction.at[axis] = 1;
    supports_add(setup, supports, surface.nodes, direction, true);
    PUSH(setup->scope, setup->problem->constraints,
         (Constraint){field, axis, surface.nodes,
                      setup_load(setup, value_scalar(value), place).at[0]});
}

/* The word `exact` is the exact solution, or the reference one. */
static Value read_set_value(const Setup *setup, const Field *field, const Node *node, Rank rank,
                            int axis)
{
    if (node->kind != NODE_TEXT || !text_equal(node->text, "exact"))
        return read_value(setup, setup->given, node, rank);
    const Node *known = node_child(node_child(setup->root, "exact"), field->name);
    known = known ? known : node_child(node_child(setup->root, "reference"), field->name);
    if (!known)
        reject(setup->scope, node->place,
               "there is no exact %s; give one under 'exact', or a value here", field->name);
    Value value = read_value(setup, setup->given, known, field->rank);
    return rank == field->rank ? value : value_scalar(value.at[axis]);
}

void supports_set(const Setup *setup, Supports *supports, Surface surface, const Node *value)
{
    const Field *field = supports->field;
    if (value->kind != NODE_MAP) {
        Value whole = read_set_value(setup, field, value, field->rank, 0);
        for (int axis = 0; axis < rank_size(field->rank); axis++)
            set_component(setup, supports, surface, axis, whole.at[axis], value->place);
        return;
    }
    if (field->rank != VECTOR || !value->children.count)
        reject(setup->scope, value->place, "this sets nothing of %s; give %s", field->name,
               field->rank == VECTOR ? "a vector, or some of x, y and z" : "a number or a formula");
    EACH (component, value->children) {
        int axis = (*component)->key[0] - 'x';
        set_component(setup, supports, surface, axis,
                      read_set_value(setup, field, *component, SCALAR, axis).at[0],
                      (*component)->place);
    }
}

static bool *mark_nodes(Scope *scope, const Mesh *mesh, CellSet cells, int degree)
{
    bool *marked = NEW(scope, bool, mesh->nodes.count);
    IntList members = cells_listed(scope, mesh, cells);
    EACH (cell, members)
        for (int i = 0; i < shape_node_count(mesh->cells.items[*cell].shape, degree); i++)
            marked[mesh_cell_nodes(mesh, *cell)[i]] = true;
    return marked;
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

/* The free motion is a null vector of the sum of moves (x) moves. NULL if there is none. */
static const char *free_motion(Scope *scope, const Mesh *mesh, const Supports *supports,
                               CellSet piece)
{
    const bool *inside = mark_nodes(scope, mesh, piece, supports->field->degree);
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
        gram[mode * (MODES + 1)] += !exists;
        if (mode < 3 && gram[mode * (MODES + 1)] == 0)
            return text_format(scope, "slide along %c", "xyz"[mode]);
    }
    dense_eigen(MODES, gram, values);
    if (values[0] > 1e-12 * values[MODES - 1])
        return NULL;
    int largest = 0;
    for (int mode = 1; mode < MODES; mode++)
        largest = fabs(gram[mode]) * (mode < 3 ? 1e-3 : 1) >
                          fabs(gram[largest]) * (largest < 3 ? 1e-3 : 1)
                      ? mode
                      : largest;
    return text_format(scope, "%s %c", largest < 3 ? "slide along" : "turn about",
                       "xyz"[largest % 3]);
}

void supports_require_no_drift(const Setup *setup, const Supports *supports, Place place,
                               const char *advice)
{
    const Mesh *mesh = setup->problem->mesh;
    Scope *scope = scope_child(setup->scope);
    CellSetList pieces = cells_pieces(scope, mesh, supports->field->cells, JOINED_BY_FACES);
    EACH (piece, pieces) {
        const char *motion = free_motion(scope, mesh, supports, *piece);
        Point centre = mesh_centre(mesh, cells_first(mesh, *piece));
        if (motion)
            reject(scope, place, "%s is free to %s; %s",
                   pieces.count == 1 ? "the body"
                                     : text_format(scope, "the piece at %s",
                                                   point_text(scope, centre, mesh->dimension)),
                   motion, advice);
    }
    scope_free(scope);
}

/* `held` is, for each node, the projection on the directions in which it is held rigidly. */
static bool is_held_normally(const Mesh *mesh, Face face, double (*held)[3][3])
{
    Shape shape = mesh->cells.items[face.cell].shape;
    for (int i = 0; i < shape_node_count(shape_of_side(shape, face.side), 1); i++) {
        int corner = shape_side_nodes(shape, face.side)[i];
        Point normal = mesh_normal(mesh, face, shape_node(shape, 1, corner));
        double within = 0;
        for (int j = 0; j < 9; j++)
            within += normal.at[j / 3] *
                      held[mesh_cell_nodes(mesh, face.cell)[corner]][j / 3][j % 3] *
                      normal.at[j % 3];
        if (within < 1 - 1e-10)
            return false;
    }
    return true;
}

void supports_gauge_pressure(const Setup *setup, const Supports *supports, Field *pressure,
                             Place place)
{
    Scope *scope = setup->scope;
    const Mesh *mesh = setup->problem->mesh;
    double(*held)[3][3] = scope_allocate(scope, (size_t)mesh->nodes.count, sizeof *held);
    EACH (support, supports->supports)
        for (int axis = 0; support->rigid && axis < 3; axis++)
            held[support->node][axis][axis] =
                fmax(held[support->node][axis][axis], fabs(support->direction.at[axis]));
    CellSetList pieces =
        cells_pieces(scope, mesh, pressure->cells,
                     pressure->kind == FIELD_CONTINUOUS ? JOINED_BY_NODES : JOINED_BY_FACES);
    EACH (piece, pieces) {
        FaceList surface = cells_surface(scope, mesh, *piece);
        bool enclosed = true;
        EACH (face, surface)
            enclosed = enclosed && is_held_normally(mesh, *face, held);
        if (!enclosed)
            continue;
        Expr imbalance = problem_gauge(setup->problem, pressure, *piece);
        Names *names = with(setup->places, "imbalance", value_scalar(imbalance));
        if (!node_child(setup->root, "exact"))
            setup_condition(
                setup,
                (Condition){CONDITION_FATAL, *piece, formula(names, "abs(imbalance) < 0.01").at[0],
                            "the boundary values change the volume of an incompressible body",
                            "leave part of the boundary free, or keep the volume", place});
    }
}
