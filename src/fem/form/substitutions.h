/* Substitutions that specialise the formulas of a problem. All but problem_at_centre rewrite
 * `count` formulas in place. */
#ifndef FEM_FORM_SUBSTITUTIONS_H
#define FEM_FORM_SUBSTITUTIONS_H

#include "expr/value.h"

typedef struct Problem Problem;

/* Replaces the parameters by their present values. */
void problem_insert_parameters(const Problem *problem, Expr *exprs, int count);
/* Replaces the fields, with their gradients and rates, by the exact solution in a cell. */
void problem_make_exact(const Problem *problem, int cell, Expr *exprs, int count);
/* Replaces the fields that do not live in a cell by their resting values, and the indicators by
 * their values there. */
void problem_restrict(const Problem *problem, int cell, Expr *exprs, int count);
/* Replaces every field by its resting value. */
void problem_at_rest(const Problem *problem, Expr *exprs, int count);
/* A formula at the centre of a cell, under the whole load. The time and the parameters stay. */
Expr problem_at_centre(const Problem *problem, int cell, Expr expr);
/* Makes comparisons of the time alone hold or fail by Instant.slack, and not by rounding. */
void problem_slacken(const Problem *problem, Expr *exprs, int count);

#endif
