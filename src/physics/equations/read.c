/* Reads the section `equations`. */
#include "case/reader.h"
#include "physics/equations/equations.h"

static EquationBoundaryCase boundary_read(Scope *scope, const YamlNode *entry)
{
    const Input *at = read_required(scope, entry, "at");
    read_one_of(scope, entry, (const char *[]){"value", "flux", NULL}, true);
    return (EquationBoundaryCase){.at = at,
                                  .value = dirichlet_read(scope, read_key(entry, "value")),
                                  .flux = read_key(entry, "flux")};
}

static EquationCase unknown_read(Scope *scope, const YamlNode *entry)
{
    static const char *const types[] = {[SCALAR] = "scalar", [VECTOR] = "vector", NULL};
    EquationCase equation = {.entry = entry,
                             .type = (ValueType)read_choice(read_key(entry, "kind"), types, SCALAR),
                             .in = read_key(entry, "in"),
                             .degree = read_key(entry, "degree"),
                             .typical = read_key(entry, "typical"),
                             .capacity = read_key(entry, "capacity"),
                             .flux = read_key(entry, "flux"),
                             .source = read_key(entry, "source"),
                             .zero_mean = read_if_true(read_key(entry, "zero_mean"))};
    if (!equation.flux && !equation.source)
        reject(scope, entry->key_place, "'%s' has no equation; give a 'flux' or a 'source'",
               entry->key);
    InputList boundaries = read_items(scope, read_key(entry, "boundary"));
    EACH (boundary, boundaries)
        PUSH(scope, equation.boundaries, boundary_read(scope, *boundary));
    if (equation.zero_mean && equation.type != SCALAR)
        reject(scope, equation.zero_mean->key_place,
               "'zero_mean' is for a scalar; set a boundary value");
    return equation;
}

const EquationsCase *equations_read(Scope *scope, const YamlNode *section)
{
    if (!section)
        return NULL;
    EquationsCase *all = NEW(scope, EquationsCase, 1);
    InputList entries = read_items(scope, section);
    EACH (entry, entries)
        PUSH(scope, all->equations, unknown_read(scope, *entry));
    return all;
}
