/* Reads the sections `mesh`, `regions` and `boundaries`. */
#include "base/text.h"
#include "case/mesh/mesh_case.h"
#include "case/reader.h"
#include "expr/formula/formula.h"

static Shape box_shape_read(Scope *scope, const Input *element, int dimension)
{
    static const Shape defaults[] = {[1] = SHAPE_LINE, [2] = SHAPE_QUAD, [3] = SHAPE_HEX};
    static const char *const choices[] = {
        [1] = "line", [2] = "tri or quad", [3] = "tet, wedge or hex"};
    Shape shape = defaults[dimension];
    if (!element)
        return shape;
    for (Shape other = 0; other < SHAPE_COUNT; other++)
        if (text_equal(element->text, shape_name(other)))
            shape = other;
    if (shape_dimension(shape) != dimension)
        reject(scope, element->place,
               "a %s has %d dimensions and 'size' has %d; use %s, or change 'size'", element->text,
               shape_dimension(shape), dimension, choices[dimension]);
    return shape;
}

/* One number may stand for a list of one. */
static BoxCase box_read(Scope *scope, const YamlNode *section)
{
    const Input *size = read_required(scope, section, "size");
    const Input *cells = read_required(scope, section, "cells");
    BoxCase box = {.lengths = read_one_or_many(scope, size),
                   .counts = read_one_or_many(scope, cells),
                   .cells = cells};
    int dimension = box.lengths.count;
    if (dimension < 1 || dimension > 3)
        reject(scope, size->place, "'size' has %d entries; give one to three", dimension);
    if (box.counts.count != dimension)
        reject(scope, cells->place, "'cells' has %d entries; give %d, as 'size' has",
               box.counts.count, dimension);
    box.shape = box_shape_read(scope, read_key(section, "element"), dimension);
    return box;
}

static void require_list(Scope *scope, const Input *input, int count, const char *meaning)
{
    if (input && (input->kind != YAML_LIST || input->children.count != count))
        reject(scope, input->place, "'%s' is no list of %d numbers; give %s", input->key, count,
               meaning);
}

static ChamberCase chamber_read(Scope *scope, const YamlNode *section)
{
    ChamberCase chamber = {.endo = read_key(section, "endo"), .epi = read_key(section, "epi")};
    require_list(scope, chamber.endo, 3, "the radii along x, y and z");
    require_list(scope, chamber.epi, 3, "the radii along x, y and z");
    return chamber;
}

static EllipsoidCase ellipsoid_read(Scope *scope, const YamlNode *section)
{
    static const char *const axes[] = {"x", "y", "z", NULL};
    const Input *element = read_key(section, "element"), *base = read_key(section, "base");
    bool tetrahedra = element && text_equal(element->text, shape_name(SHAPE_TET));
    EllipsoidCase ellipsoid = {.radii = chamber_read(scope, section),
                               .axis = read_choice(read_key(section, "axis"), axes, 2),
                               .shape = tetrahedra ? SHAPE_TET : SHAPE_HEX,
                               .base = base,
                               .base_heights = {base, base}};
    if (base && base->kind == YAML_LIST) {
        require_list(scope, base, 2, "one height, or those on the endocardium and the epicardium");
        for (int i = 0; i < 2; i++)
            ellipsoid.base_heights[i] = base->children.items[i];
    }
    const Input *cells = read_required(scope, section, "cells");
    require_list(scope, cells, 3, "the cells through the wall, from apex to base, and around");
    ellipsoid.through = cells->children.items[0];
    ellipsoid.along = cells->children.items[1];
    ellipsoid.around = cells->children.items[2];
    return ellipsoid;
}

static BiventricleCase biventricle_read(Scope *scope, const YamlNode *section)
{
    BiventricleCase biventricle = {.spacing = read_key(section, "spacing")};
    biventricle.left = chamber_read(scope, read_key(section, "lv"));
    biventricle.right = chamber_read(scope, read_key(section, "rv"));
    return biventricle;
}

