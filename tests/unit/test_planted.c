/* Plants a wrong sign or a wrong factor in the program's own terms, one at a time, and checks that
 * the cases whose forcing is worked out by hand notice each. The linker sends every call of
 * physics_build through the wrapper here. */
#include "case_fixture.h"

#include "commands/case_file.h"
#include "commands/verify/verify.h"
#include "io/yaml/document.h"
#include "physics/physics.h"

typedef enum { WHOLE, VALUE, GRADIENT, RATE } Subsystem;

/* In the source or the flux of a term: all of it, or where it uses a part of a field. */
typedef struct {
    int term, field;
    bool in_flux;
    Subsystem part;
    double factor;
    const char *name;
} Fault;
typedef LIST(Fault) FaultList;

static const Fault *planted;

static Value with_fault(const Problem *problem, const Fault *fault)
{
    const Term *term = &problem->terms.items[fault->term];
    const Field *field = problem->fields.items[fault->field];
    Value value = fault->in_flux ? term->flux : term->source;
    ExprMap map = {0};
    for (int i = 0; fault->part == WHOLE && i < COUNT(value.at); i++)
        value.at[i] = expr_scale(problem->graph, fault->factor, value.at[i]);
    for (int i = 0; fault->part != WHOLE && i < field->components; i++)
        for (int slot = 0; slot < JET_SIZE; slot++) {
            Expr symbol = field->jets[0][i][fault->part == RATE][slot];
            if (symbol != EXPR_ZERO && (slot > 0) == (fault->part == GRADIENT))
                PUSH(problem->scope, map,
                     (ExprPair){symbol, expr_scale(problem->graph, fault->factor, symbol)});
        }
    expr_substitute(problem->graph, value.at, COUNT(value.at), map);
    return value;
}

void true_physics_build(Physics *physics) __asm__("__real_physics_build");
void faulty_physics_build(Physics *physics) __asm__("__wrap_physics_build");

void faulty_physics_build(Physics *physics)
{
    true_physics_build(physics);
    if (planted) {
        Problem *problem = physics->setup.problem;
        Term *term = &problem->terms.items[planted->term];
        *(planted->in_flux ? &term->flux : &term->source) = with_fault(problem, planted);
    }
}

static bool is_zero(Value value)
{
    return memcmp(value.at, (Value){0}.at, sizeof value.at) == 0;
}

/* The multiplier that holds a mean is 0, as that mean is, so no factor on them matters. */
static bool holds_a_mean(const Problem *problem, const Term *term)
{
    EACH (field, problem->fields)
        if ((*field)->kind == FIELD_SCALAR &&
            (term->field == *field || term->source.at[0] == (*field)->value.at[0]))
            return true;
    return false;
}

/* Whether the solution stays one: the factor is on a whole equation, or on u3, which is 0, or is
 * the sign of u2, which the other equations square. */
static bool is_harmless(const Problem *problem, const Fault *fault)
{
    const Term *faulty = &problem->terms.items[fault->term];
    const char *name = problem->fields.items[fault->field]->name;
    int parts = 0;
    EACH (term, problem->terms)
        if (term->field == faulty->field && !holds_a_mean(problem, term))
            parts += !is_zero(term->source) + !is_zero(term->flux);
    if (holds_a_mean(problem, faulty) || fault->part == WHOLE)
        return holds_a_mean(problem, faulty) || parts == 1;
    return text_equal(name, "u3") ||
           (fault->factor < 0 && text_equal(name, "u2") && !text_equal(faulty->field->name, "u2"));
}

static void add_faults(Scope *scope, const Problem *problem, Fault fault, FaultList *faults)
{
    static const char *const parts[] = {"", "", "the gradient of ", "the rate of "};
    const Term *term = &problem->terms.items[fault.term];
    Value sound = fault.in_flux ? term->flux : term->source;
    for (fault.field = 0; fault.field < problem->fields.count; fault.field++)
        for (fault.part = fault.field ? VALUE : WHOLE; fault.part <= RATE; fault.part++) {
            if (is_harmless(problem, &fault) ||
                memcmp(with_fault(problem, &fault).at, sound.at, sizeof sound.at) == 0)
                continue;
            const char *name = problem->fields.items[fault.field]->name;
            fault.name = text_format(scope, "%s%s in the %s of %s", parts[fault.part],
                                     fault.part == WHOLE ? "everything" : name,
                                     fault.in_flux ? "flux" : "source", term->field->name);
            PUSH(scope, *faults, fault);
        }
}

