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
/* The same on several ranks, where the factors are those of MUMPS, and lose to multigrid much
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

#endif
