#include "physics/electrics/bath.h"

#include "base/text.h"
#include "case/evaluate.h"
#include "case/regions.h"

static int part_count(const YamlNode *bath)
{
    return !bath ? 0 : bath->kind == YAML_LIST ? bath->children.count : 1;
}

static const YamlNode *part_of(const YamlNode *bath, int index)
{
    return bath->kind == YAML_LIST ? bath->children.items[index] : bath;
}

/* For each cell, the number of the last part that holds it, from 1; 0 outside the bath. */
static const int *parts_by_cell(const Setup *setup, CellSet tissue)
{
    const YamlNode *bath = yaml_find(setup->root, "electrics.bath");
    int count = setup->problem->mesh->cells.count, *parts = NEW(setup->scope, int, count);
    for (int i = 0; i < part_count(bath); i++) {
        CellSet cells = select_cells(setup, yaml_child(part_of(bath, i), "in"));
        bool some = false;
        for (int cell = 0; cell < count; cell++)
            if (cells_have(cells, cell) && !cells_have(tissue, cell)) {
                parts[cell] = i + 1;
                some = true;
            }
        if (!some)
            reject(
                setup->scope, part_of(bath, i)->place,
                "this bath has no cell outside the tissue; limit the tissue with 'electrics.in'");
    }
    return parts;
}

static CellSet cells_of_part(const Setup *setup, const int *parts, int part)
{
    bool *cells = NEW(setup->scope, bool, setup->problem->mesh->cells.count);
    for (int cell = 0; cell < setup->problem->mesh->cells.count; cell++)
        cells[cell] = parts[cell] == part;
    return cells;
}

CellSet bath_and_tissue(const Setup *setup, CellSet tissue)
{
    const int *parts = parts_by_cell(setup, tissue);
    if (!tissue)
        return NULL;
    bool *cells = NEW(setup->scope, bool, setup->problem->mesh->cells.count);
    for (int cell = 0; cell < setup->problem->mesh->cells.count; cell++)
        cells[cell] = parts[cell] || tissue[cell];
    return cells;
}

CellSet all_but_the_bath(const Setup *setup)
{
    if (!yaml_find(setup->root, "electrics.bath"))
        return NULL;
    CellSet tissue = select_cells(setup, yaml_find(setup->root, "electrics.in"));
    return cells_of_part(setup, parts_by_cell(setup, tissue), 0);
}

/* F is the identity wherever the bath is no part of the solid. */
void bath_add_terms(const Setup *setup, const Electrics *electrics)
{
    const YamlNode *bath = yaml_child(electrics->section, "bath");
    const YamlNode *law = yaml_child(electrics->section, "deformation");
    const int *parts = parts_by_cell(setup, electrics->cells);
    const char *flux =
        law && text_equal(law->text, "none") ? "D * grad(phi_e)" : "D * J * inv(C) * grad(phi_e)";
    for (int i = 0; i < part_count(bath); i++) {
        const YamlNode *node = yaml_require(setup->scope, part_of(bath, i), "conductivity");
        CellSet cells = cells_of_part(setup, parts, i + 1);
        Expr conductivity = evaluate_signed(setup, setup->coupled, node, ABOVE_ZERO, cells);
        Value diffusivity = setup_forcing(
            setup, value_scalar(per_capacity(setup, electrics, conductivity, node)), node->place);
        problem_term(setup->problem,
                     (Term){electrics->phi_e, over_cells(cells),
                            .flux = formula(with(setup->physics, "D", diffusivity), flux)});
    }
}
