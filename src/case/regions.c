#include "case/regions.h"

#include <string.h>

#include "base/spelling.h"
#include "base/text.h"
#include "case/evaluate.h"
#include "case/mesh/mesh_data.h"
#include "case/selection.h"
#include "fem/space/dofmap.h"

bool names_id(const Setup *setup, const Input *input, long id)
{
    return text_equal(input->text, text_format(setup->scope, "%ld", id));
}

/* A name, in any letter case, wins over an id. */
static const Region *find_region(const Setup *setup, const Input *input)
{
    const Mesh *mesh = setup->problem->mesh;
    const Region *found = NULL;
    TextList names = {0};
    EACH (region, mesh->regions) {
        if (text_equal(input->text, region->name))
            return region;
        if (!found && region->id >= 0 && names_id(setup, input, region->id))
            found = region;
        PUSH(setup->scope, names, region->name);
    }
    if (names_has(setup->given, input->text))
        return found;
    int alike = text_pick(setup->scope, input->text, names, input->place);
    return alike < 0 ? found : &mesh->regions.items[alike];
}

bool could_be_formula(const Setup *setup, const Input *input)
{
    return strpbrk(plain_spelling(setup->scope, input->text, SPELT_AS_FORMULA), "<>=(") ||
           names_has(setup->given, input->text);
}

/* Text that is no region's name is a formula, unless it could only be a name. */
static bool is_formula(const Setup *setup, const Input *input)
{
    return input->kind == YAML_TEXT && !find_region(setup, input) && could_be_formula(setup, input);
}

static void mark_region(const Setup *setup, const Input *input, bool *cells)
{
    const Region *region = find_region(setup, input);
    if (!region) {
        TextList names = {0};
        EACH (known, setup->problem->mesh->regions)
            PUSH(setup->scope, names, known->name);
        reject(setup->scope, input->place, "there is no region '%s'; use a test such as x < 1%s%s",
               input->text, names.count ? ", or one of: " : ", or name one under 'regions'",
               text_join(setup->scope, names, ", "));
    }
    EACH (cell, region->cells)
        cells[*cell] = true;
}

CellSet select_cells(const Setup *setup, const Input *input)
{
    if (!input)
        return NULL;
    const Mesh *mesh = setup->problem->mesh;
    bool *cells = NEW(setup->scope, bool, mesh->cells.count);
    if (is_formula(setup, input)) {
        IntList chosen = cells_satisfying(setup, input);
        EACH (cell, chosen)
            cells[*cell] = true;
    } else if (input->kind == YAML_TEXT) {
        mark_region(setup, input, cells);
    }
    EACH (item, input->children)
        mark_region(setup, *item, cells);
    if (cells_first(mesh, cells) < 0)
        reject(setup->scope, input->place, "this holds no cell; name a region that has some");
    return cells;
}

CellSet select_cells_within(const Setup *setup, const Input *input, CellSet body)
{
    const Mesh *mesh = setup->problem->mesh;
    CellSet cells = cells_in_both(setup->scope, mesh, body, select_cells(setup, input));
    if (input && cells_first(mesh, cells) < 0)
        reject(setup->scope, input->place,
               "this lies outside the body that it is for; name a part of it");
    return cells;
}

static const char *centre_text(const Setup *setup, int cell)
{
    const Mesh *mesh = setup->problem->mesh;
    return point_text(setup->scope, mesh_centre(mesh, cell), mesh->dimension);
}

void require_partition(const Setup *setup, RegionEntries parts, CellSet whole, const Input *section,
                       const char *thing)
{
    for (int cell = 0; cell < setup->problem->mesh->cells.count; cell++) {
        const RegionEntry *last = NULL;
        int count = 0;
        EACH (part, parts)
            if (cells_have(part->cells, cell)) {
                last = part;
                count++;
            }
        if (count > 1)
            reject(setup->scope, last->node->place,
                   "the cell at %s has two %ss; give each an 'in' that the others do not overlap",
                   centre_text(setup, cell), thing);
        if (count == 0 && cells_have(whole, cell))
            reject(setup->scope, section->key_place,
                   "the cell at %s has no %s; widen an 'in', or add a %s there",
                   centre_text(setup, cell), thing, thing);
    }
}

static const Boundary *find_nodes(const Setup *setup, const Input *input)
{
    if (input->kind != YAML_TEXT || find_region(setup, input) || could_be_formula(setup, input))
        return NULL;
    TextList names = {0};
    EACH (boundary, setup->problem->mesh->boundaries)
        PUSH(setup->scope, names, boundary->name);
    int named = text_pick(setup->scope, input->text, names, input->place);
    return named < 0 ? NULL : &setup->problem->mesh->boundaries.items[named];
}

/* The finite-element function that is 1 at the nodes, and 0 at all others. */
static Expr interpolant_of(const Setup *setup, const Boundary *nodes)
{
    int count = setup->problem->mesh->nodes.count;
    MeshData *data = NEW(setup->scope, MeshData, 1);
    *data = (MeshData){nodes->name, DATA_AT_NODES, .components = 1, .given = count,
                       .values = NEW(setup->scope, double, count)};
    EACH (node, nodes->nodes)
        data->values[*node] = 1;
    return nodal_number(setup->problem, data).at[0];
}

static void require_somewhere(const Setup *setup, Expr inside, CellSet within, Place place)
{
    setup_requirement(
        setup,
        (Requirement){.kind = REQUIREMENT_SOMEWHERE,
                      .cells = within,
                      .holds = inside,
                      .complaint = "this place holds no integration point, so it has no effect",
                      .advice = "widen it, or refine the mesh",
                      .place = place});
}

Expr select_inside(const Setup *setup, const Input *input, CellSet within)
{
    if (!input)
        return EXPR_ONE;
    Expr inside;
    if (is_formula(setup, input))
        inside = expr_select(setup->graph, evaluate_scalar(setup, setup->given, input), EXPR_ONE,
                             EXPR_ZERO);
    else
        inside = problem_indicator(setup->problem, select_cells(setup, input));
    require_somewhere(setup, inside, within, input->place);
    return inside;
}

Expr restrict_source(const Setup *setup, Expr source, const Input *input, CellSet within)
{
    const Boundary *nodes = input ? find_nodes(setup, input) : NULL;
    if (!nodes)
        return expr_select(setup->graph, select_inside(setup, input, within), source, EXPR_ZERO);
    Expr weight = interpolant_of(setup, nodes);
    require_somewhere(setup, weight, within, input->place);
    return expr_multiply(setup->graph, weight, source);
}
