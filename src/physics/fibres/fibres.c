#include "physics/fibres/fibres.h"

#include "base/text.h"
#include "case/evaluate.h"
#include "case/mesh/mesh_data.h"
#include "physics/fibres/rule.h"

static void require(const Setup *setup, CellSet cells, Value holds, const YamlNode *node,
                    const char *complaint, const char *advice)
{
    if (holds.at[0] == EXPR_ZERO)
        reject(setup->scope, node->place, "%s; %s", complaint, advice);
    setup_requirement(setup, (Requirement){REQUIREMENT_OF_INPUT, cells, holds.at[0], complaint,
                                           advice, node->place});
}

static Value read_direction(const Setup *setup, const YamlNode *node)
{
    Value direction = evaluate_value(setup, setup->given, node, VECTOR);
    for (int i = 0; i < 3; i++)
        if (expr_depends(setup->graph, direction.at[i], setup->problem->time))
            reject(setup->scope, node->place,
                   "a direction in the reference shape cannot change with time; use x, y and z");
    return direction;
}

void fibres_bind_sources(const Setup *setup)
{
    case_data_bind(setup);
    const YamlNode *rule = yaml_find(setup->root, "fibres.rule");
    if (rule)
        fibres_rule_bind(setup, rule);
}

/* The case's key, or else one that names the mesh's data, or else NULL. */
static const YamlNode *direction_node(const Setup *setup, const char *key, const MeshData *own)
{
    if (!own)
        return yaml_find(setup->root, text_format(setup->scope, "fibres.%s", key));
    const YamlNode *file = yaml_find(setup->root, "fibres.file");
    YamlNode *node = scope_copy(setup->scope, file ? file : yaml_find(setup->root, "mesh.file"), 1,
                                sizeof *node);
    node->key = key;
    node->text = name_in_formulas(setup->scope, own);
    return node;
}

void fibres_bind(const Setup *setup, CellSet cells)
{
    OwnFibres own = case_data_fibres(setup->root, setup->problem->mesh);
    const YamlNode *fibre = direction_node(setup, "fibre", own.fibre);
    const YamlNode *sheet = direction_node(setup, "sheet", own.sheet);
    const YamlNode *rule = yaml_find(setup->root, "fibres.rule");
    Names *names = names_child(setup->coordinates);
    names_bind(names, "fibre",
               fibre ? read_direction(setup, fibre)
                     : formula(names, rule ? "rule.fibre" : "[1, 0, 0]"));
    if (rule)
        require(setup, cells, formula(names, "abs(rule.depth) < 1e300"), rule,
                "the rule gives no fibre", "let its 'in' cover all the tissue");
    if (fibre)
        require(setup, cells, formula(names, "norm(fibre) > 0 and norm(fibre) < 1e300"), fibre,
                "the fibre is zero or undefined",
                own.fibre
                    ? "leave the cells that have none out of the tissue, or give 'fibres.fibre'"
                    : "give it a direction everywhere");
    names_bind(names, "f0", formula(names, "unit(fibre)"));

    names_bind(names, "sheet",
               sheet ? read_direction(setup, sheet)
               : rule && !fibre
                   ? formula(names, "rule.sheet")
                   : formula(names, "if(abs(f0[2]) < 0.9, cross([0, 0, 1], f0), [0, 1, 0])"));
    names_bind(names, "across", formula(names, "sheet - dot(sheet, f0) * f0"));
    if (sheet)
        require(setup, cells, formula(names, "norm(across) > 1e-6 * norm(sheet)"), sheet,
                "the sheet is zero or parallel to the fibre", "give a direction across the fibre");
    names_bind(names, "s0", formula(names, "unit(across)"));

    names_bind(setup->physics, "f0", formula(names, "f0"));
    names_bind(setup->physics, "s0", formula(names, "s0"));
    names_bind(setup->physics, "n0", formula(names, "cross(f0, s0)"));
}

bool fibres_vary(const Setup *setup, Value *fibre)
{
    *fibre = formula(setup->physics, "f0");
    for (int i = 0; i < 3; i++)
        if (!expr_is_constant(setup->graph, fibre->at[i], NULL))
            return true;
    return false;
}
