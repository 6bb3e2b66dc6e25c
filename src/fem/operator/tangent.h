/* The exact linearisation of an integrand, with the states eliminated at each point.
 *
 * At a point, let s be the states and w the jets (values and gradients) of all other variables. The
 * integrand has the rows f(w, w', s, s'), which are integrated against test functions, and the
 * equations g(w, w', s, s') = 0 of the states. A time integrator changes each rate by `shift` times
 * the change in its variable, so every derivative below is d/dy + shift d/dy':
 *
 *     [df]   [D  C] [dw]        D = df/dw    C = df/ds
 *     [dg] = [B  A] [ds]        B = dg/dw    A = dg/ds
 *
 * No other point has these states, so they are eliminated here. If dg is to equal b, then
 *
 *     ds = A^-1 (b - B dw)    and    df = T dw + C A^-1 b,    where    T = D - C A^-1 B.
 *
 * The Schur complement T is the consistent tangent of computational plasticity. All of this is done
 * once, on expressions (point_jacobian.h). A linearisation then evaluates and stores the entries
 * that vary from point to point (tangent_storage.h), and the linear QFunctions multiply by them.
 * condensation.h goes on from the point to the cell.
 *
 * In Newton's method b is g itself. If the problem needs no other b, a linearisation may give the
 * equivalent equations A^-1 g = 0, in which A is I and B is A^-1 B. For a cell model that leaves a
 * fifth as much to store and to read. Such an integrand is called scaled. */
#ifndef FEM_OPERATOR_TANGENT_H
#define FEM_OPERATOR_TANGENT_H

#include "fem/operator/integrand.h"

/* Makes all of the integrand's QFunctions but the residual's. Its list `propagated` must be
 * complete. */
void tangent_build(Scope *scope, const Problem *problem, Integrand *integrand);

#endif
