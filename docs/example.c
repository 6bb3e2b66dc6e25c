/* Evaluates the residual of a case, compares its Jacobian with a difference, and runs the case.
 *
 *     cc example.c $(pkg-config --cflags --libs monocor) -lm -o example
 *     ./example CASE FOLDER [PATH=VALUE]...
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <monocor/monocor.h>

static void print(void *context, mc_channel channel, const char *line)
{
    (void)context;
    fprintf(channel == MC_TEXT ? stdout : stderr, "%s\n", line);
}

/* The listener has been told why. */
static void require(mc_status status)
{
    if (status != MC_DONE)
        exit((int)status);
}

/* J x = (dF/dy + shift dF/dy') x is how F changes as y moves along x, and y' along shift x. */
static void compare_with_difference(mc_system *system)
{
    const double time = 0, shift = 2, step = 1e-6;
    size_t size = mc_system_size(system);
    double *y = calloc(6 * size, sizeof *y);
    require(y ? MC_DONE : MC_FAILED);
    double *rate = y + size, *x = rate + size, *product = x + size;
    double *before = product + size, *after = before + size;

    mc_system_initial(system, y);
    require(mc_system_residual(system, time, y, rate, before));
    require(mc_system_linearise(system, time, shift, y, rate));
    for (size_t i = 0; i < size; i++) {
        x[i] = sin((double)i + 1);
        y[i] += step * x[i];
        rate[i] += step * shift * x[i];
    }
    require(mc_system_apply(system, x, product));
    require(mc_system_residual(system, time, y, rate, after));

    double residual = 0, length = 0, error = 0;
    for (size_t i = 0; i < size; i++) {
        residual = hypot(residual, before[i]);
        length = hypot(length, product[i]);
        error = hypot(error, product[i] - (after[i] - before[i]) / step);
    }
    printf("%zu unknowns, of which the first is of %s\n", size, mc_system_field(system, 0));
    printf("|F| = %.10g\n|J x| = %.10g\nrelative difference = %.2g\n", residual, length,
           error / length);
    free(y);
}

int main(int count, char **words)
{
    if (count < 3) {
        fputs("usage: example CASE FOLDER [PATH=VALUE]...\n", stderr);
        return MC_BAD_INPUT;
    }
    mc_case *opened;
    mc_system *system;
    require(mc_case_open(words[1], (const char *const *)words + 3, &(mc_listener){.message = print},
                         &opened));
    require(mc_system_open(opened, &system));
    compare_with_difference(system);
    mc_system_close(system);

    mc_status status = mc_run(opened, words[2]);
    mc_case_close(opened);
    return (int)status;
}
