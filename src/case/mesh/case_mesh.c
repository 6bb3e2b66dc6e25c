#include "case/mesh/case_mesh.h"

#include <limits.h>
#include <math.h>

#include "base/text.h"
#include "base/units.h"
#include "case/evaluate.h"
#include "case/mesh/mesh_data.h"
#include "case/mesh/ventricles.h"
#include "case/selection.h"

static void require_size(const Setup *setup, double cells, Place place)
{
    if (cells > MAX_CELLS)
        reject(setup->scope, place, "the mesh would have %.3g cells; keep it to %d", cells,
               MAX_CELLS);
}

/* One number may stand for a list of one. */
static const YamlNode *entry(const YamlNode *node, int i)
{
    return node->kind == YAML_LIST ? node->children.items[i] : node;
}

static int length(const YamlNode *node)
{
    return node->kind == YAML_LIST ? node->children.count : 1;
}

static Mesh *read_box(const Setup *setup, const YamlNode *box)
{
    static const Shape usual[] = {SHAPE_POINT, SHAPE_LINE, SHAPE_QUAD, SHAPE_HEX};
    const YamlNode *size = yaml_require(setup->scope, box, "size");
    const YamlNode *cells = yaml_require(setup->scope, box, "cells");
    const YamlNode *element = yaml_child(box, "element");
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
        lengths[axis] = evaluate_positive(setup, entry(size, axis), 0);
        counts[axis] = evaluate_integer(setup, entry(cells, axis), 1, MAX_CELLS, 0);
        total *= counts[axis];
    }
    require_size(setup, total, cells->place);
    Mesh *mesh = mesh_box(setup->scope, shape, lengths, counts);
    mesh->source = box->place.file;
    return mesh;
}

static NamedFile named_file(const Setup *setup, const YamlNode *node)
{
    return node ? (NamedFile){yaml_path(setup->scope, setup->root->place.file, node), node->place}
                : (NamedFile){0};
}

/* With the files that other sections add, which list the nodes or elements of the mesh's file. */
static MeshSources read_sources(const Setup *setup)
{
    const YamlNode *file = yaml_find(setup->root, "mesh.file"),
                   *added = yaml_find(setup->root, "fibres.file");
    const YamlNode *boundaries = yaml_child(setup->root, "boundaries");
    MeshSources sources = {named_file(setup, file), .fibres = named_file(setup, added)};
    for (int i = 0; i < yaml_count(boundaries); i++) {
        const YamlNode *node = boundaries->children.items[i];
        if (node->kind != YAML_MAP)
            continue;
        added = yaml_require(setup->scope, node, "file");
        PUSH(setup->scope, sources.boundaries, (BoundaryFile){node->key, named_file(setup, added)});
    }
    if (added && !file)
        reject(setup->scope, added->place,
               "this file goes with a mesh file; name that under 'mesh', or use a formula");
    return sources;
}

/* A heart in metres is under 0.3 across, and a slab in micrometres is some thousands. */
static void doubt_unit(const Setup *setup, const Mesh *mesh, const char *unit, Place place)
{
    const double min = 0.5, max = 1000;
    Point low, high;
    mesh_bounds(mesh, &low, &high);
    double width = 0;
    for (int axis = 0; axis < mesh->dimension; axis++)
        width = fmax(width, high.at[axis] - low.at[axis]);
    if (width >= min && width <= max)
        return;
    double bare = width / unit_size(setup->scope, unit, "mm", place);
    tell(setup->scope, MC_WARNING,
         "%s: with the unit %s the mesh is %.3g mm across, which is very %s for a heart or its "
         "tissue; "
         "check it, as the file may need 'unit: %s'",
         place_text(setup->scope, place), unit, width, width < min ? "small" : "large",
         bare < min   ? "m"
         : bare > max ? "um"
                      : "mm");
}

