#include "case/boundary/surface.h"

#include "base/text.h"
#include "case/regions.h"
#include "case/selection.h"

static const char *name_with_id(Scope *scope, const Boundary *boundary)
{
    const char *id = text_format(scope, "%ld", boundary->id);
    return text_equal(boundary->name, id) ? id : text_format(scope, "%s (%s)", boundary->name, id);
}

static Boundary boundary_by_id(const Setup *setup, const Input *input)
{
    const Boundary *found = NULL;
    int count = 0;
    TextList choices = {0};
    EACH (boundary, setup->problem->mesh->boundaries) {
        if (names_id(setup, input, boundary->id)) {
            found = boundary;
            count++;
        }
        PUSH(setup->scope, choices, name_with_id(setup->scope, boundary));
    }
    PUSH(setup->scope, choices, "all");
    if (count != 1)
        reject(setup->scope, input->place,
               "there is %s boundary '%s'; use one of: %s, or a test such as x < 0.1",
               count ? "more than one" : "no", input->text, text_join(setup->scope, choices, ", "));
    return *found;
}

/* A name, in any letter case, wins over a formula or an id. */
static Boundary find_boundary(const Setup *setup, const Input *input, CellSet cells)
{
    const Mesh *mesh = setup->problem->mesh;
    TextList names = {0};
    EACH (boundary, mesh->boundaries)
        PUSH(setup->scope, names, boundary->name);
    int all = names.count;
    PUSH(setup->scope, names, "all");
    int named = text_equal(input->text, "all")
                    ? all
                    : text_pick(setup->scope, input->text, names, input->place);
    if (named == all)
        return (Boundary){.faces = cells_surface(setup->scope, mesh, cells)};
    if (named >= 0)
        return mesh->boundaries.items[named];
    if (could_be_formula(setup, input))
        return (Boundary){.faces = faces_satisfying(setup, input, cells)};
    return boundary_by_id(setup, input);
}

/* Collects the faces and nodes of several boundaries that touch the cells, each only once. */
typedef struct {
    const Setup *setup;
    CellSet cells;
    const bool *cells_have_node;
    bool *seen_node, (*seen_face)[MAX_SIDES];
    Surface surface;
} Collector;

static void collect_node(Collector *collector, int node)
{
    if (collector->cells_have_node[node] && !collector->seen_node[node])
        PUSH(collector->setup->scope, collector->surface.nodes, node);
    collector->seen_node[node] = true;
}

static void collect_face(Collector *collector, Face face)
{
    const Mesh *mesh = collector->setup->problem->mesh;
    Face across = mesh->neighbours[face.cell][face.side];
    if (collector->seen_face[face.cell][face.side])
        return;
    collector->seen_face[face.cell][face.side] = true;
    if (across.cell >= 0)
        collector->seen_face[across.cell][across.side] = true;
    if (!cells_have(collector->cells, face.cell))
        face = across;
    if (face.cell < 0 || !cells_have(collector->cells, face.cell))
        return;
    PUSH(collector->setup->scope, collector->surface.faces, face);
    int nodes[MAX_SIDE_NODES];
    int count = mesh_face_nodes(mesh, face, mesh->degree, nodes);
    for (int i = 0; i < count; i++)
        collect_node(collector, nodes[i]);
}

static void collect_boundary(Collector *collector, const Input *input)
{
    Boundary boundary = find_boundary(collector->setup, input, collector->cells);
    EACH (face, boundary.faces)
        collect_face(collector, *face);
    EACH (node, boundary.nodes)
        collect_node(collector, *node);
}

Surface select_surface(const Setup *setup, const Input *input, CellSet cells)
{
    const Mesh *mesh = setup->problem->mesh;
    Scope *scope = scope_child(setup->scope);
    Collector collector = {
        .setup = setup,
        .cells = cells,
        .cells_have_node = cells_nodes(scope, mesh, cells, mesh->degree),
        .seen_node = NEW(scope, bool, mesh->nodes.count),
        .seen_face = scope_allocate(scope, (size_t)mesh->cells.count, sizeof(bool[MAX_SIDES])),
        .surface = {.node = input}};
    if (input->kind == YAML_TEXT)
        collect_boundary(&collector, input);
    EACH (item, input->children)
        collect_boundary(&collector, *item);
    scope_free(scope);
    if (!collector.surface.nodes.count)
        reject(setup->scope, input->place,
               "this boundary does not touch the cells of this section; name one that does");
    return collector.surface;
}

Domain over_surface(const Setup *setup, Surface surface, CellSet cells)
{
    if (!surface.faces.count)
        reject(setup->scope, surface.node->place,
               "this boundary has nodes but no faces here; only a set value can go on it, or a "
               "stimulus that names it under 'in'");
    return (Domain){OVER_FACES, cells, .faces = surface.faces};
}

void add_surface_flux(const Setup *setup, Field *field, Domain domain, Value flux, Place place)
{
    Value source = formula(with(setup->coordinates, "flux", flux), "-flux");
    problem_term(setup->problem,
                 (Term){.field = field, .domain = domain, .source = source, .place = place});
}
