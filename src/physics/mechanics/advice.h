/* What to tell a user whose solid fails. It names only the remedies that this case has not taken.
 */
#ifndef PHYSICS_MECHANICS_ADVICE_H
#define PHYSICS_MECHANICS_ADVICE_H

#include "physics/mechanics/mechanics.h"

/* Gives the solid's fields their advice, once the material is known. */
void advice_attach(const Setup *setup, const Mechanics *mechanics);
/* For J <= 0; NULL if there is none. */
const char *advice_on_inversion(const Setup *setup, const Mechanics *mechanics);

#endif
