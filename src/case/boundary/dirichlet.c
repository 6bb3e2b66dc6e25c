/* Essential boundary conditions: Dirichlet values, and sliding. */
#include "base/text.h"
#include "case/boundary/boundary.h"
#include "case/evaluate.h"
#include "mesh/normals.h"

static void prescribe_component(const Setup *setup, Supports *supports, Surface surface, int axis,
                                Expr value, Place place)
{
    Field *field = supports->field;
    if (axis >= field->components) {
        require_zero_off_mesh(setup, value, axis, place);
        return;
    }
    Support support = {.rigid = true};
    support.direction.at[axis] = 1;
    EACH (node, surface.nodes) {
        support.node = *node;
        PUSH(setup->scope, supports->supports, support);
    }
    Expr ramped = setup_load(setup, value_scalar(value)).at[0];
    PUSH(setup->scope, setup->problem->dirichlet,
         (Dirichlet){.field = field, .component = axis, .nodes = surface.nodes, .value = ramped});
}

static bool says_exact(const Input *input)
{
    return input->kind == YAML_TEXT && text_alike(input->text, "exact");
}

/* The word `exact` stands for the manufactured solution, or else for the reference solution. */
static Value exact_value(const Setup *setup, const Field *field, Place place)
{
    const Input *known = input_named(setup->common->exact.entries, field->name);
    if (!known)
        known = input_named(setup->common->reference.entries, field->name);
    if (!known)
        reject(setup->scope, place, "there is no exact %s; give one under 'exact', or a value here",
               field->name);
    return evaluate_value(setup, setup->given, known, field->type);
}

static void prescribe_whole(const Setup *setup, Supports *supports, Surface surface,
                            const Input *input)
{
    const Field *field = supports->field;
    Value value = says_exact(input) ? exact_value(setup, field, input->place)
                                    : evaluate_value(setup, setup->given, input, field->type);
    for (int axis = 0; axis < value_size(field->type); axis++)
        prescribe_component(setup, supports, surface, axis, value.at[axis], input->place);
}

void supports_add_dirichlet(const Setup *setup, Supports *supports, Surface surface,
                            DirichletCase dirichlet)
{
    if (!dirichlet.by_components) {
        prescribe_whole(setup, supports, surface, dirichlet.entry);
        return;
    }
    const Field *field = supports->field;
    if (field->type != VECTOR || !dirichlet.components.count)
        reject(setup->scope, dirichlet.entry->place, "this sets nothing of %s; give %s",
               field->name,
               field->type == VECTOR ? "a vector, or some of x, y and z" : "a number or a formula");
    EACH (component, dirichlet.components) {
        const Input *input = *component;
        int axis = input->key[0] - 'x';
        Expr value = says_exact(input) ? exact_value(setup, field, input->place).at[axis]
                                       : evaluate_scalar(setup, setup->given, input);
        prescribe_component(setup, supports, surface, axis, value, input->place);
    }
}

void supports_add_sliding(const Setup *setup, Supports *supports, Surface surface)
{
    Field *field = supports->field;
    FaceList faces = over_surface(setup, surface, field->cells).faces;
    NodeNormalList normals =
        normals_at_nodes(setup->scope, setup->problem->mesh, faces, field->degree);
    supports->oblique = true;
    EACH (at, normals) {
        PUSH(setup->scope, supports->supports,
             (Support){.node = at->node, .direction = at->normal, .rigid = true});
        PUSH(setup->scope, setup->problem->normal_constraints,
             (NormalConstraint){field, at->node, at->normal});
    }
}
