/* Values of fields that the case gives: `initial`, `exact` and `reference`. */
#ifndef CASE_GIVEN_FIELDS_H
#define CASE_GIVEN_FIELDS_H

#include "case/setup.h"

/* Comes after every field and every derived output is declared. */
void given_fields_apply(const Setup *setup);

#endif
