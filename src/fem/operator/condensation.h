/* Static condensation: the elimination of the local dofs from J x = b, element by element.
 *
 * Write x = (u, e, p, s) for an element's global, interpolated, projected and state dofs. The
 * states are eliminated at each point (tangent.h), which leaves the matrix K = sum of N^T T N and
 * the vector r = sum of N^T C A^-1 b_s over the weighted points, where N holds the basis functions
 * and their gradients. The equation of a projected field is p - formula = 0, so K_pp is the mass
 * matrix M. An interpolated field has no rows here. What remains is
 *
 *     K_uu u + K_ue e + K_up p = b_u - r_u     (summed over the elements)
 *     K_pu u + K_pe e +    M p = b_p - r_p     (in each element),
 *
 * and the second line gives p = M^-1 (b_p - r_p - K_pu u - K_pe e).
 *
 * If e is a global field of the other mesh, it is known as u is. Otherwise it is a local field that
 * is eliminated on another point set, and so it is an affine function of all the global dofs:
 * e = E u + e0. Propagation computes E u, and recovery with u = 0 computes e0, before the elements
 * that interpolate e are visited (see point_set_depth). The condensed system S u = c then has
 *
 *     S u = K_uu u + K_ue E u - K_up M^-1 (K_pu u + K_pe E u),
 *     c = b_u - (r_u + K_ue e0 + K_up M^-1 (b_p - r_p - K_pe e0)).
 *
 * K is never formed: each product with it is an element operator. */
#ifndef FEM_OPERATOR_CONDENSATION_H
#define FEM_OPERATOR_CONDENSATION_H

#include "fem/operator/integral.h"

/* Stores E u, for the local fields that other integrals interpolate. */
Operation integral_propagate;
/* Adds S u. */
Operation integral_product;
/* Adds b_u - c. The first vector must hold u = 0 and e0. */
Operation integral_condense;
/* Stores p and s, given u and e. */
Operation integral_recover;
/* The same for those of them that other integrals interpolate. With u = 0 that is e0. */
Operation integral_respond;
/* Stores 1 / (M^-1)_ii, which is of the size of M_ii, for each projected dof. */
Operation integral_projected_sizes;

/* The product with S, from u and E u in the workspace's first vector to its result. */
void integral_multiply(const Integral *integral, int batch, const Workspace *work);

#endif
