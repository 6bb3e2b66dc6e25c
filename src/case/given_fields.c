#include "case/given_fields.h"

#include "base/text.h"
#include "case/reading.h"

static Output *find_output(const Setup *setup, const YamlNode *node, bool unknowns_only)
{
    TextList names = {0};
    EACH (output, setup->problem->outputs) {
        bool allowed = output->field || !unknowns_only;
        if (text_equal(output->name, node->key) && !allowed)
            reject(setup->scope, node->key_place,
                   "%s follows from the other fields in this case; leave it out", node->key);
        if (text_equal(output->name, node->key))
            return output;
        if (allowed)
            PUSH(setup->scope, names, output->name);
    }
    reject(setup->scope, node->key_place, "this case has no field '%s'; %s", node->key,
           text_advice(setup->scope, node->key, names));
}

static const Value *read_given(const Setup *setup, const YamlNode *node, const Output *output)
{
    YamlNode entry = *node;
    entry.unit = output->field ? output->field->unit : NULL;
    Value value = read_value(setup, setup->given, &entry, output->value.type);
    for (int axis = setup->problem->mesh->dimension; value.type == VECTOR && axis < 3; axis++)
        if (value.at[axis] != EXPR_ZERO)
            reject(setup->scope, node->place, "the mesh has no %c axis; leave that component out",
                   "xyz"[axis]);
    return scope_copy(setup->scope, &value, 1, sizeof value);
}

static Field *field_of(const Setup *setup, const Output *output)
{
    return problem_find_field(setup->problem, output->name);
}

static void read_exact(const Setup *setup, const YamlNode *exact)
{
    EACH (entry, exact->children) {
        const Output *output = find_output(setup, *entry, true);
        if (output->field->exact)
            reject(setup->scope, (*entry)->key_place,
                   "the exact %s is derived from the other fields; leave it out", output->name);
        field_of(setup, output)->exact = read_given(setup, *entry, output);
    }
    TextList missing = {0};
    EACH (field, setup->problem->fields)
        if (!(*field)->exact)
            PUSH(setup->scope, missing, (*field)->name);
    if (missing.count)
        reject(setup->scope, exact->key_place,
               "the exact solution misses %s; give a formula for every field",
               text_join(setup->scope, missing, ", "));
    setup->problem->manufactured = true;
}

void given_fields_read(const Setup *setup)
{
    const YamlNode *initial = yaml_child(setup->root, "initial");
    const YamlNode *reference = yaml_child(setup->root, "reference");
    const YamlNode *exact = yaml_child(setup->root, "exact");
    read_one_of(setup, setup->root, (const char *[]){"exact", "initial", NULL}, false);
    read_one_of(setup, setup->root, (const char *[]){"exact", "reference", NULL}, false);
    if (exact)
        read_exact(setup, exact);
    for (int i = 0; i < yaml_count(reference); i++) {
        Output *output = find_output(setup, reference->children.items[i], false);
        output->reference = read_given(setup, reference->children.items[i], output);
    }
    for (int i = 0; i < yaml_count(initial); i++) {
        const Output *output = find_output(setup, initial->children.items[i], true);
        field_of(setup, output)->initial = *read_given(setup, initial->children.items[i], output);
    }
}