static void boundaries_read(Scope *scope, const YamlNode *section, MeshCase *mesh)
{
    const Input *added_file = mesh->directions.file;
    InputList entries = read_items(scope, section);
    EACH (entry, entries) {
        BoundaryCase boundary = {.entry = *entry};
        if ((*entry)->kind == YAML_MAP) {
            boundary.file = read_required(scope, *entry, "file");
            added_file = boundary.file;
        }
        PUSH(scope, mesh->boundaries, boundary);
    }
    if (added_file && mesh->kind != MESH_FROM_FILE)
        reject(scope, added_file->place,
               "this file goes with a mesh file; name that under 'mesh', or use a formula");
}

static void gather_texts(Scope *scope, const YamlNode *node, TextList *texts)
{
    if (node->kind == YAML_TEXT)
        PUSH(scope, *texts, node->text);
    EACH (child, node->children)
        gather_texts(scope, *child, texts);
}

/* The texts of a section, and of the parameters that it uses directly or through one another. */
static TextList texts_reached_from(Scope *scope, const YamlNode *section, InputList parameters)
{
    TextList texts = {0};
    if (section)
        gather_texts(scope, section, &texts);
    bool *reached = NEW(scope, bool, parameters.count);
    for (int next = 0; next < texts.count; next++)
        for (int i = 0; i < parameters.count; i++)
            if (!reached[i] && formula_uses(scope, texts.items[next], parameters.items[i]->key)) {
                reached[i] = true;
                gather_texts(scope, parameters.items[i], &texts);
            }
    return texts;
}

const MeshCase *mesh_case_read(Scope *scope, const YamlNode *root, DirectionsCase directions)
{
    static const char *const kinds[] = {[MESH_FROM_FILE] = "file",
                                        [MESH_BOX] = "box",
                                        [MESH_ELLIPSOID] = "ellipsoid",
                                        [MESH_BIVENTRICLE] = "biventricle",
                                        NULL};
    const YamlNode *section = read_required(scope, root, "mesh");
    MeshCase *mesh = NEW(scope, MeshCase, 1);
    *mesh = (MeshCase){.section = section,
                       .entry = read_one_of(scope, section, kinds, true),
                       .unit = read_key(section, "unit"),
                       .merge_nodes = read_key(section, "merge_nodes"),
                       .merges = read_flag(read_key(section, "merge_nodes")),
                       .refine = read_key(section, "refine"),
                       .regions = read_items(scope, read_key(root, "regions")),
                       .directions = directions};
    for (int kind = 0; kinds[kind]; kind++)
        if (read_key(section, kinds[kind]))
            mesh->kind = (MeshKind)kind;
    boundaries_read(scope, read_key(root, "boundaries"), mesh);

    if (mesh->kind == MESH_BOX)
        mesh->box = box_read(scope, mesh->entry);
    if (mesh->kind == MESH_ELLIPSOID)
        mesh->ellipsoid = ellipsoid_read(scope, mesh->entry);
    if (mesh->kind == MESH_BIVENTRICLE)
        mesh->biventricle = biventricle_read(scope, mesh->entry);
    if (mesh->kind == MESH_ELLIPSOID || mesh->kind == MESH_BIVENTRICLE)
        mesh->degree = read_key(mesh->entry, "degree");
    if (mesh->unit && mesh->kind != MESH_FROM_FILE)
        reject(scope, mesh->unit->key_place,
               "'unit' is for a mesh file; give each length its own unit");
    if (mesh->merge_nodes && mesh->kind != MESH_FROM_FILE)
        reject(scope, mesh->merge_nodes->key_place, "'merge_nodes' is for a mesh file; remove it");

    InputList parameters = read_items(scope, read_key(root, "parameters"));
    mesh->direction_formulas = texts_reached_from(scope, directions.section, parameters);
    gather_texts(scope, root, &mesh->all_formulas);
    return mesh;
}
