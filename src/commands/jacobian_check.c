#include "commands/jacobian_check.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "fem/evaluate/initial_values.h"
#include "solve/nonlinear/solver.h"

static const double AGREEMENT = 1e-6;
/* Differences resolve a block no better than this fraction of its row. */
static const double RESOLUTION = 1e-5;
static const double SHIFT = 0.7; /* 1/ms */

typedef struct {
    Scope *scope;
    System *system;
    int size;
    State state;
    uint64_t seed;
    double *scales;         /* how far each dof may be moved */
    double *y, *rate;       /* the state moved along the direction */
    double *ahead, *behind; /* the residuals on either side */
    double *direction;
    double *product, *slopes; /* of the Jacobian with the direction, and the same by differences */
} Check;

/* In [0, 1), by Knuth's linear congruence. */
static double next_random(Check *check)
{
    check->seed = check->seed * 6364136223846793005U + 1442695040888963407U;
    return (double)(check->seed >> 11) * 0x1p-53;
}

static double smallest_height(const Mesh *mesh)
{
    double steepest = 0;
    for (int cell = 0; cell < mesh->cells.count; cell++) {
        CellMap map = mesh_map(mesh, cell, shape_node(mesh->cells.items[cell].shape, 0, 0));
        for (int i = 0; i < mesh->dimension * mesh->dimension; i++)
            steepest = fmax(steepest, fabs(map.inverse[i / mesh->dimension][i % mesh->dimension]));
    }
    return 1 / steepest;
}

/* How far a dof may be moved: by its typical size, so that a potential gets excited, or by the
 * given length if it is a length. */
static double scale_of(const Field *field, double initial, double length)
{
    bool is_length = field->unit && strcmp(field->unit, "mm") == 0;
    double scale = is_length ? length : field->typical;
    if (field->kind == FIELD_SCALAR) /* a volume may dwarf its typical size */
        scale = fmax(scale, 0.01 * fabs(initial));
    return field->uncontrolled ? 1e-3 * scale : scale; /* the multiplier of a mean is small */
}

/* Moves every dof from its initial value at random, and by less until the residual is defined. */
static void disturb(Check *check, double time)
{
    const DofMap *dofmap = check->system->dofmap;
    double *start = NEW(check->scope, double, check->size);
    double *y = NEW(check->scope, double, check->size),
           *rate = NEW(check->scope, double, check->size);
    check->state = (State){{.time = time, .shift = SHIFT, .load = 1}, y, rate};
    state_initial(check->scope, dofmap, check->state.instant, start);
    double length = 0.03 * smallest_height(dofmap->problem->mesh);
    for (int halvings = 0; halvings < 20; halvings++) {
        EACH (space, dofmap->spaces)
            for (int i = space->first; i < space->first + space->count; i++) {
                check->scales[i] = scale_of(space->field, start[i], length);
                y[i] = start[i] + ldexp(check->scales[i] * next_random(check), -halvings);
                rate[i] = ldexp(check->scales[i] * (next_random(check) - 0.5), -halvings - 3);
            }
        if (system_residual(check->system, check->state.instant, y, rate, check->ahead))
            return;
    }
    fail(check->scope, MC_FAILED,
         "the residual is not finite near the initial state; run the case to learn where");
}

static void residual_after_move(Check *check, double step, double *residual)
{
    for (int i = 0; i < check->size; i++) {
        double move = step * check->direction[i];
        check->y[i] = check->state.y[i] + move;
        check->rate[i] = check->state.rate[i] + SHIFT * move;
    }
    system_residual(check->system, check->state.instant, check->y, check->rate, residual);
}

static void difference(Check *check, double step)
{
    residual_after_move(check, step, check->ahead);
    residual_after_move(check, -step, check->behind);
    for (int i = 0; i < check->size; i++)
        check->slopes[i] = (check->ahead[i] - check->behind[i]) / (2 * step);
}

/* The largest product and the largest gap in each field's rows. A kink or rounding spoils some step
 * lengths and a wrong entry spoils them all, so each row takes its best. */
