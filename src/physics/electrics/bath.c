#include "physics/electrics/bath.h"

#include "case/evaluate.h"
#include "case/regions.h"
#include "physics/electrics/form.h"

/* For each cell, the last part that holds it; NULL outside the bath. */
static const BathCase **parts_by_cell(const Setup *setup, const Electrics *electrics)
{
    int count = setup->problem->mesh->cells.count;
    const BathCase **parts = NEW(setup->scope, const BathCase *, count);
    EACH (part, electrics->source->bath) {
        CellSet cells = select_cells(setup, part->in);
        bool has_cell = false;
        for (int cell = 0; cell < count; cell++)
            if (cells_have(cells, cell) && !cells_have(electrics->cells, cell)) {
                parts[cell] = part;
                has_cell = true;
            }
        if (!has_cell)
            reject(
                setup->scope, part->entry->place,
                "this bath has no cell outside the tissue; limit the tissue with 'electrics.in'");
    }
    return parts;
}

static CellSet cells_of_part(const Setup *setup, const BathCase **parts, const BathCase *part)
{
    int count = setup->problem->mesh->cells.count;
    bool *cells = NEW(setup->scope, bool, count);
    for (int cell = 0; cell < count; cell++)
        cells[cell] = parts[cell] == part;
    return cells;
}

CellSet bath_select_cells(const Setup *setup, Electrics *electrics)
{
    CellSet conductor = electrics->cells;
    if (!electrics->source->bath.count)
        return conductor;
    const BathCase **parts = parts_by_cell(setup, electrics);
    electrics->all_but_the_bath = cells_of_part(setup, parts, NULL);
    EACH (part, electrics->source->bath) {
        CellSet cells = cells_of_part(setup, parts, part);
        PUSH(setup->scope, electrics->bath_parts, cells);
        conductor = cells_in_either(setup->scope, setup->problem->mesh, conductor, cells);
    }
    return conductor;
}

void bath_add_terms(const Setup *setup, const Electrics *electrics)
{
    const ElectricsCase *source = electrics->source;
    bool deforms = source->conduction.deformation != DEFORMATION_NONE;
    for (int i = 0; i < source->bath.count; i++) {
        const Input *input = source->bath.items[i].conductivity;
        CellSet cells = electrics->bath_parts.items[i];
        Expr conductivity = evaluate_signed(setup, setup->coupled, input, ABOVE_ZERO, cells);
        Expr diffusivity = expr_divide(setup->graph, conductivity, electrics->capacity);
        bath_form(setup, electrics->phi_e, cells, diffusivity, deforms);
    }
}