typedef struct {
    Scope *scope;
    const char *path;
    TextList settings;
    FaultList faults;
} Trial;

static void list_faults(void *argument)
{
    Trial *trial = argument;
    Scope *scope = trial->scope;
    YamlNode *root = case_load(scope, trial->path, trial->settings.items);
    const YamlNode *changes = yaml_find(root, "expect.0.set");
    for (int i = 0; i < yaml_count(changes); i++)
        document_set_entry(scope, root, changes->children.items[i]);
    schema_check(scope, case_keys(scope), root);
    const Problem *problem = problem_of(scope, root);
    for (int term = 0; term < problem->terms.count; term++)
        for (int i = 0; i < 4; i++)
            add_faults(scope, problem, (Fault){term, .in_flux = i % 2, .factor = i < 2 ? -1 : 1.05},
                       &trial->faults);
}

static void run_verify(void *argument)
{
    const Trial *trial = argument;
    Scope *scope = scope_child(trial->scope);
    verify(scope, (const char *[]){trial->path, NULL}, trial->settings.items, NULL);
    scope_free(scope);
}

/* Cuts the case down to one entry, with a setting that makes it quick. */
static Trial one_entry(Scope *scope, const char *path, int entry, const char *setting)
{
    Trial trial = {.scope = scope, .path = path};
    for (int i = yaml_count(yaml_child(case_load(scope, path, NULL), "expect")) - 1; i >= 0; i--)
        if (i != entry)
            PUSH(scope, trial.settings, text_format(scope, "expect.%d=null", i));
    PUSH(scope, trial.settings, "solver.kernels=tape");
    PUSH(scope, trial.settings, setting);
    PUSH(scope, trial.settings, NULL);
    return trial;
}

/* A wrong sign may leave nothing to solve for; a wrong factor must show in the rates. */
static void assert_notices_faults(Trial trial, int min)
{
    planted = NULL;
    assert_int_equal(attempt(trial.scope, run_verify, &trial), MC_DONE);
    assert_int_equal(attempt(trial.scope, list_faults, &trial), MC_DONE);
    assert_in_range(trial.faults.count, min, 100);
    int missed = 0;
    EACH (fault, trial.faults) {
        planted = fault;
        mc_status status = attempt(trial.scope, run_verify, &trial);
        planted = NULL;
        if (status == MC_UNMET || (fault->factor < 0 && status == MC_FAILED))
            continue;
        print_error("%g times %s gives status %d\n", fault->factor, fault->name, status);
        missed++;
    }
    print_message("%s: %d faults\n", trial.path, trial.faults.count);
    assert_int_equal(missed, 0);
}

static const char *const few_steps = "time={end: 0.2, method: bdf2, step: 0.004}";
static const char *const two_meshes = "expect.0.converge.space=2";

static void monodomain(void **state)
{
    assert_notices_faults(one_entry(*state, "verify/pathmanathan-gray.yaml", 0, few_steps), 28);
}

static void bidomain(void **state)
{
    assert_notices_faults(one_entry(*state, "verify/pathmanathan-gray.yaml", 3, few_steps), 34);
}

static void active_incompressible_solid(void **state)
{
    assert_notices_faults(one_entry(*state, "verify/chaste-incompressible.yaml", 0, two_meshes),
                          12);
}

static void compressible_solid(void **state)
{
    assert_notices_faults(one_entry(*state, "verify/chaste-compressible.yaml", 0, two_meshes), 8);
}

int main(void)
{
    const struct CMUnitTest tests[] = {SCOPED_TEST(monodomain), SCOPED_TEST(bidomain),
                                       SCOPED_TEST(active_incompressible_solid),
                                       SCOPED_TEST(compressible_solid)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
