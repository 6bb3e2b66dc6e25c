/* The constants that tune the solvers, by topic. They decide how fast a solution is found and when
 * a solver gives up, and never which equations are solved. A value that is called a judgement has
 * no recorded measurement behind it. */
#ifndef SOLVE_TUNING_H
#define SOLVE_TUNING_H

/* ---- The choice of linear solver ---- */

/* Up to this many global dofs, `auto` factorises the whole matrix with KLU at every Newton
 * iteration, since so small a factorisation is too cheap to be worth keeping. A judgement. */
enum { KLU_MAX_DOFS = 400 };

/* `auto` gives a block to multigrid if its triangular factor would have more entries than this.
 * Our own factors are the quicker for as long as they fit in memory, and at 12 bytes an entry these
 * take about 5 GB. */
static const double MULTIGRID_MIN_FILL = 4e8;
/* It does so sooner if they would take more than this share of the memory, at so many bytes for
 * each entry, indices and work space included. The share is a judgement. */
static const double FACTORS_SHARE_OF_MEMORY = 0.6, BYTES_OF_FILL = 12;
/* The fill on several ranks, where the factors are those of MUMPS, and lose to multigrid much
 * sooner. The factor of ten is a judgement. */
static const double MULTIGRID_MIN_FILL_DISTRIBUTED = 4e7;
/* A block with no more dofs than this is factorised even when multigrid is asked for, since it is
 * hardly larger than a coarse level. A judgement. */
enum { MULTIGRID_MIN_DOFS = 2000 };

/* LU factors of the whole matrix replace a failed multigrid only if they have at most this many
 * entries for each rank. L and U then take about 4 GB. */
static const double FALLBACK_MAX_FILL = 2.5e8;
/* After the block preconditioner has failed this often, it is not tried again. A judgement. */
enum { MAX_BLOCK_FAILURES = 3 };

/* The factors of (A + A^T) / 2 precondition A if, in every column, the skew part is at most this
 * fraction of the symmetric part in the 1-norm. A judgement. */
static const double MAX_ASYMMETRY = 0.3;

/* IC(0) replaces complete factors where the mass dominates the stiffness. Its iterations grow with
 * the square root of the ratio of a diagonal entry to the lumped mass, and the cost of factors
 * grows with the size of the block. So the ratio may be one for every so many dofs, up to a
 * maximum. Both values are judgements. */
static const double IC0_DOFS_PER_UNIT_RATIO = 2000, IC0_MAX_RATIO = 30;
/* IC(0) takes one more thread for every so many rows, unless the rows between the threads' parts
 * are more than a fraction of all. Both are judgements. */
enum { IC0_ROWS_PER_THREAD = 12000 };
static const double IC0_MAX_SEPARATOR = 0.25;

/* The fields of a definite block are factorised one by one if their factors together would have
 * more entries than this in each row. The coupling then costs iterations, but a field with no rate
 * keeps its factors, and one whose mass dominates needs none. A judgement. */
static const double MIN_FILL_TO_SPLIT = 200;

/* ---- FGMRES ---- */

/* Each iteration stores two vectors. Factors that need more iterations than this are better
 * computed again, so FGMRES is not restarted with them. A judgement. */
enum { FGMRES_MAX_ITERATIONS = 50 };
/* Multigrid may need more even when it is new, and its fallback is very costly. A judgement. */
enum { FGMRES_MULTIGRID_RESTARTS = 7 };
/* A direct method refines its solution until the residual has fallen by at least this factor,
 * which leaves a margin of six digits above rounding. */
static const double DIRECT_REDUCTION = 1e-10;
/* The Jacobian may be stored in single precision if Newton's tolerance is at least this. Its
 * rounding then limits each iteration to a gain of seven digits, so a second one is enough. */
static const double SINGLE_PRECISION_MIN_TOLERANCE = 1e-9;
/* Nor may it be if an error is this many times its residual, which would cost as many digits. */
static const double SINGLE_PRECISION_MAX_AMPLIFICATION = 1e5;

/* ---- When the preconditioner is set up again ---- */

/* Blocks with a mass term are refactorised once the shift has changed by more than this factor,
 * which bounds the condition number that the change alone causes. A judgement. */
static const double MAX_SHIFT_RATIO = 5;

/* All blocks are set up again once the extra iterations have cost as much as a setup. Costs are
 * counted and not timed, so that a run repeats to the last digit. These weights are rough
 * nanoseconds on one core. They are judgements, and only their ratios matter. */
static const double COST_KERNEL_OPERATION = 0.1; /* of a product, at each quadrature point */
static const double COST_INTERPOLATION = 0.8;    /* the same, for each dof of the element */
static const double COST_ASSEMBLY = 0.6;         /* products, for each dof of the element */
static const double COST_MATRIX_ENTRY = 0.3, COST_MATRIX_ENTRY_ASSEMBLY = 6; /* of a linear term */
static const double COST_FACTOR_OPERATION = 0.05;
static const double COST_FACTOR_ENTRY_SETUP = 8, COST_FACTOR_ENTRY_SOLVE = 0.5;
static const double COST_PETSC_ENTRY_SETUP = 200, COST_PETSC_ENTRY_SOLVE = 8;
/* IC(0) uses no BLAS, and is charged this many operations for each entry of the matrix. */
static const double IC0_OPERATIONS_PER_ENTRY = 100;

