#include "physics/case_mesh.h"

#include <math.h>

#include "base/text.h"
#include "base/units.h"
#include "physics/case_data.h"
#include "physics/case_ventricles.h"
#include "physics/places.h"
#include "physics/reading.h"

static void require_size(const Setup *setup, double cells, Place place)
{
    if (cells > MOST_CELLS)
        reject(setup->scope, place, "the mesh would have %.3g cells; keep it to %d", cells,
               MOST_CELLS);
}

/* One number may stand for a list of one. */
static const Node *entry(const Node *node, int i)
{
    return node->kind == NODE_LIST ? node->children.items[i] : node;
}

static int length(const Node *node)
{
    return node->kind == NODE_LIST ? node->children.count : 1;
}

static Mesh *read_box(const Setup *setup, const Node *box)
{
    static const Shape usual[] = {SHAPE_POINT, SHAPE_LINE, SHAPE_QUAD, SHAPE_HEX};
    const Node *size = node_require(setup->scope, box, "size");
    const Node *cells = node_require(setup->scope, box, "cells");
    const Node *element = node_child(box, "element");
    int dimension = length(size), counts[3] = {1, 1, 1};
    if (dimension < 1 || dimension > 3)
        reject(setup->scope, size->place, "'size' has %d entries; give one to three", dimension);
    if (length(cells) != dimension)
        reject(setup->scope, cells->place, "'cells' has %d entries; give %d, as 'size' has",
               length(cells), dimension);
    Shape shape = usual[dimension];
    for (Shape other = SHAPE_LINE; element && other < SHAPE_COUNT; other++)
        shape = text_equal(element->text, shape_name(other)) ? other : shape;
    if (element && shape_dimension(shape) != dimension)
        reject(setup->scope, element->place,
               "a %s has %d dimensions and 'size' has %d; use %s, or change 'size'", element->text,
               shape_dimension(shape), dimension,
               dimension == 1   ? "line"
               : dimension == 2 ? "tri or quad"
                                : "tet, wedge or hex");
    double lengths[3] = {0}, total = shape == SHAPE_TET               ? 6
                                     : shape_simplex_axes(shape) == 2 ? 2
                                                                      : 1;
    for (int axis = 0; axis < dimension; axis++) {
        lengths[axis] = read_positive(setup, entry(size, axis), 0);
        counts[axis] = read_integer(setup, entry(cells, axis), 1, MOST_CELLS, 0);
        total *= counts[axis];
    }
    require_size(setup, total, cells->place);
    Mesh *mesh = mesh_box(setup->scope, shape, lengths, counts);
    mesh->source = box->place.file;
    return mesh;
}

static void add_regions(Scope *scope, const Node *root, Mesh *mesh)
{
    const Node *regions = node_find(root, "regions");
    Problem *problem = problem_new(scope, mesh);
    Setup setup = setup_new(scope, root, problem->graph, problem->geometry.position, problem->time);
    setup.problem = problem;
    case_data_bind(&setup);
    for (int i = 0; i < node_count(regions); i++) {
        const Node *node = regions->children.items[i];
        long id = 1;
        EACH (region, mesh->regions) {
            if (text_equal(region->name, node->key))
                reject(scope, node->key_place,
                       "the mesh already has a region '%s'; choose another name", node->key);
            id = region->id >= id ? region->id + 1 : id;
        }
        PUSH(scope, mesh->regions, (Region){node->key, id, cells_satisfying(&setup, node)});
    }
}

MeshFile case_mesh(Scope *scope, const Node *root, int refinements)
{
    Graph *graph = graph_new(scope);
    Expr varying = expr_symbol(graph, false);
    Setup setup = setup_new(scope, root, graph, (Expr[]){varying, varying, varying}, varying);
    const Node *section = node_require(scope, root, "mesh"), *unit = node_child(section, "unit");
    const Node *source = read_one_of(
        &setup, section, (const char *[]){"file", "box", "ellipsoid", "biventricle", NULL}, true);
    MeshFile made = {0};
    ChartedMesh charted = {0};
    if (text_equal(source->key, "file"))
        made = mesh_file_read(scope, node_path(scope, root, source), source->place);
    else if (text_equal(source->key, "box"))
        made.mesh = read_box(&setup, source);
    else {
        charted = (text_equal(source->key, "ellipsoid") ? read_ellipsoid
                                                        : read_biventricle)(&setup, source);
        made.mesh = charted.mesh;
    }
    if (unit && !made.node_count)
        reject(scope, unit->key_place, "'unit' is for a mesh file; give each length its own unit");
    if (unit)
        mesh_scale(made.mesh, unit_size(scope, unit->text, "mm", unit->place));

    case_data_prepare(scope, root, made.mesh);

    const Node *refine = node_child(section, "refine");
    refinements += read_integer(&setup, refine, 0, 30, 0);
    require_size(&setup, ldexp(made.mesh->cells.count, made.mesh->dimension * refinements),
                 refine ? refine->place : source->place);
    for (int level = 0; level < refinements; level++)
        made.mesh = mesh_refine(scope, made.mesh);
    if (charted.chart)
        made.mesh = ventricle_shaped(&setup, source, (ChartedMesh){made.mesh, charted.chart});
    if (refinements || !made.node_count)
        made.node_count = made.mesh->nodes.count;
    add_regions(scope, root, made.mesh);
    return made;
}
