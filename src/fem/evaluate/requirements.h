/* Checks of a problem's conditions. */
#ifndef FEM_EVALUATE_REQUIREMENTS_H
#define FEM_EVALUATE_REQUIREMENTS_H

#include "fem/evaluate/sampler.h"

/* Where the state first breaks the condition, as "COMPLAINT at (x, y, z)", or NULL. */
const char *condition_violation(Scope *scope, const Layout *layout, const Condition *condition,
                                State state);

/* Rejects, or warns of, what the input alone breaks at some times from 0 to the end. */
void conditions_check_input(Scope *scope, const Layout *layout, double end);

typedef struct Watch Watch;

Watch *watch_new(Scope *scope, const Layout *layout);
bool watch_is_idle(const Watch *watch);
/* Warns once of each watched condition that is broken. */
void watch_state(Watch *watch, State state);

#endif
