#include "physics/fibres/fibres.h"

#include <string.h>

#include "base/text.h"
#include "case/evaluate.h"
#include "case/mesh/mesh_data.h"
#include "mesh/data.h"
#include "mesh/vectors.h"
#include "physics/fibres/rule.h"

SteadySteps fibres_bind_sources(const Setup *setup, const FibresCase *source)
{
    mesh_data_bind(setup);
    return source->rule ? fibre_rule_pose(setup, source->rule) : (SteadySteps){0};
}

static void require(const Setup *setup, CellSet cells, Value holds, Place place,
                    const char *complaint, const char *advice)
{
    if (holds.at[0] == EXPR_ZERO)
        reject(setup->scope, place, "%s; %s", complaint, advice);
    setup_requirement(setup, (Requirement){.kind = REQUIREMENT_OF_INPUT,
                                           .cells = cells,
                                           .holds = holds.at[0],
                                           .complaint = complaint,
                                           .advice = advice,
                                           .place = place});
}

/* A direction that the user supplies, by a formula or in the mesh's data. */
typedef struct {
    bool supplied;
    Value value;
    Place place;
    const char *origin; /* in words, if it is supplied */
} Direction;

static Direction direction_by_formula(const Setup *setup, const Input *input)
{
    if (!input)
        return (Direction){0};
    Value value = evaluate_value(setup, setup->given, input, VECTOR);
    for (int i = 0; i < 3; i++)
        if (depends_on(setup, &value.at[i], setup->problem->time, input->place))
            reject(setup->scope, input->place,
                   "a direction in the reference shape cannot change with time; use x, y and z");
    return (Direction){
        .supplied = true, .value = value, .place = input->place, .origin = "by the case's formula"};
}

static Direction direction_from_mesh(const Setup *setup, const MeshCase *mesh, const MeshData *data)
{
    const Input *file = mesh->directions.file ? mesh->directions.file : mesh->entry;
    return (Direction){
        .supplied = true,
        .value = formula(setup->given, name_in_formulas(setup->scope, data)),
        .place = file->place,
        .origin = text_format(setup->scope, "from %s", name_in_formulas(setup->scope, data))};
}

/* Binds f0 among the names. */
static void bind_fibre(const Setup *setup, const FibresCase *source, Direction fibre, CellSet cells,
                       Names *names)
{
    if (!fibre.supplied)
        fibre.value = formula(names, source->rule ? "rule.fibre" : "[1, 0, 0]");
    names_bind(names, "fibre", fibre.value);
    if (source->rule)
        require(setup, cells, formula(names, "abs(rule.depth) < 1e300"),
                source->rule->section->place, "the rule gives no fibre",
                "let its 'in' cover all the tissue");
    if (fibre.supplied)
        require(setup, cells, formula(names, "norm(fibre) > 0 and norm(fibre) < 1e300"),
                fibre.place, "the fibre is zero or undefined",
                source->fibre
                    ? "give it a direction everywhere"
                    : "leave the cells that have none out of the tissue, or give 'fibres.fibre'");
    names_bind(names, "f0", formula(names, "unit(fibre)"));
}

/* Binds s0, the direction of the sheet's part across f0. A rule's sheet goes only with its fibre.
 */
static void bind_sheet(const Setup *setup, const FibresCase *source, Direction sheet, CellSet cells,
                       Names *names)
{
    if (!sheet.supplied && source->rule && !source->fibre)
        sheet.value = formula(names, "rule.sheet");
    else if (!sheet.supplied)
        sheet.value = formula(names, "if(abs(f0[2]) < 0.9, cross([0, 0, 1], f0), [0, 1, 0])");
    names_bind(names, "sheet", sheet.value);
    names_bind(names, "across", formula(names, "sheet - dot(sheet, f0) * f0"));
    if (sheet.supplied)
        require(setup, cells, formula(names, "norm(across) > 1e-6 * norm(sheet)"), sheet.place,
                "the sheet is zero or parallel to the fibre", "give a direction across the fibre");
    names_bind(names, "s0", formula(names, "unit(across)"));
}

static void tell_origins(const Setup *setup, const FibresCase *source, Direction fibre,
                         Direction sheet)
{
    if (!fibre.supplied)
        fibre.origin = source->rule ? "by the rule" : "along x, by default";
    if (!sheet.supplied)
        sheet.origin = source->rule && !fibre.supplied ? "by the rule" : "across them, by default";
    setup_assume(setup, "fibres",
                 text_format(setup->scope, "%s; sheets %s", fibre.origin, sheet.origin));
}

/* Whether the values are vectors, or frames of two or three, that mostly have unit length. */
static bool holds_directions(const Mesh *mesh, const MeshData *data)
{
    if (data->components % 3)
        return false;
    int given = 0, of_unit_length = 0;
    for (int site = 0; site < data_site_count(mesh, data->sites); site++) {
        const double *values = data_at_site(data, site);
        double length = vector_length((Point){{values[0], values[1], values[2]}});
        given += length > 0;
        of_unit_length += fabs(length - 1) < 0.05;
    }
    return 2 * of_unit_length > given;
}

static void warn_of_unused_directions(const Setup *setup, const MeshCase *mesh)
{
    MeshDataList unused = mesh_data_unused(setup->scope, mesh, setup->problem->mesh);
    EACH (data, unused) {
        const char *name = name_in_formulas(setup->scope, *data);
        if (!holds_directions(setup->problem->mesh, *data) && !strcasestr(name, "fib"))
            continue;
        tell(setup->scope, MC_WARNING,
             "%s: the fibres run along x by default, though the mesh has %s; if that holds them, "
             "name it under 'fibres.fibre', and otherwise give [1, 0, 0] there",
             place_text(setup->scope, mesh->entry->place), name);
        return;
    }
}

void fibres_bind(const Setup *setup, const FibresCase *source, const MeshCase *mesh, CellSet cells,
                 bool are_used)
{
    MeshDirections data = {0};
    if (mesh)
        data = mesh_data_directions(mesh, setup->problem->mesh);
    Names *names = names_child(setup->coordinates);
    Direction fibre = data.fibre ? direction_from_mesh(setup, mesh, data.fibre)
                                 : direction_by_formula(setup, source->fibre);
    bind_fibre(setup, source, fibre, cells, names);
    Direction sheet = data.sheet ? direction_from_mesh(setup, mesh, data.sheet)
                                 : direction_by_formula(setup, source->sheet);
    bind_sheet(setup, source, sheet, cells, names);
    if (are_used && mesh)
        tell_origins(setup, source, fibre, sheet);
    if (are_used && mesh && !fibre.supplied && !source->rule)
        warn_of_unused_directions(setup, mesh);

    names_bind(setup->physics, "f0", formula(names, "f0"));
    names_bind(setup->physics, "s0", formula(names, "s0"));
    names_bind(setup->physics, "n0", formula(names, "cross(f0, s0)"));
}

bool fibres_vary(const Setup *setup, Value *fibre)
{
    *fibre = formula(setup->physics, "f0");
    for (int i = 0; i < 3; i++)
        if (!expr_node(setup->graph, fibre->at[i]).uniform)
            return true;
    return false;
}
