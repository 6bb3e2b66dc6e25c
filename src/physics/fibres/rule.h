/* Fibres by rule, for any ventricle or biventricle whose surfaces have names. */
#ifndef PHYSICS_FIBRES_RULE_H
#define PHYSICS_FIBRES_RULE_H

#include "case/setup.h"
#include "case/steady_step.h"
#include "physics/fibres/fibres_case.h"

/* Binds rule.fibre, rule.sheet, rule.normal, rule.depth and, for two ventricles, rule.right beside
 * the coordinates. Returns the Laplace problems that must be solved before those are evaluated. */
SteadySteps fibre_rule_pose(const Setup *setup, const FibreRuleCase *source);

#endif
