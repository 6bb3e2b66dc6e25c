/* What physics declares so that the solvers need know nothing of it: the blocks of the
 * preconditioner, and the stages of an operator splitting. Neither changes the equations. */
#ifndef FEM_FORM_SOLVER_HINTS_H
#define FEM_FORM_SOLVER_HINTS_H

#include <stdbool.h>

typedef struct Field Field;

/* Fields that the preconditioner solves for together. It is block triangular, and takes the blocks
 * in the order in which they were declared. */
typedef struct {
    const char *name; /* under which a case gives PETSc's options for it */
    int number;       /* its position in that order */
} Block;

/* What is known of a field's own diagonal block of the Jacobian. */
typedef enum {
    DIAGONAL_GENERAL,
    DIAGONAL_DEFINITE,  /* its symmetric part is normally positive definite */
    DIAGONAL_MULTIPLIER /* the field is the pressure of a saddle point */
} Diagonal;

typedef enum {
    STAGE_EXPLICIT,          /* a Rush-Larsen step of local fields */
    STAGE_THETA,             /* one linear solve of the theta-method */
    STAGE_LINEARLY_IMPLICIT, /* one linear solve of backward Euler */
    STAGE_IMPLICIT           /* Newton's method */
} StageMethod;

/* Fields that a split step advances together, while all others keep their latest values. The stages
 * run in the order in which they were declared. The fields that name no stage form a last one,
 * which is implicit. */
typedef struct {
    StageMethod method;
    bool in_substeps; /* or else once a step, after all the substeps */
    bool gates_first; /* of an explicit stage: see rush_larsen.h */
    /* Lagging the last stage's fields may make this one unstable. If it uses them, it is solved
     * together with them, unless the user asks for the lag. */
    bool lags_on_request;
    /* A field that oscillates from step to step if the stage is unstable, or NULL; and the cure. */
    const Field *monitored;
    const char *advice;
} SplitStage;

#endif
