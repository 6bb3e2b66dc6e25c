/* From the inputs of a case to numbers and expressions. */
#ifndef CASE_EVALUATE_H
#define CASE_EVALUATE_H

#include "case/setup.h"

/* A quantity, a formula or lists of them, of any type. */
Value evaluate_any(const Setup *setup, Names *names, const Input *input);
/* Zero if the input is NULL. A vector has no fewer components than the mesh has dimensions. */
Value evaluate_value(const Setup *setup, Names *names, const Input *input, ValueType type);
Expr evaluate_scalar(const Setup *setup, Names *names, const Input *input);

/* Constants. They may be formulas in the parameters, which they then fix. A NULL input gives the
 * fallback. */
double evaluate_number(const Setup *setup, const Input *input, double fallback);
double evaluate_positive(const Setup *setup, const Input *input, double fallback);
int evaluate_integer(const Setup *setup, const Input *input, int min, int max, int fallback);
Point evaluate_point(const Setup *setup, const Input *input);

/* Rejects a vector's component along an axis that the mesh lacks, unless it is zero. */
void require_zero_off_mesh(const Setup *setup, Expr component, int axis, Place place);

/* The expression with the present values of the free parameters, which stay free. Use it only to
 * find out whether they must be fixed. */
Expr at_present_values(const Setup *setup, Expr expr);
bool uses_free_parameter(const Setup *setup, Expr expr);
/* Whether the expression uses the symbol. If it seems to, its parameters are fixed first, since a
 * factor of zero would remove that use. */
bool depends_on(const Setup *setup, Expr *expr, Expr symbol, Place place);

/* Adds a requirement that is tested on the input if it uses no field, and on every state if it uses
 * a field or the time. Its kind is ignored. */
void require_always(const Setup *setup, Requirement requirement);

/* A scalar that must not be negative, or must be positive, wherever it is used. */
Expr evaluate_signed(const Setup *setup, Names *names, const Input *input, Sign sign,
                     CellSet cells);

/* The largest value of a formula at the centres of some cells, at rest and at time 0. It fixes the
 * parameters that it uses. Values that are not finite are passed over. */
double largest_in_cells(const Setup *setup, Expr expr, CellSet cells);

/* The value of a formula at the centre of a cell, at rest and at time 0. It fixes the parameters
 * that it uses. */
double value_in_cell(const Setup *setup, Expr expr, int cell);

#endif
