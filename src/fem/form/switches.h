/* Switches: scalar unknowns with the equation ds/dt = 0, which only a state event changes. Each
 * remembers whether a test holds, and is saved with the rest of the state.
 *
 * A switch is named by the number of state events before it, and checkpoints rely on those names.
 * So a problem gets the switches of its piecewise terms, if any, before those of its jumps. */
#ifndef FEM_FORM_SWITCHES_H
#define FEM_FORM_SWITCHES_H

#include "fem/form/problem.h"

#define SWITCH_PREFIX "switch "

/* Replaces each comparison, min, max and abs of the unknowns in the piecewise terms by a switch,
 * with a state event that makes it follow its test. The equations are then smooth within a step,
 * which suits a method that locates events and restarts at them. */
void switches_add_for_piecewise_terms(Problem *problem);

/* Turns each jump into state events, with a switch that lets it happen only once until its test has
 * failed again. Every method needs this. */
void switches_add_for_jumps(Problem *problem);

#endif
