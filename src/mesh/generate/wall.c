#include "mesh/generate/wall.h"

#include "base/text.h"
#include "mesh/builder.h"

static const char BAD_CELL_ADVICE[] = "use smaller cells, or less extreme dimensions";

static int ring_node(Ring ring, int index)
{
    return ring.first + (ring.closed ? index % ring.edges : index);
}

void disc_join_rings(Scope *scope, Disc *disc, Ring inner, Ring outer)
{
    for (int i = 0, o = 0; i < inner.edges || o < outer.edges;) {
        PUSH(scope, disc->connectivity, ring_node(inner, i));
        PUSH(scope, disc->connectivity, ring_node(outer, o));
        /* Of the next two edges, take the one whose middle comes first. */
        bool takes_inner = o == outer.edges ||
                           (i < inner.edges && (i + 0.5) * outer.edges < (o + 0.5) * inner.edges);
        PUSH(scope, disc->connectivity,
             takes_inner ? ring_node(inner, ++i) : ring_node(outer, ++o));
    }
}

Wall wall_start(Scope *scope, const char *source, Placement *place, const void *shape)
{
    Chart *chart = NEW(scope, Chart, 1);
    *chart = (Chart){.place = place, .shape = shape};
    return (Wall){scope,
                  {.scope = scope_child(scope), .source = source, .advice = BAD_CELL_ADVICE},
                  .chart = chart};
}

static WallPoint point_in_sheet(const Wall *wall, Sheet sheet, int node)
{
    WallPoint point = wall->disc.nodes.items[node].point;
    point.depth = sheet.depth;
    return point;
}

Sheet wall_sheet(Wall *wall, double depth, const Sheet *joined, double ring)
{
    Draft *draft = &wall->draft;
    Sheet sheet = {depth, NEW(draft->scope, int, wall->disc.nodes.count)};
    for (int node = 0; node < wall->disc.nodes.count; node++) {
        WallPoint point = point_in_sheet(wall, sheet, node);
        bool shared = joined && point.ring >= ring;
        sheet.nodes[node] = shared ? joined->nodes[node] : draft->nodes.count;
        if (!shared)
            PUSH(draft->scope, draft->nodes, wall->chart->place(wall->chart->shape, point));
    }
    return sheet;
}

/* A node of the disc, in the first or the second of two sheets. */
typedef struct {
    int node, sheet;
} Corner;

static void add_cell(Wall *wall, const Sheet sheets[2], Shape shape, const Corner *corners)
{
    int count = shape_node_count(shape, 1), nodes[MAX_NODES];
    for (int v = 0; v < count; v++) {
        Sheet sheet = sheets[corners[v].sheet];
        nodes[v] = sheet.nodes[corners[v].node];
        PUSH(wall->scope, wall->chart->corners, point_in_sheet(wall, sheet, corners[v].node));
    }
    ElementLabel label = {.number = wall->chart->corners.count / count};
    int element = draft_add_element(&wall->draft, shape, nodes, count, label);
    for (int side = 0; side < shape_side_count(shape); side++) {
        bool on_base = true;
        for (int v = 0; v < shape_node_count(shape_of_side(shape, side), 1); v++)
            on_base &=
                wall->disc.nodes.items[corners[shape_side_nodes(shape, side)[v]].node].on_base;
        if (on_base)
            PUSH(wall->draft.scope, wall->base, (Face){element, side});
    }
}

/* The diagonal of each side rises towards the node of higher number, so neighbours agree. */
static void cut_prism(Wall *wall, const Sheet sheets[2], const int triangle[3])
{
    int sorted[3] = {triangle[0], triangle[1], triangle[2]};
    bool negative = true;
    for (int pass = 0; pass < 3; pass++) {
        int *pair = sorted + pass % 2, first = pair[0];
        if (first > pair[1]) {
            pair[0] = pair[1];
            pair[1] = first;
            negative = !negative;
        }
    }
    for (int rise = 0; rise < 3; rise++, negative = !negative) {
        Corner corners[4];
        for (int v = 0; v < 4; v++)
            corners[negative && v % 2 == 0 ? 2 - v : v] =
                (Corner){sorted[v - (v > rise)], v > rise};
        add_cell(wall, sheets, SHAPE_TET, corners);
    }
}

