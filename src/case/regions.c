#include "case/regions.h"

#include <string.h>

#include "base/spelling.h"
#include "base/text.h"
#include "case/evaluate.h"
#include "case/selection.h"
#include "fem/space/dofmap.h"

static bool has_id(const Setup *setup, const char *text, long id)
{
    return text_equal(text, text_format(setup->scope, "%ld", id));
}

static const char *with_id(const Setup *setup, const char *name, long id)
{
    const char *number = text_format(setup->scope, "%ld", id);
    return text_equal(name, number) ? name : text_format(setup->scope, "%s (%s)", name, number);
}

/* A name, in any letter case, wins over an id. */
static const Region *find_region(const Setup *setup, const Input *node)
{
    const Mesh *mesh = setup->problem->mesh;
    const Region *found = NULL;
    TextList names = {0};
    EACH (region, mesh->regions) {
        if (text_equal(node->text, region->name))
            return region;
        if (!found && region->id >= 0 && has_id(setup, node->text, region->id))
            found = region;
        PUSH(setup->scope, names, region->name);
    }
    if (names_has(setup->given, node->text))
        return found;
    int alike = text_pick(setup->scope, node->text, names, node->place);
    return alike < 0 ? found : &mesh->regions.items[alike];
}

static bool could_be_formula(const Setup *setup, const Input *node)
{
    return strpbrk(plain_spelling(setup->scope, node->text, SPELT_AS_FORMULA), "<>=(") ||
           names_has(setup->given, node->text);
}

/* Text that is no region's name is a formula, unless it could only be a name. */
static bool is_formula(const Setup *setup, const Input *node)
{
    return node->kind == YAML_TEXT && !find_region(setup, node) && could_be_formula(setup, node);
}

static void mark_region(const Setup *setup, const Input *node, bool *cells)
{
    const Region *region = find_region(setup, node);
    if (!region) {
        TextList names = {0};
        EACH (known, setup->problem->mesh->regions)
            PUSH(setup->scope, names, known->name);
        reject(setup->scope, node->place, "there is no region '%s'; use a test such as x < 1%s%s",
               node->text, names.count ? ", or one of: " : ", or name one under 'regions'",
               text_join(setup->scope, names, ", "));
    }
    EACH (cell, region->cells)
        cells[*cell] = true;
}

CellSet select_cells(const Setup *setup, const Input *node)
{
    if (!node)
        return NULL;
    const Mesh *mesh = setup->problem->mesh;
    bool *cells = NEW(setup->scope, bool, mesh->cells.count);
    if (is_formula(setup, node)) {
        IntList chosen = cells_satisfying(setup, node);
        EACH (cell, chosen)
            cells[*cell] = true;
    } else if (node->kind == YAML_TEXT) {
        mark_region(setup, node, cells);
    }
    EACH (item, node->children)
        mark_region(setup, *item, cells);
    if (cells_first(mesh, cells) < 0)
        reject(setup->scope, node->place, "this holds no cell; name a region that has some");
    return cells;
}

CellSet select_cells_within(const Setup *setup, const Input *node, CellSet solid)
{
    const Mesh *mesh = setup->problem->mesh;
    CellSet cells = cells_in_both(setup->scope, mesh, solid, select_cells(setup, node));
    if (node && cells_first(mesh, cells) < 0)
        reject(setup->scope, node->place,
               "this lies outside the body that it is for; name a part of it");
    return cells;
}

void require_partition(const Setup *setup, RegionEntries shares, CellSet whole, const Input *node,
                       const char *thing)
{
    const Mesh *mesh = setup->problem->mesh;
    for (int cell = 0; cell < mesh->cells.count; cell++) {
        const RegionEntry *first = NULL, *second = NULL;
        EACH (share, shares)
            if (cells_have(share->cells, cell))
                *(first ? &second : &first) = share;
        if (!second && (first || !cells_have(whole, cell)))
            continue;
        const char *where = point_text(setup->scope, mesh_centre(mesh, cell), mesh->dimension);
        if (second)
            reject(setup->scope, second->node->place,
                   "the cell at %s has two %ss; give each an 'in' that the others do not overlap",
                   where, thing);
        reject(setup->scope, node->key_place,
               "the cell at %s has no %s; widen an 'in', or add a %s there", where, thing, thing);
    }
}

Expr select_inside(const Setup *setup, const Input *node, CellSet within)
{
    if (!node)
        return EXPR_ONE;
    Expr inside;
    if (is_formula(setup, node))
        inside = expr_select(setup->graph, evaluate_scalar(setup, setup->given, node), EXPR_ONE,
                             EXPR_ZERO);
    else
        inside = problem_indicator(setup->problem, select_cells(setup, node));
    setup_requirement(setup,
                      (Requirement){REQUIREMENT_SOMEWHERE, within, inside,
                                    "this place holds no integration point, so it has no effect",
                                    "widen it, or refine the mesh", node->place});
    return inside;
}

