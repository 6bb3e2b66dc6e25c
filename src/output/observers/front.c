/* Warns of a front that the mesh does not resolve.
 *
 * An upstroke at the rate r takes about tau = 100 mV / r, so its front is about sqrt(D tau) wide,
 * where D is the diffusivity along its normal. The distance between nodes along that normal is the
 * jump of phi between them over its gradient. */
#include <math.h>

#include "base/comm.h"
#include "base/text.h"
#include "output/observer.h"
#include "physics/electrics/electrics.h"

static const double AMPLITUDE = 100, MIN_JUMP = 30; /* mV */
/* Distances between nodes, in widths of the front. Niederer's slab has 7 across its fibres at 0.5
 * mm, and 1.4 at 0.1 mm. */
static const double MAX_SPACING = 4, GOOD_SPACING = 1.5;
/* The cells are examined after so many steps, and later after this fraction of all the steps. */
enum { MIN_STEPS_BETWEEN = 16 };
static const double SHARE_BETWEEN = 0.1;

typedef struct {
    Observer observer;
    const Field *phi;
    ExprList formulas; /* |Grad phi|^2, and the diffusivity along Grad phi */
    const DofMap *dofmap;
    const Space *space;
    Scope *scope;
    float *latest, *upstroke; /* [dof of phi]: its rate now, and the greatest in an upstroke */
    double reached;
    long steps, due;
    bool warned;
} Front;

static void attach(Observer *observer, System *system)
{
    Front *front = (Front *)observer;
    front->scope = system->scope;
    front->dofmap = system->dofmap;
    front->space = dofmap_space(system->dofmap, front->phi);
    front->latest = NEW(system->scope, float, front->space->count);
    front->upstroke = NEW(system->scope, float, front->space->count);
}

static void reset(Observer *observer)
{
    Front *front = (Front *)observer;
    front->reached = -1;
    front->steps = 0;
    front->due = MIN_STEPS_BETWEEN;
    for (int i = 0; i < front->space->count; i++)
        front->latest[i] = front->upstroke[i] = 0;
}

/* An upstroke gathers speed, whereas the rate that a stimulus or a shock causes jumps and decays.
 */
static void note_upstrokes(Front *front, const double *rates)
{
    for (int i = 0; i < front->space->count; i++) {
        float rate = (float)rates[i], before = front->latest[i];
        bool gathers = rate > 1.01F * before && rate < 10 * before;
        front->upstroke[i] = gathers && rate > front->upstroke[i] ? rate : front->upstroke[i];
        front->latest[i] = rate;
    }
}

/* The cell that resolves the front worst. */
typedef struct {
    const Front *front;
    const double *y;
    double ratio, spacing, width;
    Point position;
} Worst;

static void examine_cell(void *context, const Sample *sample)
{
    Worst *worst = context;
    const Front *front = worst->front;
    const Space *space = front->space;
    double low = INFINITY, high = -INFINITY, rate = 0;
    int nodes = space_node_count(space, space->mesh->cells.items[sample->cell].shape);
    for (int node = 0; node < nodes; node++) {
        int dof = space_dof(front->dofmap, space, sample->cell, node, 0);
        low = fmin(low, worst->y[dof]);
        high = fmax(high, worst->y[dof]);
        rate = fmax(rate, front->upstroke[dof - space->first]);
    }
    if (high - low < MIN_JUMP || !(sample->values[1] > 0))
        return;
    double across =
        fmin((high - low) / sqrt(sample->values[0]), mesh_cell_diameter(space->mesh, sample->cell));
    double spacing = across / space->degree, width = sqrt(sample->values[1] * AMPLITUDE / rate);
    if (spacing / width > worst->ratio)
        *worst = (Worst){front,   worst->y, spacing / width,
                         spacing, width,    sample_position(front->dofmap, sample)};
}

static void examine(Front *front, State state)
{
    Scope *scope = scope_child(front->scope);
    QuadratureRule centres[SHAPE_COUNT];
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++)
        centres[shape] = nodes_as_rule(scope, shape, 0);
    Worst worst = {.front = front, .y = state.y};
    sampler_sweep(sampler_unshared(sampler_new(scope, front->dofmap, front->formulas, false)),
                  front->phi->cells, centres, state, examine_cell, &worst);
    const char *warning = NULL;
    int degree = front->space->degree;
    if (comm_has_max(worst.ratio) && worst.ratio > MAX_SPACING)
        warning = text_format(
            scope,
            "the mesh does not resolve the front at %s and t = %.4g ms, so its speed is wrong and "
            "it may be blocked; the cells are %.2g mm across there, and about %.2g mm would "
            "resolve it",
            point_text(scope, worst.position, front->space->mesh->dimension), state.instant.time,
            degree * worst.spacing, degree * GOOD_SPACING * worst.width);
    warning = comm_first_text(scope, warning);
    if (warning)
        tell(scope, MC_WARNING, "%s: %s", place_text(scope, front->observer.place), warning);
    front->warned = warning != NULL;
    scope_free(scope);
}

static void follow(Observer *observer, Stepper *stepper, double time)
{
    Front *front = (Front *)observer;
    if (front->warned || time < stepper->time || time <= front->reached || time == 0)
        return;
    front->reached = time;
    note_upstrokes(front, stepper->condensed_at(stepper, time).rate + front->space->first);
    if (++front->steps < front->due)
        return;
    front->due += (long)fmax(MIN_STEPS_BETWEEN, SHARE_BETWEEN * (double)front->steps);
    examine(front, stepper->state_at(stepper, time));
}

Observer *front_observer(const Physics *physics)
{
    const Setup *setup = &physics->setup;
    const Electrics *electrics = physics->electrics;
    Front *front = NEW(setup->scope, Front, 1);
    front->observer = (Observer){.place = electrics->source->section->key_place,
                                 .attach = attach,
                                 .reset = reset,
                                 .follow = follow};
    front->phi = electrics->phi;
    Names *names = with(with(setup->physics, "Di", electrics->Di), "De",
                        electrics->phi_e ? electrics->De : electrics->Di);
    define_all(names, (const char *[]){"g = grad(phi)", "inside = dot(g, Di * g) / dot(g, g)",
                                       "outside = dot(g, De * g) / dot(g, g)", NULL});
    const char *along = electrics->phi_e ? "inside * outside / (inside + outside)" : "inside";
    PUSH(setup->scope, front->formulas, formula(names, "dot(g, g)").at[0]);
    PUSH(setup->scope, front->formulas, formula(names, along).at[0]);
    return &front->observer;
}