static void add_layer(Wall *wall, const Sheet sheets[2])
{
    const Disc *disc = &wall->disc;
    int count = shape_node_count(disc->shape, 1);
    for (int first = 0; first < disc->connectivity.count; first += count) {
        const int *nodes = disc->connectivity.items + first;
        if (disc->shape == SHAPE_TRI) {
            cut_prism(wall, sheets, nodes);
            continue;
        }
        Corner corners[8];
        for (int v = 0; v < 8; v++)
            corners[v] = (Corner){nodes[v % 4], v < 4};
        add_cell(wall, sheets, SHAPE_HEX, corners);
    }
}

Sheet wall_stack(Wall *wall, Sheet sheet, int layers)
{
    double start = sheet.depth;
    for (int layer = 1; layer <= layers; layer++) {
        Sheet next = wall_sheet(wall, start + (double)layer / layers, NULL, 0);
        add_layer(wall, (Sheet[]){sheet, next});
        sheet = next;
    }
    return sheet;
}

static DraftSet *boundary_named(Draft *draft, const char *name)
{
    EACH (set, draft->sets)
        if (text_equal(set->name, name))
            return set;
    return draft_add_set(draft,
                         (DraftSet){.kind = "surface", .name = name, .id = draft->sets.count + 1});
}

void wall_name(Wall *wall, const char *name, Sheet sheet, double ring)
{
    const Disc *disc = &wall->disc;
    DraftSet *set = boundary_named(&wall->draft, name);
    int count = shape_node_count(disc->shape, 1), nodes[MAX_SIDE_NODES];
    for (int first = 0; first < disc->connectivity.count; first += count) {
        bool within = true;
        for (int v = 0; v < count; v++) {
            int node = disc->connectivity.items[first + v];
            within &= disc->nodes.items[node].point.ring <= ring;
            nodes[v] = sheet.nodes[node];
        }
        if (within)
            PUSH(wall->draft.scope, set->elements,
                 draft_add_element(&wall->draft, disc->shape, nodes, count, (ElementLabel){0}));
    }
}

ChartedMesh wall_finish(Wall *wall)
{
    boundary_named(&wall->draft, "base")->sides = wall->base;
    Mesh *mesh = mesh_build(wall->scope, &wall->draft);
    scope_free(wall->draft.scope);
    return (ChartedMesh){mesh, wall->chart};
}

static WallPoint point_between(const WallPoint *corners, Shape shape, Point reference)
{
    double weights[MAX_NODES];
    shape_basis(shape, 1, reference, weights, NULL);
    WallPoint sum = {0};
    for (int v = 0; v < shape_node_count(shape, 1); v++) {
        sum.a += weights[v] * corners[v].a;
        sum.b += weights[v] * corners[v].b;
        sum.ring += weights[v] * corners[v].ring;
        sum.roundness += weights[v] * corners[v].roundness;
        sum.depth += weights[v] * corners[v].depth;
    }
    return sum;
}

void chart_follow(Scope *scope, const Chart *chart, Mesh *mesh)
{
    Builder builder = {scope, scope_child(scope), .mesh = mesh, .advice = BAD_CELL_ADVICE};
    Shape shape = mesh->cells.items[0].shape;
    int vertices = shape_node_count(shape, 1);
    int descendants = mesh->cells.count / (chart->corners.count / vertices);
    bool *placed = NEW(builder.scratch, bool, mesh->nodes.count);
    for (int cell = 0; cell < mesh->cells.count; cell++)
        for (int a = 0; a < shape_node_count(shape, mesh->degree); a++) {
            int node = mesh_cell_nodes(mesh, cell)[a];
            if (placed[node])
                continue;
            placed[node] = true;
            Point reference = shape_node(shape, mesh->degree, a);
            for (int span = 1; span < descendants; span *= 8)
                reference = mesh_point_in_parent(shape, cell / span % 8, reference);
            const WallPoint *corners =
                &chart->corners.items[(size_t)(cell / descendants) * vertices];
            mesh->nodes.items[node] =
                chart->place(chart->shape, point_between(corners, shape, reference));
        }
    orient_cells(&builder);
    for (int cell = 0; cell < mesh->cells.count; cell++)
        if (builder.mirrored[cell])
            reject_cell(&builder, cell, "is turned inside out", BAD_CELL_ADVICE);
    scope_free(builder.scratch);
}