/* A name, in any letter case, wins over an id, and that over a formula. */
static Boundary find_boundary(const Setup *setup, const Input *node, CellSet cells)
{
    const Mesh *mesh = setup->problem->mesh;
    const Boundary *found = NULL;
    TextList names = {0}, shown = {0};
    int by_id = 0;
    EACH (boundary, mesh->boundaries) {
        if (has_id(setup, node->text, boundary->id)) {
            found = boundary;
            by_id++;
        }
        PUSH(setup->scope, names, boundary->name);
        PUSH(setup->scope, shown, with_id(setup, boundary->name, boundary->id));
    }
    PUSH(setup->scope, names, "all");
    int alike = text_equal(node->text, "all")
                    ? mesh->boundaries.count
                    : text_pick(setup->scope, node->text, names, node->place);
    if (alike == mesh->boundaries.count)
        return (Boundary){.faces = cells_surface(setup->scope, mesh, cells)};
    if (alike >= 0)
        return mesh->boundaries.items[alike];
    if (could_be_formula(setup, node))
        return (Boundary){.faces = faces_satisfying(setup, node, cells)};
    PUSH(setup->scope, shown, "all");
    if (by_id != 1)
        reject(setup->scope, node->place,
               "there is %s boundary '%s'; use one of: %s, or a test such as x < 0.1",
               by_id ? "more than one" : "no", node->text, text_join(setup->scope, shown, ", "));
    return *found;
}

typedef struct {
    const Setup *setup;
    CellSet cells;
    const bool *has_node;
    bool *took_node, (*took_face)[MAX_SIDES];
    Surface surface;
} Gathering;

static void take_node(Gathering *gathering, int node)
{
    if (gathering->has_node[node] && !gathering->took_node[node])
        PUSH(gathering->setup->scope, gathering->surface.nodes, node);
    gathering->took_node[node] = true;
}

static void take_face(Gathering *gathering, Face face)
{
    const Mesh *mesh = gathering->setup->problem->mesh;
    Face across = mesh->neighbours[face.cell][face.side];
    if (gathering->took_face[face.cell][face.side])
        return;
    gathering->took_face[face.cell][face.side] = true;
    if (across.cell >= 0)
        gathering->took_face[across.cell][across.side] = true;
    if (!cells_have(gathering->cells, face.cell))
        face = across;
    if (face.cell < 0 || !cells_have(gathering->cells, face.cell))
        return;
    PUSH(gathering->setup->scope, gathering->surface.faces, face);
    int nodes[MAX_SIDE_NODES], count = mesh_face_nodes(mesh, face, mesh->degree, nodes);
    for (int i = 0; i < count; i++)
        take_node(gathering, nodes[i]);
}

static void take_boundary(Gathering *gathering, const Input *node)
{
    Boundary boundary = find_boundary(gathering->setup, node, gathering->cells);
    EACH (face, boundary.faces)
        take_face(gathering, *face);
    EACH (member, boundary.nodes)
        take_node(gathering, *member);
}

Surface select_surface(const Setup *setup, const Input *node, CellSet cells)
{
    const Mesh *mesh = setup->problem->mesh;
    Scope *scope = scope_child(setup->scope);
    Gathering gathering = {
        setup,
        cells,
        cells_nodes(scope, mesh, cells, mesh->degree),
        NEW(scope, bool, mesh->nodes.count),
        scope_allocate(scope, (size_t)mesh->cells.count, sizeof(bool[MAX_SIDES])),
        {.node = node}};
    if (node->kind == YAML_TEXT)
        take_boundary(&gathering, node);
    EACH (item, node->children)
        take_boundary(&gathering, *item);
    scope_free(scope);
    if (!gathering.surface.nodes.count)
        reject(setup->scope, node->place,
               "this boundary does not touch the cells of this section; name one that does");
    return gathering.surface;
}

Domain over_surface(const Setup *setup, Surface surface, CellSet cells)
{
    if (!surface.faces.count)
        reject(setup->scope, surface.node->place,
               "this boundary has nodes but no faces here; only a set value can go on it");
    return (Domain){OVER_FACES, cells, .faces = surface.faces};
}

void add_surface_flux(const Setup *setup, Field *field, Domain domain, Value flux, Place place)
{
    Value source = formula(with(setup->coordinates, "flux", flux), "-flux");
    problem_term(setup->problem, (Term){field, domain, .source = source, .place = place});
}
