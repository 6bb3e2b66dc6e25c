/* Fibres by rule, for any ventricle or biventricle whose surfaces have names. */
#ifndef PHYSICS_FIBRES_RULE_H
#define PHYSICS_FIBRES_RULE_H

#include "case/setup.h"

/* Solves for the wall's coordinates, and binds rule.fibre, rule.sheet, rule.normal, rule.depth
 * and for two ventricles rule.right among the places. */
void fibres_rule_bind(const Setup *setup, const YamlNode *section);

#endif