static void compare(Check *check, double *sizes, double *gaps)
{
    const DofMap *dofmap = check->system->dofmap;
    double *best = NEW(check->scope, double, check->size);
    for (int digits = 3; digits <= 7; digits++) {
        difference(check, pow(10, -digits));
        for (int i = 0; i < check->size; i++)
            best[i] =
                fmin(digits > 3 ? best[i] : INFINITY, fabs(check->slopes[i] - check->product[i]));
    }
    for (int s = 0; s < dofmap->spaces.count; s++) {
        const Space *space = &dofmap->spaces.items[s];
        for (int i = space->first; i < space->first + space->count; i++) {
            sizes[s] = fmax(sizes[s], fabs(check->product[i]));
            gaps[s] = fmax(gaps[s], best[i]);
        }
    }
}

static void choose_direction(Check *check, int first, int count)
{
    memset(check->direction, 0, sizeof(double) * (size_t)check->size);
    for (int i = first; i < first + count; i++)
        check->direction[i] = check->scales[i] * (2 * next_random(check) - 1);
    system_apply(check->system, check->direction, check->product);
}

/* Takes a random x, and solves for it again from J x. */
static BlockCheck check_solve(Check *check)
{
    const DofMap *dofmap = check->system->dofmap;
    Linear *linear = linear_new(check->scope, check->system, (LinearChoice){0});
    linear_note_sizes(linear, check->state.y);
    linear_move_to(linear, check->state, NULL);
    choose_direction(check, 0, check->size);
    BlockCheck result = {
        .equation = "all", .unknown = "(solved for)", .size = 1, .error = INFINITY};
    if (!linear_solve(linear, check->product, check->direction, 1e-11))
        return result;
    double *sizes = NEW(check->scope, double, dofmap->spaces.count);
    double *gaps = NEW(check->scope, double, dofmap->spaces.count);
    compare(check, sizes, gaps);
    result.error = 0;
    for (int s = 0; s < dofmap->spaces.count; s++)
        result.error = fmax(result.error, gaps[s] / sizes[s]);
    result.agrees = result.error <= AGREEMENT;
    return result;
}

BlockChecks jacobian_check(Scope *scope, System *system, double time)
{
    const DofMap *dofmap = system->dofmap;
    Check check = {.scope = scope, .system = system, .size = dofmap->size, .seed = 1};
    double **vectors[] = {&check.scales, &check.y,         &check.rate,    &check.ahead,
                          &check.behind, &check.direction, &check.product, &check.slopes};
    for (int i = 0; i < COUNT(vectors); i++)
        *vectors[i] = NEW(scope, double, dofmap->size);
    disturb(&check, time);
    system_linearise(system, check.state.instant, check.state.y, check.state.rate, NULL);

    int count = dofmap->spaces.count;
    double *sizes = NEW(scope, double, count *count), *gaps = NEW(scope, double, count *count);
    for (int column = 0; column < count; column++) {
        choose_direction(&check, dofmap->spaces.items[column].first,
                         dofmap->spaces.items[column].count);
        compare(&check, sizes + column * count, gaps + column * count);
    }
    BlockChecks checks = {0};
    for (int row = 0; row < count; row++) {
        double whole = 0;
        for (int column = 0; column < count; column++)
            whole = fmax(whole, sizes[column * count + row]);
        for (int column = 0; column < count; column++) {
            double size = sizes[column * count + row], gap = gaps[column * count + row];
            double error = gap / fmax(size, RESOLUTION * whole);
            if (size > 0 || gap > AGREEMENT * RESOLUTION * whole)
                PUSH(scope, checks,
                     (BlockCheck){dofmap->spaces.items[row].field->name,
                                  dofmap->spaces.items[column].field->name, size / whole, error,
                                  error <= AGREEMENT});
        }
    }
    PUSH(scope, checks, check_solve(&check));
    return checks;
}

void jacobian_report(Scope *scope, BlockChecks checks)
{
    int wrong = 0;
    tell(scope, MC_TEXT, "%-18s %-18s %9s %9s", "equation", "unknown", "size", "error");
    EACH (check, checks) {
        tell(scope, MC_TEXT, "%-18s %-18s %9.1e %9.1e  %s", check->equation, check->unknown,
             check->size, check->error, check->agrees ? "ok" : "WRONG");
        wrong += !check->agrees;
    }
    if (wrong)
        fail(scope, MC_UNMET, "%d of %d blocks differ from the differences by more than %g", wrong,
             checks.count, AGREEMENT);
    tell(scope, MC_TEXT, "the Jacobian agrees with the differences to %g", AGREEMENT);
}
