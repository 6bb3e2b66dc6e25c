/* Finds the rigid motions that a body's supports leave free.
 *
 * A rigid motion is a combination a of six modes: the translations along x, y and z, and then the
 * rotations about them. It moves support s by m_s . a along the support's direction. So the motion
 * that is resisted least is the lowest eigenvector of the Gram matrix G = sum of m_s (x) m_s, and
 * it is free if its eigenvalue is zero. */
#include <math.h>

#include "base/dense.h"
#include "base/text.h"
#include "case/boundary/boundary.h"
#include "fem/space/dofmap.h"

enum { TRANSLATIONS = 3, MODES = 6 };

static const double SINGULAR = 1e-12; /* the ratio of eigenvalues that counts as zero */
static const double GLANCING = 0.15;  /* as much as the normals of a coarse curved mesh are off */

/* One connected piece of a body. */
typedef struct {
    const Mesh *mesh;
    const Supports *supports;
    const bool *has_node;
    Point low, high; /* the bounds of the mesh */
} Piece;

/* The vector m_s. Rotations are about the centre of the mesh, and scaled by its size. */
static void modal_displacements(const Piece *piece, int node, Point direction, double moves[MODES])
{
    const Mesh *mesh = piece->mesh;
    double size = 0, arm[3] = {0};
    for (int i = 0; i < mesh->dimension; i++)
        size = fmax(size, piece->high.at[i] - piece->low.at[i]);
    for (int i = 0; i < mesh->dimension; i++) {
        double centre = (piece->low.at[i] + piece->high.at[i]) / 2;
        arm[i] = (mesh->nodes.items[node].at[i] - centre) / size;
    }
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3, k = (i + 2) % 3;
        moves[i] = direction.at[i];
        moves[TRANSLATIONS + i] = arm[j] * direction.at[k] - arm[k] * direction.at[j];
    }
}

static double displacement_along(const Piece *piece, const double motion[MODES], int node, int axis)
{
    Point direction = {{0}};
    direction.at[axis] = 1;
    double moves[MODES], displacement = 0;
    modal_displacements(piece, node, direction, moves);
    for (int mode = 0; mode < MODES; mode++)
        displacement += motion[mode] * moves[mode];
    return displacement;
}

/* The largest displacement of a support along its direction, over the largest in any direction. */
static double resistance(const Piece *piece, const double motion[MODES])
{
    double max_along = 0, max_length = 0;
    EACH (support, piece->supports->supports) {
        if (!piece->has_node[support->node])
            continue;
        double along = 0, square = 0;
        for (int axis = 0; axis < 3; axis++) {
            double displacement = displacement_along(piece, motion, support->node, axis);
            along += displacement * support->direction.at[axis];
            square += displacement * displacement;
        }
        max_along = fmax(max_along, fabs(along));
        max_length = fmax(max_length, sqrt(square));
    }
    return max_along / max_length;
}

static bool mode_exists(int mode, int dimension)
{
    if (mode < TRANSLATIONS)
        return mode < dimension;
    bool about_z = mode == MODES - 1;
    return dimension >= (about_z ? 2 : 3);
}

/* A mode that the mesh has too few dimensions for gets a large diagonal, as if it were held. */
static void fill_gram_matrix(const Piece *piece, double gram[MODES * MODES])
{
    EACH (support, piece->supports->supports) {
        if (!piece->has_node[support->node])
            continue;
        double moves[MODES];
        modal_displacements(piece, support->node, support->direction, moves);
        for (int i = 0; i < MODES; i++)
            for (int j = 0; j < MODES; j++)
                gram[i * MODES + j] += moves[i] * moves[j];
    }
    for (int mode = 0; mode < MODES; mode++)
        if (!mode_exists(mode, piece->mesh->dimension))
            gram[mode * MODES + mode] += piece->supports->supports.count + 1;
}

/* A rotation about an axis off the centre has a translation in it, so rotations are preferred. */
static int dominant_mode(const double motion[MODES])
{
    int dominant = 0;
    double max = 0;
    for (int mode = 0; mode < MODES; mode++) {
        double weight = fabs(motion[mode]) * (mode < TRANSLATIONS ? 1e-3 : 1);
        if (weight > max) {
            max = weight;
            dominant = mode;
        }
    }
    return dominant;
}

typedef struct {
    int mode;          /* the one that names it */
    double resistance; /* 0 if it is free */
} RigidMotion;

static RigidMotion weakest_motion(const Piece *piece)
{
    double gram[MODES * MODES] = {0}, eigenvalues[MODES];
    fill_gram_matrix(piece, gram);
    for (int mode = 0; mode < TRANSLATIONS; mode++)
        if (gram[mode * MODES + mode] == 0)
            return (RigidMotion){.mode = mode};

    dense_eigen(MODES, gram, eigenvalues);
    const double *lowest = gram; /* the eigenvectors have replaced the matrix */
    RigidMotion motion = {.mode = dominant_mode(lowest)};
    if (eigenvalues[0] > SINGULAR * eigenvalues[MODES - 1])
        motion.resistance = resistance(piece, lowest);
    return motion;
}

void supports_require_no_drift(const Setup *setup, const Supports *supports, Place place,
                               const char *advice)
{
    static const char *const mode_names[MODES] = {"slide along x", "slide along y", "slide along z",
                                                  "turn about x",  "turn about y",  "turn about z"};
    const Mesh *mesh = setup->problem->mesh;
    Scope *scope = scope_child(setup->scope);
    Piece piece = {.mesh = mesh, .supports = supports};
    mesh_bounds(mesh, &piece.low, &piece.high);
    CellSetList pieces = cells_pieces(scope, mesh, supports->field->cells, JOINED_BY_FACES);
    EACH (cells, pieces) {
        piece.has_node = cells_nodes(scope, mesh, *cells, supports->field->degree);
        RigidMotion motion = weakest_motion(&piece);
        const char *body = "the body";
        if (pieces.count > 1) {
            Point centre = mesh_centre(mesh, cells_first(mesh, *cells));
            body =
                text_format(scope, "the piece at %s", point_text(scope, centre, mesh->dimension));
        }
        if (motion.resistance == 0)
            reject(scope, place, "%s is free to %s; %s", body, mode_names[motion.mode], advice);
        if (supports->oblique && motion.resistance < GLANCING)
            tell(scope, MC_WARNING,
                 "%s: %s is almost free to %s, so the mesh's facets may decide how far it does; %s",
                 place_text(scope, place), body, mode_names[motion.mode], advice);
    }
    scope_free(scope);
}