/* ---- Sparse factorisation ---- */

/* LDL^T does not pivot, and a Lagrange multiplier has no diagonal entry. It is given this fraction
 * of the diagonal of its Schur complement, so that it can be eliminated in any order. A smaller
 * fraction makes the factors grow, and a larger one costs iterations. A judgement. */
static const double LDLT_REGULARISATION = 1e-4;
/* A pivot below this fraction of its original diagonal entry is within some hundreds of roundings
 * of zero, and the matrix counts as singular. */
static const double LDLT_MIN_PIVOT = 1e-13;
/* LDL^T takes one more thread for every so many operations, which are a few milliseconds of work
 * and so repay waking it. A judgement. */
static const double LDLT_OPERATIONS_PER_THREAD = 5e7;

/* The threads of BLAS cost more to wake than a small factorisation gains from them. They are used
 * from this many operations or, since those are known only afterwards, from this many dofs. Both
 * are judgements. */
static const double BLAS_THREADS_MIN_OPERATIONS = 3e9;
enum { BLAS_THREADS_MIN_DOFS = 50000 };

/* ---- Newton's method, outside IDA ---- */

/* Beyond these, a shorter step or a smaller increment is the better cure. The second also ends
 * KINSOL's line search, which has no limit of its own. Both are judgements. */
enum { NEWTON_MAX_ITERATIONS = 25, NEWTON_MAX_RESIDUALS = 200 };
/* Rounding leaves a weighted residual of a few times 1e-16. Below this, no progress is asked for.
 */
static const double NEWTON_NOISE = 2e-14;
/* Formulas that cancel leave more. An iteration that stalls with its residual and its correction
 * below this is taken to have met their rounding. A judgement. */
static const double NEWTON_MAX_FLOOR = 1e-8;
/* An iteration has stalled if neither of the two falls by this factor. A judgement. */
static const double NEWTON_STALL = 0.5;
/* Full steps give way to a line search once a correction is above this fraction of the larger of
 * the two before it. One correction may grow, as it does when a beam first turns. A judgement. */
static const double NEWTON_MIN_CONTRACTION = 0.75;
/* A correction below this is taken whole even then. A judgement. */
static const double NEWTON_UNDAMPED_CORRECTION = 1e-6;
/* The tolerance of a solve whose error nothing later corrects: a consistent state, or an auxiliary
 * steady problem. It is some fifty times the noise. */
static const double TIGHT_TOLERANCE = 1e-12;
/* Even a guess within the tolerance must have its residual reduced by this factor, or slow changes
 * would be lost. The value is a judgement. */
static const double NEWTON_MIN_GAIN = 0.1;
/* A linear solve reduces a residual of norm r by the factor NEWTON_FORCING r, which keeps the
 * convergence quadratic. It need not go below a fraction of Newton's goal, and it always gains two
 * digits. The three values are judgements. */
static const double NEWTON_FORCING = 8, NEWTON_GOAL_FRACTION = 0.3, NEWTON_WEAKEST_REDUCTION = 1e-2;

/* ---- Continuation ---- */

/* The next increment is the last one times a factor that depends on whether Newton's method found
 * that easy or hard, or failed. All of these are judgements. */
enum { CONTINUATION_EASY_ITERATIONS = 5, CONTINUATION_HARD_ITERATIONS = 9 };
static const double CONTINUATION_EASY_GROWTH = 2, CONTINUATION_USUAL_GROWTH = 1.2;
static const double CONTINUATION_HARD_GROWTH = 0.7, CONTINUATION_CUT = 0.25;
/* An increment is lengthened by up to this factor if that makes it the last. A judgement. */
static const double CONTINUATION_LAST_STRETCH = 1.2;
/* The need for a smaller increment is taken for a limit point. A judgement. */
static const double CONTINUATION_MIN_INCREMENT = 1e-4;
/* The solutions on the way serve only as guesses, so they need no tighter tolerance. A judgement.
 */
static const double CONTINUATION_TOLERANCE = 1e-6;
/* Pseudo-transient continuation gives up after this many solves. A judgement. */
enum { RELAXATION_MAX_SOLVES = 100 };

/* ---- The test of stability ---- */

/* Arnoldi's method takes so many solves, each to this reduction. A negative Ritz value counts if it
 * is at least a fraction of the largest, and its residual at most a fraction of itself. All are
 * judgements. */
enum { STABILITY_VECTORS = 12 };
static const double STABILITY_REDUCTION = 1e-6, STABILITY_MIN_RATIO = 1e-4;
static const double STABILITY_MAX_RESIDUAL = 0.1;
/* In time, the test is made at the end, and whenever Newton's iterations have grown by both this
 * count and this factor. That keeps its cost to a few percent. Both are judgements. */
enum { STABILITY_MIN_ITERATIONS = 100 };
static const double STABILITY_MIN_GROWTH = 1.5;

