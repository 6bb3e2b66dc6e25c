#include "fem/form/cells.h"

#include "base/disjoint_sets.h"

/* Each piece costs a flag for every cell, and kernels of its own. */
enum { MAX_PIECES = 100 };

IntList cells_listed(Scope *scope, const Mesh *mesh, CellSet cells)
{
    IntList list = {0};
    for (int cell = 0; cell < mesh->cells.count; cell++)
        if (cells_have(cells, cell))
            PUSH(scope, list, cell);
    return list;
}

const bool *cells_nodes(Scope *scope, const Mesh *mesh, CellSet cells, int degree)
{
    bool *marked = NEW(scope, bool, mesh->nodes.count);
    for (int cell = 0; cell < mesh->cells.count; cell++) {
        if (!cells_have(cells, cell))
            continue;
        int count = shape_node_count(mesh->cells.items[cell].shape, degree);
        for (int i = 0; i < count; i++)
            marked[mesh_cell_nodes(mesh, cell)[i]] = true;
    }
    return marked;
}

int cells_first(const Mesh *mesh, CellSet cells)
{
    for (int cell = 0; cell < mesh->cells.count; cell++)
        if (cells_have(cells, cell))
            return cell;
    return -1;
}

bool cells_are_equal(const Mesh *mesh, CellSet a, CellSet b)
{
    for (int cell = 0; a != b && cell < mesh->cells.count; cell++)
        if (cells_have(a, cell) != cells_have(b, cell))
            return false;
    return true;
}

CellSet cells_in_both(Scope *scope, const Mesh *mesh, CellSet a, CellSet b)
{
    if (!a || !b)
        return a ? a : b;
    bool *both = NEW(scope, bool, mesh->cells.count);
    for (int cell = 0; cell < mesh->cells.count; cell++)
        both[cell] = a[cell] && b[cell];
    return both;
}

CellSet cells_in_either(Scope *scope, const Mesh *mesh, CellSet a, CellSet b)
{
    if (!a || !b)
        return NULL;
    bool *either = NEW(scope, bool, mesh->cells.count);
    for (int cell = 0; cell < mesh->cells.count; cell++)
        either[cell] = a[cell] || b[cell];
    return either;
}

bool cells_cover(const Mesh *mesh, CellSet whole, CellSet part)
{
    if (!whole || whole == part)
        return true;
    for (int cell = 0; cell < mesh->cells.count; cell++)
        if (cells_have(part, cell) && !whole[cell])
            return false;
    return true;
}

FaceList cells_surface(Scope *scope, const Mesh *mesh, CellSet cells)
{
    FaceList faces = {0};
    for (int cell = 0; cell < mesh->cells.count; cell++)
        for (int side = 0; side < shape_side_count(mesh->cells.items[cell].shape); side++) {
            int across = mesh->neighbours[cell][side].cell;
            if (cells_have(cells, cell) && (across < 0 || !cells_have(cells, across)))
                PUSH(scope, faces, (Face){cell, side});
        }
    return faces;
}

/* Union-find over the cells and then the nodes. A piece's root is its first cell. */
CellSetList cells_pieces(Scope *scope, const Mesh *mesh, CellSet cells, Joining joining)
{
    int count = mesh->cells.count, *parents = sets_new(scope, count + mesh->nodes.count);
    IntList members = cells_listed(scope, mesh, cells);
    EACH (cell, members) {
        Shape shape = mesh->cells.items[*cell].shape;
        if (joining == JOINED_BY_NODES)
            for (int node = 0; node < shape_node_count(shape, 1); node++)
                sets_join(parents, *cell, count + mesh_cell_nodes(mesh, *cell)[node]);
        for (int side = 0; side < shape_side_count(shape); side++) {
            int across = mesh->neighbours[*cell][side].cell;
            if (across >= 0 && cells_have(cells, across))
                sets_join(parents, *cell, across);
        }
    }
    CellSetList pieces = {0};
    bool **piece_of = NEW(scope, bool *, count);
    EACH (cell, members) {
        int root = sets_root(parents, *cell);
        if (root == *cell && pieces.count == MAX_PIECES)
            reject(scope, (Place){.file = mesh->source},
                   "the cells fall into over %d separate pieces; if nodes coincide, "
                   "set 'mesh.merge_nodes: true'",
                   MAX_PIECES);
        if (root == *cell) {
            piece_of[root] = NEW(scope, bool, count);
            PUSH(scope, pieces, piece_of[root]);
        }
        piece_of[root][*cell] = true;
    }
    if (pieces.count == 1)
        pieces.items[0] = cells;
    return pieces;
}
