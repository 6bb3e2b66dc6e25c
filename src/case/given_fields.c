#include "case/given_fields.h"

#include "base/text.h"
#include "case/evaluate.h"

static Output *find_output(const Setup *setup, const Input *input, bool unknowns_only)
{
    TextList names = {0};
    EACH (output, setup->problem->outputs) {
        bool allowed = output->field || !unknowns_only;
        if (text_equal(output->name, input->key) && !allowed)
            reject(setup->scope, input->key_place,
                   "%s follows from the other fields in this case; leave it out", input->key);
        if (text_equal(output->name, input->key))
            return output;
        if (allowed)
            PUSH(setup->scope, names, output->name);
    }
    reject(setup->scope, input->key_place, "this case has no field '%s'; %s", input->key,
           text_advice(setup->scope, input->key, names));
}

static const Value *evaluate_given(const Setup *setup, const Input *input, const Output *output)
{
    Input entry = *input;
    entry.unit = output->field ? output->field->unit : NULL;
    Value value = evaluate_value(setup, setup->given, &entry, output->value.type);
    if (value.type == VECTOR)
        for (int axis = setup->problem->mesh->dimension; axis < 3; axis++)
            require_zero_off_mesh(setup, value.at[axis], axis, input->place);
    return scope_copy(setup->scope, &value, 1, sizeof value);
}

/* An output's own pointer to its field is const. */
static Field *field_of(const Setup *setup, const Output *output)
{
    return problem_find_field(setup->problem, output->name);
}

static void apply_exact(const Setup *setup, FieldValues exact)
{
    EACH (entry, exact.entries) {
        const Output *output = find_output(setup, *entry, true);
        if (output->field->exact)
            reject(setup->scope, (*entry)->key_place,
                   "the exact %s is derived from the other fields; leave it out", output->name);
        field_of(setup, output)->exact = evaluate_given(setup, *entry, output);
    }
    TextList missing = {0};
    EACH (field, setup->problem->fields)
        if (!(*field)->exact)
            PUSH(setup->scope, missing, (*field)->name);
    if (missing.count)
        reject(setup->scope, exact.section->key_place,
               "the exact solution misses %s; give a formula for every field",
               text_join(setup->scope, missing, ", "));
    setup->problem->manufactured = true;
}

void given_fields_apply(const Setup *setup)
{
    const CommonCase *common = setup->common;
    if (common->exact.section)
        apply_exact(setup, common->exact);
    EACH (entry, common->reference.entries) {
        Output *output = find_output(setup, *entry, false);
        output->reference = evaluate_given(setup, *entry, output);
    }
    EACH (entry, common->initial.entries) {
        const Output *output = find_output(setup, *entry, true);
        Value initial = *evaluate_given(setup, *entry, output);
        initial.at[0] = expr_subtract(setup->graph, initial.at[0], output->offset);
        field_of(setup, output)->initial = initial;
    }
}