/* ---- Consistent states ---- */

/* At index 1, the step in ms that stands for the limit 0. It moves a differential field by this
 * times its rate. If that is not negligible, it is cut by a factor, a few times. All are
 * judgements. */
static const double CONSISTENT_STEP = 1e-9, CONSISTENT_CUT = 1e-4;
enum { CONSISTENT_MAX_CUTS = 3 };
/* A change in that step counts as drift, and not as a jump, up to this rate, as a multiple of the
 * field's size in each ms. A judgement. */
static const double CONSISTENT_MAX_DRIFT_RATE = 10;
/* The step whose difference quotient gives the rates. It is the square root of TIGHT_TOLERANCE,
 * which balances the error of the solve against that of the quotient for a time scale of 1 ms. */
static const double CONSISTENT_RATE_STEP = 1e-6;
/* At index 3 a multiplier carries rounding divided by the square of the step, and the extrapolation
 * errs by that square. This step makes both about 1e-8, so the tolerance is no tighter. */
static const double CONSISTENT_HIGH_INDEX_STEP = 1e-4, CONSISTENT_HIGH_INDEX_TOLERANCE = 1e-8;

/* ---- Adaptive steps ---- */

/* IDA's prediction is already near the tolerance, so three digits leave the linear error far below
 * it. A judgement. */
static const double CORRECTOR_LINEAR_REDUCTION = 1e-3;
/* But a velocity magnifies the error of a displacement by the shift, so in very short steps that
 * error can stall Newton's method. After a failure the solves are stricter, and each success
 * relaxes them by a factor. Both are judgements. */
static const double CORRECTOR_STRICT_REDUCTION = 1e-6, CORRECTOR_RELAXATION = 1.2;
/* The failures of the error test, and those of Newton's method, that one step may have. Each cuts
 * the step to about a quarter, so this allows 1e-12 where IDA's own 10 allows 1e-6. */
enum { ADAPTIVE_MAX_FAILURES = 20 };
/* After those, the run restarts from a consistent state, unless it did so fewer than this many
 * steps ago. A judgement. */
enum { RESTART_MIN_STEPS = 5 };
/* The error of a field is averaged over no more than this many times the dofs that are changing.
 * That is about the ratio in a small mesh that a front crosses. A judgement. */
static const double FRONT_DILUTION = 20;
/* The square of a state's error counts for at least this fraction of itself, however few points
 * share it. A judgement. */
static const double MIN_SHARE_OF_STATES = 0.01;

/* A resumed run starts with its tolerance lower by a factor, though not below a minimum, and is
 * back after so many steps. Its first steps are spared: they are as short as the tolerance anyway,
 * and must show in the digits of the time. All are judgements. */
static const double RESUMED_TOLERANCE_FACTOR = 1e-3, RESUMED_MIN_TOLERANCE = 1e-10;
enum { RESUMED_FIRST_STEP = 3, RESUMED_STEPS = 60 };

/* The mean of so many steps tells how many more the run would need. Above the first count there is
 * a warning, and above the second the run stops. All are judgements. */
enum { PACE_STEPS = 2000 };
static const double PACE_WARNING_STEPS_LEFT = 3e5, PACE_MAX_STEPS_LEFT = 1e9;

/* ---- State events under IDA ---- */

/* An event is rapid if it falls due within so many steps of a restart. After a few of those in a
 * row they are no longer located within their steps, and after many the run stops. Judgements. */
enum { RAPID_EVENT_STEPS = 3, MAX_RAPID_EVENTS_LOCATED = 3, MAX_RAPID_EVENTS = 100 };
/* A field of high index is inaccurate while the steps grow from a restart, so events are not tested
 * for this many times the first step. A judgement. */
static const double EVENT_DELAY = 100;

/* ---- Fixed steps ---- */

/* A step that follows the count of iterations changes by no more than these factors. The growth is
 * well within what keeps BDF2 stable. Both are judgements. */
static const double FIXED_STEP_MIN_RATIO = 0.5, FIXED_STEP_MAX_RATIO = 1.5;
/* The first guess is extrapolated at no more than this order, since each order stores one more
 * vector. A higher order is taken only if it would have cut the last error to this fraction, so
 * that noise does not raise it. Both are judgements. */
enum { PREDICTOR_MAX_ORDER = 4 };
static const double PREDICTOR_MIN_GAIN = 0.8;

/* ---- Split steps ---- */

/* The one linear solve of a theta step aims at the tolerance, within these reductions. However
 * small the residual is it must fall, or slow changes would be lost; and it is not asked to fall to
 * near rounding. Both are judgements. */
static const double THETA_WEAKEST_REDUCTION = 1e-3, THETA_STRONGEST_REDUCTION = 1e-10;
/* A dof oscillates if it reverses in more than so many steps in a row, each time by this fraction
 * of its field's typical size. A resolved solution turns once at a peak. Both are judgements. */
enum { OSCILLATION_MAX_REVERSALS = 6 };
static const double OSCILLATION_MIN_SWING = 0.01;

#endif