static MeshFile read_file(const Setup *setup, const MeshSources *sources, const YamlNode *given)
{
    MeshFile file = mesh_file_gather(setup->scope, sources);
    const char *unit = given ? given->text : file.unit ? file.unit : "mm";
    Place place = given ? given->place : sources->mesh.wanted_at;
    mesh_scale(file.mesh, unit_size(setup->scope, unit, "mm", place));
    file.unit = NULL;
    doubt_unit(setup, file.mesh, unit, place);
    return file;
}

/* Moves the id past that of a set, which must have another name. */
static void pass_set(const Setup *setup, const YamlNode *node, const char *kind, const char *name,
                     long id, long *fresh)
{
    if (text_equal(name, node->key))
        reject(setup->scope, node->key_place, "the mesh already has a %s '%s'; choose another name",
               kind, node->key);
    *fresh = id >= *fresh && id < LONG_MAX ? id + 1 : *fresh;
}

static void add_sets(Scope *scope, const BuildInputs *inputs, Mesh *mesh)
{
    const YamlNode *root = inputs->root;
    const YamlNode *regions = yaml_child(root, "regions"),
                   *boundaries = yaml_child(root, "boundaries");
    Problem *problem = problem_new(scope, mesh);
    Setup setup = setup_new(scope, inputs, problem);
    case_data_bind(&setup);
    for (int i = 0; i < yaml_count(regions); i++) {
        const YamlNode *node = regions->children.items[i];
        Region region = {.name = node->key, .id = 1};
        EACH (other, mesh->regions)
            pass_set(&setup, node, "region", other->name, other->id, &region.id);
        region.cells = cells_satisfying(&setup, node);
        PUSH(scope, mesh->regions, region);
    }
    for (int i = 0; i < yaml_count(boundaries); i++) {
        const YamlNode *node = boundaries->children.items[i];
        Boundary boundary = {.name = node->key, .id = 1};
        pass_set(&setup, node, "boundary", "all", 0, &boundary.id);
        if (node->kind == YAML_MAP)
            continue;
        EACH (other, mesh->boundaries)
            pass_set(&setup, node, "boundary", other->name, other->id, &boundary.id);
        boundary.faces = faces_satisfying(&setup, node, NULL);
        close_boundary(scope, mesh, &boundary);
        PUSH(scope, mesh->boundaries, boundary);
    }
}

MeshFile case_mesh(Scope *scope, const BuildInputs *inputs)
{
    const YamlNode *root = inputs->root;
    int refinements = inputs->refinements;
    Setup setup = setup_without_mesh(scope, inputs);
    const YamlNode *section = yaml_require(scope, root, "mesh"),
                   *unit = yaml_child(section, "unit");
    const YamlNode *source = read_one_of(
        scope, section, (const char *[]){"file", "box", "ellipsoid", "biventricle", NULL}, true);
    MeshSources sources = read_sources(&setup);
    MeshFile made = {0};
    ChartedMesh charted = {0};
    if (text_equal(source->key, "file"))
        made = read_file(&setup, &sources, unit);
    else if (text_equal(source->key, "box"))
        made.mesh = read_box(&setup, source);
    else {
        charted = (text_equal(source->key, "ellipsoid") ? read_ellipsoid
                                                        : read_biventricle)(&setup, source);
        made.mesh = charted.mesh;
    }
    if (unit && !made.node_count)
        reject(scope, unit->key_place, "'unit' is for a mesh file; give each length its own unit");

    case_data_prepare(scope, root, made.mesh);

    const YamlNode *refine = yaml_child(section, "refine");
    refinements += evaluate_integer(&setup, refine, 0, 30, 0);
    require_size(&setup, ldexp(made.mesh->cells.count, made.mesh->dimension * refinements),
                 refine ? refine->place : source->place);
    for (int level = 0; level < refinements; level++)
        made.mesh = mesh_refine(scope, made.mesh);
    if (charted.chart)
        made.mesh = ventricle_shaped(&setup, source, (ChartedMesh){made.mesh, charted.chart});
    if (refinements || !made.node_count)
        made.node_count = made.mesh->nodes.count;
    add_sets(scope, inputs, made.mesh);
    return made;
}
